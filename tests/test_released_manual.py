"""The programs and commands of the released manual run unchanged. Never edit the saved copies."""

from pathlib import Path

import pytest

from tests import test_manual

files = test_manual.files
PAGES = sorted(Path(__file__).with_name("released_manual").glob("*.txt"))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_released_examples_run(page, files, tmp_path, monkeypatch):
    test_manual.test_the_examples_run(page, files, tmp_path, monkeypatch)
