"""Our figures beside a paper's, and the verdict on each of its findings, as Markdown tables."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from benchmarks.experiments import DEFAULTS, Column, Experiment, Finding, Table
from benchmarks.trials import Results
from chordplugins.evaluation import Evaluation, Scores, compare, overall

#: With fewer songs than this, resampling them says too little.
FEWEST_SONGS = 5


def print_experiment(experiment: Experiment, corpora: Mapping[str, Results]) -> None:
    print(f"The paper's figures are on {experiment.data}.\n")
    for table in experiment.tables:
        print_table(figure_rows(table, corpora))
    print_table(finding_rows(experiment.findings, corpora), align="---")


def print_table(rows: Iterator[Sequence[str]], align: str = "---:") -> None:
    header, *body = rows
    rule = "|".join(["", "---", *[align] * (len(header) - 1), ""])
    print(_line(header), rule, *map(_line, body), "", sep="\n", flush=True)


def figure_rows(table: Table, corpora: Mapping[str, Results]) -> Iterator[Sequence[str]]:
    """A column for one album is left out unless every corpus has songs of it."""
    names = [list(next(iter(results.values()))) for results in corpora.values()]
    shown = {
        index: column
        for index, column in enumerate(table.columns)
        if all(any(_is_on(song, column) for song in songs) for songs in names)
    }
    sources = ["paper", *corpora]
    yield "Parameters", *(f"{c.title}, {source}" for c in shown.values() for source in sources)
    has_defaults = all(DEFAULTS in results for results in corpora.values())
    for variant, published in (table.published | ({DEFAULTS: ()} if has_defaults else {})).items():
        cells = [f"`{variant}`" if variant else "Our defaults"]
        for index, column in shown.items():
            cells.append(published[index] if published else "")
            cells += [_figure(column, results[variant]) for results in corpora.values()]
        yield cells


def finding_rows(
    findings: Sequence[Finding], corpora: Mapping[str, Results]
) -> Iterator[Sequence[str]]:
    yield "The paper's finding", "Measure", *corpora
    for finding in findings:
        yield finding.claim, finding.measure, *(verdict(finding, r) for r in corpora.values())


def verdict(finding: Finding, results: Results) -> str:
    """Yes or no if the 95% interval of the paired difference lies on one side of 0."""
    higher, lower = results[finding.higher], results[finding.lower]
    if len(higher) < FEWEST_SONGS:
        return "undecided: too few songs"
    difference, (low, high) = _paired(higher, lower, finding.measure)
    word = "yes" if low > 0 else "no" if high < 0 else "undecided"
    return f"{word}: {_with_interval(difference, low, high)}"


def gain(first: Mapping[str, Scores], second: Mapping[str, Scores], measure: str = "majmin") -> str:
    """The ``first`` score less the ``second``, with its 95% paired bootstrap interval."""
    difference, (low, high) = _paired(first, second, measure)
    if len(first) < FEWEST_SONGS:
        return f"{difference:+.3f} (too few songs for an interval)"
    return _with_interval(difference, low, high)


def _paired(
    first: Mapping[str, Scores], second: Mapping[str, Scores], measure: str
) -> tuple[float, tuple[float, float]]:
    comparison = compare({"first": Evaluation(dict(first)), "second": Evaluation(dict(second))})
    return comparison.difference("first", "second", measure)


def _with_interval(difference: float, low: float, high: float) -> str:
    return f"{difference:+.3f} ({low:+.3f} to {high:+.3f})"


def _figure(column: Column, songs: Mapping[str, Scores]) -> str:
    chosen = [scores for name, scores in songs.items() if _is_on(name, column)]
    total = overall(chosen)[column.measure]
    if column.statistic == "total":
        return f"{total:.3f}"
    # A song with nothing to compare has no score, which is not a score of 0.
    each = [scores[column.measure] for scores in chosen if scores.sums[column.measure][1]] or [0]
    centre = np.mean(each) if column.statistic == "mean ± sd" else total
    return f"{centre:.3f} ± {np.std(each):.3f}"


def _is_on(song: str, column: Column) -> bool:
    return column.album.lower() in song.replace("_", " ").lower()


def _line(cells: Sequence[str]) -> str:
    return f"| {' | '.join(cells)} |"
