"""Repeats settle only the recogniser's own chords: whatever a person wrote is shown."""

import csv
import json
import re
import tempfile
import warnings
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from chordplugins.charts import build_chart, settle
from chordplugins.cli import main
from chordplugins.formats import read_annotation
from chordplugins.harmony.notation import parse_chord
from tests.formats.examples import regions, seeded
from tests.musicians.pieces import in_sections, text_of, with_confidence, with_outputs, written
from tests.page.pages import chords_in

BEAT = 0.5
VERSE = "C . . . | Am . . . | F . G . | C . . . | C . . . | Am . . . | Dm . . . | G . . ."
CHORUS = "F . . . | G . . . | C . Am . | F . . ."
# Every chord is doubtful, and the second verse has one that the others outvote.
SONG = with_confidence(
    in_sections(
        *[("A", VERSE), ("B", CHORUS), ("A", VERSE.replace("F", "Em"))],
        *[("B", CHORUS), ("A", VERSE), ("B", CHORUS)],
    ),
    usual=0.45,
    Em=0.2,
)
# Chords that the song lacks, by their kind in MusicXML.
NEW_CHORDS = {
    "D9": "dominant-ninth",
    "Cmaj7": "major-seventh",
    "Am7": "minor-seventh",
    "F6": "major-sixth",
    "Bdim": "diminished",
}
an_edit = st.tuples(
    st.integers(0, len(SONG.chords) - 1),
    st.none() | st.tuples(st.floats(0, 1), st.floats(1, 1.5)),
)


def edited_rows(edits):
    """(start, end, label, confidence) rows. An edit renames a row, or a beat or so within it."""
    rows = [[(*row, sure)] for row, sure in zip(SONG.chords, SONG.chords.confidence, strict=True)]
    for (index, part), name in zip(edits, NEW_CHORDS, strict=False):
        start, end, old, sure = rows[index][0]
        first, last = start, end
        if part:
            first = round(start + part[0] * (end - start - part[1] * BEAT), 3)
            last = min(round(first + part[1] * BEAT, 3), end)
        parts = [(start, first, old), (first, last, parse_chord(name).harte()), (last, end, old)]
        rows[index] = [(*each, sure) for each in parts if each[1] > each[0]]
    return [row for group in rows for row in group]


def edit_csv(folder, rows):
    with (folder / "song.csv").open("w", newline="") as file:
        csv.writer(file).writerows([("start", "end", "label", "confidence"), *rows])
    return [folder / "song.csv", "--beats", folder / "song.jams"]


def edit_jams(folder, rows):
    jam = json.loads((folder / "song.jams").read_text())
    chords = next(each for each in jam["annotations"] if each["namespace"] == "chord")
    chords["data"] = [
        {"time": start, "duration": end - start, "value": label, "confidence": sure}
        for start, end, label, sure in rows
    ]
    (folder / "song.jams").write_text(json.dumps(jam))
    return [folder / "song.jams"]


@pytest.mark.parametrize("edit", [edit_csv, edit_jams])
@settings(seeded, max_examples=12)
@given(st.lists(an_edit, min_size=1, max_size=len(NEW_CHORDS), unique_by=lambda edit: edit[0]))
@example([(len(SONG.chords) - 1, (1.0, 1.0))])  # as if the last chord's decay
def test_every_edited_chord_of_a_beat_or_more_is_shown(edit, edits):
    with tempfile.TemporaryDirectory() as name, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # that the page has no recording
        folder = Path(name)
        SONG.save(folder / "song.jams")
        source, *flags = map(str, edit(folder, edited_rows(edits)))
        for suffix in ("chart", "cho", "musicxml", "html"):
            assert main(["convert", source, f"{folder}/out.{suffix}", *flags]) == 0
        names = list(NEW_CHORDS)[: len(edits)]
        for suffix in ("chart", "cho"):
            assert set(names) <= set(re.split(r"[\s:|]", (folder / f"out.{suffix}").read_text()))
        kinds = {kind.text for kind in ElementTree.parse(folder / "out.musicxml").iter("kind")}
        assert {NEW_CHORDS[name] for name in names} <= kinds
        assert {parse_chord(name).harte() for name in names} <= set(chords_in(folder / "out.html"))


@settings(seeded, max_examples=100)
@given(st.floats(0, 11), st.floats(1, 2), st.integers(0, 4), st.integers(8, 12))
@example(3.45, 1.1, 0, 12)  # between the reach of a fourth beat and that of the downbeat
def test_a_chord_of_a_beat_is_shown_wherever_it_falls(beat, beats, first_tracked, last_tracked):
    piece = written("C . . . | . . . . | . . . . | . .", beats=slice(first_tracked, last_tracked))
    start, end = BEAT * beat, BEAT * (beat + beats)
    chords = regions([(0, start, "C:maj"), (start, end, "D:9"), (end, 7, "G:maj")])
    assert "D9" in text_of(with_outputs(piece, chords=chords))


def test_free_chords_that_the_bars_beside_them_also_have_are_shown():
    piece = written("C . . . | F . . . | G . C . | G . C . | G . . .", beats=slice(0, 10))
    assert "G  C" not in text_of(written("C . . . | F . . . | G . . . | . .", beats=slice(0, 10)))
    assert "C  G  C  G  (freely)" in text_of(piece)


def test_an_untouched_file_is_settled_and_settling_changes_no_analysis(tmp_path):
    SONG.save(tmp_path / "song.jams")
    saved = read_annotation(tmp_path / "song.jams").analysis
    assert "E:min" not in settle(saved).chords.labels
    assert "E:min" in saved.chords.labels
    assert list(settle(settle(saved)).chords) == list(settle(saved).chords)
    assert "E:min" not in {str(timed.chord) for timed in build_chart(saved).chords}


def test_chords_of_unknown_origin_or_beside_corrections_are_never_settled():
    assert "Em" in text_of(replace(SONG, recognised=None))
    assert "Em" in text_of(replace(SONG, corrections={"title": regions([(0, 0, "Mine")])}))


def test_a_correction_changes_no_other_bar():
    labels = ["D:9", *SONG.chords.labels[1:]]
    corrected = settle(with_outputs(SONG, chords=replace(SONG.chords, labels=labels))).chords
    assert list(corrected)[1:] == list(settle(SONG).chords)[1:]
    assert (corrected.labels[0], corrected.confidence[0]) == ("D:9", 1)


def test_an_outvoted_chord_goes_whole_though_it_starts_off_the_beat():
    edges = np.append(SONG.chords.intervals[:, 0], SONG.duration)
    edges[SONG.chords.labels.index("E:min")] -= 0.1
    chords = replace(SONG.chords, intervals=np.column_stack([edges[:-1], edges[1:]]))
    settled = settle(replace(with_outputs(SONG, chords=chords), recognised=chords)).chords
    assert "E:min" not in settled.labels
    assert settled.intervals[:, 0] == pytest.approx(edges[:-1])
