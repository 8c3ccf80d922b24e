"""What else each chord might be."""

import numpy as np

from chordplugins.decoding import timeline
from chordplugins.harmony import Chord, Vocabulary
from chordplugins.results import Events, Regions

_MOST = 3
_WORTH_NAMING = 0.01  # the first runner-up is named however unlikely it is


def runners_up(
    chords: Regions, probabilities: np.ndarray, edges: np.ndarray, vocabulary: Vocabulary
) -> Events:
    """At the start of each chord, the next likeliest ones, best first.

    They share out what the chord's confidence leaves, in the proportions of their mean (frames,
    classes) ``probabilities``; frame ``i`` spans ``edges[i : i + 2]``. Silence has none.
    """
    assert chords.confidence is not None
    starts = chords.intervals[:, 0]
    firsts = np.searchsorted(edges[1:-1], starts, side="right")
    sums = np.add.reduceat(probabilities, firsts)
    keys = timeline.keys_at(timeline.key_regions(chords), starts)
    times, labels, values = [], [], []
    for (start, _, label), others, confidence, key in zip(
        chords, sums, chords.confidence, keys, strict=True
    ):
        others[vocabulary.index(Chord.parse(label))] = 0
        others *= (1 - confidence) / (others.sum() + 1e-30)
        for rank, index in enumerate(np.argsort(-others)[:_MOST]):
            if others[index] > (_WORTH_NAMING if rank else 1e-9):
                times.append(start)
                labels.append(key.spell(vocabulary.chords[index]))
                values.append(others[index])
    return Events(np.array(times, float), labels, np.array(values, float))
