"""The real whisper-tiny, from Hugging Face, on words that eSpeak says over known chords."""

import io
import os
import subprocess
import sys

import numpy as np
import pytest
import soundfile
import soxr

from chordplugins.audio.synth import play_chords
from chordplugins.cli import main
from chordplugins.formats import read_annotation
from chordplugins.lyrics.whisper.log_mel import mel_filters
from tests.command import run_command

RATE = 16000
CHORDS = ["G:maj", "C:maj", "D:maj", "E:min", "A:min", "G:maj"]
SECONDS = 4
#: Each starts with a chord, from the second on.
LINES = [
    "Morning comes over the water",
    "Little boats are sailing home",
    "Nobody knows where the river is going",
    "Yellow flowers in the garden",
]


def said(words):
    command = ["espeak-ng", "-v", "en-us", "-s", "135", "--stdout", words]
    speech, rate = soundfile.read(io.BytesIO(subprocess.check_output(command)))
    return soxr.resample(speech, rate, RATE)


def write_recording(path):
    samples = 0.25 * play_chords(CHORDS, SECONDS, rate=RATE)
    for number, line in enumerate(LINES, 1):
        speech, first = said(line), number * SECONDS * RATE
        samples[first : first + len(speech)] += 0.5 * speech
    soundfile.write(path, samples, RATE)


def test_plain_words_are_timed_and_those_of_another_song_are_not(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name in ("XDG_CACHE_HOME", "HF_HOME", "HF_HUB_CACHE"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("HOME", str(tmp_path))
    write_recording("song.wav")
    (tmp_path / "words.txt").write_text("\n".join(["[Verse]", *LINES]))
    options = ["--lyrics", "words.txt", "--lyrics-model", "openai/whisper-tiny"]
    done = run_command("analyse", "song.wav", "-o", "song.jams", *options)
    assert done.returncode == 0, done.stderr
    assert "downloading openai/whisper-tiny (150 MB)" in done.stderr
    lines = read_annotation("song.jams").analysis.lyrics.lines
    assert [(line.text, line.is_placed) for line in lines] == [(text, True) for text in LINES]
    assert [line.start for line in lines] == pytest.approx([4, 8, 12, 16], abs=1)
    assert main(["convert", "song.jams", "-", "-f", "chordpro"]) == 0
    rows = capsys.readouterr().out.replace("] ", "]").splitlines()
    for chord, text in zip(["C", "D", "Em", "Am"], LINES, strict=True):
        assert any(row.startswith(f"[{chord}]{text.split()[0]}") for row in rows), rows

    (folder,) = (tmp_path / ".cache/chordplugins/whisper").iterdir()
    (tmp_path / "words.txt").write_text("Smoke on a distant mountain\nTrains keep rolling by night")
    options = ["--lyrics", "words.txt", "--lyrics-model", str(folder), "--lyrics-language"]
    assert main(["convert", "song.jams", "-", "-f", "sheet", *options, "en"]) == 0
    sheet, warning = capsys.readouterr()
    assert "another song's?" in warning
    assert "\n\nSmoke on a distant mountain  (not placed)\nTrains" in sheet
    assert main(["convert", "song.jams", "-", "-f", "sheet", *options, "elvish"]) == 2
    assert "knows no language 'elvish'" in capsys.readouterr().err


def test_the_mel_filters_are_librosas(librosa):
    expected = librosa.filters.mel(sr=RATE, n_fft=400, n_mels=80)
    np.testing.assert_allclose(mel_filters(80), expected, atol=1e-6)


def test_timed_words_need_nothing_of_the_extra_and_plain_ones_name_both_cures(tmp_path):
    soundfile.write(tmp_path / "song.wav", play_chords(["C:maj", "G:maj"], 2, rate=RATE), RATE)
    (tmp_path / "timed.lrc").write_text("[00:00]one\n[00:02]two")
    (tmp_path / "plain.txt").write_text("one\ntwo")
    program = """if True:
        import sys
        for name in ("ctranslate2", "huggingface_hub", "safetensors", "tokenizers"):
            sys.modules[name] = None
        from chordplugins.cli import main
        print([main(["analyse", "song.wav", "-f", "sheet", "--lyrics", n]) for n in sys.argv[1:]])
    """
    command = [sys.executable, "-c", program, "timed.lrc", "plain.txt"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, env=os.environ)
    assert done.stdout.endswith("C\none\nG\ntwo\n[0, 1]\n")
    assert "Tap them in with `chordplugins edit`" in done.stderr
    assert "pip install 'chordplugins[lyrics]'" in done.stderr
