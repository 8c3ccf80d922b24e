"""Reading files, arrays and a host's blocks into the mono signal that plugins analyse."""

from chordplugins.audio.arrays import read_array
from chordplugins.audio.files import AUDIO_SUFFIXES, read_file
from chordplugins.audio.stream import AudioStream

__all__ = ["AUDIO_SUFFIXES", "AudioStream", "read_array", "read_file"]
