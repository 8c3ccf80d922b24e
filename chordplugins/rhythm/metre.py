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
# How far the beat network and the bar network count towards a downbeat.
_ACCENT_WEIGHT, _HARMONY_WEIGHT, _DOWNBEAT_BIAS = 0.55, 0.5, 0.2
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
        logits = bar_posteriors(harmony, times[run]).downbeat
        may_be_in_two = False
        if activations is not None:
            heard = _at(times[run], activations)
            logits = _HARMONY_WEIGHT * logits + _ACCENT_WEIGHT * heard.downbeat + _DOWNBEAT_BIAS
            may_be_in_two = sigmoid(heard.in_two).mean() > _SOUNDS_IN_TWO
        if metre:
            logits = held_for_a_named_metre(logits)
        is_compound = metre.is_compound if metre else sounds_compound(times[run], activations)
        costs = {4: 0, 3: 0.08} if is_compound else {4: 0, 3: 0.08, 5: 0.3, 7: 0.3}
        positions[run] = count_beats(logits, {metre.beats: 0} if metre else costs)
        lengths = bar_lengths_in_force(positions[run])
        may_be_in_two = metre is None and (may_be_in_two or is_compound) and 4 in lengths
        if may_be_in_two and _changes_halfway(times[run], positions[run], harmony.chords):
            positions[run] = count_beats(logits, {2: 0})
            lengths = [2] * len(logits)
        metres += [metre or TimeSignature.in_quarters(length, is_compound) for length in lengths]
    return numbered_beats(times[positions > 0], positions[positions > 0]), metres


def held_for_a_named_metre(logits: np.ndarray) -> np.ndarray:
    return logits.clip(-_SUREST_AGAINST_A_NAMED_METRE, _SUREST_AGAINST_A_NAMED_METRE)


def sounds_compound(times: np.ndarray, activations: Activations | None) -> bool:
    """Whether the beats at two or more ``times`` are dotted quarters."""
    if activations is None or 60 / np.diff(times).mean() > FASTEST_COMPOUND_BPM:
        return False
    return bool(sigmoid(_at(times, activations).compound).mean() > 0.5)


def bars_for_chords(chords: Regions, beats: np.ndarray) -> Events:
    """A user's (n, 2) ``beats``, counted by the chords where they have no positions."""
    if beats[:, 1].all():
        return numbered_beats(beats[:, 0], beats[:, 1].astype(int))
    return count_bars(beats[:, 0], Harmony(chords), None)[0]


def _at(times: np.ndarray, activations: Activations) -> Activations:
    frames = np.round(times * FRAME_RATE).astype(int)
    return Activations(*(logits.take(frames, mode="clip") for logits in activations))


def _changes_halfway(times: np.ndarray, positions: np.ndarray, chords: Regions) -> bool:
    starts = chord_starts(chords)
    starts = starts[(starts > times[0]) & (starts < times[-1])]
    nearest = np.round(np.interp(starts, times, range(len(times)))).astype(int)
    counts = np.bincount(positions[nearest], minlength=5)
    return bool(counts[3] >= max(_AS_OFTEN * counts[1], 2))
