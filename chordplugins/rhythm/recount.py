"""Counting beats again under what a person says of bar lines and metres. No audio is needed."""

import warnings
from collections.abc import Iterable, Mapping

import numpy as np

from chordplugins.errors import ChordPluginsWarning, UsageError
from chordplugins.results import Events, Regions, Result
from chordplugins.rhythm.bars import (
    bar_lengths_in_force,
    check_downbeats,
    numbered_beats,
    unbroken_runs,
)
from chordplugins.rhythm.downbeats import CERTAIN, count_beats, move_bar_lines
from chordplugins.rhythm.form import find_sections, metre_regions, tempo_events
from chordplugins.rhythm.harmonic_rhythm import Harmony
from chordplugins.rhythm.metre import count_bars, downbeat_logits, held_for_a_named_metre
from chordplugins.rhythm.time_signature import TimeSignature

# The score of a bar line that was there before: above any odd bar's cost, and below a user's line.
_SETTLED = CERTAIN / 10
_ON_AN_OFFBEAT = 0.1  # of a beat; a time that is any nearer to a beat is a rough one for that beat


def recount(
    outputs: Mapping[str, Result],
    duration: float,
    *,
    downbeats: Iterable[float] = (),
    metres: Iterable[tuple[float, str]] = (),
    chroma: np.ndarray | None = None,
    sections: bool = True,
) -> dict[str, Result]:
    """Count the bars of an analysis again, and find what follows from them.

    The positions that the beats have stay, as far as ``downbeats`` and ``metres`` allow. Beats
    without positions are counted by the chords.

    Parameters
    ----------
    outputs
        An analysis's ``chords`` and ``beats``, and its ``metre``, ``tempo`` and ``key`` if any.
    duration
        Its length in seconds.
    downbeats
        Times in seconds. A bar starts on the beat nearest to each, and the bars around it follow.
    metres
        Pairs of a time and a time signature such as ``3/4``, which holds from a bar line there
        until the next pair. At or before the first beat, it fixes no bar line.
    chroma
        (frames, 12, 2) bass and treble NNLS chroma, which gives better sections.
    sections
        False leaves out the sections, which take most of the time.

    Returns
    -------
    dict
        The new ``beats``, ``metre``, ``tempo`` and ``sections``.

    Raises
    ------
    UsageError
        If there are no beats, a time lies outside the recording, or a metre is unknown.
    """
    chords, beats, stated, tempo, keys = map(
        outputs.get, ("chords", "beats", "metre", "tempo", "key")
    )
    if not isinstance(chords, Regions) or not isinstance(beats, Events):
        raise UsageError("there are no beats, so bars cannot be counted")
    harmony = Harmony(chords, chroma, keys=keys if isinstance(keys, Regions) else None)
    stated = stated if isinstance(stated, Regions) else None
    if beats.values is None or not beats.values.all():
        beats = count_bars(beats.times, harmony, None)[0]
        signatures = _signatures(beats, stated, keep_lengths=False)
    else:
        signatures = _signatures(beats, stated, keep_lengths=True)
    downbeats = check_downbeats(downbeats, duration)
    beats, signatures = constrain_bars(beats, signatures, harmony, downbeats, metres)
    found: dict[str, Result] = {
        "beats": beats,
        "metre": metre_regions(beats, signatures, duration),
        "tempo": tempo_events(beats, 0),
    }
    if isinstance(tempo, Events) and tempo.labels[:1] == tempo_events(beats, 0).labels:
        found["tempo"] = tempo  # with its rival
    if sections:
        found["sections"] = find_sections(harmony, beats, duration)
    return found


def onto_offbeats(times: np.ndarray, downbeats: Iterable[float]) -> np.ndarray:
    """``times``, with each run moved by half a beat if all its ``downbeats`` fall on offbeats."""
    times, lines = times.copy(), np.array(list(downbeats))
    for run in unbroken_runs(times):
        own = times[run]
        places = np.interp(lines[(lines > own[0]) & (lines < own[-1])], own, range(len(own)))
        if len(places) and np.all(np.abs(places % 1 - 1 / 2) < _ON_AN_OFFBEAT):
            own += np.diff(own, append=2 * own[-1] - own[-2]) / 2
    return times


