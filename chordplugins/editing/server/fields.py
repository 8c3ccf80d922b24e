"""The values that a request holds, each checked as it is read."""

from __future__ import annotations

import json
from typing import Any

from chordplugins.errors import UsageError

_LARGEST_NUMBER = 1e9


class Fields:
    """A JSON object. A value that is missing, or of another kind, is a `UsageError`."""

    def __init__(self, values: object) -> None:
        if not isinstance(values, dict):
            raise UsageError("the request must be a JSON object")
        self._values = values

    @classmethod
    def parse(cls, body: bytes) -> Fields:
        try:
            values = json.loads(body)
        except (ValueError, RecursionError):
            raise UsageError("the request is not JSON") from None
        return cls(values)

    def __contains__(self, name: str) -> bool:
        return name in self._values

    def text(self, name: str, default: str | None = None) -> str:
        return self._get(name, default, (str,), "text")

    def number(self, name: str) -> float:
        number = self._get(name, None, (int, float), "a number")
        if not abs(number) < _LARGEST_NUMBER:
            raise UsageError(f"{name} must be a number")
        return float(number)

    def whole_number(self, name: str, default: int | None = None, most: int = 24) -> int:
        number = self._get(name, default, (int,), "a whole number")
        if abs(number) > most:
            raise UsageError(f"{name} must be from {-most} to {most}")
        return number

    def flag(self, name: str) -> bool:
        return self._get(name, False, (bool,), "true or false")

    def each(self, name: str) -> list[Fields]:
        return [Fields(item) for item in self._get(name, None, (list,), "a list")]

    def _get(self, name: str, default: object, kinds: tuple[type, ...], words: str) -> Any:
        value = self._values.get(name, default)
        if type(value) not in kinds:
            raise UsageError(f"{name} must be {words}")
        return value
