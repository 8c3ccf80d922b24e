"""A page to play along with, which holds the recording or links to it."""

import warnings
from dataclasses import replace

from chordplugins.analysis import Analysis
from chordplugins.audio.for_browsers import LONGEST_MINUTES, audio_for_browsers
from chordplugins.charts.building import player_notation
from chordplugins.charts.page import Recording, Settings, assemble_page, page_content
from chordplugins.charts.page.chord_book import Json
from chordplugins.charts.writers import plain_text, sheet
from chordplugins.errors import ChordPluginsWarning
from chordplugins.formats.options import Options


def write(analysis: Analysis, options: Options) -> bytes:
    text = (sheet if analysis.lyrics else plain_text).write(options.chart_of(analysis)).decode()
    return assemble_page(song_content(analysis, options), _recording(analysis), text=text)


def song_content(analysis: Analysis, options: Options) -> Json:
    """What the page's script is told of a song."""
    # The page itself moves the chords, so the chart is at the recording's pitch.
    chart = replace(options, transpose=0, capo=0).chart_of(analysis)
    return page_content(chart, Settings(options.transpose, options.capo, player_notation(analysis)))


def _recording(analysis: Analysis) -> Recording:
    source = analysis.source
    if source is None or not source.is_file():
        _warn(
            "the page has no recording, as there is no file of it; choose one on the page, "
            "or name it with `convert --audio`"
        )
        return Recording()
    if audio := audio_for_browsers(source, analysis.duration):
        return Recording(audio.content, audio.media_type, name=source.name)
    _warn(
        f"{source}: at over {LONGEST_MINUTES} minutes it is too long to embed, "
        "so the page links to it; keep it where it is, or beside the page"
    )
    return Recording(linked=source.resolve(), name=source.name)


def _warn(message: str) -> None:
    warnings.warn(message, ChordPluginsWarning, stacklevel=3)
