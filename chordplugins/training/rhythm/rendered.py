"""The rendered corpus that the beat network learns from."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from chordplugins._support.atomic import write_whole
from chordplugins.errors import ChordPluginsError
from chordplugins.training.corpus import load_corpus
from chordplugins.training.progress import progress
from chordplugins.training.render import __main__ as renderer
from chordplugins.training.render.piece import Piece, pick
from chordplugins.training.render.recording import record, save
from chordplugins.training.render.soundfonts import find_soundfont, unpacked
from chordplugins.training.rhythm import performances

_SECONDS = 26
_SOUNDFONTS = ("fluid", "timgm6mb", "csound")
_DEV_PLAYER = "05"


def render_charts(folder: Path, count: int) -> None:
    """Generated charts in mma's grooves, unless ``folder`` has them already."""
    if (folder / "recipes.jsonl").exists():
        return
    if renderer.main(["charts", "--count", str(count), "--seed", "2", "-o", str(folder)]):
        raise ChordPluginsError(f"{folder}: could not be rendered")


def render_corpus(data: Path, folder: Path, count: int, split: str = "train") -> None:
    """Add to ``folder`` whichever of ``count`` pieces are not yet in it.

    Each has ``STEM.flac``, ``STEM.metre``, and ``STEM.beats`` unless it is in free time.
    """
    progressions = [
        performances.read_progression(data / f"billboard-charts/{song.name}.txt", song.annotation)
        for song in load_corpus(data / "billboard", split)
    ]
    takes = sorted((data / "guitarset").glob("*.notes"))
    takes = [take for take in takes if take.name.startswith(_DEV_PLAYER) == (split == "dev")]
    songs = sorted((data / "pop909").glob("*.mid"))
    songs = songs[-50:] if split == "dev" else songs[:-50]
    sources: dict[Callable[[np.random.Generator], Piece | None], float] = {
        partial(performances.band_piece, progressions, _SECONDS): 76,
        partial(performances.free_piece, progressions, _SECONDS / 2): 4,
        lambda rng: performances.guitar_piece(pick(rng, takes), rng): 7,
        lambda rng: performances.piano_piece(pick(rng, songs), _SECONDS, rng): 13,
    }
    with TemporaryDirectory() as scratch:
        soundfonts = [unpacked(find_soundfont(name), Path(scratch)) for name in _SOUNDFONTS]
        for index in progress(range(count), "rendering", unit="file"):
            stem = folder / f"piece-{index:04}"
            if stem.with_suffix(".flac").exists():
                continue
            rng = np.random.default_rng([index, *split.encode()])
            make = pick(rng, sources)
            while (piece := make(rng)) is None:
                pass
            audio = record(piece, pick(rng, soundfonts), rng, dry=rng.random() < 0.1)
            about = f"{piece.recipe.get('metre', '-')}\t{piece.recipe['style']}\n"
            write_whole(stem.with_suffix(".metre"), about.encode())
            save(piece, audio, stem)
