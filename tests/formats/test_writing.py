import bz2
import csv
import json
import subprocess
import sys
from xml.etree import ElementTree

import jams
import mir_eval
import numpy as np
import pytest
from hypothesis import given

from chordplugins import Analysis, __version__
from chordplugins.errors import UsageError
from chordplugins.formats import FORMATS, Options, read_annotation, read_chords
from tests.formats.examples import (
    BEAT_POSITIONS,
    BEAT_TIMES,
    CONFIDENCE,
    ROWS,
    SAMPLES,
    full_analysis,
    progressions,
    regions,
    rounded,
    seeded,
)

READABLE = ["jams", "lab", "csv", "svl", "sv"]
TITLE = "=SUM(1) <b> & \"quoted\" 'too'\t曲\\"


@pytest.mark.parametrize("suffix", READABLE)
@seeded
@given(chords=progressions())
def test_every_format_reads_back_what_it_wrote(tmp_path, suffix, chords):
    analysis = Analysis({"chords": chords}, chords.intervals.max(), source=tmp_path / "song.wav")
    analysis.save(tmp_path / f"song.{suffix}")
    read = read_chords(tmp_path / f"song.{suffix}")
    assert read.labels == chords.labels
    np.testing.assert_allclose(read.intervals, chords.intervals, atol=1 / 44100)


@pytest.mark.filterwarnings("ignore:No reference chords")
@seeded
@given(chords=progressions())
def test_the_jams_package_validates_reads_and_scores_what_we_write(chords):
    jam = Analysis({"chords": chords}, chords.intervals.max()).to_jams()
    jam.validate()
    intervals, labels = jam.annotations["chord", 0].to_interval_values()
    assert labels == chords.labels
    np.testing.assert_allclose(intervals, chords.intervals, atol=1e-9)
    assert jams.eval.chord(jam.annotations[0], jam.annotations[0])["seg"] == pytest.approx(1)


def test_jams_names_its_maker_and_holds_beats_key_tuning_and_sections(tmp_path):
    full_analysis(tmp_path / "song.wav").save(tmp_path / "song.jams", provenance={"run": 3})
    jam = jams.load(str(tmp_path / "song.jams"), validate=True)
    chords, tuning, beats, key, sections = jam.annotations
    namespaces = [annotation.namespace for annotation in jam.annotations]
    assert namespaces == ["chord", "pitch_hz", "beat", "key_mode", "segment_open"]
    assert chords.annotation_metadata.version == __version__
    assert chords.sandbox.method == "papadopoulos"
    assert chords.sandbox.parameters == {"harmonics": 6, "notation": "harte"}
    assert [chord.confidence for chord in chords] == CONFIDENCE
    assert [(b.time, b.value) for b in beats] == list(zip(BEAT_TIMES, BEAT_POSITIONS, strict=True))
    assert [item.value for item in (*tuning, *key, *sections)] == [442.5, "B:major", "A", "B"]
    assert (jam.file_metadata.title, jam.file_metadata.duration) == ("song", 8)
    assert jam.sandbox.chordplugins["run"] == 3
    assert jams.eval.chord(chords, chords)["sevenths_inv"] == pytest.approx(1)


def test_jams_takes_other_outputs_on_request():
    analysis = full_analysis()
    jam = analysis.to_jams(include=["chroma", "basschroma", "subchords", "notes"])
    jam.validate()
    held = {annotation.sandbox.output: annotation for annotation in jam.annotations}
    times, frames = held["basschroma"].to_event_values()
    np.testing.assert_allclose(times, analysis.basschroma.times)
    np.testing.assert_allclose(frames, analysis.basschroma.values)
    assert jam.annotations["chord"] == [held["chords"], held["subchords"]]
    assert [note.value for note in held["notes"]] == [49, 64]


