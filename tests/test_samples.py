"""Saved samples stand for users' files, so they never change.

To add one, append its line to tests/samples.sha256: ``sha256sum tests/models/NEW.npz``.
"""

import hashlib
from pathlib import Path

ROOT = Path(__file__).parents[1]
FOLDERS = ("tests/models", "tests/formats/samples", "tests/host/samples")


def pinned():
    lines = (ROOT / "tests/samples.sha256").read_text("utf-8").splitlines()
    return [tuple(line.split("  ", 1)) for line in lines]


def test_no_sample_has_changed():
    for digest, name in pinned():
        assert hashlib.sha256((ROOT / name).read_bytes()).hexdigest() == digest, name


def test_every_sample_is_pinned():
    present = {f"{folder}/{file.name}" for folder in FOLDERS for file in (ROOT / folder).iterdir()}
    new = " ".join(sorted(present - {name for _, name in pinned()}))
    assert not new, f"run: sha256sum {new} >> tests/samples.sha256"
