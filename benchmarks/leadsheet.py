"""leadsheet on ready chroma, on single chords, on sounds without chords, and on worse recordings.

python -m benchmarks.leadsheet --billboard DATA/billboard --single DATA/rendered/test-solo \
    --worse DATA/music/dev --no-chord DATA/music/nochord/{allison,june}*
"""

import argparse
import io
import json
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import soundfile
from scipy.signal import butter, sosfilt

from chordplugins.audio import read_array, read_file
from chordplugins.errors import ChordPluginsError
from chordplugins.evaluation import Scores, overall, quality_scores, score
from chordplugins.evaluation.recall import QUALITIES
from chordplugins.features.frames import RATE
from chordplugins.harmony import Chord
from chordplugins.methods.leadsheet import VOCABULARIES, Leadsheet
from chordplugins.results import Regions
from chordplugins.training import effects
from chordplugins.training.cache import FeatureCache
from chordplugins.training.corpus import load_corpus
from chordplugins.training.leadsheet.calibration import calibration_error
from chordplugins.training.leadsheet.examples import load_example

MEASURES = ("root", "majmin", "sevenths", "sevenths_inv", "seg")
GROUPS = {
    "triads": ("maj", "min", "dim", "aug", "sus2", "sus4"),
    "sevenths": ("7", "maj7", "min7", "dim7", "hdim7", "minmaj7"),
    "the rest": ("maj6", "min6", "9", "maj9", "min9", "5", "sus4(b7)", "maj(9)", "1"),
}
CLIP_SECONDS = 2
SETTINGS: dict[str, dict] = {
    "the defaults": {},
    "`richness=0`": {"richness": 0},
    "`richness=2`": {"richness": 2},
    "`vocabulary=sevenths`": {"vocabulary": "sevenths"},
    "`vocabulary=majmin`": {"vocabulary": "majmin"},
}


def billboard(folder: Path, split: str, model: str | None) -> Iterator[str]:
    examples = [load_example(song, FeatureCache(None)) for song in load_corpus(folder, split)]
    predict = Leadsheet(model=model).model.predict
    posteriors = [predict(example.chroma) for example in examples]
    titles = (*MEASURES, "mean recall", "inversions F", "calibration error")
    yield from _head(f"Billboard {split}", *titles)
    results = {}
    for name, settings in SETTINGS.items():
        plugin = Leadsheet(model=model, **settings)
        pairs = [
            (example.chords, plugin.model.regions(plugin.decode(own), example.first_frame))
            for example, own in zip(examples, posteriors, strict=True)
        ]
        results[name] = scores = overall(score(*pair) for pair in pairs)
        found = quality_scores(scores)
        error = calibration_error(pairs, VOCABULARIES[plugin.settings["vocabulary"]])
        figures = (*(scores[m] for m in MEASURES), found.mean_recall, found.inversions_f, error)
        yield _row(name, *figures)
    yield from _by_quality(results["the defaults"], results["`richness=2`"])


def _by_quality(usual: Scores, rich: Scores) -> Iterator[str]:
    yield from _head("Quality", "recall", "precision", "recall, `richness=2`", "precision")
    found = [quality_scores(scores) for scores in (usual, rich)]
    columns = [column for own in found for column in (own.recall, own.precision)]
    for quality in QUALITIES:
        yield _row(f"`{quality}`", *(column.get(quality, "-") for column in columns))


def single_chords(folder: Path, plugin: Leadsheet) -> Iterator[str]:
    """Each chord is cut out and analysed alone; the label that lasts longest must be its own."""
    recipes = map(json.loads, (folder / "recipes.jsonl").read_text().splitlines())
    by_name = {recipe["name"]: recipe for recipe in recipes}
    verdicts = defaultdict(list)
    for song in load_corpus(folder):
        samples, recipe = read_file(str(song.audio)).samples, by_name[song.name]
        played = [region for region in song.chords if region[2] != "N"]
        for (start, end, label), manner in zip(played, recipe["manners"], strict=True):
            true = Chord.parse(label)
            found = Chord.parse(_longest(_chords(plugin, _cut(samples, start, end))))
            groups = [group for group, members in GROUPS.items() if true.quality in members]
            if "jazz" in manner and "piano" in recipe["instrument"]:
                groups.append("jazz voicings on a piano")
            for group in (*groups, f"`{true.quality}`"):
                verdicts[group].append((found == true, found.pitch_classes == true.pitch_classes))
    yield from _head("Single chords", "count", "right label", "right notes")
    for group in sorted(verdicts, key=lambda group: (group not in GROUPS, group[0] == "`", group)):
        yield _row(group, str(len(verdicts[group])), *np.mean(verdicts[group], axis=0))


def no_chord(files: Sequence[Path], plugin: Leadsheet) -> Iterator[str]:
    found = [plugin.run(read_file(file), ()).chords for file in files]
    silent = sum(end - start for chords in found for start, end, label in chords if label == "N")
    yield from _head("Files without chords", "share of time that is `N`")
    yield _row(str(len(files)), silent / sum(chords.durations.sum() for chords in found))


