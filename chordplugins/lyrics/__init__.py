"""A song's words: reading them, timing them, and setting chords over them.

Nothing is imported here, as every analysis can hold `words.Lyrics` and start-up must stay short.
"""
