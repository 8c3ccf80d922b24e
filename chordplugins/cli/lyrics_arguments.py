"""``--lyrics``, and the options of the model that times plain words."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from chordplugins.cli.arguments import one_file
from chordplugins.cli.messages import complain
from chordplugins.errors import UsageError
from chordplugins.formats import FORMATS

if TYPE_CHECKING:
    from chordplugins.batch.lyrics_source import LyricsSource


def add_lyrics_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("lyrics").add_argument
    add("--lyrics", type=one_file, metavar="FILE", help="LRC, SRT, WebVTT or plain words")
    add(
        "--lyrics-model",
        metavar="NAME|DIR",
        help="the Whisper model that times plain words: a name on Hugging Face, or a folder "
        "(default: openai/whisper-base)",
    )
    add("--lyrics-language", metavar="CODE", help="such as fr (default: what the model hears)")


def given_lyrics(
    arguments: argparse.Namespace, recording: Path | None = None
) -> LyricsSource | None:
    """Those of ``--lyrics``; or else the timed ones beside ``recording``, or in its tags."""
    if arguments.lyrics is None and (arguments.lyrics_model or arguments.lyrics_language):
        complain("warning: without --lyrics, --lyrics-model and --lyrics-language have no effect")
    if arguments.lyrics is None and recording is None:
        return None
    from chordplugins.batch.lyrics_source import LyricsSource
    from chordplugins.lyrics.loading import lyrics_of_recording, read_lyrics

    if arguments.lyrics:
        model = arguments.lyrics_model or LyricsSource.model
        language = arguments.lyrics_language and arguments.lyrics_language.lower()
        return LyricsSource(read_lyrics(arguments.lyrics), str(arguments.lyrics), model, language)
    if recording and (found := lyrics_of_recording(recording)):
        complain(f"using the lyrics in {found[1]}")
        return LyricsSource(*found)
    return None


def lyrics_for(arguments: argparse.Namespace, formats: Sequence[str]) -> LyricsSource | None:
    """Those of ``--lyrics``, unless they would change none of the ``formats``."""
    lyrics = given_lyrics(arguments)
    takers = [
        name
        for name, entry in FORMATS.items()
        if entry.needs_lyrics or "sections" in entry.outputs or name == "svl"
    ]
    if lyrics and not set(formats) & set(takers):
        complain("warning: --lyrics has no effect here; -f sheet prints the chords over the words")
        return None
    return lyrics


def require_lyrics(arguments: argparse.Namespace, formats: Sequence[str]) -> None:
    for name in formats:
        if FORMATS[name].needs_lyrics and arguments.lyrics is None:
            raise UsageError(f"{name} needs the song's words; give them with --lyrics FILE")
