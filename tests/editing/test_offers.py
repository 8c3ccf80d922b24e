"""Where else a correction may be due, and the benchmark's player who judges that."""

from dataclasses import replace

import numpy as np

from benchmarks.corrections import Effort, correct_song
from chordplugins import Chord, Grid, editing
from chordplugins.editing.chord_corrections import without_unwritten_chords
from chordplugins.editing.overlays import overlay, with_outputs
from tests.editing.songs import BAR, BARS, CHORUS, VERSE, heard_song, regions, written

C = Chord.parse("C:maj")


def sounding(analysis, played):
    """With the chroma of the chords that were really ``played``, one to a bar."""
    notes = np.zeros((2, len(played), 12))
    for bar, chord in enumerate(map(Chord.parse, played)):
        notes[0, bar, list(chord.pitch_classes)] = notes[1, bar, chord.root] = 1
    treble, bass = (Grid(np.repeat(part, 50, axis=0)) for part in notes)
    return with_outputs(analysis, chroma=treble, basschroma=bass)


def spans(places):
    return [(place.start, place.end) for place in places]


def test_a_place_that_reads_alike_is_offered_only_if_it_sounds_alike():
    heard = (VERSE + CHORUS) * 3
    played = ["C:maj" if bar in (10, 42) else label for bar, label in enumerate(heard)]
    song = sounding(heard_song(heard), played)
    assert spans(editing.like_places(song, 20, 22, C)) == [(84, 86)]


def test_what_a_person_set_is_not_offered_and_what_they_passed_is_marked():
    song = heard_song((VERSE + CHORUS) * 4)
    song = editing.set_chord(editing.set_chord(song, 116, 118, "Em"), 32, 34, "C7")
    places = editing.like_places(song, 84, 86, C)
    assert [(place.start, place.is_passed) for place in places] == [(20, True), (52, False)]


def test_a_moved_change_is_offered_to_the_repeats():
    song = heard_song()
    moved = editing.move_change(song, 20, 1)
    assert editing.places_like_change(song, moved) == [(52, 52.5, Chord.parse("G:7"), False)]


def test_a_moved_change_is_not_offered_where_there_is_none():
    song = heard_song(
        ["F:maj", "C:maj", "G:maj", "F:maj", "F:maj", "G:maj"] * 3, doubtful=["F:maj"]
    )
    moved = editing.move_change(song, 14, -1)
    assert spans(editing.places_like_change(song, moved)) == [(1.5, 2), (25.5, 26)]


def test_a_confirmed_chord_is_offered_where_it_is_still_doubtful():
    assert spans(editing.like_places(heard_song(), 20, 22, Chord.parse("E:min"))) == [(52, 54)]
    assert editing.like_places(heard_song(), 18, 20, Chord.parse("G:7")) == []


def test_a_section_is_offered_the_chords_of_the_one_that_it_repeats():
    song = editing.set_chord(heard_song(), 21, 24, "C")
    assert editing.differing_places(song, 50, 20) == [(53, 56, C, False)]
    assert editing.differing_places(song, 20, 50) == []


def test_a_chord_that_no_chart_shows_is_not_saved():
    song = heard_song()
    chords = overlay(song.chords, 2.75, 3.1, "B:7")
    song = with_outputs(replace(song, recognised=chords.copy()), chords=chords)
    assert "B:7" not in without_unwritten_chords(song).chords.labels
    assert written(without_unwritten_chords(song)) == written(song)


def test_the_simulated_player_counts_accepted_and_refused_places_apart():
    heard = BARS + VERSE + CHORUS
    true = regions(["C:maj" if bar in (10, 26) else c for bar, c in enumerate(heard)], BAR)
    assert correct_song(heard_song(heard), true, with_offers=False) == Effort(2, 0, 0, 0)
    assert correct_song(heard_song(heard), true, with_offers=True) == Effort(1, 1, 1, 1)
