"""Audio effects for data augmentation: equaliser, reverberation, noise, distortion, lossy coding.

Audio is mono float32.
"""

import io

import numpy as np
import soxr
from scipy import fft

_EQUALISER_BANDS_HZ = (40, 90, 200, 450, 1000, 2200, 5000)
_OPUS_RATE = 24000


def rms(audio: np.ndarray) -> float:
    return float(np.sqrt(np.mean(np.square(audio)))) + 1e-12


def equaliser_curve(
    frequencies: np.ndarray, rng: np.random.Generator, depth_db: float
) -> np.ndarray:
    """Smooth random gains at ``frequencies``, within ``depth_db`` of 1."""
    gains_db = rng.uniform(-depth_db, depth_db, len(_EQUALISER_BANDS_HZ))
    curve_db = np.interp(np.log(frequencies + 1), np.log(_EQUALISER_BANDS_HZ), gains_db)
    return (10 ** (curve_db / 20)).astype(np.float32)


def equalise(
    audio: np.ndarray, rate: int, rng: np.random.Generator, *, depth_db: float
) -> np.ndarray:
    """Apply a random `equaliser_curve`, without delay."""
    taps = rate // 16 * 2
    response = fft.irfft(equaliser_curve(fft.rfftfreq(taps, 1 / rate), rng, depth_db))
    centred = np.roll(response, taps // 2) * np.hanning(taps)
    return _convolve(audio, centred)[taps // 2 :][: len(audio)]


def reverberate(
    audio: np.ndarray, rate: int, rng: np.random.Generator, *, seconds: float, wet_db: float
) -> np.ndarray:
    """Add a room whose sound falls by 60 dB in ``seconds``, ``wet_db`` above the direct sound."""
    time = np.arange(round(seconds * rate)) / rate
    response = rng.standard_normal(len(time)) * 10 ** (-3 * time / seconds) * (time > 0.008)
    response *= 10 ** (wet_db / 20) / np.linalg.norm(response)
    response[0] = 1
    return _convolve(audio, response)[: len(audio)]


def add_noise(
    audio: np.ndarray, rate: int, rng: np.random.Generator, *, snr_db: float
) -> np.ndarray:
    """Add noise of a random colour, between white and brown."""
    size = fft.next_fast_len(len(audio), real=True)
    slope = (1 + fft.rfftfreq(size, 1 / rate).astype(np.float32) / 60) ** -rng.uniform(0, 1)
    noise = fft.irfft(fft.rfft(rng.standard_normal(size, np.float32)) * slope, size)
    return mix(audio, noise[: len(audio)], level_db=-snr_db)


def mix(audio: np.ndarray, other: np.ndarray, *, level_db: float) -> np.ndarray:
    """Add ``other``, looped or cut to length, with its RMS ``level_db`` above that of ``audio``."""
    other = np.resize(other, len(audio))
    return audio + other * np.float32(rms(audio) / rms(other) * 10 ** (level_db / 20))


def distort(audio: np.ndarray, *, drive: float) -> np.ndarray:
    """Saturate as an amplifier does; at a ``drive`` of 1 the RMS reaches the knee."""
    level = rms(audio)
    saturated = np.tanh(audio * np.float32(drive / level))
    return saturated * np.float32(level / rms(saturated))


def code_lossily(audio: np.ndarray, rate: int, *, kilobits: int) -> np.ndarray:
    """Encode as Opus at ``kilobits`` a second, and decode again."""
    import av

    buffer = io.BytesIO()
    with av.open(buffer, "w", format="ogg") as container:
        options = {"compression_level": "0"}
        stream = container.add_stream("libopus", _OPUS_RATE, options, layout="mono")
        stream.codec_context.bit_rate = 1000 * kilobits
        samples = soxr.resample(audio, rate, _OPUS_RATE)[None]
        frame = av.AudioFrame.from_ndarray(samples, format="flt", layout="mono")
        frame.sample_rate, frame.pts = _OPUS_RATE, 0
        container.mux([*stream.encode(frame), *stream.encode(None)])
    with av.open(io.BytesIO(buffer.getvalue()), "r") as coded:
        frames = list(coded.decode(audio=0))
    decoded = np.concatenate([frame.to_ndarray()[0] for frame in frames])
    decoded = soxr.resample(decoded, frames[0].sample_rate, rate)[: len(audio)]
    return np.pad(decoded, (0, len(audio) - len(decoded)))


def degrade(
    audio: np.ndarray, rate: int, rng: np.random.Generator, *, lossy_share: float = 0.2
) -> np.ndarray:
    """A random choice of the effects above, as strong as they are on ordinary records."""
    if rng.random() < 0.25:
        audio = distort(audio, drive=rng.uniform(0.2, 1.0))
    if rng.random() < 0.7:
        audio = reverberate(
            audio, rate, rng, seconds=rng.uniform(0.3, 1.8), wet_db=rng.uniform(-16, -2)
        )
    if rng.random() < 0.6:
        audio = add_noise(audio, rate, rng, snr_db=rng.uniform(14, 45))
    if rng.random() < 0.8:
        audio = equalise(audio, rate, rng, depth_db=7)
    if rng.random() < lossy_share:
        audio = code_lossily(normalise(audio), rate, kilobits=int(rng.integers(12, 40)))
    return audio


def normalise(audio: np.ndarray) -> np.ndarray:
    """Bring the peak just under full scale."""
    return audio * np.float32(0.9 / max(float(np.abs(audio).max()), 1e-6))


def _convolve(audio: np.ndarray, response: np.ndarray) -> np.ndarray:
    size = fft.next_fast_len(len(audio) + len(response), real=True)
    return fft.irfft(fft.rfft(audio, size) * fft.rfft(response.astype(np.float32), size), size)
