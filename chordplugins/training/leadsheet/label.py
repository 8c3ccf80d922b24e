"""Label audio files with leadsheet, so that it can be trained on.

The result is a corpus of links to the audio and model-labelled .lab files, with X where the models
are unsure.
"""

import argparse
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from chordplugins.analysis import Analysis
from chordplugins.audio import read_file
from chordplugins.decoding import timeline
from chordplugins.errors import ChordPluginsError
from chordplugins.features import nnls
from chordplugins.features.signal import Signal
from chordplugins.harmony import FULL, MAJMIN
from chordplugins.methods.leadsheet.decoder import decode, sum_to
from chordplugins.methods.leadsheet.model import Model, joint_opinion, read_arrays
from chordplugins.results import Regions
from chordplugins.training.cache import FeatureCache
from chordplugins.training.leadsheet.examples import audio_chroma
from chordplugins.training.progress import progress

_SURE_OF_THE_TRIAD = 0.6
_NOTHING = Regions(np.empty((0, 2)), [])


def label(chroma: np.ndarray, teachers: Sequence[Model]) -> Regions:
    """The chords on which ``teachers`` agree, and X elsewhere."""
    together = joint_opinion(chroma, teachers)
    # A model that was taught the leaning towards N would get it twice.
    decoded = decode(together, FULL, no_chord_reward=0)
    chords = teachers[0].regions(decoded)
    triads = sum_to(MAJMIN, together.chords)
    spans = np.split(triads, np.round(decoded.edges[1:-1]).astype(int))
    labels = [
        name if len(span) and span.mean(axis=0).max() >= _SURE_OF_THE_TRIAD else "X"
        for name, span in zip(chords.labels, spans, strict=True)
    ]
    return Regions(chords.intervals, labels)


def write_corpus(
    files: Sequence[Path],
    corpus: Path,
    teachers: Sequence[Path | None],
    store: FeatureCache | None = None,
) -> None:
    """Without ``teachers``, every file is labelled as holding no chord; None is the shipped model.

    A ``store`` keeps the features, for the training that follows.
    """
    if len({audio.stem for audio in files}) < len(files):
        raise ChordPluginsError(f"{corpus}: two of the audio files have the same stem")
    models = [Model(read_arrays(path)) for path in teachers]
    for audio in progress(files, "labelling", unit="file"):
        signal = read_file(audio)
        found = label(_chroma(audio, signal, store), models) if models else _NOTHING
        chords = timeline.tile(found, signal)
        target = corpus / audio.name
        Analysis({"chords": chords}, signal.duration).save(target.with_suffix(".lab"))
        if not target.exists():
            try:
                target.symlink_to(audio.resolve())
            except OSError:  # Windows lets few users make links
                shutil.copyfile(audio, target)


def _chroma(audio: Path, signal: Signal, store: FeatureCache | None) -> np.ndarray:
    if store is None:
        return nnls.nnls_chroma(signal.spectrogram(nnls.LOG_SPECTRUM))[0]
    return audio_chroma(audio, store)[0, ::2].astype(np.float32)


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(f"python -m {__package__}.label", description=__doc__)
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="AUDIO")
    add("-o", "--output", type=Path, required=True, metavar="CORPUS", help="the folder to write")
    add("--teacher", action="append", metavar="MODEL", help="one or more (default: the shipped)")
    add("--no-chord", action="store_true", help="the audio holds no chords: label it all N")
    arguments = parser.parse_args(argv)
    if arguments.output.resolve() in {audio.parent.resolve() for audio in arguments.files}:
        parser.error(
            "CORPUS must be another folder than the audio's, whose labels it would replace"
        )
    try:
        paths = [] if arguments.no_chord else arguments.teacher or [None]
        write_corpus(arguments.files, arguments.output, paths)
    except (ChordPluginsError, OSError) as error:
        print(f"chordplugins: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
