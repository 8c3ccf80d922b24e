"""Labelled audio from generated chords and from MIDI. Pitches are MIDI numbers, times seconds."""
