"""Tracking the tuning over time: it may drift within a piece, and jump between pieces.

A spectrum tells the tuning only up to whole semitones. Within a piece the curve is therefore kept
continuous, even past 50 cents, so that drift renames no note.
"""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

# If a piece's tuning moves by more semitones than this, its opening decides the notes' names.
_DRIFTING = 0.25

_BLOCK_SECONDS = 2.0
_STATES = 50  # two cents apart, in a circle
_COST_OF_A_SEMITONE = 12.0  # a block that fits the curve earns about 1
_COST_OF_A_JUMP = 4.2  # no move costs more
_CLEAR_PHASOR = 0.03  # the length of a block's phasor in ordinary music
_JUMP = 0.2  # semitones at once that begin a new piece
_CHANGE = 0.12  # semitones that are worth reporting; after a pause, they begin a new piece
_LONGEST_INTERLUDE_BLOCKS = 15
_OPENING_BLOCKS = 3
_PAUSE_LEVEL = 0.01  # of the loudest block


class TuningCurve(NamedTuple):
    """A recording's tuning, as stretches in each of which it is steady.

    Attributes
    ----------
    starts
        (n,) the first frame of each stretch; the first is 0.
    semitones
        (n,) its distance above A = 440 Hz.
    pieces
        (n,) the number of the piece that it belongs to, from 0.
    """

    starts: np.ndarray
    semitones: np.ndarray
    pieces: np.ndarray

    @classmethod
    def steady(cls, semitones: float) -> TuningCurve:
        """One tuning throughout.

        Parameters
        ----------
        semitones
            Its distance above A = 440 Hz.
        """
        return cls(np.zeros(1, int), np.array([semitones]), np.zeros(1, int))


def follow_tuning(spectra: np.ndarray, phases: np.ndarray, frame_seconds: float) -> TuningCurve:
    """Find how the tuning moves through a recording.

    Parameters
    ----------
    spectra
        (frames, bins) magnitudes on a logarithmic scale of frequency.
    phases
        (bins,) complex numbers. Each has its bin's distance from a note as its angle, a semitone
        being a full turn, and the bin's weight as its length.
    frame_seconds
        The time from one frame to the next.

    Returns
    -------
    TuningCurve
        Each piece is, or if it drifts begins, within half a semitone of A = 440 Hz.
    """
    size = round(_BLOCK_SECONDS / frame_seconds)
    whole = len(spectra) // size * size
    blocks = spectra[:whole].reshape(-1, size, spectra.shape[1]).sum(axis=1)
    if len(blocks) < 2:
        blocks = spectra.sum(axis=0, keepdims=True)
    levels = blocks.sum(axis=1)
    pauses = levels <= _PAUSE_LEVEL * levels.max()
    phasors = _phasors(blocks, phases) * np.where(pauses, 0.01, 1)
    path = _likeliest_path(phasors)

    starts, semitones, pieces = [], [], []
    for number, (first, curve) in enumerate(_pieces(path, pauses)):
        stretches = list(pairwise(_steady_stretches(curve)))
        own = phasors[first : first + len(curve)]
        values = np.array([_mean_near(own[a:b], curve[a:b].mean()) for a, b in stretches])
        named_by = slice(_OPENING_BLOCKS if np.ptp(values) > _DRIFTING else None)
        anchor = _mean_near(own[named_by], curve[named_by].mean())
        starts += [(first + start) * size for start, _ in stretches]
        semitones += list(values - round(anchor))
        pieces += [number] * len(values)
    for index in np.flatnonzero(np.diff(pieces)) + 1:
        near = slice(max(starts[index] - size, starts[index - 1] + 1), starts[index] + size - 1)
        starts[index] = near.start + _jump_frame(
            _phasors(spectra[near], phases), semitones[index - 1], semitones[index]
        )
    return TuningCurve(np.array(starts), np.array(semitones), np.array(pieces))


