"""A file tells a person's chords from the recogniser's, and holds several methods' apart."""

import json
import warnings
from dataclasses import replace

import jams
import numpy as np
import pytest

from chordplugins import Events, Regions
from chordplugins.cli import main
from chordplugins.errors import UsageError
from chordplugins.formats import read_annotation, read_chords
from chordplugins.models.modelfile import model_method, save_model, weights_hash
from tests.formats.examples import (
    ROWS,
    SAMPLES,
    corrected_analysis,
    full_analysis,
    regions,
    rounded,
)

pytestmark = pytest.mark.filterwarnings("always::chordplugins.errors.ChordPluginsWarning")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def recognised():
    analysis = full_analysis()
    return replace(analysis, recognised=analysis.chords.copy(), weights="0123456789ab")


def unchanged(path):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*was moved by")
        return read_annotation(path).analysis.unchanged().astype(int).tolist()


def test_a_change_in_place_shows_and_is_saved():
    analysis = recognised()
    assert analysis.unchanged().all()
    assert not analysis.is_corrected
    analysis.chords.labels[0] = "E:maj"
    analysis.chords.intervals[3, 1] = analysis.chords.intervals[4, 0] = 5.5
    analysis.save("song.jams")
    assert analysis.unchanged().tolist() == unchanged("song.jams") == [0, 1, 1, 0, 0]


def test_only_jams_of_this_layout_vouches_for_its_chords():
    for suffix in ("jams", "csv", "lab", "svl"):
        recognised().save(f"song.{suffix}")
        assert unchanged(f"song.{suffix}") == [suffix == "jams"] * 5
    assert not any(unchanged(SAMPLES / "0.1.0.jams"))


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("F#:7/3", "F#:9", [1, 0, 1, 1, 1]),
        ("F#:7/3", "F#9", [1, 0, 1, 1, 1]),
        ("G#:min7", "Ab:min7", [1, 1, 1, 1, 0]),
        ("\t3.250000", "\t3.000000", [1, 0, 0, 1, 1]),
    ],
)
def test_replacing_text_throughout_the_file_shows(folder, old, new, expected):
    recognised().save("song.jams")
    (folder / "song.jams").write_text((folder / "song.jams").read_text().replace(old, new))
    assert unchanged("song.jams") == expected
    assert main(["convert", "song.jams", "again.jams"]) == 0
    assert unchanged("again.jams") == expected


def test_a_split_with_the_jams_package_shows():
    jam = recognised().to_jams()
    last = jam.annotations[0].data.pop()
    jam.annotations[0].append(time=5, duration=1, value=last.value, confidence=last.confidence)
    jam.annotations[0].append(time=6, duration=2, value="E:maj")
    jam.save("song.jams")
    assert unchanged("song.jams") == [1, 1, 1, 1, 0, 0]
    assert read_chords("song.jams").confidence[0] == 0.9


def test_other_programs_take_the_corrected_chords_and_can_find_the_recognisers(capsys):
    corrected_analysis().save("song.jams")
    first, second = jams.load("song.jams", validate=True).search(namespace="chord")
    assert [chord.value for chord in first] == [label for *_, label in ROWS]
    assert first.annotation_metadata.annotator.name == "corrected"
    assert [chord.value for chord in second] == corrected_analysis().recognised.labels
    assert second.annotation_metadata.annotator.name == "papadopoulos"
    assert main(["convert", "song.jams", "song.lab"]) == 0
    assert (rounded(read_chords("song.lab")), capsys.readouterr().err) == (ROWS, "")
    own = read_annotation("song.jams", annotator="papadopoulos").analysis
    assert (own.chords.labels[1], own.is_corrected) == ("F#:maj", False)


@pytest.mark.parametrize("is_sample", [False, True])
def test_a_corrected_analysis_opens_again_exactly(is_sample):
    saved = corrected_analysis()
    saved.save("song.jams")
    opened = read_annotation(
        SAMPLES / "0.3.0-corrected.jams" if is_sample else "song.jams"
    ).analysis
    assert opened.unchanged().tolist() == [False, False, True, True, True]
    assert list(opened.recognised) == list(saved.recognised)
    assert {kind: list(rows) for kind, rows in opened.corrections.items()} == {
        kind: list(rows) for kind, rows in saved.corrections.items()
    }
    for name in ("title", "artist", "weights", "method", "duration"):
        assert getattr(opened, name) == getattr(saved, name)
    for name in ("chords", "key", "sections"):
        assert list(opened.outputs[name]) == list(saved.outputs[name])


