"""The editor's back end, which only ``chordplugins edit`` imports.

``opening.py`` finds or makes the analysis, and ``song_file.py`` keeps it on the disk. ``desk.py``
holds it while it is edited, ``edits.py`` and ``questions.py`` list what a page may ask, and
``routes.py`` serves them behind ``guards.py``. ``static/`` has what the editor adds to the page.
"""
