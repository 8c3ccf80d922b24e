"""A disk cache of features, keyed by the audio's content and the settings that made them."""

import hashlib
import io
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from chordplugins._support.atomic import write_whole
from chordplugins._support.cache_folder import cache_folder
from chordplugins._support.version import __version__
from chordplugins.audio import read_file
from chordplugins.errors import AudioError, ChordPluginsWarning, WriteError
from chordplugins.features.signal import Signal
from chordplugins.training.progress import progress

Arrays = dict[str, np.ndarray]
Extractor = Callable[[Signal], Arrays]


def default_cache_folder() -> Path:
    return cache_folder() / "features"


@dataclass(frozen=True)
class FeatureCache:
    """Keeps features in ``folder``, or nowhere if that is None."""

    folder: Path | None

    def features(self, audio: Path, extract: Extractor, settings: Mapping[str, object]) -> Arrays:
        """``extract`` of the signal of ``audio``.

        ``settings`` must name the features and all that they depend on, in values with a stable
        ``repr``.
        """
        if self.folder is None:
            return extract(read_file(audio))
        entry = self.folder / f"{content_key(audio, settings)}.npz"
        # Whatever is wrong with an entry, making it again mends it.
        with suppress(Exception), entry.open("rb") as file, np.load(file) as stored:
            return dict(stored)
        arrays: dict = extract(read_file(audio))
        buffer = io.BytesIO()
        np.savez(buffer, **arrays)
        try:
            write_whole(entry, buffer.getvalue())
        except WriteError:
            message = f"{self.folder}: cannot write, so features are not cached"
            warnings.warn(message, ChordPluginsWarning, stacklevel=2)
        return arrays

    def features_of_all(
        self, files: Sequence[Path], extract: Extractor, settings: Mapping[str, object]
    ) -> list[Arrays]:
        """`features` of each file, with a progress bar."""
        with progress(files, "features", unit="file", disable=not files) as bar:
            return [self.features(audio, extract, settings) for audio in bar]


def content_key(path: Path, settings: Mapping[str, object]) -> str:
    digest = hashlib.sha256(repr((__version__, sorted(settings.items()))).encode())
    try:
        with path.open("rb") as file:
            while block := file.read(1 << 20):
                digest.update(block)
    except OSError as error:
        raise AudioError(f"{path}: cannot read: {error.strerror or error}") from error
    return digest.hexdigest()[:32]
