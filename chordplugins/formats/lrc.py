"""Writing LRC: every line in order, with an estimated time for one that was not placed."""

from chordplugins.analysis import Analysis
from chordplugins.charts.heading import one_line
from chordplugins.formats.options import Options
from chordplugins.lyrics.pacing import pace
from chordplugins.lyrics.readers.lrc_file import ANY_TIME

# LRC has no escapes, so brackets that would be read as its own become their wide twins.
_DISARMED = str.maketrans("[]<>", "［］＜＞")


def write(analysis: Analysis, options: Options) -> bytes:
    """Write the title, the artist, and the start of each line to a hundredth of a second."""
    assert analysis.lyrics is not None
    tags = {"ti": options.title_of(analysis), "ar": options.artist_of(analysis)}
    rows = [f"[{tag}:{one_line(text).translate(_DISARMED)}]" for tag, text in tags.items() if text]
    for paced in pace(analysis.lyrics, analysis.duration):
        minutes, hundredths = divmod(round(paced.start * 100), 6000)
        text = ANY_TIME.sub(lambda time: time[0].translate(_DISARMED), paced.line.text)
        rows.append(f"[{minutes:02}:{hundredths / 100:05.2f}]{text}")
    return "".join(f"{row}\n" for row in rows).encode()
