"""Chroma, tuning and silence, each from the audio so far."""

import numpy as np

from chordplugins.features import nnls
from chordplugins.features.frames import RATE
from chordplugins.features.signal import QUIETEST_AUDIBLE, SILENT_BELOW_LOUD
from chordplugins.features.tuning_curve import TuningCurve

WINDOW, HOP = nnls.WINDOW, int(nnls.LOG_SPECTRUM.hop)
#: The frames whose centres have sounded, though their windows are not yet whole.
PARTIAL_FRAMES = WINDOW // 2 // HOP

_FADE_SAMPLES = 512  # a window that stopped dead would smear every partial
_FADE = np.cos(np.linspace(0, np.pi / 2, _FADE_SAMPLES, dtype=np.float32)) ** 2
_TUNING_MEMORY = 0.992  # for each frame: about twelve seconds
_TUNING_MEMORY_IN_SILENCE = 0.7  # the next piece may be tuned differently
_SETTLED_FRAMES = 30
_FRAMES_BETWEEN_TUNINGS = 8  # once it is settled
_LEEWAY = 0.1  # semitones that a settled tuning may go past a half before the notes are renamed
_METER_SAMPLES = 256
_LEVEL_FRAMES = 328  # half a minute


def padded_at_start(samples: np.ndarray, length: int) -> np.ndarray:
    """``length`` samples. Zeros would turn a DC offset into a step, so the padding is the mean."""
    if len(samples) == length:
        return samples
    return np.concatenate([np.full(length - len(samples), samples.mean(), np.float32), samples])


def newest_spectra(window: np.ndarray) -> np.ndarray:
    """(1 + PARTIAL_FRAMES, bins): the frame that fills ``window``, and those that it begins."""
    frames = np.zeros((1 + PARTIAL_FRAMES, WINDOW), np.float32)
    frames[0] = window - window.mean()
    for index in range(1, len(frames)):
        length = WINDOW - index * HOP
        frames[index, :length] = frames[0, -length:]
        frames[index, length - _FADE_SAMPLES : length] *= _FADE
    return nnls.LOG_SPECTRUM.apply(frames)


class Tuner:
    """Follows the tuning of the last seconds, unless it is given the frequency of A4."""

    def __init__(self, hertz: float) -> None:
        self._is_given = bool(hertz)
        self._semitones = 12 * float(np.log2(hertz / 440)) if hertz else 0.0
        self._spectrum = np.zeros((1, nnls.BINS), np.float32)
        self._frames = self._settled = 0.0
        self._heard = 0

    def follow(self, spectrum: np.ndarray, is_audible: bool) -> TuningCurve:
        """The tuning, now that one more (bins,) ``spectrum`` has been heard."""
        memory = _TUNING_MEMORY if is_audible else _TUNING_MEMORY_IN_SILENCE
        self._spectrum *= memory
        self._frames *= memory
        if is_audible and not self._is_given:
            self._spectrum += spectrum / (spectrum.max() + 1e-12)
            self._frames += 1
            self._heard += 1
            if self._frames < _SETTLED_FRAMES or self._heard % _FRAMES_BETWEEN_TUNINGS == 0:
                self._retune()
        return TuningCurve.steady(self._semitones)

    def _retune(self) -> None:
        found = float(nnls.find_tuning(self._spectrum).semitones[0])
        nearest = found + round(self._settled - found)
        stays = abs(nearest - self._settled) < _LEEWAY and abs(nearest) < 0.5 + _LEEWAY
        self._semitones = nearest if stays else found
        if self._frames >= _SETTLED_FRAMES:
            self._settled = self._semitones


class Gate:
    """Tells silence from music, by the levels of the last half minute.

    Attributes
    ----------
    audible
        (1 + PARTIAL_FRAMES,) whether anything sounds at the centre of each of the newest frames.
    silent_seconds
        For how long nothing has sounded.
    """

    def __init__(self) -> None:
        self.audible = np.zeros(1 + PARTIAL_FRAMES, bool)
        self.silent_seconds = 0.0
        self._levels = np.zeros(_LEVEL_FRAMES, np.float32)
        self._stretches = np.zeros(0, bool)

    def hear(self, window: np.ndarray) -> None:
        """Take the next (WINDOW,) samples."""
        levels = window.reshape(-1, _METER_SAMPLES).std(axis=1)
        self._levels = np.append(self._levels[1:], np.float32(levels.mean()))
        sounds = levels > max(self._levels.max() * SILENT_BELOW_LOUD, QUIETEST_AUDIBLE)
        first_edges = (WINDOW - HOP) // 2 + HOP * np.arange(1 + PARTIAL_FRAMES)
        self.audible = np.logical_or.reduceat(sounds, first_edges // _METER_SAMPLES)
        if sounds.any():
            self.silent_seconds = int(sounds[::-1].argmax()) * _METER_SAMPLES / RATE
        else:
            self.silent_seconds += HOP / RATE
        self._stretches = sounds

    def seconds_since_onset(self) -> float | None:
        """How long ago the first sound of the window began; None if that was before the window."""
        first = int(self._stretches.argmax())
        return (WINDOW - first * _METER_SAMPLES) / RATE if first else None
