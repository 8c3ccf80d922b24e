"""The bar network: what the harmony says of a grid of beats. It learnt from experts' bars."""

from typing import NamedTuple

import numpy as np

from chordplugins.decoding.timeline import key_regions, keys_at
from chordplugins.features.frames import RATE
from chordplugins.features.nnls import LOG_SPECTRUM
from chordplugins.harmony import Chord
from chordplugins.results import Regions
from chordplugins.rhythm.temporal_network import TemporalNetwork, shipped_network

#: How the metrical level of a grid can stand to the one that a player counts.
LEVELS = ("right", "twice as fast", "half as fast", "out of step")
_NO_ROOT = -1
_NOVELTY_HALF_BEATS = (1, 2, 4, 8)
_LAGS = (2, 3, 4, 6, 8, 12)


class Harmony:
    """A recording's chords and chroma, ready to be read on any grid.

    Parameters
    ----------
    chords
        In order, without overlaps.
    chroma
        (frames, 12, 2) bass and treble chroma at the rate of `LOG_SPECTRUM`. Without it, the
        chords' own notes stand in.
    first_frame
        The time of that frame's centre.
    keys
        The keys, if they have been found already.
    """

    def __init__(
        self,
        chords: Regions,
        chroma: np.ndarray | None = None,
        first_frame: float = 0.0,
        keys: Regions | None = None,
    ) -> None:
        keys = key_regions(chords) if keys is None else keys
        self.chords, self._chroma, self._first_frame = chords, chroma, first_frame
        # The last entry of each table is for a time outside all chords.
        parsed = [*map(Chord.parse, chords.labels), Chord.parse("N")]
        tonics = [key.tonic for key in keys_at(keys, chords.intervals[:, 0])]
        self.roots = np.array([_NO_ROOT if chord.root is None else chord.root for chord in parsed])
        self.steps = np.where(self.roots == _NO_ROOT, _NO_ROOT, (self.roots - [*tonics, 0]) % 12)
        self.is_minor = np.array([chord.triad == "min" for chord in parsed])
        self.notes = np.zeros((len(parsed), 12, 2), np.float32)
        for notes, chord in zip(self.notes, parsed, strict=True):
            if chord.root is not None:
                notes[(chord.root + chord.bass) % 12, 0] = 1
                notes[[(chord.root + interval) % 12 for interval in chord.intervals[:3]], 1] = 1

    def chroma_between(self, edges: np.ndarray) -> np.ndarray:
        """(len(edges) - 1, 12, 2): the mean chroma between each two times."""
        if self._chroma is None:
            return self.notes[self.chords.index_at((edges[:-1] + edges[1:]) / 2)]
        frames = (edges - self._first_frame) * RATE / LOG_SPECTRUM.hop + 0.5
        frames = np.clip(frames, 0, len(self._chroma) - 1e-6)
        first, whole = int(frames[0]), frames.astype(int)
        chroma = self._chroma[first : whole[-1] + 1].astype(np.float32)
        rest = (1 - frames % 1)[:, None, None]
        totals = (
            np.cumsum(chroma, axis=0, dtype=float)[whole - first] - rest * chroma[whole - first]
        )
        means = np.diff(totals, axis=0) / np.maximum(np.diff(frames), 1e-3)[:, None, None]
        return np.maximum(means, 0).astype(np.float32)


class BarPosteriors(NamedTuple):
    """For each beat, the logit that it starts a bar, and log probabilities of the `LEVELS`."""

    downbeat: np.ndarray
    levels: np.ndarray


def chord_starts(chords: Regions) -> np.ndarray:
    """The times at which a chord starts to sound."""
    return np.array([start for start, _, label in chords if label not in ("N", "X")])


def bar_posteriors(
    harmony: Harmony, beats: np.ndarray, network: TemporalNetwork | None = None
) -> BarPosteriors:
    """Run the shipped network, or another, on two or more ``beats`` in seconds."""
    logits = (network or shipped_network("bars"))(beat_features(harmony, beats))
    levels = logits[:, 1:] - np.logaddexp.reduce(logits[:, 1:], axis=1, keepdims=True)
    return BarPosteriors(logits[:, 0], levels)


