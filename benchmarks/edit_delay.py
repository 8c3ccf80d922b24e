"""How long a corrected chord takes to show: from Enter to the next frame, saving included.

python -m benchmarks.edit_delay SONG

It needs Chromium and its driver. The corrections go to a temporary file.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import psutil
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.wait import WebDriverWait

_NAMES = ("am", "f#m7/a", "g7", "d", "bb") * 3
_FLAGS = "--headless --no-sandbox --mute-audio --disable-background-networking"
_REST_SECONDS = 0.7  # as between a person's keys
_TIME_AN_EDIT = """
const done = arguments[0], began = performance.now();
const afterFrame = () => setTimeout(() => done(performance.now() - began));
new MutationObserver((_, observer) => {
  observer.disconnect();
  requestAnimationFrame(afterFrame);
}).observe(document.getElementById("chart"), { childList: true, subtree: true });
document.getElementById("chord-form").requestSubmit();
"""


def processor_ms(browser: webdriver.Chrome, server: psutil.Process) -> np.ndarray:
    """So far, of the server and of the page's own thread."""
    metrics = browser.execute_cdp_cmd("Performance.getMetrics", {})["metrics"]
    page = next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration")
    return 1000 * np.array([sum(server.cpu_times()[:2]), page])


def time_edits(browser: webdriver.Chrome, server: psutil.Process) -> np.ndarray:
    """The median milliseconds on the clock, and those of `processor_ms`."""
    found = []
    for name in _NAMES:
        ActionChains(browser).send_keys(Keys.ESCAPE, "e", name).perform()
        time.sleep(_REST_SECONDS)
        before = processor_ms(browser, server)
        delay = browser.execute_async_script(_TIME_AN_EDIT)
        found.append([delay, *(processor_ms(browser, server) - before)])
    return np.median(found, axis=0)


def report(address: str, server: psutil.Process) -> None:
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or ""
    for flag in (*_FLAGS.split(), "--window-size=1366,768"):
        options.add_argument(flag)
    with webdriver.Chrome(options, Service(shutil.which("chromedriver"))) as browser:
        browser.get(address)
        WebDriverWait(browser, 120).until(
            lambda _: browser.execute_script("return audio.readyState >= 3")
        )
        browser.execute_cdp_cmd("Performance.enable", {"timeDomain": "threadTicks"})
        print("| Median, in ms | On the clock | Server's CPU | Page's CPU |\n|---|---:|---:|---:|")
        for state in ("Paused", "Playing"):
            figures = " | ".join(f"{figure:.0f}" for figure in time_edits(browser, server))
            print(f"| {state} | {figures} |")
            browser.find_element(By.ID, "play").click()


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
                address = editor.stdout.readline().strip() or sys.exit(1)
                report(address, psutil.Process(editor.pid))
            finally:
                editor.terminate()


if __name__ == "__main__":
    main()
