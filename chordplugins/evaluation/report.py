"""An evaluation or a comparison as text for people, and as plain data for JSON."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from typing import Any

from chordplugins.evaluation.confusions import INTERVAL_NAMES, confusions
from chordplugins.evaluation.papers import CHORD_TYPES
from chordplugins.evaluation.recall import QUALITIES, quality_scores
from chordplugins.evaluation.scores import CHORD_MEASURES, SEGMENTATION_MEASURES, Scores
from chordplugins.evaluation.sets import Evaluation
from chordplugins.evaluation.systems import Comparison

MAIN_MEASURES = (*CHORD_MEASURES[:6], *SEGMENTATION_MEASURES)
COMPARED_MEASURES = ("root", "majmin", "sevenths", "sevenths_inv", "seg")
_PAPERS_MEASURES = {
    "exact_triads": "Bello, Papadopoulos",
    "close_triads": "Papadopoulos",
    "merged_accuracy": "Mauch",
    "full_accuracy": "Mauch",
    **{f"{name}_accuracy": "Mauch" for name in CHORD_TYPES},
    "fragmentation": "Mauch",
    "aor": "Glazyrin",
    "waor": "Glazyrin",
}
_CONFUSIONS_SHOWN = 10


def evaluation_text(evaluation: Evaluation) -> str:
    """Write one system's scores as the tables that ``chordplugins evaluate`` prints.

    Parameters
    ----------
    evaluation
        The result of `evaluate`.
    """
    if not evaluation.files:
        return _paragraphs(_notes(evaluation))
    whole = evaluation.overall
    songs = [*evaluation.files.items(), ("overall", whole)]
    scores = [[song, *(_figure(own, name) for name in MAIN_MEASURES)] for song, own in songs]
    papers = [
        [f"{n} ({by})", _figure(whole, n)] for n, by in _PAPERS_MEASURES.items() if n in whole
    ]
    confused = [
        [c.example, "-" if c.interval is None else INTERVAL_NAMES[c.interval], f"{c.share:.1%}"]
        for c in confusions(whole)[:_CONFUSIONS_SHOWN]
    ]
    return _paragraphs(
        _table(["song", *MAIN_MEASURES], scores),
        _table(["the papers' measures", "overall"], papers),
        _quality_table(whole),
        _table(["commonest confusions, moved to C", "interval", "time"], confused),
        _notes(evaluation),
    )


def evaluation_data(evaluation: Evaluation) -> dict[str, Any]:
    """Convert one system's scores to the data that ``chordplugins evaluate --json`` prints.

    Parameters
    ----------
    evaluation
        The result of `evaluate`.
    """
    whole = evaluation.overall
    return {
        "overall": dict(whole),
        "files": {song: dict(scores) for song, scores in evaluation.files.items()},
        "qualities": quality_scores(whole)._asdict(),
        "confusions": [confusion._asdict() for confusion in confusions(whole)[:_CONFUSIONS_SHOWN]],
        "missing": evaluation.missing,
        "failed": evaluation.failed,
        "unmatched": evaluation.unmatched,
        "ignored": evaluation.ignored,
        "choices": evaluation.choices,
    }


def comparison_text(comparison: Comparison, measure: str) -> str:
    """Write several systems' scores, confidence intervals and paired tests as tables.

    Parameters
    ----------
    comparison
        The result of `compare`.
    measure
        The measure on which the systems are tested against each other, such as ``majmin``.
    """
    rows = []
    for system in comparison.systems:
        whole = comparison.overall(system)
        rows.append([system, *(_figure(whole, name) for name in COMPARED_MEASURES)])
        rows.append(["", *(_range(comparison.interval(system, n)) for n in COMPARED_MEASURES)])
    recalls = [
        [system, *(f"{figure:.3f}" for figure in quality_scores(comparison.overall(system))[2:])]
        for system in comparison.systems
    ]
    tests = [
        [f"{t.first} - {t.second}", f"{t.difference:+.3f}", _range(t.interval, "+"), f"{t.p:.2g}"]
        for t in comparison.tests(measure)
    ]
    notes = (f"{name}: {note}" for name, own in comparison.systems.items() for note in _notes(own))
    return _paragraphs(
        [f"Songs that every system has: {len(comparison.songs)}. Intervals: 95%, by bootstrap."],
        _table(["system", *COMPARED_MEASURES], rows),
        _table(["system", "mean recall over qualities", "inversions, F"], recalls),
        _table([measure, "difference", "interval", "p (Wilcoxon, Holm)"], tests),
        list(notes),
    )


def comparison_data(comparison: Comparison, measure: str) -> dict[str, Any]:
    """Convert several systems' scores, confidence intervals and paired tests to data for JSON.

    Parameters
    ----------
    comparison
        The result of `compare`.
    measure
        The measure on which the systems are tested against each other, such as ``majmin``.
    """
    systems = {}
    for name, evaluation in comparison.systems.items():
        intervals = {m: comparison.interval(name, m) for m in (*MAIN_MEASURES, measure)}
        common: dict[str, Any] = {"overall": dict(comparison.overall(name)), "intervals": intervals}
        common["qualities"] = quality_scores(comparison.overall(name))._asdict()
        systems[name] = evaluation_data(evaluation) | common
    tests = [{"measure": measure, **test._asdict()} for test in comparison.tests(measure)]
    return {"songs": comparison.songs, "systems": systems, "tests": tests}


def _quality_table(scores: Scores) -> list[str]:
    found = quality_scores(scores)
    rows = [
        [name, *(f"{own[name]:.3f}" if name in own else "-" for own in found[:2])]
        for name in QUALITIES
        if name in found.recall or name in found.precision
    ]
    summary = f"Mean recall over qualities: {found.mean_recall:.3f}"
    summary += f". Inversions, F: {found.inversions_f:.3f}"
    return [*_table(["quality", "recall", "precision"], rows), summary] if rows else []


def _notes(evaluation: Evaluation) -> list[str]:
    lists = {
        "Not scored, no estimate": evaluation.missing,
        "Not scored, unreadable": list(evaluation.failed),
        "Estimates with no reference": evaluation.unmatched,
        "Not chord annotations": evaluation.ignored,
    }
    notes = [
        f"{title} ({len(names)}): {', '.join(names)}" for title, names in lists.items() if names
    ]
    return notes + [f"Used {choice}" for own in evaluation.choices.values() for choice in own]


def _figure(scores: Scores, measure: str) -> str:
    return f"{scores[measure]:.3f}" if scores.sums[measure][1] else "-"


def _range(interval: tuple[float, float], sign: str = "") -> str:
    return f"[{interval[0]:{sign}.3f}, {interval[1]:{sign}.3f}]"


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    """The first column is set to the left and the others to the right."""
    widths = [max(map(_width, column)) for column in zip(header, *rows, strict=True)]
    return [
        "  ".join([name + " " * (widths[0] - _width(name)), *map(str.rjust, rest, widths[1:])])
        for name, *rest in ([header, *rows] if rows else [])
    ]


def _width(text: str) -> int:
    return sum(1 + (unicodedata.east_asian_width(character) in "WF") for character in text)


def _paragraphs(*paragraphs: Sequence[str]) -> str:
    def shown(line: str) -> str:
        """Replace control characters, which a file's name may hold and a terminal would obey."""
        return "".join("?" if unicodedata.category(c) in ("Cc", "Cs") else c for c in line)

    return "\n\n".join("\n".join(map(shown, lines)) for lines in paragraphs if lines)
