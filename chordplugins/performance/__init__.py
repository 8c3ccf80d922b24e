"""An analysis as a player reads it: its bars, the chord on each beat, and its repeats settled."""

from chordplugins.performance.settling import settle

__all__ = ["settle"]
