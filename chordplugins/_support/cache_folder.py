"""The user's cache folder, for files that only save time and can be deleted."""

import os
from pathlib import Path


def cache_folder() -> Path:
    """``~/.cache/chordplugins``, or the same under ``XDG_CACHE_HOME``."""
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "chordplugins")