def corpora(folders: Sequence[Path], plugin: Leadsheet) -> Iterator[str]:
    yield from _head("Corpus", *MEASURES)
    for folder in folders:
        scores = overall(
            score(song.chords, plugin.run(read_file(str(song.audio)), ()).chords)
            for song in load_corpus(folder)
        )
        yield _row(folder.name, *(scores[measure] for measure in MEASURES))


def worse_recordings(folder: Path, plugin: Leadsheet) -> Iterator[str]:
    conditions: dict[str, Callable[[np.ndarray], Regions]] = {
        "as it is": lambda samples: _chords(plugin, samples),
        "low-bit-rate MP3": lambda samples: _chords(plugin, _through_mp3(samples)),
        "a telephone in a room": lambda samples: _chords(plugin, _through_telephone(samples)),
        f"cut into clips of {CLIP_SECONDS} s": lambda samples: _clip_by_clip(plugin, samples),
    }
    songs = [(song.chords, read_file(str(song.audio)).samples) for song in load_corpus(folder)]
    yield from _head(folder.name, "majmin")
    for name, recognise in conditions.items():
        yield _row(name, overall(score(true, recognise(audio)) for true, audio in songs)["majmin"])


def _through_mp3(samples: np.ndarray) -> np.ndarray:
    buffer = io.BytesIO()
    audio = effects.normalise(samples)
    soundfile.write(buffer, audio, RATE, format="MP3", compression_level=0.99)
    with TemporaryDirectory() as folder:
        Path(folder, "audio.mp3").write_bytes(buffer.getvalue())
        return read_file(Path(folder, "audio.mp3")).samples


def _through_telephone(samples: np.ndarray) -> np.ndarray:
    rng = np.random.default_rng(0)
    audio = effects.reverberate(samples, RATE, rng, seconds=0.6, wet_db=-3)
    audio = sosfilt(butter(4, (250, 3400), "bandpass", fs=RATE, output="sos"), audio)
    return effects.add_noise(audio.astype(np.float32), RATE, rng, snr_db=20)


def _clip_by_clip(plugin: Leadsheet, samples: np.ndarray) -> Regions:
    starts = range(0, len(samples) // RATE, CLIP_SECONDS)
    clips = [_chords(plugin, _cut(samples, start, start + CLIP_SECONDS)) for start in starts]
    intervals = [clip.intervals + start for clip, start in zip(clips, starts, strict=True)]
    return Regions(np.concatenate(intervals), [label for clip in clips for label in clip.labels])


def _cut(samples: np.ndarray, start: float, end: float) -> np.ndarray:
    return samples[round(start * RATE) : round(end * RATE)]


def _chords(plugin: Leadsheet, samples: np.ndarray) -> Regions:
    return plugin.run(read_array(samples, RATE), ()).chords


def _longest(chords: Regions) -> str:
    """The chord that lasts longest; a plucked one dies away into N, which does not count."""
    seconds: dict[str, float] = defaultdict(float)
    for start, end, label in chords:
        seconds[label] += 0 if label == "N" else end - start
    return max(seconds, key=seconds.__getitem__)


def _head(*titles: str) -> Iterator[str]:
    yield "\n" + _row(*titles)
    yield "|---|" + "---:|" * (len(titles) - 1)


def _row(*cells: str | float) -> str:
    return f"| {' | '.join(cell if isinstance(cell, str) else f'{cell:.3f}' for cell in cells)} |"


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--billboard", type=Path, metavar="FOLDER", help="ready chroma with labels and an index")
    add("--split", default="test", help="of Billboard (default: test; tune on dev only)")
    add("--single", type=Path, metavar="FOLDER", help="isolated chords from the renderer")
    add("--no-chord", type=Path, nargs="+", metavar="AUDIO", help="files that hold no chord")
    add("--worse", type=Path, metavar="FOLDER", help="a corpus to degrade in several ways")
    add("--corpora", type=Path, nargs="+", metavar="FOLDER", help="audio with labels, as it is")
    add("--model", help="a model file in place of the shipped one")
    arguments = parser.parse_args(argv)
    plugin = Leadsheet(model=arguments.model)
    if arguments.billboard:
        print(*billboard(arguments.billboard, arguments.split, arguments.model), sep="\n")
    if arguments.single:
        print(*single_chords(arguments.single, plugin), sep="\n")
    if arguments.no_chord:
        print(*no_chord(arguments.no_chord, plugin), sep="\n")
    if arguments.corpora:
        print(*corpora(arguments.corpora, plugin), sep="\n")
    if arguments.worse:
        print(*worse_recordings(arguments.worse, plugin), sep="\n")


if __name__ == "__main__":
    try:
        main()
    except ChordPluginsError as error:
        sys.exit(f"leadsheet: {error}")
