"""Debian's Firefox and WebKitGTK, each behind the same few commands."""

import json
import os
import re
import subprocess
from contextlib import closing, contextmanager
from itertools import count
from pathlib import Path

import websocket
from selenium import webdriver
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.webkitgtk.service import Service

from tests.command import wait_until
from tests.hosts import running, virtual_display


class Firefox:
    """Debian has no geckodriver, so this speaks WebDriver BiDi to the browser itself."""

    def __init__(self, connection):
        self._connection, self._numbers = connection, count()
        self._send("session.new", capabilities={})
        self._tab = self._send("browsingContext.create", type="tab")["context"]

    def open(self, address):
        self._send("browsingContext.navigate", context=self._tab, url=address, wait="complete")

    def ask(self, expression):
        answer = self._send(
            "script.evaluate",
            expression=f"JSON.stringify(({expression}) ?? null)",
            target={"context": self._tab},
            awaitPromise=False,
        )
        assert answer["type"] == "success", answer
        return json.loads(answer["result"]["value"])

    def click_at(self, x, y):
        presses = [{"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp")]
        self._perform("pointer", [{"type": "pointerMove", "x": x, "y": y}, *presses])

    def press(self, keys):
        strokes = [{"type": kind, "value": key} for key in keys for kind in ("keyDown", "keyUp")]
        self._perform("key", strokes)

    def screenshot(self):
        return self._send("browsingContext.captureScreenshot", context=self._tab)["data"]

    def _perform(self, device, actions):
        source = {"type": device, "id": device, "actions": actions}
        self._send("input.performActions", context=self._tab, actions=[source])

    def _send(self, method, **params):
        number = next(self._numbers)
        self._connection.send(json.dumps({"id": number, "method": method, "params": params}))
        while (reply := json.loads(self._connection.recv())).get("id") != number:
            pass
        assert reply["type"] == "success", reply
        return reply["result"]


class WebKit:
    def __init__(self, driver):
        self._driver = driver

    def open(self, address):
        self._driver.get(address)

    def ask(self, expression):
        return self._driver.execute_script(f"return {expression}")

    def click_at(self, x, y):
        actions = ActionChains(self._driver, duration=0)
        actions.w3c_actions.pointer_action.move_to_location(x, y).click()
        actions.perform()

    def press(self, keys):
        ActionChains(self._driver).send_keys(keys).perform()

    def screenshot(self):
        return self._driver.get_screenshot_as_base64()


@contextmanager
def firefox(folder, variables):
    log, profile = folder / "firefox.log", folder / "profile"
    profile.mkdir()
    command = ["firefox-esr", "--headless", "--profile", profile, "--remote-debugging-port", "0"]
    with (
        log.open("w") as errors,
        running(
            command, env=os.environ | variables, stdout=subprocess.DEVNULL, stderr=errors
        ) as process,
    ):
        address = wait_until(lambda: re.search(r"listening on (ws://\S+)\n", log.read_text()))[1]
        connection = websocket.create_connection(
            f"{address}/session", timeout=120, suppress_origin=True
        )
        with closing(connection):
            yield Firefox(connection)
        process.terminate()
        process.wait()


@contextmanager
def webkit(folder, variables):
    (program,) = Path("/usr/lib").glob("*/webkit2gtk-*/MiniBrowser")
    options = webdriver.WebKitGTKOptions()
    options.binary_location = str(program)
    options.add_argument("--automation")
    with virtual_display() as display:
        service = Service(
            "/usr/bin/WebKitWebDriver",
            env=os.environ | variables | {"DISPLAY": display},
            log_output=str(folder / "webkit.log"),
        )
        with webdriver.WebKitGTK(options, service) as driver:
            driver.set_window_size(1280, 800)
            yield WebKit(driver)
