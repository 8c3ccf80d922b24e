"""What all plugins' chords share: they tile the audio, silence is N, and a key spells them."""

import numpy as np

from chordplugins.decoding.viterbi import viterbi_switching
from chordplugins.features.signal import Signal
from chordplugins.harmony import Chord, Key
from chordplugins.harmony.keys import KEYS, NO_KEY
from chordplugins.harmony.notation import write_chord
from chordplugins.harmony.tonality import key_evidence
from chordplugins.harmony.voicing import voice_chords
from chordplugins.results import Notes, Regions

# Windows reach across the edge of a silence and leave scraps of other chords beside it.
_SHORTEST_BESIDE_SILENCE = 0.15
# Rounding leaves gaps up to this long in annotations; a longer one is a rest.
_LONGEST_SLIP = 0.02
_FOREIGN_NOTE_COST = 0.3
_KEY_CHANGE_COST = 27.0  # in the units of key_evidence; less gives songs in one key a second


def tile(regions: Regions, signal: Signal) -> Regions:
    """Make chords cover a recording without gaps.

    Silences become ``N``, and neighbours with the same label are joined.

    Parameters
    ----------
    regions
        A method's chords, in order of time.
    signal
        The recording, which gives the duration and the silences.
    """
    duration = signal.duration
    if not len(regions):
        return Regions(np.array([[0.0, duration]]), ["N"])
    fixed = np.array(sorted({0.0, *signal.silences.ravel().tolist(), duration}))
    changes = regions.intervals[1:, 0]
    changes = changes[(changes > 0) & (changes < duration)]
    after = np.searchsorted(fixed, changes)
    clearance = np.minimum(fixed[after] - changes, changes - fixed[after - 1])
    edges = np.array(sorted({*fixed, *changes[clearance >= _SHORTEST_BESIDE_SILENCE]}))

    middles = (edges[:-1] + edges[1:]) / 2
    source = np.maximum(np.searchsorted(regions.intervals[:, 0], middles, side="right") - 1, 0)
    silent = np.searchsorted(signal.silences.ravel(), middles) % 2 == 1
    labels = np.where(silent, "N", np.array(regions.labels)[source]).tolist()
    confidence = (
        None if regions.confidence is None else np.where(silent, 1, regions.confidence[source])
    )
    return merge_neighbours(Regions(np.column_stack([edges[:-1], edges[1:]]), labels, confidence))


def cover(regions: Regions, start: float, end: float) -> Regions:
    """Cut or pad chords to a span, removing overlaps and filling gaps with ``N``.

    Parameters
    ----------
    regions
        Chords in order of time.
    start
        The span's start, in seconds.
    end
        Its end, in seconds.
    """
    changes = [(-np.inf, "N")]
    next_starts = [*regions.intervals[1:, 0], np.inf] if len(regions) else []
    for (begin, finish, label), following in zip(regions, next_starts, strict=True):
        changes.append((begin, label))
        if following - finish > _LONGEST_SLIP:
            changes.append((finish, "N"))
    edges = np.maximum.accumulate([*(time for time, _ in changes), end]).clip(start, end)
    kept = np.flatnonzero(np.diff(edges) > 0)
    intervals = np.column_stack([edges[kept], edges[kept + 1]])
    return Regions(intervals, [changes[index][1] for index in kept])


def merge_neighbours(regions: Regions) -> Regions:
    """Join neighbours with the same label, weighting their confidence by length.

    Parameters
    ----------
    regions
        At least one region, without gaps.
    """
    labels = regions.labels
    starts = [i for i, label in enumerate(labels) if i == 0 or label != labels[i - 1]]
    edges = np.append(regions.intervals[starts, 0], regions.intervals[-1, 1])
    confidence = regions.confidence
    if confidence is not None:
        weighted = np.add.reduceat(confidence * regions.durations, starts)
        confidence = np.clip(weighted / np.diff(edges), 0, 1)
    intervals = np.column_stack([edges[:-1], edges[1:]])
    return Regions(intervals, [labels[i] for i in starts], confidence)


def key_regions(chords: Regions, given: str = "auto") -> Regions:
    """Estimate the keys from the chords, unless one is given.

    Parameters
    ----------
    chords
        Regions with Harte labels.
    given
        A key such as ``A:minor``, which then holds throughout; or ``auto``.

    Returns
    -------
    Regions
        Keys labelled as in JAMS: ``B:major``, or ``N`` for none.
    """
    parsed = [Chord.parse(label) for label in chords.labels]
    edges = np.append(chords.intervals[:, 0], chords.intervals[-1:, 1])
    if given != "auto" or all(chord.root is None for chord in parsed):
        label = NO_KEY if given == "auto" else given
        return Regions.from_frames(edges, np.zeros(len(parsed), int), [label])
    evidence = key_evidence(parsed, chords.durations)
    costs = np.full(len(parsed), _KEY_CHANGE_COST)
    found = sorted(set(viterbi_switching(evidence, costs).tolist()))
    # The network weighs a chord with its surroundings, so its own notes must place each change.
    foreign = np.array([[_foreign_notes(chord, KEYS[key]) for key in found] for chord in parsed])
    path = viterbi_switching(evidence[:, found] - _FOREIGN_NOTE_COST * foreign, costs)
    return Regions.from_frames(edges, path, [KEYS[key].label for key in found])


def _foreign_notes(chord: Chord, key: Key) -> int:
    return sum((note - key.tonic) % 12 not in key.scale for note in chord.pitch_classes)


def keys_at(keys: Regions, times: np.ndarray) -> list[Key]:
    """The key in force at each time; C major, which has no signature, where there is none.

    Parameters
    ----------
    keys
        Regions labelled as by `key_regions`.
    times
        (n,) times in seconds.
    """
    known = [KEYS[0] if label == NO_KEY else Key.parse(label) for label in keys.labels]
    latest = np.searchsorted(keys.intervals[1:, 0], times, side="right")
    return [known[index] if known else KEYS[0] for index in latest]


def spell(regions: Regions, keys: Regions) -> Regions:
    """Spell each chord with the sharps or flats of the key in which it starts.

    Parameters
    ----------
    regions
        Chords with Harte labels.
    keys
        Regions labelled as by `key_regions`.
    """
    return notate(regions, keys, "harte")


def notate(regions: Regions, keys: Regions, notation: str) -> Regions:
    """Write each chord in a notation, in the key in which it starts.

    Parameters
    ----------
    regions
        Chords with Harte labels.
    keys
        Regions labelled as by `key_regions`.
    notation
        ``harte``, ``leadsheet`` or ``roman``.
    """
    in_force = keys_at(keys, regions.intervals[:, 0])
    labels = [
        write_chord(Chord.parse(label), key, notation)
        for key, label in zip(in_force, regions.labels, strict=True)
    ]
    return Regions(regions.intervals, labels, regions.confidence)


def voiced_notes(chords: Regions) -> Notes:
    """The notes that play ``chords``, in order of time. Each chord strikes all of its own.

    Parameters
    ----------
    chords
        Regions with Harte labels.
    """
    voicings = list(voice_chords(map(Chord.parse, chords.labels)))
    intervals = np.repeat(chords.intervals, [len(notes) for notes in voicings], axis=0)
    return Notes(intervals, np.array([note for notes in voicings for note in notes], int))
