"""Settling the recogniser's doubtful chords before they are shown to a player."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from chordplugins.analysis import Analysis
from chordplugins.harmony import Chord
from chordplugins.performance.consensus import outvoted_beats
from chordplugins.performance.counting import counted_passages
from chordplugins.performance.last_chord import let_last_chord_ring
from chordplugins.performance.placing import place_chords
from chordplugins.performance.timed_chords import TimedChord, timed_chords
from chordplugins.results import Regions

_SAME_TIME_SECONDS = 1e-5


class _Span(NamedTuple):
    start: float
    end: float
    label: str
    confidence: float


def settle(analysis: Analysis, *, repeats: bool = True) -> Analysis:
    """Give the chords that a chart or a page shows.

    Where the repeats of a phrase differ by a doubtful chord, the surer reading stands for all; and
    the last chord rings on through what its decay was taken for. Only the chords that
    `Analysis.unchanged` finds can give way. The recogniser's chords alone vote, so a correction
    changes no other bar, and settling twice changes nothing more. An analysis that has
    ``corrections`` is what a person saw and saved, and is returned as it is.

    Parameters
    ----------
    analysis
        It is left as it is.
    repeats
        Whether to compare repeats; if not, only the last chord is settled.

    Returns
    -------
    Analysis
        The same but for its ``chords``. Those that a person changed have a confidence of 1.
    """
    own, chords = analysis.recognised, analysis.chords
    if own is None or own.confidence is None or not len(own) or not len(chords):
        return analysis
    if any(map(len, analysis.corrections.values())):
        return analysis
    lettered = analysis.with_lyrics(None)  # repeats are of the music, whatever the words call it
    settled = _settled(replace(lettered, outputs=lettered.outputs | {"chords": own}), repeats)
    confidences = np.ones(len(chords)) if chords.confidence is None else chords.confidence
    given = zip(chords, confidences.tolist(), analysis.unchanged(), strict=True)
    spans: list[_Span] = []
    for (start, end, label), confidence, is_own in given:
        parts = list(_parts(settled, start, end))
        chord = Chord.parse(label)
        agrees = all(Chord.parse(part.label) == chord for part in parts)
        if is_own and not agrees:
            spans += parts
        else:
            spans.append(_Span(start, end, label, confidence if agrees else 1.0))
    return replace(analysis, outputs=analysis.outputs | {"chords": _joined(spans)})


def _settled(recognised: Analysis, repeats: bool) -> Regions:
    keys = recognised.keys
    chords = timed_chords(recognised, keys)
    passages = counted_passages(recognised, chords)
    chords = let_last_chord_ring(chords, passages)
    placed = place_chords(recognised, chords, passages, keys) if repeats else []
    winners = list(outvoted_beats(placed, chords))
    edges = np.unique([(timed.start, timed.end) for timed in (*chords, *winners)])
    in_force = np.empty(len(edges) - 1, object)
    for timed in (*chords, *winners):
        in_force[slice(*np.searchsorted(edges, [timed.start, timed.end]))] = timed
    spans = zip(edges.tolist(), edges[1:].tolist(), in_force, strict=False)
    return _joined([_span(start, end, timed) for start, end, timed in spans if timed])


def _span(start: float, end: float, timed: TimedChord) -> _Span:
    confidence = 1.0 if timed.confidence is None else timed.confidence
    return _Span(start, end, timed.key.spell(timed.chord), confidence)


def _parts(regions: Regions, start: float, end: float) -> Iterator[_Span]:
    """``regions`` cut to a span, without the slivers that rounding leaves at its ends."""
    assert regions.confidence is not None
    changes = regions.intervals[1:, 0]
    first, last = changes.searchsorted([start + _SAME_TIME_SECONDS, end - _SAME_TIME_SECONDS])
    edges = [start, *changes[first:last].tolist(), end]
    for index, begin, finish in zip(range(first, last + 1), edges, edges[1:], strict=False):
        yield _Span(begin, finish, regions.labels[index], float(regions.confidence[index]))


def _joined(spans: list[_Span]) -> Regions:
    """Join the neighbours that touch and have one chord, weighting their confidence by length."""
    joined = spans[:1]
    for span in spans[1:]:
        before = joined[-1]
        touches = abs(span.start - before.end) < _SAME_TIME_SECONDS and span.end > before.end
        if touches and Chord.parse(span.label) == Chord.parse(before.label):
            share = (span.end - before.end) / (span.end - before.start)
            confidence = before.confidence + share * (span.confidence - before.confidence)
            joined[-1] = before._replace(end=span.end, confidence=confidence)
        else:
            joined.append(span)
    starts, ends, labels, confidences = zip(*joined, strict=True)
    return Regions(np.column_stack([starts, ends]), list(labels), np.array(confidences))
