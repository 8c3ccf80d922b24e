"""A chord as MusicXML's ``harmony``: a root, the nearest kind, a bass, and changed degrees."""

from __future__ import annotations

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from chordplugins.charts.writers.musicxml_elements import add, add_words
from chordplugins.harmony import Chord, Key
from chordplugins.harmony.notation import write_chord
from chordplugins.harmony.symbols import write_symbol

_KINDS = {
    "maj": "major",
    "min": "minor",
    "dim": "diminished",
    "aug": "augmented",
    "sus2": "suspended-second",
    "sus4": "suspended-fourth",
    "5": "power",
    "maj6": "major-sixth",
    "min6": "minor-sixth",
    "7": "dominant",
    "maj7": "major-seventh",
    "min7": "minor-seventh",
    "minmaj7": "major-minor",
    "dim7": "diminished-seventh",
    "hdim7": "half-diminished",
    "9": "dominant-ninth",
    "maj9": "major-ninth",
    "min9": "minor-ninth",
    "11": "dominant-11th",
    "min11": "minor-11th",
    "13": "dominant-13th",
    "maj13": "major-13th",
    "min13": "minor-13th",
}


def add_harmony(measure: Element, chord: Chord, key: Key) -> None:
    """Put the symbol of ``chord``, spelled in ``key``, over the note that is added next."""
    harmony = add(measure, "harmony", print_frame="no")
    if chord.root is None:
        # Each program prints this symbol in its own wrong way, so it is hidden, and words stand in.
        harmony.set("print-object", "no")
        add(harmony, "function")  # in place of a root, which would make OSMD print it after all
        add(harmony, "kind", "none", text="")
        add_words(measure, write_chord(chord, key, "leadsheet"), font_style="normal")
        return
    _add_note(harmony, "root", key.note_name(chord.root, chord.triad))
    shorthand = _nearest_shorthand(chord.degrees)
    # Verovio prints the degrees after the kind's text, even those that are marked as hidden.
    add(harmony, "kind", _KINDS[shorthand], text=write_symbol(shorthand))
    if chord.bass:
        _add_note(harmony, "bass", write_chord(chord, key, "leadsheet").rpartition("/")[2])
    for number, alter, change in _changes(Chord(0, shorthand).degrees, chord.degrees):
        degree = add(harmony, "degree")
        add(degree, "degree-value", number)
        add(degree, "degree-alter", alter)
        is_suspended = change == "add" and number in (2, 4) and chord.triad == "sus"
        add(degree, "degree-type", change, **({"text": "sus"} if is_suspended else {}))


def _nearest_shorthand(degrees: tuple[str, ...]) -> str:
    """One with the same seventh: programs disagree on which an added seventh is."""
    wanted = set(degrees)

    def distance(shorthand: str) -> tuple[bool, int]:
        own = set(Chord(0, shorthand).degrees)
        return bool((own ^ wanted) & {"b7", "7"}), len(wanted - own) + 2 * len(own - wanted)

    return "maj" if wanted == {"1"} else min(_KINDS, key=distance)


def _add_note(harmony: Element, role: str, name: str) -> None:
    note = add(harmony, role)
    add(note, f"{role}-step", name[0])
    if name[1:]:
        add(note, f"{role}-alter", _alteration(name[1:]))


def _changes(own: tuple[str, ...], wanted: tuple[str, ...]) -> Iterator[tuple[int, int, str]]:
    """What turns the degrees of a kind into those ``wanted``."""
    dropped = {_number(degree): degree for degree in own if degree not in wanted}
    for degree in wanted:
        number, alter = _number(degree), _alteration(degree)
        if degree in own:
            continue
        if number in dropped:
            yield number, alter - _alteration(dropped.pop(number)), "alter"
        else:  # an added degree is measured from that of a dominant chord
            yield number, alter + 1 if number == 7 else alter, "add"
    yield from ((number, 0, "subtract") for number in dropped)


def _number(degree: str) -> int:
    return int(degree.lstrip("b#"))


def _alteration(signs: str) -> int:
    return signs.count("#") - signs.count("b")
