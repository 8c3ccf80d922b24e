"""The command for a researcher who owns the records, on songs laid out as Isophonics' are."""

from pathlib import Path

import numpy as np
import pytest
import soundfile
import soxr

from benchmarks.isophonics.__main__ import main
from benchmarks.isophonics.albums import SELECTIONS, folds_for
from benchmarks.isophonics.alignment import align
from benchmarks.isophonics.pairing import pair_files
from chordplugins import Regions
from chordplugins.audio import read_array
from chordplugins.features.frames import RATE
from chordplugins.training.corpus import Song
from tests.papers.pieces import POP, played

FIRST, FOR_SALE = "01_-_Please_Please_Me", "04_-_Beatles_for_Sale"
PEPPER, WHITE = "08_-_Sgt._Pepper's_Lonely_Hearts_Club_Band", "10CD2_-_The_Beatles"
PAIRS = {
    f"{FIRST}/02_-_Misery.lab": "1963 Please Please Me/Track 02.flac",
    f"{FIRST}/03_-_Anna_(Go_To_Him).lab": "Please Please Me/03 anna.mp3",
    f"{FIRST}/08_-_Love_Me_Do.lab": "Please Please Me/08. Love Me Do (Remastered 2009).flac",
    f"{FOR_SALE}/07_-_Kansas_City-_Hey,_Hey,_Hey,_Hey.lab": "x/Kansas City_Hey-Hey-Hey-Hey!.wav",
    "05_-_Help!/01_-_Help!.lab": "The Beatles - Help! - 01 - Help!.ogg",
    "05_-_Help!/13_-_Yesterday.lab": "The Beatles - Help! - 13 - Yesterday - 2009 Remaster.ogg",
    f"{PEPPER}/01_-_Sgt._Pepper's_Lonely_Hearts_Club_Band.lab": (
        "Sgt Peppers Lonely Hearts Club Band.wav"
    ),
    f"{PEPPER}/12_-_Sgt._Pepper's_Lonely_Hearts_Club_Band_(Reprise).lab": (
        "Sgt Peppers Lonely Hearts Club Band - Reprise.wav"
    ),
    "10CD1_-_The_Beatles/CD1_-_05_-_Wild_Honey_Pie.lab": None,
    f"{WHITE}/CD2_-_08_-_Revolution_1.lab": None,
    f"{WHITE}/CD2_-_09_-_Honey_Pie.lab": "White Album/2-09 Honey Pie.m4a",
    f"{WHITE}/CD2_-_12_-_Revolution_9.lab": "White Album/212 Revolution 9.m4a",
    "Greatest Hits I/04 Fat Bottomed Girls.lab": "Queen/queen--fat-bottomed-girls.mp3",
    "Zwielicht/03_-_Andersrum.lab": None,
    "Zwielicht/08_-_Blass.lab": "Zweieck/Blaß.flac",
}
STRAYS = ["Past Masters/01 Love Me Do.flac", "Past Masters/Revolution.flac", "Other/Track 03.flac"]
SECONDS = (2.0, 1.0, 3.0, 1.5, 2.5, 2.0, 1.0, 3.0)


def chords(labels=POP, seconds=SECONDS):
    ends = np.cumsum(seconds)
    return Regions(np.column_stack([ends - seconds, ends]), list(labels))


def pressing(audio, late=0.0, speed=1.0):
    return np.append(np.zeros(round(late * RATE)), soxr.resample(audio, RATE * speed, RATE))


def test_files_are_paired_despite_their_names(tmp_path):
    audio = [tmp_path / name for name in [*STRAYS, *PAIRS.values()] if name]
    found = pair_files([Path(name) for name in PAIRS], audio)
    assert found == {Path(labels): tmp_path / name for labels, name in PAIRS.items() if name}


def test_a_file_is_paired_by_its_tags(tmp_path):
    with soundfile.SoundFile(path := tmp_path / "XQZP.flac", "w", RATE, 1) as file:
        file.title = "Misery"
        file.write(np.zeros(RATE))
    assert pair_files([Path(name) for name in PAIRS], [path]) == {Path(next(iter(PAIRS))): path}


def test_each_paper_gets_its_own_albums_and_folds():
    songs = [Song(Path(), Path(name)) for name in PAIRS]
    counts = {method: len(selection.of(songs)) for method, selection in SELECTIONS.items()}
    assert counts == {
        "bello": 4,
        "papadopoulos": 8,
        "mauch": 10,
        "glazyrin": 15,
        "korzeniowski": 15,
    }
    albums = folds_for("papadopoulos", SELECTIONS["papadopoulos"].of(songs))
    assert sorted(map(len, albums)) == [1, 2, 2, 3]
    assert [len(fold) for fold in folds_for("mauch", SELECTIONS["mauch"].of(songs))] == [2] * 5


@pytest.mark.parametrize(
    ("late", "speed", "words"),
    [(0, 1, ""), (0.8, 1, "s later"), (0, 1.02, "% faster"), (0, 0.95, "a semitone lower")],
)
def test_another_pressing_is_recognised(late, speed, words):
    audio = pressing(played(POP * 3, SECONDS * 3), late, speed)
    found = align(read_array(audio, RATE), chords(POP * 3, SECONDS * 3))
    assert words in found.fault
    assert bool(found.fault) == bool(words)
    assert found.offset == pytest.approx(late, abs=0.15)
    assert 1 / found.stretch == pytest.approx(speed, abs=0.004)


def test_another_song_is_recognised():
    other = chords(["F#:maj", "Ab:min"] * 4)
    assert "another song" in align(read_array(played(POP, SECONDS), RATE), other).fault


@pytest.fixture
def folders(tmp_path):
    """One song fits, one starts late, one is damaged, and one is not among the records."""
    archive, records = tmp_path / "The Beatles Annotations", tmp_path / "records"
    text = "".join(f"{start} {end} {label}\n" for start, end, label in chords())
    for name in list(PAIRS)[:4]:
        for kind, content in (("chordlab", text), ("keylab", "0.0 16.0 Key C\n")):
            path = archive / kind / "The Beatles" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(content)
    records.mkdir()
    soundfile.write(records / "02 misery.flac", played(POP, SECONDS), RATE)
    soundfile.write(
        records / "Kansas City - Hey Hey Hey Hey.wav", pressing(played(POP, SECONDS), 1), RATE
    )
    (records / "Anna.mp3").write_bytes(b"no audio")
    return [str(records), str(archive)]


def printed_row(capsys):
    printed, messages = capsys.readouterr()
    (line,) = (line for line in printed.splitlines() if line.startswith("| `variant=printed` "))
    return [float(cell) for cell in line.split("|")[2:-1]], printed + messages


def test_a_table_stands_beside_the_papers_and_every_trouble_is_named(folders, capsys):
    assert main([*folders, "-m", "bello"]) == 0
    figures, text = printed_row(capsys)
    assert figures[::2] == [0.686, 0.815, 0.750]
    assert figures[1] > 0.9
    assert figures[3] < 0.7
    assert "Songs here: 2. The paper has 28" in text
    assert "no audio for 08_-_Love_Me_Do" in text
    assert "Anna.mp3" in text
    assert "s later" in text
    assert "misery.flac" not in text

    assert main([*folders, "-m", "bello", "--align"]) == 0
    assert printed_row(capsys)[0][3] > 0.85


def test_folders_in_the_wrong_order_are_refused(folders, capsys):
    assert main(folders[::-1]) == 1
    assert "records: no chord annotations of the papers' albums" in capsys.readouterr().err
