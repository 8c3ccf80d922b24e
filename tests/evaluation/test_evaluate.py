import json
from pathlib import Path

import numpy as np
import pytest
from matplotlib.image import imread

import chordplugins
from chordplugins.cli import main
from chordplugins.errors import ChordPluginsWarning
from chordplugins.evaluation import Evaluation, compare, score
from tests.formats.examples import ROWS, full_analysis, regions

pytestmark = pytest.mark.filterwarnings("always::chordplugins.errors.ChordPluginsWarning")


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text, "utf-8")


@pytest.fixture(autouse=True)
def folders(tmp_path, monkeypatch):
    """Two songs of one stem: the first is half right for 4 s, the second right for 6 s."""
    monkeypatch.chdir(tmp_path)
    write("reference/a/song.v2.lab", "0 2 C\n2 4 F\n")
    write("reference/b/song.v2.lab", "0 6 G\n")
    write("estimate/a/song.v2.csv", "start,end,label\n0,2,C\n2,4,Dm\n")
    write("estimate/b/song.v2.lab", "0 6 G\n")


def as_json(capsys, *words, status=0):
    assert main(["evaluate", *words, "--json"]) == status
    return json.loads(capsys.readouterr().out)


def test_folders_are_matched_by_relative_path_and_stem(capsys):
    result = as_json(capsys, "reference", "estimate")
    assert result["overall"]["majmin"] == 0.8
    majmin = {song: scores["majmin"] for song, scores in result["files"].items()}
    assert majmin == {"a/song.v2": 0.5, "b/song.v2": 1}
    assert dict(chordplugins.evaluate("reference", "estimate").overall) == result["overall"]


def test_the_table_has_songs_the_papers_measures_and_confusions(capsys):
    assert main(["evaluate", "reference", "estimate"]) == 0
    rows = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert rows[0].startswith("song root majmin majmin_inv sevenths sevenths_inv mirex overseg")
    assert "a/song.v2 0.500 0.500 0.500 0.500 0.500 0.500 1.000 1.000 1.000" in rows
    assert "overall 0.800 0.800 0.800 0.800 0.800 0.800 1.000 1.000 1.000" in rows
    assert "close_triads (Papadopoulos) 1.000" in rows
    assert "C:maj as A:min M6 20.0%" in rows


def test_a_measure_with_nothing_to_compare_is_a_dash(capsys):
    write("sus.lab", "0 2 C:sus4\n")
    assert main(["evaluate", "sus.lab", "sus.lab"]) == 0
    assert capsys.readouterr().out.splitlines()[1].split()[:3] == ["sus", "1.000", "-"]


def test_one_song_may_be_files_of_any_name_a_file_in_a_folder_or_in_memory():
    full_analysis().save("full.jams")
    for reference, estimate, majmin in [
        ("reference/a/song.v2.lab", "estimate/b/song.v2.lab", 0),
        ("reference/a/song.v2.lab", "estimate/a", 0.5),
        ("reference/a", "estimate/a/song.v2.csv", 0.5),
        (Path("full.jams"), full_analysis(), 1),
        (regions(ROWS), regions(ROWS), 1),
    ]:
        assert chordplugins.evaluate(reference, estimate).overall["majmin"] == majmin


def test_what_is_not_scored_is_reported(capsys):
    write("reference/lonely.lab", "0 1 C\n")
    write("reference/broken.lab", "0 1 C\n")
    write("estimate/broken.lab", "0 1 C\n1 2 what\n")
    write("estimate/extra.lab", "0 1 C\n")
    result = as_json(capsys, "reference", "estimate", status=1)
    assert (result["missing"], result["unmatched"]) == (["lonely"], ["extra"])
    assert "broken.lab: line 2: 'what' is not a chord" in result["failed"]["broken"]
    assert result["overall"]["majmin"] == 0.8
    assert main(["evaluate", "reference", "estimate"]) == 1
    table, complaints = capsys.readouterr()
    assert "Not scored, no estimate (1): lonely" in table
    assert "broken.lab: line 2" in complaints
    with pytest.warns(ChordPluginsWarning) as warned:
        chordplugins.evaluate("reference", "estimate")
    assert "lonely: has no estimate" in str(warned[-1].message)


def test_other_files_among_the_references_are_no_fault(capsys):
    write("reference/index.tsv", "id\tsplit\n0003\ttrain\n")
    write("reference/a/song.v2.beats.csv", "0.5;1\n1.0;2\n")
    write("reference/a/._song.v2.lab", "\0\5\26\7")
    Path("reference/a/loop").symlink_to(Path("reference").resolve())
    result = as_json(capsys, "reference", "estimate")
    assert (len(result["files"]), len(result["ignored"])) == (2, 2)


