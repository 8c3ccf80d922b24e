"""``chordplugins edit`` as a process of its own, and requests to it."""

import json
import subprocess
from http.client import HTTPConnection
from urllib.parse import parse_qs, urlsplit

from tests.command import COMMAND


class Editor:
    def __init__(self, *words, **options):
        command = [*COMMAND, "edit", *map(str, words), "--no-browser", "--port", "0"]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        self.process = subprocess.Popen(command, **pipes, **options)
        self.address = self.process.stdout.readline().strip()
        assert self.address, self.process.communicate()[1]
        parts = urlsplit(self.address)
        self.port, (self.token,) = parts.port, parse_qs(parts.query)["token"]

    def send(self, path, body=None, headers=(), token=None):
        """The connection, on which the answer is yet to be read."""
        connection = HTTPConnection("127.0.0.1", self.port, timeout=120)
        target = (
            f"{path}{'&' if '?' in path else '?'}token={self.token if token is None else token}"
        )
        body = json.dumps(body) if isinstance(body, dict) else body
        connection.request("GET" if body is None else "POST", target, body, dict(headers))
        return connection

    def request(self, *arguments, **options):
        """The status and the content."""
        connection = self.send(*arguments, **options)
        response = connection.getresponse()
        answer = response.status, response.read()
        connection.close()
        return answer

    def state(self):
        return json.loads(self.request("/poll", {"revision": "", "tab": "test"})[1])

    def edit(self, edit, **fields):
        status, content = self.request(
            f"/edit/{edit}", {"revision": self.state()["revision"], **fields}
        )
        assert status == 200, content
        return json.loads(content)

    def stop(self):
        """What it wrote to standard error."""
        if not self.process.stderr.closed:
            self.process.terminate()
            self._complaints = self.process.communicate(timeout=120)[1]
        return self._complaints
