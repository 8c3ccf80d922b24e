"""Training the models of beats, bars, sections and keys. ``__main__.py`` is the whole recipe."""
