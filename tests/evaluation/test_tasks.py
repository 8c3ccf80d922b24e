"""Beats, downbeats, key, sections and tempo get mir_eval's own scores; and the forms of tables."""

import csv
import io
import json

import jams
import mir_eval
import numpy as np
import pytest

from chordplugins import Analysis, Events, Regions
from chordplugins.cli import main
from chordplugins.errors import AnnotationError, ChordPluginsWarning
from chordplugins.evaluation import compare, evaluate

TIMES = np.arange(0, 40, 0.5)


def beats(shift, first):
    return "".join(f"{t + shift:.3f}\t{(i + first) % 4 + 1}\n" for i, t in enumerate(TIMES))


def beat_times(path):
    return mir_eval.io.load_labeled_events(str(path))[0]


def downbeat_times(path):
    times, positions = mir_eval.io.load_labeled_events(str(path))
    return times[np.array(positions) == "1"]


def scored(*words, capsys):
    assert main(["evaluate", *map(str, words)]) == 0
    return capsys.readouterr().out


# A suffix, a reference, an estimate, and how mir_eval scores the two files.
CASES = {
    "beats": (
        *(".beats", beats(0, 0), beats(0.03, 2)),
        lambda a, b: mir_eval.beat.evaluate(beat_times(a), beat_times(b)),
    ),
    "downbeats": (
        *(".beats", beats(0, 0), beats(0.02, 0)[:400].rpartition("\n")[0]),
        lambda a, b: mir_eval.beat.evaluate(downbeat_times(a), downbeat_times(b)),
    ),
    "key": (
        *(".key", "Eb minor\n", "Bb minor\n"),
        lambda a, b: mir_eval.key.evaluate(*(mir_eval.io.load_key(str(p)) for p in (a, b))),
    ),
    "sections": (
        *(".lab", "0 8 A\n8 20 B\n20 30 A\n", "0 9 verse\n9 20.2 chorus\n20.2 28 outro\n"),
        lambda a, b: mir_eval.segment.evaluate(
            *mir_eval.io.load_labeled_intervals(str(a)), *mir_eval.io.load_labeled_intervals(str(b))
        ),
    ),
    "tempo": (
        *(".bpm", "60 120 0.3\n", "90 121 0.5\n"),
        lambda a, b: mir_eval.tempo.evaluate(
            *mir_eval.io.load_tempo(str(a)), mir_eval.io.load_tempo(str(b))[0]
        ),
    ),
}


@pytest.mark.parametrize("task", CASES)
def test_folders_get_mir_evals_own_scores(task, tmp_path, capsys):
    suffix, true, found, own = CASES[task]
    for name, text in {"true/a": true, "true/b": true, "found/a": found, "found/b": true}.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / f"{name}{suffix}").write_text(text)
    expected = [own(tmp_path / f"true/{s}{suffix}", tmp_path / f"found/{s}{suffix}") for s in "ab"]
    words = tmp_path / "true", tmp_path / "found", "--task", task
    data = json.loads(scored(*words, "--json", capsys=capsys))
    assert data["files"]["a"] == pytest.approx({k: float(v) for k, v in expected[0].items()})
    means = {name: np.mean([float(song[name]) for song in expected]) for name in expected[0]}
    assert data["overall"] == pytest.approx(means)
    assert "overall" in scored(*words, capsys=capsys)
    assert "Wilcoxon" in scored(words[0], *words, capsys=capsys)


def analysis(shift, key, bpm):
    halves = np.array([[0, 20 + shift], [20 + shift, 40]])
    positions = np.arange(len(TIMES)) % 4 + 1.0
    outputs = {
        "chords": Regions(halves, ["C:maj", "G:maj"]),
        "beats": Events(TIMES + shift, [f"{p:g}" for p in positions], positions),
        "key": Regions(np.array([[0, 40.0]]), [key]),
        "sections": Regions(halves, ["A", "B"]),
        "tempo": Events(np.zeros(1), [f"{bpm} bpm"], np.array([bpm])),
    }
    return Analysis(outputs, 40, "leadsheet")


