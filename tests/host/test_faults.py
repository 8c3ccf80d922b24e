"""A real host survives whatever its worker or its manifest does, and says what happened."""

import shutil
import socket
import struct
import subprocess
from pathlib import Path

import pytest

from chordplugins import find_method
from chordplugins.host import manifest
from chordplugins.host.descriptors import fingerprint
from chordplugins.host.installation import MANIFEST_NAME
from chordplugins.registry import DEFAULT_METHOD
from tests import hosts
from tests.command import wait_until
from tests.host.native import NEVER, message, ready
from tests.recordings import CHORDS

METHOD = find_method("papadopoulos")
KEY = "chordplugins:papadopoulos:chords"
NO_OTHER_FEATURES = bytes(4 * (len(METHOD.outputs) - 1))
HANG = "exec sleep 600"
LISTEN = "exec cat > /dev/null"
READY = ready()


def data(start=0, label=b"C:maj\0", count=1, rest=NO_OTHER_FEATURES):
    return message(b"DATA", struct.pack("<Iqq", count, start, 10**9) + label + rest)


def part(wait=NEVER, **features):
    return message(b"PART", struct.pack("<I", wait) + data(**features)[8:])


@pytest.fixture
def plugins(tmp_path):
    return hosts.install_plugins(tmp_path, ["papadopoulos"])


@pytest.fixture
def with_worker(plugins, audio):
    """Run the host on a worker that sends ``replies`` and ``then`` runs a shell command."""

    def run(replies, then):
        (plugins / "replies").write_bytes(replies)
        command = ["/bin/sh", "-c", f'cat "$0" >&0; {then}', str(plugins / "replies")]
        patience = 2 if then == HANG else 60
        (plugins / MANIFEST_NAME).write_bytes(manifest.render([METHOD], command, patience))
        return hosts.run_host(["vamp-simple-host", KEY, audio], plugins)

    return run


def edit_manifest(plugins, old, new):
    content = (plugins / MANIFEST_NAME).read_bytes()
    assert old in content
    (plugins / MANIFEST_NAME).write_bytes(content.replace(old, new))


def test_a_worker_written_from_the_protocol_is_understood(with_worker):
    done = with_worker(message(b"BUSY") + READY + message(b"BUSY") + data(), LISTEN)
    assert hosts.parse_simple_host(done.stdout) == [(0, 1, [], "C:maj")]


def test_features_of_polls_come_before_those_of_the_end(with_worker):
    replies = ready(2048) + part(1025) + message(b"BUSY") + part(start=10**9, label=b"F:maj\0")
    replies += data(start=2 * 10**9, label=b"G:maj\0")
    found = hosts.parse_simple_host(with_worker(replies, LISTEN).stdout)
    assert found == [(0, 1, [], "C:maj"), (1, 1, [], "F:maj"), (2, 1, [], "G:maj")]


@pytest.mark.parametrize(
    "reply", [message(b"PART", b"\1"), part(count=2), data()], ids=["no wait", "count", "DATA"]
)
def test_a_fault_at_a_poll_is_shown_at_once_and_keeps_what_came_before(with_worker, reply):
    done = with_worker(ready(1) + part(44100) + reply, LISTEN)
    chord, at_once, at_the_end = hosts.parse_simple_host(done.stdout)
    assert chord.label == "C:maj"
    assert "makes no sense" in at_once.label
    assert at_once.start == at_the_end.start == pytest.approx(1, abs=0.05)
    assert at_the_end.duration == pytest.approx(7, abs=0.1)


@pytest.mark.parametrize(
    ("replies", "then", "cause"),
    [
        (b"", "exit 3", "ended with exit status 3"),
        (b"", HANG, "stopped answering"),
        (b"Welcome to Python!\n", LISTEN, "makes no sense"),
        (message(b"REDY", b"\3\0\0\0"), LISTEN, "another version of the protocol"),
        (message(b"REDY", b"\2\0\0\0"), LISTEN, "makes no sense"),
        (message(b"REDY"), LISTEN, "another version of the protocol"),
        (message(b"FAIL", b"no %s\xff\n"), "exit 1", "no %s??"),
    ],
    ids=["dies", "hangs", "rubbish", "newer", "no wait", "no version", "refuses"],
)
def test_a_fault_at_the_start_makes_initialise_fail(with_worker, replies, then, cause):
    done = with_worker(replies, then)
    assert (done.returncode, done.stdout) == (1, "")
    assert cause in done.stderr


@pytest.mark.parametrize(
    ("replies", "then", "cause"),
    [
        (b"", "head -c 300000 > /dev/null; kill -9 $$", "ended with signal 9"),
        (b"", HANG, "stopped answering"),
        (message(b"BUSY") * 2000, LISTEN, "stopped answering"),
        (data()[:-3], "head -c 300000 > /dev/null", "ended with exit status 0"),
        (b"DATA\xff\xff\xff\xff", LISTEN, "makes no sense"),
        (READY, LISTEN, "makes no sense"),
        (data(count=2**32 - 1), LISTEN, "makes no sense"),
        (data(start=2**63 - 1), LISTEN, "makes no sense"),
        (data(label=b"\xed\xa0\x80\0"), LISTEN, "makes no sense"),
        (data(rest=NO_OTHER_FEATURES + b"more"), LISTEN, "makes no sense"),
    ],
    ids=[
        *("killed", "stops reading", "busy for ever", "cut off", "huge", "out of turn"),
        *("false count", "false time", "not UTF-8", "too long"),
    ],
)
def test_a_later_fault_is_shown_as_a_label_and_logged(with_worker, replies, then, cause):
    done = with_worker(READY + replies, then)
    [fault] = hosts.parse_simple_host(done.stdout)
    assert done.returncode == 0
    assert fault.label.startswith("chordplugins failed")
    assert cause in fault.label
    assert cause in done.stderr


