"""The examples of the README and docs/ run, and their links lead somewhere.

Run are the `python` blocks, and the `chordplugins` lines of the `sh` blocks.
"""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from chordplugins.cli import main
from tests.hosts import host_environment, install_plugins
from tests.recordings import write_song

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
TUTORIAL = ROOT / "docs/adding-a-plugin.md"
LABELS = ["C:maj", "A:min", "F:maj", "G:7", "D:sus4", "B:dim", "E:min", "C:maj"]


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def examples(page):
    for language, text in blocks(page):
        if language == "python":
            yield text
        elif language == "sh":
            commands = (shlex.split(x, comments=True) for x in text.replace("\\\n", "").split("\n"))
            yield from (words[1:] for words in commands if words[:1] == ["chordplugins"])


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("manual")
    annotation = "".join(f"{i}\t{i + 1}\t{label}\n" for i, label in enumerate(LABELS))
    for stem in ("song", "music/a", "music/b", "corpus/a", "corpus/b"):
        write_song(folder / f"{stem}.wav", LABELS, 1.0)
    for suffix in ("mp3", "flac"):
        write_song(folder / f"song.{suffix}", LABELS, 1.0)
    for stem in ("song", "corpus/a", "corpus/b", "reference/a", "estimate/a"):
        (folder / stem).parent.mkdir(exist_ok=True)
        (folder / f"{stem}.lab").write_text(annotation)
    install_plugins(folder / "vamp")
    return folder


@pytest.mark.parametrize(
    "page", [p for p in PAGES if any(examples(p)) and p != TUTORIAL], ids=lambda p: p.name
)
def test_the_examples_run(page, files, tmp_path, monkeypatch):
    folder = shutil.copytree(files, tmp_path / "work")
    monkeypatch.chdir(folder)
    monkeypatch.setenv("VAMP_PATH", str(folder / "vamp"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    for example in examples(page):
        if isinstance(example, list):
            assert main(example) == 0, example
        elif "import vamp" in example:  # the module reads VAMP_PATH once in a process
            environment = host_environment(folder / "vamp")
            subprocess.run([sys.executable, "-c", example], env=environment, check=True)
        else:
            exec(example, {"__name__": "__main__"})


def install_tutorial_package(site):
    """Lay out the tutorial's files as pip would."""
    plugin, trainer = (text for language, text in blocks(TUTORIAL) if language == "python")
    (project,) = (text for language, text in blocks(TUTORIAL) if language == "toml")
    group, entry = re.search(r'entry-points."(.*)"]\n(.*)', project).groups()
    files = {
        "nearest_triad/__init__.py": "",
        "nearest_triad/plugin.py": plugin,
        "nearest_triad/trainer.py": trainer,
        "nearest_triad-0.1.dist-info/METADATA": "Name: nearest-triad\nVersion: 0.1\n",
        "nearest_triad-0.1.dist-info/entry_points.txt": f"[{group}]\n" + entry.replace('"', ""),
    }
    for name, text in files.items():
        (site / name).parent.mkdir(parents=True, exist_ok=True)
        (site / name).write_text(text)


def test_the_tutorials_plugin_names_chords_and_trains(files, tmp_path, monkeypatch, capsys):
    install_tutorial_package(tmp_path / "site")
    monkeypatch.syspath_prepend(tmp_path / "site")
    monkeypatch.chdir(shutil.copytree(files, tmp_path / "work"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    pattern = r"^\$ chordplugins ((?:list|analyse|train) .*)"
    heard = []
    for command in re.findall(pattern, TUTORIAL.read_text("utf-8"), re.M):
        assert main(shlex.split(command)) == 0, command
        printed = capsys.readouterr().out
        if command.startswith("analyse"):
            heard.append([line.split()[2] for line in printed.splitlines()])
    assert len(heard) == 2
    for labels in heard:
        assert labels[:4] == ["C:maj", "A:min", "F:maj", "G:maj"]
        assert labels[-2:] == ["E:min", "C:maj"]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CONTRIBUTING.md"], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text("utf-8")):
        destination = page.parent / target if target else page
        assert destination.exists(), target
        assert not anchor or anchor in anchors(destination), f"{target}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
