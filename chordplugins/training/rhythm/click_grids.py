"""Model-made labels for real tracks that were played to a click.

One fixed grid that fits a whole track is a safe label, also in the passages where the network
that proposed it is lost. Those are the passages that it learns from.
"""

from dataclasses import replace

import numpy as np

from chordplugins.features.onsets import FRAME_RATE
from chordplugins.networks.layers import sigmoid
from chordplugins.rhythm.activations import find_activations
from chordplugins.rhythm.bars import usual_bpm
from chordplugins.rhythm.harmonic_rhythm import Harmony, chord_starts
from chordplugins.rhythm.metre import count_bars
from chordplugins.rhythm.temporal_network import TemporalNetwork
from chordplugins.rhythm.tracker import track_beats
from chordplugins.training.rhythm.recordings import Recording

_PHASES = 48
_WINDOW_FRAMES = 10 * FRAME_RATE
_STEADY_SHARE = 0.8  # of the windows must have their onsets where the whole track has them
_CLEAR_PHASE = 1.25  # times as likely as the best other place in the beat
_AGREEING_BARS = 0.8


def label_by_grid(
    recording: Recording, network: TemporalNetwork, bpm: float = 0
) -> Recording | None:
    """``recording`` with beats; None if no grid fits, or its metrical level or phase is in doubt.

    ``network`` is the teacher, and ``bpm`` the composer's tempo if that is known.
    """
    harmony = Harmony(recording.chords, recording.chroma)
    activations = find_activations(recording.spectra, chord_starts(recording.chords), network)
    if not bpm:
        duration = len(recording.spectra) / FRAME_RATE
        times, rival_bpm = track_beats(activations, np.empty((0, 2)), duration, harmony)
        if len(times) < 24 or rival_bpm:
            return None
        bpm = usual_bpm(times)
    levels = np.log1p(10 * recording.spectra.astype(np.float32))
    onsets = np.maximum(np.diff(levels, axis=0, prepend=levels[:1]), 0).mean(axis=1)
    period = _exact_period(onsets, 60 * FRAME_RATE / bpm)
    places = (np.arange(len(onsets)) / period % 1 * _PHASES).astype(int)
    if not _keeps_time(onsets, places):
        return None

    heard = _folded(sigmoid(activations.beat), places)
    phase = int(heard.argmax())
    if heard[phase] < _CLEAR_PHASE * np.roll(heard, -phase)[8:-7].max():
        return None
    sounding = np.flatnonzero(levels.mean(axis=1) > 0.15 * np.median(levels.mean(axis=1)))
    struck = np.flatnonzero(onsets > 2 * np.median(onsets))
    frames = np.arange((phase + 0.5) / _PHASES - 1, len(onsets) / period) * period
    times = frames[(frames > sounding[0] - 2) & (frames < struck[-1] + 2)].clip(0) / FRAME_RATE

    beats, metres = count_bars(times, harmony, activations)
    metre = max(metres, key=metres.count)
    votes = np.bincount(np.flatnonzero(beats.values == 1) % metre.beats)
    positions = (np.arange(len(times)) - votes.argmax()) % metre.beats + 1
    if votes.max() < _AGREEING_BARS * votes.sum():
        positions[:] = 0
    within = np.roll(_folded(onsets, places), -phase)
    is_duple = within[_PHASES // 2] > max(within[_PHASES // 3], within[2 * _PHASES // 3])
    table = np.column_stack([times, positions])
    return replace(recording, beats=table, is_compound=False if is_duple else None)


def _exact_period(onsets: np.ndarray, rough: float) -> float:
    """The period near ``rough`` whose first harmonics are strongest in the whole track."""
    size = 1 << 21
    spectrum = np.abs(np.fft.rfft(onsets - onsets.mean(), size))
    periods = rough * np.linspace(0.975, 1.025, 4001)
    bins = np.round(np.arange(1, 5)[:, None] * size / periods).astype(int)
    return float(periods[spectrum.take(bins, mode="clip").sum(axis=0).argmax()])


def _keeps_time(onsets: np.ndarray, places: np.ndarray) -> bool:
    whole = _folded(onsets, places)
    windows = np.array_split(np.arange(len(onsets)), max(len(onsets) // _WINDOW_FRAMES, 3))
    fits = [
        np.corrcoef(whole, _folded(onsets[own], places[own]) + 1e-9 * whole)[0, 1]
        for own in windows
    ]
    return bool(np.mean(np.array(fits) > 0.55) >= _STEADY_SHARE)


def _folded(values: np.ndarray, places: np.ndarray) -> np.ndarray:
    """The mean of ``values`` at each place in the beat, a little smoothed."""
    sums, counts = (np.bincount(places, weights, _PHASES) for weights in (values, None))
    smoothed = [
        sum((3 - abs(shift)) * np.roll(totals, shift) for shift in range(-2, 3))
        for totals in (sums, counts)
    ]
    return smoothed[0] / np.maximum(smoothed[1], 1)
