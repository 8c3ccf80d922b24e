"""Finding the metre and the bar lines of beats that are known."""

import numpy as np

from chordplugins.features.onsets import FRAME_RATE
from chordplugins.networks.layers import sigmoid
from chordplugins.results import Events, Regions
from chordplugins.rhythm.activations import Activations
from chordplugins.rhythm.bars import bar_lengths_in_force, numbered_beats, unbroken_runs
from chordplugins.rhythm.downbeats import count_beats
from chordplugins.rhythm.harmonic_rhythm import Harmony, bar_posteriors, chord_starts
from chordplugins.rhythm.time_signature import TimeSignature

FASTEST_COMPOUND_BPM = 135
# What each beat costs in bars of this many, since most music is in four.
_METRE_COSTS = {4: 0.0, 3: 0.08} | dict.fromkeys((5, 7), 0.3)
_HARMONY_WEIGHT = 0.4  # of the bar network in a downbeat's logit; the rest is the beat network's
_NEW_CHORD_LOGIT = 6.0  # which stands in for the beat network's where there is no audio
# Four beats are two bars if the piece sounds so, and chords start as often on the third as on the
# first. Most compound time sounds so, and of simple time only marches and polkas.
_SOUNDS_IN_TWO, _AS_OFTEN = 0.25, 0.7
# A user names the metre because the networks heard another. With their logits held to this, one
# bar cannot pay for being odd, so it takes several that agree to move the bar lines.
_SUREST_AGAINST_A_NAMED_METRE = 2.5


def count_bars(
    times: np.ndarray,
    harmony: Harmony,
    activations: Activations | None,
    metre: TimeSignature | None = None,
) -> tuple[Events, list[TimeSignature]]:
    """The beats with their positions in the bar, and the metre in force at each."""
    positions, metres = np.zeros(len(times), int), []
    for run in unbroken_runs(times):
        logits = downbeat_logits(times[run], harmony, activations)
        if metre:
            positions[run] = count_beats(held_for_a_named_metre(logits), {metre.beats: 0})
            metres += [metre] * len(logits)
            continue
        is_compound = sounds_compound(times[run], activations)
        costs = {n: cost for n, cost in _METRE_COSTS.items() if n <= 4 or not is_compound}
        positions[run] = count_beats(logits, costs)
        may_be_in_two = is_compound or (
            activations is not None
            and sigmoid(_at(times[run], activations.in_two)).mean() > _SOUNDS_IN_TWO
        )
        if may_be_in_two and _changes_halfway(times[run], positions[run], harmony.chords):
            positions[run] = count_beats(logits, {2: 0})
        lengths = bar_lengths_in_force(positions[run])
        metres += [TimeSignature.in_quarters(length, is_compound) for length in lengths]
    return numbered_beats(times[positions > 0], positions[positions > 0]), metres


def downbeat_logits(
    times: np.ndarray, harmony: Harmony, activations: Activations | None = None
) -> np.ndarray:
    """(beats,) logits that each of a run of beats starts a bar, by the chords and by the sound."""
    if activations is None:
        accents = _NEW_CHORD_LOGIT * (_new_chords(times, harmony.chords) > 0)
    else:
        accents = _at(times, activations.downbeat)
    by_harmony = bar_posteriors(harmony, times).downbeat
    return _HARMONY_WEIGHT * by_harmony + (1 - _HARMONY_WEIGHT) * accents


def held_for_a_named_metre(logits: np.ndarray) -> np.ndarray:
    """Downbeat ``logits``, made too weak to overrule a user's metre with odd bars."""
    return logits.clip(-_SUREST_AGAINST_A_NAMED_METRE, _SUREST_AGAINST_A_NAMED_METRE)


def sounds_compound(times: np.ndarray, activations: Activations | None) -> bool:
    """Whether the beats at two or more ``times`` are dotted quarters."""
    if activations is None or 60 / np.diff(times).mean() > FASTEST_COMPOUND_BPM:
        return False
    return bool(sigmoid(_at(times, activations.compound)).mean() > 0.5)


def bars_for_chords(chords: Regions, beats: np.ndarray) -> Events:
    """A user's (n, 2) ``beats``, counted by the chords where they have no positions."""
    if beats[:, 1].all():
        return numbered_beats(beats[:, 0], beats[:, 1].astype(int))
    return count_bars(beats[:, 0], Harmony(chords), None)[0]


def _at(times: np.ndarray, logits: np.ndarray) -> np.ndarray:
    return logits.take(np.round(times * FRAME_RATE).astype(int), mode="clip")


def _new_chords(times: np.ndarray, chords: Regions) -> np.ndarray:
    """(beats,) how many chords start nearer to each beat than to any other."""
    around = np.pad(times, 1, "reflect", reflect_type="odd")
    return np.diff(np.searchsorted(chord_starts(chords), (around[1:] + around[:-1]) / 2))


def _changes_halfway(times: np.ndarray, positions: np.ndarray, chords: Regions) -> bool:
    """Whether these are bars of four, whose third beat has a new chord as often as their first."""
    counts = np.bincount(positions, _new_chords(times, chords), minlength=5)
    return 4 in bar_lengths_in_force(positions) and bool(counts[3] > max(_AS_OFTEN * counts[1], 1))
