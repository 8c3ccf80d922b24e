"""A chart as one web page to play along with.

All that takes music theory is worked out here, for every key that the player may choose, and put in
the page as JSON (``content.py``). The files in ``static/`` only draw it and keep time.
"""

from chordplugins.charts.page.assembly import Recording, write_page
from chordplugins.charts.page.content import Settings

__all__ = ["Recording", "Settings", "write_page"]
