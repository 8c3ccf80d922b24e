"""The editor lets nobody else in. Every request here goes to the test's own server."""

import json

import psutil
import pytest

from chordplugins.editing.server.guards import LARGEST_REQUEST_BYTES
from tests.editing.running import Editor
from tests.editing.songs import heard_song

CHORD = {"start": 0, "end": 2, "name": "F#m"}


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    folder = tmp_path_factory.mktemp("guards")
    heard_song().save(folder / "song.jams")
    (folder / "other.txt").write_text("private")
    editor = Editor(folder / "song.jams")
    yield editor, folder
    assert "Traceback" not in editor.stop()
    assert editor.process.returncode == 0


@pytest.fixture
def editor(running):
    """Whatever a test sends, neither the song nor any file changes."""
    editor, folder = running

    def everything():
        return editor.state(), {path: path.read_bytes() for path in folder.iterdir()}

    before = everything()
    yield editor
    assert everything() == before


def statuses(editor, **options):
    """Of the page, an export, and an edit that would otherwise be made."""
    edit = CHORD | {"revision": editor.state()["revision"]}
    requests = [("/", None), ("/export/lab", None), ("/edit/chord", edit)]
    return {editor.request(*request, **options)[0] for request in requests}


def test_it_listens_on_loopback_alone(editor):
    sockets = psutil.Process(editor.process.pid).net_connections()
    assert [s.laddr for s in sockets if s.status == "LISTEN"] == [("127.0.0.1", editor.port)]


@pytest.mark.parametrize("token", ["", "wrong", "%C3%A9"])
def test_it_needs_the_token(editor, token):
    assert statuses(editor, token=token) == {403}


@pytest.mark.parametrize(
    "header",
    [
        ("Host", "example.invalid:{port}"),
        ("Host", "127.0.0.1.example.invalid:{port}"),
        ("Origin", "http://example.invalid"),
        ("Origin", "http://127.0.0.1:1"),
        ("Origin", "null"),
    ],
)
def test_it_refuses_another_host_or_origin(editor, header):
    assert statuses(editor, headers={header[0]: header[1].format(port=editor.port)}) == {403}


def test_it_answers_as_localhost_too(editor):
    place = f"localhost:{editor.port}"
    assert editor.request("/", headers={"Host": place, "Origin": f"http://{place}"})[0] == 200


@pytest.mark.parametrize(
    "path", ["/other.txt", "/../other.txt", "/export/..%2Fother.txt", "/static/editor.css"]
)
def test_it_serves_no_other_file(editor, path):
    assert editor.request(path)[0] == 404


def test_it_refuses_a_large_request_unread(editor):
    stated = {"Content-Length": str(LARGEST_REQUEST_BYTES + 1)}
    assert editor.request("/edit/chord", b"", stated) == (
        413,
        b'{"error":"a request may have at most 256 KB"}',
    )
    assert editor.request("/edit/chord", b"", {"Transfer-Encoding": "chunked"})[0] == 411


@pytest.mark.parametrize(
    ("edit", "fields", "cause"),
    [
        ("chord", CHORD | {"name": "H7"}, "'H7' is not a chord"),
        ("chord", CHORD | {"start": "0"}, "start must be a number"),
        ("chord", CHORD | {"end": float("nan")}, "end must be a number"),
        ("chords", {"places": [CHORD | {"label": "C"}, 5]}, "must be a JSON object"),
        ("title", {"title": "x" * 201, "artist": ""}, "at most 200"),
        ("undo", {}, "nothing to undo"),
    ],
)
def test_a_bad_edit_is_refused_with_its_cause(editor, edit, fields, cause):
    request = fields | {"revision": editor.state()["revision"]}
    status, content = editor.request(f"/edit/{edit}", request)
    assert status == 400
    assert cause in json.loads(content)["error"]


@pytest.mark.parametrize("body", [b"{", b"\xff", b"[" * 100_000], ids=["cut", "bytes", "deep"])
def test_what_is_no_json_is_refused(editor, body):
    assert editor.request("/edit/chord", body)[0] == 400
