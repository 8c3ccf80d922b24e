"""The way in for Python programs."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from chordplugins._support.blas import one_blas_thread
from chordplugins.analysis import Analysis
from chordplugins.audio import read_array, read_file
from chordplugins.errors import UsageError
from chordplugins.registry import DEFAULT_METHOD, find_method
from chordplugins.rhythm.bars import check_beats


@one_blas_thread()
def analyse(
    audio: str | os.PathLike[str] | np.ndarray,
    rate: float | None = None,
    *,
    method: str = DEFAULT_METHOD,
    outputs: Iterable[str] | None = None,
    beats: str | os.PathLike[str] | np.ndarray | None = None,
    downbeats: Iterable[float] = (),
    **parameters: Any,
) -> Analysis:
    """Find the chords of a recording.

    Parameters
    ----------
    audio
        A file, or samples shaped (n,), (n, channels) or (channels, n).
    rate
        Samples a second. An array needs it, and a file has its own.
    method
        A plugin's identifier.
    outputs
        What to compute besides ``chords``; by default, all that the plugin has.
    beats
        Your own beats, in place of tracked ones: a file, (n,) times in seconds, or (n, 2) times and
        positions in the bar.
    downbeats
        Times in seconds at which a bar starts. The bars around each follow it.
    **parameters
        The plugin's parameters, as ``chordplugins list METHOD`` shows them.

    Returns
    -------
    Analysis
        The chords and the other outputs. Times are in seconds.

    Raises
    ------
    AudioError
        If the audio cannot be read.
    UsageError
        If the method, a parameter or an output is unknown, or a value is not allowed.

    Examples
    --------
    >>> from chordplugins.audio.synth import play_chords
    >>> samples = play_chords(["C:maj", "A:min", "F:maj", "G:maj"], rate=22050)
    >>> analyse(samples, 22050).chords.labels
    ['C:maj', 'A:min', 'F:maj', 'G:maj']
    """
    plugin = find_method(method)(**parameters)
    plugin.prepare()
    given = None if beats is None else _read_beats(beats)
    if outputs is not None:
        outputs = [outputs] if isinstance(outputs, str) else list(outputs)
    transforms = plugin.streamed_for(outputs)
    if isinstance(audio, str | os.PathLike):
        if rate is not None:
            raise UsageError(f"{audio}: a file has its own sample rate; leave out rate")
        signal, source = read_file(audio, transforms, plugin.needs_samples), Path(audio)
    elif rate is None:
        raise UsageError("an array needs its sample rate: analyse(samples, rate=44100)")
    else:
        signal, source = read_array(audio, rate, transforms, plugin.needs_samples), None
    analysis = plugin.run(signal, outputs, source, given, downbeats)
    if isinstance(beats, str | os.PathLike):
        from chordplugins.formats.same_song import warn_if_of_another_song

        warn_if_of_another_song(Path(beats), analysis)
    return analysis


def _read_beats(beats: str | os.PathLike[str] | np.ndarray) -> np.ndarray:
    from chordplugins.formats import read_beats

    return read_beats(beats) if isinstance(beats, str | os.PathLike) else check_beats(beats)


analyze = analyse
