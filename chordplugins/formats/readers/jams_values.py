"""The JSON of a JAMS file, taken apart without trusting the type of any value."""

from __future__ import annotations

import json
import math
from contextlib import suppress
from typing import Any

from chordplugins.errors import AnnotationError
from chordplugins.formats.readers.rows import Row
from chordplugins.formats.readers.text import MAX_DEPTH

MAX_VALUES = 16_000_000

Json = dict[str, Any]


def parse_json(text: str) -> Any:
    """The values in ``text``, within the limits on their number and depth."""
    if sum(map(text.count, ",[{")) > MAX_VALUES:
        raise AnnotationError(f"is over the limit of {MAX_VALUES:,} values")
    too_deep = AnnotationError(f"is nested deeper than the limit of {MAX_DEPTH} levels")
    try:
        root = json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        raise AnnotationError(f"line {error.lineno}: broken JSON: {error.msg}") from error
    except ValueError as error:
        raise AnnotationError("broken JSON: a number is too long") from error
    except RecursionError:
        raise too_deep from None
    level = [root]
    for _ in range(MAX_DEPTH):
        inner = (part.values() if isinstance(part, dict) else part for part in level)
        level = [item for items in inner for item in items if isinstance(item, dict | list)]
    if level:
        raise too_deep
    return root


def observations(annotation: Json, place: str) -> list[Json]:
    """An annotation's observations, whether it lists them or their columns."""
    data = annotation.get("data")
    if isinstance(data, dict) and all(isinstance(column, list) for column in data.values()):
        if len({len(column) for column in data.values()}) > 1:
            raise AnnotationError(f"{place}: the lists in its data differ in length")
        return [dict(zip(data, row, strict=True)) for row in zip(*data.values(), strict=True)]
    if not isinstance(data, list) or not all(isinstance(item, dict) for item in data):
        raise AnnotationError(f"{place}: its data is not a list of observations")
    return data


def rows_of(annotation: Json, place: str) -> list[Row]:
    """A row for each observation. A value that is not text becomes an empty label."""
    rows = []
    for index, item in enumerate(observations(annotation, place)):
        here = f"{place}, observation {index}"
        start, duration = number_of(item.get("time")), number_of(item.get("duration") or 0)
        if math.isnan(start + duration):
            raise AnnotationError(f"{here}: its time and duration must be numbers")
        confidence = number_of(item.get("confidence"))
        rows.append(Row(here, start, start + duration, text_of(item.get("value")), confidence))
    return rows


def part_of(parent: Json, *names: str) -> Json:
    """The object at a path of ``names``; empty if there is none."""
    for name in names:
        child = parent.get(name)
        parent = child if isinstance(child, dict) else {}
    return parent


def text_of(value: Any) -> str:
    """``value`` if it is text; otherwise empty."""
    return value if isinstance(value, str) else ""


def number_of(value: Any) -> float:
    """``value`` if it is a finite number, or one in quotes; otherwise NaN."""
    with suppress(TypeError, ValueError, OverflowError):
        if not isinstance(value, bool) and math.isfinite(number := float(value)):
            return number
    return math.nan
