"""McGill Billboard's records, with the experts' charts and the chords that leadsheet hears."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from chordplugins.methods.leadsheet import Leadsheet
from chordplugins.results import Regions
from chordplugins.rhythm.harmonic_rhythm import Harmony
from chordplugins.training.cache import FeatureCache
from chordplugins.training.corpus import load_corpus
from chordplugins.training.leadsheet.examples import load_example
from chordplugins.training.progress import progress
from chordplugins.training.rhythm.billboard_charts import ExpertChart, read_chart


@dataclass(frozen=True, eq=False)
class Record:
    """``labelled`` are the experts' chords, and ``heard`` has leadsheet's and the chroma."""

    name: str
    chart: ExpertChart
    labelled: Regions
    heard: Harmony

    @property
    def bar_lines(self) -> np.ndarray:
        """The start of each of the experts' bars, and the end of the last."""
        times, positions = self.chart.beats.T
        return np.append(times[positions == 1], 2 * times[-1] - times[-2])


def load_records(billboard: Path, charts: Path, split: str) -> list[Record]:
    """The records of one split, from the folders ``billboard`` and ``billboard-charts``."""
    plugin, records = Leadsheet(), []
    for song in progress(load_corpus(billboard, split), "chords", unit="record"):
        example = load_example(song, FeatureCache(None))
        chroma = example.chroma
        decoded = plugin.decode(plugin.model.predict(chroma))
        chords = plugin.model.regions(decoded, example.first_frame)
        heard = Harmony(chords, chroma.astype(np.float16), example.first_frame)
        records.append(
            Record(song.name, read_chart(charts / f"{song.name}.txt"), song.chords, heard)
        )
    return records
