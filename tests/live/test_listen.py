"""``chordplugins listen`` on files and pipes."""

import os
import pty
import re
import signal
import struct
import subprocess
import threading
from contextlib import suppress

import numpy as np
import pytest

from chordplugins import Listener
from chordplugins.audio.decoded import Findings
from chordplugins.cli import main
from chordplugins.errors import AudioError
from chordplugins.formats import FORMATS, read_chords
from chordplugins.listening.recorded import read_blocks
from tests.command import COMMAND, wait_until
from tests.live.listening import labels_of, listening, wav
from tests.recordings import CHORDS, likeness, song, stereo, write_song

RATE = 22050
HEADER_BYTES, SECOND_BYTES = 44, 4 * RATE
SHORT = stereo(song(RATE)[:5000])


def with_length(content, length):
    """A recorder cannot know the length when it writes the header."""
    return content[:40] + struct.pack("<I", length) + content[HEADER_BYTES:]


def stream():
    return with_length(wav(stereo(song(RATE)), RATE), 2**32 - 1)


def test_a_file_gives_the_listeners_changes_and_saves_them(tmp_path, capsys):
    audio = write_song(tmp_path / "song.flac")
    assert main(["listen", str(audio), "-o", str(tmp_path / "take.jams")]) == 0
    lines = [line.split("\t") for line in capsys.readouterr().out.splitlines()]
    changes = Listener(RATE).feed(song(RATE))
    assert [label for _, label in lines] == CHORDS
    for (time, _), change in zip(lines, changes, strict=True):
        assert 0 <= float(time) - change.time < 0.001
    saved = read_chords(tmp_path / "take.jams")
    assert saved.labels == CHORDS
    np.testing.assert_allclose(saved.intervals[:, 1], [2, 4, 6, 8], atol=0.1)


@pytest.mark.parametrize(
    "format", [name for name in FORMATS if name not in ("beats", "sheet", "lrc")]
)
def test_a_take_is_saved_in_every_format(tmp_path, capsys, format):
    audio = write_song(tmp_path / "song.wav", ["A:min"], 1.0)
    words = ["listen", str(audio), "-o", str(tmp_path / f"take.{format}")]
    assert main([*words, "-p", "notation=leadsheet"]) == 0
    assert labels_of(capsys.readouterr().out) == ["Am"]
    assert (tmp_path / f"take.{format}").stat().st_size > 10


def test_a_pipe_that_stalls_and_then_ends_in_the_middle_of_a_frame(tmp_path):
    content, stall = stream(), HEADER_BYTES + int(2.4 * SECOND_BYTES) + 1
    with listening("-", "-o", tmp_path / "take.lab") as take:
        take.send(content[:stall])
        take.wait_for(CHORDS[1])
        assert labels_of(take.printed) == CHORDS[:2]
        take.send(content[stall:-3])
        take.process.stdin.close()
        assert take.ending() == (0, "")
    assert labels_of(take.printed) == read_chords(tmp_path / "take.lab").labels == CHORDS


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGHUP], ids=lambda n: n.name)
def test_ctrl_c_or_a_closed_terminal_saves_the_take(tmp_path, number):
    with listening("-", "-o", tmp_path / "take.lab") as take:
        take.send(stream()[: HEADER_BYTES + 3 * SECOND_BYTES])
        take.wait_for(CHORDS[1])
        take.process.send_signal(number)
        assert take.ending() == (0, "")
    assert read_chords(tmp_path / "take.lab").labels == CHORDS[:2]


def test_a_take_is_on_disk_before_it_ends_and_the_earlier_one_is_kept(tmp_path):
    saved = tmp_path / "take.lab"
    saved.write_text("0 1 E:min\n")
    with listening("-", "-o", saved) as take:
        take.send(stream()[: HEADER_BYTES + 3 * SECOND_BYTES])
        wait_until(lambda: read_chords(saved).labels == CHORDS[:2])
        take.process.kill()
    assert [copy.read_text() for copy in tmp_path.glob("*.bak")] == ["0 1 E:min\n"]


def test_a_fault_in_the_stream_keeps_the_take_so_far(tmp_path):
    with listening("-", "-o", tmp_path / "take.lab") as take:
        take.send(wav(song(RATE)[: 3 * RATE], RATE, "FLOAT"))
        take.wait_for(CHORDS[1])
        take.send(np.full(10, np.nan, "<f4").tobytes())
        status, said = take.ending()
    assert status == 1
    assert said == "chordplugins: <stdin>: holds NaN, infinite or absurdly large samples\n"
    assert read_chords(tmp_path / "take.lab").labels == CHORDS[:2]


