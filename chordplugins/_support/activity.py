"""The current step of the analysis, which plugins report and a progress bar reads."""

from typing import NamedTuple


class Activity(NamedTuple):
    """A step of the work, and the share of it that is done, if that is known."""

    name: str
    share: float | None = None


_current = Activity("analysing")


def report_activity(name: str, share: float | None = None) -> None:
    global _current
    _current = Activity(name, share)


def current_activity() -> Activity:
    return _current
