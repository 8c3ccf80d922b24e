"""Joining the page's files, its data and its recording into one HTML file."""

from __future__ import annotations

import json
import os
import re
from base64 import b64encode
from dataclasses import dataclass
from hashlib import sha256
from html import escape
from importlib.resources import files
from pathlib import Path
from urllib.parse import quote

from chordplugins.charts import plain_text
from chordplugins.charts.chart import Chart
from chordplugins.charts.heading import one_line
from chordplugins.charts.page.content import Json, Settings, page_content

_STYLES = (
    *("theme.css", "page.css", "stage.css", "transport.css"),
    *("names.css", "chart.css", "diagrams.css", "print.css"),
)
# Each comes after those that it imports.
_SCRIPTS = (
    *("elements.js", "song.js", "diagrams.js", "chart.js", "player.js", "sounds.js"),
    *("stage.js", "follower.js", "loops.js", "transport.js", "settings.js", "keyboard.js"),
    "main.js",
)
_IMPORT = re.compile(r"^import [^;]*;\n", re.M)
_PLACE = re.compile(r"<!-- place for the (\w+) -->")


@dataclass(frozen=True)
class Recording:
    """The ``content`` of an audio file to embed; or a file that is ``linked``; or neither."""

    content: bytes = b""
    media_type: str = ""
    linked: Path | None = None


def write_page(
    on_screen: Chart, on_paper: Chart, recording: Recording, settings: Settings
) -> bytes:
    """The page, in UTF-8.

    Parameters
    ----------
    on_screen, on_paper
        Charts of one analysis, neither transposed nor with a capo. The first must be unfolded.
    recording
        What it plays.
    settings
        How it opens.
    """
    content = page_content(on_screen, on_paper, settings)
    content["recording"] = _describe(recording)
    # As JSON escapes, no text of a user's can end its element or open a comment.
    data = json.dumps(content, separators=(",", ":")).replace("<", "\\u003c")
    # A page on a disk cannot load modules, so they become one.
    script = "\n".join(_IMPORT.sub("", _read(name)) for name in _SCRIPTS)
    audio = b64encode(recording.content).decode()
    parts = {
        "policy": f'<meta http-equiv="Content-Security-Policy" content="{_policy(script)}">',
        "title": f"<title>{escape(content['title'])}</title>",
        "styles": f"<style>\n{''.join(map(_read, _STYLES))}</style>",
        "text": escape(plain_text.write(on_paper).decode()),
        "data": f'<script type="application/json" id="song">{data}</script>',
        "recording": f'<script type="text/plain" id="recording">{audio}</script>',
        "script": f'<script type="module">{script}</script>',
    }
    return _PLACE.sub(lambda place: parts[place[1]], _read("page.html")).encode()


def _read(name: str) -> str:
    return (files(__package__) / "static" / name).read_text("utf-8")


def _policy(script: str) -> str:
    """The browser is to run this one script, and to fetch nothing but the recording."""
    digest = b64encode(sha256(script.encode()).digest()).decode()
    return (
        f"default-src 'none'; script-src 'sha256-{digest}'; style-src 'unsafe-inline'; "
        "img-src data:; media-src blob: file: 'self'"
    )


def _describe(recording: Recording) -> Json:
    path = recording.linked
    if path is None:
        return {"type": recording.media_type, "links": []}
    beside_the_page = f"./{quote(os.fsencode(path.name))}"
    return {"type": "", "name": one_line(path.name), "links": [path.as_uri(), beside_the_page]}
