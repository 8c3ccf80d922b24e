"""What a writer can be told besides the analysis."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from chordplugins.results import Regions


@dataclass(frozen=True)
class Options:
    """Each format takes what applies to it.

    Attributes
    ----------
    include
        Outputs to write besides the format's own, such as ``chroma``: JAMS, .svl and .sv.
    transpose, capo
        Semitones, and a guitar's fret: the formats for players.
    reference
        Chords to show beside the analysis.
    title
        By default, the name of the audio file.
    provenance
        Plain JSON values that JAMS keeps in its sandbox.
    """

    include: tuple[str, ...] = ()
    transpose: int = 0
    capo: int = 0
    reference: Regions | None = None
    title: str = ""
    provenance: Mapping[str, Any] = field(default_factory=dict)
