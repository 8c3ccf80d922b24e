"""The C library on its own: its ABI, its parsers and its housekeeping."""

import re
import subprocess
from pathlib import Path

import pytest

from chordplugins.host.installation import LIBRARY_NAME
from plugins import build
from tests.host import native

SDK_HEADER = Path("/usr/include/vamp/vamp.h")


def layout_queries():
    """The size of every type in the SDK's header, and the place and size of every member."""
    header = re.sub(r"/\*.*?\*/|//.*?\n", "", SDK_HEADER.read_text(), flags=re.DOTALL)
    for kind, body, name in re.findall(r"typedef (\w+)[^{;]*\{(.*?)\} (\w+);", header, re.DOTALL):
        yield f"sizeof({name})"
        if kind == "enum":
            yield from re.findall(r"\w+", body)
            continue
        for declaration in body.split(";")[:-1]:
            member = (re.findall(r"\(\*(\w+)\)", declaration) or re.findall(r"\w+", declaration))[
                -1
            ]
            yield f"offsetof({name}, {member})"
            yield f"sizeof((({name} *)0)->{member})"


def test_our_abi_has_the_sizes_and_offsets_of_the_sdk(tmp_path):
    queries = ["VAMP_API_VERSION", *layout_queries()]
    lines = "".join(f'printf("{query} %zu\\n", (size_t){query});\n' for query in queries)
    source = tmp_path / "layout.c"
    source.write_text(f"#include <stddef.h>\n#include <stdio.h>\nint main(void) {{\n{lines}}}\n")
    ours, theirs = (
        subprocess.check_output(native.compile_c(tmp_path / "layout", [source], "-include", header))
        for header in (build.SOURCES / "vamp_abi.h", SDK_HEADER)
    )
    assert b"offsetof(VampPluginDescriptor, releaseFeatureSet)" in ours
    assert ours == theirs


def test_the_library_exports_one_name_and_needs_only_libc(toys):
    said = subprocess.check_output(["objdump", "-pT", toys / LIBRARY_NAME], text=True)
    assert set(re.findall(r"NEEDED +(\S+)", said)) <= {"libc.so.6", "libdl.so.2", "libpthread.so.0"}
    assert re.findall(r"\.text\s.* (\w+)\n", said) == ["vampGetPluginDescriptor"]


def test_the_parsers_survive_fuzzing(tmp_path):
    rounds = 30_000
    # Both outcomes must be common, or the mutations never get past the first check.
    for accepted in native.fuzz(tmp_path, seed=1, rounds=rounds):
        assert 0.02 * rounds < accepted < 0.9 * rounds


@pytest.mark.parametrize(("method", "cycles"), [("papadopoulos", 4), ("live", 2)])
def test_instances_interleave_run_on_two_threads_and_leave_nothing_behind(tmp_path, method, cycles):
    assert native.sanitized_cycles(tmp_path, method, cycles) == native.right_lines(cycles)
