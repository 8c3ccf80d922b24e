"""MuseScore opens our MusicXML without complaint, understands it, and engraves it."""

import os
import subprocess
from xml.etree import ElementTree

import pytest

from tests.musicians.scores import PIECES

PROGRESS = ("convert <", "to <", "... success!")


def musescore(source, target):
    """Convert a file, and give what MuseScore has to say besides its progress."""
    home = {"HOME": str(source.parent), "XDG_RUNTIME_DIR": str(source.parent)}
    done = subprocess.run(
        ["mscore3", "-o", target, source],
        env=os.environ | home | {"QT_QPA_PLATFORM": "offscreen"},
        capture_output=True,
        text=True,
        check=True,
        timeout=120,
    )
    lines = (line.strip() for line in (done.stdout + done.stderr).splitlines())
    return [line for line in lines if line and not line.startswith(PROGRESS)]


def signs(path):
    """What must survive a trip through MuseScore, measure by measure."""
    return [
        (
            [
                (harmony.findtext("root/root-step"), harmony.findtext("bass/bass-step"))
                for harmony in measure.iter("harmony")
                if harmony.findtext("kind") != "none"
            ],
            [mark.text for mark in measure.iter("rehearsal")],
            [repeat.get("direction") for repeat in measure.iter("repeat")],
            [ending.get("type") for ending in measure.iter("ending")],
            [time.findtext("beats") for time in measure.iter("time")],
            len(measure.findall("note[notehead='slash']")),
        )
        for measure in ElementTree.parse(path).iter("measure")
    ]


@pytest.mark.parametrize("name", PIECES)
def test_musescore_opens_and_engraves_a_score(name, tmp_path):
    ours, theirs = tmp_path / "ours.musicxml", tmp_path / "theirs.musicxml"
    PIECES[name].save(ours, capo=2)
    assert musescore(ours, tmp_path / "page.png") == []
    assert [page.name for page in tmp_path.glob("page*.png")] == ["page-1.png"]
    musescore(ours, theirs)  # its exporter chatters about every ending and fermata
    assert signs(theirs) == signs(ours)
