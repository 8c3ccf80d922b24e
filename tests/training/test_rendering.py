import json
import zipfile

import mido
import numpy as np
import pytest
import soundfile

import chordplugins
from chordplugins.audio.synth import play_notes, voice
from chordplugins.evaluation import overall, score
from chordplugins.formats import read_chords
from chordplugins.harmony import FULL, Chord, Key
from chordplugins.training.corpus import load_corpus
from chordplugins.training.render import soundfonts
from chordplugins.training.render.__main__ import main
from chordplugins.training.render.band import band_piece
from chordplugins.training.render.midi_events import to_events, to_parts, write_events
from chordplugins.training.render.piece import SLACK, Note, Part, in_sequence, release_at_changes
from chordplugins.training.render.progressions import progression
from chordplugins.training.render.sampler import load_samplers
from chordplugins.training.render.sheets import read_tune
from chordplugins.training.render.singer import sing
from chordplugins.training.render.solo import solo_piece
from chordplugins.training.render.takes import take_piece
from chordplugins.training.render.textures import TEXTURES
from chordplugins.training.render.tunes import colourful_tune, plain_tune
from chordplugins.training.render.voicings import VOICINGS, fit_below, invert
from tests.training.corpora import PROGRESSIONS, write_lab


def render(folder, *words, soundfont="timgm6mb"):
    return main([*map(str, words), "-o", str(folder), "--soundfonts", str(soundfont)])


def heard(folder):
    """How well a recogniser that needs no training agrees with a corpus's labels."""
    songs = load_corpus(folder)
    found = (chordplugins.analyse(s.audio, method="papadopoulos", outputs=()) for s in songs)
    return overall(score(s.chords, f.chords) for s, f in zip(songs, found, strict=True))


def struck(piece, start, end):
    parts = (part for part in to_parts(sorted(piece.events, key=lambda e: e[0])))
    notes = (note for part in parts if part.program is not None for note in part.notes)
    return [note.pitch for note in notes if start <= note.start + SLACK < end]


def assert_sounds_as(pitches, chord):
    """Only the fifth of a seventh or ninth may be left out."""
    tones = {pitch % 12 for pitch in pitches}
    optional = {(chord.root + 7) % 12} if len(chord.intervals) > 3 else set()
    assert chord.pitch_classes - optional <= tones <= chord.pitch_classes
    assert min(pitches) % 12 == (chord.root + chord.bass) % 12


@pytest.fixture
def midi_folder(tmp_path):
    labels = PROGRESSIONS[0] * 2
    notes = [
        Note(1.5 * index, 1.5 * index + 1.4, pitch)
        for index, label in enumerate(labels)
        for pitch in voice(Chord.parse(label))
    ]
    write_lab(tmp_path / "midi/song.lab", labels)
    write_events(to_events([Part(0, notes)], 0), 12, tmp_path / "midi/song.mid")
    return tmp_path / "midi"


@pytest.mark.parametrize("voicing", VOICINGS.values())
def test_a_voicing_has_the_chords_tones_over_its_bass(voicing):
    rng = np.random.default_rng(0)
    for plain in FULL.chords[:-1]:
        for chord in (plain, invert(plain, rng)):
            assert_sounds_as(fit_below(voicing(chord, int(rng.integers(28, 61)), rng), 76), chord)


@pytest.mark.parametrize("seed", range(6))
def test_a_soloist_plays_what_is_labelled(seed):
    piece = solo_piece(np.random.default_rng(seed), 12, isolated=seed % 2 == 0)
    for start, end, label in piece.chords:
        if label == "N":
            assert end - start >= 0.8
            assert not struck(piece, start + SLACK, end)
        else:
            assert_sounds_as(struck(piece, start, end), Chord.parse(label))


def test_progressions_hold_every_quality_and_keep_to_their_keys():
    charts_made = [progression(24, np.random.default_rng(seed)) for seed in range(100)]
    pairs = [
        (chord, key)
        for bars, keys in charts_made
        for bar, key in zip(bars, keys, strict=True)
        for chord in bar
    ]
    tunes = [colourful_tune(12, np.random.default_rng(seed)) for seed in range(40)]
    in_tunes = {chord.quality for tune in tunes for bar in tune.bars for chord in bar}
    assert {chord.quality for chord, _ in pairs} | in_tunes == set(FULL.qualities)
    assert np.bincount([(chord.root - key.tonic) % 12 for chord, key in pairs]).argmax() == 0
    assert any(keys[0] != keys[-1] for _, keys in charts_made)


