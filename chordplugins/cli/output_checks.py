"""Refusing an output that is named like a recording, and warning of options that do nothing."""

from collections.abc import Sequence
from pathlib import Path

from chordplugins.audio import AUDIO_SUFFIXES
from chordplugins.cli.messages import complain
from chordplugins.errors import UsageError
from chordplugins.formats import FORMATS, Options


def refuse_audio_name(output: Path) -> None:
    """Refuse an audio suffix: a slip such as ``-o *.wav`` would overwrite the first recording."""
    if output.suffix.lower() in AUDIO_SUFFIXES:
        raise UsageError(f"{output}: this is the name of a recording, and will not be written to")


def warn_of_unused(options: Options, formats: Sequence[str]) -> None:
    used = {option for name in formats for option in FORMATS[name].options}
    for option in ("include", "transpose", "capo", "unfold", "reference", "instrument"):
        if getattr(options, option) != getattr(Options(), option) and option not in used:
            takers = ", ".join(name for name, entry in FORMATS.items() if option in entry.options)
            complain(f"warning: --{option} has no effect here; the formats that take it: {takers}")
    if options.transpose and "mid" in formats:
        complain("warning: the MIDI file stays at the recording's pitch, to play along with it")