def _phasors(spectra: np.ndarray, phases: np.ndarray) -> np.ndarray:
    """For each row, the tuning as an angle, and how clear it is as a length of up to 1.5."""
    # The square root keeps a few loud partials from deciding alone.
    sums = np.sqrt(spectra) @ np.column_stack([phases.real, phases.imag, np.abs(phases)])
    phasors = (sums[:, 0] + 1j * sums[:, 1]) / (_CLEAR_PHASOR * sums[:, 2] + 1e-12)
    return phasors / np.maximum(np.abs(phasors) / 1.5, 1)


def _likeliest_path(phasors: np.ndarray) -> np.ndarray:
    """Each block's tuning, from 0 to 1, by Viterbi's algorithm."""
    states = np.arange(_STATES) / _STATES
    fits = (phasors[:, None] * np.exp(-2j * np.pi * states)).real
    costs = np.minimum(_COST_OF_A_SEMITONE * _apart(states[:, None], states), _COST_OF_A_JUMP)
    for before, fit in pairwise(fits):
        fit += (before - costs).max(axis=1)
    path = [fits[-1].argmax()]
    for fit in fits[-2::-1]:
        path.append((fit - costs[path[-1]]).argmax())
    tunings = states[path[::-1]]
    # The cost of moving pulls the two sides of a jump together, so each is measured afresh.
    for start, stop in pairwise(np.flatnonzero(np.diff(tunings, prepend=-1, append=-1))):
        tunings[start:stop] = _mean_near(phasors[start:stop], tunings[start]) % 1
    # A block with a jump in it hears both sides, and would make the jump look like a drift.
    for block in np.flatnonzero(_apart(tunings[2:], tunings[:-2]) >= _JUMP) + 1:
        if _apart(tunings[block], tunings[block - 1]) < _JUMP:
            tunings[block] = tunings[block - 1]
        else:
            tunings[block] = tunings[block + 1]
    return tunings


def _pieces(path: np.ndarray, pauses: np.ndarray) -> list[tuple[int, np.ndarray]]:
    """The first block of each piece, and its tuning made continuous."""
    beside_pause = np.convolve(pauses, np.ones(4))[2 : len(path) + 1] > 0
    jumps = _apart(path[1:], path[:-1]) >= np.where(beside_pause, _CHANGE, _JUMP)
    edges = [0, *(np.flatnonzero(jumps) + 1).tolist(), len(path)]
    pieces: list[tuple[int, np.ndarray]] = []
    for start, stop in pairwise(edges):
        curve = np.unwrap(path[start:stop], period=1)
        if pieces:
            first, before = pieces[-1]
            returns = stop < len(path) and _apart(path[stop], before[-1]) < _CHANGE
            # An instrument that is out of tune for a while does not begin a new piece.
            if returns and len(curve) <= _LONGEST_INTERLUDE_BLOCKS and not beside_pause[start - 1]:
                curve = np.full(len(curve), before[-1])
            if _apart(curve[0], before[-1]) < _CHANGE:
                pieces[-1] = first, np.append(before, curve + round(before[-1] - curve[0]))
                continue
        pieces.append((start, curve))
    return pieces


def _steady_stretches(curve: np.ndarray) -> list[int]:
    """The edges of the stretches in which ``curve`` stays near where it began."""
    edges = [0]
    for block, value in enumerate(curve.tolist()):
        if abs(value - curve[edges[-1]]) > _CHANGE:
            edges.append(block)
    return [*edges, len(curve)]


def _mean_near(phasors: np.ndarray, semitones: float) -> float:
    """The mean tuning of ``phasors``, taken within half a semitone of ``semitones``."""
    turned = phasors.sum() * np.exp(-2j * np.pi * semitones)
    return semitones + float(np.angle(turned + 1e-9)) / (2 * np.pi)


def _jump_frame(phasors: np.ndarray, before: float, after: float) -> int:
    """How many of the frames belong to the tuning ``before`` the jump."""
    preference = phasors * (np.exp(-2j * np.pi * before) - np.exp(-2j * np.pi * after))
    return int(np.append(0, preference.real.cumsum()).argmax())


def _apart(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """The distance between tunings, give or take whole semitones."""
    return np.abs((one - other + 0.5) % 1 - 0.5)
