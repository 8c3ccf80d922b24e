import json

import numpy as np
import pytest
import soundfile

from chordplugins import analyse
from chordplugins.cli import main
from chordplugins.errors import AnnotationError, ChordPluginsWarning, UsageError
from chordplugins.formats import read_beats
from tests.musicians.band import RATE, play
from tests.musicians.pieces import written

TIMES = [0.25, 0.75, 1.25, 1.75, 2.25]
POSITIONS = [3, 1, 2, 3, 1]
WALTZ = "G . . | C . . | D . . | G . . | Em . . | C . . | D . . | G . ."


def table(row, head=""):
    rows = zip(TIMES, POSITIONS, (1, 2, 2, 2, 3), strict=True)
    return head + "".join(row.format(t=t, p=p, bar=b, i=i) for i, (t, p, b) in enumerate(rows))


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "beats.txt").write_text(text, encoding)
    return read_beats(tmp_path / "beats.txt").T.tolist()


@pytest.mark.parametrize(
    "text",
    [
        table("{t}\t{p}\n"),
        table("{t} {p}\r\n", "# my beats\n"),
        table("{t};{p}\n", "t;beat\n").replace(".", ","),
        table("{i},{t},{p}.0\n", ",time,position\n"),
        table("{t}\t{p}\t{bar}\n"),
        table("{t:.9f},{bar}.{p}\n"),
        table("{t:.6f}\t{t:.6f}\t{p}\n"),
        table('"song.wav",{t:.9f},"{p}"\n'),
    ],
    ids=["tabs", "spaces", "Excel", "pandas", "bars", "SV", "Audacity", "Sonic Annotator"],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_times_and_positions_are_read(tmp_path, text, encoding):
    assert read(tmp_path, text, encoding) == [TIMES, POSITIONS]


@pytest.mark.parametrize(
    "text",
    [
        table("{t}\n"),
        table("{t}\n").replace(".", ","),
        table("{t},New Point\n"),
        table("{t}\t{t}\t\n"),
        table("{t},{i}\n"),
        '<sv><data><model id="1" name="" sampleRate="100" type="sparse" dimensions="1" '
        'dataset="0"/><dataset id="0">'
        + "".join(f'<point frame="{100 * t:.0f}" label="{i + 1}"/>' for i, t in enumerate(TIMES))
        + "</dataset></data></sv>",
    ],
    ids=["plain", "decimal commas", "SV", "Audacity", "a running count", "a tapped layer"],
)
def test_times_without_positions_are_read(tmp_path, text):
    assert read(tmp_path, text) == [TIMES, [0] * 5]


def test_the_beats_of_a_jams_file_are_read(tmp_path):
    written("G | C . . | G", start=0.25).save(tmp_path / "song.jams")
    assert read_beats(tmp_path / "song.jams")[:, 0].tolist() == TIMES


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "holds no beats"),
        ("0.5\n", "at least two beats"),
        ("0.5\n1.0\noops\n", "line 3: 'oops' is not a time"),
        ("500\n1000\n1500\n", "not in seconds"),
        ("0 2 C:maj\n2 4 G:maj\n", "holds chords, not beats"),
    ],
)
def test_other_files_are_refused_with_the_cause(tmp_path, text, cause):
    with pytest.raises(AnnotationError, match=rf"beats\.txt: .*{cause}"):
        read(tmp_path, text)


def test_given_times_are_kept_and_counted():
    audio, times = play(WALTZ)
    beats = analyse(audio, RATE, beats=times + 0.013).outputs["beats"]
    assert beats.times.tolist() == (times + 0.013).tolist()
    assert beats.labels == ["1", "2", "3"] * 8


def test_beats_of_another_recording_get_a_warning():
    with pytest.warns(ChordPluginsWarning, match="the audio ends at 12.0 s"):
        beats = analyse(play(WALTZ)[0], RATE, beats=np.arange(0, 60, 0.5)).outputs["beats"]
    assert beats.times[-1] == 11.5


def test_beats_that_cannot_be_used_are_refused():
    audio, times = play(WALTZ)
    with pytest.raises(UsageError, match="papadopoulos has no beats"):
        analyse(audio, RATE, method="papadopoulos", beats=times)
    with pytest.raises(AnnotationError, match="times in seconds"):
        analyse(audio, RATE, beats=np.array([0.5, np.nan]))


def test_the_command_line_takes_a_file_and_notices_when_it_changes(tmp_path):
    audio, times = play(WALTZ)
    song, taps = tmp_path / "song.wav", tmp_path / "taps.txt"
    soundfile.write(song, audio, RATE)
    for metre in (2, 6):
        positions = np.arange(24) % metre + 1
        np.savetxt(taps, np.column_stack([times, positions]))
        assert main(["analyse", str(song), "--beats", str(taps), "-o", f"{tmp_path}/"]) == 0
        annotations = json.loads((tmp_path / "song.jams").read_text())["annotations"]
        (beats,) = (a["data"] for a in annotations if a["namespace"] == "beat")
        assert [beat["value"] for beat in beats] == positions.tolist()
