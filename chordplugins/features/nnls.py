"""Bass and treble chroma by approximate note transcription.

After Mauch and Dixon, "Approximate note transcription for the improved identification of difficult
chords", ISMIR 2010. The scale is that of the McGill Billboard features, so that a network trained
on those runs on audio.
"""

from functools import cache, partial

import numpy as np

from chordplugins.features.chroma import fold as fold_octaves
from chordplugins.features.frames import RATE, FrameTransform
from chordplugins.features.tuning_curve import TuningCurve, follow_tuning
from chordplugins.networks.spans import in_spans

WINDOW = 4096
BINS = 256  # three to a semitone
NOTES = 84
LOWEST_NOTE = 21  # A0
BASS, TREBLE = 0, 1  # along the last axis of the chroma

_FIRST_NOTE_BIN = 2  # leaves room to shift by the tuning
_TUNING_BINS = (60, 84, 196, 220)  # the corners of their weights: 84 Hz to 1.8 kHz
_WHITENING_BINS = 19
_WHITENING_FLOOR = 3e-4  # of a frame's highest bin
_PARTIALS = 20
_PARTIAL_DECAY = 0.7
_GRADIENT_STEPS = 30
_BASS_NOTES = 37
_REGISTER_CENTRES = (40, 52, 64, 76, 88)  # E2 to E6
_CLEAR_PEAK = 1.5  # standard deviations above its neighbours
_LOUD_PEAK = 0.33  # of the frame's loudest
_BAND = 32
_BAND_STARTS = range(0, BINS, _BAND)
_CHUNK = 448  # frames that stay in the processor's cache together


def log_frequency_spectra(frames: np.ndarray) -> np.ndarray:
    """The spectra of frames, with three bins to a semitone from just under A0.

    Parameters
    ----------
    frames
        (frames, WINDOW) samples at 11025 Hz, which are overwritten.

    Returns
    -------
    ndarray
        (frames, BINS) magnitudes.
    """
    # Without a norm NumPy transforms in double precision, which is slower; the window undoes it.
    frames *= _hann(WINDOW) * WINDOW
    bands = _log_frequency_bands()
    magnitudes = np.abs(np.fft.rfft(frames, norm="forward")[:, : bands[-1][0].stop])
    return _banded_product(magnitudes, bands)


LOG_SPECTRUM = FrameTransform(WINDOW, 1024, log_frequency_spectra)


def nnls_chroma(
    spectra: np.ndarray, tuning: TuningCurve | None = None
) -> tuple[np.ndarray, TuningCurve]:
    """The chroma of a recording, in tune.

    Parameters
    ----------
    spectra
        (frames, BINS) magnitudes, from `LOG_SPECTRUM`.
    tuning
        By default, what `find_tuning` gives.

    Returns
    -------
    chroma
        (frames, 12, 14), from C. The last axis holds `fold` of the notes, then `fold_peaks`.
    tuning
        The tuning that was used.

    Examples
    --------
    >>> from chordplugins.audio import read_array
    >>> from chordplugins.audio.synth import play_chords
    >>> signal = read_array(play_chords(["A:min"], rate=22050, cents=-20), 22050)
    >>> chroma, tuning = nnls_chroma(signal.spectrogram(LOG_SPECTRUM))
    >>> strongest = chroma[..., TREBLE].sum(axis=0).argsort()[-3:]
    >>> sorted(strongest.tolist()), round(float(tuning.semitones[0]), 1)
    ([0, 4, 9], -0.2)
    """
    tuning = find_tuning(spectra) if tuning is None else tuning
    stretches = zip(np.split(spectra, tuning.starts[1:]), tuning.semitones.tolist(), strict=True)
    parts = [in_spans(partial(_chroma, tuning=own), part, _CHUNK) for part, own in stretches]
    return (np.concatenate(parts) if len(parts) > 1 else parts[0]), tuning


