"""Tempo, beats, bars and sections: one tracker for every method. Times are in seconds.

Three small networks do the listening: `activations` hears beats in the sound, `harmonic_rhythm`
hears bars in the chords, and `similarity` hears sections in the repeats. The other modules decode
what they say, and `findings` puts it all together.
"""

SLOWEST_BPM, FASTEST_BPM = 40, 240
