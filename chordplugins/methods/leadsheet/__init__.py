"""Our own recogniser: NNLS chroma, a network that is equivariant to transposition, and Viterbi."""

from functools import cached_property

import numpy as np

from chordplugins.features import nnls
from chordplugins.features.signal import Signal
from chordplugins.harmony import FULL, MAJMIN, SEVENTHS
from chordplugins.methods._outputs import TUNING, tuning_event
from chordplugins.methods.leadsheet import playing
from chordplugins.methods.leadsheet.decoder import Decoded, decode, sum_to
from chordplugins.methods.leadsheet.model import Model, read_arrays
from chordplugins.methods.leadsheet.network import Prediction
from chordplugins.parameters import Parameter
from chordplugins.plugin import Output, Plugin, Results
from chordplugins.results import Events, Grid, Regions

VOCABULARIES = {"majmin": MAJMIN, "sevenths": SEVENTHS, "full": FULL}
# An attack outweighs the chord that dies under it. Measured on rendered audio.
_EARLINESS_SECONDS = 0.03


class Leadsheet(Plugin):
    identifier = "leadsheet"
    name = "Lead Sheet"
    description = "Chords with sevenths and inversions, from a small neural network"
    trainer = "chordplugins.training.leadsheet"
    parameters = (
        Parameter.choice(
            "vocabulary",
            "Vocabulary",
            "Major and minor only; with 7, maj7 and min7; or all 18 qualities",
            default="full",
            choices=tuple(VOCABULARIES),
        ),
        Parameter.switch(
            "inversions", "Inversions", "Name the bass when it is not the root", default=True
        ),
        Parameter.number(
            "steadiness",
            "Steadiness",
            "The cost of a chord change: higher gives fewer changes, lower gives more detail",
            default=1,
            minimum=0,
            maximum=10,
        ),
        *playing.PARAMETERS,
        Parameter.path(
            "model", "Model", "A file from chordplugins train, in place of the shipped one"
        ),
    )
    outputs = (
        Output(
            "confidence",
            "Confidence",
            "For each chord, the probability that its root and quality are right",
            "events",
            bins=("confidence",),
        ),
        Output(
            "triads",
            "Triad probabilities",
            "Each frame's probabilities of the 24 triads and of no chord",
            "grid",
            bins=MAJMIN.labels,
        ),
        TUNING,
        *playing.OUTPUTS,
    )
    streamed = (nnls.LOG_SPECTRUM,)

    @cached_property
    def model(self) -> Model:
        return Model(read_arrays(self.settings["model"]))

    def prepare(self) -> None:
        _ = self.model

    def decode(self, prediction: Prediction) -> Decoded:
        return decode(
            prediction,
            VOCABULARIES[self.settings["vocabulary"]],
            inversions=self.settings["inversions"],
            steadiness=self.settings["steadiness"],
        )

    def analyse(self, signal: Signal) -> Results:
        chroma, tuning = nnls.nnls_chroma(signal.spectrogram(nnls.LOG_SPECTRUM))
        prediction = self.model.predict(chroma)
        heard = self.model.regions(self.decode(prediction), _EARLINESS_SECONDS)
        vocabulary = VOCABULARIES[self.settings["vocabulary"]]
        edges = nnls.LOG_SPECTRUM.edges(len(chroma))

        def grid(values: np.ndarray) -> Grid:
            return Grid.from_frames(edges, values, signal.duration)

        return {
            **playing.playing_results(signal, heard, self.settings),
            "chroma": lambda _: grid(chroma[..., nnls.TREBLE]),
            "basschroma": lambda _: grid(chroma[..., nnls.BASS]),
            "subchords": lambda _: Regions.from_frames(
                edges, sum_to(vocabulary, prediction.chords).argmax(axis=1), vocabulary.labels
            ),
            "confidence": lambda chords: Events(
                chords.intervals[:, 0], chords.labels, chords.confidence
            ),
            "triads": lambda _: grid(sum_to(MAJMIN, prediction.chords)),
            "tuning": tuning_event(tuning),
        }
