"""Finding the audio file of each annotation, by its name, its folders and its tags."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import av
import numpy as np
from scipy.optimize import linear_sum_assignment

from benchmarks.isophonics import names

_LEAST_LIKENESS = 0.8
_WITHOUT_BRACKETS = 0.9  # "Anna" for "Anna (Go To Him)", where no file has the whole title
# These settle between the copies of a song on an album and on a compilation.
_SAME_ALBUM, _SAME_NUMBER = 0.1, 0.05


class _Recording(NamedTuple):
    """``place`` is all that may name its album, as `names.plain` text."""

    titles: set[str]
    place: str
    number: int | None
    disc: int | None


def pair_files(annotations: Sequence[Path], audio: Sequence[Path]) -> dict[Path, Path]:
    """The audio file of each annotation that has one. No file is used twice."""
    recordings = [_describe(path) for path in audio]
    fits = np.array([[_fit(labels, each) for each in recordings] for labels in annotations])
    # The high power keeps two fair matches from displacing an exact one.
    rows, columns = linear_sum_assignment(fits**8, maximize=True)
    pairs = zip(rows, columns, strict=True)
    return {annotations[row]: audio[column] for row, column in pairs if fits[row, column]}


def _describe(path: Path) -> _Recording:
    tags = _tags(path)
    titles = names.title_guesses(path.stem) | names.title_guesses(tags.get("title", ""))
    folders = path.parent.parts[-2:]
    place = names.plain(" ".join([*folders, path.stem, tags.get("album", "")]))
    number = names.track_number(tags.get("track", "")) or names.track_number(path.stem)
    # "Track 03" and "03" are no titles.
    titles = {title for title in titles if not re.fullmatch(r"(audio)?(track)?\d+", title)}
    return _Recording(titles, place, number, _disc(f"{path.parent.name} {path.stem}"))


def _tags(path: Path) -> dict[str, str]:
    # A file that cannot be read is reported when it is decoded, if it is ever needed.
    with suppress(av.FFmpegError, OSError), av.open(path, metadata_errors="ignore") as container:
        tables = [container.metadata, *(stream.metadata for stream in container.streams.audio)]
        return {name.lower(): value for table in tables for name, value in table.items()}
    return {}


def _disc(text: str) -> int | None:
    found = re.search(r"(?:cd|disc)[ _]*(\d)", text.lower())
    return int(found[1]) if found else None


def _fit(annotation: Path, recording: _Recording) -> float:
    """Above 0 if ``recording`` may be the song of ``annotation``; higher is likelier."""
    same_album = names.album_title(annotation.parent.name) in recording.place
    same_number = names.track_number(annotation.stem) == recording.number
    if recording.titles:
        whole, short = names.published_titles(annotation.stem)
        likeness = max(_title_likeness(whole, short, title) for title in recording.titles)
    else:
        same_disc = (_disc(annotation.parent.name) or 1) == (recording.disc or 1)
        likeness = _LEAST_LIKENESS if same_album and same_number and same_disc else 0
    if likeness < _LEAST_LIKENESS:
        return 0
    return likeness + (_SAME_ALBUM if same_album else 0) + (_SAME_NUMBER if same_number else 0)


def _title_likeness(whole: str, short: str, title: str) -> float:
    # "Revolution 1" and "Revolution 9" are different songs, however alike they look.
    if re.findall(r"\d+$", whole) != re.findall(r"\d+$", title):
        return 0
    return max(names.likeness(whole, title), _WITHOUT_BRACKETS * names.likeness(short, title))
