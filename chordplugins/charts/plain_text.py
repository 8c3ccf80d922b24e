from chordplugins.charts.writers.plain_text import write  # noqa: F401
