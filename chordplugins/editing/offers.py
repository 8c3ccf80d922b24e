"""Finding the other places at which a correction may be due. They are offered, never changed."""

from __future__ import annotations

from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

import numpy as np

from chordplugins.analysis import Analysis
from chordplugins.charts import DOUBTFUL_BELOW
from chordplugins.editing.beat_grid import BeatGrid
from chordplugins.editing.overlays import marks
from chordplugins.editing.section_corrections import section_at, sections_of
from chordplugins.harmony import NO_CHORD, Chord
from chordplugins.results import Grid

#: The outputs by which places are compared, if the analysis has them.
CHROMA = ("chroma", "basschroma")

# Chosen on Billboard's dev split and rwc-pop; benchmarks/corrections.py measures their effect.
_CONTEXT_BEATS = 4
_EVIDENCE_WEIGHT, _CONFIDENCE_WEIGHT, _LEAST_SCORE = 0.4, 0.4, 0.51
_BASS_WEIGHT = 1.5
_UNKNOWN_CONFIDENCE = 0.7


class Place(NamedTuple):
    """A stretch of time in seconds, and the chord that it may need.

    Attributes
    ----------
    is_passed
        Whether the person has probably heard it and let it stand, since it lies before both this
        correction and an earlier one.
    """

    start: float
    end: float
    chord: Chord
    is_passed: bool = False


def like_places(analysis: Analysis, start: float, end: float, chord: Chord) -> list[Place]:
    """Find the places in the repeats at which the same correction may be due.

    Such a place has the same chords on the same beats of the bar, and no person has set it. If the
    correction lengthens a neighbour, it has that neighbour too. It sounds alike, as do the four
    beats on either side; the surer the recogniser was, the more alike it must be. Without
    ``chroma`` and ``basschroma``, the chords' notes stand in for the sound. If the correction only
    confirms a chord, the places are those at which it is still doubtful.

    Parameters
    ----------
    analysis
        As it is before the correction.
    start
        The start of the correction, in seconds.
    end
        Its end.
    chord
        The chord that it sets.

    Returns
    -------
    list of Place
        In order of time. Give each to `set_chord` if it is right.
    """
    grid = BeatGrid.of(analysis)
    source, chords = grid.between(start, end), _on_beats(analysis, grid)
    if not len(source):
        return []
    is_own = marks(analysis, "chords").index_at(grid.reaches) >= 0
    is_open = ~is_own
    if all(chords[beat] == chord for beat in source):
        is_open &= _confidence(analysis, grid) < DOUBTFUL_BELOW
    first, length = int(source[0]), len(source)
    has_triad = np.array([*(_triad(each) == _triad(chord) for each in chords), False])
    grows_from = [offset for offset in (-1, length) if has_triad[first + offset]]
    firsts = [
        beat
        for beat in np.flatnonzero(grid.positions == grid.positions[first]).tolist()
        if abs(beat - first) >= length
        and _are_alike(chords[beat : beat + length], chords[first : first + length], chord)
        and is_open[beat : beat + length].all()
        and all(has_triad[beat + offset] for offset in grows_from)
    ]
    scores = _scores(analysis, grid, chords, source, np.array(firsts, int), chord)
    passed = np.flatnonzero(is_own[:first]).max(initial=-1)
    places, free_from = [], 0
    for beat, score in zip(firsts, scores, strict=True):
        if score > _LEAST_SCORE and beat >= free_from:
            free_from = beat + length
            span = float(grid.starts[beat]), float(grid.ends[free_from - 1])
            places.append(Place(*span, chord, bool(beat < passed)))
    return places


def places_like_change(before: Analysis, after: Analysis) -> list[Place]:
    """`like_places` for whatever one correction of chords has changed.

    Parameters
    ----------
    before
        The analysis that was corrected.
    after
        What `join_chords`, `move_change` or the like made of it.
    """
    grid = BeatGrid.of(before)
    old, new = _on_beats(before, grid), _on_beats(after, grid)
    beats = [beat for beat, chord in enumerate(new) if chord != old[beat]]
    if not beats:
        return []
    return like_places(before, grid.starts[beats[0]], grid.ends[beats[-1]], new[beats[0]])


