"""The editor's addresses. None of them names a file: the song's are chosen before it starts."""

from __future__ import annotations

import json
from dataclasses import replace
from pathlib import Path
from urllib.parse import quote

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Route

from chordplugins.charts.page import Extension, Recording, assemble_page
from chordplugins.editing.server.desk import Desk
from chordplugins.editing.server.edits import EDITS
from chordplugins.editing.server.fields import Fields
from chordplugins.editing.server.guards import Guards
from chordplugins.editing.server.questions import NOTATIONS, QUESTIONS, Json
from chordplugins.editing.server.recording_route import RecordingRoute
from chordplugins.errors import ChordPluginsError, UsageError
from chordplugins.formats import FORMATS, find_format

_STATIC = Path(__file__).with_name("static")
#: Each comes after those that it imports.
SCRIPTS = (
    *("connection.js", "selection.js", "controls.js", "audition.js", "status.js", "offers.js"),
    *("doubts.js", "chord-panel.js", "chord-keys.js", "dialogs.js", "exports.js", "ends.js"),
    "words.js",
)
STYLES = ("marks.css", "editor.css", "words.css")
MARKUP = ("editor.html", "words.html")


def build_app(desk: Desk, token: str, port: int) -> Starlette:
    """The routes that change or read the desk are coroutines, so that they run one at a time."""
    routes = [
        Route("/", _page),
        Route("/poll", _poll, methods=["POST"]),
        Route("/edit/{name}", _edit, methods=["POST"]),
        Route("/ask/{name}", _ask, methods=["POST"]),
        Route("/export/{name}", _export),
    ]
    if source := desk.analysis.source:
        routes.append(Route("/recording", RecordingRoute(source, desk.analysis.duration).respond))
    app = Starlette(
        routes=routes,
        middleware=[Middleware(Guards, token=token, port=port)],
        exception_handlers={ChordPluginsError: _refuse},
    )
    app.state.desk, app.state.token = desk, token
    return app


async def _page(request: Request) -> Response:
    desk: Desk = request.app.state.desk
    desk.look_at_file()
    state, source = desk.state(), desk.analysis.source
    address = f"/recording?token={request.app.state.token}"
    charts_first = sorted(FORMATS.values(), key=lambda entry: "capo" not in entry.options)
    exports = [
        {"name": entry.name, "description": entry.description}
        for entry in charts_first
        if source or entry.name != "sv"
    ]
    song = state.pop("song")
    extension = Extension(
        scripts=[_STATIC / name for name in SCRIPTS],
        styles=[_STATIC / name for name in STYLES],
        markup="".join((_STATIC / name).read_text("utf-8") for name in MARKUP),
        policy="connect-src 'self'",
        data={"state": state, "exports": exports},
    )
    recording = Recording(address=address, name=source.name) if source else Recording()
    return HTMLResponse(assemble_page(song, recording, extension))


async def _poll(request: Request) -> Response:
    desk, fields = await _desk_and_fields(request)
    desk.look_at_file()
    state = desk.status() if fields.text("revision") == desk.revision else desk.state()
    return _json(state | {"tabs": desk.count_tabs(fields.text("tab")[:40])})


async def _edit(request: Request) -> Response:
    desk, fields = await _desk_and_fields(request)
    if (name := request.path_params["name"]) not in (*EDITS, "undo", "redo"):
        return _json({"error": "there is no such edit"}, 404)
    desk.look_at_file()
    if fields.text("revision") != desk.revision:
        return _json(desk.state() | {"error": "the song has changed since this page saw it"}, 409)
    return _json(desk.edit(name, fields))


async def _ask(request: Request) -> Response:
    desk, fields = await _desk_and_fields(request)
    if (name := request.path_params["name"]) not in QUESTIONS:
        return _json({"error": "there is no such question"}, 404)
    return _json(QUESTIONS[name](desk.analysis, fields))


async def _export(request: Request) -> Response:
    """The format's own options come in the query: ``transpose``, ``capo`` and ``notation``."""
    desk: Desk = request.app.state.desk
    target = find_format(request.path_params["name"])
    query, analysis = request.query_params, desk.analysis
    try:
        transpose, capo = (int(query.get(name, 0)) for name in ("transpose", "capo"))
    except ValueError:
        raise UsageError("transpose and capo must be whole numbers") from None
    options = replace(desk.options, transpose=transpose, capo=capo)
    parameters = {name: value for name, value in analysis.parameters.items() if name != "notation"}
    if "transpose" in target.options and query.get("notation") in NOTATIONS:
        parameters["notation"] = query["notation"]
    if target.name == "jams":
        content = desk.file.render(analysis)
    else:
        shown = replace(analysis, parameters=parameters)
        content = await run_in_threadpool(target.render, shown, options)
    name = quote(f"{desk.file.path.stem}.{target.name}", errors="replace")
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{name}"}
    return Response(content, headers=headers, media_type="application/octet-stream")


async def _desk_and_fields(request: Request) -> tuple[Desk, Fields]:
    return request.app.state.desk, Fields.parse(await request.body())


def _refuse(request: Request, error: Exception) -> Response:
    return _json({"error": str(error)}, 400)


def _json(content: Json, status: int = 200) -> Response:
    # In ASCII, since a file's name need not be valid Unicode.
    return Response(json.dumps(content, separators=(",", ":")), status, None, "application/json")
