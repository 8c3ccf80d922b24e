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
class ChartedRecord:
    """``labelled`` are the experts' chords, and ``harmony`` has leadsheet's and the chroma."""

    name: str
    chart: ExpertChart
    labelled: Regions
    harmony: Harmony

    @property
    def bar_lines(self) -> np.ndarray:
        """The start of each of the experts' bars, and the end of the last."""
        times, positions = self.chart.beats.T
        return np.append(times[positions == 1], 2 * times[-1] - times[-2])


def load_records(data: Path, split: str) -> list[ChartedRecord]:
    """The records of one split, from ``billboard`` and ``billboard-charts`` in ``data``."""
    plugin, records = Leadsheet(), []
    for song in progress(load_corpus(data / "billboard", split), "chords", unit="record"):
        example = load_example(song, FeatureCache(None))
        chroma = example.chroma
        decoded = plugin.decode(plugin.model.predict(chroma))
        chords = plugin.model.regions(decoded, example.first_frame)
        heard = Harmony(chords, chroma.astype(np.float16), example.first_frame)
        records.append(
            ChartedRecord(
                song.name,
                read_chart(data / f"billboard-charts/{song.name}.txt"),
                song.chords,
                heard,
            )
        )
    return records
