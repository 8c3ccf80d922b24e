"""Writing and reading the manifest, which tells the native library of the plugins and Python.

It is lines of tab-separated fields; docs/protocol.md defines them.
"""

import os
import site
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from chordplugins.errors import ChordPluginsError
from chordplugins.host.descriptors import fingerprint, host_name, outputs_of, parameters_of
from chordplugins.plugin import Plugin

PATIENCE_SECONDS = 30

_FIRST_LINE = b"chordplugins-manifest\t1\n"
_LAST_LINE = b"end\n"
_BOOTSTRAP = (
    "import site, sys; sys.path[:0] = sys.argv[1:]; list(map(site.addsitedir, sys.argv[1:])); "
    "from chordplugins.host.worker import main; main()"
)


class Contents(NamedTuple):
    """What `doctor` needs of an installed manifest."""

    command: list[str]
    patience: int
    identifiers: list[str]


def worker_command() -> list[str]:
    """Starts a worker with this environment's packages, whatever the host's environment is.

    ``-I`` keeps out code in the host's current folder. It also hides the user's own site and
    PYTHONPATH, so those are named.
    """
    named = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    candidates = [*named, site.USER_SITE or ""]
    folders = [f for f in candidates if Path(f).is_absolute() and str(Path(f)) in sys.path]
    return [sys.executable, "-I", "-u", "-c", _BOOTSTRAP, *folders]


def render(
    methods: Iterable[type[Plugin]], command: Sequence[str], patience: int = PATIENCE_SECONDS
) -> bytes:
    for word in command:
        if "\t" in word or "\n" in word:
            raise ChordPluginsError(f"{word!r}: hosts cannot use a path with a tab or a line break")
    lines = [b"\t".join([b"worker", *map(os.fsencode, command)]), _line("patience", patience)]
    for method in methods:
        about = (host_name(method.name), method.description, method.maker, rights(method))
        lines.append(
            _line("plugin", method.identifier, *about, method.version, fingerprint(method))
        )
        lines += [_line("parameter", *p[:-1], *p.value_names) for p in parameters_of(method)]
        lines += [_line("output", *o[:-1], *o.bins) for o in outputs_of(method)]
    return _FIRST_LINE + b"".join(line + b"\n" for line in lines) + _LAST_LINE


def parse(content: bytes) -> Contents | None:
    """None for a manifest that is cut off, or of another version."""
    if not content.startswith(_FIRST_LINE) or not content.endswith(b"\n" + _LAST_LINE):
        return None
    text = content.decode(sys.getfilesystemencoding(), "surrogateescape")
    lines = [line.split("\t") for line in text.split("\n") if "\t" in line]
    last = {kind: fields for kind, *fields in lines}
    identifiers = [line[1] for line in lines if line[0] == "plugin"]
    try:
        return Contents(last["worker"], int(last["patience"][0]), identifiers)
    except (KeyError, ValueError):
        return None


def rights(method: type[Plugin]) -> str:
    """The licence to show in hosts; empty for another package's plugin, as we do not know it."""
    return "MIT licence" if method.__module__.startswith("chordplugins.") else ""


def decimal(number: float) -> str:
    """``number`` without an exponent, which neither the library nor Turtle's decimals allow."""
    return f"{number:.12f}".rstrip("0").removesuffix(".")


def _line(*fields: object) -> bytes:
    words = (decimal(f) if isinstance(f, int | float) else " ".join(str(f).split()) for f in fields)
    return "\t".join(words).replace("\0", "").encode(errors="replace")
