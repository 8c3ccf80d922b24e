"""Convert McGill Billboard, as it is published, into the folders billboard/ and billboard-charts/.

Only the records of our split are converted.
"""

import argparse
import csv
import io
import math
import sys
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from chordplugins._support.atomic import check_writable, write_whole
from chordplugins.errors import AnnotationError, ChordPluginsError, ChordPluginsWarning
from chordplugins.harmony import Chord
from chordplugins.training.corpus import CHROMA_HOP, CHROMA_SCALE
from chordplugins.training.progress import progress, report

_INDEX = "billboard-2.0-index.csv"
_LABELS, _CHROMA, _CHART = "full.lab", "bothchroma.csv", "salami_chords.txt"
_CHROMA_BINS = 24
_LARGEST_CHROMA = np.iinfo(np.uint8).max / CHROMA_SCALE


def read_split() -> dict[str, str]:
    """Our split, ``train``, ``dev`` or ``test``, for the four-digit id of each record we use."""
    lines = Path(__file__).with_name("billboard_split.tsv").read_text("utf-8").splitlines()
    return {row["id"]: row["split"] for row in csv.DictReader(lines, delimiter="\t")}


def convert(download: Path, data: Path) -> list[str]:
    """Write ``billboard/`` and ``billboard-charts/`` in ``data``.

    Parameters
    ----------
    download
        A folder that holds McGill's index and its unpacked archives, at any depth.
    data
        The folder to write in. Records that the download lacks are left out with a warning.

    Returns
    -------
    list of str
        The ids of the records that were converted.
    """
    if not download.is_dir():
        raise AnnotationError(f"{download}: {'not a' if download.exists() else 'no such'} folder")
    split = read_split()
    index = _find(download, _INDEX)[0]
    names = _read_names(index)
    labels, chroma, charts = (
        {path.parent.name: path for path in _find(download, name)}
        for name in (_LABELS, _CHROMA, _CHART)
    )
    complete = sorted(split.keys() & labels.keys() & chroma.keys() & charts.keys())
    if not complete:
        raise AnnotationError(
            f"{download}: no record of our split has all of {_LABELS}, {_CHROMA} and {_CHART}"
        )
    if unnamed := [record for record in complete if record not in names]:
        raise AnnotationError(f"{index}: record {unnamed[0]} is not in it")

    corpus = data / "billboard"
    check_writable(corpus)
    # The index comes first: without one, an interrupted run would leave test songs to train on.
    rows = [["id", "split", "artist", "title"]]
    rows += [[record, split[record], *names[record]] for record in split if record in names]
    write_whole(corpus / "index.tsv", "".join("\t".join(row) + "\n" for row in rows).encode())
    for record in progress(complete, "converting", unit="record"):
        files = {
            corpus / f"{record}.lab": _convert_labels(labels[record]),
            corpus / f"{record}.npz": _convert_chroma(chroma[record]),
            data / "billboard-charts" / f"{record}.txt": _read_bytes(charts[record]),
        }
        for path, content in files.items():
            write_whole(path, content)

    if missing := sorted(split.keys() - set(complete)):
        warnings.warn(
            f"{download}: {len(missing)} of our {len(split)} records are missing or incomplete, "
            f"such as {missing[0]}",
            ChordPluginsWarning,
            stacklevel=2,
        )
    return complete


def _find(download: Path, name: str) -> list[Path]:
    found = sorted(download.rglob(name))
    if not found:
        raise AnnotationError(
            f"{download}: no {name} in it; it needs {_INDEX}, and the unpacked archives of "
            "LAB files, Chordino features and chord annotations"
        )
    return found


def _read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise AnnotationError(f"{path}: cannot read: {error.strerror or error}") from error


def _lines(path: Path) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, each with its number."""
    lines = _read_bytes(path).decode("utf-8-sig", "replace").splitlines()
    return ((number, line) for number, line in enumerate(lines, 1) if line.strip())


def _read_names(index: Path) -> dict[str, list[str]]:
    """The artist and the title of each record."""
    rows = csv.DictReader((line for _, line in _lines(index)), restval="")
    try:
        if not {"id", "artist", "title"} <= set(rows.fieldnames or ()):
            raise AnnotationError(f"{index}: line 1 must name the columns id, artist and title")
        return {
            row["id"].zfill(4): [row[column].replace("\t", " ") for column in ("artist", "title")]
            for row in rows
        }
    except csv.Error as error:
        raise AnnotationError(f"{index}: not a CSV file: {error}") from error


def _convert_labels(path: Path) -> bytes:
    rows = []
    for number, line in _lines(path):
        try:
            first, second, label = line.split()
            start, end = round(float(first), 6), round(float(second), 6)
            Chord.parse(label)
            if not 0 <= start <= end < math.inf:
                raise ValueError("the times are out of order")
        except (ValueError, ChordPluginsError) as error:
            message = f"{path}: line {number}: expected a start, a later end and a chord"
            raise AnnotationError(message) from error
        if start < end:
            rows.append(f"{start:.6f} {end:.6f} {label}\n")
    if not rows:
        raise AnnotationError(f"{path}: no chords in it")
    return "".join(rows).encode()


def _convert_chroma(path: Path) -> bytes:
    frames: list[list[float]] = []
    for number, line in _lines(path):
        # The first column is the audio's name, which only the first row gives.
        try:
            time, *values = map(float, line.rsplit(",", _CHROMA_BINS + 1)[1:])
            if len(values) != _CHROMA_BINS or not all(0 <= x <= _LARGEST_CHROMA for x in values):
                raise ValueError("not chroma")
        except ValueError as error:
            raise AnnotationError(
                f"{path}: line {number}: expected a name, a time and {_CHROMA_BINS} numbers "
                f"from 0 to {_LARGEST_CHROMA:.1f}"
            ) from error
        expected = len(frames) * CHROMA_HOP
        if not math.isclose(time, expected, abs_tol=CHROMA_HOP / 2):
            raise AnnotationError(f"{path}: line {number}: expected the frame at {expected:.3f} s")
        frames.append(values)
    if not frames:
        raise AnnotationError(f"{path}: no frames in it")
    # The shipped models learnt from chroma that had passed through half precision.
    stored = np.round(np.array(frames, np.float16) * CHROMA_SCALE).astype(np.uint8)
    buffer = io.BytesIO()
    np.savez_compressed(buffer, bothchroma=stored)
    return buffer.getvalue()


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(f"python -m {__package__}.billboard", description=__doc__)
    add = parser.add_argument
    add("download", type=Path, metavar="DOWNLOAD", help="McGill's index and unpacked archives")
    add("-o", "--output", type=Path, required=True, metavar="DATA", help="the folder to write in")
    arguments = parser.parse_args(argv)
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", ChordPluginsWarning)
            records = convert(arguments.download, arguments.output)
    except ChordPluginsError as error:
        print(f"chordplugins: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    for warning in caught:
        print(f"chordplugins: warning: {warning.message}", file=sys.stderr)
    report(f"records written to {arguments.output / 'billboard'}: {len(records)}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
