"""A page to play along with, which holds the recording or links to it."""

import warnings
from dataclasses import replace

from chordplugins.analysis import Analysis
from chordplugins.audio.for_browsers import LONGEST_MINUTES, audio_for_browsers
from chordplugins.charts.building import player_notation
from chordplugins.charts.page import Recording, Settings, write_page
from chordplugins.errors import ChordPluginsWarning
from chordplugins.formats.options import Options


def write(analysis: Analysis, options: Options) -> bytes:
    # The page itself moves the chords, so both charts are at the recording's pitch.
    at_pitch = replace(options, transpose=0, capo=0)
    return write_page(
        on_screen=replace(at_pitch, unfold=True).chart_of(analysis),
        on_paper=at_pitch.chart_of(analysis),
        recording=_recording(analysis),
        settings=Settings(options.transpose, options.capo, player_notation(analysis)),
    )


def _recording(analysis: Analysis) -> Recording:
    source = analysis.source
    if source is None or not source.is_file():
        _warn(
            "the page has no recording, as there is no file of it; choose one on the page, "
            "or name it with `convert --audio`"
        )
        return Recording()
    if audio := audio_for_browsers(source, analysis.duration):
        return Recording(audio.content, audio.media_type)
    _warn(
        f"{source}: at over {LONGEST_MINUTES} minutes it is too long to embed, "
        "so the page links to it; keep it where it is, or beside the page"
    )
    return Recording(linked=source.resolve())


def _warn(message: str) -> None:
    warnings.warn(message, ChordPluginsWarning, stacklevel=3)
