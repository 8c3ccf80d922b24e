import shutil

import numpy as np
import pytest

from chordplugins.errors import AnnotationError, ChordPluginsWarning
from chordplugins.harmony import MAJMIN
from chordplugins.training.cache import FeatureCache
from chordplugins.training.corpus import UNLABELLED, load_corpus
from chordplugins.training.validation import split_into_folds
from tests.recordings import write_song
from tests.training.corpora import write_corpus, write_lab, write_ready_chroma


def test_audio_is_paired_by_path_and_stem(tmp_path):
    for name, label in (("a/song.v2", "C:maj"), ("b/song.v2", "D:min")):
        write_song(tmp_path / f"{name}.flac", [label], 0.2)
        write_lab(tmp_path / f"{name}.lab", [label])
    for other in ("README.txt", "a/song.v2.beats.csv", "a/._song.v2.flac", ".git/x.lab"):
        write_lab(tmp_path / other, ["not a chord"])
    found = [(song.name, song.audio.name, song.chords.labels) for song in load_corpus(tmp_path)]
    assert found == [
        ("a/song.v2", "song.v2.flac", ["C:maj"]),
        ("b/song.v2", "song.v2.flac", ["D:min"]),
    ]


def test_any_annotation_format_will_do(tmp_path):
    write_song(tmp_path / "song.wav", ["A:min"], 0.2)
    (tmp_path / "song.csv").write_text("start,end,chord\n0,1,Am\n")
    assert load_corpus(tmp_path)[0].chords.labels == ["A:min"]


@pytest.mark.parametrize(("removed", "named"), [("1.lab", "1.wav"), ("1.wav", "1.lab")])
def test_a_file_without_its_partner_is_named(tmp_path, removed, named):
    (write_corpus(tmp_path) / removed).unlink()
    with pytest.warns(ChordPluginsWarning, match=f"left out {named}"):
        assert [song.name for song in load_corpus(tmp_path)] == ["0", "2", "3"]


def test_what_is_no_corpus_is_refused(tmp_path):
    with pytest.raises(AnnotationError, match="nowhere: no such folder"):
        load_corpus(tmp_path / "nowhere")
    write_lab(tmp_path / "song.lab", ["C:maj"])
    with pytest.raises(AnnotationError, match="no audio file with an annotation"):
        load_corpus(tmp_path)
    assert load_corpus(tmp_path, labels_only=True)[0].chords.labels == ["C:maj"]


def test_frames_outside_the_vocabulary_or_the_labels_are_unlabelled(tmp_path):
    write_lab(tmp_path / "song.lab", ["D:7", "X", "C:sus4", "N"], 1)
    (song,) = load_corpus(tmp_path, labels_only=True)
    classes = song.classes_at(np.arange(5) + 0.5, MAJMIN)
    assert classes.tolist() == [2, UNLABELLED, UNLABELLED, MAJMIN.no_chord, UNLABELLED]


def test_ready_chroma_has_splits_and_starts_at_c(tmp_path):
    write_ready_chroma(tmp_path, ["train", "test", "train"])
    assert [song.name for song in load_corpus(tmp_path, "train")] == ["0000", "0002"]
    assert len(load_corpus(tmp_path, "all")) == 3
    frame = load_corpus(tmp_path, "test")[0].read_chroma()[0]
    assert np.flatnonzero(frame).tolist() == [9, 12, 16, 21]
    assert frame.max() == 2
    with pytest.raises(AnnotationError, match="'dev'; there are: all, test, train"):
        load_corpus(tmp_path, "dev")


def test_pickled_chroma_is_never_loaded(tmp_path):
    write_ready_chroma(tmp_path, ["train"])
    np.savez(tmp_path / "0000.npz", bothchroma=np.array([{}]))
    with pytest.raises(AnnotationError, match=r"0000\.npz: not ready chroma"):
        load_corpus(tmp_path)[0].read_chroma()


def test_folds_hold_each_song_once(tmp_path):
    songs = load_corpus(write_ready_chroma(tmp_path, ["train"] * 11))
    folds = split_into_folds(songs, 3, seed=1)
    assert sorted(map(len, folds)) == [3, 4, 4]
    assert {song for fold in folds for song in fold} == set(songs)
    assert folds == split_into_folds(songs, 3, seed=1) != split_into_folds(songs, 3, seed=2)


class TestCache:
    @pytest.fixture(autouse=True)
    def _cache(self, tmp_path):
        self.folder, self.calls = tmp_path / "cache", 0
        self.song = write_song(tmp_path / "song.wav", ["C:maj"], 1)

    def duration(self, audio, **settings):
        def extract(signal):
            self.calls += 1
            return {"duration": np.array(signal.duration)}

        return FeatureCache(self.folder).features(audio, extract, settings)["duration"]

    def test_content_counts_and_the_name_does_not(self):
        copy = self.song.with_name("copy.wav")
        shutil.copy(self.song, copy)
        assert (self.duration(self.song), self.duration(copy), self.calls) == (1, 1, 1)
        assert self.duration(write_song(self.song, ["C:maj"], 2)) == 2

    def test_settings_count(self):
        for hop in (1, 2, 1):
            self.duration(self.song, hop=hop)
        assert self.calls == 2

    def test_a_damaged_entry_is_made_again(self):
        self.duration(self.song)
        (entry,) = self.folder.iterdir()
        entry.write_bytes(entry.read_bytes()[:50])
        assert (self.duration(self.song), self.duration(self.song), self.calls) == (1, 1, 2)

    def test_a_cache_that_cannot_be_written_costs_only_time(self):
        self.folder.write_text("a file")
        with pytest.warns(ChordPluginsWarning, match="not cached"):
            assert self.duration(self.song) == 1
