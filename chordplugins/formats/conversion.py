"""Loading an annotation file for ``convert``, with all of it that the target format can hold."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from chordplugins._support.standard_input import STANDARD_INPUT
from chordplugins.analysis import Analysis
from chordplugins.audio import read_file
from chordplugins.audio.files import find_recording_beside
from chordplugins.decoding.timeline import cover, merge_neighbours
from chordplugins.errors import AnnotationError, AudioError, ChordPluginsWarning, UsageError
from chordplugins.features.signal import Signal
from chordplugins.formats.catalogue import Format
from chordplugins.formats.options import Options
from chordplugins.formats.reading import Annotation, read_annotation, read_beats
from chordplugins.formats.same_song import analysis_beside_beats, warn_if_of_another_song
from chordplugins.results import Events, Grid, Regions, Result
from chordplugins.rhythm.bars import PAUSE_SECONDS

# Sonic Visualiser's formats count time in samples of the audio.
_SONIC_FORMATS = ("svl", "sv")
# These outputs make no layer that is worth looking at.
_NOT_FOR_SONIC = ("tuning", "tempo", "alternatives")
# These outputs depend on how the beats were counted, so they go when the beats are replaced.
_OF_THE_BEATS = ("metre", "tempo")
# These outputs stay true of a recording when its chords are corrected.
_OF_THE_RECORDING = ("sections", "tuning")
# These hold annotations, and get no sections that the file did not have.
_AS_GIVEN = ("jams", "sv")
# In these a gap stays a gap; the others show it as no chord.
_WITH_GAPS = ("jams", "lab", "csv", "svl", "sv", "table", "beats")
_SAME_LENGTH_SECONDS = 0.1
_SHORTEST_GAP_SECONDS = 0.02


def load_for(
    target: Format,
    path: Path,
    options: Options,
    *,
    annotator: str | None = None,
    audio: Path | None = None,
    notation: str = "harte",
    beats: Path | None = None,
    key: str | None = None,
    correct: Callable[[Analysis], Analysis] | None = None,
) -> tuple[Analysis, Options]:
    """Read an annotation file, and prepare it to be written in another format.

    Parameters
    ----------
    target
        The format that will be written.
    path
        The annotation file.
    options
        The user's options for the writer.
    annotator
        Which of the file's chord annotations: a name, or a number from 0. By default the first.
    audio
        The recording, which gives the length, the sample rate and the tags. It is not analysed.
        For Sonic Visualiser's formats and for a page, one beside ``path`` is the default.
    notation
        How to write the chords: ``harte``, ``leadsheet`` or ``roman``.
    beats
        A file whose beats take the place of the annotation's own.
    key
        The key of Roman numerals in a file that states none.
    correct
        Applied to what was read, once it has its beats: it may set the key or a bar line.

    Returns
    -------
    analysis : Analysis
        The chords and the file's other outputs.
    options : Options
        ``options``, with the title and the outputs to include filled in.
    """
    if audio is None and target.name in (*_SONIC_FORMATS, "html"):
        audio = find_recording_beside(path)
    if audio is None and target.name == "sv":
        raise UsageError(f"{path}: a .sv session needs the recording; name it with --audio")
    signal = read_file(audio, keep_samples=False) if audio else None
    end = signal.duration if signal else None
    annotation = read_annotation(path, annotator=annotator, end=end, key=key)
    analysis = annotation.analysis
    if signal is None and target.name == "html":
        audio, signal = _recording_nearby(path, annotation)
    if annotation.choice and annotator is None:
        _warn(f"{path}: using {annotation.choice}; --annotator chooses another")
    for aside in annotation.asides:
        _warn(f"{path}: {aside}")
    if signal:
        duration = max(signal.duration, float(analysis.chords.intervals[-1, 1]))
        analysis = replace(
            analysis,
            duration=duration,
            source=audio,
            source_rate=signal.source_rate,
            title=signal.title,
            artist=analysis.artist or signal.artist,
        )
    elif target.name == "svl" and not annotation.has_rate:
        _warn(f"{path}: taking the audio to be at {analysis.source_rate:g} Hz; --audio would tell")

    if beats:
        analysis = replace(analysis, outputs=_with_beats(analysis, beats))
    if correct:
        analysis = correct(analysis)
    if target.name not in _WITH_GAPS:
        _warn_of_gaps(path, analysis.chords)

    outputs = dict(analysis.outputs)
    if "sections" in target.outputs and "sections" not in outputs and target.name not in _AS_GIVEN:
        outputs |= _sections_by_chords(analysis)
    if target.name == "png":
        # A picture takes chords as plugins give them: no gaps and no repeats.
        outputs["chords"] = merge_neighbours(cover(analysis.chords, 0, analysis.duration))
    parameters = analysis.parameters | ({} if notation == "harte" else {"notation": notation})
    # Sonic Visualiser cannot save a session that holds an imported grid.
    include = tuple(
        name
        for name, result in outputs.items()
        if target.name not in _SONIC_FORMATS
        or not (isinstance(result, Grid) or name in _NOT_FOR_SONIC)
    )
    name = "" if path == STANDARD_INPUT else path.stem
    title = options.title or annotation.title or analysis.title or name
    provenance = options.provenance
    if annotation.recording:
        known = {"audio": annotation.recording, "sample_rate": analysis.source_rate}
        provenance = {**known, **provenance}
    return (
        replace(analysis, outputs=outputs, parameters=parameters),
        replace(options, include=include, title=title, provenance=provenance),
    )


def _recording_nearby(path: Path, annotation: Annotation) -> tuple[Path | None, Signal | None]:
    """One of the right name and length: beside ``path``, a folder above it, or here."""
    name = Path(annotation.recording).name or f"{path.stem}.wav"
    for folder in (path.parent, path.absolute().parent.parent, Path()):
        with suppress(AudioError, OSError, ValueError):  # the name may be any text
            named = folder / name
            audio = named if named.is_file() else find_recording_beside(named)
            signal = read_file(audio, keep_samples=False) if audio else None
            if (
                signal
                and abs(signal.duration - annotation.analysis.duration) < _SAME_LENGTH_SECONDS
            ):
                return audio, signal
    return None, None


def _with_beats(analysis: Analysis, path: Path) -> dict[str, Result]:
    """The outputs, with the beats at ``path`` and, if it is an analysis, what goes with them."""
    from chordplugins.rhythm.form import sections_for_chords
    from chordplugins.rhythm.metre import bars_for_chords

    beats = read_beats(path)
    if beats[0, 0] > analysis.duration + PAUSE_SECONDS:
        raise AnnotationError(
            f"{path}: the beats start at {beats[0, 0]:.1f} s, after the chords have ended"
        )
    outputs = {name: out for name, out in analysis.outputs.items() if name not in _OF_THE_BEATS}
    warn_if_of_another_song(path, analysis)
    beside = other.outputs if (other := analysis_beside_beats(path)) else {}
    for name in (*_OF_THE_BEATS, *_OF_THE_RECORDING):
        if name in beside:
            outputs.setdefault(name, beside[name])
    outputs["beats"] = counted = bars_for_chords(analysis.chords, beats)
    if "sections" not in outputs:
        outputs["sections"] = sections_for_chords(analysis.chords, counted)
    return outputs


def _sections_by_chords(analysis: Analysis) -> dict[str, Result]:
    """The form of an annotation that has bars and no sections, if it has several parts."""
    beats = analysis.outputs.get("beats")
    if not isinstance(beats, Events):
        return {}
    from chordplugins.rhythm.form import sections_for_chords

    sections = sections_for_chords(analysis.chords, beats)
    return {"sections": sections} if sum(label != "N" for label in sections.labels) > 1 else {}


def _warn_of_gaps(path: Path, chords: Regions) -> None:
    ends, starts = chords.intervals[:-1, 1], chords.intervals[1:, 0]
    if len(gaps := np.flatnonzero(starts - ends > _SHORTEST_GAP_SECONDS)):
        first = f"a gap from {ends[gaps[0]]:.2f} to {starts[gaps[0]]:.2f} s"
        found = f"{first} and {len(gaps) - 1} more are" if len(gaps) > 1 else f"{first} is"
        _warn(f"{path}: {found} shown as N.C.; if a chord goes on there, lengthen it")


def _warn(message: str) -> None:
    warnings.warn(message, ChordPluginsWarning, stacklevel=3)
