"""Tracking the beats of a recording: the tempo, then the unit, then each beat."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from chordplugins.features.onsets import BAND_SPECTRA, FRAME_RATE
from chordplugins.features.signal import Signal
from chordplugins.networks.layers import sigmoid
from chordplugins.rhythm import FASTEST_BPM, SLOWEST_BPM
from chordplugins.rhythm.activations import Activations, find_activations
from chordplugins.rhythm.bars import PAUSE_SECONDS
from chordplugins.rhythm.beats import beat_appeal, chain_in_phase, exact_times, steady_runs
from chordplugins.rhythm.harmonic_rhythm import Harmony
from chordplugins.rhythm.metre import FASTEST_COMPOUND_BPM
from chordplugins.rhythm.tempo import Tempogram
from chordplugins.rhythm.time_signature import TimeSignature
from chordplugins.rhythm.unit import Unit, choose_unit

# A long recording is taken piece by piece: between its pauses, or else in equal parts.
_SHORTEST_PIECE_SECONDS, _LONGEST_PIECE_SECONDS = 75, 600
_GAP_BETWEEN_PIECES_SECONDS = 1.5
_IN_TIME = 0.7  # the probability of a beat plus its regularity
_SAME_ONSET_SECONDS, _SHORTEST_SOUND_SECONDS = 0.06, 0.1


class Pulse(NamedTuple):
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
) -> Pulse:
    """Track the beats. ``bpm`` is a rough tempo and ``metre`` the metre, if the user knows them."""
    runs, rivals = [np.empty(0)], [(0.0, 0.0)]
    for first, last in _pieces(silences, len(activations.beat)):
        own = Activations(*(logits[first:last] for logits in activations))
        start = first / FRAME_RATE
        tempogram = Tempogram(sigmoid(own.beat))
        if bpm:
            periods = tempogram.periods(max(bpm, SLOWEST_BPM))
        else:
            periods, rival_bpm = _find_periods(tempogram, own, harmony, start, metre)
            rivals.append((last - first, rival_bpm))
        frames = chain_in_phase(beat_appeal(own), periods)
        chosen = steady_runs(frames, own) if only_steady else [frames]
        if only_steady and not bpm:
            chosen = [run for run in chosen if not _is_free(run, own.beat, tempogram, periods)]
        runs += [start + exact_times(run, own.beat) for run in chosen if len(run) > 2]
    times = _fit_to_silences(np.concatenate(runs), silences, duration)
    is_apart = np.diff(times, prepend=-1) > 40 / FASTEST_BPM
    return Pulse(times[is_apart & (times < duration - _SHORTEST_SOUND_SECONDS)], max(rivals)[1])


def _pieces(silences: np.ndarray, frames: int) -> Iterator[tuple[int, int]]:
    gaps = silences[silences[:, 1] - silences[:, 0] >= _GAP_BETWEEN_PIECES_SECONDS]
    cuts, shortest = [0], _SHORTEST_PIECE_SECONDS * FRAME_RATE
    for cut in (gaps.mean(axis=1) * FRAME_RATE).astype(int).tolist():
        if cuts[-1] + shortest <= cut <= frames - shortest:
            cuts.append(cut)
    for first, last in pairwise([*cuts, frames]):
        parts = -(-(last - first) // (_LONGEST_PIECE_SECONDS * FRAME_RATE))
        yield from pairwise(first + (last - first) * part // parts for part in range(parts + 1))


def _find_periods(
    tempogram: Tempogram,
    activations: Activations,
    harmony: Harmony | None,
    start: float,
    metre: TimeSignature | None,
) -> tuple[np.ndarray, float]:
    """The period at each second of one piece, and the other tempo of a close call, or 0."""
    periods, numbers = tempogram.in_one_unit(tempogram.periods())
    chosen, rival_bpm = periods.copy(), 0.0
    for number in range(numbers.max() + 1):
        seconds = numbers == number
        own_bpm = 60 * FRAME_RATE / float(np.exp(np.log(periods[seconds]).mean()))
        unit = choose_unit(activations, periods, seconds, harmony, start)
        if metre:
            unit = _unit_of_metre(unit, own_bpm, metre, activations)
        chosen[seconds] *= unit.factor
        if number == 0 and unit.rival:
            rival_bpm = own_bpm / unit.rival
    return chosen, rival_bpm


def _unit_of_metre(unit: Unit, bpm: float, metre: TimeSignature, activations: Activations) -> Unit:
    """A quick 3/4 and a slow 6/8 sound alike, so the metre that a user names settles the unit."""
    bpm /= unit.factor
    heard = sigmoid(activations.beat)
    is_compound = heard @ sigmoid(activations.compound) > heard.sum() / 2
    if metre.is_compound and not is_compound and bpm > FASTEST_COMPOUND_BPM:
        return Unit(3 * unit.factor)
    if metre in (TimeSignature(3), TimeSignature(6)) and is_compound and 3 * bpm <= FASTEST_BPM:
        return Unit(unit.factor / 3)
    return unit


def _is_free(
    run: np.ndarray, logits: np.ndarray, tempogram: Tempogram, periods: np.ndarray
) -> bool:
    """Whether these beats are only chords in free time, some of which happen to fit a grid."""
    seconds = slice(run[0] // FRAME_RATE, run[-1] // FRAME_RATE + 1)
    return bool(sigmoid(logits[run]).mean() + tempogram.clarity(periods, seconds) < _IN_TIME)


def _fit_to_silences(times: np.ndarray, silences: np.ndarray, duration: float) -> np.ndarray:
    """A band counts through a short break but not a pause, and comes back in on a beat."""
    # A recording that opens on a beat has no onset there, as nothing comes before it.
    if len(times) > 1 and abs(2 * times[0] - times[1]) < _SAME_ONSET_SECONDS:
        times = np.append(0, times)
    for start, end in silences:
        times = np.where(np.abs(times - end) < _SAME_ONSET_SECONDS, end, times)
        if end - start > PAUSE_SECONDS or start == 0 or end >= duration:
            times = times[(times < start - _SHORTEST_SOUND_SECONDS) | (times >= end)]
    return times
