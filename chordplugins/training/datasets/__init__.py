"""The data sets of docs/data.md: the lists of their tracks, and converters to a corpus."""
