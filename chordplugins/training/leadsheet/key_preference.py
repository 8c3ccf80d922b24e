"""Learning a prior over keys, which names the chords of a song tuned between two semitones."""

from collections.abc import Iterable

import numpy as np

from chordplugins.harmony import MAJMIN, Chord
from chordplugins.methods.leadsheet.semitone import triad_profile
from chordplugins.results import Regions


def fit_key_preference(songs: Iterable[Regions]) -> np.ndarray:
    """(24,) weights of a `triad_profile`, by logistic regression. The difference between the
    weighted profiles of two names for a song is the log odds that the first is the true one."""
    from sklearn.linear_model import LogisticRegression

    contrasts = np.array(
        [
            triad_profile(seconds, 0) - triad_profile(seconds, step)
            for seconds in map(triad_seconds, songs)
            for step in (-1, 1)
        ]
    )
    is_true = np.repeat([True, False], len(contrasts))
    regression = LogisticRegression(C=0.1, fit_intercept=False)
    return regression.fit(np.concatenate([contrasts, -contrasts]), is_true).coef_[0]


def triad_seconds(chords: Regions) -> np.ndarray:
    """(24,): the time on each major and minor triad."""
    seconds = np.zeros(len(MAJMIN))
    for start, end, label in chords:
        if (index := MAJMIN.index(Chord.parse(label))) is not None:
            seconds[index] += end - start
    return seconds[:-1]
