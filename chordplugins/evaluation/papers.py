"""The measures that the implemented papers report, which mir_eval lacks.

Each is given as a numerator and a denominator, so that songs can be added up. Time that the
reference marks ``X`` counts in none of the rates.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import groupby

from chordplugins.harmony import Chord

Pairs = Mapping[tuple[str, str], float]
Sums = dict[str, tuple[float, float]]
Reduced = tuple[int | None, str]

CHORD_TYPES = ("major", "minor", "dominant", "diminished", "suspended", "no_chord")
_MERGED_WITH_MAJOR = ("dominant", "suspended")
_RELATIVE = {"maj": (9, "min"), "min": (3, "maj")}


def triad_rates(pairs: Pairs) -> Sums:
    """Compute the recognition rates of Bello and Papadopoulos, on major and minor triads.

    Parameters
    ----------
    pairs
        The seconds for which each reference label coincides with each estimated label.

    Returns
    -------
    Sums
        Correct and comparable seconds. ``exact_triads`` needs the same triad. ``close_triads``
        also accepts its parallel, relative, dominant and subdominant.
    """

    def close(true: Reduced, found: Reduced) -> bool:
        if true[0] is None or found[0] is None:
            return true == found
        step = (found[0] - true[0]) % 12
        neighbour = true[1] == found[1] and step in (5, 7)
        return step == 0 or neighbour or (step, found[1]) == _RELATIVE[true[1]]

    return {
        "exact_triads": _rate(pairs, _root_triad),
        "close_triads": _rate(pairs, _root_triad, close),
    }


def class_accuracies(pairs: Pairs) -> Sums:
    """Compute Mauch's accuracies, on chords that are reduced to a root and a `chord_type`.

    Parameters
    ----------
    pairs
        The seconds for which each reference label coincides with each estimated label.

    Returns
    -------
    Sums
        Correct and comparable seconds. ``full_accuracy`` tells all types apart, and
        ``merged_accuracy`` counts dominant and suspended chords as major. Each type in the
        reference also has its own full accuracy, such as ``minor_accuracy``.
    """
    sums = {
        "merged_accuracy": _rate(pairs, _merged_class),
        "full_accuracy": _rate(pairs, _full_class),
    }
    for name in CHORD_TYPES:
        own = {pair: seconds for pair, seconds in pairs.items() if chord_type(pair[0]) == name}
        if own:
            sums[f"{name}_accuracy"] = _rate(own, _full_class)
    return sums


def fragmentation(reference: Sequence[str], estimate: Sequence[str]) -> Sums:
    """Count the chords on both sides, for Mauch's ratio of estimated to true chords.

    Neighbours with the same root and `chord_type` count as one.

    Parameters
    ----------
    reference
        The true Harte labels, in order of time.
    estimate
        The estimated ones.

    Returns
    -------
    Sums
        ``fragmentation``: the number of estimated chords, and the number of true ones.
    """
    found, true = (len(list(groupby(side, _full_class))) for side in (estimate, reference))
    return {"fragmentation": (found, true)}


def overlap_ratios(correct: float, comparable: float, length: float) -> Sums:
    """Compute one song's terms in Glazyrin's means of the MIREX 2010 score.

    Parameters
    ----------
    correct
        The seconds that mir_eval's ``mirex`` measure counts as right.
    comparable
        The seconds that it can compare.
    length
        The song's length in seconds.

    Returns
    -------
    Sums
        ``aor``, the average overlap ratio, in which songs count equally, and ``waor``, in which
        they count by length.
    """
    if not comparable:
        return {"aor": (0, 0), "waor": (0, 0)}
    ratio = correct / comparable
    return {"aor": (ratio, 1), "waor": (ratio * length, length)}


def _rate(
    pairs: Pairs,
    reduce: Callable[[str], Reduced | None],
    agree: Callable[[Reduced, Reduced], bool] = tuple.__eq__,
) -> tuple[float, float]:
    correct = comparable = 0.0
    for (true_label, found_label), seconds in pairs.items():
        true, found = reduce(true_label), reduce(found_label)
        if true is not None:
            comparable += seconds
            if found is not None and agree(true, found):
                correct += seconds
    return correct, comparable


def _root_triad(label: str) -> Reduced | None:
    """Minor if the chord has a minor third and no major one; every other chord is major."""
    chord = Chord.parse(label)
    if chord.root is None:
        return (None, "N") if label == "N" else None
    return chord.root, "min" if 3 in chord.intervals and 4 not in chord.intervals else "maj"


def _full_class(label: str) -> Reduced | None:
    name = chord_type(label)
    return None if name is None else (Chord.parse(label).root, name)


def _merged_class(label: str) -> Reduced | None:
    full = _full_class(label)
    return (full[0], "major") if full and full[1] in _MERGED_WITH_MAJOR else full


def chord_type(label: str) -> str | None:
    """Classify a chord as one of Mauch's `CHORD_TYPES`.

    Parameters
    ----------
    label
        A Harte label.

    Returns
    -------
    str or None
        None for ``X``, and for a chord of no such type, such as an augmented triad.

    Examples
    --------
    >>> chord_type("G:9"), chord_type("B:hdim7"), chord_type("C:aug")
    ('dominant', 'diminished', None)
    """
    if label == "N":
        return "no_chord"
    tones = set(Chord.parse(label).intervals)
    if {4, 10} <= tones:
        return "dominant"
    if {4, 7} <= tones:
        return "major"
    if {3, 7} <= tones:
        return "minor"
    if {3, 6} <= tones:
        return "diminished"
    return "suspended" if tones & {2, 5} and not tones & {3, 4} else None