def test_sonic_visualiser_shows_a_worker_that_was_killed_midway(toys, audio, tmp_path):
    program = hosts.SonicVisualiser(tmp_path, toys)
    [[*_, label]], afterwards = program.transform(audio, ["doomed:chords", "toy:chords"])
    assert label.startswith("chordplugins failed: the worker ended with signal 9")
    assert [row[-1] for row in afterwards] == ["C:maj", "A:min7"]
    assert "ended with signal 9" in program.log


def toy_in_manner(toys, folder, manner, patience=manifest.PATIENCE_SECONDS):
    """vamp-simple-host sets no parameters, so this changes the default."""
    shutil.copytree(toys, folder, dirs_exist_ok=True)
    edit_manifest(folder, b"\t0\t4\t0\t1\twell", b"\t0\t4\t%d\t1\twell" % manner)
    edit_manifest(folder, b"patience\t%d" % manifest.PATIENCE_SECONDS, b"patience\t%d" % patience)
    return folder


@pytest.mark.parametrize(("manner", "label"), [(2, "stopped answering"), (3, "C:maj")])
def test_long_work_is_told_from_a_hang(toys, audio, tmp_path, manner, label):
    plugins = toy_in_manner(toys, tmp_path, manner, patience=3)
    assert label in hosts.simple_host(plugins, "toy:chords", audio)[0].label


def is_running(process):
    try:
        return "zombie" not in Path(f"/proc/{process}/status").read_text()
    except OSError:
        return False


def test_a_worker_at_work_does_not_outlive_its_host(toys, audio, tmp_path):
    environment = hosts.host_environment(toy_in_manner(toys, tmp_path, manner=2))
    command = ["vamp-simple-host", "chordplugins:toy", audio]
    with hosts.running(command, env=environment, stderr=subprocess.PIPE, text=True) as host:
        worker = next(line for line in host.stderr if line.startswith("asleep")).split()[1]
        assert is_running(worker)
    assert wait_until(lambda: not is_running(worker))


def test_the_real_worker_refuses_another_version_and_leaves_at_end_of_file():
    assert converse(message(b"OPEN", b"\3\0\0\0")) == (1, b"FAIL")
    assert converse(b"OPE") == (0, b"")


def converse(requests):
    ours, theirs = socket.socketpair()
    with ours, theirs:
        ours.sendall(requests)
        ours.shutdown(socket.SHUT_WR)
        status = subprocess.run(manifest.worker_command(), stdin=theirs, timeout=60).returncode
        theirs.close()
        return status, ours.recv(1000).replace(message(b"BUSY"), b"")[:4]


def test_a_plugin_that_has_changed_since_installation_refuses_to_start(plugins, audio):
    edit_manifest(plugins, fingerprint(METHOD).encode(), b"00000000")
    done = hosts.run_host(["vamp-simple-host", KEY, audio], plugins)
    assert done.returncode == 1
    assert "has changed since it was installed; run 'chordplugins install'" in done.stderr


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content[:-4],
        lambda content: content.replace(b"manifest\t1", b"manifest\t2"),
        lambda content: content.replace(b"Chords", b"Ch\xffrds"),
        lambda content: content.replace(b"\nworker", b"\n\0orker"),
        lambda content: content.replace(b"\t25\t", b"\tmany\t"),
    ],
    ids=["empty", "half", "no end", "newer", "not UTF-8", "NUL", "no number"],
)
def test_a_damaged_manifest_offers_no_plugins(plugins, damage):
    file = plugins / MANIFEST_NAME
    file.write_bytes(damage(file.read_bytes()))
    done = hosts.run_host(["vamp-simple-host", "--list-ids"], plugins)
    assert (done.returncode, done.stdout) == (0, "")
    assert "damaged; run 'chordplugins install'" in done.stderr


def test_the_worker_runs_no_code_from_the_current_folder_or_beside_the_audio(audio, tmp_path):
    plugins = hosts.install_plugins(tmp_path / "plugins", [DEFAULT_METHOD])
    shutil.copy(audio, tmp_path)
    for name in ("chordplugins", "numpy", "sitecustomize", "struct", "soxr"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('ran')")
    environment = hosts.host_environment(plugins, PYTHONPATH=f".:{tmp_path}")
    found = hosts.simple_host(plugins, DEFAULT_METHOD, audio.name, cwd=tmp_path, env=environment)
    assert [chord.label for chord in found] == CHORDS


def test_the_default_worker_imports_nothing_heavy(audio, tmp_path):
    plugins = hosts.install_plugins(tmp_path, [DEFAULT_METHOD])
    edit_manifest(plugins, b"\t-I\t", b"\t-I\t-Ximporttime\t")
    done = hosts.run_host(["vamp-simple-host", f"chordplugins:{DEFAULT_METHOD}", audio], plugins)
    imported = {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert "numpy" in imported
    assert not imported & {"av", "jams", "librosa", "matplotlib", "mir_eval", "scipy", "soundfile"}
