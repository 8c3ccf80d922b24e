"""One browser for all the tests of the page, and the pages that several of them open."""

from dataclasses import replace

import numpy as np
import pytest

from chordplugins import Events
from tests.musicians.pieces import with_confidence, with_outputs
from tests.musicians.scores import SONG
from tests.page.browser import Page, shared_chromium
from tests.page.pages import save_page


@pytest.fixture(scope="session")
def chromium():
    return shared_chromium()


@pytest.fixture
def open_page(chromium):
    """Whatever a test does, the page must log nothing, and ask for nothing but what it links to."""
    opened = []

    def open_page(path, links=(), **options):
        opened.append((Page(chromium, path, **options), set(links)))
        return opened[-1][0]

    yield open_page
    page, links = opened[-1]
    page.leave()
    complaints = [text for text in page.complaints() if not text.startswith(tuple(links))]
    assert (complaints, page.requests()) == ([], links)


@pytest.fixture(scope="session")
def song_page(tmp_path_factory):
    """An upbeat of half a second, and then bars of two seconds. Dm7 is doubtful."""
    starts = [start for start, _, label in SONG.chords if label == "D:min7"]
    runners_up = ["F:maj6", "D:min"] * len(starts)
    song = with_outputs(
        with_confidence(SONG, Dm7=0.45),
        alternatives=Events(np.repeat(starts, 2), runners_up, np.tile([0.3, 0.2], len(starts))),
        tuning=Events(np.zeros(1), ["432 Hz"], np.array([432.0])),
    )
    return save_page(replace(song, title="Song", artist="Band"), tmp_path_factory.mktemp("page"))


@pytest.fixture
def page(open_page, song_page):
    return open_page(song_page)
