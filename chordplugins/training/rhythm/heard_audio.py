"""Recordings as the rhythm models see them: band spectra, chroma, and leadsheet's chords."""

from collections.abc import Sequence
from dataclasses import dataclass, field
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
        for arrays in cache.features_of_all(files, extract, {"features": "rhythm"})
    ]


def hear_rendered(folder: Path, cache: FeatureCache) -> list[Recording]:
    """A rendered corpus, with its ``.beats``; time is simple unless a ``.metre`` says otherwise."""
    files, recordings = sorted(folder.glob("*.flac")), []
    for path, heard in zip(files, hear(files, cache), strict=True):
        beats, metre = path.with_suffix(".beats"), path.with_suffix(".metre")
        table = np.loadtxt(beats, ndmin=2) if beats.exists() else heard.beats
        is_compound = metre.exists() and "/8" in metre.read_text("utf-8")
        recordings.append(Recording(heard.spectra, heard.chroma, heard.chords, table, is_compound))
    return recordings
