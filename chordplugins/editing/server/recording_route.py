"""Serving the recording, in a form in which every browser seeks exactly."""

from __future__ import annotations

import asyncio
import re
from concurrent.futures import Future
from pathlib import Path
from threading import Thread

from starlette.requests import Request
from starlette.responses import FileResponse, Response

from chordplugins.audio.for_browsers import BrowserAudio, audio_for_browsers

_RANGE = re.compile(r"bytes=(\d{1,18})-(\d{0,18})")


class RecordingRoute:
    """Converts the recording, if it has to, while the page opens."""

    def __init__(self, path: Path, seconds: float) -> None:
        self._path = path
        self._audio: Future[BrowserAudio | None] = Future()
        self._audio.set_running_or_notify_cancel()  # so that one request cannot cancel it for all
        Thread(target=self._convert, args=(seconds,), daemon=True).start()

    async def respond(self, request: Request) -> Response:
        audio = await asyncio.wrap_future(self._audio)
        if audio is None:  # too long to convert
            return FileResponse(self._path)
        size, headers = len(audio.content), {"Accept-Ranges": "bytes"}
        asked = _RANGE.fullmatch(request.headers.get("range", ""))
        if asked is None:
            return Response(audio.content, 200, headers, audio.media_type)
        first, last = int(asked[1]), min(int(asked[2] or size), size - 1)
        if first > last:
            return Response(status_code=416, headers={"Content-Range": f"bytes */{size}"})
        headers["Content-Range"] = f"bytes {first}-{last}/{size}"
        return Response(audio.content[first : last + 1], 206, headers, audio.media_type)

    def _convert(self, seconds: float) -> None:
        try:
            self._audio.set_result(audio_for_browsers(self._path, seconds))
        except Exception as error:  # it is raised again in the request that waits
            self._audio.set_exception(error)
