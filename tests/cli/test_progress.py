"""The progress bar for one recording."""

import os
import pty
import subprocess
from contextlib import suppress

from tests.command import COMMAND
from tests.recordings import CHORDS, write_song


def read_screen(screen):
    with suppress(OSError):  # once the program has ended
        return os.read(screen, 1 << 16).decode()
    return ""


def test_slow_work_shows_its_step_and_leaves_the_screen_to_the_chords(tmp_path):
    content = write_song(tmp_path / "song.wav").read_bytes()
    screen, terminal = pty.openpty()
    words = [*COMMAND, "analyse", "-"]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=terminal, stderr=terminal) as run:
        os.close(terminal)
        run.stdin.write(content[:-1000])
        run.stdin.flush()
        shown = ""
        while "reading [00:" not in shown:
            shown += (text := read_screen(screen))
            assert text
        run.stdin.write(content[-1000:])
        run.stdin.close()
        while text := read_screen(screen):
            shown += text
    os.close(screen)
    assert run.returncode == 0
    lines = [line.rpartition("\r")[2] for line in shown.split("\r\n")]
    assert [line.split("\t")[2] for line in lines[:-1]] == CHORDS
    assert lines[0].startswith("0.0")
    assert lines[-1] == ""
