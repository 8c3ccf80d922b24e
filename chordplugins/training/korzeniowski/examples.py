"""Batches for the acoustic model: excerpts, their augmentation, and their smoothed targets."""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from chordplugins.audio import read_array
from chordplugins.decoding.ngrams import transpose_classes
from chordplugins.features.frames import RATE
from chordplugins.features.signal import Signal
from chordplugins.harmony import MAJMIN
from chordplugins.methods.korzeniowski.spectrogram import (
    DFT,
    DFT_BINS,
    FRAME_RATE,
    HZ_PER_BIN,
    filters,
)
from chordplugins.training import effects
from chordplugins.training.cache import Arrays, FeatureCache
from chordplugins.training.corpus import UNLABELLED, Song, require_audio
from chordplugins.training.progress import progress

SMOOTHINGS = ("uniform", "unigram", "smear", "none")

_MOST_SEMITONES = 4
_MOST_DETUNING = 0.4
_BINS = np.arange(DFT_BINS)


class Recording(NamedTuple):
    """(versions, frames, DFT_BINS) ``magnitudes``, the first as recorded, and (frames,) classes."""

    magnitudes: np.ndarray
    classes: np.ndarray


@dataclass(frozen=True)
class Smoothing:
    """Soft targets: ``beta`` stays on the true class, or each is smeared over ``width`` frames."""

    kind: str = "uniform"
    beta: float = 0.9
    width: int = 5

    def targets(self, classes: np.ndarray, frequencies: np.ndarray) -> np.ndarray:
        """(frames, classes) probabilities; those of an unlabelled frame are all 0."""
        hard = (classes[:, None] == np.arange(len(frequencies))).astype(np.float32)
        labelled = hard.sum(axis=1, keepdims=True)
        if self.kind == "smear":
            smeared = uniform_filter1d(hard, self.width, axis=0)
            return labelled * smeared / np.maximum(smeared.sum(axis=1, keepdims=True), 1e-6)
        if self.kind == "none":
            return hard
        others = frequencies if self.kind == "unigram" else (1 - hard) / (len(frequencies) - 1)
        return labelled * (self.beta * hard + (1 - self.beta) * others).astype(np.float32)


def load_recordings(
    songs: Sequence[Song], cache: FeatureCache, copies: Mapping[Path, int]
) -> list[Recording]:
    """Each song's spectra, with its corpus's number of ``copies`` through random `effects`."""
    recordings = []
    pairs = list(zip(songs, require_audio(songs, "korzeniowski"), strict=True))
    with progress(pairs, "features", unit="file", disable=not pairs) as bar:
        for song, audio in bar:
            count = copies.get(song.corpus, 0)
            settings = {"features": "korzeniowski DFT", "bins": DFT_BINS, "copies": count}
            spectra = cache.features(audio, partial(_spectra, copies=count), settings)["magnitudes"]
            times = np.arange(spectra.shape[1]) / FRAME_RATE
            recordings.append(Recording(spectra, song.classes_at(times, MAJMIN)))
    return recordings


def noise_recordings(rng: np.random.Generator) -> list[Recording]:
    """Hiss, rumble, mains hum and silence, which few corpora have and which all are ``N``."""
    time = np.arange(3 * RATE) / RATE
    sounds = [np.zeros(len(time), np.float32)]
    for index in range(24):
        partials = np.arange(1, rng.integers(2, 9))[:, None]
        strengths = rng.uniform(0.3, 1, partials.shape) / partials ** rng.uniform(0.5, 2)
        hum = (strengths * np.sin(2 * np.pi * rng.choice((50, 60)) * partials * time)).sum(axis=0)
        snr_db = rng.uniform(20, 70) if index % 2 else -60
        sounds.append(effects.add_noise(hum.astype(np.float32), RATE, rng, snr_db=snr_db))
    spectra = [read_array(effects.normalise(sound), RATE).spectrogram(DFT) for sound in sounds]
    return [Recording(s[None], np.full(len(s), MAJMIN.no_chord)) for s in spectra]


