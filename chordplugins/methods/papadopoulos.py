"""Papadopoulos and Peeters, "Large-scale study of chord estimation algorithms based on chroma
representation and HMM", CBMI 2007."""

import numpy as np

from chordplugins.decoding.transitions import key_profile_transitions
from chordplugins.decoding.viterbi import viterbi
from chordplugins.features import semitones
from chordplugins.features.chroma import fold, fold_bass, median_filter, normalise, pitch_to_hz
from chordplugins.features.signal import Signal
from chordplugins.features.templates import chord_templates
from chordplugins.harmony import MAJMIN
from chordplugins.parameters import Parameter
from chordplugins.plugin import Output, Plugin, Results
from chordplugins.results import Events, Grid, Regions


class Papadopoulos(Plugin):
    identifier = "papadopoulos"
    name = "Papadopoulos and Peeters 2007"
    description = "Major and minor triads from harmonic chord templates and a hidden Markov model"
    parameters = (
        Parameter.choice(
            "harmonics",
            "Harmonics",
            "How many harmonics of each note the chord models include",
            default=6,
            choices=(1, 4, 6),
        ),
    )
    outputs = (Output("tuning", "Tuning", "The frequency of A4", "events", "", ("A4",), "Hz"),)
    streamed = (semitones.DFT,)

    def analyse(self, signal: Signal) -> Results:
        magnitudes = signal.spectrogram(semitones.DFT)
        tuning = semitones.best_fitting_tuning(magnitudes)
        notes = median_filter(semitones.semitone_spectrum(magnitudes, tuning), 7)
        chroma = fold(notes, semitones.PITCHES[0])
        templates = normalise(chord_templates(MAJMIN, self.settings["harmonics"]), 2)
        scores = np.log(normalise(normalise(chroma, 2) @ templates.T + 1e-6, 1))
        path = viterbi(scores, np.log(key_profile_transitions()))
        edges = semitones.DFT.edges(len(chroma))
        bass = fold_bass(notes, semitones.PITCHES[0])
        hz = float(pitch_to_hz(69 + tuning))
        return {
            "chords": Regions.from_frames(edges, path, MAJMIN.labels),
            "chroma": Grid.from_frames(edges, chroma, signal.duration),
            "basschroma": Grid.from_frames(edges, bass, signal.duration),
            "subchords": Regions.from_frames(edges, scores.argmax(axis=1), MAJMIN.labels),
            "tuning": Events(np.zeros(1), [f"{hz:.1f} Hz"], np.array([hz])),
        }
