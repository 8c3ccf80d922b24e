"""Our own recogniser: NNLS chroma, a network that is equivariant to transposition, and Viterbi."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from chordplugins.errors import UsageError
from chordplugins.features import nnls
from chordplugins.features.frames import FrameTransform
from chordplugins.features.onsets import BAND_SPECTRA
from chordplugins.features.signal import Signal
from chordplugins.features.tuning_curve import TuningCurve
from chordplugins.harmony import FULL, MAJMIN, SEVENTHS
from chordplugins.methods._outputs import TUNING
from chordplugins.methods.leadsheet import playing
from chordplugins.methods.leadsheet.alternatives import runners_up
from chordplugins.methods.leadsheet.decoder import Decoded, decode
from chordplugins.methods.leadsheet.model import Model, read_arrays
from chordplugins.methods.leadsheet.network import Posteriors
from chordplugins.methods.leadsheet.outputs import playable_chords, tuning_events
from chordplugins.methods.leadsheet.recognition import Recognition, recognise
from chordplugins.parameters import Parameter
from chordplugins.plugin import NOTATION, Output, Plugin, Results
from chordplugins.results import Events, Grid, Regions

VOCABULARIES = {"majmin": MAJMIN, "sevenths": SEVENTHS, "full": FULL}
_RHYTHMIC = frozenset({"beats", "metre", "sections", "tempo"})  # the outputs that need onsets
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
    needs_samples = False

    def __init__(self, **settings: Any) -> None:
        if isinstance(metre := settings.get("metre"), str):
            settings["metre"] = metre.removesuffix("/4")  # as charts print it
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

    def decode(self, posteriors: Posteriors) -> Decoded:
        return decode(
            posteriors,
            VOCABULARIES[self.settings["vocabulary"]],
            inversions=self.settings["inversions"],
            steadiness=self.settings["steadiness"],
            richness=self.settings["richness"],
        )

    def streamed_for(self, outputs: Iterable[str] | None) -> tuple[FrameTransform, ...]:
        if outputs is None or self.settings["on_beat"] or _RHYTHMIC.intersection(outputs):
            return (*self.streamed, BAND_SPECTRA)
        return self.streamed

    def listen(self, signal: Signal) -> Recognition:
        """The chords, the tuning, and what the other outputs need of each frame."""
        hertz = self.settings["tuning"]
        given = TuningCurve.steady(12 * np.log2(hertz / 440)) if hertz else None
        vocabulary = VOCABULARIES[self.settings["vocabulary"]]
        return recognise(signal, self.model, self.decode, vocabulary, given)

    def analyse(self, signal: Signal) -> Results:
        signal.set_aside(BAND_SPECTRA)
        found = self.listen(signal)
        vocabulary = VOCABULARIES[self.settings["vocabulary"]]
        edges = nnls.LOG_SPECTRUM.edges(len(found.chroma))

        def grid(values: np.ndarray) -> Grid:
            return Grid.from_frames(edges, values, signal.duration)

        results = playing.playing_results(signal, found.chords, found.chroma, self.settings)
        chords, keys = results["chords"], results["key"]
        assert isinstance(chords, Regions)
        assert isinstance(keys, Regions)
        return {
            **results,
            "chords": playable_chords(chords, signal),
            "chroma": lambda _: grid(found.chroma[..., nnls.TREBLE]),
            "basschroma": lambda _: grid(found.chroma[..., nnls.BASS]),
            "subchords": lambda _: Regions.from_frames(edges, found.likeliest, vocabulary.labels),
            "confidence": lambda chords: Events(
                chords.intervals[:, 0], chords.labels, chords.confidence
            ),
            "triads": lambda _: grid(found.triads),
            "tuning": tuning_events(found.tuning, edges, is_given=bool(self.settings["tuning"])),
            "alternatives": lambda chords: runners_up(
                chords, keys, found.stretches, edges, vocabulary
            ),
        }
