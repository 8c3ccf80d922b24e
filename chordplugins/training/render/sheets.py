"""The chord symbols and melody of a compressed MusicXML lead sheet, as a tune for the band."""

import zipfile
from bisect import bisect
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from statistics import mode
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from chordplugins.errors import AnnotationError
from chordplugins.harmony import NO_CHORD, Chord
from chordplugins.harmony.chord import quality_of
from chordplugins.harmony.pitch import accidentals, pitch_class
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


def read_tune(path: Path, rng: np.random.Generator) -> Tune:
    """The sheet from a random bar of its first half on. Repeats are not taken."""
    try:
        with zipfile.ZipFile(path) as archive:
            name = next(name for name in archive.namelist() if not name.startswith("META-INF"))
            score = ElementTree.fromstring(archive.read(name))
        events = list(_events(score))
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

    lines = [round(time) for time, event in events if event is None]
    lines = lines[rng.integers(len(lines) // 2) :]
    times = sorted(changes)
    sounding = [NO_CHORD, *(changes[time] for time in times)]
    bars = [
        [sounding[bisect(times, beat + 0.5)] for beat in range(start, end)]
        for start, end in pairwise(lines)
        if end > start
    ]
    if not bars:
        raise AnnotationError(f"{path}: no whole bar in it")
    octave = 12 * int(rng.random() < 0.6)
    melody = [
        Note(note.start - lines[0], note.end - lines[0], note.pitch - octave)
        for note in notes
        if note.start >= lines[0]
    ]
    return Tune(bars, metre="4/4" if mode(map(len, bars)) % 3 else "3/4", melody=melody)


def _events(score: Element) -> Iterator[tuple[float, Chord | Note | None]]:
    """The first part's chords, notes and (as None) bar lines, timed in quarter notes."""
    time, divisions = 0.0, float(score.findtext(".//divisions", "1"))
    for measure in score.iterfind("part[1]/measure"):
        yield time, None
        for element in measure:
            length = float(element.findtext("duration", "0")) / divisions
            if element.tag == "harmony":
                yield round(time, 3), _chord(element)
            elif element.tag == "backup":
                time -= length
            elif element.find("chord") is None:
                if length and element.find("pitch") is not None:
                    octave = int(element.findtext("pitch/octave", "4")) + 1
                    yield time, Note(time, time + length, _pitch(element, "pitch/") + 12 * octave)
                time += length
    yield time, None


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
