"""An evaluation or a comparison as text for people, as CSV or LaTeX, and as data for JSON."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

from chordplugins._support.text_tables import Table, as_csv, as_latex, as_text, printable
from chordplugins.evaluation.confusions import INTERVAL_NAMES, confusions
from chordplugins.evaluation.papers import CHORD_TYPES
from chordplugins.evaluation.recall import QUALITIES, quality_scores
from chordplugins.evaluation.scores import Scores
from chordplugins.evaluation.sets import Evaluation
from chordplugins.evaluation.systems import Comparison, Interval
from chordplugins.evaluation.tasks import TASKS

MAIN_MEASURES = TASKS["chords"].shown
COMPARED_MEASURES = TASKS["chords"].compared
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
    whole, songs = evaluation.overall, as_text(_song_table(evaluation))
    if evaluation.task != "chords":
        return _paragraphs(songs, _notes(evaluation))
    papers = [
        [f"{n} ({by})", _figure(whole, n)] for n, by in _PAPERS_MEASURES.items() if n in whole
    ]
    confused = [
        [c.example, "-" if c.interval is None else INTERVAL_NAMES[c.interval], f"{c.share:.1%}"]
        for c in confusions(whole)[:_CONFUSIONS_SHOWN]
    ]
    return _paragraphs(
        songs,
        as_text([["the papers' measures", "overall"], *papers]),
        _quality_table(whole),
        as_text([["commonest confusions, moved to C", "interval", "time"], *confused]),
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
        **(_chord_data(whole) if evaluation.task == "chords" else {}),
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
    recalls = [
        [system, *(f"{figure:.3f}" for figure in quality_scores(comparison.overall(system))[2:])]
        for system in comparison.systems
        if comparison.task == "chords"
    ]
    notes = (f"{name}: {note}" for name, own in comparison.systems.items() for note in _notes(own))
    count = len(comparison.songs)
    intervals = "Intervals: 95%, by bootstrap." if count > 1 else "One song gives no interval."
    return _paragraphs(
        [f"Songs that every system has: {count}. {intervals}"],
        as_text(_system_table(comparison)),
        as_text([["system", "mean recall over qualities", "inversions, F"], *recalls]),
        as_text(_test_table(comparison, measure)),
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
        measures = (*TASKS[comparison.task].shown, measure)
        intervals = {m: _bounds(comparison.interval(name, m)) for m in measures}
        common: dict[str, Any] = {"overall": dict(comparison.overall(name)), "intervals": intervals}
        if comparison.task == "chords":
            common["qualities"] = quality_scores(comparison.overall(name))._asdict()
        systems[name] = evaluation_data(evaluation) | common
    tests = [
        {"measure": measure, **test._asdict(), "interval": _bounds(test.interval)}
        for test in comparison.tests(measure)
    ]
    return {"songs": comparison.songs, "systems": systems, "tests": tests}


def evaluation_table(evaluation: Evaluation, form: str) -> str:
    """Write each song's scores and the set's.

    Parameters
    ----------
    evaluation
        The result of `evaluate`.
    form
        ``csv``, which has every measure, or ``latex``, which has the main ones.
    """
    if form == "latex":
        return as_latex(_song_table(evaluation))
    measures = list(evaluation.overall)
    songs = [*evaluation.files.items(), ("overall", evaluation.overall)]
    rows = [[song, *_digits(own.comparable().get(m) for m in measures)] for song, own in songs]
    return as_csv([["song", *measures], *rows])


def comparison_table(comparison: Comparison, measure: str, form: str) -> str:
    """Write several systems' scores with their intervals, and the paired tests.

    Parameters
    ----------
    comparison
        The result of `compare`.
    measure
        The measure on which the systems are tested against each other, such as ``majmin``.
    form
        ``latex`` for two tables, or ``csv`` for one, in which a test's row names the system that
        is subtracted.
    """
    if form == "latex":
        tables = _system_table(comparison), _test_table(comparison, measure)
        return "\n\n".join(map(as_latex, tables))
    rows = [["system", "minus", "measure", "score", "low", "high", "p"]]
    for system in comparison.systems:
        for name, value in comparison.overall(system).comparable().items():
            figures = value, *comparison.interval(system, name), None
            rows.append([system, "", name, *_digits(figures)])
    for test in comparison.tests(measure):
        digits = _digits([test.difference, *test.interval, test.p])
        rows.append([test.first, test.second, measure, *digits])
    return as_csv(rows)


def _digits(figures: Iterable[float | None]) -> list[str]:
    return ["" if figure is None or math.isnan(figure) else f"{figure:.6f}" for figure in figures]


def _song_table(evaluation: Evaluation) -> Table:
    measures = TASKS[evaluation.task].shown
    songs = [*evaluation.files.items(), ("overall", evaluation.overall)] if evaluation.files else []
    return [
        ["song", *measures],
        *([song, *(_figure(own, m) for m in measures)] for song, own in songs),
    ]


def _system_table(comparison: Comparison) -> Table:
    task = TASKS[comparison.task]
    measures = task.compared or task.shown
    rows = [["system", *measures]]
    for system in comparison.systems:
        whole = comparison.overall(system)
        rows.append([system, *(_figure(whole, name) for name in measures)])
        if len(comparison.songs) > 1:
            rows.append(["", *(_range(comparison.interval(system, name)) for name in measures)])
    return rows


def _test_table(comparison: Comparison, measure: str) -> Table:
    rows = [
        [f"{t.first} - {t.second}", f"{t.difference:+.3f}", _range(t.interval, "+"), f"{t.p:.2g}"]
        for t in comparison.tests(measure)
    ]
    return [[measure, "difference", "interval", "p (Wilcoxon, Holm)"], *rows]


def _chord_data(whole: Scores) -> dict[str, Any]:
    return {
        "qualities": quality_scores(whole)._asdict(),
        "confusions": [confusion._asdict() for confusion in confusions(whole)[:_CONFUSIONS_SHOWN]],
    }


def _quality_table(scores: Scores) -> list[str]:
    found = quality_scores(scores)
    rows = [
        [name, *(f"{own[name]:.3f}" if name in own else "-" for own in found[:2])]
        for name in QUALITIES
        if name in found.recall or name in found.precision
    ]
    summary = f"Mean recall over qualities: {found.mean_recall:.3f}"
    summary += f". Inversions, F: {found.inversions_f:.3f}"
    return [*as_text([["quality", "recall", "precision"], *rows]), summary] if rows else []


def _notes(evaluation: Evaluation) -> list[str]:
    lists = {
        "Not scored, no estimate": evaluation.missing,
        "Not scored, unreadable": list(evaluation.failed),
        "Estimates with no reference": evaluation.unmatched,
        "Not chord annotations"
        if evaluation.task == "chords"
        else "About something else": evaluation.ignored,
    }
    notes = [
        f"{title} ({len(names)}): {', '.join(names)}" for title, names in lists.items() if names
    ]
    return notes + [f"Used {choice}" for own in evaluation.choices.values() for choice in own]


def _figure(scores: Scores, measure: str) -> str:
    return f"{scores[measure]:.3f}" if scores.sums[measure][1] else "-"


def _range(interval: Interval, sign: str = "") -> str:
    return (
        "-" if _bounds(interval) is None else f"[{interval[0]:{sign}.3f}, {interval[1]:{sign}.3f}]"
    )


def _bounds(interval: Interval) -> Interval | None:
    return None if math.isnan(interval[0]) else interval


def _paragraphs(*paragraphs: Sequence[str]) -> str:
    return "\n\n".join("\n".join(map(printable, lines)) for lines in paragraphs if lines)
