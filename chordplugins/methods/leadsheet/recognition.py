"""Running the chroma, the network and the decoder over a recording, one span at a time.

The chroma and the posteriors of one frame take 3 kB. Of a long recording only one span is held
in that form, and the outputs are made from the little that is kept of each frame.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from chordplugins._support.activity import report_activity
from chordplugins.decoding.timeline import merge_neighbours
from chordplugins.features import nnls
from chordplugins.features.signal import Signal
from chordplugins.features.tuning_curve import TuningCurve
from chordplugins.harmony import MAJMIN, Vocabulary
from chordplugins.methods.leadsheet.alternatives import Stretches
from chordplugins.methods.leadsheet.decoder import Decoded, sum_to
from chordplugins.methods.leadsheet.model import EARLINESS_SECONDS, FRAME_SECONDS, Model
from chordplugins.methods.leadsheet.network import OVERLAP_FRAMES, SPAN_FRAMES, Posteriors
from chordplugins.networks.spans import split
from chordplugins.results import Regions

_LONGEST_WHOLE = 2 * SPAN_FRAMES  # a song of up to eleven minutes is one span
_SEAM_LEEWAY = OVERLAP_FRAMES // 3


class Recognition(NamedTuple):
    """All that is kept of a recording.

    Attributes
    ----------
    chords
        As decoded, before silences and spelling.
    chroma
        (frames, 12, 2) bass and treble.
    triads
        (frames, 25) probabilities of the major and minor triads, and of no chord.
    likeliest
        (frames,) the vocabulary's likeliest class.
    stretches
        The vocabulary's probabilities, summed from each change or edge of a silence to the next.
    """

    chords: Regions
    tuning: TuningCurve
    chroma: np.ndarray
    triads: np.ndarray
    likeliest: np.ndarray
    stretches: Stretches


def recognise(
    signal: Signal,
    model: Model,
    decode: Callable[[Posteriors], Decoded],
    vocabulary: Vocabulary,
    given_tuning: TuningCurve | None,
) -> Recognition:
    """Find the chords of ``signal``. ``decode`` must choose from ``vocabulary``."""
    spectra = signal.spectrogram(nnls.LOG_SPECTRUM)
    frames = len(spectra)
    tuning = nnls.find_tuning(spectra) if given_tuning is None else given_tuning
    longest = frames if frames <= _LONGEST_WHOLE else SPAN_FRAMES - 2 * OVERLAP_FRAMES
    edges = nnls.LOG_SPECTRUM.edges(frames)
    chroma = np.empty((frames, 12, 2), np.float32)
    triads = np.empty((frames, len(MAJMIN)), np.float32)
    likeliest = np.empty(frames, np.int16)
    chords, stretches, start = [], [], 0
    for span in split(frames, longest, OVERLAP_FRAMES):
        report_activity("finding the chords", start / frames)
        first = span.seen.start
        own_chroma, _ = nnls.nnls_chroma(spectra[span.seen], _tuning_within(tuning, span.seen))
        posteriors = model.predict(own_chroma)
        decoded = decode(posteriors)
        stop = frames if span.stop == frames else _seam(first + decoded.edges, span.stop)
        regions = model.regions(decoded, first * FRAME_SECONDS + EARLINESS_SECONDS)
        chords.append(_between(regions, edges[start], edges[stop] if stop < frames else np.inf))

        kept = slice(start - first, stop - first)
        probabilities = sum_to(vocabulary, posteriors.chords[kept])
        chroma[start:stop] = own_chroma[kept, :, :2]
        triads[start:stop] = sum_to(MAJMIN, posteriors.chords[kept])
        likeliest[start:stop] = probabilities.argmax(axis=1)
        cuts = np.append(chords[-1].intervals[:, 0], signal.silences)
        stretches.append(Stretches.cut(probabilities, start, cuts, edges))
        start = stop
        del own_chroma, posteriors, probabilities  # the next span needs the room
    del spectra  # and so does joining them
    all_stretches = Stretches(*map(np.concatenate, zip(*stretches, strict=True)))
    return Recognition(_joined(chords), tuning, chroma, triads, likeliest, all_stretches)


def _tuning_within(tuning: TuningCurve, frames: slice) -> TuningCurve:
    first = np.searchsorted(tuning.starts, frames.start, side="right") - 1
    own = slice(first, np.searchsorted(tuning.starts, frames.stop))
    starts = np.maximum(tuning.starts[own] - frames.start, 0)
    return TuningCurve(starts, tuning.semitones[own], tuning.pieces[own])


def _seam(changes: np.ndarray, near: int) -> int:
    """Where the next span takes over: far from any change, which the two may time differently."""
    frames = near + np.arange(-_SEAM_LEEWAY, _SEAM_LEEWAY + 1)
    return int(frames[np.abs(frames[:, None] - changes).min(axis=1).argmax()])


def _between(chords: Regions, start: float, end: float) -> Regions:
    assert chords.confidence is not None
    kept = np.flatnonzero((chords.intervals[:, 1] > start) & (chords.intervals[:, 0] < end))
    labels = [chords.labels[index] for index in kept]
    return Regions(chords.intervals[kept].clip(start, end), labels, chords.confidence[kept])


def _joined(parts: list[Regions]) -> Regions:
    intervals = np.concatenate([part.intervals for part in parts])
    labels = [label for part in parts for label in part.labels]
    confidence = np.concatenate([np.asarray(part.confidence) for part in parts])
    return merge_neighbours(Regions(intervals, labels, confidence))
