"""Chords and analyses that the tests of formats and of evaluation share."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from chordplugins import Analysis, Chord, Events, Grid, Notes, Regions
from chordplugins.harmony.chord import QUALITY_DEGREES
from chordplugins.rhythm.bars import numbered_beats

SAMPLES = Path(__file__).with_name("samples")
ROWS = [
    (0.0, 1.5, "C#:min"),
    (1.5, 3.25, "F#:7/3"),
    (3.25, 4.5, "B:maj(9,11)"),
    (4.5, 5.0, "N"),
    (5.0, 8.0, "G#:min7"),
]
CONFIDENCE = [0.9, 0.75, 0.5, 1.0, 0.625]
BEAT_TIMES = np.arange(16) / 2
BEAT_POSITIONS = np.arange(16) % 4 + 1

seeded = settings(
    max_examples=40,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
qualities = st.sampled_from([*QUALITY_DEGREES, "maj", "min", "maj(9,11)", "(1,b3)", "7(*5)"])
basses = st.just(0) | st.integers(0, 11)
labels = st.one_of(
    st.sampled_from(["N", "X", "C:maj", "A:min", "C:7", "G"]),
    st.builds(Chord, st.integers(0, 11), qualities, basses).map(str),
)


@st.composite
def progressions(draw):
    """Gapless chords that change on whole milliseconds."""
    names = draw(st.lists(labels, min_size=1, max_size=10))
    steps = [draw(st.sampled_from([0, 250]))] + [draw(st.integers(1, 5000)) for _ in names]
    edges = np.cumsum(steps) / 1000
    return Regions(np.column_stack([edges[:-1], edges[1:]]), names)


def regions(rows, confidence=None):
    intervals = np.array([row[:2] for row in rows], float).reshape(-1, 2)
    return Regions(intervals, [row[2] for row in rows], confidence and np.array(confidence))


def rounded(chords, digits=4):
    return [(round(start, digits), round(end, digits), label) for start, end, label in chords]


def full_analysis(source=None, rate=48000, notation="harte"):
    """Eight seconds with every shape of output."""
    chroma = np.tile(np.arange(12, dtype=np.float32) / 16, (200, 1))
    outputs = {
        "chords": regions(ROWS, CONFIDENCE),
        "chroma": Grid(chroma),
        "basschroma": Grid(chroma[:, ::-1]),
        "subchords": regions([(0, 4, "E:maj"), (4, 8, "B:maj")]),
        "tuning": Events(np.zeros(1), ["442.5 Hz"], np.array([442.5])),
        "beats": numbered_beats(BEAT_TIMES, BEAT_POSITIONS),
        "key": regions([(0, 8, "B:major")]),
        "sections": regions([(0, 5, "A"), (5, 8, "B")]),
        "notes": Notes(np.array([[0, 1.5], [0, 1.5]]), np.array([49, 64])),
    }
    parameters = {"harmonics": 6, "notation": notation}
    return Analysis(outputs, 8.0, "papadopoulos", parameters, source, rate)


def corrected_analysis():
    """`full_analysis`, after a person has changed its second chord and confirmed its first."""
    own = regions([ROWS[0], (1.5, 3.25, "F#:maj"), *ROWS[2:]], CONFIDENCE)
    corrections = {
        "chords": regions(ROWS[1::-1]),
        "key": regions([(0, 8, "B:major")]),
        "downbeats": regions([(2, 2, "")]),
    }
    about = {"title": "Café", "artist": "=Trio", "weights": "0123456789ab"}
    return replace(full_analysis(), recognised=own, corrections=corrections, **about)
