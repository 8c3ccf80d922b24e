"""Recordings as the rhythm models see them: band spectra, chroma, and leadsheet's chords."""

import csv
import json
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from chordplugins.decoding.timeline import tile
from chordplugins.features.onsets import BAND_SPECTRA
from chordplugins.features.signal import Signal
from chordplugins.methods.leadsheet import Leadsheet
from chordplugins.results import Regions
from chordplugins.training.cache import Arrays, FeatureCache


@dataclass(frozen=True, eq=False)
class Recording:
    """One recording, and what is known of its time.

    Attributes
    ----------
    spectra, chroma
        (frames, 36) `BAND_SPECTRA`, and (frames, 12, 2) bass and treble chroma.
    beats
        (n, 2) times, and positions in the bar or 0 where they are unknown. Empty in free time.
    is_compound
        None where it is unknown.
    """

    spectra: np.ndarray
    chroma: np.ndarray
    chords: Regions
    beats: np.ndarray = field(default_factory=lambda: np.empty((0, 2)))
    is_compound: bool | None = None


def hear(files: Sequence[Path], cache: FeatureCache) -> list[Recording]:
    """Each file's features, without beats."""
    plugin = Leadsheet()
    settings = {"features": "rhythm", "chords by": plugin.weights}

    def extract(signal: Signal) -> Arrays:
        spectra = signal.spectrogram(BAND_SPECTRA)
        heard = plugin.listen(signal)
        chords = tile(heard.chords, signal)
        return {
            "spectra": spectra.astype(np.float16),
            "chroma": heard.chroma.astype(np.float16),
            "intervals": chords.intervals,
            "labels": np.array(chords.labels),
        }

    return [
        Recording(
            arrays["spectra"],
            arrays["chroma"],
            Regions(arrays["intervals"], arrays["labels"].tolist()),
        )
        for arrays in cache.features_of_all(files, extract, settings)
    ]


def hear_rendered(folder: Path, cache: FeatureCache) -> list[Recording]:
    """The pieces of a rendered corpus whose beats are known; all of them if it is in free time."""
    lines = (folder / "recipes.jsonl").read_text("utf-8").splitlines()
    pieces = {folder / f"{piece['name']}.beats": piece for piece in map(json.loads, lines)}
    timed = [path for path in pieces if path.exists()]
    recordings = hear([path.with_suffix(".flac") for path in timed or pieces], cache)
    for index, path in enumerate(timed):
        is_compound = "/8" in pieces[path].get("metre", "")
        beats = np.loadtxt(path, ndmin=2)
        recordings[index] = replace(recordings[index], beats=beats, is_compound=is_compound)
    return recordings


def composers_tempi(data: Path, split: str) -> dict[Path, float]:
    """The bpm of each track of one split of ``music/tempi.tsv``."""
    lines = (data / "music/tempi.tsv").read_text("utf-8").splitlines()
    rows = csv.DictReader(lines, delimiter="\t")
    return {data / "music" / r["file"]: float(r["bpm"]) for r in rows if r["split"] == split}
