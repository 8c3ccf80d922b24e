"""Tracking the beats of a recording: decode them, settle their level, and keep the steady ones."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from chordplugins.decoding.viterbi import viterbi_switching
from chordplugins.features.onsets import BAND_SPECTRA, FRAME_RATE
from chordplugins.features.signal import Signal
from chordplugins.networks.layers import sigmoid
from chordplugins.networks.spans import split
from chordplugins.rhythm import FASTEST_BPM, SLOWEST_BPM
from chordplugins.rhythm.activations import Activations, find_activations
from chordplugins.rhythm.bars import PAUSE_SECONDS, usual_bpm
from chordplugins.rhythm.beats import (
    PERIODS,
    beat_gains,
    decode_at_level,
    decode_beats,
    exact_times,
    main_period,
    peaks_near,
    periods_near,
)
from chordplugins.rhythm.harmonic_rhythm import Harmony, chord_starts
from chordplugins.rhythm.metre import FASTEST_COMPOUND_BPM
from chordplugins.rhythm.metrical_level import rank_levels
from chordplugins.rhythm.time_signature import TimeSignature

# A long recording is taken piece by piece: between its pauses, or else in equal parts.
_SHORTEST_PIECE_SECONDS, _LONGEST_PIECE_SECONDS = 75, 600
_STEADY, _STEADY_SWITCH_COST = 0.2, 1.3  # in probabilities of a beat
_STRUCK_SHARE = 0.3  # of the mean onset of a beat
_COUNTED_THROUGH = 0.03  # how far the tempo may stray in a quiet passage
# Time is free if the beats are less sure than this, and a greater share of onsets are new chords.
_FREE = 0.6
_CHORD_REACH_SECONDS = 0.2
_SAME_ONSET_SECONDS = 0.06


class TrackedBeats(NamedTuple):
    """Beats in seconds, and the other tempo at which they could be counted, or 0."""

    times: np.ndarray
    rival_bpm: float = 0.0


def beat_times(signal: Signal) -> np.ndarray:
    """The (beats,) seconds of beats from start to end, for a method that has no chords yet."""
    activations = find_activations(signal.spectrogram(BAND_SPECTRA), np.empty(0))
    return track_beats(activations, signal.silences, signal.duration, only_steady=False).times


def track_beats(
    activations: Activations,
    silences: np.ndarray,
    duration: float,
    harmony: Harmony | None = None,
    *,
    bpm: float = 0,
    metre: TimeSignature | None = None,
    only_steady: bool = True,
) -> TrackedBeats:
    """Track the beats. ``bpm`` is a rough tempo and ``metre`` the metre, if the user knows them."""
    runs, rivals = [np.empty(0)], [(0, 0.0)]
    changes = np.empty(0) if harmony is None else chord_starts(harmony.chords)
    for first, last in _pieces(silences, len(activations.beat)):
        own = Activations(*(logits[first:last] for logits in activations))
        start = first / FRAME_RATE
        frames, rival = _decode_piece(own, harmony, start, bpm, metre)
        chosen = _steady_runs(frames, own) if only_steady else [frames]
        if only_steady and not bpm:
            chosen = [run for run in chosen if not _is_free(run, own, changes - start)]
        runs += [start + exact_times(run, own.beat) for run in chosen if len(run) > 2]
        rivals.append((sum(map(len, chosen)), rival))
    times = _fit_to_silences(np.concatenate(runs), silences, duration)
    is_apart = np.diff(times, prepend=-1) > 30 / FASTEST_BPM
    times = times[is_apart & (times < duration - _SAME_ONSET_SECONDS)]
    return TrackedBeats(times, max(rivals)[1] * usual_bpm(times))


def _pieces(silences: np.ndarray, frames: int) -> Iterator[tuple[int, int]]:
    pauses = silences[silences[:, 1] - silences[:, 0] >= 60 / SLOWEST_BPM]
    cuts, shortest = [0], _SHORTEST_PIECE_SECONDS * FRAME_RATE
    for cut in (pauses.mean(axis=1) * FRAME_RATE).astype(int).tolist():
        if cuts[-1] + shortest <= cut <= frames - shortest:
            cuts.append(cut)
    for first, last in pairwise([*cuts, frames]):
        for span in split(last - first, _LONGEST_PIECE_SECONDS * FRAME_RATE):
            yield first + span.start, first + span.stop


def _decode_piece(
    activations: Activations,
    harmony: Harmony | None,
    start: float,
    bpm: float,
    metre: TimeSignature | None,
) -> tuple[np.ndarray, float]:
    """The frames of one piece's beats, at one metrical level, and a rival tempo's ratio or 0."""
    gains = beat_gains(activations.beat)
    if bpm:
        return decode_at_level(gains, 60 * FRAME_RATE / max(bpm, SLOWEST_BPM)), 0
    frames = decode_beats(gains)
    if len(frames) < 3:
        return frames, 0
    period = main_period(frames, gains)
    if not np.isin(np.diff(frames), periods := periods_near(period)).all():
        frames = decode_beats(gains, periods)
    ratio, *rivals = (ratio for _, ratio in rank_levels(frames, gains, harmony, start))
    if metre:
        named = _ratio_for_metre(metre, ratio * period, activations)
        ratio, rivals = ratio * named, rivals if named == 1 else []
    if ratio != 1:
        frames = decode_at_level(gains, ratio * period)
    return frames, ratio / rivals[0] if rivals else 0


def _ratio_for_metre(metre: TimeSignature, period: float, activations: Activations) -> float:
    """A quick 3/4 and a slow 6/8 sound alike, so the metre that a user names settles the level."""
    heard = sigmoid(activations.beat)
    is_compound = heard @ sigmoid(activations.compound) > heard.sum() / 2
    if metre.is_compound and not is_compound and 60 * FRAME_RATE / period > FASTEST_COMPOUND_BPM:
        return 3
    is_in_threes = metre in (TimeSignature(3), TimeSignature(6))
    return 1 / 3 if is_in_threes and is_compound and period / 3 >= PERIODS[0] else 1


def _steady_runs(frames: np.ndarray, activations: Activations) -> list[np.ndarray]:
    """The runs of ``frames`` in which the beat is really heard, counting through quiet passages."""
    heard = sigmoid(peaks_near(activations.beat, frames))
    struck = peaks_near(activations.onset, frames)
    # At twice the speed that the network counts, only every second beat is heard.
    support = np.maximum(heard, np.append(heard[1:], 0) / 2)
    # The path starts and ends outside a run, so that every run pays for both of its ends.
    scores = np.pad(np.column_stack([np.full(len(frames), _STEADY), support]), ((1, 1), (0, 0)))
    scores[[0, -1], 1] = -np.inf
    path = viterbi_switching(scores, np.full(len(scores), _STEADY_SWITCH_COST))
    runs: list[slice] = []
    for first, last in np.flatnonzero(np.diff(path)).reshape(-1, 2):
        audible = first + np.flatnonzero(heard[first:last] > _STEADY)
        if not len(audible):
            continue
        # The network goes on counting for a beat or two as the last chord dies away.
        played = audible[struck[audible] >= _STRUCK_SHARE * struck[audible].mean()]
        run = slice(audible[0], played[-1] + 1)
        if runs and _keeps_tempo(frames[runs[-1]], frames[runs[-1].stop - 1 : run.start + 1]):
            run = slice(runs.pop().start, run.stop)
        runs.append(run)
    return [frames[run] for run in runs]


def _keeps_tempo(before: np.ndarray, quiet: np.ndarray) -> bool:
    """Whether a ``quiet`` passage is counted on from a longer run ``before`` it."""
    if len(quiet) > len(before):
        return False
    return bool(abs(np.diff(quiet).mean() / np.diff(before).mean() - 1) < _COUNTED_THROUGH)


def _is_free(run: np.ndarray, activations: Activations, changes: np.ndarray) -> bool:
    """Whether these beats are only chords struck in free time, which a grid happens to fit."""
    if sigmoid(activations.beat[run]).mean() > _FREE or not len(changes):
        return False
    frames = np.arange(run[0], run[-1] + 1)
    onsets = np.maximum(activations.onset[frames] - activations.onset[frames].mean(), 0) ** 2
    nearest = changes[np.searchsorted((changes[1:] + changes[:-1]) / 2, frames / FRAME_RATE)]
    is_new_chord = np.abs(frames / FRAME_RATE - nearest) < _CHORD_REACH_SECONDS
    return bool(onsets @ is_new_chord > _FREE * onsets.sum())


def _fit_to_silences(times: np.ndarray, silences: np.ndarray, duration: float) -> np.ndarray:
    """A band counts through a short break but not a pause, and comes back in on a beat."""
    # A recording that opens on a beat has no onset there, as nothing comes before it.
    if len(times) > 1 and abs(2 * times[0] - times[1]) < _SAME_ONSET_SECONDS:
        times = np.append(0, times)
    for start, end in silences:
        times = np.where(np.abs(times - end) < _SAME_ONSET_SECONDS, end, times)
        if end - start > PAUSE_SECONDS or start == 0 or end >= duration:
            times = times[(times < start - _SAME_ONSET_SECONDS) | (times >= end)]
    return times
