"""Files, arrays and a host's blocks in; the common signal out."""

from chordplugins.audio.files import AUDIO_SUFFIXES, read_file
from chordplugins.audio.stream import AudioStream, read_array

__all__ = ["AUDIO_SUFFIXES", "AudioStream", "read_array", "read_file"]
