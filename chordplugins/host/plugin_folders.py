"""Where each system's hosts look for plugins."""

import os
import sys
from pathlib import Path


def search_path() -> list[Path]:
    """The folders that hosts search, in their order."""
    home = Path.home()
    named = [folder for folder in os.environ.get("VAMP_PATH", "").split(os.pathsep) if folder]
    if named:
        return [Path(folder).absolute() for folder in named]
    if sys.platform == "win32":
        return [Path(os.environ.get("PROGRAMFILES", r"C:\Program Files"), "Vamp Plugins")]
    if sys.platform == "darwin":
        return [root / "Library/Audio/Plug-Ins/Vamp" for root in (home, Path("/"))]
    return [home / "vamp", home / ".vamp", Path("/usr/local/lib/vamp"), Path("/usr/lib/vamp")]


def is_searched(folder: Path) -> bool:
    return folder.resolve() in [searched.resolve() for searched in search_path()]


def is_writable(folder: Path) -> bool:
    """Whether ``folder`` can be written to, or else made."""
    nearest = next((f for f in (folder, *folder.parents) if f.exists()), folder)
    return nearest.is_dir() and os.access(nearest, os.W_OK)


def permission_advice() -> str:
    if sys.platform == "win32":
        return (
            "close all Vamp hosts and use a terminal opened with 'Run as administrator', "
            "or set VAMP_PATH to a folder of your own"
        )
    return "that needs administrator rights: use sudo, or name a folder of your own with --dir"
