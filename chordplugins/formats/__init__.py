"""Writing an analysis in any of the `FORMATS`, and reading annotation files.

A format is one row in ``catalogue.py``, and one module: here with ``write(analysis, options)``, or
in `chordplugins.charts` with ``write(chart)``. Both give bytes.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from chordplugins.formats.catalogue import DEFAULT_FORMAT, FORMATS, Format, find_format, save
from chordplugins.formats.options import Options

if TYPE_CHECKING:
    from chordplugins.formats.reading import (
        ANNOTATION_SUFFIXES,
        Annotation,
        read_annotation,
        read_beats,
        read_chords,
    )

__all__ = [
    "ANNOTATION_SUFFIXES",
    "DEFAULT_FORMAT",
    "FORMATS",
    "Annotation",
    "Format",
    "Options",
    "find_format",
    "read_annotation",
    "read_beats",
    "read_chords",
    "save",
]


def __getattr__(name: str) -> Any:
    """Reading is imported when it is first wanted, since most runs only write."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.reading"), name)
