"""Colours, basses and missing thirds, played on a soundfont or by oscillators, and named."""

import numpy as np
import pytest

import chordplugins
from chordplugins import Chord, Events
from chordplugins.audio.synth import play_chords, play_notes
from chordplugins.training.render.midi_events import to_events
from chordplugins.training.render.piece import Note, Part, Piece, in_sequence
from chordplugins.training.render.soundfonts import find_soundfont
from chordplugins.training.render.tools import RENDER_RATE, synthesise

PIANO, STEEL_GUITAR, DISTORTED_GUITAR, DOUBLE_BASS, ELECTRIC_BASS, APPLAUSE = 0, 25, 30, 32, 33, 126
KEYS = pytest.mark.parametrize("key", [0, 3])


def part(program, strokes, seconds, key=0, start=0):
    """Each of ``strokes`` is a list of MIDI notes that sound for ``seconds``."""
    notes = [
        Note(start + index * seconds, start + (index + 1) * seconds, pitch + key)
        for index, stroke in enumerate(strokes)
        for pitch in stroke
    ]
    return Part(program, notes)


def perform(*parts):
    end = max(note.end for own in parts for note in own.notes)
    piece = Piece(to_events(parts, 0), in_sequence(["X"], [end]))
    return synthesise(piece, find_soundfont("timgm6mb"))


def analyse(audio, outputs=(), **parameters):
    return chordplugins.analyse(audio, RENDER_RATE, outputs=outputs, **parameters)


def heard(audio, **parameters):
    labels = analyse(audio, **parameters).chords.labels
    return [Chord.parse(label) for label in labels if label != "N"]


def written(labels, key=0):
    return [Chord.parse(label).transpose(key) for label in labels.split()]


def labels_at(audio, times):
    chords = analyse(audio).chords
    return [chords.labels[index] for index in chords.index_at(np.array(times))]


@KEYS
def test_power_chords_get_no_third(key):
    fifths = [[root, root + 7, root + 12] for root in (40, 43, 45, 48) for _ in range(4)]
    assert heard(perform(part(DISTORTED_GUITAR, fifths, 0.5, key))) == written(
        "E:5 G:5 A:5 C:5", key
    )


@KEYS
def test_a_bass_outside_the_chord_is_named(key):
    hands = [[59, 64, 68], [61, 64, 69], [61, 64, 69], [59, 64, 68]]
    bass = part(ELECTRIC_BASS, [[40], [33], [35], [40]], 2, key)
    audio = perform(part(PIANO, hands, 2, key), bass)
    assert heard(audio) == written("E:maj A:maj A:maj/2 E:maj", key)


@KEYS
def test_a_rising_line_makes_an_augmented_chord_and_a_sixth(key):
    hands = [*([48, 60, 64, top] for top in (67, 68)), [48, 64, 67, 69], [48, 64, 67, 70]]
    audio = perform(part(PIANO, [*hands, [41, 60, 65, 69]], 2, key))
    assert heard(audio) == written("C:maj C:aug C:maj6 C:7 F:maj", key)


@KEYS
def test_an_inversion_stays_one_chord_while_it_dies(key):
    assert heard(perform(part(PIANO, [[46, 55, 62, 67]], 6, key))) == written("G:min/b3", key)


@KEYS
def test_rootless_voicings_take_their_roots_from_a_walking_bass(key):
    hands = [[53, 57, 60, 64], [53, 57, 59, 64], [52, 55, 59, 62], [52, 55, 59, 62]]
    walk = [38, 41, 45, 44, 43, 47, 38, 37, 36, 40, 43, 45, 36, 43, 40, 37]
    bass = part(DOUBLE_BASS, [[note] for note in walk * 2], 0.5, key)
    found = labels_at(perform(part(PIANO, hands * 2, 2, key), bass), np.arange(1, 16, 2))
    roots = [(Chord.parse(label).root, Chord.parse(label).bass) for label in found]
    assert roots == [((root + key) % 12, 0) for root in (2, 7, 0, 0) * 2]


@KEYS
def test_a_bass_alone_plays_bare_roots(key):
    line = [[root] for root in (36, 31, 33, 29) for _ in range(4)]
    assert heard(perform(part(ELECTRIC_BASS, line, 0.5, key))) == written("C:1 G:1 A:1 F:1", key)


@pytest.mark.parametrize("note", [45, 57, 64])
def test_one_note_is_no_chord_of_more(note):
    assert heard(perform(part(STEEL_GUITAR, [[note]], 3))) in ([Chord(note % 12, "1")], [])


def test_a_drum_break_and_applause_inside_a_song_are_no_chord():
    verse = [[48, 60, 64, 67], [43, 59, 62, 67]]
    drums = part(None, [[36, 42], [42], [38, 42], [42]] * 12, 0.25)
    applause = part(APPLAUSE, [[60]], 5, start=12)
    audio = perform(part(PIANO, verse, 2), part(PIANO, verse, 2, start=8), drums, applause)
    assert labels_at(audio, [1, 3, 5, 7, 9, 11, 15]) == [
        "C:maj",
        "G:maj",
        "N",
        "N",
        "C:maj",
        "G:maj",
        "N",
    ]


def test_richness_leans_towards_plain_or_colourful_chords():
    """The sixth grows louder from one chord to the next."""
    triad, sixth = (play_notes(notes, 2, rate=RENDER_RATE) for notes in ([36, 60, 64, 67], [69]))
    clips = [triad + level * sixth for level in np.linspace(0, 0.6, 13)]
    counts = [
        sum(heard(clip, richness=richness) == written("C:maj6") for clip in clips)
        for richness in (0, 1, 2)
    ]
    assert 0 <= counts[0] < counts[1] <= counts[2] < len(clips)


def test_alternatives_share_what_the_confidence_leaves():
    audio = play_chords(["E:maj6", "N", "G#:min7"], rate=RENDER_RATE)
    analysis = analyse(audio, ["alternatives"])
    chords, others = analysis.chords, analysis.output("alternatives", Events)
    assert set(others.times) == set(chords.intervals[[0, 2], 0])
    for (start, _, label), confidence in zip(chords, chords.confidence, strict=True):
        own = np.flatnonzero(others.times == start)
        assert label not in [others.labels[index] for index in own]
        assert (np.diff(others.values[own]) <= 0).all()
        assert confidence + others.values[own].sum() <= 1 + 1e-6
    assert others.labels[0] in ("E:maj", "C#:min", "C#:min7")
