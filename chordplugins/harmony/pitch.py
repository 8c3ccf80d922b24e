"""Note names and scale degrees as semitones."""

PITCH_NAMES = ("C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B")
LETTERS = "CDEFGAB"
MAJOR_SCALE = (0, 2, 4, 5, 7, 9, 11)


def pitch_class(name: str) -> int:
    """A note's pitch class, 0 to 11 from C.

    Parameters
    ----------
    name
        A capital letter with any sharps or flats, such as ``F#`` or ``Cb``.
    """
    return (MAJOR_SCALE[LETTERS.index(name[0])] + _alteration(name[1:])) % 12


def degree_semitones(degree: str) -> int:
    """A degree's semitones above the root; ``9`` is 14.

    Parameters
    ----------
    degree
        A number from 1 after any sharps or flats, such as ``b7``.
    """
    octave, step = divmod(int(degree.lstrip("b#")) - 1, 7)
    return 12 * octave + MAJOR_SCALE[step] + _alteration(degree)


def note_name(letter_index: int, pitch: int) -> str:
    """A pitch written on a given letter, with the sharps or flats that this takes.

    Parameters
    ----------
    letter_index
        The letter's steps above C; 7 is C again.
    pitch
        A pitch class.
    """
    step = letter_index % 7
    return LETTERS[step] + accidentals(pitch - MAJOR_SCALE[step])


def accidentals(semitones: int) -> str:
    """The sharps or flats that move a note.

    Parameters
    ----------
    semitones
        How far up, give or take octaves.
    """
    shift = (semitones + 6) % 12 - 6
    return "#" * shift + "b" * -shift


def _alteration(text: str) -> int:
    return text.count("#") - text.count("b")
