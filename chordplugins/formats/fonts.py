"""Finding installed fonts for the letters that Matplotlib's own font lacks."""

from __future__ import annotations

import re
import warnings

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

from chordplugins.errors import ChordPluginsWarning

_DEFAULT_FAMILY = "DejaVu Sans"
# The first draws a box for every letter, and the second cannot be scaled.
_UNUSABLE = re.compile("last.?resort|color.?emoji", re.I)


def font_families_for(text: str) -> list[str]:
    """Families that together can draw ``text``. A letter that none has gets a warning."""
    families = [_DEFAULT_FAMILY]
    missing = _lacking(FT2Font(font_manager.findfont(_DEFAULT_FAMILY)), set(text))
    # Matplotlib's own list is cached, and misses any font that was installed since.
    paths = font_manager.findSystemFonts() if missing else []
    for path in sorted(paths, key=_preference):
        if _UNUSABLE.search(path):
            continue
        try:
            font = FT2Font(path)
            if _lacking(font, missing) == missing:
                continue
            font_manager.fontManager.addfont(path)
        except (OSError, RuntimeError, ValueError):  # a damaged font, or one of bitmaps
            continue
        families.append(font.family_name)
        if not (missing := _lacking(font, missing)):
            break
    if missing:
        letters = "".join(sorted(missing, key=text.index))
        message = f"no installed font has {letters}; install one, such as Noto, or give --title"
        warnings.warn(message, ChordPluginsWarning, stacklevel=2)
    return families


def _lacking(font: FT2Font, letters: set[str]) -> set[str]:
    return {c for c in letters if c.isprintable() and not font.get_char_index(ord(c))}


def _preference(path: str) -> tuple[bool, bool, str]:
    """Plain sans-serif fonts first."""
    is_styled = re.search("bold|italic|oblique|light|thin|black", path, re.I) is not None
    return is_styled, re.search("sans|gothic", path, re.I) is None, path
