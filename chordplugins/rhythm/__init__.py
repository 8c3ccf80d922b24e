"""Tempo, beats, bars and sections: one tracker for every method. Times are in seconds."""
