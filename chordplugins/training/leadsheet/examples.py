"""Training examples: each song's chroma, at twice the network's frame rate, and its targets."""

import zlib
from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from pathlib import Path

import numpy as np
from scipy.signal import butter, sosfilt

from chordplugins.audio import read_array
from chordplugins.features import nnls
from chordplugins.features.frames import RATE
from chordplugins.features.signal import Signal
from chordplugins.harmony import FULL, NO_CHORD, UNKNOWN, Chord
from chordplugins.results import Regions
from chordplugins.training import effects
from chordplugins.training.cache import Arrays, FeatureCache
from chordplugins.training.corpus import Song
from chordplugins.training.progress import progress

ROOT_NO_CHORD, ROOT_UNKNOWN = 12, -1

# Billboard stamps a frame with the start of its window. This delay makes its labels line up with
# its chroma as they do in rendered audio, where the changes are known exactly.
_READY_CHROMA_DELAY = 0.115
_DENSE_SPECTRUM = nnls.LOG_SPECTRUM._replace(hop=nnls.LOG_SPECTRUM.hop // 2)
_NINTH = 14


class Example:
    """One song.

    Attributes
    ----------
    versions
        (versions, frames, 12, 14) chroma, or (..., 2) if it came ready. The first is as recorded.
    first_frame
        The time of that frame's centre.
    parsed, roots, qualities, basses
        The chord and targets of each region of ``chords``, and last those of any other time.
    changes
        The times at which one chord gives way to another.
    taught
        (frames, 253) probabilities from teacher models, at the network's frame rate, if any.
    """

    def __init__(self, versions: np.ndarray, chords: Regions, first_frame: float = 0.0) -> None:
        self.versions, self.chords, self.first_frame = versions, chords, first_frame
        parsed = [*map(Chord.parse, chords.labels), UNKNOWN]
        self.parsed = parsed
        self.roots = np.array([_root(chord) for chord in parsed])
        self.qualities = np.array([fitting_qualities(chord) for chord in parsed])
        self.basses = np.array([chord.bass for chord in parsed])
        differs = [a != b for a, b in pairwise(parsed[:-1])]
        self.changes = chords.intervals[1:, 0][differs]
        self.taught: np.ndarray | None = None

    @property
    def chroma(self) -> np.ndarray:
        """As the plugin computes it."""
        return self.versions[0, ::2].astype(np.float32)

    @property
    def frames(self) -> int:
        return (self.versions.shape[1] + 1) // 2

    @property
    def is_from_a_record(self) -> bool:
        """Ready chroma, or audio that teachers have labelled."""
        return not self.has_registers or self.taught is not None

    @property
    def has_registers(self) -> bool:
        return self.versions.shape[-1] > 2


def load_examples(songs: Sequence[Song], store: FeatureCache) -> list[Example]:
    with progress(songs, "features", unit="song") as bar:
        return [load_example(song, store) for song in bar]


def load_example(song: Song, store: FeatureCache) -> Example:
    if song.audio is None:
        chroma = song.read_chroma().reshape(1, -1, 2, 12).swapaxes(2, 3)
        return Example(np.ascontiguousarray(chroma), song.chords, _READY_CHROMA_DELAY)
    # The renderer has given its files a room and noise already, so few need a worse version.
    is_rendered = (song.corpus / "recipes.jsonl").is_file()
    roughened = not is_rendered or zlib.crc32(song.name.encode(errors="replace")) % 5 == 0
    return Example(audio_chroma(song.audio, store, roughened=roughened), song.chords)


def audio_chroma(audio: Path, store: FeatureCache, *, roughened: bool = True) -> np.ndarray:
    """The ``versions`` of an `Example`: as recorded, and if ``roughened``, a worse one too."""
    settings = {"features": "leadsheet chroma", "tuning": "followed"}
    if roughened:
        return store.features(audio, _versions, settings)["chroma"]
    return store.features(audio, _as_recorded, {**settings, "versions": "one"})["chroma"]


def dense_chroma(signal: Signal) -> np.ndarray:
    spectra = signal.spectrogram(_DENSE_SPECTRUM)
    tuning = nnls.find_tuning(spectra, _DENSE_SPECTRUM.hop)
    return nnls.nnls_chroma(spectra, tuning)[0].astype(np.float16)


@cache
def fitting_qualities(chord: Chord) -> list[bool]:
    """Which qualities count as right: the richest that ``chord`` contains, as ``7`` for
    ``7(#9)``, or else all that contain it, as for ``7(*5)``."""
    own = [set(Chord(0, quality).intervals) for quality in FULL.qualities]
    tones = {interval for interval in chord.intervals if interval < 12}
    if chord.bass > 7:  # a sixth or seventh in the bass is one of the chord, as in mir_eval
        tones.add(chord.bass)
    if _NINTH in chord.intervals and 9 not in tones:
        tones.add(_NINTH)
    sizes = [
        len(other) if other == tones or (other < tones and len(other) > 2) else 0 for other in own
    ]
    fitting = [size == max(sizes) for size in sizes] if any(sizes) else [o >= tones for o in own]
    return fitting if any(fitting) else [True] * len(own)


def _root(chord: Chord) -> int:
    if chord.root is None:
        return ROOT_NO_CHORD if chord == NO_CHORD else ROOT_UNKNOWN
    return chord.root


def _as_recorded(signal: Signal) -> Arrays:
    return {"chroma": dense_chroma(signal)[None]}


def _versions(signal: Signal) -> Arrays:
    """The chroma as recorded, and of a worse recording of the same."""
    versions = [dense_chroma(signal)]
    if len(signal.samples) > RATE:
        rng = np.random.default_rng(zlib.crc32(signal.samples.data))
        versions.append(dense_chroma(read_array(_roughen(signal.samples, rng), RATE)))
    return {"chroma": np.stack(versions)}


def _roughen(audio: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    if rng.random() < 0.3:  # a telephone's microphone
        high_pass = butter(4, rng.uniform(120, 350), "highpass", fs=RATE, output="sos")
        audio = effects.add_noise(
            sosfilt(high_pass, audio).astype(np.float32), RATE, rng, snr_db=30
        )
    if rng.random() < 0.15:
        audio = effects.distort(audio, drive=rng.uniform(0.7, 2))
    return effects.degrade(audio, RATE, rng, lossy_share=0.15)
