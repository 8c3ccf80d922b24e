"""``chordplugins listen`` as a running process, whose output is read as it comes."""

import io
import os
import subprocess
import threading
from contextlib import contextmanager

import soundfile

from tests.command import COMMAND, wait_until


def wav(samples, rate, subtype="PCM_16", format="WAV"):
    content = io.BytesIO()
    soundfile.write(content, samples, rate, subtype, format=format)
    return content.getvalue()


def labels_of(printed):
    return [line.split("\t")[-1] for line in printed.splitlines()]


class Listening:
    def __init__(self, process):
        self.process, self.printed = process, ""
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def _read(self):
        for line in self.process.stdout:
            self.printed += line.decode()

    def send(self, content):
        self.process.stdin.write(content)
        self.process.stdin.flush()

    def wait_for(self, label):
        wait_until(lambda: label in labels_of(self.printed) or self.process.poll() is not None)
        assert self.process.poll() is None, self.process.stderr.read()

    def ending(self):
        """The exit status, and what was written to standard error."""
        status = self.process.wait(120)
        self._reader.join(120)
        return status, self.process.stderr.read().decode()


@contextmanager
def listening(*words, env=None):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    environment = os.environ | (env or {})
    environment.pop("PYTHONUNBUFFERED", None)  # the command must flush by itself
    with subprocess.Popen([*COMMAND, "listen", *words], env=environment, **pipes) as process:
        try:
            yield Listening(process)
        finally:
            process.kill()