def find_tuning(spectra: np.ndarray, hop: float = LOG_SPECTRUM.hop) -> TuningCurve:
    """The tuning through a recording.

    Parameters
    ----------
    spectra
        (frames, BINS) magnitudes, from `LOG_SPECTRUM`.
    hop
        The samples from one frame to the next.
    """
    bins = np.arange(BINS)
    # Lower notes are too close for the window, and higher partials are sharp on strings.
    weights = np.interp(bins, _TUNING_BINS, (0, 1, 1, 0))
    phases = weights * np.exp(2j * np.pi * (bins - _FIRST_NOTE_BIN) / 3)
    return follow_tuning(spectra, phases, hop / RATE)


def fold(notes: np.ndarray) -> np.ndarray:
    """Fold notes into chroma.

    Parameters
    ----------
    notes
        (frames, NOTES) strengths, from `fit_notes`.

    Returns
    -------
    ndarray
        (frames, 12, 7), from C: the bass, the treble, and five rising registers.
    """
    return (notes @ _folding()).reshape(len(notes), 12, -1)


def fold_peaks(spectra: np.ndarray, whitened: np.ndarray) -> np.ndarray:
    """Fold the spectrum's peaks into chroma.

    Whitening makes a faint partial as strong as a note, and the fit can take a note for another's
    partial. The peaks tell them apart again.

    Parameters
    ----------
    spectra
        (frames, BINS) magnitudes, in tune.
    whitened
        The same, after `whiten`.

    Returns
    -------
    ndarray
        (frames, 12, 7), from C: their loudness in five registers, the lowest peak, and all power.
    """
    at_notes = slice(_FIRST_NOTE_BIN, _FIRST_NOTE_BIN + 3 * NOTES, 3)
    levels = spectra[:, at_notes] / (spectra[:, at_notes].max(axis=1, keepdims=True) + 1e-9)
    clearness = np.minimum(whitened[:, at_notes] / _CLEAR_PEAK, 1)
    heard = np.minimum(levels / _LOUD_PEAK, 1) * clearness
    lowest = heard * np.exp(2 * (heard - heard.cumsum(axis=1)))
    power = fold_octaves(np.square(levels), LOWEST_NOTE)
    registers = fold(np.sqrt(levels) * clearness)[..., 2:]
    return np.dstack([registers, fold_octaves(lowest, LOWEST_NOTE), np.sqrt(power)])


def whiten(spectra: np.ndarray) -> np.ndarray:
    """How far each bin stands above its neighbours.

    Parameters
    ----------
    spectra
        (frames, BINS) magnitudes, from `LOG_SPECTRUM`.

    Returns
    -------
    ndarray
        (frames, BINS), in the neighbours' standard deviations; never negative.
    """
    centred = spectra - _running_mean(spectra)
    # Without a floor, the rounding errors between a synthesiser's partials would become notes.
    floor = _WHITENING_FLOOR * spectra.max(axis=1, keepdims=True) + 1e-9
    deviation = np.sqrt(_running_mean(np.square(centred)) + np.square(floor))
    return np.maximum(centred, 0) / deviation


def fit_notes(spectra: np.ndarray, steps: int = _GRADIENT_STEPS) -> np.ndarray:
    """Non-negative least squares against `note_profiles`, by accelerated projected gradient.

    Parameters
    ----------
    spectra
        (frames, BINS), in tune and whitened.
    steps
        How many steps of the gradient to take.

    Returns
    -------
    ndarray
        (frames, NOTES) strengths of the notes from A0.
    """
    projection, descent = _gradient_step()
    pull = spectra @ projection
    notes = ahead = zeros = np.zeros_like(pull)
    for step in range(steps):
        previous, notes = notes, ahead @ descent
        notes += pull
        np.maximum(notes, zeros, out=notes)  # three times as fast as with a plain 0
        ahead = notes - previous
        ahead *= step / (step + 3)
        ahead += notes
    return notes


@cache
def note_profiles() -> np.ndarray:
    """(BINS, NOTES): each note's partials in the log-frequency spectrum."""
    partials = np.arange(1, _PARTIALS + 1)
    distance = np.arange(-BINS, BINS)[:, None] - 36 * np.log2(partials)
    profile = _raised_cosine(distance / 1.5) @ _PARTIAL_DECAY ** (partials - 1)
    above_note = np.arange(BINS)[:, None] - _FIRST_NOTE_BIN - 3 * np.arange(NOTES)
    return profile[BINS + above_note].astype(np.float32)


