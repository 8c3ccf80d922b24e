"""Finding what to edit, and the file to keep it in. Earlier corrections are always taken up."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import takewhile
from pathlib import Path

import numpy as np

from chordplugins._support.atomic import check_writable, is_same_file
from chordplugins._support.drafts import remove_abandoned_drafts
from chordplugins.analysis import Analysis
from chordplugins.api import analyse
from chordplugins.batch.protection import numbered
from chordplugins.editing.beat_grid import BeatGrid
from chordplugins.editing.chord_corrections import without_unwritten_chords
from chordplugins.editing.offers import CHROMA
from chordplugins.editing.overlays import with_outputs
from chordplugins.editing.pitch_corrections import semitones_shifted
from chordplugins.editing.server.song_file import SongFile, own_sandbox
from chordplugins.errors import AnnotationError, ChordPluginsWarning, UsageError, WriteError
from chordplugins.formats import FORMATS, Options, read_annotation
from chordplugins.formats.conversion import load_for
from chordplugins.performance import settle
from chordplugins.results import Events, Grid
from chordplugins.rhythm.recount import recount

#: What the editor needs of a recording.
OUTPUTS = (*FORMATS["html"].outputs, *CHROMA)
_OF_THE_RECORDING = ("beats", "metre", "tempo", "sections", "tuning")
_SAME_LENGTH_SECONDS = 0.5
_ORIGIN = "corrected_from"


def open_recording(
    heard: Analysis, output: Path | None, is_asked_for: bool
) -> tuple[Analysis, SongFile]:
    """Go on from the recording's JAMS file if it has one, and else from what was just ``heard``.

    If that ``is_asked_for``, by a method or a parameter, only corrections take its place.
    """
    audio = heard.source
    assert audio is not None

    def is_of_it(path: Path, saved: Analysis) -> bool:
        sandbox = own_sandbox(path) or {}
        name = str(sandbox.get("audio", audio.name))
        is_named = name == audio.name or not os.path.lexists(audio.parent / name)
        excess = saved.duration - heard.duration  # an annotation may outlast its recording
        fits = abs(excess) < _SAME_LENGTH_SECONDS or (excess > 0 and _ORIGIN in sandbox)
        return is_named and fits

    path, saved = _choose_file(audio, output, is_of_it)
    if saved is None or (is_asked_for and not saved.is_corrected):
        return _as_shown(heard), SongFile(path)
    if is_asked_for:
        _warn(f"{path}: going on from your corrections; to analyse afresh, name a new file with -o")
    return _as_shown(_completed(saved, heard)), SongFile(path)


def open_annotation(
    given: Path, output: Path | None, audio: Path | None, annotator: str | None, beats: Path | None
) -> tuple[Analysis, SongFile]:
    """Edit a JAMS file of ours in place. Any other file stays, and gets a JAMS file beside it.

    So does ours, if another ``annotator`` or other ``beats`` would displace what it holds.
    """
    # As ``convert`` reads it for a page, which finds the recording by itself.
    loaded, options = load_for(
        FORMATS["html"], given, Options(), annotator=annotator, audio=audio, beats=beats
    )
    analysis = _with_own_artist(replace(loaded, title=options.title))
    if analysis.source:
        wanted = CHROMA if "beats" in analysis.outputs else OUTPUTS
        analysis = _completed(analysis, analyse(analysis.source, outputs=wanted))
    is_ours = own_sandbox(given) is not None and given.suffix.lower() == ".jams"
    if is_ours and not (annotator or beats) and (not output or is_same_file(output, given)):
        _check_replaceable(given)
        return _as_shown(analysis), SongFile(given)

    origin = f"{given.name}, annotator {annotator}" if annotator else given.name
    path, saved = _choose_file(
        given, output, lambda path, _: (own_sandbox(path) or {}).get(_ORIGIN) == origin
    )
    if saved:
        if given.stat().st_mtime > path.stat().st_mtime:
            _warn(f"{given} is newer than {path}, from which the editor goes on; -o starts afresh")
        analysis = _completed(saved, analysis)
    return _as_shown(analysis), SongFile(path, {_ORIGIN: origin})


def reopened(path: Path, before: Analysis) -> Analysis:
    """What another program has made of the file that held ``before``."""
    return _as_shown(_completed(read_annotation(path).analysis, before))


def _choose_file(
    given: Path, output: Path | None, is_of_it: Callable[[Path, Analysis], bool]
) -> tuple[Path, Analysis | None]:
    """A file of ours that belongs to ``given``, with its analysis; or else a free name."""
    if output:
        saved = _read_if_ours(output)
        if os.path.lexists(output) and not (saved and is_of_it(output, saved)):
            raise UsageError(f"{output}: it holds something else than this song; choose another")
        _check_replaceable(output)
        return output, saved
    folder = given.parent if os.access(given.parent, os.W_OK) else Path()
    names = _names(folder, given.stem)
    taken = [next(names), *takewhile(os.path.lexists, names)]
    found = [
        (path, saved) for path in taken if (saved := _read_if_ours(path)) and is_of_it(path, saved)
    ]
    free = next(name for name in _names(folder, given.stem) if not os.path.lexists(name))
    if not found and own_sandbox(taken[0]) is not None and given.suffix.lower() != ".jams":
        _warn(f"{taken[0]} was not made from {given.name} as it is now, so it is left alone")
    found.sort(key=lambda pair: (pair[1].is_corrected, pair[0].stat().st_mtime))
    path, saved = found[-1] if found else (free, None)
    _check_replaceable(path)
    return path, saved


def _names(folder: Path, stem: str) -> Iterator[Path]:
    yield folder / f"{stem}.jams"
    yield from numbered(folder / f"{stem}.corrected.jams")


def _read_if_ours(path: Path) -> Analysis | None:
    """A damaged file of ours is an error, as starting afresh would hide the loss."""
    if own_sandbox(path) is not None:
        return read_annotation(path).analysis
    if path.is_file() and path.suffix == ".jams":
        try:
            read_annotation(path, annotator=0)
        except AnnotationError as error:
            _warn(f"{error}; it is left alone")
    return None


def _check_replaceable(path: Path) -> None:
    check_writable(path.parent)
    remove_abandoned_drafts(path.parent)
    if path.exists() and not os.access(path, os.W_OK):
        raise WriteError(f"{path}: it is read-only; name another file with -o")


def _completed(saved: Analysis, known: Analysis) -> Analysis:
    """``saved``, with the recording and the chroma of ``known``, and its bars if it has none."""
    if "beats" not in saved.outputs:
        found = {name: known.outputs[name] for name in _OF_THE_RECORDING if name in known.outputs}
        saved = replace(saved, outputs=found | saved.outputs)
    semitones = semitones_shifted(saved) - semitones_shifted(known)
    chroma = {
        name: replace(grid, values=np.roll(grid.values, semitones, axis=1))
        for name in CHROMA
        if isinstance(grid := known.outputs.get(name), Grid)
    }
    saved = replace(saved, source=known.source, title=saved.title or known.title)
    return with_outputs(replace(saved, source_rate=known.source_rate), **chroma)


def _with_own_artist(analysis: Analysis) -> Analysis:
    """An artist that a person removed does not come back from the recording's tags."""
    artists = analysis.corrections.get("artist")
    return replace(analysis, artist="") if artists and not artists.labels[0] else analysis


def _as_shown(analysis: Analysis) -> Analysis:
    """With just the chords, bars and keys that the page shows, so that those are what is saved."""
    beats = analysis.outputs.get("beats")
    if isinstance(beats, Events) and len(beats.times) > 1 and not len(BeatGrid.of(analysis).starts):
        analysis = with_outputs(analysis, **recount(analysis.outputs, analysis.duration))
    return without_unwritten_chords(with_outputs(settle(analysis), key=analysis.keys))


def _warn(message: str) -> None:
    warnings.warn(message, ChordPluginsWarning, stacklevel=3)
