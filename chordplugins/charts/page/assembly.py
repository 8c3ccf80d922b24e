"""Joining the page's files, its data and its recording into one HTML file."""

from __future__ import annotations

import json
import os
import re
from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass, field
from hashlib import sha256
from html import escape
from pathlib import Path
from urllib.parse import quote

from chordplugins.charts.heading import one_line
from chordplugins.charts.page.chord_book import Json

_STATIC = Path(__file__).with_name("static")
_STYLES = (
    *("theme.css", "layout.css", "heading.css", "stage.css", "settings.css", "transport.css"),
    *("names.css", "chart.css", "diagrams.css", "print.css", "lyrics.css"),
)
# Each comes after those that it imports. `main.js` comes last, after those of an extension.
_SCRIPTS = (
    *("elements.js", "events.js", "state.js", "song.js", "diagrams.js", "bars.js", "chart.js"),
    *("count-in.js", "player.js", "recording.js", "sounds.js", "stage.js", "follower.js"),
    *("scrolling.js", "loops.js", "transport.js", "heading.js", "settings.js", "stepping.js"),
    *("keyboard.js", "lyrics.js"),
)
_IMPORT = re.compile(r"^import [^;]*;\n", re.M)
_EXPORT = re.compile(r"^export ((?:async )?\w+ (\w+))", re.M)
_PLACE = re.compile(r"<!-- place for the (\w+) -->")
_HOW_TO_CORRECT = (
    '<p id="correcting">Is a chord wrong? <code>chordplugins edit</code> corrects this chart.</p>'
)


@dataclass(frozen=True)
class Recording:
    """What a page plays: one of ``content``, ``linked`` and ``address``, or nothing.

    Attributes
    ----------
    content, media_type
        An audio file to embed.
    linked
        A file that stays on the disk.
    address
        Where the page's own server has it.
    name
        Of the file. By this and the ``content``, a browser tells whose settings it has kept.
    """

    content: bytes = b""
    media_type: str = ""
    linked: Path | None = None
    address: str = ""
    name: str = ""


@dataclass(frozen=True)
class Extension:
    """What the editor adds to the page.

    Attributes
    ----------
    scripts
        Modules, each after those that it imports. They run before the page is first drawn.
    styles
        Style sheets, which come after the page's own.
    markup
        HTML for the end of ``#app``.
    policy
        More directives for the content security policy, such as ``connect-src 'self'``.
    data
        What the scripts find in ``extensionData``.
    """

    scripts: Sequence[Path] = ()
    styles: Sequence[Path] = ()
    markup: str = ""
    policy: str = ""
    data: Json = field(default_factory=dict)


def assemble_page(
    content: Json, recording: Recording, extension: Extension | None = None, text: str = ""
) -> bytes:
    """The page, in UTF-8.

    Parameters
    ----------
    content
        The song, from `page_content`.
    recording
        What it plays.
    extension
        The editor's files. Without them, the page says how it can be corrected.
    text
        The chart for a viewer that runs no script.
    """
    added = extension or Extension()
    data = content | {"recording": _describe(recording), "extension": added.data}
    # As JSON escapes, no text of a user's can end its element or open a comment.
    encoded = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    modules = [*(_STATIC / name for name in _SCRIPTS), *added.scripts, _STATIC / "main.js"]
    script = "\n".join(_in_own_scope(_read(module)) for module in modules)
    styles = [*(_STATIC / name for name in _STYLES), *added.styles]
    policy = escape(_policy(script, added.policy), quote=False)
    audio = b64encode(recording.content).decode()
    parts = {
        "policy": f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
        "title": f"<title>{escape(content['title'])}</title>",
        "styles": f"<style>\n{''.join(map(_read, styles))}</style>",
        "text": escape(text),
        "advice": "" if extension else _HOW_TO_CORRECT,
        "extension": added.markup,
        "data": f'<script type="application/json" id="song">{encoded}</script>',
        "recording": f'<script type="text/plain" id="recording">{audio}</script>',
        "script": f'<script type="module">{script}</script>',
    }
    return _PLACE.sub(lambda place: parts[place[1]], _read(_STATIC / "page.html")).encode()


def _read(path: Path) -> str:
    return path.read_text("utf-8")


def _in_own_scope(module: str) -> str:
    """A page on a disk cannot load modules. They become one, and share only what they export."""
    names = ", ".join(name for _, name in _EXPORT.findall(module))
    body = _EXPORT.sub(r"\1", _IMPORT.sub("", module))
    return f"const {{ {names} }} = (() => {{\n{body}return {{ {names} }};\n}})();\n"


def _policy(script: str, more: str) -> str:
    """The browser is to run this one script, and to fetch nothing but the recording."""
    digest = b64encode(sha256(script.encode()).digest()).decode()
    return (
        f"default-src 'none'; script-src 'sha256-{digest}'; style-src 'unsafe-inline'; "
        f"img-src data:; media-src blob: file: 'self'; {more}"
    ).rstrip("; ")


def _describe(recording: Recording) -> Json:
    links = []
    if path := recording.linked:
        beside_the_page = f"./{quote(os.fsencode(path.name))}"
        links = [path.as_uri(), beside_the_page]
    return {
        "type": recording.media_type,
        "name": one_line(recording.name),
        "digest": sha256(recording.content).hexdigest()[:16],
        "address": recording.address,
        "links": links,
    }
