"""Readers of annotation files. ``reading.py`` chooses among them by a file's content.

They raise `AnnotationError` with the place and the cause; the file's name is added there.
"""
