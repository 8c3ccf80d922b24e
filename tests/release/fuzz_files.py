"""Coverage-guided fuzzing of what reads users' files: a file is read, or refused in our own words.

python -m tests.release.fuzz_files TARGET [libFuzzer's options] CORPUS-FOLDER-OR-FILE
"""

import io
import sys
import tempfile
import warnings
import zipfile
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import atheris
import numpy as np

with atheris.instrument_imports(include=["chordplugins", "zipfile"]):
    from chordplugins.errors import AnnotationError, ChordPluginsWarning, ModelError
    from chordplugins.formats import read_beats, read_chords
    from chordplugins.formats.readers import READERS
    from chordplugins.harmony import Chord
    from chordplugins.models.modelfile import load_model

    for reader in READERS:
        import_module(f"chordplugins.formats.readers.{reader.module}")


def annotation(content, path):
    path.write_bytes(content)
    with suppress(AnnotationError):
        chords = read_chords(path)
        edges = chords.intervals.ravel()
        assert np.isfinite(edges).all() and edges[0] >= 0 and (np.diff(edges) >= 0).all()
        assert all(Chord.parse(label) for label in chords.labels)
    with suppress(AnnotationError):
        assert (np.diff(read_beats(path)[:, 0]) > 0).all()


def model(content, path):
    """Anything but an archive is packed as arrays, or no mutation would get past the checksums."""
    if not content.startswith(b"PK"):
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            names = ("method", "format_version", "weights")
            for name, array in zip(names, content.split(b"\x93NUMPY")[1:], strict=False):
                archive.writestr(f"{name}.npy", b"\x93NUMPY" + array)
        content = packed.getvalue()
    path.write_bytes(content)
    with suppress(ModelError):
        weights = load_model(path, "toy", {"weights": (None, 2)})["weights"]
        assert weights.shape[1:] == (2,) and np.isfinite(weights).all()


def main():
    target = {"annotation": annotation, "model": model}[sys.argv.pop(1)]
    warnings.simplefilter("ignore")
    warnings.simplefilter("error", RuntimeWarning)
    warnings.simplefilter("ignore", ChordPluginsWarning)
    with tempfile.TemporaryDirectory() as folder:
        atheris.Setup(sys.argv, lambda content: target(content, Path(folder, "input")))
        atheris.Fuzz()


if __name__ == "__main__":
    main()
