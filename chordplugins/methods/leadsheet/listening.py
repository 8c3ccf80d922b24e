"""Running the chroma, the network and the decoder over a recording, one span at a time.

The chroma and the prediction for one frame take 3 kB. Of a long recording only one span is held
in that form, and the outputs are made from the little that is kept of each frame.
"""

from collections.abc import Callable
from itertools import pairwise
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
from chordplugins.methods.leadsheet.fades import find_fades, mute_fades
from chordplugins.methods.leadsheet.model import FRAME_SECONDS, Model
from chordplugins.methods.leadsheet.network import OVERLAP_FRAMES, SPAN_FRAMES, Prediction
from chordplugins.methods.leadsheet.semitone import choose_semitones, transpose
from chordplugins.results import Regions

# An attack outweighs the chord that dies under it. Measured on rendered audio.
_EARLINESS_SECONDS = 0.03
_LONGEST_WHOLE = 2 * SPAN_FRAMES  # a song of up to eleven minutes is one span
_SEAM_LEEWAY = OVERLAP_FRAMES // 3


class Heard(NamedTuple):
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


def listen(
    signal: Signal,
    model: Model,
    decode: Callable[[Prediction], Decoded],
    vocabulary: Vocabulary,
    given_tuning: TuningCurve | None,
) -> Heard:
    """Find the chords of ``signal``. ``decode`` must choose from ``vocabulary``."""
    spectra = signal.spectrogram(nnls.LOG_SPECTRUM)
    frames = len(spectra)
    tuning = nnls.find_tuning(spectra) if given_tuning is None else given_tuning
    spans = _Spans(spectra, tuning, model)
    steps = np.zeros(len(tuning.starts), int)
    if given_tuning is None:
        steps = choose_semitones(tuning, frames, spans.triad_amounts, model.key_preference)

    edges = nnls.LOG_SPECTRUM.edges(frames)
    chroma = np.empty((frames, 12, 2), np.float32)
    triads = np.empty((frames, len(MAJMIN)), np.float32)
    likeliest = np.empty(frames, np.int16)
    chords, stretches, start = [], [], 0
    for span in spans.own_frames:
        report_activity("finding the chords", start / frames)
        first, own_chroma, prediction = spans.hear(span)
        transpose(own_chroma, prediction, tuning.starts - first, steps)
        decoded = decode(prediction)
        stop = frames if span.stop == frames else _seam(first + decoded.edges, span.stop)
        regions = model.regions(decoded, first * FRAME_SECONDS + _EARLINESS_SECONDS)
        chords.append(_between(regions, edges[start], edges[stop] if stop < frames else np.inf))

        kept = slice(start - first, stop - first)
        probabilities = sum_to(vocabulary, prediction.chords[kept])
        chroma[start:stop] = own_chroma[kept, :, :2]
        triads[start:stop] = sum_to(MAJMIN, prediction.chords[kept])
        likeliest[start:stop] = probabilities.argmax(axis=1)
        cuts = np.append(chords[-1].intervals[:, 0], signal.silences)
        stretches.append(Stretches.cut(probabilities, start, cuts, edges))
        start = stop
        del own_chroma, prediction, probabilities  # the next span needs the room
    del spectra, spans  # and so does joining them
    tuning = tuning._replace(semitones=tuning.semitones - steps)
    all_stretches = Stretches(*map(np.concatenate, zip(*stretches, strict=True)))
    return Heard(_joined(chords), tuning, chroma, triads, likeliest, all_stretches)


class _Spans:
    """The overlapping spans of a recording, of which the one last heard is remembered."""

    def __init__(self, spectra: np.ndarray, tuning: TuningCurve, model: Model) -> None:
        self._spectra, self._tuning, self._model = spectra, tuning, model
        self._fades = find_fades(np.sqrt(np.einsum("ij,ij->i", spectra, spectra)))
        self._last: dict[range, tuple[int, np.ndarray, Prediction]] = {}
        frames, longest = len(spectra), SPAN_FRAMES - 2 * OVERLAP_FRAMES
        count = 1 if frames <= _LONGEST_WHOLE else -(-frames // longest)
        edges = [frames * index // count for index in range(count + 1)]
        self.own_frames = [range(start, stop) for start, stop in pairwise(edges)]

    def hear(self, span: range) -> tuple[int, np.ndarray, Prediction]:
        """The first frame, the chroma and the prediction of ``span`` with its overlaps."""
        if span not in self._last:
            self._last.clear()
            seen = slice(max(span.start - OVERLAP_FRAMES, 0), span.stop + OVERLAP_FRAMES)
            chroma, _ = nnls.nnls_chroma(self._spectra[seen], _tuning_within(self._tuning, seen))
            prediction = self._model.predict(chroma)
            mute_fades(self._fades[seen], prediction.chords)
            self._last[span] = seen.start, chroma, prediction
        return self._last[span]

    def triad_amounts(self, frames: range) -> np.ndarray:
        """(24,) the probabilities of the triads, summed over ``frames``."""
        amounts = np.zeros(len(MAJMIN), np.float32)
        for span in self.own_frames:
            start, stop = max(span.start, frames.start), min(span.stop, frames.stop)
            if start < stop:
                report_activity("settling the tuning", start / len(self._spectra))
                first, _, prediction = self.hear(span)
                amounts += sum_to(MAJMIN, prediction.chords[start - first : stop - first]).sum(0)
                del prediction, _  # the next span needs the room
        return amounts[:-1]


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
