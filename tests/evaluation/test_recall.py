"""Recall by quality and the F-measure of inversions, on a case small enough to count by hand."""

import json

import numpy as np
import pytest

from chordplugins import Regions
from chordplugins.cli import main
from chordplugins.evaluation import quality_scores, score

TRUE = ["C:maj", "C:maj", "G:9/3", "A:maj/2", "D:sus4", "X"]
FOUND = ["C:maj", "C:maj6", "G:7/3", "A:maj", "G:sus4", "B:aug/3"]


def seconds(labels):
    starts = np.arange(len(labels), dtype=float)
    return Regions(np.column_stack([starts, starts + 1]), labels)


def test_each_quality_counts_alike_whatever_its_bass():
    found = quality_scores(score(seconds(TRUE), seconds(FOUND)))
    assert found.recall == pytest.approx({"maj": 2 / 3, "7": 1, "sus4": 0})
    assert found.precision == {"maj": 1, "7": 1, "maj6": 0, "sus4": 0}
    assert found.mean_recall == pytest.approx(5 / 9)
    assert found.inversions_f == pytest.approx(2 / 3)


def test_evaluate_reports_the_mean_recall(tmp_path, capsys):
    files = [tmp_path / "true.lab", tmp_path / "found.lab"]
    for file, labels in zip(files, (TRUE, FOUND), strict=True):
        file.write_text(
            "".join(f"{start} {end} {label}\n" for start, end, label in seconds(labels))
        )
    assert main(["evaluate", *map(str, files)]) == 0
    assert "Mean recall over qualities: 0.556. Inversions, F: 0.667" in capsys.readouterr().out
    assert main(["evaluate", *map(str, files), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["qualities"]["mean_recall"] == pytest.approx(5 / 9)
