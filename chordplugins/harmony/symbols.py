"""What follows the root on a lead sheet (``m7b5``, ``7sus4``), to and from a Harte quality."""

import re
from functools import lru_cache

from chordplugins.harmony.chord import Chord, quality_of

_SYMBOLS = {
    "maj": "",
    "min": "m",
    "1": "(no3,no5)",
    "maj6": "6",
    "min6": "m6",
    "min7": "m7",
    "minmaj7": "m(maj7)",
    "hdim7": "m7b5",
    "min9": "m9",
    "min11": "m11",
    "min13": "m13",
    "maj(9)": "add9",
    "maj6(9)": "6/9",
    "min6(9)": "m6/9",
    "aug(b7)": "7#5",
    "aug(7)": "maj7#5",
    "sus2(b7)": "7sus2",
    "sus4(b7)": "7sus4",
    "sus4(b7,9)": "9sus4",
}

_SIGNS = str.maketrans({"°": "o", "º": "o", "Ø": "ø", "∆": "Δ", "△": "Δ", "^": "Δ", "−": "-"})
_MAJOR = r"maj|Maj|MAJ|ma(?!dd)|Ma|M|Δ"
_SYMBOL = re.compile(
    r"(?P<triad>min|mi|m(?!a(?!dd))|-|dim|o(?!mit)|ø|aug|\+)?"
    rf" ?(?P<major>{_MAJOR})?"
    r"(?P<number>6/?9|13|11|[245679])?"
    r"(?P<changes>.*)"
)
_CHANGE = re.compile(
    # Without a verb, only a tension or an altered degree can follow: C3 is a note, not a chord.
    r" *(?:(?P<sus>sus[24]?)|(?P<alt>alt)|(?:(?P<verb>add|no|omit) ?|(?=[b#+9-]|1[13]))"
    r"(?P<degree>[b#+-]?(?:1[0-3]|[1-9])|bb7)|(?P<augmented>aug|\+))"
)
_TRIADS: dict[str | None, tuple[str, str]] = {
    **dict.fromkeys(("min", "mi", "m", "-"), ("b3", "5")),
    **dict.fromkeys(("dim", "o", "ø"), ("b3", "b5")),
    **dict.fromkeys(("aug", "+"), ("3", "#5")),
    None: ("3", "5"),
}
_EXTENSIONS = ("7", "9", "11", "13")


@lru_cache(maxsize=1024)
def write_symbol(quality: str) -> str:
    """What follows the root on a lead sheet, such as ``7sus4``.

    Parameters
    ----------
    quality
        A Harte quality, such as ``sus4(b7)``.
    """
    quality = quality_of(Chord(0, quality).degrees)
    if quality in _SYMBOLS:
        return _SYMBOLS[quality]
    shorthand, _, listed = quality.rstrip(")").partition("(")
    symbol = _SYMBOLS.get(shorthand, shorthand)
    listed = re.sub(r"\*5,(?=.*[b#]5)", "", listed)  # an altered fifth displaces the plain one
    changes = ",".join(_write_change(degree) for degree in listed.split(",") if degree)
    return f"{symbol}({changes})".replace(")(", ",") if changes else symbol


def _write_change(degree: str) -> str:
    if degree.startswith("*"):
        return f"no{degree[1:]}"
    return degree if degree in ("b5", "#5", "b9", "#9", "#11", "b13") else f"add{degree}"


def read_symbol(symbol: str) -> str:
    """The Harte quality of a symbol; one that is not understood is a ValueError.

    Parameters
    ----------
    symbol
        What follows the root on a lead sheet, such as ``m7b5``.
    """
    match = _SYMBOL.fullmatch(re.sub(r"[(),]", " ", symbol.translate(_SIGNS)).rstrip())
    if match is None:
        raise ValueError(symbol)
    degrees = _stack(match["triad"], match["major"], match["number"])
    changes = match["changes"]
    while changes:
        change = _CHANGE.match(changes)
        if change is None:
            raise ValueError(symbol)
        degrees = _apply(change, degrees)
        changes = changes[change.end() :]
    return quality_of(degrees)


def _stack(triad: str | None, major: str | None, number: str | None) -> set[str]:
    """The degrees before any suspension, addition or alteration."""
    degrees = {"1", *_TRIADS[triad]}
    if number is None and (triad == "ø" or major == "Δ" or (triad and major)):
        number = "7"
    if number in _EXTENSIONS:
        seventh = "7" if major else "bb7" if triad in ("dim", "o") else "b7"
        return degrees | {seventh, *_EXTENSIONS[1 : _EXTENSIONS.index(number) + 1]}
    if number == "5":
        return degrees if triad else {"1", "5"}
    if number in ("2", "4"):
        return (degrees - {"3"}) | {number}
    return degrees | set((number or "").replace("/", ""))


def _apply(change: re.Match[str], degrees: set[str]) -> set[str]:
    if change["sus"]:
        return (degrees - {"3", "b3"}) | {change["sus"][3:] or "4"}
    if change["alt"]:
        return (degrees - {"5"}) | {"b7", "#9", "b13"}
    degree = (change["degree"] or "#5").replace("+", "#").replace("-", "b")
    if change["verb"] == "add":
        return degrees | {degree}
    number = degree.lstrip("b#")
    others = {own for own in degrees if own.lstrip("b#") != number}
    if change["verb"]:
        return others
    # A second alteration joins the first, as in 7(b9,#9).
    return (degrees - {number}) | {degree}