def test_a_terminal_shows_the_chord_the_level_and_the_chords_before():
    screen, terminal = pty.openpty()
    environment = os.environ | {"COLUMNS": "60"}
    subprocess.run(
        [*COMMAND, "listen", "-"], input=stream(), stdout=terminal, env=environment, check=True
    )
    os.close(terminal)
    shown = b""
    with suppress(OSError), os.fdopen(screen, "rb", 0) as file:
        while more := file.read(4096):
            shown += more
    *_, last = drawings = shown.decode().strip("\r\n").split("\r")
    assert re.fullmatch(r" G +\[#+ *\] -\d+ dB +before: Am < F *", last)
    assert {len(drawing) for drawing in drawings} == {59}


def through_a_pipe(folder, content, piece=4099):
    os.mkfifo(folder / "pipe")

    def write():
        with suppress(BrokenPipeError), (folder / "pipe").open("wb", 0) as pipe:
            for start in range(0, len(content), piece):
                pipe.write(content[start : start + piece])

    threading.Thread(target=write, daemon=True).start()
    blocks = list(read_blocks(folder / "pipe", Findings()))
    assert {block.rate for block in blocks} == {RATE}
    return np.concatenate([block.samples for block in blocks])


@pytest.mark.parametrize(
    ("subtype", "format"),
    [
        *((subtype, "WAV") for subtype in ("PCM_U8", "PCM_24", "PCM_32", "DOUBLE", "ULAW")),
        *(("PCM_24", "WAVEX"), ("FLOAT", "WAVEX"), ("PCM_16", "RF64"), ("PCM_16", "FLAC")),
    ],
)
def test_every_encoding_on_a_pipe(tmp_path, subtype, format):
    found = through_a_pipe(tmp_path, wav(SHORT, RATE, subtype, format))
    assert found.shape == SHORT.shape
    assert likeness(found[:, 1], SHORT[:, 1]) > 0.99
    assert found.std() == pytest.approx(SHORT.std(), rel=0.03)


@pytest.mark.parametrize(
    "edit",
    [
        lambda content: with_length(content, 0),
        lambda content: with_length(content, 4002),
        lambda content: content + b"LIST\4\0\0\0INFO",
        lambda content: content[:36] + b"note\3\0\0\0odd\0" + content[36:],
    ],
    ids=["no length", "too short a length", "tags at the end", "a chunk of odd size"],
)
def test_all_the_samples_and_nothing_else_are_read_whatever_the_header_says(tmp_path, edit):
    found = through_a_pipe(tmp_path, edit(wav(SHORT, RATE)), piece=7)
    np.testing.assert_allclose(found, SHORT, atol=1e-4)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "the pipe is empty"),
        (b"some words\n" * 50, "not audio"),
        (wav(SHORT, RATE)[:30], "ended within the WAV header"),
        (b"RIFF\0\0\0\0WAVEdata\0\0\0\0", "header is damaged"),
        (wav(SHORT, 10), "10 Hz is outside the limits"),
    ],
    ids=["empty", "text", "half a header", "no format", "rate"],
)
def test_a_pipe_without_audio_is_explained(tmp_path, content, cause):
    with pytest.raises(AudioError, match=cause):
        through_a_pipe(tmp_path, content)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["-o", "take.docx"], "there is no format"),
        (["-o", "take.wav"], "the name of a recording"),
        (["-o", "take.sv"], "needs the recording as a file"),
        (["-o", "take.beats"], "finds no beats"),
        (["-o", "take.sheet"], "has no lyrics"),
        (["-o", "."], "this is a folder"),
        (["-o", "/dev/null/take.lab"], "cannot write"),
        (["-p", "tempo=3"], "live has no parameter 'tempo'"),
        (["-", "--device", "1"], "not to both"),
        (["missing.wav"], "missing.wav: cannot read"),
    ],
)
def test_what_would_lose_the_take_is_refused_before_it(tmp_path, monkeypatch, capsys, words, cause):
    monkeypatch.chdir(tmp_path)
    assert main(["listen", *words]) in (1, 2)
    assert cause in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
