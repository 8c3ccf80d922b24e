"""Measures of beats, bars, keys and sections. Beats are (n, 2) times and positions in the bar."""

from itertools import pairwise

import mir_eval
import numpy as np

from chordplugins import Chord, Regions
from chordplugins.decoding.timeline import keys_at
from chordplugins.rhythm.bars import numbered_beats, snap_to_beats

_TOLERANCE_SECONDS = 0.07
_ONE_UNIT_SHARE = 0.9


def beat_scores(truth: np.ndarray, beats: np.ndarray) -> list[float]:
    """Beat F, downbeat F, whether one unit is kept, and whether the commonest metre is right."""
    return [
        _f_measure(truth[:, 0], beats[:, 0]),
        _f_measure(truth[truth[:, 1] == 1, 0], beats[beats[:, 1] == 1, 0]),
        float(_keeps_one_unit(truth[:, 0], beats[:, 0])),
        float(_metre(truth) == _metre(beats)),
    ]


def bars_right(truth: np.ndarray, labelled: Regions, beats: np.ndarray, chords: Regions) -> float:
    """The share of bars with both lines right, and with the right triad on every beat of a chart.

    A bar that has a chord labelled ``X`` is left out.
    """
    lines = beats[beats[:, 1] == 1, 0]
    charted = snap_to_beats(chords, numbered_beats(beats[:, 0], beats[:, 1].astype(int)))
    results = []
    for first, last in pairwise(np.flatnonzero(truth[:, 1] == 1)):
        edges = truth[first : last + 1, 0]
        middles = (edges[:-1] + edges[1:]) / 2
        wanted = _triads(labelled, middles)
        if (None, "X") in wanted:
            continue
        near = lines[
            (lines > edges[0] - _TOLERANCE_SECONDS) & (lines < edges[-1] + _TOLERANCE_SECONDS)
        ]
        has_lines = len(near) == 2 and np.abs(near - edges[[0, -1]]).max() < _TOLERANCE_SECONDS
        results.append(has_lines and wanted == _triads(charted, middles))
    return float(np.mean(results)) if results else np.nan


def key_scores(reference: Regions, estimate: Regions) -> list[float]:
    """The share of the time with the right tonic, and mir_eval's weighted score over time."""
    times = np.arange(0, reference.intervals[-1, 1], 1.0)
    pairs = list(zip(keys_at(reference, times), keys_at(estimate, times), strict=True))
    weighted = {pair: mir_eval.key.weighted_score(*map(str, pair)) for pair in set(pairs)}
    tonics = [true.tonic == found.tonic for true, found in pairs]
    return [float(np.mean(tonics)), float(np.mean([weighted[pair] for pair in pairs]))]


def section_scores(reference: Regions, estimate: Regions) -> list[float]:
    """F of the edges within 3 s, and pairwise F. Silence at either end is not a section."""
    edges = mir_eval.segment.detection(_sounding(reference), _sounding(estimate), 3, trim=True)
    pairs = mir_eval.segment.pairwise(
        reference.intervals, reference.labels, estimate.intervals, estimate.labels, frame_size=0.5
    )
    return [edges[2], pairs[2]]


def _sounding(sections: Regions) -> np.ndarray:
    kept = [index for index, label in enumerate(sections.labels) if label != "N"]
    return sections.intervals[kept[0] : kept[-1] + 1]


def _f_measure(reference: np.ndarray, estimate: np.ndarray) -> float:
    reference, estimate = map(mir_eval.beat.trim_beats, (reference, estimate))
    return mir_eval.beat.f_measure(reference, estimate) if len(estimate) and len(reference) else 0


def _keeps_one_unit(reference: np.ndarray, estimate: np.ndarray) -> bool:
    """Whether nine in ten of our beats span about the same number of true beats."""
    inside = estimate[(estimate >= reference[0]) & (estimate <= reference[-1])]
    if len(inside) < 8:
        return False
    places = np.interp(inside, reference, np.arange(len(reference)))
    spans = np.log(places[4:] - places[:-4])
    return bool(np.mean(np.abs(spans - np.median(spans)) < 0.15) >= _ONE_UNIT_SHARE)


def _metre(beats: np.ndarray) -> int:
    """The commonest position before a downbeat."""
    positions = beats[:, 1].astype(int)
    return int(np.bincount(positions[:-1][positions[1:] == 1], minlength=1).argmax())


def _triads(chords: Regions, times: np.ndarray) -> list[tuple[int | None, str]]:
    labels = [*chords.labels, "N"]
    parsed = [Chord.parse(labels[index]) for index in chords.index_at(times)]
    return [(chord.root, chord.quality if chord.root is None else chord.triad) for chord in parsed]
