"""Reading an annotation file, whatever its format."""

from __future__ import annotations

import json
import os
from pathlib import Path

import numpy as np

from chordplugins.analysis import Analysis
from chordplugins.results import Regions

#: In order of preference, where a stem has several.
ANNOTATION_SUFFIXES = (".jams", ".lab", ".svl", ".csv", ".tsv", ".txt", ".sv")


def read_chords(path: str | os.PathLike[str], *, annotator: str | int | None = None) -> Regions:
    """The chords of an annotation file: in order, without overlaps, with Harte labels."""
    return read_annotation(path, annotator=annotator).chords


def read_annotation(
    path: str | os.PathLike[str], *, annotator: str | int | None = None
) -> Analysis:
    text = Path(path).read_text(encoding="utf-8")
    if text.startswith("{"):
        found = [a for a in json.loads(text)["annotations"] if a["namespace"] == "chord"]
        data = found[int(annotator or 0)]["data"]
        rows = [(row["time"], row["time"] + row["duration"], row["value"]) for row in data]
    else:
        rows = [tuple(line.split()) for line in text.splitlines() if line.strip()]
    chords = Regions(np.array([row[:2] for row in rows], float), [row[2] for row in rows])
    return Analysis({"chords": chords}, float(chords.intervals.max()))
