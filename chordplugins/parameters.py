"""A plugin's parameter, declared once for the API, the command line and the hosts."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass
from typing import Any, Literal

from chordplugins.errors import UsageError

Value = bool | int | float | str | None

_SWITCH_WORDS = {
    **dict.fromkeys(("1", "1.0", "true", "on", "yes"), True),
    **dict.fromkeys(("0", "0.0", "false", "off", "no"), False),
}


@dataclass(frozen=True)
class Parameter:
    """Made by `number`, `integer`, `switch`, `choice` or `path`.

    Hosts know only numbers: they see a switch or a choice as an index, and no path at all.
    """

    identifier: str
    name: str
    description: str
    kind: Literal["number", "integer", "switch", "choice", "path"]
    default: Value
    minimum: float = 0
    maximum: float = 1
    unit: str = ""
    choices: tuple[str | int, ...] = ()

    @classmethod
    def number(
        cls,
        identifier: str,
        name: str,
        description: str,
        *,
        default: float,
        minimum: float,
        maximum: float,
        unit: str = "",
    ) -> Parameter:
        """Declare a parameter that is a real number in a range.

        Parameters
        ----------
        identifier
            The name used in Python and after ``-p``.
        name
            The name that hosts show.
        description
            One line that says what it does.
        default
            The value when none is given.
        minimum
            The lowest value allowed.
        maximum
            The highest value allowed.
        unit
            The unit that hosts show, such as ``Hz``.
        """
        return cls(identifier, name, description, "number", float(default), minimum, maximum, unit)

    @classmethod
    def integer(
        cls,
        identifier: str,
        name: str,
        description: str,
        *,
        default: int,
        minimum: int,
        maximum: int,
        unit: str = "",
    ) -> Parameter:
        """Declare a parameter that is a whole number in a range.

        Parameters
        ----------
        identifier
            The name used in Python and after ``-p``.
        name
            The name that hosts show.
        description
            One line that says what it does.
        default
            The value when none is given.
        minimum
            The lowest value allowed.
        maximum
            The highest value allowed.
        unit
            The unit that hosts show, such as ``Hz``.
        """
        return cls(identifier, name, description, "integer", default, minimum, maximum, unit)

    @classmethod
    def switch(cls, identifier: str, name: str, description: str, *, default: bool) -> Parameter:
        """Declare a parameter that is on or off.

        Parameters
        ----------
        identifier
            The name used in Python and after ``-p``.
        name
            The name that hosts show.
        description
            One line that says what it does.
        default
            The value when none is given.
        """
        return cls(identifier, name, description, "switch", default, choices=("off", "on"))

    @classmethod
    def choice(
        cls,
        identifier: str,
        name: str,
        description: str,
        *,
        default: str | int,
        choices: tuple[str | int, ...],
    ) -> Parameter:
        """Declare a parameter that takes one of a few values.

        Parameters
        ----------
        identifier
            The name used in Python and after ``-p``.
        name
            The name that hosts show.
        description
            One line that says what it does.
        default
            The value when none is given.
        choices
            The allowed values, in the order that hosts list them.
        """
        return cls(
            identifier, name, description, "choice", default, 0, len(choices) - 1, "", choices
        )

    @classmethod
    def path(cls, identifier: str, name: str, description: str) -> Parameter:
        """Declare a parameter that names a file. It defaults to None, and hosts do not see it.

        Parameters
        ----------
        identifier
            The name used in Python and after ``-p``.
        name
            The name that hosts show.
        description
            One line that says what it does.
        """
        return cls(identifier, name, description, "path", None)

    @property
    def allowed(self) -> str:
        """The allowed values, in words."""
        if self.choices:
            return ", ".join(map(str, self.choices))
        if self.kind == "path":
            return "a file"
        whole = "whole " if self.kind == "integer" else ""
        return f"a {whole}number from {self.minimum:g} to {self.maximum:g} {self.unit}".rstrip()

    def check(self, value: Any) -> Value:
        """Convert a value to this parameter's type, and check that it is allowed.

        Parameters
        ----------
        value
            A Python value, or text as typed on the command line.

        Raises
        ------
        UsageError
            If the value is not allowed. The message says what is.

        Examples
        --------
        >>> Parameter.switch("bass", "Bass", "Use the bass", default=True).check("off")
        False
        """
        try:
            return self._convert(value)
        except (KeyError, TypeError, ValueError, OverflowError):
            message = f"{self.identifier} cannot be {value!r}; allowed: {self.allowed}"
            raise UsageError(message) from None

    def to_host(self, value: Value) -> float:
        """Convert a value to the number that a Vamp host shows.

        Parameters
        ----------
        value
            An allowed value. A choice becomes its index.
        """
        if self.kind == "choice":
            return float([str(choice) for choice in self.choices].index(str(value)))
        return float(value or 0)

    def from_host(self, number: float) -> Value:
        """Convert a Vamp host's number to the nearest allowed value.

        Parameters
        ----------
        number
            Any number, since a host cannot be told of a wrong one. NaN gives the default.
        """
        if math.isnan(number):
            return self.default
        number = min(max(number, self.minimum), self.maximum)
        if self.kind == "choice":
            return self.choices[round(number)]
        # Seven digits undo the host's rounding to float32.
        return self.check(f"{number:.7g}" if self.kind == "number" else round(number))

    def _convert(self, value: Any) -> Value:
        if self.kind == "path":
            # A shell leaves the tilde of model=~/mine.npz as it is.
            return None if value is None else os.path.expanduser(os.fsdecode(value))  # noqa: PTH111
        word = str(value).strip().lower()
        if self.kind == "switch":
            return _SWITCH_WORDS[word]
        if self.kind == "choice":
            return {str(choice).lower(): choice for choice in self.choices}[word]
        number = float(word)
        if not self.minimum <= number <= self.maximum:
            raise ValueError(number)
        if self.kind == "integer" and not number.is_integer():
            raise ValueError(number)
        return int(number) if self.kind == "integer" else number
