"""The recipe of the beat, bar, section and key models, from random weights."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path

from chordplugins.models.modelfile import load_model
from chordplugins.rhythm.temporal_network import TemporalNetwork
from chordplugins.training.progress import progress, report
from chordplugins.training.rhythm.bar_training import train_bars
from chordplugins.training.rhythm.beat_training import train_beats
from chordplugins.training.rhythm.billboard_records import load_records
from chordplugins.training.rhythm.click_grids import label_by_grid
from chordplugins.training.rhythm.key_training import train_keys
from chordplugins.training.rhythm.recordings import Recording, composers_tempi, hear, hear_rendered
from chordplugins.training.rhythm.section_training import train_sections
from chordplugins.training.work_folder import WorkFolder

STEPS = {"keys": 1500, "bars": 1500, "sections": 1200, "beats-teacher": 500, "beats": 3000}
#: How often the beat network hears each kind of material.
SHARES = {"records": 60, "combo": 18, "guitar": 5, "pop909": 7, "free": 6, "noises": 4, "real": 90}
_RENDERED = ("records", "combo", "guitar", "pop909", "free")
_HAS_A_BEAT = ("loop", "drum")


def make_models(work: WorkFolder, models: Sequence[str]) -> None:
    """Leave ``NAME.npz`` in ``work`` for each of the ``models``."""
    records = cache(lambda: load_records(work.data, "train"))
    recipes: dict[str, Callable[..., None]] = {
        "keys": lambda output, steps: train_keys(records(), output, steps=steps),
        "bars": lambda output, steps: train_bars(records(), output, steps=steps),
        "sections": lambda output, steps: train_sections(records(), output, steps=steps),
        "beats": partial(_make_beats, work),
    }
    for name in models:
        work.stage(f"{name}.npz", partial(recipes[name], steps=work.scaled(STEPS[name])))
        report(f"{work.path / name}.npz is ready")


def _make_beats(work: WorkFolder, output: Path, steps: int) -> None:
    """Learn from rendered pieces, label the real music, and learn on from both."""
    files = [f for f in work.tracks("nochord") if not any(word in f.name for word in _HAS_A_BEAT)]
    noises = hear(files, work.cache)
    corpora = [(hear_rendered(work.rendered(name), work.cache), SHARES[name]) for name in _RENDERED]
    corpora.append((noises, SHARES["noises"]))
    learn = partial(train_beats, corpora, noises, steps=work.scaled(STEPS["beats-teacher"]))
    teacher = work.stage("beats-teacher.npz", learn)
    corpora.append((label_real_tracks(work, teacher), SHARES["real"]))
    train_beats(corpora, noises, output, steps=steps, start=teacher)


def label_real_tracks(work: WorkFolder, teacher: Path) -> list[Recording]:
    """The real tracks that a fixed grid fits, at their composer's tempo where that is known."""
    weights = load_model(teacher, "beats", {})
    network = TemporalNetwork({name: array.astype("f4") for name, array in weights.items()})
    tempi = composers_tempi(work.data, "train")
    files = sorted({*work.tracks("train"), *tempi})
    tracks = zip(progress(files, "grids", unit="track"), hear(files, work.cache), strict=True)
    tried = [label_by_grid(track, network, tempi.get(file, 0)) for file, track in tracks]
    labelled = [track for track in tried if track]
    report(f"a fixed grid fits {len(labelled)} of {len(files)} real tracks")
    return labelled
