"""Our own recogniser: NNLS chroma, a network that is equivariant to transposition, and Viterbi."""

from functools import cached_property
from typing import Any

import numpy as np

from chordplugins.errors import UsageError
from chordplugins.features import nnls
from chordplugins.features.signal import Signal
from chordplugins.features.tuning_curve import TuningCurve
from chordplugins.harmony import FULL, MAJMIN, SEVENTHS
from chordplugins.methods._outputs import TUNING
from chordplugins.methods.leadsheet import playing
from chordplugins.methods.leadsheet.alternatives import runners_up
from chordplugins.methods.leadsheet.decoder import Decoded, decode, sum_to
from chordplugins.methods.leadsheet.fades import mute_fades
from chordplugins.methods.leadsheet.model import Model, read_arrays
from chordplugins.methods.leadsheet.network import Prediction
from chordplugins.methods.leadsheet.semitone import choose_semitones, tuning_events
from chordplugins.parameters import Parameter
from chordplugins.plugin import NOTATION, Output, Plugin, Results
from chordplugins.results import Events, Grid, Regions

VOCABULARIES = {"majmin": MAJMIN, "sevenths": SEVENTHS, "full": FULL}
# An attack outweighs the chord that dies under it. Measured on rendered audio.
_EARLINESS_SECONDS = 0.03
_LOWEST_A_HZ, _HIGHEST_A_HZ = 370, 500


class Leadsheet(Plugin):
    identifier = "leadsheet"
    name = "Lead Sheet"
    description = "Chords with sevenths and inversions, from a small neural network"
    trainer = "chordplugins.training.leadsheet"
    parameters = (
        Parameter.choice(
            "vocabulary",
            "Vocabulary",
            "Major and minor only; with 7, maj7 and min7; or all 21 qualities",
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
        NOTATION,
        Parameter.number(
            "richness",
            "Richness",
            "Lower leans towards plain triads, higher towards sixths, suspensions and the like",
            default=1,
            minimum=0,
            maximum=2,
        ),
        Parameter.number(
            "tuning",
            "Tuning",
            f"The frequency of A4, from {_LOWEST_A_HZ} Hz; 0 finds it, and follows it as it moves",
            default=0,
            minimum=0,
            maximum=_HIGHEST_A_HZ,
            unit="Hz",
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
        Output(
            "alternatives",
            "Alternatives",
            "At the start of each chord, its runners-up and their probabilities, best first",
            "events",
            bins=("probability",),
        ),
    )
    streamed = (nnls.LOG_SPECTRUM,)

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        if 0 < self.settings["tuning"] < _LOWEST_A_HZ:
            raise UsageError(
                f"tuning cannot be {self.settings['tuning']:g}; allowed: the frequency of A4, "
                f"{_LOWEST_A_HZ} to {_HIGHEST_A_HZ} Hz, or 0 to find it"
            )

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
            richness=self.settings["richness"],
        )

    def listen(self, signal: Signal) -> tuple[np.ndarray, TuningCurve, Prediction]:
        """The (frames, 12, 14) chroma, its tuning, and what the network makes of each frame."""
        spectra, hertz = signal.spectrogram(nnls.LOG_SPECTRUM), self.settings["tuning"]
        given = TuningCurve.steady(12 * np.log2(hertz / 440)) if hertz else None
        chroma, tuning = nnls.nnls_chroma(spectra, given)
        levels = np.sqrt(np.einsum("ij,ij->i", spectra, spectra))
        del spectra  # the network needs the room
        prediction = self.model.predict(chroma)
        mute_fades(levels, prediction.chords)
        if given is None:
            tuning = choose_semitones(tuning, chroma, prediction, self.model.key_preference)
        return chroma, tuning, prediction

    def analyse(self, signal: Signal) -> Results:
        chroma, tuning, prediction = self.listen(signal)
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
            "tuning": tuning_events(tuning, edges, is_given=bool(self.settings["tuning"])),
            "alternatives": lambda chords: runners_up(
                chords, sum_to(vocabulary, prediction.chords), edges, vocabulary
            ),
        }
