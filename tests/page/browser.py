"""Debian's Chromium, and a page in it as a player sees it."""

import json
import os
import shutil
from base64 import b64decode

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.by import By

from tests.command import wait_until

DESKTOP, PHONE = (1280, 800), (390, 780)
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


class Page:
    def __init__(self, driver, path, size=DESKTOP, scheme="light", scale=1):
        self.driver, self.address = driver, path.as_uri()
        width, height = size
        metrics = {"width": width, "height": height, "mobile": size == PHONE}
        driver.execute_cdp_cmd(
            "Emulation.setDeviceMetricsOverride", metrics | {"deviceScaleFactor": scale}
        )
        wishes = {"prefers-color-scheme": scheme, "prefers-reduced-motion": "reduce"}
        features = [{"name": name, "value": value} for name, value in wishes.items()]
        driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})
        self.requests()
        driver.get(self.address)
        self.wait_for("!app.hidden && (audio.readyState >= 3 || !notice.hidden)")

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
