"""A trained model: the network, and the calibration of its confidence."""

import os
from collections.abc import Mapping, Sequence

import numpy as np

from chordplugins.features.frames import RATE
from chordplugins.features.nnls import LOG_SPECTRUM
from chordplugins.methods.leadsheet.decoder import Decoded
from chordplugins.methods.leadsheet.layout import LAYOUT_SHAPES, Layout
from chordplugins.methods.leadsheet.migration import from_format_1
from chordplugins.methods.leadsheet.network import Network, Posteriors
from chordplugins.methods.leadsheet.repeats import consult_repeats
from chordplugins.models.modelfile import check_arrays, load_model, shipped_model
from chordplugins.networks.layers import sigmoid
from chordplugins.results import Regions

FRAME_SECONDS = LOG_SPECTRUM.hop / RATE
#: An attack outweighs the chord that dies under it, so changes are heard this much too soon.
EARLINESS_SECONDS = 0.03
#: The calibration that leaves the network's own probability as it is.
UNCALIBRATED = np.array([1.0, 0.0, 0.0])


class Model:
    def __init__(self, arrays: Mapping[str, np.ndarray]) -> None:
        self.network = Network(arrays)
        self.calibration = arrays["calibration"]

    def predict(self, chroma: np.ndarray) -> Posteriors:
        """The network's posteriors, with each frame's chords averaged over its repetitions."""
        posteriors = self.network.predict(chroma)
        consult_repeats(chroma, posteriors.chords)
        return posteriors

    def regions(self, decoded: Decoded, first_frame: float = 0.0) -> Regions:
        """Chords with their confidence; ``first_frame`` is the time of that frame's centre."""
        edges = first_frame + (decoded.edges - 0.5) * FRAME_SECONDS
        edges[0] = 0
        confidence = sigmoid(evidence(decoded) @ self.calibration)
        labels = [chord.harte() for chord in decoded.chords]
        return Regions(np.column_stack([edges[:-1], edges[1:]]), labels, confidence)


def joint_opinion(chroma: np.ndarray, models: Sequence[Model]) -> Posteriors:
    """The ensemble mean of ``models``, each run with and without the chroma's registers."""
    hearings = [chroma, chroma[..., :2]] if chroma.shape[-1] > 2 else [chroma]
    views = [model.predict(hearing) for model in models for hearing in hearings]
    return Posteriors(*(np.mean(parts, axis=0) for parts in zip(*views, strict=True)))


def evidence(decoded: Decoded) -> np.ndarray:
    """(chords, 3), to be weighted by the calibration: the log odds, the log length, and 1."""
    probability = np.clip(decoded.probabilities, 1e-4, 1 - 1e-4)
    seconds = np.clip(np.diff(decoded.edges) * FRAME_SECONDS, 0.1, 8)
    odds = probability / (1 - probability)
    return np.column_stack([np.log(odds), np.log(seconds), np.ones(len(seconds))])


def read_arrays(path: str | os.PathLike[str] | None) -> dict[str, np.ndarray]:
    """The checked arrays of a model file, the shipped one if ``path`` is None."""
    path = shipped_model("leadsheet") if path is None else path
    shapes = {**LAYOUT_SHAPES, "calibration": UNCALIBRATED.shape}
    arrays = load_model(path, "leadsheet", shapes, [from_format_1])
    check_arrays(path, arrays, Layout.from_arrays(arrays).weight_shapes())
    return arrays