@pytest.mark.parametrize("texture", TEXTURES)
def test_the_band_plays_every_tone_of_a_label_over_its_bass(texture):
    for seed in range(12):
        rng = np.random.default_rng(seed)
        tune = (plain_tune, colourful_tune)[seed % 2](8, rng)
        piece = band_piece([tune], 12, rng, textures=[texture])
        parts = to_parts(sorted(piece.events, key=lambda event: event[0]))
        notes = [n for part in parts if part.program not in (None, 126) for n in part.notes]
        for start, end, label in piece.chords:
            if label != "N":
                chord = Chord.parse(label)
                pitches = [n.pitch for n in notes if n.start < end and n.end > start + SLACK / 2]
                tones, bass = {pitch % 12 for pitch in pitches}, (chord.root + chord.bass) % 12
                assert chord.pitch_classes - {(chord.root + 7) % 12} | {bass} <= tones
                # The next chord may be pushed half a beat early.
                early = {n.pitch % 12 for n in notes if start <= n.start < (start + end) / 2}
                assert chord.quality not in ("5", "1") or early <= chord.pitch_classes


def test_the_band_counts_every_metre_and_plays_slowly_too():
    rng = np.random.default_rng(0)
    pieces = [band_piece([plain_tune(4, rng)], 4, rng) for _ in range(120)]
    assert {piece.recipe["metre"] for piece in pieces} >= {"3/4", "4/4", "6/8", "12/8"}
    assert np.mean([piece.recipe["tempo"] < 76 for piece in pieces]) > 0.15
    in_six_eight = [piece for piece in pieces if piece.recipe["metre"] == "6/8"]
    assert {position for piece in in_six_eight for _, position in piece.beats} == {1, 2}


def test_a_held_note_stops_where_it_would_clash():
    chords = in_sequence(["C:maj", "A:min", "G:maj"], [1, 1, 1])
    notes = release_at_changes([Note(0, 3, 60), Note(0, 3, 67), Note(2, 3, 61)], chords)
    assert [note.end for note in notes] == [2, 1, 3]


def test_the_pedal_holds_notes():
    events = [
        (0, mido.Message("note_on", note=60)),
        (1, mido.Message("control_change", control=64, value=127)),
        (2, mido.Message("note_off", note=60)),
        (3, mido.Message("control_change", control=64, value=0)),
        (4, mido.MetaMessage("end_of_track")),
    ]
    assert to_parts(events)[0].notes == [Note(0, 3, 60, 64)]


def test_the_singer_sings_around_the_note():
    audio = sing([Note(0, 2, 57)], 16000, 8000, 0, np.random.default_rng(0))
    power = np.abs(np.fft.rfft(audio))[300:600] ** 2
    assert np.average(np.arange(300, 600) / 2, weights=power) == pytest.approx(220, rel=0.02)


def test_charts_come_with_beats_and_keys_and_repeat_from_their_seed(tmp_path):
    for name, count in (("a", 2), ("b", 1)):
        assert render(tmp_path / name, "charts", "--count", count, "--seconds", 14) == 0
    first, again = (soundfile.read(tmp_path / name / "chart-0000.flac")[0] for name in "ab")
    np.testing.assert_allclose(first, again, atol=1e-3)
    assert heard(tmp_path / "a")["root"] > 0.6

    recipe = json.loads((tmp_path / "b/recipes.jsonl").read_text())
    times, positions = np.loadtxt(tmp_path / "b/chart-0000.beats").T
    assert np.median(np.diff(times)) == pytest.approx(60 / recipe["tempo"], rel=0.1)
    assert positions[0] == 1
    assert np.all((np.diff(positions) == 1) | (positions[1:] == 1))
    changes = read_chords(tmp_path / "b/chart-0000.lab").intervals[1:, 0]
    assert np.abs(changes[:, None] - times).min(axis=1).max() < 1e-3
    label = (tmp_path / "b/chart-0000.keys").read_text().split()[2]
    assert Key.parse(label).label == label


def test_isolated_chords_have_silence_between_them(tmp_path):
    assert (
        render(tmp_path, "solo", "--every-quality", "--count", 1, "--instruments", "strings") == 0
    )
    (song,) = load_corpus(tmp_path)
    audio, rate = soundfile.read(song.audio)
    assert {Chord.parse(label).quality for label in song.chords.labels} == {*FULL.qualities, "N"}
    for start, end, label in song.chords:
        assert audio[int((start + 0.1) * rate) : int(end * rate) - 1].any() == (label != "N")


def test_a_song_as_written_keeps_its_labels_and_beats(midi_folder, tmp_path):
    (midi_folder / "song.beats.csv").write_text("t;beat\n0.0;1\n0.75;2\n9.0;1\n")
    assert render(tmp_path / "out", "midi", midi_folder, "--as-written", "--seconds", 6) == 0
    assert load_corpus(tmp_path / "out")[0].chords.labels == PROGRESSIONS[0]
    assert np.loadtxt(tmp_path / "out/song.beats").tolist() == [[0, 1], [0.75, 2]]
    assert heard(tmp_path / "out")["majmin"] > 0.85


