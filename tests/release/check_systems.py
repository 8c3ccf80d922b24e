"""The wheels for every system are built, and those that can be are run under emulation."""

import os
import socket
import subprocess
import threading
import zipfile
from contextlib import suppress
from functools import cache

import pytest

from chordplugins import find_method
from chordplugins.host import manifest
from chordplugins.host.installation import MANIFEST_NAME
from plugins import build
from tests import hosts
from tests.host import native
from tests.host.environments import build_wheel, run

# The start of each kind of library, and where it names its processor.
SIGNATURES = {
    "linux-x86_64": (b"\x7fELF", b"\3\0\x3e\0"),
    "linux-arm64": (b"\x7fELF", b"\3\0\xb7\0"),
    "macos-x86_64": (b"\xcf\xfa\xed\xfe", b"\7\0\0\1"),
    "macos-arm64": (b"\xcf\xfa\xed\xfe", b"\x0c\0\0\1"),
    "windows-x86_64": (b"MZ", b"PE\0\0\x64\x86"),
}


@pytest.fixture(scope="module")
def library_of(tmp_path_factory):
    """The library out of a target's wheel, in a plugin folder."""

    @cache
    def extract(name):
        target, folder = build.TARGETS[name], tmp_path_factory.mktemp(name)
        wheel = build_wheel(folder, name)
        assert wheel.name.endswith(f"-py3-none-{target.wheel_platform}.whl")
        library = hosts.install_plugins(folder, ["papadopoulos"]) / f"chordplugins{target.suffix}"
        with zipfile.ZipFile(wheel) as archive:
            [member] = [n for n in archive.namelist() if n.startswith(build.HOME_IN_PACKAGE)]
            assert member.endswith(library.name)
            library.write_bytes(archive.read(member))
        return library

    return extract


def cross_compile(name, program, source, *flags):
    # Stripped like the library, or Zig compiles its C runtime a second time.
    compiler = [*build.ZIG, "-target", build.TARGETS[name].triple, "-s"]
    return native.compile_c(program, [native.PROGRAMS / source], *flags, compiler=compiler)


@pytest.mark.parametrize("name", build.TARGETS)
def test_each_wheel_holds_a_library_for_its_system(library_of, name):
    content, (start, processor) = library_of(name).read_bytes(), SIGNATURES[name]
    assert content.startswith(start)
    assert processor in content[:256]
    assert b"vampGetPluginDescriptor" in content


@pytest.mark.parametrize("name", ["linux-x86_64", "linux-arm64"])
def test_the_linux_libraries_need_no_glibc_after_2_17(library_of, name):
    words = run("readelf", "--version-info", library_of(name)).split()
    versions = [word.removeprefix("GLIBC_") for word in words if word.startswith("GLIBC_")]
    assert max([*map(int, version.split("."))] for version in versions) <= [2, 17]


def test_the_arm_library_runs_a_real_worker_under_qemu(library_of, tmp_path):
    host = cross_compile("linux-arm64", tmp_path / "host", "host.c", "-pthread", "-ldl")
    command = ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu", host]
    lines = native.run_cycles(tmp_path, command, library_of("linux-arm64"), 4)
    assert lines == native.right_lines(4)


@pytest.fixture(scope="module")
def worker_port():
    """A loopback port that starts a real worker for each connection."""
    workers = []

    def serve():
        with suppress(OSError):
            while True:
                with server.accept()[0] as connection:
                    workers.append(subprocess.Popen(manifest.worker_command(), stdin=connection))

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=serve, daemon=True).start()
        yield server.getsockname()[1]
    for worker in workers:
        worker.wait(60)


@pytest.fixture(scope="module")
def under_wine(library_of, worker_port, tmp_path_factory):
    folder, library = tmp_path_factory.mktemp("wine é"), library_of("windows-x86_64")
    host = cross_compile("windows-x86_64", folder / "host.exe", "host.c")
    relay = cross_compile("windows-x86_64", folder / "ré lay.exe", "relay_windows.c", "-lws2_32")
    variables = {"WINEPREFIX": str(folder / "prefix"), "WINEDEBUG": "-all", "LANG": "C.UTF-8"}
    environment = {"PATH": os.defpath, "WINEDLLOVERRIDES": "mscoree,mshtml=", **variables}

    def run_it(mode, cycles, patience=60):
        program = "Z:" + str(relay).replace("/", "\\")
        command = [program, str(worker_port), mode, 'a "quoted\\" folder\\']
        content = manifest.render([find_method("papadopoulos")], command, patience)
        library.with_name(MANIFEST_NAME).write_bytes(content)
        return native.run_cycles(
            library.parent, ["wine", host], library, cycles, env=environment, timeout=900
        )

    yield run_it
    run("wineserver", "--wait", env=environment, timeout=120)  # until no Windows process is left


def test_the_windows_library_gives_the_right_chords_and_leaks_no_handle(under_wine):
    assert under_wine("relay", 10) == native.right_lines(10)


@pytest.mark.parametrize(
    ("mode", "cause"), [("die", "ended with exit status 7"), ("hang", "stopped answering")]
)
def test_the_windows_library_survives_a_worker_that_fails(under_wine, mode, cause):
    lines = under_wine(mode, 0, patience=10)
    assert len(lines) == 2
    assert all(f"chordplugins failed: the worker {cause}" in line for line in lines)
