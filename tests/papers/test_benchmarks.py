"""The commands that repeat the papers' experiments."""

import numpy as np
import pytest
import soundfile

from benchmarks import departures, key_bias, papers
from benchmarks.experiments import EXPERIMENTS, Finding
from benchmarks.verdicts import verdict
from chordplugins import Regions
from chordplugins.evaluation import score
from chordplugins.features.frames import RATE
from tests.papers.pieces import POP, played

FINDING = Finding("One beats the other", "majmin", "one", "other")


@pytest.fixture
def corpus(tmp_path):
    for name in ("first", "second"):
        soundfile.write(tmp_path / f"{name}.wav", played(POP[:2]), RATE)
        (tmp_path / f"{name}.lab").write_text("0 2 C:maj\n2 4 A:min\n")
    return str(tmp_path)


def rows(printed, start):
    lines = (line for line in printed.splitlines() if line.startswith(f"| {start}"))
    return [[cell.strip() for cell in line.split("|")[2:-1]] for line in lines]


def test_every_variant_of_every_paper_is_scored_beside_the_printed_figure(corpus, capsys):
    assert papers.main([corpus]) == 0
    printed = capsys.readouterr().out
    for experiment in EXPERIMENTS.values():
        assert all(rows(printed, f"`{variant}`") for variant in experiment.variants)
    published, ours = rows(printed, "`variant=printed` ")[0]
    assert published == "0.750"
    assert float(ours) > 0.9
    assert rows(printed, "Beats do better") == [["exact_triads", "undecided: too few songs"]]


def test_mauch_is_scored_fold_by_fold(corpus, capsys, monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / ".cache"))
    with pytest.warns(UserWarning, match="too little audio"):
        assert papers.main([corpus, "-m", "mauch", "--folds", "2"]) == 0
    folds = rows(capsys.readouterr().out, "`bass=on duplicate_states=on`")[-1]
    assert len(folds) == 2


def test_every_departure_that_needs_no_training_is_measured(corpus, capsys):
    assert departures.main([corpus]) == 0
    printed, messages = capsys.readouterr()
    for method, listed in departures.DEPARTURES.items():
        section = printed.partition(f"## {method}")[2].partition("##")[0]
        for departure in listed:
            assert bool(rows(section, departure.name)) != departure.needs_training
        assert float(rows(section, "majmin as tuned")[0][0]) > 0.9
    assert "30% prior: left out, since it needs --train" in messages


def right_for(*seconds):
    reference = Regions(np.array([[0.0, 10]]), ["C:maj"])
    estimates = (Regions(np.array([[0.0, end], [end, 10]]), ["C:maj", "D:maj"]) for end in seconds)
    return {str(song): score(reference, estimate) for song, estimate in enumerate(estimates)}


@pytest.mark.parametrize(
    ("one", "expected"),
    [
        ((6, 7, 6, 7, 6, 7), "yes: +0.150 (+0.1"),
        ((4, 3, 4, 3, 4, 3), "no: -0.150 (-0.1"),
        ((8, 2, 8, 2, 8, 2.1), "undecided: +0.002 (-0."),
    ],
)
def test_a_verdict_follows_the_interval_and_not_the_mean(one, expected):
    results = {"one": right_for(*one), "other": right_for(*[5] * 6)}
    assert verdict(FINDING, results).startswith(expected)


def test_known_chords_are_recalled_on_every_root(corpus, capsys):
    assert key_bias.main([corpus, "-m", "mauch"]) == 0
    *recalls, spread = map(float, rows(capsys.readouterr().out, "Recall")[0])
    assert len(recalls) == 12
    assert min(recalls) > 0.9
    assert spread < 0.1
