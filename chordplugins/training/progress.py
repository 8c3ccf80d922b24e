"""Progress bars, on standard error."""

import sys
from collections.abc import Iterable
from typing import Any

from tqdm import tqdm


def progress(items: Iterable[Any], description: str, **options: Any) -> tqdm:
    """A tqdm bar over ``items``, which is redrawn only once a minute when it goes to a log."""
    seconds = 0.2 if sys.stderr.isatty() else 60
    return tqdm(items, description, mininterval=seconds, maxinterval=max(seconds, 10), **options)


def report(line: str) -> None:
    """Say ``line`` above any bar."""
    tqdm.write(line, file=sys.stderr)
