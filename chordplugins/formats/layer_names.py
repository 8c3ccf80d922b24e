"""The keys in the name of a layer of Roman numerals: ``song: Chords in B major``.

A change of key follows as ``, from 93.200 s in C major``.
"""

import re

import numpy as np

from chordplugins.decoding.timeline import keys_at
from chordplugins.results import Regions

_KEY = r" in ([A-G][b#]?) (major|minor|[a-z]{3,7}ian)"
_CHANGE = rf", from (\d{{1,5}}\.\d+) s{_KEY}"
_KEYS = re.compile(rf"{_KEY}(?:{_CHANGE})*")


def keys_in_words(keys: Regions, chords: Regions) -> str:
    """The end of a layer's name: the key in which each of ``chords`` is numbered."""
    starts = chords.intervals[:, 0]
    in_force = keys_at(keys, starts)
    return "".join(
        f", from {start:.3f} s in {key}" if index else f" in {key}"
        for index, (start, key) in enumerate(zip(starts, in_force, strict=True))
        if index == 0 or key != in_force[index - 1]
    )


def split_off_keys(name: str) -> tuple[str, Regions | None]:
    """A layer's name without its keys, and those keys, if it has any."""
    found = next((match for match in _KEYS.finditer(name) if match.end() == len(name)), None)
    if found is None:
        return name, None
    changes = [("0", found[1], found[2]), *re.findall(_CHANGE, found[0])]
    edges = np.array([*(start for start, _, _ in changes), np.inf], float)
    labels = [f"{tonic}:{mode}" for _, tonic, mode in changes]
    return name[: found.start()], Regions(np.column_stack([edges[:-1], edges[1:]]), labels)
