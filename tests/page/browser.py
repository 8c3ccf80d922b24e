"""Debian's Chromium, and a page in it as a player sees it."""

import atexit
import json
import os
import shutil
from base64 import b64decode
from functools import cache

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.by import By

from tests.command import wait_until

DESKTOP, PHONE = (1280, 800), (390, 720)
PHONES = [(360, 640), PHONE, (568, 280), (667, 331), (844, 390)]
_FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --disable-dev-shm-usage --mute-audio "
    "--hide-scrollbars"
)


def start_chromium():
    program, driver = shutil.which("chromium"), shutil.which("chromedriver")
    assert program and driver, "install chromium and chromium-driver, as `make test` does"
    options = webdriver.ChromeOptions()
    options.binary_location = program
    for flag in _FLAGS.split():
        options.add_argument(flag)
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # it will not start as root with a sandbox
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    return webdriver.Chrome(options, Service(driver))


@cache
def shared_chromium():
    """One for all the tests of this process, in whatever folder."""
    driver = start_chromium()
    atexit.register(driver.quit)
    return driver


class Page:
    def __init__(self, driver, path, size=DESKTOP, scheme="light", scale=1):
        """``path`` may be an address."""
        self.driver, self.address = driver, path if isinstance(path, str) else path.as_uri()
        self.resize(size, scale)
        wishes = {"prefers-color-scheme": scheme, "prefers-reduced-motion": "reduce"}
        features = [{"name": name, "value": value} for name, value in wishes.items()]
        driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})
        self.requests()
        driver.get(self.address)
        self.wait_until_ready()

    def resize(self, size, scale=1):
        """At the size of a phone, it has a touch screen."""
        (width, height), is_phone = size, size in PHONES
        metrics = {"width": width, "height": height, "mobile": is_phone, "deviceScaleFactor": scale}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
        self.driver.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": is_phone})

    def wait_until_ready(self):
        self.wait_for("!app.hidden && (audio.readyState >= 3 || !notice.hidden)")

    def reload(self):
        self.driver.refresh()
        self.wait_until_ready()

    def leave(self):
        """Silent, and with nothing kept for the next page."""
        self.ask("localStorage.clear(), Storage.prototype.setItem = () => {}")
        self.ask("document.querySelector('#play[aria-label=Pause]')?.click()")

    def ask(self, expression):
        """The value of some JavaScript, in which an element goes by its id."""
        return self.driver.execute_script(f"return {expression}")

    def wait_for(self, expression):
        return wait_until(lambda: self.ask(expression))

    def find(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        return self.ask(f"[...document.querySelectorAll('{selector}')].map(n => n.textContent)")

    def click(self, selector, times=1, holding=None):
        node = self.find(selector)
        self.driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", node)
        actions = ActionChains(self.driver, duration=0)
        if holding:
            actions.key_down(holding)
        for _ in range(times):
            actions.click(node)
        if holding:
            actions.key_up(holding)
        actions.perform()

    def box(self, selector):
        """Where it is in the window: ``left``, ``top``, ``right``, ``bottom`` and so on."""
        return self.ask(f"document.querySelector({selector!r}).getBoundingClientRect().toJSON()")

    def spot(self, selector):
        box = self.box(selector)
        return box["left"] + box["width"] / 2, box["top"] + box["height"] / 2

    def tap(self, spot):
        """With a finger, on whatever is there."""
        for kind, points in (("touchStart", [{"x": spot[0], "y": spot[1]}]), ("touchEnd", [])):
            touch = {"type": kind, "touchPoints": points}
            self.driver.execute_cdp_cmd("Input.dispatchTouchEvent", touch)

    def wheel(self, pixels):
        x, y = self.spot("#sheet")
        turn = {"type": "mouseWheel", "x": x, "y": y, "deltaX": 0, "deltaY": pixels}
        self.driver.execute_cdp_cmd("Input.dispatchMouseEvent", turn)

    def press(self, *keys):
        ActionChains(self.driver).send_keys(*keys).perform()

    def seek(self, time):
        """With the slider."""
        self.ask(f"position.value = {time}, position.dispatchEvent(new Event('input'))")
        self.wait_for("!audio.seeking")

    def pdf(self, inches=(8.5, 11)):
        paper = {"paperWidth": inches[0], "paperHeight": inches[1]}
        return b64decode(self.driver.execute_cdp_cmd("Page.printToPDF", paper)["data"])

    def requests(self):
        """The addresses asked for since the last call, but for the page's own and its bytes."""
        events = (json.loads(e["message"])["message"] for e in self.driver.get_log("performance"))
        sent = (e["params"] for e in events if e["method"] == "Network.requestWillBeSent")
        asked = {request["request"]["url"] for request in sent} - {self.address}
        return {address for address in asked if not address.startswith(("blob:", "data:"))}

    def complaints(self):
        """What the console has shown since the last call."""
        return [entry["message"] for entry in self.driver.get_log("browser")]
