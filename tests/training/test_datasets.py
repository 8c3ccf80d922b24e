"""Converting McGill Billboard, and the lists of tracks."""

import csv
import re
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from chordplugins.training.corpus import CHROMA_HOP, load_corpus
from chordplugins.training.datasets import billboard

SPLIT = billboard.read_split()
TRAIN, TEST = (next(r for r in SPLIT if SPLIT[r] == name) for name in ("train", "test"))
UNUSED = "0001"
CHART = b"# title: Song\n# metre: 4/4\n\n0.0\tA, verse, | C:maj | A:min |\n"
LABELS = "0.0\t7.3469387e-2\tN\n7.3469387e-2\t2.0\tC:maj\n2.0\t4.0\tA:min/b3\n\n"
FILES = {
    "full.lab": "billboard-2.0.1-lab",
    "bothchroma.csv": "billboard-2.0-chordino",
    "salami_chords.txt": "billboard-2.0-salami_chords/McGill-Billboard",
}


def chroma_table():
    """Three frames with A in the bass and C in the treble. McGill's columns start at A."""
    values = ["2.5"] + ["0"] * 14 + ["1.01"] + ["0"] * 8
    names = ['"/music/a,b.wav"', "", ""]
    rows = ([name, f"{i * CHROMA_HOP:.9f}", *values] for i, name in enumerate(names))
    return "".join(",".join(row) + "\n" for row in rows)


@pytest.fixture
def download(tmp_path):
    folder = tmp_path / "download"
    contents = [LABELS.encode(), chroma_table().encode(), CHART]
    for record in (UNUSED, TRAIN, TEST):
        for (name, archive), content in zip(FILES.items(), contents, strict=True):
            (folder / archive / record).mkdir(parents=True)
            (folder / archive / record / name).write_bytes(content)
    rows = [f'{int(r)},1961-07-03,"Song, {r}",Band {r}\n' for r in (UNUSED, TRAIN, TEST)]
    (folder / "billboard-2.0-index.csv").write_text("id,chart_date,title,artist\n" + "".join(rows))
    return folder


def convert(download):
    return billboard.main([str(download), "-o", str(download.parent / "data")])


def test_a_download_becomes_a_corpus_with_our_split(download, tmp_path, capsys):
    assert convert(download) == 0
    assert "717 of our 719 records are missing" in capsys.readouterr().err
    corpus = tmp_path / "data/billboard"
    assert [song.name for song in load_corpus(corpus, "all")] == [TRAIN, TEST]
    (song,) = load_corpus(corpus, "train")
    assert song.annotation.read_text() == (
        "0.000000 0.073469 N\n0.073469 2.000000 C:maj\n2.000000 4.000000 A:min/b3\n"
    )
    expected = np.zeros((3, 24))
    expected[:, 9], expected[:, 12] = 2.5, 1.0
    assert np.array_equal(song.read_chroma(), expected)
    assert f"{TEST}\ttest\tBand {TEST}\tSong, {TEST}\n" in (corpus / "index.tsv").read_text()
    assert (tmp_path / f"data/billboard-charts/{TRAIN}.txt").read_bytes() == CHART


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("full.lab", "", "no chords"),
        ("full.lab", "0 1 C:maj\n1 2\n", "line 2"),
        ("full.lab", "0 1 H:what\n", "line 1"),
        ("full.lab", "2 1 C:maj\n", "line 1"),
        ("bothchroma.csv", "", "no frames"),
        ("bothchroma.csv", chroma_table()[:-9], "line 3"),
        ("bothchroma.csv", chroma_table().replace("2.5", "nan"), "line 1"),
        ("bothchroma.csv", chroma_table().replace("2.5", "99"), "line 1"),
        ("bothchroma.csv", chroma_table().partition("\n")[2], "expected the frame at 0.000"),
    ],
    ids=range(9),
)
def test_a_damaged_record_is_named_and_not_written(download, capsys, name, content, cause):
    damaged = download / FILES[name] / TEST / name
    damaged.write_text(content)
    assert convert(download) == 1
    message = capsys.readouterr().err
    assert str(damaged) in message and cause in message
    assert list(download.parent.glob(f"data/*/{TEST}.*")) == []


@pytest.mark.parametrize("name", [*FILES, "billboard-2.0-index.csv"])
def test_a_missing_part_of_the_download_is_named(download, capsys, name):
    for path in list(download.rglob(name)):
        path.unlink()
    assert convert(download) == 1
    assert f"no {name} in it" in capsys.readouterr().err
    assert not (download.parent / "data").exists()


def test_the_lists_hold_what_the_manual_says():
    page = (Path(__file__).parents[2] / "docs/data.md").read_text("utf-8")
    for name, count in Counter(SPLIT.values()).items():
        assert f"| `{name}` | {count} |" in page
    lines = Path(billboard.__file__).with_name("music_tracks.tsv").read_text("utf-8").splitlines()
    tracks = list(csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE))
    for name, count in Counter(track["set"] for track in tracks).items():
        assert f"| `music/{name}` | {count} |" in page
    trained_on = {track["licence"] for track in tracks if track["use"] == "train"}
    assert all(re.fullmatch(r"(CC0|CC BY) \d\.0|MIT|Public domain", x) for x in trained_on)
