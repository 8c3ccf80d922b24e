"""The rows that every reader returns, and the conversion of their labels to Harte's."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from chordplugins.decoding.timeline import keys_at
from chordplugins.errors import AnnotationError
from chordplugins.formats.readers import labels
from chordplugins.formats.readers.relative_chords import is_numeral, is_relative, read_relative
from chordplugins.results import Regions, Result

MAX_SECONDS = 24 * 3600
#: Times that were entered by hand may be this far out.
SLIP_SECONDS = 0.05


class NoChordsError(AnnotationError):
    """A file that is about something else, or empty."""


class Row(NamedTuple):
    """One chord, or other labelled span, as a file gives it.

    Attributes
    ----------
    place
        Where it stands in the file, for messages: ``line 3``.
    start
        Its start in seconds.
    end
        Its end in seconds; the same as ``start`` if the file only marks changes.
    label
        Its text. A chord may be a Harte label or a lead-sheet name.
    confidence
        From 0 to 1, if the file gives one.
    """

    place: str
    start: float
    end: float
    label: str
    confidence: float | None = None


@dataclass
class Layer:
    """One chord annotation of a file.

    Attributes
    ----------
    name
        What ``--annotator`` takes; it may be empty.
    outputs, details
        As a `Document`'s, but for these chords alone.
    aliases
        Other names that it answers to.
    keys
        The keys in which its Roman numerals count, if it states them.
    takes_numbers
        Whether a label such as ``5`` is a Nashville number.
    is_superseded
        Whether these are a recogniser's chords, kept beside corrected ones.
    """

    name: str
    rows: list[Row]
    outputs: dict[str, Result] = field(default_factory=dict)
    details: dict[str, Any] = field(default_factory=dict)
    aliases: tuple[str, ...] = ()
    keys: Regions | None = None
    takes_numbers: bool = False
    is_superseded: bool = False


@dataclass
class Document:
    """What a reader found in a file.

    Attributes
    ----------
    layers
        The chord annotations.
    outputs
        The other results, such as ``beats`` and ``key``, under the identifiers that plugins use.
    details
        Other attributes of an `Analysis` that the file gives, such as ``duration``.
    title
        The title that the file gives, or empty.
    recording
        The name of the audio file that it says it describes, or empty.
    asides
        Warnings, each with its place, for a user who wants more of the file than its chords.
    faults
        Why an output could not be read, by its identifier. That does not stop the chords.
    """

    layers: list[Layer]
    outputs: dict[str, Result] = field(default_factory=dict)
    details: dict[str, Any] = field(default_factory=dict)
    title: str = ""
    recording: str = ""
    asides: list[str] = field(default_factory=list)
    faults: dict[str, str] = field(default_factory=dict)


def in_harte(rows: Sequence[Row], remarks: list[str] | None = None) -> list[Row]:
    """Rewrite the labels in Harte's syntax, unless mir_eval and JAMS accept them all already."""
    for row in rows:
        if not labels.is_chord(row.label):
            text = row.label[: labels.LONGEST_LABEL]
            cause = f"{text!r} is not a chord" if text else "no chord"
            raise AnnotationError(f"{row.place}: {cause}; write one like C:maj, F#m7/A or N")
    names = {row.label: row.label.strip() for row in rows}
    if all(map(labels.is_harte, names)):
        return list(rows)
    if german := next((row for row in rows if labels.is_german(names[row.label])), None):
        has_b_flat = any(labels.names_b(name, flat=True) for name in names.values())
        if has_b_flat and any(map(labels.names_b, names.values())):
            cause = f"beside {german.label} and Bb, B may mean either; write H or Bb for it"
            raise AnnotationError(f"{german.place}: {cause}")
        names = {label: labels.from_german(name) for label, name in names.items()}
        if remarks is not None:
            remarks.append(f"{german.place}: {german.label} is a German name, so B means B flat")
    harte = {label: labels.to_harte(name) for label, name in names.items()}
    return [row._replace(label=harte[row.label]) for row in rows]


def without_numerals(layer: Layer, keys: Regions | None) -> list[Row]:
    """A layer's rows, with each numeral replaced by its chord in the key at its middle."""
    rows, is_degree = layer.rows, is_relative if layer.takes_numbers else is_numeral
    numbered = [index for index, row in enumerate(rows) if is_degree(row.label)]
    if not numbered:
        return list(rows)
    if keys is None:
        first = rows[numbered[0]]
        cause = (
            f"{first.label!r} is a numeral, and the file has no key; give one with convert --key"
        )
        raise AnnotationError(f"{first.place}: {cause}")
    # A time in a file may be a little before the change of key that it was on.
    middles = [(rows[index].start + rows[index].end) / 2 + 0.001 for index in numbered]
    named = list(rows)
    for index, key in zip(numbered, keys_at(keys, np.array(middles)), strict=True):
        if chord := read_relative(rows[index].label, key):
            named[index] = rows[index]._replace(label=key.spell(chord))
    return named
