"""Tables of text cells, for a terminal, a spreadsheet or a paper. The first row is the heading."""

import csv
import io
import re
import unicodedata
from collections.abc import Sequence

Table = Sequence[Sequence[str]]

_LATEX_WORDS = {
    **{"\\": "textbackslash", "~": "textasciitilde", "^": "textasciicircum"},
    **{"<": "textless", ">": "textgreater", "|": "textbar"},
}


def as_text(table: Table) -> list[str]:
    """The first column is set to the left and the others to the right. No rows make no lines."""
    widths = [max(map(_width, column)) for column in zip(*table, strict=True)]
    return [
        "  ".join([name + " " * (widths[0] - _width(name)), *map(str.rjust, rest, widths[1:])])
        for name, *rest in (table if len(table) > 1 else [])
    ]


def as_csv(table: Table) -> str:
    """A name that a spreadsheet would take for a formula gets an apostrophe before it."""
    text = io.StringIO()
    rows = ([re.sub(r"^(?=[=+@\t\r-])(?![-+][\d.]+$)", "'", cell) for cell in row] for row in table)
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().removesuffix("\n")


def as_latex(table: Table) -> str:
    """A ``tabular`` that needs no package."""
    heading, *rows = (" & ".join(map(_latex_cell, row)) + r" \\" for row in table)
    columns = "l" + "r" * (len(table[0]) - 1)
    lines = (rf"\begin{{tabular}}{{{columns}}}", r"\hline", heading, r"\hline", *rows, r"\hline")
    return "\n".join([*lines, r"\end{tabular}"])


def printable(line: str) -> str:
    """Replace control characters, which a file's name may hold and a terminal would obey."""
    return "".join("?" if unicodedata.category(c) in ("Cc", "Cs") else c for c in line)


def _latex_cell(cell: str) -> str:
    def escaped(match: re.Match[str]) -> str:
        sign = match[0]
        return rf"\{_LATEX_WORDS[sign]}{{}}" if sign in _LATEX_WORDS else "\\" + sign

    text = re.sub(r"[\\~^<>|&%$#_{}]", escaped, printable(cell))
    # After a row's end, a bracket or a star would be read as its option.
    return f"{{{text}}}" if text.startswith(("[", "*")) else text


def _width(text: str) -> int:
    return sum(1 + (unicodedata.east_asian_width(character) in "WF") for character in text)
