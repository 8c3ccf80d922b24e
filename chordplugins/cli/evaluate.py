"""``chordplugins evaluate``: score estimated chords against a reference."""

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
from chordplugins.evaluation import compare, evaluate, report
from chordplugins.evaluation.scores import CHORD_MEASURES, SEGMENTATION_MEASURES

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
        help="which chord annotation of a reference file, by name or by number from 0 (default: 0)",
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
        default="majmin",
        choices=(*CHORD_MEASURES, *SEGMENTATION_MEASURES),
        metavar="NAME",
        help="mir_eval's measure on which several estimates are tested (default: %(default)s)",
    )


def run(arguments: argparse.Namespace) -> int:
    if picture := arguments.confusions:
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
        )
        for estimate in arguments.estimates
    }
    if len(systems) == 1:
        ((name, evaluation),) = systems.items()
        wholes = {name: evaluation.overall}
        data, text = report.evaluation_data(evaluation), report.evaluation_text(evaluation)
    else:
        comparison = compare(systems)
        wholes = {name: comparison.overall(name) for name in systems}
        data = report.comparison_data(comparison, arguments.measure)
        text = report.comparison_text(comparison, arguments.measure)
    print(json.dumps(data, indent=2) if arguments.json else text)
    if picture:
        from chordplugins.evaluation.picture import draw_confusions

        content = draw_confusions(wholes, picture.suffix[1:].lower())
        Protection().write(picture, content, arguments.reference, "evaluate")
    return 0 if all(evaluation.is_complete for evaluation in systems.values()) else 1
