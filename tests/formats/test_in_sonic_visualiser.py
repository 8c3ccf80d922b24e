"""Sonic Visualiser itself opens our files, and we read what it exports."""

from dataclasses import replace

import numpy as np
import pytest
import soundfile

from chordplugins.audio.synth import play_chords
from chordplugins.formats import read_annotation, read_chords
from tests.formats.examples import BEAT_TIMES, ROWS, full_analysis, regions, rounded
from tests.hosts import SonicVisualiser

TITLE = '= "a"\t<b> & \'c'


@pytest.fixture
def sonic_visualiser(tmp_path):
    return SonicVisualiser(tmp_path / "home")


def analysis_of(audio, rate):
    lengths = [end - start for start, end, _ in ROWS]
    soundfile.write(audio, play_chords([row[2] for row in ROWS], lengths, rate=rate), rate)
    return full_analysis(audio, rate)


def shown(rows):
    """Start, end and label from an exported layer of regions."""
    spans = ((float(start), float(length), label) for start, _, length, *label in rows)
    return rounded(((start, start + length, ",".join(label)) for start, length, label in spans), 3)


def test_jams_shows_every_chord(tmp_path, sonic_visualiser):
    analysis = analysis_of(tmp_path / "it's.wav", 44100)
    analysis.save(tmp_path / "song.jams", title=TITLE, include=["chroma", "subchords"])
    analysis.source.rename(tmp_path / "song.wav")
    opening = [f'/open "{tmp_path / name}"' for name in ("song.wav", "song.jams")]
    (rows,) = sonic_visualiser.export(opening, [["/setcurrent 1 3"]], "Select Data Format")
    assert shown(rows) == ROWS


def test_a_layer_shows_every_chord_and_its_exports_read_back(tmp_path, sonic_visualiser):
    analysis_of(tmp_path / "song.wav", 48000).save(tmp_path / "song.svl", title=TITLE)
    opening = [f'/open "{tmp_path / name}"' for name in ("song.wav", "song.svl")]
    exports = [tmp_path / f"exported.{suffix}" for suffix in ("csv", "svl")]
    steps = ["/setcurrent 1 3", *(f'/exportlayer "{path}"' for path in exports)]
    (rows,) = sonic_visualiser.export(opening, [steps])
    assert shown(rows) == ROWS
    assert [rounded(read_chords(path)) for path in exports] == [ROWS, ROWS]


def test_a_session_shows_chords_and_beats_and_can_be_saved(tmp_path, sonic_visualiser):
    analysis_of(tmp_path / "曲 & <1>.wav", 48000).save(tmp_path / "song.sv", title=TITLE)
    steps = [["/setcurrent 1 3"], ["/setcurrent 1 4", f'/save "{tmp_path / "saved.sv"}"']]
    beats, chords = sonic_visualiser.export([f'/open "{tmp_path / "song.sv"}"'], steps)
    assert shown(chords) == ROWS
    assert [float(time) for time, _ in beats] == BEAT_TIMES.tolist()
    saved = read_annotation(tmp_path / "saved.sv").analysis
    assert rounded(saved.chords) == ROWS
    assert saved.outputs["beats"].times.tolist() == BEAT_TIMES.tolist()


def test_a_session_shows_a_grid_on_request(tmp_path, sonic_visualiser):
    analysis = analysis_of(tmp_path / "song.wav", 44100)
    analysis.save(tmp_path / "song.sv", include=["chroma"])
    (rows,) = sonic_visualiser.export([f'/open "{tmp_path / "song.sv"}"'], [["/setcurrent 2 2"]])
    np.testing.assert_allclose(np.array(rows, float)[:200], analysis.chroma.values)


def test_a_session_of_two_methods_in_numerals_is_shown_saved_and_read(tmp_path, sonic_visualiser):
    first = analysis_of(tmp_path / "song.wav", 44100)
    first.parameters["notation"] = "roman"
    rows = [(0, 4, "B:maj"), (4, 8, "F#:7/3")]
    second = replace(first, method="mauch", outputs=first.outputs | {"chords": regions(rows)})
    first.save(tmp_path / "song.sv", others=[second])
    steps = [[f"/setcurrent {pane} 2"] for pane in (2, 3, 4)]
    steps[-1].append(f'/save "{tmp_path / "saved.sv"}"')
    chords, sections, key = sonic_visualiser.export([f'/open "{tmp_path / "song.sv"}"'], steps)
    assert shown(chords) == [(0, 4, "I"), (4, 8, "V65")]
    assert (shown(sections), shown(key)) == ([(0, 5, "A"), (5, 8, "B")], [(0, 8, "B:major")])
    saved = read_annotation(tmp_path / "saved.sv", annotator="mauch")
    assert saved.annotators == ("0 'papadopoulos'", "1 'mauch'")
    assert rounded(saved.analysis.chords) == rows
    assert saved.analysis.sections.labels == ["A", "B"]
