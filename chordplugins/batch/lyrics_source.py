"""The user's lyrics for one recording, and the model that times them if they have no times."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from chordplugins.audio.files import read_samples
from chordplugins.errors import ChordPluginsWarning, UsageError
from chordplugins.lyrics.timing.aligning import time_lyrics
from chordplugins.lyrics.whisper.log_mel import RATE
from chordplugins.lyrics.whisper.store import DEFAULT_MODEL, load_whisper, require_extra
from chordplugins.lyrics.words import Lyrics

LONGEST_MINUTES = 30


@dataclass(frozen=True)
class LyricsSource:
    """Words, with the ``name`` that messages give them.

    Attributes
    ----------
    model
        A Whisper model's name on Hugging Face, or its folder.
    language
        A code such as ``fr``; by default, that which the model hears.
    """

    lyrics: Lyrics
    name: str = "the lyrics"
    model: str = DEFAULT_MODEL
    language: str | None = None

    def prepare(self, announce: Callable[[str], None] | None = None) -> None:
        """Download the model if it will be needed, and fail now if it cannot be used.

        Parameters
        ----------
        announce
            Is told of a download before it starts.
        """
        if self.lyrics.is_timed:
            return
        require_extra(self.name)
        model = load_whisper(self.model, announce)
        if self.language and not model.knows(self.language):
            cause = f"{self.model} knows no language {self.language!r}"
            raise UsageError(f"{cause}; give a code such as en, fr or ja")

    def timed(self, recording: Path | None, duration: float) -> Lyrics:
        """The lyrics with their own times, or else with those that the model finds.

        Parameters
        ----------
        recording
            The audio file. Only words without times need it.
        duration
            Its length, in seconds.
        """
        if self.lyrics.is_timed:
            if late := sum((line.start or 0) > duration for line in self.lyrics.lines):
                counted = (
                    f"{late} of {len(self.lyrics.lines)} lines start after the music has ended"
                )
                message = f"{self.name}: {counted}; are they of another version, or another song?"
                warnings.warn(message, ChordPluginsWarning, stacklevel=2)
            return self.lyrics
        require_extra(self.name)
        if recording is None or not recording.is_file():
            raise UsageError(f"{self.name}: words without times need the recording as a file")
        if duration > 60 * LONGEST_MINUTES:
            raise UsageError(f"{recording}: words are timed in {LONGEST_MINUTES} minutes at most")
        samples, model = read_samples(recording, RATE), load_whisper(self.model)
        return time_lyrics(self.lyrics, samples, model, self.language, self.name)
