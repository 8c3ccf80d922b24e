"""leadsheet's beats, bars and keys on rendered corpora, and librosa's beats beside them.

python -m benchmarks.beats DATA/rendered/rwc-pop DATA/rendered/dev-charts

Each audio file has a .beats file of the same stem, and perhaps a .keys file.
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

import librosa
import mir_eval
import numpy as np

from chordplugins import Events, Regions, analyse
from chordplugins.decoding.timeline import keys_at
from chordplugins.errors import AnnotationError, ChordPluginsError
from chordplugins.formats import read_beats
from chordplugins.harmony import Key
from chordplugins.training.corpus import load_corpus

COLUMNS = ("Beat F", "librosa's beat F", "Downbeat F", "Metre right", "Key, weighted")


def score_song(audio: Path) -> list[float]:
    """One figure for each of the `COLUMNS`; the key's is NaN where it is not known."""
    times, positions = read_beats(audio.with_suffix(".beats")).T
    analysis = analyse(audio, outputs=["beats", "key"])
    ours = analysis.output("beats", Events)
    counts = np.array(ours.labels, int)
    samples, rate = librosa.load(audio)
    _, theirs = librosa.beat.beat_track(y=samples, sr=rate, units="time")
    keys = audio.with_suffix(".keys")
    return [
        _f_measure(times, ours.times),
        _f_measure(times, theirs),
        _f_measure(times[positions == 1], ours.times[counts == 1]),
        float(_metre(counts) == _metre(positions.astype(int))),
        _key_score(keys, analysis.keys) if keys.exists() else np.nan,
    ]


def _f_measure(reference: np.ndarray, estimate: np.ndarray) -> float:
    reference, estimate = map(mir_eval.beat.trim_beats, (reference, estimate))
    return mir_eval.beat.f_measure(reference, estimate) if len(estimate) else 0.0


def _metre(positions: np.ndarray) -> int:
    """The commonest position before a downbeat."""
    return int(np.bincount(positions[:-1][positions[1:] == 1], minlength=1).argmax())


def _key_score(path: Path, estimate: Regions) -> float:
    """mir_eval's weighted score, averaged over time, so that a missed change of key counts."""
    reference = Regions(*mir_eval.io.load_labeled_intervals(str(path)))
    times = np.arange(0, reference.intervals[-1, 1], 0.25)
    pairs = zip(keys_at(reference, times), keys_at(estimate, times), strict=True)
    return float(np.mean([_weighted_score(*pair) for pair in pairs]))


def _weighted_score(reference: Key, estimate: Key) -> float:
    return mir_eval.key.weighted_score(str(reference), str(estimate))


def table(folders: Sequence[Path], most: int | None) -> Iterator[str]:
    yield f"| Set | Songs | {' | '.join(COLUMNS)} |"
    yield "|---|" + "---:|" * (len(COLUMNS) + 1)
    for folder in folders:
        files = [song.audio for song in load_corpus(folder) if song.audio][:most]
        if not files:
            raise AnnotationError(f"{folder}: has no audio")
        means = np.mean([score_song(audio) for audio in files], axis=0)
        cells = ("" if np.isnan(mean) else f"{mean:.3f}" for mean in means)
        yield f"| {folder.name} | {len(files)} | {' | '.join(cells)} |"


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")
    parser.add_argument("--songs", type=int, metavar="N", help="only the first N of each folder")
    arguments = parser.parse_args(argv)
    for line in table(arguments.folders, arguments.songs):
        print(line, flush=True)


if __name__ == "__main__":
    try:
        main()
    except ChordPluginsError as error:
        sys.exit(f"beats: {error}")
