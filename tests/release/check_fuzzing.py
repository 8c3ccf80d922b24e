"""Fuzzing: about four minutes in all. FUZZ_SECONDS sets the time for each kind of file."""

import os
import re
import subprocess
import sys
import zipfile

import numpy as np
import pytest

from chordplugins.models.modelfile import save_model
from tests.formats.examples import SAMPLES
from tests.formats.test_reading import TABLES
from tests.host import native
from tests.host.environments import ROOT
from tests.lyrics.songs import LRC, sung
from tests.lyrics.test_lyrics_files import PASTED, TIMED
from tests.musicians.pieces import text_of

ROUNDS = 1_000_000
SECONDS = int(os.environ.get("FUZZ_SECONDS", "35"))
FURTHER_TABLES = [
    "start_ms,end_ms,root,quality,bass,capo\n0,500,A,minor,C,0\n500,900,G,7,,0\n",
    "# times in ms\n1;C;0.0;0.5;E\n2;G;0.5;2.0;B\n3;F;2.0;3.0;A\n",
    "0\t2\tC\t#\tminor\n2\t4\tB\tb\tdominant 7th\n",
    "beat,time\n1.1,0.5\n1.2,1.0\n2.1,1.5\n",
]
WORDS = "start end duration chord bass root quality harte frame beat ms 1e999 nan null true [] {}"


def test_the_parsers_survive_long_fuzzing(tmp_path):
    manifests, replies = native.fuzz(tmp_path, seed=2, rounds=ROUNDS)
    print(f"\nof {ROUNDS} each, {manifests} manifests and {replies} replies were accepted")
    assert 0 < manifests < ROUNDS
    assert 0 < replies < ROUNDS


def fuzz(folder, target, seeds):
    """Run atheris from ``seeds``. An input that fails is left in ``folder``."""
    (folder / "corpus").mkdir()
    for number, seed in enumerate(seeds):
        (folder / "corpus" / str(number)).write_bytes(seed)
    (folder / "words").write_text("".join(f'"{word}"\n' for word in WORDS.split()))
    options = [f"-max_total_time={SECONDS}", "-timeout=20", f"-artifact_prefix={folder}/"]
    options += [f"-dict={folder / 'words'}", folder / "corpus"]
    command = [sys.executable, "-m", "tests.release.fuzz_files", target, *options]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, errors="replace")
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-1000:]
    runs, edges = re.search(r"#(\d+)\s+DONE\s+cov: (\d+)", done.stderr).groups()
    print(f"\n{runs} inputs reached {edges} branches")
    assert int(runs) > len(seeds)


def test_the_table_readers_survive_fuzzing(tmp_path):
    fuzz(tmp_path, "annotation", [text.encode() for text in (*TABLES.values(), *FURTHER_TABLES)])


@pytest.mark.parametrize("pattern", ["*.jams", "*.sv*"])
def test_the_other_readers_survive_fuzzing(tmp_path, pattern):
    fuzz(tmp_path, "annotation", [file.read_bytes() for file in SAMPLES.glob(pattern)])


def test_the_lyrics_readers_survive_fuzzing(tmp_path):
    seeds = [text.encode() for text in (*TIMED.values(), PASTED, LRC)]
    fuzz(tmp_path, "lyrics", [*seeds, "[00:01]さくら".encode("cp932"), "été".encode("utf-16")])


def test_lyrics_in_jams_survive_fuzzing(tmp_path):
    fuzz(tmp_path, "saved_lyrics", [text_of(sung(), "jams").encode()])


def test_the_model_loader_survives_fuzzing(tmp_path):
    save_model(tmp_path / "toy.npz", "toy", {"weights": np.ones((3, 2), "f4")})
    with zipfile.ZipFile(tmp_path / "toy.npz") as archive:
        arrays = b"".join(map(archive.read, archive.namelist()))
    fuzz(tmp_path, "model", [(tmp_path / "toy.npz").read_bytes(), arrays])
