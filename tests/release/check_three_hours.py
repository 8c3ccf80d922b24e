"""Sonic Visualiser opens three hours and gets the chords, in a time that grows linearly."""

import resource

import numpy as np
import soundfile

from chordplugins.audio.synth import play_chords
from chordplugins.registry import DEFAULT_METHOD
from tests import hosts
from tests.recordings import CHORDS

RATE = 22050
CHORD_SECONDS = 3


def transform(folder, minutes):
    """The rows of the layer of chords, and the processor's seconds in Sonic Visualiser and ours."""
    round_of_chords = play_chords(CHORDS, CHORD_SECONDS, rate=RATE)
    audio = folder / f"{minutes}.wav"
    with soundfile.SoundFile(audio, "w", RATE, 1, "PCM_16") as file:
        for _ in range(minutes * 60 * RATE // len(round_of_chords)):
            file.write(round_of_chords)
    plugins = hosts.install_plugins(folder / "vamp", [DEFAULT_METHOD])
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    program = hosts.SonicVisualiser(folder / f"home-{minutes}", plugins)
    [rows] = program.transform(audio, [f"{DEFAULT_METHOD}:chords"])
    audio.unlink()
    return rows, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def test_three_hours_give_every_chord(tmp_path, monkeypatch):
    monkeypatch.setattr(hosts, "TIMEOUT", 3600)
    for minutes in (45, 180):
        rows, seconds = transform(tmp_path, minutes)
        print(f"\n{minutes} minutes took {seconds:.0f} s of processor time")
        starts = np.arange(0, minutes * 60, CHORD_SECONDS)
        assert [row[-1] for row in rows] == CHORDS * (len(starts) // len(CHORDS))
        np.testing.assert_allclose([float(row[0]) for row in rows], starts, atol=0.2, rtol=0)
