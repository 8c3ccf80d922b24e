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
    from chordplugins.formats import FORMATS, read_annotation, read_beats, read_chords
    from chordplugins.formats.readers import READERS
    from chordplugins.harmony import Chord
    from chordplugins.lyrics.loading import read_lyrics
    from chordplugins.models.modelfile import load_model
    from tests.lyrics.songs import SONG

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


def lyrics(content, path):
    path.write_bytes(content)
    with suppress(AnnotationError):
        words = read_lyrics(path)
        write_words(SONG.with_lyrics(words))


def saved_lyrics(content, path):
    path.write_bytes(content)
    with suppress(AnnotationError):
        if words := read_annotation(path).analysis.lyrics:
            write_words(SONG.with_lyrics(words))


def write_words(analysis):
    """Whatever was read can be written, and our own LRC has every line, in order."""
    for name in ("sheet", "chordpro", "jams", "svl"):
        assert FORMATS[name].render(analysis)
    _title, *rows = FORMATS["lrc"].render(analysis).decode().splitlines()
    assert len(rows) == len(analysis.lyrics.lines)
    stamps = [row[1 : row.index("]")].split(":") for row in rows]
    times = [60 * int(minutes) + float(seconds) for minutes, seconds in stamps]
    assert times == sorted(times) and times[0] >= 0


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
    target = {each.__name__: each for each in (annotation, lyrics, saved_lyrics, model)}[
        sys.argv.pop(1)
    ]
    warnings.simplefilter("ignore")
    warnings.simplefilter("error", RuntimeWarning)
    warnings.simplefilter("ignore", ChordPluginsWarning)
    with tempfile.TemporaryDirectory() as folder:
        atheris.Setup(sys.argv, lambda content: target(content, Path(folder, "input")))
        atheris.Fuzz()


if __name__ == "__main__":
    main()
