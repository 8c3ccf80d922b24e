"""The chord symbols and melody of a compressed MusicXML lead sheet, as a tune for the combo."""

import zipfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from chordplugins.decoding.timeline import merge_neighbours
from chordplugins.errors import AnnotationError
from chordplugins.harmony import NO_CHORD, Chord
from chordplugins.harmony.chord import quality_of
from chordplugins.harmony.pitch import accidentals, pitch_class
from chordplugins.results import Regions
from chordplugins.training.render.piece import Note
from chordplugins.training.render.tunes import Tune

_KINDS = {
    **{"major": "maj", "minor": "min", "augmented": "aug", "diminished": "dim", "power": "5"},
    **{"dominant": "7", "major-seventh": "maj7", "minor-seventh": "min7", "major-sixth": "maj6"},
    **{"minor-sixth": "min6", "diminished-seventh": "dim7", "half-diminished": "hdim7"},
    **{"dominant-ninth": "9", "major-ninth": "maj9", "minor-ninth": "min9", "dominant-13th": "9"},
    **{"augmented-seventh": "aug(b7)", "augmented-ninth": "aug(b7)", "minor-11th": "min7"},
    **{"suspended-fourth": "sus4", "suspended-second": "sus2", "dominant-11th": "sus4(b7)"},
    **{"major-minor": "minmaj7", "minor-major": "minmaj7"},
}


def read_tune(path: Path, seconds: float, rng: np.random.Generator) -> Tune:
    """About ``seconds`` from a random chord on, at a random tempo. Repeats are not taken."""
    try:
        with zipfile.ZipFile(path) as archive:
            name = next(name for name in archive.namelist() if not name.startswith("META-INF"))
            score = ElementTree.fromstring(archive.read(name))
        events = list(_events(score))
        metre = int(score.findtext(".//time/beats", "4"))
    except (
        OSError,
        ValueError,
        StopIteration,
        zipfile.BadZipFile,
        ElementTree.ParseError,
    ) as error:
        raise AnnotationError(f"{path}: not a readable MusicXML lead sheet: {error}") from error
    changes = {time: event for time, event in events if isinstance(event, Chord)}
    notes = [event for _, event in events if isinstance(event, Note)]
    if not changes or not notes:
        raise AnnotationError(f"{path}: no chord symbols over a melody in it")

    beat = 60 / rng.uniform(84, 170)
    times = np.array(sorted(changes)) * beat
    end = max(notes[-1].end * beat, times[-1] + beat)
    start = rng.choice(times[times <= max(end - seconds, times[0])])
    kept = (times >= start) & (times < start + seconds)
    edges = np.append(times[kept], np.append(times, end)[np.flatnonzero(kept)[-1] + 1]) - start
    labels = np.array([changes[time].harte() for time in sorted(changes)])[kept].tolist()
    octave = 12 * int(rng.random() < 0.6)
    melody = [
        Note(note.start * beat - start, note.end * beat - start, note.pitch - octave)
        for note in notes
        if 0 <= note.start * beat - start < edges[-1]
    ]
    chords = merge_neighbours(Regions(np.column_stack([edges[:-1], edges[1:]]), labels))
    return Tune(chords, melody, beat, 3 if metre % 3 == 0 else 4)


def _events(score: Element) -> Iterator[tuple[float, Chord | Note]]:
    """The first part's chords and notes, timed in quarter notes."""
    time, divisions = 0.0, float(score.findtext(".//divisions", "1"))
    for element in score.iterfind("part[1]/measure/*"):
        length = float(element.findtext("duration", "0")) / divisions
        if element.tag == "harmony":
            yield round(time, 3), _chord(element)
        elif element.tag == "backup":
            time -= length
        elif element.find("chord") is None:
            if length and element.find("pitch") is not None:
                octave = int(element.findtext("pitch/octave", "4"))
                yield time, Note(time, time + length, _pitch(element, "pitch/") + 12 * octave + 12)
            time += length


def _chord(harmony: Element) -> Chord:
    kind = harmony.findtext("kind", "").strip()
    if harmony.find("root") is None or kind == "none":
        return NO_CHORD
    root = _pitch(harmony, "root/root-") % 12
    degrees = set(Chord(root, _KINDS.get(kind, "maj")).degrees)
    for degree in harmony.iterfind("degree"):
        number, action = degree.findtext("degree-value", "1"), degree.findtext("degree-type")
        alteration = int(degree.findtext("degree-alter", "0"))
        if action != "add" or number == "5":
            degrees = {own for own in degrees if own.lstrip("b#") != number}
        if action != "subtract":
            # An added seventh is a dominant's, unless it is raised.
            degrees.add(
                "b7" if number == "7" and alteration < 1 else accidentals(alteration) + number
            )
    bass = root if harmony.find("bass") is None else _pitch(harmony, "bass/bass-")
    return Chord(root, quality_of(degrees), (bass - root) % 12)


def _pitch(element: Element, prefix: str) -> int:
    alteration = round(float(element.findtext(f"{prefix}alter", "0")))
    return pitch_class(element.findtext(f"{prefix}step", "C")) + alteration
