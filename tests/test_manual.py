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
LABELS = ["C:maj", "A:min", "F:maj", "G:7", "D:sus4", "B:dim", "E:min", "C:maj"]


def examples(page):
    blocks = re.findall(r"^```(sh|python)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
    for language, text in blocks:
        if language == "python":
            yield text
        else:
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


@pytest.mark.parametrize("page", [p for p in PAGES if any(examples(p))], ids=lambda p: p.name)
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


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text("utf-8")):
        destination = page.parent / target if target else page
        assert destination.exists(), target
        assert not anchor or anchor in anchors(destination), f"{target}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
