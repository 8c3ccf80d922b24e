"""How long a corrected chord takes to show: from Enter to the next frame, saving included.

python -m benchmarks.edit_delay SONG

It needs Chromium and its driver. The corrections go to a temporary file.
"""

import argparse
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.wait import WebDriverWait

_NAMES = ("am", "f#m7/a", "g7", "d", "bb") * 4
_FLAGS = "--headless --no-sandbox --mute-audio --disable-background-networking"
_REST_SECONDS = 0.7  # as between a person's keys
_TIME_AN_EDIT = """
const done = arguments[0], began = performance.now();
const afterFrame = () => setTimeout(() => done(performance.now() - began));
new MutationObserver((_, observer) => {
  observer.disconnect();
  requestAnimationFrame(afterFrame);
}).observe(document.getElementById("chart"), { childList: true });
document.getElementById("chord-form").requestSubmit();
"""


def delays(address: str) -> list[float]:
    """In milliseconds, for one edit after another while the music plays."""
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or ""
    for flag in (*_FLAGS.split(), "--window-size=1366,768"):
        options.add_argument(flag)
    found = []
    with webdriver.Chrome(options, Service(shutil.which("chromedriver"))) as browser:
        browser.get(address)
        WebDriverWait(browser, 120).until(
            lambda _: browser.execute_script("return audio.readyState >= 3")
        )
        browser.find_element(By.ID, "play").click()
        for name in _NAMES:
            ActionChains(browser).send_keys(Keys.ESCAPE, "e", name).perform()
            time.sleep(_REST_SECONDS)
            found.append(browser.execute_async_script(_TIME_AN_EDIT))
    return found


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("song", type=Path, help="a recording")
    song = parser.parse_args(argv).song
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "chordplugins", "edit", str(song), "--no-browser"]
        command += ["--port", "0", "-o", str(Path(folder, "song.jams"))]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as editor:
            assert editor.stdout
            try:
                found = delays(editor.stdout.readline().strip() or sys.exit(1))
            finally:
                editor.terminate()
    print(
        f"{len(found)} edits: median {statistics.median(found):.0f} ms, "
        f"from {min(found):.0f} to {max(found):.0f}"
    )


if __name__ == "__main__":
    main()
