"""Running the command line as a process of its own, as a shell would."""

import os
import signal
import subprocess
import sys
import time

COMMAND = [sys.executable, "-m", "chordplugins"]

# A suite that runs in a shell's background ignores Ctrl-C, and would pass that on to the commands.
signal.signal(signal.SIGINT, signal.default_int_handler)
# Under nohup they would ignore a closed terminal too. A handler, unlike ignoring, is not inherited.
if signal.getsignal(signal.SIGHUP) == signal.SIG_IGN:
    signal.signal(signal.SIGHUP, lambda *_: None)


def run_command(*words, prefix=(), env=None, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    return subprocess.run(
        [*prefix, *COMMAND, *map(str, words)],
        env=os.environ | (env or {}),
        encoding="utf-8",
        errors="replace",
        timeout=120,
        **options,
    )


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return result