def beat_features(harmony: Harmony, beats: np.ndarray) -> np.ndarray:
    """(beats, features), which are the same in every key."""
    edges = np.append(beats, 2 * beats[-1] - beats[-2])
    halves = harmony.chroma_between(subdivided(edges, 2))
    chroma = halves[0::2] + halves[1::2]
    sounding = harmony.chords.index_at((edges[:-1] + edges[1:]) / 2)
    bass = chroma[..., 0] / (chroma[..., 0].max(axis=1, keepdims=True) + 0.1)
    roots, rows = harmony.roots[sounding], np.arange(len(beats))
    loudness = np.log(chroma.sum(axis=1) + 1)
    directions = centred_directions(chroma)
    novelties = _novelties(halves)
    columns = [
        _changes(harmony, edges),
        roots == _NO_ROOT,
        harmony.is_minor[sounding],
        harmony.steps[sounding, None] == [0, 5, 7],
        bass[rows, roots],
        bass[rows, (roots + 7) % 12],
        loudness - loudness.mean(axis=0),
        *(novelty[0::2] for novelty in novelties),
        novelties[0][1::2],
        *((directions * np.roll(directions, lag, axis=0)).sum(axis=(1, 2)) / 2 for lag in _LAGS),
        np.full(len(beats), 2 * np.log2(2 * (edges[-1] - edges[0]) / len(beats))),
    ]
    return np.column_stack(columns).astype(np.float32)


def subdivided(edges: np.ndarray, parts: int) -> np.ndarray:
    """``edges``, with each span between them cut into equal parts."""
    return np.interp(np.arange((len(edges) - 1) * parts + 1) / parts, range(len(edges)), edges)


def centred_directions(chroma: np.ndarray) -> np.ndarray:
    """Chroma as unit vectors over its second axis, so that products are correlations."""
    centred = chroma - chroma.mean(axis=1, keepdims=True)
    return centred / (np.sqrt(np.square(centred).sum(axis=1, keepdims=True)) + 1e-3)


def _changes(harmony: Harmony, edges: np.ndarray) -> np.ndarray:
    """(beats, 8): a chord starts on the beat or ahead of it, and how its root moves."""
    around = np.concatenate([[2 * edges[0] - edges[1]], edges])
    places = np.interp(harmony.chords.intervals[:, 0], around, np.arange(-1, len(edges)), -9, -9)
    beats = np.floor(places + 0.72).astype(int)
    roots, before = harmony.roots[:-1], np.roll(harmony.roots, 1)[:-1]
    moves = np.where(before == _NO_ROOT, -1, (roots - before) % 12)
    is_early = places - beats < -0.28
    kinds = [~is_early, is_early, moves == -1, moves == 0, moves == 5, moves == 7]
    kinds += [np.isin(moves, (1, 2, 10, 11)), np.isin(moves, (3, 4, 8, 9))]
    inside = (beats >= 0) & (beats < len(edges) - 1) & (roots != _NO_ROOT)
    features = np.zeros((len(edges) - 1, len(kinds)))
    features[beats[inside]] = np.column_stack(kinds)[inside]
    return features


def _novelties(chroma: np.ndarray) -> list[np.ndarray]:
    """For each width, (steps, 2): how unlike so many steps before each are those from it on."""
    steps, reach = len(chroma), max(_NOVELTY_HALF_BEATS)
    # Time is the last axis here, because NumPy is slow along a short one.
    padded = np.zeros((2, 12, reach + 1 + steps + reach))
    padded[..., reach + 1 : -reach] = chroma.T
    totals = np.cumsum(padded, axis=2)
    novelties = []
    for width in _NOVELTY_HALF_BEATS:
        windows = centred_directions(totals[..., width:] - totals[..., :-width])
        before, after = windows[..., reach - width :], windows[..., reach:]
        novelties.append(1 - np.einsum("ipt,ipt->ti", before[..., :steps], after[..., :steps]))
    return novelties
