"""``chordplugins evaluate``: score estimates against a reference."""

import argparse
import json
from pathlib import Path

from chordplugins._support.atomic import refuse_overwriting
from chordplugins.batch.protection import Protection
from chordplugins.cli.arguments import (
    JoinPaths,
    expand_pattern,
    one_file,
)
from chordplugins.errors import UsageError
from chordplugins.evaluation import Evaluation, compare, evaluate, report
from chordplugins.evaluation.systems import Comparison
from chordplugins.evaluation.tasks import TASKS

_PICTURE_SUFFIXES = (".png", ".svg", ".pdf")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "reference",
        type=one_file,
        metavar="REFERENCE",
        help="an annotation file, or a folder of them",
    )
    add(
        "estimates",
        nargs="+",
        action=JoinPaths,
        type=expand_pattern,
        metavar="ESTIMATE",
        help="the same; folders are matched by relative path and stem, and several are compared",
    )
    add("--json", action="store_true", help="print every measure as JSON")
    add(
        "--annotator",
        metavar="NAME|N",
        help="which annotation of a reference file, by name or by number from 0 (default: 0)",
    )
    add("--estimate-annotator", metavar="NAME|N", help="the same for the estimates")
    add("--prefer", metavar="SUFFIX", help="which file of a stem that has several, such as lab")
    add(
        "--confusions",
        type=Path,
        metavar="PICTURE",
        help=f"draw the confusions to a file that ends in {', '.join(_PICTURE_SUFFIXES)}",
    )
    add(
        "--measure",
        metavar="NAME",
        help="mir_eval's measure on which several estimates are tested (for chords: majmin)",
    )
    add("--task", choices=TASKS, default="chords", help="what to score (default: %(default)s)")
    add(
        "-f",
        "--format",
        choices=("text", "json", "csv", "latex"),
        default="text",
        help="how to print the scores (default: %(default)s)",
    )


def run(arguments: argparse.Namespace) -> int:
    form = "json" if arguments.json else arguments.format
    if picture := arguments.confusions:
        if arguments.task != "chords":
            raise UsageError(f"--confusions draws chords, not {arguments.task}")
        if picture.suffix.lower() not in _PICTURE_SUFFIXES:
            raise UsageError(f"{picture}: a picture ends in {', '.join(_PICTURE_SUFFIXES)}")
        refuse_overwriting([picture], [arguments.reference, *arguments.estimates])
    systems = {
        str(estimate): evaluate(
            arguments.reference,
            estimate,
            annotator=arguments.annotator,
            estimate_annotator=arguments.estimate_annotator,
            prefer=arguments.prefer,
            task=arguments.task,
        )
        for estimate in arguments.estimates
    }
    measure = _measure(arguments.measure, next(iter(systems.values())))
    if len(systems) == 1:
        ((name, evaluation),) = systems.items()
        wholes = {name: evaluation.overall}
        print(_of_one(evaluation, form))
    else:
        comparison = compare(systems)
        wholes = {name: comparison.overall(name) for name in systems}
        print(_of_several(comparison, measure, form))
    if picture:
        from chordplugins.evaluation.picture import draw_confusions

        content = draw_confusions(wholes, picture.suffix[1:].lower())
        Protection().write(picture, content, arguments.reference, "evaluate")
    return 0 if all(evaluation.is_complete for evaluation in systems.values()) else 1


def _measure(given: str | None, evaluation: Evaluation) -> str:
    if given is None or not evaluation.files:
        return TASKS[evaluation.task].measure
    by_name = {name.lower(): name for name in evaluation.overall}
    if given.lower() not in by_name:
        raise UsageError(f"--measure cannot be {given!r}; allowed: {', '.join(by_name.values())}")
    return by_name[given.lower()]


def _of_one(evaluation: Evaluation, form: str) -> str:
    if form == "json":
        return json.dumps(report.evaluation_data(evaluation), indent=2)
    if form == "text":
        return report.evaluation_text(evaluation)
    return report.evaluation_table(evaluation, form)


def _of_several(comparison: Comparison, measure: str, form: str) -> str:
    if form == "json":
        return json.dumps(report.comparison_data(comparison, measure), indent=2)
    if form == "text":
        return report.comparison_text(comparison, measure)
    return report.comparison_table(comparison, measure, form)
