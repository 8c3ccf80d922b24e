"""Short accounts of long tables, for the prompt and for notebooks."""

from collections.abc import Mapping, Sequence
from typing import Any

Columns = Mapping[str, Sequence[Any]]

_FIRST_ROWS, _LAST_ROWS = 10, 5
_ITEMS = 4
_LONGEST_TEXT = 40


def first_few(labels: Sequence[object]) -> str:
    """The start of a list, as ``C:maj, G:7, ...``."""
    shown = [str(label)[:_LONGEST_TEXT] for label in labels[:_ITEMS]]
    return ", ".join([*shown, "..."] if len(labels) > _ITEMS else shown)


def html_table(caption: str, columns: Columns) -> str:
    """A table of the first and last rows. The caption, headings and cells stay text."""
    count = len(next(iter(columns.values())))
    indices: list[int | None] = list(range(count))
    if count > _FIRST_ROWS + _LAST_ROWS + 1:
        indices[_FIRST_ROWS:-_LAST_ROWS] = [None]
    rows = "".join(
        _row("td", ["…" if index is None else cells[index] for cells in columns.values()])
        for index in indices
    )
    table = f"<table><thead>{_row('th', list(columns))}</thead><tbody>{rows}</tbody></table>"
    # Jupyter would take text between two dollar signs for a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore"><p>{_escaped(caption)}</p>{table}</div>'


def _row(tag: str, cells: Sequence[object]) -> str:
    return f"<tr>{''.join(f'<{tag}>{_escaped(_text(cell))}</{tag}>' for cell in cells)}</tr>"


def _escaped(text: str) -> str:
    from html import escape  # late, as every short run would wait for its table of entities

    return escape(text)


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.3f}"
    return "" if cell is None else str(cell)
