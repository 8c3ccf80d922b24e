import io
from itertools import accumulate

import mido
import numpy as np
import pytest

from chordplugins.decoding.timeline import voiced_notes
from chordplugins.formats import FORMATS, Options
from chordplugins.harmony import Chord
from tests.musicians.pieces import in_sections, written

SONG = "G | C . . . | Am7 . F/A . | N . X . | Dm . | G7 . . . | C . . ."
SPEEDING_UP = 60 / np.linspace(90, 140, 23)


def midi_of(analysis, **options):
    content = FORMATS["mid"].render(analysis, Options(**options))
    return mido.MidiFile(file=io.BytesIO(content), charset="utf-8")


def timed(midi, kind):
    """The messages of one kind, each after its time in seconds."""
    messages = list(midi)
    times = accumulate(message.time for message in messages)
    return [(time, m) for time, m in zip(times, messages, strict=True) if m.type == kind]


def bar_lines(midi):
    """The seconds at which a DAW draws its bar lines."""
    conductor, step = midi.tracks[0], midi.ticks_per_beat // 8
    changes = list(zip(accumulate(m.time for m in conductor), conductor, strict=True))
    lines, seconds, left = [], 0.0, 0
    for tick in range(0, changes[-1][0], step):
        in_force = {message.type: message for at, message in changes if at <= tick}
        if not left:
            lines.append(seconds)
            left = (
                in_force["time_signature"].numerator * 32 // in_force["time_signature"].denominator
            )
        seconds += in_force["set_tempo"].tempo / 8e6
        left -= 1
    return np.array(lines)


@pytest.mark.parametrize("beats", [slice(None), slice(5, 15), slice(0), None])
@pytest.mark.parametrize("start", [0, 0.04, 3.3])
def test_notes_and_markers_are_at_the_times_of_the_chords(start, beats):
    analysis = written(SONG, SPEEDING_UP, start, beats)
    midi, notes = midi_of(analysis), voiced_notes(analysis.chords)
    for column, kind in enumerate(["note_on", "note_off"]):
        times, messages = zip(*timed(midi, kind), strict=True)
        assert times == pytest.approx(notes.intervals[:, column], abs=0.001)
        assert [message.note for message in messages] == notes.pitches.tolist()
    times, markers = zip(*timed(midi, "marker"), strict=True)
    assert times == pytest.approx(analysis.chords.intervals[:, 0], abs=0.001)
    assert " ".join(marker.text for marker in markers).endswith("G C Am7 F/A N.C. X Dm G7 C")
    assert midi.length == pytest.approx(analysis.duration, abs=0.001)


def test_each_chord_is_struck_anew_and_n_and_x_are_silent():
    analysis = written(SONG)
    sounding, heard, now = set(), {}, 0.0
    for message in midi_of(analysis):
        now += message.time
        if message.type == "note_on":
            assert message.note not in sounding
            sounding.add(message.note)
        elif message.type == "note_off":
            sounding.remove(message.note)
        heard[round(now, 3)] = {note % 12 for note in sounding}
    for start, _, label in analysis.chords:
        assert heard[start] == Chord.parse(label).pitch_classes


@pytest.mark.parametrize("start", [0, 0.04, 0.5, 3.3])
def test_the_bar_lines_of_a_daw_fall_on_the_downbeats(start):
    analysis = written(SONG, SPEEDING_UP, start)
    beats = analysis.outputs["beats"]
    downbeats = beats.times[beats.values == 1]
    lines = bar_lines(midi_of(analysis))
    assert lines[-len(downbeats) :] == pytest.approx(downbeats, abs=0.001)
    tempi = [mido.tempo2bpm(message.tempo) for _, message in timed(midi_of(analysis), "set_tempo")]
    assert 75 < min(tempi) < max(tempi) < 141


@pytest.mark.parametrize("start", [0.01, 0.04, 0.13, 0.27, 0.35])
def test_a_first_downbeat_just_after_the_start_has_its_bar_line(start):
    midi = midi_of(written("C . . . | F . . . | G . . . | C . . .", 0.6, start))
    assert bar_lines(midi)[1:] == pytest.approx(start + 2.4 * np.arange(4), abs=0.001)
    assert all(50 < mido.tempo2bpm(m.tempo) < 960 for _, m in timed(midi, "set_tempo"))


def test_the_instrument_is_a_general_midi_program():
    assert [
        m.program for _, m in timed(midi_of(written(SONG), instrument=26), "program_change")
    ] == [25]


def test_a_waltz_has_its_metre_key_and_title():
    midi = midi_of(written("F#m . . | Bm . . | C#7 . . | F#m . ."), title="曲 №1")
    assert [message.numerator for _, message in timed(midi, "time_signature")] == [3]
    assert [message.key for _, message in timed(midi, "key_signature")] == ["F#m"]
    assert midi.tracks[0].name == "曲 №1"


def test_compound_time_has_its_signature_its_odd_bar_and_its_sections():
    piece = in_sections(
        ("A", "C . | F . | G . . | C ."), ("B", "F . | C ."), metre="6/8", seconds=1
    )
    midi = midi_of(piece)
    signatures = [
        (round(t, 3), m.numerator, m.denominator) for t, m in timed(midi, "time_signature")
    ]
    assert signatures == [(0, 6, 8), (4, 9, 8), (7, 6, 8)]
    assert [round(mido.tempo2bpm(m.tempo)) for _, m in timed(midi, "set_tempo")] == [90]
    assert [(round(t, 3), m.text) for t, m in timed(midi, "cue_marker")] == [(0, "A"), (9, "B")]