def test_sonic_annotators_file_names_and_open_ends_are_understood():
    write("chordino/song.v2_vamp_nnls-chroma_chordino_simplechord.csv", '0,"N"\n0.6,"G"\n')
    assert chordplugins.evaluate("reference/b", "chordino").overall["majmin"] == pytest.approx(0.9)


def test_the_report_says_which_annotation_was_used_and_options_choose(capsys):
    full_analysis().save("several/song.jams", include=["subchords"])
    write("several/song.lab", "0 8 E\n")
    write("guess/song.lab", "0 8 E\n")
    assert main(["evaluate", "several", "guess"]) == 0
    assert capsys.readouterr().out.splitlines()[-2:] == [
        "Used several/song.jams, not song.lab",
        "Used several/song.jams: annotator 0 'papadopoulos', not 1 'subchords'",
    ]
    for words, root in [
        (["several", "guess"], 0),
        (["several", "guess", "--annotator", "subchords"], 0.5),
        (["guess", "several", "--estimate-annotator", "1"], 0.5),
        (["several", "guess", "--prefer", "lab"], 1),
    ]:
        assert as_json(capsys, *words)["overall"]["root"] == root


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["reference", "nowhere"], 1, "nowhere: no such file or folder"),
        (["empty", "estimate"], 1, "empty: has no chord annotation"),
        (["reference", "estimate", "--prefer", "doc"], 2, "allowed: .jams, .lab"),
        (["reference", "estimate", "--confusions", "c.doc"], 2, "a picture ends in .png"),
    ],
)
def test_a_refusal_is_one_line(capsys, words, status, message):
    Path("empty").mkdir()
    assert main(["evaluate", *words]) == status
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line


def test_the_picture_has_a_dark_cell_only_where_chords_are_confused():
    def dark_blue_share(estimate):
        assert main(["evaluate", "reference", estimate, "--confusions", "picture.png"]) == 0
        red, _, blue = imread("picture.png")[..., :3].T
        return np.mean((red < 0.1) & (blue > 0.3))

    assert dark_blue_share("reference") == 0
    assert 0.03 < dark_blue_share("estimate") < 1 / 13


def test_several_systems_are_compared_on_the_songs_they_share(capsys):
    write("partial/a/song.v2.lab", "0 2 C\n2 4 F\n")
    result = as_json(capsys, "reference", "estimate", "partial", status=1)
    assert result["songs"] == ["a/song.v2"]
    assert result["systems"]["estimate"]["overall"]["majmin"] == 0.5
    assert result["systems"]["partial"]["missing"] == ["b/song.v2"]
    assert result["tests"][0]["difference"] == -0.5
    assert main(["evaluate", "reference", "estimate", "reference"]) == 0
    assert "[0.500, 1.000]" in capsys.readouterr().out


def system(shares):
    """Songs of one second, right for the given shares."""
    reference = regions([(0, 1, "C")])
    estimates = (regions([(0, share, "C"), (share, 1, "G")]) for share in shares)
    return Evaluation({str(n): score(reference, estimate) for n, estimate in enumerate(estimates)})


def test_the_test_is_paired_and_corrected_for_the_number_of_pairs():
    shares = np.linspace(0.1, 0.8, 10)
    base = system(shares)
    comparison = compare({"base": base, "same": base, "better": system(shares * 1.02)})
    low, high = comparison.interval("base", "majmin")
    assert (low + high) / 2 == pytest.approx(0.45, abs=0.01)
    assert (high - low) / 2 == pytest.approx(1.96 * shares.std() / np.sqrt(10), rel=0.1)
    same, better, _ = comparison.tests("majmin")
    assert (same.difference, same.p) == (0, 1)
    # Far inside the systems' own intervals, yet ten wins of ten have odds of 2 in 1024.
    assert better.difference == pytest.approx(-0.009)
    assert better.interval[1] < 0
    assert better.p == pytest.approx(3 * 2 / 1024)


def test_objects_of_the_jams_package_are_scored_like_files():
    analysis = full_analysis()
    jam = analysis.to_jams()
    annotation = jam.search(namespace="chord")[0]
    assert chordplugins.evaluate(jam, annotation).overall["majmin"] == 1
    assert chordplugins.evaluate(annotation, analysis).overall["majmin"] == 1
    with pytest.raises(chordplugins.ChordPluginsError, match="cannot score a list"):
        chordplugins.evaluate(ROWS, analysis)


def test_regions_are_indexed_as_they_are_iterated():
    chords = regions(ROWS)
    assert [chords[0], chords[-1]] == [ROWS[0], ROWS[-1]]
