"""Writing an analysis in any of the `FORMATS`, and reading annotation files.

A format is one row in ``catalogue.py``, and one module: here with ``write(analysis, options)``, or
in `chordplugins.charts` with ``write(chart)``. Both give bytes.
"""

from chordplugins.formats.catalogue import DEFAULT_FORMAT, FORMATS, Format, find_format, save
from chordplugins.formats.options import Options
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