def differing_places(analysis: Analysis, time: float, other: float) -> list[Place]:
    """Find where a section's chords differ from another's, beat by beat from their first bars.

    What a person has set is left out.

    Parameters
    ----------
    analysis
        The song.
    time
        Any time in the section, in seconds.
    other
        Any time in the section whose chords it may need.
    """
    grid, sections = BeatGrid.of(analysis), sections_of(analysis)
    chords = _on_beats(analysis, grid)
    is_own = marks(analysis, "chords").index_at(grid.reaches) >= 0

    def beats_of(time: float) -> list[int]:
        beats = grid.between(*sections[section_at(analysis, time)][:2])
        return beats[np.cumsum(grid.positions[beats] == 1) > 0].tolist()

    wanted = {
        beat: None if is_own[beat] or chords[beat] == chords[twin] else chords[twin]
        for beat, twin in zip(beats_of(time), beats_of(other), strict=False)
    }
    runs = [(chord, list(beats)) for chord, beats in groupby(wanted, wanted.__getitem__)]
    return [
        Place(float(grid.starts[beats[0]]), float(grid.ends[beats[-1]]), chord)
        for chord, beats in runs
        if chord
    ]


def _on_beats(analysis: Analysis, grid: BeatGrid) -> list[Chord]:
    parsed = [*map(Chord.parse, analysis.chords.labels), NO_CHORD]
    return [parsed[index] for index in analysis.chords.index_at(grid.reaches)]


def _are_alike(chords: list[Chord], wrong: list[Chord], right: Chord) -> bool:
    """Where the triad was wrong, a seventh or a bass more or less makes no difference."""
    return len(chords) == len(wrong) and all(
        one == other or _triad(one) == _triad(other) != _triad(right)
        for one, other in zip(chords, wrong, strict=True)
    )


@lru_cache(maxsize=1024)
def _triad(chord: Chord) -> tuple[int | None, str]:
    return chord.root, chord.triad


def _scores(
    analysis: Analysis,
    grid: BeatGrid,
    chords: list[Chord],
    source: np.ndarray,
    firsts: np.ndarray,
    chord: Chord,
) -> np.ndarray:
    """For the place that starts at each of the beats ``firsts``."""
    sound, length = _sound(analysis, grid, chords), len(source)
    offsets = np.arange(-_CONTEXT_BEATS, length + _CONTEXT_BEATS)
    there = sound.take(firsts[:, None] + offsets, axis=0, mode="clip")
    likeness = (there * sound.take(source[0] + offsets, axis=0, mode="clip")).sum(-1).mean(-1)
    places = firsts[:, None] + np.arange(length)
    # How much more the sound there favours the new chord over the old than it does here.
    favour = sound @ (_template(chord) - _template(chords[source[0]]))
    evidence = favour[places].mean(axis=1) - favour[source].mean()
    return (
        likeness
        + _EVIDENCE_WEIGHT * evidence
        - _CONFIDENCE_WEIGHT * _confidence(analysis, grid)[places].mean(axis=1)
    )


def _confidence(analysis: Analysis, grid: BeatGrid) -> np.ndarray:
    if analysis.chords.confidence is None:
        return np.full(len(grid.starts), _UNKNOWN_CONFIDENCE)
    return analysis.chords.confidence[analysis.chords.index_at(grid.reaches)]


def _sound(analysis: Analysis, grid: BeatGrid, chords: list[Chord]) -> np.ndarray:
    """(beats, 24) treble and bass chroma, scaled so that a product of two is their correlation."""
    parts = [part for part in map(analysis.outputs.get, CHROMA) if isinstance(part, Grid)]
    if len(parts) == len(CHROMA):
        sound = np.hstack([_summed_over_beats(part, grid) for part in parts])
    else:
        sound = np.array([_template(chord) for chord in chords])
    sound -= sound.mean(axis=1, keepdims=True)
    return sound / (np.linalg.norm(sound, axis=1, keepdims=True) + 1e-9)


def _summed_over_beats(chroma: Grid, grid: BeatGrid) -> np.ndarray:
    totals = np.pad(np.cumsum(chroma.values, axis=0, dtype=float), ((1, 0), (0, 0)))
    frames = np.round(np.array([grid.starts, grid.ends]) * chroma.frame_rate).astype(int)
    return np.diff(totals.take(frames, axis=0, mode="clip"), axis=0)[0]


def _template(chord: Chord) -> np.ndarray:
    notes = np.zeros(24)
    if chord.root is not None:
        notes[[(chord.root + interval) % 12 for interval in chord.intervals]] = 1
        notes[12 + (chord.root + chord.bass) % 12] = _BASS_WEIGHT
    return notes / max(float(np.linalg.norm(notes)), 1)
