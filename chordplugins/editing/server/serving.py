"""Listening on this machine alone, until the user stops the editor."""

from __future__ import annotations

import logging
import os
import secrets
import signal
import socket
from collections.abc import Callable
from contextlib import suppress

import uvicorn

from chordplugins.editing.server.desk import Desk
from chordplugins.editing.server.guards import LOOPBACK
from chordplugins.editing.server.routes import build_app
from chordplugins.errors import UsageError

#: A browser keeps a song's capo and loop for one port, so the same is used whenever it is free.
USUAL_PORT = 8440


def listen_on(port: int | None) -> socket.socket:
    """A listening socket. Port 0 is any that is free, and None the usual one, or else any."""
    if port is None:
        with suppress(OSError):
            return socket.create_server((LOOPBACK, USUAL_PORT))
    try:
        return socket.create_server((LOOPBACK, port or 0))
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise UsageError(f"cannot listen on port {port}: {cause}; choose another") from error


def serve(desk: Desk, listener: socket.socket, announce: Callable[[str], None]) -> None:
    """Answer until Ctrl+C or SIGTERM. ``announce`` is given the address once it can be opened."""
    token, port = secrets.token_urlsafe(24), listener.getsockname()[1]
    config = uvicorn.Config(
        build_app(desk, token, port),
        http="h11",
        ws="none",
        loop="asyncio",
        lifespan="off",
        log_config=None,
        log_level="error",
        access_log=False,
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=1,
    )
    # An answer's head and body are sent apart, and would each wait for the other's receipt.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    server = uvicorn.Server(config)
    # Requests that are cut off at the end are no fault.
    logging.getLogger("uvicorn.error").addFilter(lambda _: not server.should_exit)
    # uvicorn raises the signal again as it ends. This way the caller can still save.
    for stop in ("SIGINT", "SIGTERM", "SIGHUP"):
        if (number := getattr(signal, stop, None)) and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda *_: setattr(server, "should_exit", True))
    announce(f"http://{LOOPBACK}:{port}/?token={token}")
    server.run([listener])
