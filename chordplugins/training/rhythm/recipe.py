"""The recipe of the beat, bar, section and key models, from random weights."""

import csv
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path

from chordplugins.models.modelfile import load_model
from chordplugins.rhythm.network import TemporalNetwork
from chordplugins.training.progress import progress, report
from chordplugins.training.rhythm.bar_training import train_bars
from chordplugins.training.rhythm.beat_training import train_beats
from chordplugins.training.rhythm.billboard_records import ChartedRecord, load_records
from chordplugins.training.rhythm.click_grids import label_by_grid
from chordplugins.training.rhythm.key_training import train_keys
from chordplugins.training.rhythm.recordings import Recording, hear, hear_rendered
from chordplugins.training.rhythm.section_training import train_sections
from chordplugins.training.work_folder import WorkFolder

STEPS = {"keys": 1500, "bars": 1500, "sections": 700, "beats-teacher": 600, "beats": 3000}
#: How often the beat network hears each kind of material.
SHARES = {"records": 70, "guitar": 7, "pop909": 12, "free": 4, "noises": 3, "real": 90}
_RENDERED = ("records", "guitar", "pop909", "free")
_HAS_A_BEAT = ("loop", "drum")


def make_models(work: WorkFolder, models: Sequence[str]) -> None:
    """Leave ``NAME.npz`` in ``work`` for each of the ``models``."""

    @cache
    def records() -> list[ChartedRecord]:
        return load_records(work.data, "train")

    def stage(name: str, train: Callable[..., None], *material: Callable[[], object]) -> Path:
        def make(output: Path) -> None:
            train(*(part() for part in material), output, steps=work.scaled(STEPS[name]))
            report(f"wrote {output}")

        return work.stage(f"{name}.npz", make)

    @cache
    def noises() -> list[Recording]:
        files = work.tracks("nochord")
        return hear([f for f in files if not any(w in f.name for w in _HAS_A_BEAT)], work.cache)

    @cache
    def rendered() -> list[tuple[list[Recording], float]]:
        corpora = {name: hear_rendered(work.rendered(name), work.cache) for name in _RENDERED}
        return [(own, SHARES[name]) for name, own in (corpora | {"noises": noises()}).items()]

    def rendered_and_real() -> list[tuple[list[Recording], float]]:
        teacher = stage("beats-teacher", train_beats, rendered, noises)
        return [*rendered(), (label_real_tracks(work, teacher), SHARES["real"])]

    stages = {
        "keys": (train_keys, records),
        "bars": (train_bars, records),
        "sections": (train_sections, records),
        "beats": (train_beats, rendered_and_real, noises),
    }
    for name in models:
        stage(name, *stages[name])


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


def composers_tempi(data: Path, split: str) -> dict[Path, float]:
    """The bpm of each track of one split of ``music/tempi.tsv``."""
    lines = (data / "music/tempi.tsv").read_text("utf-8").splitlines()
    rows = csv.DictReader(lines, delimiter="\t")
    return {data / "music" / r["file"]: float(r["bpm"]) for r in rows if r["split"] == split}
