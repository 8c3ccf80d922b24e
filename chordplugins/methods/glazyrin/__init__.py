"""Glazyrin, "Audio chord estimation using chroma reduced spectrogram and self-similarity", MIREX
2013. The paper's steps are in `printed`, and our changes to them in `tuned`."""

from functools import cached_property

import numpy as np

from chordplugins.features.chroma import fold_bass, to_semitones
from chordplugins.features.signal import Signal
from chordplugins.harmony import MAJMIN, SEVENTHS
from chordplugins.methods._beats import TRACKER, find_beats, prepare_tracker
from chordplugins.methods._outputs import TUNING, Chromagram
from chordplugins.methods._variants import VARIANT, warn_if_unused
from chordplugins.methods.glazyrin.printed import (
    LOWEST,
    TUNING_SPECTRUM,
    Printed,
    chord_distances,
    merge_same_root,
    merge_single_beats,
)
from chordplugins.methods.glazyrin.tuned import Tuned
from chordplugins.parameters import Parameter
from chordplugins.plugin import NOTATION, Plugin, Results

_VOCABULARIES = {"NG1": MAJMIN, "NG2": SEVENTHS}


class Glazyrin(Plugin):
    identifier = "glazyrin"
    name = "Glazyrin 2013"
    description = "Chord templates by the beat, on spectra smoothed by self-similarity; no training"
    parameters = (
        Parameter.choice(
            "vocabulary",
            "Vocabulary",
            "NG1: major and minor; NG2: also 7, maj7 and min7",
            default="NG1",
            choices=tuple(_VOCABULARIES),
        ),
        Parameter.choice(
            "smoothing",
            "Self-similarity smoothing",
            "Average each beat with those whose whole spectra, or whose chroma, are most like it",
            default="spectra",
            choices=("spectra", "chroma", "none"),
        ),
        Parameter.number(
            "no_chord_limit",
            "No-chord limit",
            "A beat that is less tonal than this is N; at 0 only silence is (tuned only)",
            default=0.0065,
            minimum=0,
            maximum=0.05,
        ),
        Parameter.switch(
            "merge_same_root",
            "Merge chords on one root",
            "Make one chord of neighbours that differ only in type",
            default=True,
        ),
        Parameter.switch(
            "merge_single_beats",
            "Merge single beats",
            "Give a chord of one beat to a neighbour",
            default=True,
        ),
        NOTATION,
        TRACKER,
        VARIANT,
    )
    outputs = (TUNING,)
    streamed = (TUNING_SPECTRUM,)

    @cached_property
    def steps(self) -> Printed:
        """The steps of the variant that the settings choose."""
        if self.settings["variant"] == "printed":
            return Printed()
        tuned = Tuned(no_chord_limit=self.settings["no_chord_limit"])
        return tuned.for_librosa() if self.settings["tracker"] == "librosa" else tuned

    def prepare(self) -> None:
        warn_if_unused(self, "no_chord_limit")
        prepare_tracker(self.settings["tracker"])

    def analyse(self, signal: Signal) -> Results:
        steps, vocabulary = self.steps, _VOCABULARIES[self.settings["vocabulary"]]
        tuning = steps.tuning(signal)
        beats = find_beats(signal, self.settings["tracker"])
        edges = steps.segments(beats, signal.duration)
        spectra = steps.spectra(signal, edges, tuning)
        chroma = self._smoothed_chroma(steps.remove_timbre(spectra))

        vectors, templates = steps.vectors(chroma, spectra), steps.templates(vocabulary)
        distances = chord_distances(vectors, templates, steps.no_chord(spectra, edges, beats))
        chords = nearest = distances.argmin(axis=1)
        if self.settings["merge_same_root"]:
            chords = merge_same_root(chords, vectors, templates)
        if self.settings["merge_single_beats"]:
            chords = merge_single_beats(chords, distances)

        bass = fold_bass(to_semitones(spectra, steps.beside_the_note), LOWEST)
        features = Chromagram(edges, chroma, bass, tuning)
        return features.results(chords, nearest, vocabulary.labels, signal.duration)

    def _smoothed_chroma(self, spectra: np.ndarray) -> np.ndarray:
        """Sections 2.4 and 2.5, in either order."""
        smoothing = self.settings["smoothing"]
        chroma = self.steps.chroma(
            self.steps.smooth(spectra) if smoothing == "spectra" else spectra
        )
        return self.steps.smooth(chroma) if smoothing == "chroma" else chroma
