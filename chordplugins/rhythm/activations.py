"""The beat network: for each frame, how likely it is to hold a beat, and what kind of beat."""

from typing import NamedTuple

import numpy as np

from chordplugins._support.threads import share_out
from chordplugins.features.onsets import FRAME_RATE, running_mean
from chordplugins.networks.spans import Span, split
from chordplugins.rhythm.temporal_network import TemporalNetwork, shipped_network

_COMPRESSION = 10.0
_LEVEL_REACH = FRAME_RATE
_REGISTER_STARTS = (0, 5, 15, 26)  # bands
_FAINTEST_RISE = 0.1
_CHANGE_REACH = 5
_SPAN_FRAMES = 2 * 60 * FRAME_RATE


class Activations(NamedTuple):
    """(frames,) logits at `FRAME_RATE`.

    Attributes
    ----------
    beat
        That a beat falls on the frame.
    downbeat
        That a beat on this frame is the first of its bar.
    compound
        That the beats here are dotted quarters.
    in_two
        That the bars here have two beats, as those of a march do.
    onset
        No logit, but how much new sound the frame brings.
    """

    beat: np.ndarray
    downbeat: np.ndarray
    compound: np.ndarray
    in_two: np.ndarray
    onset: np.ndarray


def network_inputs(spectra: np.ndarray, changes: np.ndarray) -> np.ndarray:
    """(frames, 78) from `BAND_SPECTRA`, and the seconds at which chords start, if any are known."""
    levels = np.log1p(_COMPRESSION * spectra, dtype=np.float32)
    rises = np.maximum(np.diff(levels, axis=0, prepend=levels[:1]), 0)
    frames = np.round(changes * FRAME_RATE).astype(int)
    marks = np.bincount(frames[(frames >= 0) & (frames < len(levels))], minlength=len(levels))
    bumps = np.convolve(marks, np.hanning(2 * _CHANGE_REACH + 1))[_CHANGE_REACH:-_CHANGE_REACH]
    columns = [levels - running_mean(levels, _LEVEL_REACH), 2 * rises, levels.mean(axis=1) - 1]
    return np.column_stack([*columns, _onset_strength(rises), 2 * bumps.astype(np.float32)])


def _onset_strength(rises: np.ndarray) -> np.ndarray:
    """(frames, 4): the rise in each register, in local standard deviations."""
    strength = np.add.reduceat(rises, _REGISTER_STARTS, axis=1)
    strength -= running_mean(strength, FRAME_RATE // 4)
    return strength / np.sqrt(running_mean(np.square(strength), _LEVEL_REACH) + _FAINTEST_RISE**2)


def find_activations(
    spectra: np.ndarray, changes: np.ndarray, network: TemporalNetwork | None = None
) -> Activations:
    """Run the shipped network, or another, in overlapping spans that two cores can share."""
    network = network or shipped_network("beats")

    def run(span: Span) -> np.ndarray:
        inputs = network_inputs(spectra[span.seen], changes - span.seen.start / FRAME_RATE)
        onset = inputs[:, spectra.shape[1] : 2 * spectra.shape[1]].mean(axis=1)
        return np.column_stack([network(inputs), onset])[span.kept]

    spans = split(len(spectra), _SPAN_FRAMES, network.reach + 2 * _LEVEL_REACH)
    return Activations(*np.concatenate(share_out(run, spans)).T)
