"""Training, fine-tuning and labelling, as a user runs them, and the model file."""

import numpy as np
import pytest
import soundfile

import chordplugins
from chordplugins import Chord, Regions
from chordplugins.audio.synth import play_chords
from chordplugins.cli import main
from chordplugins.errors import ModelError
from chordplugins.formats import read_chords
from chordplugins.harmony import FULL, MAJMIN
from chordplugins.methods.leadsheet.model import read_arrays
from chordplugins.models.modelfile import save_model, shipped_model
from chordplugins.training.leadsheet import label, recipe
from chordplugins.training.leadsheet.calibration import calibration_error
from chordplugins.training.leadsheet.examples import fitting_qualities
from chordplugins.training.leadsheet.recolouring import recolour
from chordplugins.training.work_folder import RENDERED

RATE = 11025
LABELS = ["C:maj", "A:min", "F:maj", "G:maj", "E:min", "D:min"]


def write_song(folder, played, written):
    folder.mkdir()
    soundfile.write(folder / "song.wav", play_chords(played, rate=RATE), RATE)
    lines = (f"{2 * i} {2 * i + 2} {name}\n" for i, name in enumerate(written))
    (folder / "song.lab").write_text("".join(lines))
    return folder / "song.wav"


def train(corpus, model, *flags):
    assert main(["train", "leadsheet", str(corpus), "-o", str(model), "--no-cache", *flags]) == 0


def test_fine_tuning_teaches_a_users_own_naming(tmp_path):
    played, written = ["C:maj6", "F:maj", "G:maj6"], ["A:min7/b3", "F:maj", "E:min7/b3"]
    song = write_song(tmp_path / "corpus", played, written)
    assert chordplugins.analyse(song).chords.labels == played
    train(
        song.parent, tmp_path / "mine.npz", "--init", "shipped", "--steps", "30", "--rate", "0.002"
    )
    assert chordplugins.analyse(song, model=tmp_path / "mine.npz").chords.labels == written


def test_synthesised_examples_can_be_added(tmp_path):
    song = write_song(tmp_path / "corpus", LABELS, LABELS)
    train(song.parent, tmp_path / "model.npz", "--init", "shipped", "--steps", "2", "--tones", "12")
    assert chordplugins.analyse(song, model=tmp_path / "model.npz").chords.labels == LABELS


@pytest.mark.parametrize(("flags", "expected"), [([], LABELS), (["--no-chord"], ["N"])])
def test_labelling_makes_a_corpus(tmp_path, flags, expected):
    song = write_song(tmp_path / "music", LABELS, [])
    assert label.main([str(song), "-o", str(tmp_path / "corpus"), *flags]) == 0
    assert read_chords(tmp_path / "corpus/song.lab").labels == expected
    assert (tmp_path / "corpus/song.wav").read_bytes() == song.read_bytes()


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("C:min7", {"min7"}),
        ("C:7(#9)", {"7"}),
        ("C:13", {"9"}),
        ("C:maj(9)", {"maj(9)"}),
        ("C:min(9)", {"min"}),
        ("C:sus4(b7,9)", {"sus4(b7)"}),
        ("C:maj/b7", {"7"}),
        ("C:1", {"1"}),
        ("C:7(*5)", {"7", "9"}),
    ],
)
def test_a_label_outside_the_vocabulary_counts_as_what_fits(name, expected):
    assert set(np.array(FULL.qualities)[fitting_qualities(Chord.parse(name))]) == expected


def test_calibration_error_of_a_small_case():
    reference = Regions(np.array([[0, 3], [3, 4], [4, 8.0]]), ["C:maj", "G:maj", "A:min"])
    estimate = Regions(np.array([[0, 4], [4, 8.0]]), ["C:maj", "A:min"], np.array([0.95, 0.65]))
    # Right for 0.75 and for all of the time: off by 0.2 and 0.35, for four seconds each.
    assert calibration_error([(reference, estimate)], MAJMIN) == pytest.approx(0.275)


def cut_off(path):
    path.write_bytes(shipped_model("leadsheet").read_bytes()[:5000])


