"""The stages of the recipe, in order. A later model may lean on an earlier one."""

from collections.abc import Callable
from functools import cache
from pathlib import Path

from chordplugins.models.modelfile import load_model
from chordplugins.rhythm.convolution import TemporalNetwork
from chordplugins.training.cache import FeatureCache
from chordplugins.training.leadsheet.recipe import Recipe
from chordplugins.training.progress import progress, report
from chordplugins.training.rhythm.bar_training import train_bars
from chordplugins.training.rhythm.beat_training import train_beats
from chordplugins.training.rhythm.billboard_records import Record, load_records
from chordplugins.training.rhythm.click_grids import label_by_grid
from chordplugins.training.rhythm.heard_audio import Recording, hear, hear_rendered
from chordplugins.training.rhythm.key_training import train_keys
from chordplugins.training.rhythm.rendered import render_charts, render_corpus
from chordplugins.training.rhythm.section_training import train_sections

_PIECES, _CHARTS = 1000, 160
_STEPS = {"keys": 1500, "bars": 1500, "sections": 700, "beats-rendered": 1200, "beats": 2400}
_HAS_A_BEAT = ("loop", "drum")


def run_stages(data: Path, work: Path, share: float) -> None:
    """Leave ``keys.npz``, ``bars.npz``, ``sections.npz`` and ``beats.npz`` in ``work``."""
    features, chord_recipe = FeatureCache(work / "features"), Recipe(data, work)

    @cache
    def records() -> list[Record]:
        return load_records(data / "billboard", data / "billboard-charts", "train")

    @cache
    def rendered() -> list[tuple[list[Recording], float]]:
        render_corpus(data, work / "train-rhythm", round(_PIECES * share))
        render_charts(work / "train-charts", round(_CHARTS * share))
        shares = {"train-rhythm": 85, "train-charts": 12}
        corpora = [(hear_rendered(work / name, features), shares[name]) for name in shares]
        return [*corpora, (noises(), 3)]

    @cache
    def noises() -> list[Recording]:
        files = chord_recipe.free_to_train_on("nochord")
        return hear([f for f in files if not any(word in f.name for word in _HAS_A_BEAT)], features)

    def on_real_music(output: Path, steps: int) -> None:
        first = work / "beats-rendered.npz"
        weights = load_model(first, "beats", {})
        network = TemporalNetwork({name: array.astype("f4") for name, array in weights.items()})
        tracks = hear(sorted(chord_recipe.free_to_train_on("train")), features)
        tried = (label_by_grid(track, network) for track in progress(tracks, "grids", unit="track"))
        labelled = [track for track in tried if track]
        report(f"a fixed grid fits {len(labelled)} of {len(tracks)} real tracks")
        corpora = [*rendered(), *([(labelled, 60.0)] if labelled else [])]
        train_beats(corpora, noises(), output, steps=steps, start=first)

    stages: dict[str, Callable[[Path, int], None]] = {
        "keys": lambda output, steps: train_keys(records(), output, steps=steps),
        "bars": lambda output, steps: train_bars(records(), output, steps=steps),
        "sections": lambda output, steps: train_sections(records(), output, steps=steps),
        "beats-rendered": lambda output, steps: train_beats(
            rendered(), noises(), output, steps=steps
        ),
        "beats": on_real_music,
    }
    for name, stage in stages.items():
        output = work / f"{name}.npz"
        if not output.exists():
            stage(output, round(_STEPS[name] * share))
            report(f"wrote {output}")
