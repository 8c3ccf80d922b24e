"""The example notebook, and the manual's ways into mir_eval, give the right answers."""

import subprocess
import sys
from itertools import pairwise

import jams
import nbformat
import pytest
from nbclient import NotebookClient

from tests.hosts import host_environment, install_plugins
from tests.recordings import write_song
from tests.test_manual import ROOT, blocks

CADENCES = {
    "in C": ["C:maj", "F:maj", "G:maj", "C:maj"],
    "in D": ["B:min", "D:maj", "G:maj", "A:maj", "D:maj"],
}


def test_the_notebook_finds_the_shared_cadence_and_compares_two_methods(tmp_path):
    (tmp_path / "reference").mkdir()
    for song, chords in CADENCES.items():
        write_song(tmp_path / f"music/{song}.flac", chords)
        rows = (f"{2 * place} {2 * place + 2} {chord}\n" for place, chord in enumerate(chords))
        (tmp_path / f"reference/{song}.lab").write_text("".join(rows))
    notebook = nbformat.read(ROOT / "examples/progressions.ipynb", as_version=4)
    NotebookClient(notebook, timeout=180).execute(cwd=tmp_path)

    cells = [cell.outputs for cell in notebook.cells if cell.cell_type == "code"]
    analysis, picture, _, progressions, agreement, scores = (outputs[-1] for outputs in cells)
    assert "<table" in analysis.data["text/html"]
    assert "image/png" in picture.data
    commonest = [line.split() for line in progressions.data["text/plain"].splitlines()[2:4]]
    assert sorted(commonest) == [["I", "IV", "V", "2", "2"], ["IV", "V", "I", "2", "2"]]
    assert "in D" in agreement.data["text/plain"]
    majmin = [float(line.split()[1]) for line in scores.text.splitlines()[:2]]
    assert min(majmin) > 0.9


@pytest.mark.parametrize(
    ("page", "call"), [("README.md", "jams.eval"), ("docs/vamp.md", "mir_eval.chord")]
)
def test_a_rounded_reference_is_scored(tmp_path, monkeypatch, capfd, page, call):
    chords, seconds = CADENCES["in D"] * 2, 1.0371
    for suffix in ("wav", "flac"):
        write_song(tmp_path / f"song.{suffix}", chords, seconds)
    # As in published files, an end is rounded otherwise than the next start.
    spans = pairwise(place * seconds for place in range(len(chords) + 1))
    rows = (f"{a:.6f} {b:.3f} {chord}\n" for (a, b), chord in zip(spans, chords, strict=True))
    (tmp_path / "song.lab").write_text("".join(rows))
    (recipe,) = (text for _, text in blocks(ROOT / page) if call in text)
    monkeypatch.chdir(tmp_path)
    unmended = jams.util.import_lab("chord", "song.lab")
    with pytest.raises(ValueError, match="must not overlap"):
        jams.eval.chord(unmended, unmended)
    if "import vamp" in recipe:  # the module reads VAMP_PATH once in a process
        environment = host_environment(install_plugins(tmp_path / "vamp", ["leadsheet"]))
        subprocess.run([sys.executable, "-c", recipe], env=environment, check=True)
    else:
        exec(recipe, {})
    (score,) = (line for line in capfd.readouterr().out.splitlines() if " " not in line)
    assert float(score) > 0.9