def _chroma(spectra: np.ndarray, tuning: float) -> np.ndarray:
    tuned = _retune(spectra, tuning)
    white = whiten(tuned)
    return np.concatenate([fold(fit_notes(white)), fold_peaks(tuned, white)], axis=2)


def _retune(spectra: np.ndarray, tuning: float) -> np.ndarray:
    whole, fraction = divmod(3 * tuning, 1)
    below = np.clip(np.arange(BINS) + int(whole), 0, BINS - 2)
    return spectra.take(below, 1) * (1 - fraction) + spectra.take(below + 1, 1) * fraction


def _raised_cosine(distance: np.ndarray) -> np.ndarray:
    return 0.5 + 0.5 * np.cos(np.pi * np.clip(distance, -1, 1))


@cache
def _hann(length: int) -> np.ndarray:
    return np.square(np.sin(np.pi * (np.arange(length) + 0.5) / length)).astype(np.float32)


@cache
def _log_frequency_bands() -> list[tuple[slice, np.ndarray]]:
    """The map from linear to log frequency, cut into the blocks where it is not zero."""
    offsets = np.linspace(-1, 1, 129)
    weights = _raised_cosine(offsets) / _raised_cosine(offsets).sum()
    bands = []
    for first in _BAND_STARTS:
        columns = np.arange(_BAND)[:, None]
        pitches = LOWEST_NOTE + (first + columns + offsets - _FIRST_NOTE_BIN) / 3
        fraction, below = np.modf(440 * 2 ** ((pitches - 69) / 12) * WINDOW / RATE)
        rows = slice(int(below.min()), int(below.max()) + 2)
        cells = ((below - rows.start) * _BAND + columns).astype(np.intp).ravel()
        size = (rows.stop - rows.start) * _BAND
        block = np.bincount(cells, (weights * (1 - fraction)).ravel(), size)
        block += np.bincount(cells + _BAND, (weights * fraction).ravel(), size)
        bands.append((rows, block.reshape(-1, _BAND).astype(np.float32)))
    return bands


def _running_mean(spectra: np.ndarray) -> np.ndarray:
    return _banded_product(spectra, _running_mean_bands())


def _banded_product(values: np.ndarray, bands: list[tuple[slice, np.ndarray]]) -> np.ndarray:
    return np.concatenate([values[:, rows] @ weights for rows, weights in bands], axis=1)


@cache
def _running_mean_bands() -> list[tuple[slice, np.ndarray]]:
    reach = _WHITENING_BINS // 2
    centres = np.clip(np.arange(BINS), reach, BINS - 1 - reach)
    matrix = np.zeros((BINS, BINS), np.float32)
    window = np.hamming(_WHITENING_BINS)[:, None]
    matrix[centres + np.arange(-reach, reach + 1)[:, None], np.arange(BINS)] = window / window.sum()
    spans = [(first, slice(max(first - reach, 0), first + _BAND + reach)) for first in _BAND_STARTS]
    return [(rows, matrix[rows, first : first + _BAND].copy()) for first, rows in spans]


@cache
def _gradient_step() -> tuple[np.ndarray, np.ndarray]:
    profiles = note_profiles()
    gram = profiles.T @ profiles
    rate = 1 / gram.sum(axis=0).max()  # no eigenvalue exceeds the largest column sum
    return profiles * rate, np.eye(NOTES, dtype=np.float32) - gram * rate


@cache
def _folding() -> np.ndarray:
    pitches = LOWEST_NOTE + np.arange(NOTES)
    bass = np.pad(_hann(_BASS_NOTES), (0, NOTES - _BASS_NOTES))
    registers = [np.maximum(1 - np.abs(pitches - centre) / 12, 0) for centre in _REGISTER_CENTRES]
    ranges = np.column_stack([bass, _hann(NOTES), *registers])
    matrix = np.zeros((NOTES, 12, ranges.shape[1]), np.float32)
    matrix[np.arange(NOTES), pitches % 12] = ranges
    return matrix.reshape(NOTES, -1)
