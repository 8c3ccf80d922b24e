"""The papers' own measures, each as a numerator and a denominator.

``pairs`` holds the seconds for which each reference label met each estimated label. Time that
the reference marks ``X`` counts in none of them.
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
    """Bello's and Papadopoulos's exact rate, and the latter's rate with close triads counted."""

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
    """Mauch's merged and full accuracy, and the full accuracy of each chord type present."""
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
    """Mauch's ratio of estimated to true chords, once both are reduced to the full classes."""
    found, true = (len(list(groupby(side, _full_class))) for side in (estimate, reference))
    return {"fragmentation": (found, true)}


def overlap_ratios(correct: float, comparable: float, length: float) -> Sums:
    """Glazyrin's means of the songs' MIREX 2010 scores: plain, and weighted by length."""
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
            correct += seconds * (found is not None and agree(true, found))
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
