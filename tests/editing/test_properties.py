"""Random corrections, one after another."""

import json
from contextlib import suppress

import numpy as np
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from chordplugins import Chord, Regions, editing
from chordplugins.charts import build_chart
from chordplugins.editing.history import History
from chordplugins.errors import UsageError
from chordplugins.formats import FORMATS, read_annotation
from tests.editing.songs import CHORUS, VERSE, bar_lines, heard_song

SONG = heard_song(VERSE + CHORUS)
TIMES = st.integers(0, 64).map(lambda beat: beat / 2) | st.floats(0, SONG.duration)
CHORDS = st.sampled_from(["C", "f#m7/a", "Ab", "G7", "N", "Em", "X"])
NAMES = st.sampled_from(["Chorus", "A", '<b>"é\\', "B"])
ARGUMENTS = {
    editing.set_chord: (TIMES, TIMES, CHORDS),
    editing.clear_chords: (TIMES, TIMES),
    editing.split_chord: (TIMES, CHORDS),
    editing.join_chords: (TIMES,),
    editing.move_change: (TIMES, st.sampled_from([-1, 1])),
    editing.shift_chords: (st.sampled_from([-1, 1]),),
    editing.start_bar: (TIMES, st.booleans()),
    editing.set_metre: (st.sampled_from(["3/4", "4/4", "6/8", "5/4"]), TIMES),
    editing.change_speed: (st.sampled_from([1 / 2, 2 / 3, 3 / 2, 2]),),
    editing.set_key: (st.sampled_from(["A:minor", "Gb:major", "E:phrygian"]), TIMES),
    editing.rename_section: (TIMES, NAMES, st.booleans()),
    editing.split_section: (TIMES,),
    editing.join_sections: (TIMES,),
    editing.equate_sections: (TIMES, TIMES),
    editing.set_title: (NAMES, NAMES),
}
CORRECTIONS = st.one_of(st.tuples(st.just(f), *arguments) for f, arguments in ARGUMENTS.items())


def saved(analysis):
    return FORMATS["jams"].render(analysis)


def assert_valid(analysis):
    for name in ("chords", "key", "sections"):
        intervals = analysis.output(name, Regions).intervals
        assert (intervals[0, 0], intervals[-1, 1]) == (0, analysis.duration), name
        assert np.array_equal(intervals[1:, 0], intervals[:-1, 1]), name
        assert np.all(intervals[:, 1] > intervals[:, 0]), name
    chords = [Chord.parse(label) for label in analysis.chords.labels]
    assert all(map(Chord.__ne__, chords, chords[1:]))
    beats = analysis.outputs["beats"]
    assert np.all(np.diff(beats.times) > 0)
    assert np.all((beats.values[1:] == 1) | (np.diff(beats.values) == 1))
    assert list(analysis.recognised) == list(SONG.chords)


def assert_nothing_undone(analysis):
    for kind, meaning in {"chords": Chord.parse, "key": str, "sections": str}.items():
        regions = analysis.outputs[kind]
        for start, end, label in analysis.corrections.get(kind, ()):
            index = regions.index_at(np.array([(start + end) / 2]))[0]
            assert meaning(regions.labels[index]) == meaning(label), kind
    assert {time for time, _, _ in analysis.corrections.get("downbeats", ())} <= {
        *bar_lines(analysis)
    }


# Shrinking a failure would take minutes.
@settings(max_examples=60, deadline=None, derandomize=True, phases=[Phase.generate])
@given(st.lists(CORRECTIONS, min_size=3, max_size=12))
def test_an_analysis_stays_valid_undo_is_exact_and_a_file_keeps_all(tmp_path_factory, corrections):
    history, files = History(SONG), [saved(SONG)]
    for correct, *arguments in corrections:
        with suppress(UsageError):
            history = history.after(correct(history.now, *arguments), correct.__name__)
            files.append(saved(history.now))
        assert_valid(history.now)
        assert_nothing_undone(history.now)

    path = tmp_path_factory.getbasetemp() / "corrected.jams"
    path.write_bytes(files[-1])
    opened = read_annotation(path).analysis
    assert json.loads(saved(opened)) == json.loads(files[-1])
    assert build_chart(opened) == build_chart(history.now)

    for content in files[-2::-1]:
        history = history.undone()
        assert saved(history.now) == content
    for content in files[1:]:
        history = history.redone()
        assert saved(history.now) == content
