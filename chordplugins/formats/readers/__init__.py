"""Readers of annotation files. To add one, write its module and give it a row in `READERS`.

A reader's module has ``read(text) -> Document``; ``rows.py`` defines the `Document`. It raises
`AnnotationError` with the place and the cause, and ``reading.py`` adds the file's name.
"""

from typing import NamedTuple


class Reader(NamedTuple):
    """One kind of annotation file.

    Attributes
    ----------
    module
        The name of its module in this package, which is imported only when it is needed.
    opening
        A regular expression that matches the start of such a file's text.
    holds
        What such a file may be asked for: ``chords``, ``beats`` or both.
    suffixes
        The suffixes by which such files are found in folders, in lower case and with the dot.
    """

    module: str
    opening: str
    holds: tuple[str, ...]
    suffixes: tuple[str, ...] = ()


#: The first row that fits a file reads it. Tables have no opening of their own, so they come last.
READERS = (
    Reader("jams_file", r'\s*(\{\s*["}]|\[\s*[\[\]{])', ("chords", "beats"), (".jams",)),
    Reader("sv_file", r"\s*<(\?xml|!|sv\b)", ("chords", "beats"), (".svl", ".sv")),
    Reader("chord_table", "", ("chords",), (".lab", ".csv", ".tsv", ".txt")),
    Reader("beat_table", "", ("beats",)),
)
