"""Text, ChordPro, MusicXML and MIDI: each has ``write(chart) -> bytes``."""
