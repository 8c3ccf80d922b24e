"""Whether a method favours some keys: the same music is played in all twelve, and scored by root.

python -m benchmarks.key_bias DATA/music/dev -m mauch
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from benchmarks.verdicts import print_table
from chordplugins import Plugin, find_method, method_names
from chordplugins.audio import read_array, read_file
from chordplugins.decoding.ngrams import transpose_classes
from chordplugins.errors import ChordPluginsError
from chordplugins.features.frames import RATE
from chordplugins.harmony import MAJMIN, PITCH_NAMES, Chord
from chordplugins.training.corpus import Song, load_corpus, require_audio
from chordplugins.training.progress import progress

_SECONDS = 30
_STEP_SECONDS = 0.1


def recall_by_root(plugin: Plugin, songs: Sequence[Song]) -> np.ndarray:
    """(12,) shares of the time in which a major or minor chord on each root is recognised.

    Each song's middle is resampled by -5 to 6 semitones, so every chord is heard on every root.
    """
    right, total = np.zeros(12), np.zeros(12)
    for song, audio in zip(songs, progress(require_audio(songs, "this"), "songs"), strict=True):
        signal = read_file(audio)
        start = max(signal.duration - _SECONDS, 0) / 2
        excerpt = signal.samples[round(start * RATE) :][: _SECONDS * RATE]
        times = np.arange(0, len(excerpt) / RATE, _STEP_SECONDS)
        true = song.classes_at(start + times, MAJMIN)
        is_triad = (true >= 0) & (true != MAJMIN.no_chord)
        for semitones in range(-5, 7):
            speed = 2 ** (semitones / 12)
            chords = plugin.run(read_array(excerpt, RATE * speed), ()).chords
            classes = np.array([MAJMIN.index(Chord.parse(label)) for label in chords.labels])
            found = classes[chords.index_at(times[is_triad] / speed)]
            wanted = transpose_classes(true[is_triad], semitones, MAJMIN)
            right += np.bincount(wanted[found == wanted] % 12, minlength=12)
            total += np.bincount(wanted % 12, minlength=12)
    return right / np.maximum(total, 1)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("corpus", type=Path, metavar="CORPUS")
    add("-m", "--method", required=True, choices=method_names())
    add("-p", "--parameter", action="append", default=[], metavar="NAME=VALUE")
    options = parser.parse_args(arguments)
    settings = {name: value for name, _, value in (w.partition("=") for w in options.parameter)}
    try:
        recall = recall_by_root(
            find_method(options.method)(**settings), load_corpus(options.corpus)
        )
    except ChordPluginsError as error:
        print(error, file=sys.stderr)
        return 1
    figures = [f"{value:.3f}" for value in (*recall, np.ptp(recall))]
    print_table(iter([("Root", *PITCH_NAMES, "Range"), ("Recall", *figures)]))
    return 0


if __name__ == "__main__":
    sys.exit(main())
