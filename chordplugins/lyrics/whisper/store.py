"""Finding a Whisper model by its name or its folder, and keeping its converted form."""

from __future__ import annotations

import os
import re
import zlib
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from chordplugins._support.cache_folder import cache_folder
from chordplugins._support.extras import install_hint
from chordplugins.errors import MissingToolError, ModelError

if TYPE_CHECKING:
    from chordplugins.lyrics.whisper.runtime import Whisper

DEFAULT_MODEL = "openai/whisper-base"
_PACKAGES = ("ctranslate2", "huggingface_hub", "safetensors", "tokenizers")
_DOWNLOAD_MEGABYTES = {"tiny": 150, "base": 290, "small": 970, "medium": 3060}
_CHECKPOINT = ("config.json", "generation_config.json", "tokenizer.json", "model.safetensors")
_CONVERTED = ("config.json", "tokenizer.json", "model.bin")


def has_extra() -> bool:
    """Whether ``chordplugins[lyrics]`` is installed. None of it is imported to find out."""
    return all(map(find_spec, _PACKAGES))


def require_extra(lyrics_name: str) -> None:
    if not has_extra():
        raise MissingToolError(
            f"{lyrics_name}: these words have no times. Tap them in with `chordplugins edit`, "
            f"or let a Whisper model time them: {install_hint('lyrics')}"
        )


def load_whisper(
    model: str = DEFAULT_MODEL, announce: Callable[[str], None] | None = None
) -> Whisper:
    """Load a model, downloading and converting it the first time.

    Parameters
    ----------
    model
        A folder; a name on Hugging Face; or one of OpenAI's sizes, such as ``small``. It holds a
        checkpoint in safetensors, or a model that was converted for CTranslate2.
    announce
        Is told of a download before it starts.

    Raises
    ------
    ModelError
        If it cannot be downloaded, or is no Whisper model.
    """
    from chordplugins.lyrics.whisper.runtime import Whisper

    source = Path(model) if Path(model).is_dir() else _downloaded(model, announce)
    folder = source if _holds(source, _CONVERTED) else _converted(source, model)
    try:
        return Whisper(folder)
    except MemoryError:
        raise
    except Exception as error:  # the libraries raise plain exceptions for a damaged file
        raise ModelError(f"{model}: cannot load the model in {folder}: {error}") from error


def _holds(folder: Path, names: tuple[str, ...]) -> bool:
    return all((folder / name).is_file() for name in names)


def _downloaded(model: str, announce: Callable[[str], None] | None) -> Path:
    from huggingface_hub import snapshot_download, try_to_load_from_cache

    if not re.fullmatch(r"(\w[\w.-]*/)?\w[\w.-]*", model):
        raise ModelError(f"{model}: is neither a folder nor a name such as {DEFAULT_MODEL}")
    name = model if "/" in model else f"openai/whisper-{model.removeprefix('whisper-')}"
    try:
        if isinstance(known := try_to_load_from_cache(name, "config.json"), str):
            folder = Path(known).parent
            if _holds(folder, _CHECKPOINT) or _holds(folder, _CONVERTED):
                return folder
        if announce:
            size = _DOWNLOAD_MEGABYTES.get(name.removeprefix("openai/whisper-"))
            announce(f"downloading {name}{f' ({size} MB)' if size else ''} from Hugging Face, once")
        wanted = [*_CHECKPOINT, *_CONVERTED, "vocabulary.*"]
        return Path(snapshot_download(name, allow_patterns=wanted))
    except Exception as error:  # those of the network depend on the client's version
        cause = str(error).strip().partition("\n")[0]
        raise ModelError(
            f"{model}: is no folder, and cannot be downloaded from Hugging Face: {cause}"
        ) from error


def _converted(checkpoint: Path, model: str) -> Path:
    if missing := [name for name in _CHECKPOINT if not (checkpoint / name).is_file()]:
        raise ModelError(f"{model}: is no Whisper model: it lacks {', '.join(missing)}")
    weights = (checkpoint / "model.safetensors").resolve()
    stamp = os.fsencode(f"{weights} {weights.stat().st_size} {weights.stat().st_mtime_ns}")
    folder = cache_folder() / "whisper" / f"{zlib.crc32(stamp):08x}"
    if _holds(folder, _CONVERTED):
        return folder
    from chordplugins.lyrics.whisper.checkpoints import convert

    folder.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=folder.parent) as temporary:
        (draft := Path(temporary, "model")).mkdir()
        try:
            convert(checkpoint, draft)
        except (OSError, MemoryError):
            raise
        except Exception as error:  # safetensors has an exception of its own
            raise ModelError(f"{model}: is damaged, or no Whisper model: {error!r}") from error
        if not _holds(folder, _CONVERTED):  # unless another process was quicker
            folder.mkdir(exist_ok=True)
            for file in sorted(draft.iterdir(), key=lambda file: file.name == "model.bin"):
                file.replace(folder / file.name)
    return folder
