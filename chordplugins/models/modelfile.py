"""Trained parameters on disk: plain arrays in an .npz, with a method and a format version."""

import hashlib
import io
import math
import os
import zipfile
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np

from chordplugins._support.atomic import write_whole
from chordplugins.errors import ModelError

#: The format of a method's models, unless `LATER_FORMATS` has another.
FORMAT_VERSION = 1
LATER_FORMATS = {"leadsheet": 2, "mauch": 2}
MAX_BYTES = 256 << 20
MAX_ARRAYS = 2000
_PREAMBLE_BYTES = 10  # of a .npy file; the last two give the length of the header that follows

# The shape of each array that a method needs; None allows any size along that axis.
Shapes = Mapping[str, tuple[int | None, ...]]
# Given a file's path and its arrays in one format, the arrays in the next.
Migration = Callable[[str | os.PathLike[str], Mapping[str, np.ndarray]], dict[str, np.ndarray]]


def format_version(method: str) -> int:
    """Look up the format version in which a method's models are written.

    Parameters
    ----------
    method
        The plugin's identifier.
    """
    return LATER_FORMATS.get(method, FORMAT_VERSION)


def shipped_model(method: str) -> Path:
    """Give the path of the model that comes with the package.

    Parameters
    ----------
    method
        The identifier of a built-in plugin that has a model.
    """
    return Path(__file__).with_name(f"{method}.npz")


def weights_hash(method: str, path: str | os.PathLike[str] | None = None) -> str:
    """Name a model by the first 12 digits of its file's SHA-256, as ``sha256sum`` prints it.

    Parameters
    ----------
    method
        The plugin's identifier.
    path
        The file, or None for the model that comes with the package.

    Returns
    -------
    str
        The digits; empty if there is no such file, as for a method without a model.
    """
    try:
        content = Path(path or shipped_model(method)).read_bytes()
    except OSError:
        return ""
    return hashlib.sha256(content).hexdigest()[:12]


def save_model(path: str | os.PathLike[str], method: str, arrays: Mapping[str, np.ndarray]) -> None:
    """Write a model file, whole or not at all.

    Parameters
    ----------
    path
        The file to write, usually with the suffix ``.npz``.
    method
        The plugin's identifier. `load_model` refuses the file for any other.
    arrays
        Arrays of finite numbers, by name. The names ``method`` and ``format_version`` are taken.
    """
    buffer = io.BytesIO()
    content: dict = {
        "method": np.array(method),
        "format_version": np.array(format_version(method)),
        **arrays,
    }
    np.savez(buffer, **content)
    write_whole(path, buffer.getvalue())


def load_model(
    path: str | os.PathLike[str] | None,
    method: str,
    shapes: Shapes,
    migrations: Sequence[Migration] = (),
) -> dict[str, np.ndarray]:
    """Read and check a model file. Pickled objects are never loaded.

    Parameters
    ----------
    path
        The file, or None for the model that comes with the package.
    method
        The identifier of the plugin that the model must be for.
    shapes
        The shape of each array that must be there. None allows any size along an axis.
    migrations
        Functions that bring an older file up to date: the first takes format 1 to 2, and so on.

    Returns
    -------
    dict[str, np.ndarray]
        All the model's arrays, by name. Every number is finite. Copy an array to change it.

    Raises
    ------
    ModelError
        If the file is unreadable or damaged, is for another method, or has a newer format.

    Examples
    --------
    >>> save_model("mine.npz", "mine", {"templates": np.ones((24, 12))})
    >>> load_model("mine.npz", "mine", {"templates": (None, 12)})["templates"].shape
    (24, 12)
    """
    path = shipped_model(method) if path is None else path
    owner, version, arrays = _open_model(path)
    if owner != method:
        raise ModelError(f"{path}: a model for {owner}, not for {method}")
    if version.tolist() not in range(1, format_version(method) + 1):
        raise ModelError(
            f"{path}: model format version {version}, and this release reads up to "
            f"{format_version(method)}; upgrade chordplugins"
        )
    for migrate in migrations[int(version) - 1 :]:
        arrays = migrate(path, arrays)
    check_arrays(path, arrays, shapes)
    return arrays


