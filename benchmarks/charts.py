"""What folding does to a chart: its length, its chords, and where its lines start.

python -m benchmarks.charts DATA/billboard DATA/billboard-charts

The chords are leadsheet's, from Billboard's ready chroma. The bars and sections are the experts',
so that the figures are those of the chart alone.
"""

import argparse
import re
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from chordplugins import Analysis, Chord, Regions
from chordplugins.charts import Chart, build_chart
from chordplugins.charts.writers import plain_text
from chordplugins.decoding.timeline import key_regions
from chordplugins.errors import ChordPluginsError
from chordplugins.features import nnls
from chordplugins.harmony import FULL
from chordplugins.methods.leadsheet import Leadsheet
from chordplugins.methods.leadsheet.alternatives import Stretches, runners_up
from chordplugins.methods.leadsheet.decoder import sum_to
from chordplugins.results import Result
from chordplugins.rhythm.bars import numbered_beats
from chordplugins.training.cache import FeatureCache
from chordplugins.training.corpus import load_corpus
from chordplugins.training.leadsheet.examples import Example, load_example
from chordplugins.training.rhythm.billboard_charts import read_chart

ROWS_ON_A_PAGE = 60
COLUMNS = (
    "Lines of bars",
    "On one page",
    "Lines that start a phrase",
    "Beats with the right triad",
)
_SAME_START_SECONDS = 0.3


def analysis_of(example: Example, experts_file: Path, plugin: Leadsheet) -> Analysis:
    prediction = plugin.model.predict(example.chroma)
    chords = plugin.model.regions(plugin.decode(prediction), example.first_frame)
    edges = nnls.LOG_SPECTRUM.edges(len(example.chroma))
    stretches = Stretches.cut(sum_to(FULL, prediction.chords), 0, chords.intervals[:, 0], edges)
    experts = read_chart(experts_file)
    outputs: dict[str, Result] = {
        "chords": chords,
        "alternatives": runners_up(chords, key_regions(chords), stretches, edges, FULL),
        "beats": numbered_beats(experts.beats[:, 0], experts.beats[:, 1].astype(int)),
        "sections": experts.sections,
    }
    return Analysis(outputs, float(chords.intervals[-1, 1]), recognised=chords)


def score_chart(chart: Chart, reference: Regions, experts_file: Path) -> list[float]:
    """One figure for each of the `COLUMNS`."""
    lines = [line for section in chart.sections if section.kind == "bars" for line in section.lines]
    phrases = np.array(re.findall(r"^([\d.e+-]+)\t.*\|", experts_file.read_text(), re.M), float)
    # An indented ending is the rest of the line above it.
    starts = np.array([line.start for line in lines if not line.indent])
    on_phrases = np.abs(starts[:, None] - phrases).min(axis=1) < _SAME_START_SECONDS
    rows = plain_text.write(chart).count(b"\n") + 1  # with a title
    right = list(_right_triads(chart, reference))
    return [len(lines), rows <= ROWS_ON_A_PAGE, on_phrases.mean(), sum(right) / len(right)]


def _right_triads(chart: Chart, reference: Regions) -> Iterator[bool]:
    for played in chart.played:
        if played.bar is not None and played.heard.metre:
            times = np.array(played.times)
            indices = reference.index_at((times[:-1] + times[1:]) / 2)
            for symbol, index in zip(chart.bars[played.bar].on_each_beat(), indices, strict=False):
                true = Chord.parse(reference.labels[index])
                yield (symbol.chord.root, symbol.chord.triad) == (true.root, true.triad)


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("billboard", type=Path, help="ready chroma with labels and an index")
    parser.add_argument("charts", type=Path, help="the experts' charts, as ID.txt")
    parser.add_argument("--split", default="test", help="(default: test; tune on dev only)")
    arguments = parser.parse_args(argv)
    plugin = Leadsheet()
    scores: dict[bool, list[list[float]]] = {False: [], True: []}
    for song in load_corpus(arguments.billboard, arguments.split):
        example = load_example(song, FeatureCache(None))
        experts_file = arguments.charts / f"{song.name}.txt"
        analysis = analysis_of(example, experts_file, plugin)
        for unfold, rows in scores.items():
            chart = build_chart(analysis, unfold=unfold)
            rows.append(score_chart(chart, example.chords, experts_file))
    print(f"| {len(scores[False])} songs | {' | '.join(COLUMNS)} |")
    print("|---|" + "---:|" * len(COLUMNS))
    for unfold, rows in scores.items():
        lines, *shares = np.mean(rows, axis=0)
        figures = " | ".join([f"{lines:.0f}", *(f"{share:.1%}" for share in shares)])
        print(f"| {'`--unfold`' if unfold else 'The chart'} | {figures} |")


if __name__ == "__main__":
    try:
        main()
    except ChordPluginsError as error:
        sys.exit(f"charts: {error}")
