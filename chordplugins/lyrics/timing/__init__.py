"""Giving plain words their times, from what a Whisper model hears."""