def model_method(path: str | os.PathLike[str]) -> str:
    """Find which method a model file is for.

    Parameters
    ----------
    path
        The file.

    Raises
    ------
    ModelError
        If the file is unreadable, damaged or no model.
    """
    return _open_model(path)[0]


def check_arrays(
    path: str | os.PathLike[str], arrays: Mapping[str, np.ndarray], shapes: Shapes
) -> None:
    """Check that a model's arrays hold finite numbers and have the right shapes.

    Parameters
    ----------
    path
        The file that they came from, for the error message.
    arrays
        The arrays by name.
    shapes
        The shape of each array that must be there. None allows any size along an axis.

    Raises
    ------
    ModelError
        If an array is missing or fails a check.
    """
    for name, array in arrays.items():
        if array.dtype.kind not in "biuf" or not np.isfinite(array).all():
            raise ModelError(f"{path}: damaged model: {name} does not hold finite numbers")
    for name, shape in shapes.items():
        if name not in arrays:
            raise ModelError(f"{path}: damaged model: {name} is missing")
        found = arrays[name].shape
        if len(found) != len(shape) or any(
            wanted not in (None, size) for wanted, size in zip(shape, found, strict=True)
        ):
            raise ModelError(f"{path}: damaged model: {name} has the shape {found}, not {shape}")


def _open_model(path: str | os.PathLike[str]) -> tuple[str, np.ndarray, dict[str, np.ndarray]]:
    """A file's method, its format version and its other arrays."""
    try:
        arrays = _read_arrays(path)
    except OSError as error:
        raise ModelError(f"{path}: cannot read the model: {error.strerror or error}") from error
    except Exception as error:  # zipfile, zlib and NumPy each have several for a damaged file
        raise ModelError(f"{path}: not a model file, or a damaged one: {error}") from error
    owner, version = arrays.pop("method", None), arrays.pop("format_version", None)
    if owner is None or version is None:
        raise ModelError(f"{path}: not a chordplugins model: it names no method and format version")
    if not _is_text(owner) or version.dtype.kind not in "biuf":
        raise ModelError(f"{path}: damaged model: its method or format version cannot be read")
    return str(owner), version, arrays


def _is_text(array: np.ndarray) -> bool:
    # NumPy does not check code points, and fails with a SystemError on those beyond Unicode.
    if array.dtype.kind != "U":
        return False
    try:
        array.tobytes().decode("utf-32-be" if array.dtype.str[0] == ">" else "utf-32-le")
    except UnicodeDecodeError:
        return False
    return True


def _read_arrays(path: str | os.PathLike[str]) -> dict[str, np.ndarray]:
    with zipfile.ZipFile(path) as archive:
        members = archive.infolist()
        if len(members) > MAX_ARRAYS or sum(member.file_size for member in members) > MAX_BYTES:
            raise ValueError(f"over the limit of {MAX_ARRAYS} arrays or {MAX_BYTES >> 20} MB")
        return {m.filename.removesuffix(".npy"): _read_array(archive.read(m)) for m in members}


def _read_array(content: bytes) -> np.ndarray:
    # np.load allocates what a header claims before it reads, so the claim is checked here.
    header = content[: _PREAMBLE_BYTES + int.from_bytes(content[8:_PREAMBLE_BYTES], "little")]
    shape, fortran_order, dtype = _parse_header(header)
    if dtype.hasobject:
        raise ValueError("it holds pickled objects, which are never loaded")
    if math.prod(shape) * dtype.itemsize != len(content) - len(header):
        raise ValueError("an array is not as long as its header says")
    array = np.frombuffer(content, dtype, offset=len(header))
    return array.reshape(shape, order="F" if fortran_order else "C")


@lru_cache(64)  # parsing is most of the time of loading, and many arrays have the same header
def _parse_header(header: bytes) -> tuple[tuple[int, ...], bool, np.dtype]:
    stream = io.BytesIO(header)
    np.lib.format.read_magic(stream)
    return np.lib.format.read_array_header_1_0(stream)
