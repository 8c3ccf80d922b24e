"""A chart as one web page to play along with.

All that takes music theory is worked out here, for every key that the player may choose, and put in
the page as JSON (``content.py``). The files in ``static/`` only draw it and keep time.
"""

from chordplugins.charts.page.assembly import Extension, Recording, assemble_page
from chordplugins.charts.page.content import Settings, page_content

__all__ = ["Extension", "Recording", "Settings", "assemble_page", "page_content"]
