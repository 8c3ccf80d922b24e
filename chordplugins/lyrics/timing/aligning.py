"""Timing plain words: Whisper transcribes the song, and is then made to say the user's lines."""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar

import chardet
import numpy as np

from chordplugins._support.activity import report_activity
from chordplugins.errors import ChordPluginsWarning
from chordplugins.lyrics.syllables import letters, syllable_starts
from chordplugins.lyrics.timing.forcing import backed_by, possible_spans, script_for, sightings_in
from chordplugins.lyrics.timing.sightings import USUAL_PACE, Sighting, TimedText, choose, find_lines
from chordplugins.lyrics.whisper.log_mel import RATE, WINDOW_SECONDS
from chordplugins.lyrics.words import LyricLine, Lyrics

if TYPE_CHECKING:
    from chordplugins.lyrics.whisper.runtime import Whisper, Window

_Item = TypeVar("_Item")
_Answer = TypeVar("_Answer")

# The windows overlap by more than most lines last, so that each line is whole in one of them.
_HOP_SECONDS = 20
_DECISIVE_LEAD = 1.5  # of one language, in windows that are sure of it
_ODDS_OF_THE_WRITTEN_LANGUAGE = 10
_ROUNDS = 3
_ONE_COMMON_PHRASE = 4  # the score that any two songs may share
#: With less than this score for each of their letters, the words are taken for another song's.
LEAST_AGREEMENT = 0.04


def time_lyrics(
    lyrics: Lyrics, samples: np.ndarray, model: Whisper, language: str | None, name: str
) -> Lyrics:
    """Give each line of ``lyrics`` the times at which it is sung. Its text stays as it is.

    Parameters
    ----------
    lyrics
        Any times that they have are replaced.
    samples
        The recording, in mono at 16 kHz.
    model
        From `chordplugins.lyrics.whisper.store.load_whisper`.
    language
        A code such as ``fr``; by default, that which the model hears.
    name
        What warnings call the lyrics.

    Warns
    -----
    ChordPluginsWarning
        If lines could not be placed. If the words seem to be another song's, none is placed.
    """
    texts, duration = [line.text for line in lyrics.lines], len(samples) / RATE
    windows = _windows(samples, model)
    language = language or _language(windows, model, texts)
    heard = _each(
        "hearing the words",
        lambda window: model.align(window, language, model.transcribe(window, language)),
        windows,
        model,
    )
    path, lengths = first_path(texts, heard, duration)
    is_this_song = agreement(texts, path) >= LEAST_AGREEMENT
    placed = {each.line: each for each in _refined(texts, path, lengths, windows, model, language)}
    lines = tuple(
        _timed(line, placed.get(number), is_this_song) for number, line in enumerate(lyrics.lines)
    )
    if not is_this_song:
        _warn(
            f"{name}: these words were not heard in the recording, so no line is placed. Are they "
            f"another song's? If not, check the language ({language}), or try a larger model"
        )
    elif lost := sum(not line.is_placed for line in lines):
        _warn(f"{name}: {lost} of {len(lines)} lines could not be placed, and are marked")
    return replace(lyrics, lines=lines)


def first_path(
    texts: list[str], heard: list[TimedText], duration: float
) -> tuple[list[Sighting], np.ndarray]:
    """The lines that were ``heard``, and how long each line lasts at their pace."""
    syllables = np.array([len(syllable_starts(text)) for text in texts])
    sightings = find_lines(texts, heard)
    path = choose(sightings, syllables * USUAL_PACE, duration)
    paces = [(each.end - each.start) / syllables[each.line] for each in path]
    lengths = (syllables + 1) * max(float(np.median(paces or [USUAL_PACE])), USUAL_PACE / 3)
    return choose(sightings, lengths, duration), lengths


def agreement(texts: list[str], path: list[Sighting]) -> float:
    """How far above chance the transcript matches the words, for each of their letters."""
    score = sum(each.score for each in path) - _ONE_COMMON_PHRASE
    return score / max(len(letters("".join(texts))), 1)


def _windows(samples: np.ndarray, model: Whisper) -> list[Window]:
    overlap = WINDOW_SECONDS - _HOP_SECONDS
    starts = range(0, max(-(-len(samples) // RATE) - overlap, 1), _HOP_SECONDS)

    def encode(start: int) -> Window:
        return model.encode(samples[start * RATE : (start + WINDOW_SECONDS) * RATE], start)

    return _each("listening for words", encode, starts, model)


def _language(windows: list[Window], model: Whisper, texts: list[str]) -> str:
    """Windows without singing make weak guesses, mostly of English, so sure ones count for more."""
    votes: Counter[str] = Counter()
    written = chardet.detect(" ".join(texts).encode())["language"]
    middle = windows[len(windows) // 2].start
    for window in sorted(windows, key=lambda window: abs(window.start - middle)):
        chances = model.languages(window)
        if written in chances:  # a guess from spelling can be wrong, so it only tips the balance
            chances[written] *= _ODDS_OF_THE_WRITTEN_LANGUAGE
        total = sum(chances.values())
        votes.update({code: (chance / total) ** 4 for code, chance in chances.items()})
        leader, *others = (count for _, count in votes.most_common(2))
        if leader - sum(others) >= _DECISIVE_LEAD:
            break
    return votes.most_common(1)[0][0]


def _refined(
    texts: list[str],
    heard: list[Sighting],
    lengths: np.ndarray,
    windows: list[Window],
    model: Whisper,
    language: str,
) -> list[Sighting]:
    """Each round places more lines, which narrows down where the remaining ones can be."""
    duration, by_line = windows[-1].end, {each.line: each for each in heard}
    sightings = [each._replace(score=each.score / 2) for each in heard]
    path, tried = heard, set()
    for round_ in range(_ROUNDS):
        sure = [each for each in path if each.is_sure]
        spans, known = possible_spans(sure, lengths, duration), {each.line for each in sure}
        scripts = [(w, script_for(texts, spans, known, w.start, w.end)) for w in windows]
        due = [
            (window, script)
            for window, script in scripts
            if set(script.spans) - (known if round_ else set())
            and (window.start, script.text) not in tried
        ]
        tried |= {(window.start, script.text) for window, script in due}
        said = _each(
            "placing the words", lambda job: model.align(job[0], language, job[1].text), due, model
        )
        for (_, script), timed in zip(due, said, strict=True):
            found = sightings_in(script, timed, lengths)
            sightings += [backed_by(each, by_line.get(each.line)) for each in found]
        path = choose(sightings, lengths, duration)
    return path


def _timed(line: LyricLine, sighting: Sighting | None, is_this_song: bool) -> LyricLine:
    if sighting is None:
        return replace(line, start=None, end=None, word_times=(), is_estimated=False)
    start, end = round(sighting.start, 2), round(sighting.end, 2)
    is_estimated = not (sighting.is_sure and is_this_song)
    return replace(
        line, start=start, end=end, word_times=sighting.word_times, is_estimated=is_estimated
    )


def _each(
    activity: str, work: Callable[[_Item], _Answer], items: Sequence[_Item], model: Whisper
) -> list[_Answer]:
    answers: list[_Answer] = []
    report_activity(activity, 0)
    pool = ThreadPoolExecutor(model.workers)
    try:
        for answer in pool.map(work, items):
            answers.append(answer)
            report_activity(activity, len(answers) / len(items))
    finally:
        pool.shutdown(cancel_futures=True)
    return answers


def _warn(message: str) -> None:
    warnings.warn(message, ChordPluginsWarning, stacklevel=3)
