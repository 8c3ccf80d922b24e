"""McGill Billboard's charts: experts' bars, metres, tonics and sections.

Each line of a chart is a phrase. Only its start is timed, so its beats are spread evenly.
"""

import re
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from chordplugins.errors import AnnotationError
from chordplugins.harmony import Chord, Key
from chordplugins.harmony.pitch import pitch_class
from chordplugins.results import Regions

_HEADER = re.compile(r"# (metre|tonic): *(\S+)")
_PHRASE = re.compile(r"([\d.e+-]+)\t(.*)")
_SECTION = re.compile(r"([A-Z])'*(?:, ([a-z -]+))?(?:,|$)")


@dataclass(frozen=True, eq=False)
class ExpertChart:
    """One record's chart.

    Attributes
    ----------
    beats
        (n, 2) times and positions in the bar. In compound time the beat is the dotted quarter.
    metre
        The metre that the record starts in, such as ``12/8``.
    tonics
        Labelled with note names; the experts gave no mode.
    sections, names
        The same regions, labelled with letters without their primes, and with names such as
        ``verse``. Silence is ``N``.
    """

    beats: np.ndarray
    metre: str
    tonics: Regions
    sections: Regions
    names: Regions

    def keys(self, chords: Regions) -> Regions:
        """The tonics, each in the mode that its own chord has for longer in ``chords``."""
        parsed = [Chord.parse(label) for label in chords.labels]
        labels = []
        for start, end, name in self.tonics:
            tonic = pitch_class(name)
            seconds = np.diff(chords.intervals.clip(start, end))[:, 0]
            major, minor = (
                seconds[[chord.root == tonic and chord.triad == triad for chord in parsed]].sum()
                for triad in ("maj", "min")
            )
            labels.append(Key(tonic, "minor" if minor > major else "major").label)
        return Regions(self.tonics.intervals, labels)


def read_chart(path: Path) -> ExpertChart:
    """Read one ``salami_chords.txt``."""
    try:
        return _parse(path.read_text("utf-8-sig").splitlines())
    except OSError as error:
        raise AnnotationError(f"{path}: cannot read: {error.strerror}") from error
    except (ValueError, KeyError, IndexError) as error:
        raise AnnotationError(f"{path}: not a chart of McGill Billboard") from error


def _parse(lines: list[str]) -> ExpertChart:
    in_force: dict[str, str] = {}
    phrases = []
    for line in lines:
        if header := _HEADER.match(line):
            in_force[header[1]] = header[2]
        elif phrase := _PHRASE.match(line):
            phrases.append((float(phrase[1]), phrase[2], in_force["metre"], in_force["tonic"]))

    beats: list[tuple[float, int]] = []
    tonics, letters, names = [(0.0, phrases[0][3])], [(0.0, "N")], [(0.0, "N")]
    for (start, text, metre, tonic), (end, *_) in pairwise(phrases):
        positions = _positions(text, metre)
        times = np.linspace(start, end, len(positions), endpoint=False)
        beats += zip(times.tolist(), positions, strict=True)
        if tonic != tonics[-1][1] and tonic != "?":
            tonics.append((start, tonic))
        if section := _SECTION.match(text):
            letters.append((start, section[1]))
            names.append((start, section[2] or ""))
        elif text.startswith("silence"):
            letters.append((start, "N"))
            names.append((start, "N"))
    duration = phrases[-1][0]
    regions = (_regions(starts, duration) for starts in (tonics, letters, names))
    return ExpertChart(np.array(beats), phrases[0][2], *regions)


def _positions(phrase: str, metre: str) -> list[int]:
    _, *bars, after = phrase.split("|") if "|" in phrase else ("", "")
    positions: list[int] = []
    for bar in bars:
        odd = re.search(r"\((\d+/\d+)\)", bar)
        count, unit = map(int, (odd[1] if odd else metre).split("/"))
        positions += range(1, 1 + (count if unit == 4 else max(round(count / 3), 1)))
    repeats = re.match(r" *x(\d+)", after)
    return positions * (int(repeats[1]) if repeats else 1)


def _regions(starts: list[tuple[float, str]], duration: float) -> Regions:
    edges = np.array([*(start for start, _ in starts), duration])
    kept = [index for index, (_, label) in enumerate(starts) if edges[index + 1] > edges[index]]
    kept = [index for index in kept if starts[index][1] != "?"]
    intervals = np.column_stack([edges[:-1], edges[1:]])[kept]
    return Regions(intervals, [starts[index][1] for index in kept])