def constrain_bars(
    beats: Events,
    signatures: list[TimeSignature],
    harmony: Harmony,
    downbeats: Iterable[float],
    metres: Iterable[tuple[float, str]] = (),
) -> tuple[Events, list[TimeSignature]]:
    """Counted ``beats`` and the signature at each, under the constraints of `recount`."""
    assert beats.values is not None
    times, positions = beats.times, beats.values.astype(int)
    lines = {beat for time in downbeats if (beat := _beat_at(time, times)) is not None}
    before, signatures = signatures, list(signatures)
    for time, label in sorted(metres):
        if (signature := TimeSignature.parse(label)) is None:
            raise UsageError(f"{label!r} is not a time signature such as 3/4 or 6/8")
        first = int(np.abs(times - time).argmin()) if len(times) else 0
        signatures[first:] = [signature] * (len(times) - first)
        lines |= {first} - {0}
    lengths = np.array([signature.beats for signature in signatures])
    is_new = lengths != [signature.beats for signature in before]
    for run in unbroken_runs(times):
        own = sorted(line - run.start for line in lines if run.start <= line < run.stop)
        if is_new[run].any() or (positions[run][own] != 1).any():
            logits = downbeat_logits(times[run], harmony)
            positions[run] = _count_run(positions[run], own, lengths[run], is_new[run], logits)
    return numbered_beats(times, positions), signatures


def _count_run(
    positions: np.ndarray,
    lines: list[int],
    lengths: np.ndarray,
    is_new: np.ndarray,
    logits: np.ndarray,
) -> np.ndarray:
    """Where the metre ``is_new`` the chords place the bar lines; elsewhere the old ones move."""
    costs = {length: _SETTLED * (lengths != length) for length in sorted(set(lengths.tolist()))}
    beats = np.arange(len(positions))
    if is_new.any():
        scores = np.where(positions == 1, _SETTLED, -_SETTLED)
        scores[is_new] = held_for_a_named_metre(logits[is_new])
        scores[[line for line in lines if line and lengths[line] != lengths[line - 1]]] = CERTAIN
        positions = count_beats(scores, costs)
    starts = np.append(1 - positions[0], 1 + np.flatnonzero(positions[1:] == 1))
    starts = move_bar_lines(starts, lines, lengths, logits)
    scores = np.where(np.isin(beats, starts), _SETTLED, -1.0)
    scores[lines] = CERTAIN
    return count_beats(scores, costs)


def _beat_at(time: float, times: np.ndarray) -> int | None:
    """The nearest beat; None, with a warning, if ``time`` is more than a beat outside every run."""
    for run in unbroken_runs(times):
        reach = np.diff(times[run]).mean()
        if times[run.start] - reach < time < times[run.stop - 1] + reach:
            return run.start + int(np.abs(times[run] - time).argmin())
    message = f"there is no steady beat at {time:g} s, so no bar starts there"
    warnings.warn(message, ChordPluginsWarning, stacklevel=2)
    return None


def _signatures(beats: Events, stated: Regions | None, keep_lengths: bool) -> list[TimeSignature]:
    """The signature at each beat: the ``stated`` one, or else that of the beats' own bars."""
    assert beats.values is not None
    known: list[TimeSignature | None] = [None] * len(beats.times)
    if stated is not None and len(stated):
        parsed = [TimeSignature.parse(label) for label in stated.labels]
        latest = np.searchsorted(stated.intervals[1:, 0], beats.times + 1e-3)
        known = [parsed[index] for index in latest]
    return [
        own if own and keep_lengths else (own or TimeSignature()).with_beats(length)
        for own, length in zip(known, bar_lengths_in_force(beats.values), strict=True)
    ]