def test_outputs_that_are_empty_open_again():
    nothing = Events(np.zeros(0), [], np.zeros(0))
    empty = dict.fromkeys(("beats", "tempo", "alternatives"), nothing)
    empty["metre"] = Regions(np.zeros((0, 2)), [])
    replace(full_analysis(), outputs={"chords": regions(ROWS), **empty}).save("song.jams")
    annotation = read_annotation("song.jams")
    assert (set(annotation.analysis.outputs), annotation.asides) == ({"chords", *empty}, ())


def test_models_are_told_apart_by_their_hashes():
    for name, value in (("a", 1), ("b", 2)):
        save_model(f"{name}.npz", "mauch", {"weights": np.full(3, value)})
    hashes = {weights_hash("mauch", path) for path in ("a.npz", "b.npz", None)}
    assert [len(each) for each in hashes] == [12] * 3
    assert model_method("a.npz") == "mauch"
    assert weights_hash("bello") == ""
    assert recognised().to_jams().annotations[0].sandbox.weights == "0123456789ab"


@pytest.mark.parametrize("tempi", [[140.0], [70.0], [66.0, 132.0]])
def test_mir_eval_scores_the_tempo(tempi):
    tempo = Events(np.zeros(len(tempi)), [f"{value} bpm" for value in tempi], np.array(tempi))
    replace(full_analysis(), outputs={"chords": regions(ROWS), "tempo": tempo}).save("song.jams")
    (annotation,) = jams.load("song.jams", validate=True).search(namespace="tempo")
    assert jams.eval.tempo(annotation, annotation)["P-score"] == 1
    again = read_annotation("song.jams").analysis.outputs["tempo"]
    assert (again.values.tolist(), again.labels) == (tempi, tempo.labels)


@pytest.mark.parametrize("suffix", ["jams", "svl", "sv"])
def test_each_method_has_an_annotation_of_its_name(folder, suffix):
    first = full_analysis(folder / "song.wav")
    second = replace(first, outputs={"chords": regions([(0, 8, "D:min")])}, method="mauch")
    second.save(f"song.{suffix}", others=[first], include=["notes"])
    assert read_annotation(f"song.{suffix}").annotators == ("0 'mauch'", "1 'papadopoulos'")
    assert read_chords(f"song.{suffix}").labels == ["D:min"]
    chosen = read_annotation(f"song.{suffix}", annotator="papadopoulos").analysis
    assert rounded(chosen.chords) == ROWS
    assert chosen.method == ("papadopoulos" if suffix == "jams" else "")


def test_a_format_for_one_method_says_so(folder):
    with pytest.raises(UsageError, match="lab holds only one method's chords; for several: jams"):
        full_analysis().save("song.lab", others=[full_analysis()])
    assert not list(folder.iterdir())


@pytest.mark.parametrize(
    ("chords", "cause"),
    [
        ("0 1.5 C#m\n1.5 5 F#7\n5 7.5 G#m\n", ""),
        ("0 4 C#m\n4 30 G#m\n", "it lasts 8.0 s, not 30.0 s"),
        ("0 4 D\n4 8 A\n", "its chords have the same root only 0%"),
    ],
)
def test_beats_of_another_song_get_a_warning(folder, capsys, chords, cause):
    full_analysis().save("beats.jams")
    (folder / "song.lab").write_text(chords)
    assert main(["convert", "song.lab", "-", "-f", "chart", "--beats", "beats.jams"]) == 0
    complaints = capsys.readouterr().err
    assert f"of another recording: {cause}" in complaints if cause else not complaints


def test_what_a_conversion_leaves_out_is_named(folder, capsys):
    jam = json.loads((SAMPLES / "0.1.0.jams").read_text())
    jam["annotations"][3]["data"][0]["value"] = "B:blue"
    (folder / "song.jams").write_text(json.dumps(jam))
    assert main(["convert", "song.jams", "again.jams"]) == 0
    assert "'B:blue' is not a key such as B:major; leaving out the key" in capsys.readouterr().err