def test_a_rearranged_songs_labels_follow_its_key_and_tempo(midi_folder, tmp_path):
    assert render(tmp_path / "out", "midi", midi_folder, "--seconds", 8, "--seed", 1) == 0
    assert json.loads((tmp_path / "out/recipes.jsonl").read_text())["semitones"] != 0
    assert heard(tmp_path / "out")["majmin"] > 0.8


def test_a_compressed_soundfont_is_unpacked_with_its_loops(tmp_path):
    tone = 0.5 * np.sin(np.arange(4000) / 5)
    soundfile.write(tmp_path / "tone.ogg", tone, 22050)
    ogg = (tmp_path / "tone.ogg").read_bytes()
    headers = np.zeros(3, soundfonts.SAMPLE_HEADER)
    headers["span"][:2] = [(0, len(ogg)), (len(ogg), 2 * len(ogg))]
    headers["loop"][:2], headers["kind"][:2] = (100, 900), 0x11
    lists = {b"INFO": {}, b"sdta": {b"smpl": ogg * 2}, b"pdta": {b"shdr": headers.tobytes()}}
    (tmp_path / "font.sf3").write_bytes(soundfonts.join_lists(lists))

    lists = soundfonts.split_lists(
        soundfonts.unpacked(tmp_path / "font.sf3", tmp_path).read_bytes()
    )
    second = np.frombuffer(lists[b"pdta"][b"shdr"], soundfonts.SAMPLE_HEADER)[1]
    samples = np.frombuffer(lists[b"sdta"][b"smpl"], "<i2")[slice(*second["span"])]
    np.testing.assert_allclose(samples / 32767, tone, atol=0.1)
    assert (second["loop"] - second["span"][0]).tolist() == [100, 900]
    assert second["kind"] == 1


def test_a_missing_program_is_named_with_its_package(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert render(tmp_path, "charts") == 1
    assert "sudo apt install fluidsynth" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_bad_input_is_named(midi_folder, tmp_path, capsys):
    assert render(midi_folder, "midi", midi_folder) == 2
    assert "would overwrite" in capsys.readouterr().err
    assert render(tmp_path / "out", "solo", soundfont=midi_folder / "song.lab") == 2
    assert "song.lab: not a soundfont" in capsys.readouterr().err
    (midi_folder / "song.mid").write_bytes(b"MThd")
    assert render(tmp_path / "out", "midi", midi_folder) == 1
    assert "song.mid: not a readable MIDI file" in capsys.readouterr().err


def test_a_lead_sheet_gives_its_chords_and_melody(tmp_path):
    harmony = "<harmony><root><root-step>{}</root-step>{}</root><kind>{}</kind>{}</harmony>"
    note = "<note><pitch><step>A</step><octave>4</octave></pitch><duration>8</duration></note>"
    bars = [
        harmony.format("B", "<root-alter>-1</root-alter>", "major-sixth", ""),
        harmony.format("F", "", "major", "<bass><bass-step>G</bass-step></bass>"),
    ]
    measures = "".join(f"<measure>{bar}{note}</measure>" for bar in bars)
    with zipfile.ZipFile(tmp_path / "tune.mxl", "w") as archive:
        divisions = "<measure><attributes><divisions>2</divisions></attributes></measure>"
        archive.writestr("tune.xml", f"<score><part>{divisions}{measures}</part></score>")
    tune = read_tune(tmp_path / "tune.mxl", np.random.default_rng(0))
    assert tune.bars == [[Chord.parse(label)] * 4 for label in ("Bb:maj6", "F:maj/2")]
    assert [note[:2] for note in tune.melody] == [(0, 4), (4, 8)]
    assert [note.pitch % 12 for note in tune.melody] == [9, 9]


def test_a_take_is_played_in_tune_on_recorded_notes(tmp_path):
    for name, transposition in (("guitar", 0), ("voice", -12)):
        (tmp_path / name).mkdir()
        recording = play_notes([57.3 + transposition], 3, rate=22050)
        soundfile.write(tmp_path / name / "a3.flac", recording, 22050)
    (tmp_path / "take.notes").write_text("0 2 50.1\n0 2 57\n0 2 62\n0 2 65\n")
    (tmp_path / "take.played.lab").write_text("0 2 D:min/1\n")
    samplers = load_samplers(tmp_path)
    pieces = (
        take_piece(tmp_path / "take.notes", None, samplers, np.random.default_rng(n))
        for n in range(9)
    )
    piece = next(piece for piece in pieces if piece.overdubs)
    analysis = chordplugins.analyse(piece.overdubs[0].audio, 22050, outputs=["tuning"])
    assert analysis.chords.labels == piece.chords.labels == ["D:min"]
    cents = 1200 * np.log2(analysis.outputs["tuning"].values / 440)
    assert cents == pytest.approx([piece.cents], abs=6)
