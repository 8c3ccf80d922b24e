"""A saved song, and editors that are stopped when their test ends."""

import pytest

from tests.editing.running import Editor
from tests.editing.songs import heard_song


@pytest.fixture
def song(tmp_path):
    """As ``analyse`` leaves it, but without its recording."""
    path = tmp_path / "song.jams"
    heard_song().save(path)
    return path


@pytest.fixture
def start_editor():
    started = []

    def start(*words, **options):
        started.append(Editor(*words, **options))
        return started[-1]

    yield start
    for editor in started:
        assert "Traceback" not in editor.stop()
