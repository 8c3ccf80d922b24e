"""A chart comes back from a saved analysis, and bars come back to corrected chords."""

import jams
import numpy as np
import pytest

from chordplugins import Events
from chordplugins.charts import build_chart
from chordplugins.cli import main
from chordplugins.formats import FORMATS, read_annotation
from tests.formats.examples import SAMPLES
from tests.musicians.pieces import in_sections, text_of, with_confidence, with_outputs, written

PHRASE = "C . | Am . | F . | G . | C . | Am . | Dm . | G7 ."
PIECE = with_outputs(
    with_confidence(
        in_sections(
            ("A", PHRASE),
            ("B", "F . | G . . | C . | C7 ."),
            ("A", PHRASE.replace("F", "Em")),
            metre="6/8",
            seconds=0.7,
        ),
        Em=0.3,
    ),
    tempo=Events(np.zeros(2), ["86 bpm", "171 bpm"], np.array([85.7, 171.4])),
    tuning=Events(
        np.array([0, 9.0]), ["428.5 Hz (close call)", "441.0 Hz"], np.array([428.5, 441])
    ),
    alternatives=Events(np.zeros(2), ["C:maj7", "E:min"], np.array([0.03, 0.01])),
)


def converted(capsys, *words):
    assert main(["convert", *map(str, words), "-"]) == 0
    return capsys.readouterr().out


def test_jams_holds_all_that_a_chart_needs_and_is_valid(tmp_path):
    PIECE.save(tmp_path / "song.jams")
    jam = jams.load(str(tmp_path / "song.jams"), validate=True)
    values = {a.sandbox.output: (a.namespace, [o.value for o in a.data]) for a in jam.annotations}
    assert values["sections"] == ("segment_open", ["A", "B", "A"])
    assert values["metre"] == ("tag_open", ["6/8"])
    assert values["tempo"] == ("tempo", [85.7, 171.4])
    assert values["tuning"] == ("pitch_hz", [428.5, 441])
    assert values["alternatives"] == ("tag_open", ["C:maj7", "E:min"])
    annotation = read_annotation(tmp_path / "song.jams")
    assert len(annotation.annotators) == 1
    first = build_chart(annotation.analysis, transpose=2).bars[0].symbols[0]
    assert [other[1:] for other in first.alternatives] == [("Dmaj7", 0.03), ("F#m", 0.01)]


@pytest.mark.parametrize("piece", [PIECE, written(PHRASE, beats=slice(0))], ids=["bars", "free"])
@pytest.mark.parametrize("name", ["chart", "chordpro", "mid", "musicxml"])
def test_a_saved_analysis_gives_the_same_chart(piece, name, tmp_path):
    piece.save(tmp_path / "song.jams")
    assert main(["convert", f"{tmp_path}/song.jams", f"{tmp_path}/again.jams"]) == 0
    assert main(["convert", f"{tmp_path}/again.jams", f"{tmp_path}/song.{name}"]) == 0
    assert (tmp_path / f"song.{name}").read_bytes() == FORMATS[name].render(piece)


def test_a_file_of_the_first_release_gives_a_chart(capsys):
    chart = converted(capsys, "-f", "chart", SAMPLES / "0.1.0.jams")
    assert "Key: B major   Tempo: 120 bpm   Metre: 4/4" in chart
    assert "| C#m . . F#7/A# " in chart


def test_corrected_chords_get_their_bars_and_sections_back(tmp_path, capsys):
    PIECE.save(tmp_path / "song.jams")
    PIECE.save(tmp_path / "song.lab")
    corrected = (tmp_path / "song.lab").read_text().replace("E:min", "F:maj")
    (tmp_path / "song.lab").write_text(corrected)
    chart = converted(
        capsys, "-f", "chart", "--beats", tmp_path / "song.jams", tmp_path / "song.lab"
    )
    assert chart == text_of(PIECE)


def test_bare_beat_times_are_counted_by_the_chords(tmp_path, capsys):
    written("C . . | Am . . | F . . | G . . | Em . . | Am . . | G7 . . | C . .").save(
        tmp_path / "a.lab"
    )
    np.savetxt(tmp_path / "beats.txt", np.arange(24) / 2)
    chart = converted(capsys, "-f", "chart", "--beats", tmp_path / "beats.txt", tmp_path / "a.lab")
    assert "Metre: 3/4" in chart
    assert " 0:06 | Em      | Am      | G7      | C       |" in chart


def test_beats_of_another_recording_are_refused_and_never_overwritten(tmp_path, capsys):
    lab, beats = tmp_path / "a.lab", tmp_path / "beats.csv"
    PIECE.save(lab)
    beats.write_text("100\n101\n102\n")
    assert main(["convert", str(lab), f"{tmp_path}/a.chart", "--beats", str(beats)]) == 1
    assert "beats.csv: the beats start at 100.0 s" in capsys.readouterr().err
    assert main(["convert", str(lab), str(beats), "--beats", str(beats)]) != 0
    assert beats.read_text() == "100\n101\n102\n"


def test_transposing_says_that_midi_stays_at_the_recordings_pitch(tmp_path, capsys):
    PIECE.save(tmp_path / "song.jams")
    assert main(["convert", f"{tmp_path}/song.jams", f"{tmp_path}/a.mid", "--transpose", "2"]) == 0
    assert "MIDI file stays at the recording's pitch" in capsys.readouterr().err
    assert (tmp_path / "a.mid").read_bytes() == FORMATS["mid"].render(PIECE)


def test_bars_without_sections_get_them_from_the_chords(tmp_path, capsys):
    verse, chorus = "C Am C Am Dm G7 C C " * 2, "F G Em A7 Dm Bb G G "
    names = (verse + chorus) * 3
    written(" | ".join(f"{name} . . ." for name in names.split())).save(tmp_path / "old.jams")
    chart = converted(capsys, "-f", "chart", tmp_path / "old.jams")
    assert "[B]" in chart
    assert " as A" in chart