def test_jams_files_score_as_in_the_jams_package(tmp_path):
    sides = analysis(0, "C:major", 120), analysis(0.04, "G:major", 123)
    paths = tmp_path / "true.jams", tmp_path / "found.jams"
    for side, path in zip(sides, paths, strict=True):
        side.save(path)
    for task, namespace in {"beats": "beat", "sections": "segment", "tempo": "tempo"}.items():
        pair = (jams.load(str(path)).search(namespace=namespace)[0] for path in paths)
        own = {k: float(v) for k, v in getattr(jams.eval, namespace)(*pair).items()}
        assert dict(evaluate(*paths, task=task).overall) == pytest.approx(own)
    assert evaluate(*sides, task="key").overall["Weighted Score"] == 0.5
    assert evaluate(*sides, task="downbeats").overall["F-measure"] == 1


@pytest.mark.parametrize(
    "text",
    ["E:minor", "e minor", "Em", "0 2 Silence\n2 9 Key G\n9 80 Key E:minor", "0,80,E:minor"],
)
def test_a_key_is_read_as_sets_publish_it(text, tmp_path):
    (tmp_path / "true.txt").write_text(text)
    scores = evaluate(tmp_path / "true.txt", analysis(0, "E:minor", 90), task="key").overall
    assert scores["Weighted Score"] == 1


@pytest.mark.parametrize(
    ("task", "text", "cause"),
    [
        ("sections", "0 2 C:maj\n2 4 A:min\n", "holds no sections"),
        ("sections", "0 2 A\nwhat\n4 6 B\n", "'what' is not a start"),
        ("key", "0 2 C:maj7\n", "holds no key"),
        ("key", "sharpish\n", "not a key"),
        ("tempo", "quick\n", "holds no tempo"),
        ("tempo", "60 120 7\n", "weight"),
        ("beats", '{"annotations": []}', "holds no beats"),
        ("beats", '{"annotations": 3', "not valid JAMS"),
    ],
)
def test_a_file_of_something_else_is_named(task, text, cause, tmp_path):
    (tmp_path / "odd.txt").write_text(text)
    with pytest.raises(AnnotationError, match=f"odd.*{cause}"):
        evaluate(tmp_path / "odd.txt", tmp_path / "odd.txt", task=task)


def test_beats_without_positions_are_not_silently_downbeats(tmp_path):
    np.savetxt(tmp_path / "bars.txt", TIMES[::4])
    with pytest.warns(ChordPluginsWarning, match="taken for downbeats"):
        result = evaluate(tmp_path / "bars.txt", analysis(0, "C:major", 120), task="downbeats")
    assert result.overall["F-measure"] == 1


@pytest.fixture
def folders(tmp_path):
    for folder, label in {"true": "A:min", "right": "A:min", "wrong": "A:maj"}.items():
        (tmp_path / folder).mkdir()
        for song in ("=1+1", "50%_of_{it}"):
            (tmp_path / folder / f"{song}.lab").write_text(f"0 3 C:maj\n3 4 {label}\n")
    return [tmp_path / folder for folder in ("true", "right", "wrong")]


def test_tables_come_as_csv_and_latex_and_names_stay_text(folders, capsys):
    rows = csv.DictReader(io.StringIO(scored(*folders[::2], "-f", "csv", capsys=capsys)))
    scores = {row["song"]: float(row["majmin"]) for row in rows}
    assert scores == {"'=1+1": 0.75, "50%_of_{it}": 0.75, "overall": 0.75}
    latex = scored(*folders[::2], "-f", "latex", capsys=capsys)
    assert r"50\%\_of\_\{it\} & 1.000 & 0.750" in latex
    test = list(csv.DictReader(io.StringIO(scored(*folders, "-f", "csv", capsys=capsys))))[-1]
    assert (test["measure"], float(test["score"])) == ("majmin", 0.25)
    assert scored(*folders, "-f", "latex", capsys=capsys).count(r"\end{tabular}") == 2


def test_one_song_gets_no_interval(folders, capsys):
    files = [folder / "=1+1.lab" for folder in folders]
    data = json.loads(scored(*files, "--json", capsys=capsys))
    assert data["tests"][0]["interval"] is None
    assert "[" not in scored(*files, capsys=capsys)


def test_evaluations_become_data_frames(folders):
    systems = {folder.name: evaluate(folders[0], folder) for folder in folders[1:]}
    assert systems["wrong"].to_dataframe().loc["=1+1", "majmin"] == 0.75
    means = compare(systems).to_dataframe().groupby("system")["majmin"].mean()
    assert means.to_dict() == {"right": 1, "wrong": 0.75}
    assert len(repr(systems["wrong"])) < 200
