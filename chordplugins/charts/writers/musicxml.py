"""A chart as MusicXML 4.0: chord symbols over a staff with a slash for every beat.

A score cannot say "as A", so a section that recalls another is written out again.
"""

from __future__ import annotations

from xml.etree.ElementTree import Element, indent, tostring

from chordplugins._support.version import __version__
from chordplugins.charts.chart import Chart, Heading
from chordplugins.charts.heading import remarks
from chordplugins.charts.writers.musicxml_elements import add
from chordplugins.charts.writers.musicxml_staff import Staff

_PROLOGUE = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    '<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 4.0 Partwise//EN" '
    '"http://www.musicxml.org/dtds/partwise.dtd">\n'
)
# A4 paper, in tenths of a staff space, of which 40 are 6.4 mm.
_STAFF_MILLIMETRES, _PAGE_WIDTH, _PAGE_HEIGHT, _MARGIN = 6.4, 1312, 1856, 80
_SYSTEM_DISTANCE = 65


def write(chart: Chart) -> bytes:
    score = Element("score-partwise", version="4.0")
    _add_identification(score, chart.heading)
    _add_page(score)
    _add_credits(score, chart.heading)
    listed = add(add(score, "part-list"), "score-part", id="P1")
    add(listed, "part-name", "Chords", print_object="no")
    add(add(listed, "score-instrument", id="P1-I1"), "instrument-name", "Piano")
    muted = add(listed, "midi-instrument", id="P1-I1")  # the slashes are no notes to play
    for tag, value in (("midi-channel", 1), ("midi-program", 1), ("volume", 0)):
        add(muted, tag, value)
    Staff(add(score, "part", id="P1"), chart).write()
    indent(score)
    return f"{_PROLOGUE}{tostring(score, 'unicode')}\n".encode()


def _add_identification(score: Element, heading: Heading) -> None:
    add(add(score, "work"), "work-title", heading.title)
    identification = add(score, "identification")
    if heading.artist:
        add(identification, "creator", heading.artist, type="composer")
    encoding = add(identification, "encoding")
    add(encoding, "software", f"chordplugins {__version__}")
    add(encoding, "supports", element="print", attribute="new-system", type="yes", value="yes")


def _add_page(score: Element) -> None:
    defaults = add(score, "defaults")
    scaling = add(defaults, "scaling")
    add(scaling, "millimeters", _STAFF_MILLIMETRES)
    add(scaling, "tenths", 40)
    layout = add(defaults, "page-layout")
    add(layout, "page-height", _PAGE_HEIGHT)
    add(layout, "page-width", _PAGE_WIDTH)
    margins = add(layout, "page-margins", type="both")
    for side in ("left", "right", "top", "bottom"):
        add(margins, f"{side}-margin", _MARGIN)
    add(add(defaults, "system-layout"), "system-distance", _SYSTEM_DISTANCE)


def _add_credits(score: Element, heading: Heading) -> None:
    top, notes = _PAGE_HEIGHT - _MARGIN, "\n".join(remarks(heading))
    credits = (
        ("title", heading.title, _PAGE_WIDTH // 2, top, "center", "top", 22),
        ("composer", heading.artist, _PAGE_WIDTH - _MARGIN, top - 150, "right", "bottom", 12),
        ("performance notes", notes, _MARGIN, top - 150, "left", "bottom", 9),
    )
    for kind, text, x, y, justify, valign, size in credits:
        if text:
            credit = add(score, "credit", page=1)
            add(credit, "credit-type", kind)
            place = {"default_x": x, "default_y": y, "justify": justify, "valign": valign}
            for row in text.splitlines(keepends=True):
                add(credit, "credit-words", row, font_size=size, **place)
