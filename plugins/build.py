"""The build hook that compiles the Vamp library into the package.

The compiler is Zig's, from the ziglang package: the machine needs none of its own, and any machine
can build for any system. Set CHORDPLUGINS_TARGET to one of `TARGETS` to build for another.
"""

import os
import platform
import shlex
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

SOURCES = Path(__file__).parent
HOME_IN_PACKAGE = "chordplugins/host/native"
C_FLAGS = [
    *("-std=c11", "-O2", "-fvisibility=hidden"),
    *("-Wall", "-Wextra", "-Wconversion", "-Wshadow", "-Wno-unused-parameter", "-Werror"),
]
ZIG = (sys.executable, "-m", "ziglang", "cc")


class Target(NamedTuple):
    """What to build for. Without a Zig ``triple`` it is this machine, with its own compiler."""

    triple: str
    wheel_platform: str
    suffix: str


TARGETS = {
    "linux-x86_64": Target("x86_64-linux-gnu.2.17", "manylinux_2_17_x86_64", ".so"),
    "linux-arm64": Target("aarch64-linux-gnu.2.17", "manylinux_2_17_aarch64", ".so"),
    "macos-x86_64": Target("x86_64-macos.11.0", "macosx_11_0_x86_64", ".dylib"),
    "macos-arm64": Target("aarch64-macos.11.0", "macosx_11_0_arm64", ".dylib"),
    "windows-x86_64": Target("x86_64-windows-gnu", "win_amd64", ".dll"),
}


def this_machine() -> Target:
    system = {"darwin": "macos", "win32": "windows"}.get(sys.platform, sys.platform)
    machine = platform.machine().lower()
    name = f"{system}-{ {'amd64': 'x86_64', 'aarch64': 'arm64'}.get(machine, machine) }"
    if name in TARGETS and (system != "linux" or platform.libc_ver()[0] == "glibc"):
        return TARGETS[name]
    wheel_platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
    return Target("", wheel_platform, ".dll" if system == "windows" else ".so")


def source_files(target: Target) -> list[Path]:
    other_system = "process_posix.c" if target.suffix == ".dll" else "process_windows.c"
    return sorted(path for path in SOURCES.glob("*.c") if path.name != other_system)


def compile_library(target: Target, folder: Path) -> Path:
    library = folder / f"chordplugins{target.suffix}"
    own_compiler = shlex.split(os.environ.get("CC", "cc"))
    compiler = [*ZIG, "-target", target.triple] if target.triple else own_compiler
    linking = ["-shared", "-s", *(["-fPIC", "-ldl"] if target.suffix == ".so" else [])]
    sources = map(str, source_files(target))
    subprocess.run([*compiler, *C_FLAGS, *sources, *linking, "-o", str(library)], check=True)
    return library


class NativeLibrary(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        name = os.environ.get("CHORDPLUGINS_TARGET")
        if name and name not in TARGETS:
            raise ValueError(f"CHORDPLUGINS_TARGET cannot be {name}; allowed: {', '.join(TARGETS)}")
        target = TARGETS[name] if name else this_machine()
        self._scratch = tempfile.TemporaryDirectory()
        if version == "editable":
            folder = Path(self.root, HOME_IN_PACKAGE)
            folder.mkdir(exist_ok=True)
            compile_library(target, folder)
        else:
            library = compile_library(target, Path(self._scratch.name))
            build_data["force_include"][str(library)] = f"{HOME_IN_PACKAGE}/{library.name}"
        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{target.wheel_platform}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()