class Examples:
    """Draws excerpts from ``recordings``, in proportion to their ``weights``.

    Without ``more_augmentation`` they are only shifted in pitch, as in the paper.
    """

    def __init__(
        self,
        recordings: Sequence[Recording],
        weights: Sequence[float],
        smoothing: Smoothing,
        more_augmentation: bool = True,
    ) -> None:
        if not more_augmentation:
            recordings = [r._replace(magnitudes=r.magnitudes[:1]) for r in recordings]
        self._recordings, self._smoothing = recordings, smoothing
        self._more_augmentation = more_augmentation
        self._labelled = [np.flatnonzero(r.classes != UNLABELLED) for r in recordings]
        self._chances = np.array(weights) / sum(weights)
        self._frequencies = self._chances @ [
            np.bincount(recording.classes[frames], minlength=len(MAJMIN)) / max(len(frames), 1)
            for recording, frames in zip(recordings, self._labelled, strict=True)
        ]
        self._intruders = [r for r in recordings if np.mean(r.classes == MAJMIN.no_chord) > 0.95]

    def batch(
        self, size: int, frames: int, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """(size, frames, bins) spectrograms and (size, frames, classes) targets."""
        chosen = rng.choice(len(self._chances), size, p=self._chances)
        inputs, targets = zip(*(self._example(index, frames, rng) for index in chosen), strict=True)
        return np.stack(inputs), np.stack(targets)

    def _example(
        self, index: int, frames: int, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        centre = rng.choice(self._labelled[index])
        magnitudes, classes = _excerpt(self._recordings[index], centre, frames, rng)
        if self._more_augmentation and self._intruders and rng.random() < 0.25:
            magnitudes = self._with_intruder(magnitudes, rng)
        semitones = int(rng.integers(-_MOST_SEMITONES, _MOST_SEMITONES + 1))
        # Triangular, since the recording's own tuning comes on top.
        magnitudes = shift_pitch(
            magnitudes, semitones + rng.triangular(-_MOST_DETUNING, 0, _MOST_DETUNING)
        )
        if self._more_augmentation:
            equaliser = effects.equaliser_curve(_BINS * HZ_PER_BIN, rng, 6)
            magnitudes *= equaliser * 2 ** rng.uniform(-1.5, 1)
        classes = transpose_classes(classes, semitones, MAJMIN)
        return np.log1p(magnitudes @ filters()), self._smoothing.targets(classes, self._frequencies)

    def _with_intruder(self, magnitudes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Add speech, drums or noise from a recording that has no chords."""
        intruder = self._intruders[rng.integers(len(self._intruders))]
        centre = int(rng.integers(len(intruder.classes)))
        added, _ = _excerpt(intruder, centre, len(magnitudes), rng)
        gain = effects.rms(magnitudes) / effects.rms(added) * rng.uniform(0.15, 1)
        return np.hypot(magnitudes, added * np.float32(gain))


def shift_pitch(magnitudes: np.ndarray, semitones: float) -> np.ndarray:
    """Stretch (frames, DFT_BINS) ``magnitudes`` along frequency."""
    sources = np.minimum(_BINS / 2 ** (semitones / 12), DFT_BINS - 1.001)
    below, fraction = sources.astype(np.intp), (sources % 1).astype(np.float32)
    return magnitudes[:, below] * (1 - fraction) + magnitudes[:, below + 1] * fraction


def _excerpt(
    recording: Recording, centre: int, frames: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    span = np.clip(np.arange(frames) + centre - frames // 2, 0, len(recording.classes) - 1)
    version = recording.magnitudes[rng.integers(len(recording.magnitudes))]
    return version[span].astype(np.float32), recording.classes[span]


def _spectra(signal: Signal, copies: int) -> Arrays:
    rng = np.random.default_rng(zlib.crc32(signal.samples.data))
    versions = [signal]
    for _ in range(copies):
        degraded = effects.degrade(signal.samples, RATE, rng, lossy_share=0.3)
        versions.append(read_array(degraded, RATE))
    return {
        "magnitudes": np.stack([version.spectrogram(DFT) for version in versions], dtype=np.float16)
    }