def test_writing_jams_does_not_import_jams():
    program = """
import sys, numpy, chordplugins as c
c.Analysis({"chords": c.Regions(numpy.array([[0., 1]]), ["C"])}, 1).save(sys.argv[1], "jams")
sys.exit("jams" in sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", program, "/dev/stdout"], capture_output=True)
    assert done.returncode == 0
    assert json.loads(done.stdout)["annotations"][0]["data"][0]["value"] == "C"


def test_mir_eval_reads_our_lab(tmp_path):
    full_analysis(notation="roman").save(tmp_path / "song.lab")
    intervals, labels = mir_eval.io.load_labeled_intervals(str(tmp_path / "song.lab"))
    assert [(*span, label) for span, label in zip(intervals, labels, strict=True)] == ROWS


@pytest.mark.parametrize(("notation", "shown"), [("leadsheet", "C#m"), ("roman", "ii")])
@pytest.mark.parametrize("suffix", ["csv", "svl"])
def test_another_notation_is_shown_and_still_reads_back(tmp_path, suffix, notation, shown):
    path = tmp_path / f"song.{suffix}"
    full_analysis(notation=notation).save(path)
    if suffix == "csv":
        first = next(csv.DictReader(path.read_text("utf-8").splitlines()))
    else:
        first = ElementTree.parse(path).find(".//point").attrib
    assert first["label"] == shown
    assert rounded(read_chords(path)) == ROWS


def test_a_title_stays_text(tmp_path):
    analysis = full_analysis(tmp_path / "a&b <c>.wav")
    for suffix in READABLE:
        analysis.save(tmp_path / f"song.{suffix}", title=TITLE + "\x07")
        assert rounded(read_chords(tmp_path / f"song.{suffix}")) == ROWS
    assert jams.load(str(tmp_path / "song.jams")).file_metadata.title == TITLE + "\x07"
    layer = ElementTree.parse(tmp_path / "song.svl")
    session = ElementTree.fromstring(bz2.decompress((tmp_path / "song.sv").read_bytes()))
    for document in (layer, session):
        assert document.find(".//model[@subtype='region']").get("name").startswith(TITLE)
    assert session.find(".//model[@type='wavefile']").get("file") == str(analysis.source)
    assert "=" not in (tmp_path / "song.csv").read_text("utf-8")


@pytest.mark.parametrize("suffix", ["svl", "sv"])
def test_sonic_visualiser_gets_grids_only_on_request(tmp_path, suffix):
    def grids(**options):
        path = tmp_path / f"song.{suffix}"
        full_analysis(tmp_path / "song.wav").save(path, **options)
        content = bz2.decompress(path.read_bytes()) if suffix == "sv" else path.read_bytes()
        return ElementTree.fromstring(content).findall(".//model[@type='dense']")

    assert grids() == []
    assert [grid.get("windowSize") for grid in grids(include="chroma")] == ["1920"]


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("song.doc", {}, "song.doc: there is no format '.doc'; allowed: jams, lab, csv"),
        ("song.jams", {"include": ["croma"]}, "no output 'croma' to include; allowed: chords, ch"),
        ("song.sv", {}, "needs the audio"),
    ],
)
def test_a_wrong_request_writes_nothing(tmp_path, name, options, message):
    with pytest.raises(UsageError, match=message):
        full_analysis().save(tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


def test_an_analysis_is_not_saved_over_its_audio(tmp_path):
    audio = tmp_path / "song.wav"
    audio.write_bytes(b"RIFF")
    with pytest.raises(UsageError, match="also an input"):
        full_analysis(audio).save(audio, "lab")
    assert audio.read_bytes() == b"RIFF"


@pytest.mark.parametrize("sample", sorted(SAMPLES.iterdir()), ids=lambda path: path.name)
def test_files_of_earlier_versions_still_open(sample):
    """The samples are named after the version that wrote them, and are never made anew."""
    analysis = read_annotation(sample).analysis
    assert rounded(analysis.chords) == ROWS
    if sample.suffix in (".jams", ".csv"):
        assert analysis.chords.confidence.tolist() == CONFIDENCE
    if sample.suffix in (".jams", ".sv"):
        assert analysis.outputs["beats"].values.tolist() == BEAT_POSITIONS.tolist()
        assert analysis.source_rate == 48000
    if sample.suffix == ".jams":
        assert (analysis.method, analysis.keys.labels) == ("papadopoulos", ["B:major"])


def test_a_file_of_layout_1_with_everything_opens_whole():
    sample = SAMPLES / "0.1.0-everything.jams"
    analysis = read_annotation(sample).analysis
    assert (analysis.title, analysis.artist, analysis.version) == ("Café", "Trio", "0.1.0")
    assert analysis.outputs["tuning"].labels == ["442.5 Hz", "428.0 Hz (close call)"]
    again = FORMATS["jams"].render(analysis, Options(include=tuple(analysis.outputs)))
    before, after = (json.loads(text)["annotations"] for text in (sample.read_bytes(), again))
    assert len(before) == 12
    for old, new in zip(before, after, strict=True):
        del old["sandbox"]["parameters"]["notation"]
        assert new == old


def test_a_chord_has_one_colour_in_every_layer(tmp_path):
    other = Analysis({"chords": regions([(0, 4, "D:maj"), (4, 8, "Ab:min7")])}, 8.0, "mauch")
    full_analysis().save(tmp_path / "song.svl", others=[other])
    points = ElementTree.parse(tmp_path / "song.svl").iter("point")
    values = {point.get("label"): point.get("value") for point in points}
    assert values.pop("Ab:min7") == values["G#:min7"]
    assert len(set(values.values())) == len(values) == 6
