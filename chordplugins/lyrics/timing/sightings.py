"""Finding each line in what the model heard, and choosing the finds that keep the lines in order.

The model mishears, skips and invents, and a chorus fits in several places. So a line is matched
letter by letter wherever it fits, and only then is one path chosen through all the matches.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from chordplugins.lyrics.syllables import letters, syllable_starts
from chordplugins.lyrics.words import Mark

# A letter that matches earns 1.
_MISMATCH, _GAP = 0.75, 0.75
#: What a line earns by chance somewhere in a song of its own language.
_CHANCE = 5.0
_SHARE_OF_A_SHORT_LINE = 0.7
#: Seconds a syllable.
USUAL_PACE = 0.3
_MOST_SIGHTINGS = 24
_LINES_SKIPPED_AT_MOST = 40
_SECONDS_OF_A_LETTER = 0.12


@dataclass(frozen=True, eq=False)
class TimedText:
    """For each character of a text, the start and end of its token, and its probability."""

    text: str
    starts: np.ndarray
    ends: np.ndarray
    probabilities: np.ndarray

    def onsets(self, longest_syllable: float) -> np.ndarray:
        """When each token is first sung. Its span takes in any pause before it; its end is sure."""
        return np.maximum(self.starts, self.ends - longest_syllable * self.weights)

    @cached_property
    def weights(self) -> np.ndarray:
        """How many lone syllables each token lasts. Those of a long word are sung faster."""
        tokens = np.cumsum(np.diff(self.starts + self.ends, prepend=-1) > 0) - 1
        counts = np.bincount(tokens[syllable_starts(self.text)], minlength=len(tokens))
        return np.sqrt(counts[tokens].clip(1))


class Sighting(NamedTuple):
    """A line that may be sung from ``start`` to ``end``. The higher its score, the likelier."""

    line: int
    start: float
    end: float
    score: float
    word_times: tuple[Mark, ...] = ()
    is_sure: bool = True


def find_lines(texts: Sequence[str], heard: Sequence[TimedText]) -> list[Sighting]:
    """Every place where one of ``texts`` is like a part of one of the transcripts."""
    codes, times = [], []
    for transcript in heard:
        own = letters(transcript.text)
        onsets = transcript.onsets(USUAL_PACE) if own else transcript.starts
        codes += [-1, *(ord(letter) for _, letter in own)]
        times += [np.nan, *(onsets[place] for place, _ in own)]
    found = {text: list(_matches(text, np.array(codes), np.array(times))) for text in set(texts)}
    return [
        Sighting(line, start, end, score)
        for line, text in enumerate(texts)
        for start, end, score in found[text]
    ]


def _matches(
    text: str, codes: np.ndarray, times: np.ndarray
) -> Iterator[tuple[float, float, float]]:
    """Smith and Waterman's local alignment. A code of -1 starts a transcript."""
    own = [ord(letter) for _, letter in letters(text)]
    # Each transcript starts far down the ramp, so that no match runs into it from the one before.
    ramp = _GAP * np.arange(len(codes)) + len(own) * np.cumsum(codes < 0)
    scores = np.zeros((len(own) + 1, len(codes)))
    for row, code in enumerate(own, 1):
        diagonal = np.roll(scores[row - 1], 1) + np.where(codes == code, 1, -_MISMATCH)
        best = np.maximum(diagonal, scores[row - 1] - _GAP).clip(0) * (codes >= 0)
        scores[row] = np.maximum.accumulate(best + ramp) - ramp
    least = min(_CHANCE, _SHARE_OF_A_SHORT_LINE * len(own))
    peaks, is_taken = scores.max(axis=0), np.zeros(len(codes), bool)
    count = 0
    for last in np.argsort(-peaks, kind="stable"):
        if peaks[last] <= least or count == _MOST_SIGHTINGS:
            return
        if is_taken[last]:
            continue
        pairs = _trace(scores, own, codes, int(last))
        (first_row, first), (last_row, last_column) = pairs[-1], pairs[0]
        if is_taken[first : last + 1].mean() > 0.5:
            is_taken[last] = True
            continue
        is_taken[first : last + 1] = True
        count += 1
        start = times[first] - first_row * _SECONDS_OF_A_LETTER
        end = times[last_column] + (len(own) - 1 - last_row) * _SECONDS_OF_A_LETTER
        yield max(float(start), 0.0), float(end), float(peaks[last] - least)


def _trace(
    scores: np.ndarray, own: list[int], codes: np.ndarray, last: int
) -> list[tuple[int, int]]:
    """The letters that match on the best path to the column ``last``, from there backwards."""
    row, column, pairs = int(scores[:, last].argmax()), last, []
    while row and scores[row, column] > 0:
        is_same = codes[column] == own[row - 1]
        if scores[row, column] == scores[row - 1, column - 1] + (1 if is_same else -_MISMATCH):
            row, column = row - 1, column - 1
            pairs += [(row, column + 1)] if is_same else []
        elif scores[row, column] == scores[row - 1, column] - _GAP:
            row -= 1
        else:
            column -= 1
    return pairs


def choose(sightings: list[Sighting], lengths: np.ndarray, duration: float) -> list[Sighting]:
    """The best path through ``sightings``, for lines that usually last ``lengths`` seconds.

    Lines that are skipped need time to be sung in, and a pause between two lines costs a little.
    """
    if not sightings:
        return []
    ordered = sorted(sightings)
    lines, starts, ends, scores = (np.array([each[i] for each in ordered]) for i in range(4))
    elapsed = np.cumsum([0, *lengths])
    totals = scores - _squeeze(starts, elapsed[lines])
    origins = np.full(len(ordered), -1)
    for index, (line, start, end, score, *_) in enumerate(ordered):
        first, stop = lines.searchsorted([line - _LINES_SKIPPED_AT_MOST, line])
        if first == stop:
            continue
        own = slice(first, stop)
        gaps, needed = start - ends[own], elapsed[line] - elapsed[lines[own] + 1]
        costs = _squeeze(gaps + 0.5, needed) + np.log1p((gaps - needed).clip(0) / 2)
        overlap = (-gaps).clip(0) / np.maximum(np.minimum(end - start, (ends - starts)[own]), 0.1)
        is_possible = (starts[own] < start) & (overlap < 0.5)
        reached = np.where(is_possible, totals[own] + score - costs, -np.inf)
        if reached.max() > totals[index]:
            totals[index], origins[index] = reached.max(), first + reached.argmax()
    path = [int(np.argmax(totals - _squeeze(duration - ends, elapsed[-1] - elapsed[lines + 1])))]
    while origins[path[-1]] >= 0:
        path.append(int(origins[path[-1]]))
    return [ordered[index] for index in reversed(path)]


def _squeeze(room: np.ndarray, needed: np.ndarray) -> np.ndarray:
    """The cost of too little time for lines. It is bounded, as a text may have unsung lines."""
    return 4 * np.log1p((needed / 2 - room).clip(0))