def changed(**arrays):
    return lambda path: save_model(path, "leadsheet", {**read_arrays(None), **arrays})


BEYOND_UNICODE = np.frombuffer(b"\xff" * 4, "<U1")


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda path: None, "No such file"),
        (lambda path: path.write_text("weights"), "not a model file"),
        (cut_off, "damaged"),
        (lambda path: np.savez(path, weights=np.zeros(3)), "names no method"),
        (lambda path: np.savez(path, method=np.array([print])), "pickled"),
        (lambda path: np.savez(path, method=BEYOND_UNICODE, format_version=1), "cannot be read"),
        (lambda path: np.savez(path, method="x", format_version=BEYOND_UNICODE), "cannot be read"),
        (lambda path: save_model(path, "mauch", {}), "for mauch, not for leadsheet"),
        (changed(format_version=np.array(99)), "format version 99"),
        (changed(quality_bias=np.zeros(3)), "quality_bias has the shape"),
        (changed(quality_bias=np.full(21, np.nan)), "finite"),
        (changed(**{"layout.late": np.array([1] * 40)}), "is missing"),
    ],
)
def test_a_bad_model_file_is_named_with_its_fault(tmp_path, make, cause):
    path = tmp_path / "model.npz"
    make(path)
    with pytest.raises(ModelError, match=cause) as caught:
        chordplugins.analyse(np.zeros(RATE), RATE, model=path)
    assert str(path) in str(caught.value)


def test_recolouring_moves_the_note_that_the_new_label_names():
    found = set()
    for seed in range(40):
        chord = Chord(2, ("maj", "min", "7", "min7")[seed % 4])
        chroma = np.zeros((3, 12, 2), np.float32)
        chroma[:, sorted(chord.pitch_classes), 1] = chroma[:, 2, 0] = 1
        rarer = recolour(chroma, chord, np.random.default_rng(seed))
        assert set(np.flatnonzero(chroma[0].max(axis=1) > 0.5)) == rarer.pitch_classes
        assert chroma[0, :, 0].argmax() == (rarer.root + rarer.bass) % 12
        found.add(rarer.quality)
    assert found >= {"aug", "sus4", "dim", "dim7", "hdim7", "min6"}


def test_the_recipe_trains_from_random_weights_and_resumes(tmp_path, monkeypatch):
    """The whole recipe, on corpora of one song each."""
    data = tmp_path / "data"
    (data / "music").mkdir(parents=True)
    for folder in ("billboard", "music/train", "music/nochord"):
        write_song(data / folder, LABELS if "nochord" not in folder else ["N"], LABELS)
    monkeypatch.setitem(RENDERED, "combo", (1, "combo --seconds 6 --soundfonts timgm6mb"))
    monkeypatch.setattr(recipe, "SHARES", {"billboard": 8, "music": 1, "nochord": 1, "combo": 1})
    monkeypatch.setattr(recipe, "TEACHERS", 1)
    monkeypatch.setattr(recipe, "TEACHER_FLAGS", "--steps 40")
    monkeypatch.setattr(recipe, "STUDENT_FLAGS", "--steps 2 --rate 0.0001")
    assert recipe.main([str(data), "-o", str(tmp_path / "one.npz")]) == 0
    song = data / "billboard/song.wav"
    chords = chordplugins.analyse(song, model=tmp_path / "one.npz").chords
    assert [chords.labels[i] for i in chords.index_at(np.arange(1, 12, 2))] == LABELS
    trained = (data / "leadsheet/teacher-1.npz").stat().st_mtime_ns
    assert recipe.main([str(data), "-o", str(tmp_path / "two.npz")]) == 0
    assert (data / "leadsheet/teacher-1.npz").stat().st_mtime_ns == trained
    assert (tmp_path / "one.npz").read_bytes() == (tmp_path / "two.npz").read_bytes()

    start = ["--start", str(shipped_model("leadsheet"))]
    assert recipe.main([str(data), *start, "-o", str(tmp_path / "three.npz")]) == 0
    assert chordplugins.analyse(song, model=tmp_path / "three.npz").chords.labels == LABELS
