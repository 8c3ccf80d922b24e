"""Analyses written by hand, for the formats that players use."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from chordplugins import Analysis, Regions
from chordplugins.decoding import timeline
from chordplugins.formats import FORMATS, Options
from chordplugins.harmony.notation import parse_chord
from chordplugins.rhythm.bars import numbered_beats


def beats_of(text):
    """The Harte label and the position of each beat of ``C . G . | Am . . .``.

    A short first bar is an upbeat.
    """
    bars = [bar.split() for bar in text.split("|")]
    labels, positions = [], []
    for index, bar in enumerate(bars):
        first = 1 + max(len(bars[1]) - len(bar), 0) if index == 0 and bars[1:] else 1
        positions += range(first, first + len(bar))
        for name in bar:
            labels.append(labels[-1] if name == "." else parse_chord(name).harte())
    return labels, np.array(positions)


def written(text, seconds=0.5, start=0.0, beats=slice(None), **facts):
    """The analysis of ``text``, with ``seconds`` for every beat or for each.

    Only the ``beats`` were heard; None is a plugin that tracks none.
    """
    labels, positions = beats_of(text)
    edges = start + np.append(0, np.cumsum(np.broadcast_to(seconds, len(labels))))
    spans, labels = (np.append(0.0, edges), ["N", *labels]) if start else (edges, labels)
    chords = Regions(np.column_stack([spans[:-1], spans[1:]]), labels)
    chords = timeline.merge_neighbours(chords)
    outputs = {"chords": timeline.spell(chords, timeline.key_regions(chords))}
    if beats is not None:
        outputs["beats"] = numbered_beats(edges[:-1][beats], positions[beats])
    return Analysis(outputs, edges[-1], source=Path("song.wav"), **facts)


def text_of(analysis, format="chart", **options):
    return FORMATS[format].render(analysis, Options(**options)).decode()


def with_outputs(analysis, **outputs):
    return replace(analysis, outputs=analysis.outputs | outputs)


def in_sections(*sections, metre=None, seconds=0.5):
    """The analysis of (label, text) pairs, with ``sections`` and perhaps a ``metre``."""
    analysis = written("|".join(text for _, text in sections), seconds)
    beats = [len(text.replace("|", " ").split()) for _, text in sections]
    edges = seconds * np.cumsum([0, *beats])
    form = Regions(np.column_stack([edges[:-1], edges[1:]]), [label for label, _ in sections])
    metres = {"metre": Regions(edges[None, [0, -1]], [metre])} if metre else {}
    return with_outputs(analysis, sections=form, **metres)


def with_confidence(analysis, usual=0.95, **by_name):
    """``analysis`` as recognised, with confidences: ``Em=0.3``, or else the ``usual``."""
    own = {parse_chord(name): confidence for name, confidence in by_name.items()}
    confidence = [own.get(parse_chord(label), usual) for label in analysis.chords.labels]
    chords = replace(analysis.chords, confidence=np.array(confidence))
    return replace(with_outputs(analysis, chords=chords), recognised=chords.copy())


def body_of(analysis, **options):
    """The rows of the text chart under its heading."""
    return text_of(analysis, **options).partition("\n\n")[2].splitlines()
