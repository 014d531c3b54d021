"""Serve the studio on the loopback interface."""

import importlib
import socket
from collections.abc import Callable
from pathlib import Path

import uvicorn
from fastapi import FastAPI
from nicegui import app as nicegui_app
from nicegui import run, ui

from ..common.errors import InputError
from .guard import LOOPBACK, REQUEST_LIMIT, Guard
from .page import Page

_USUAL_PORT = 8437
# Python can give a half-made module to two threads that enter one package by different modules.
# So the packages that the views, the jobs and the kernels' thread share are imported before them.
_SHARED_PACKAGES = (
    *("..topology", "..enumerate", "..kinematics", "..mechanics", "..dimensional", "..render"),
    *("numba", "scipy.sparse", "matplotlib"),
)
_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><path d="M2 13 4 6l8-3 2 10" '
    'fill="none" stroke="#1f5fa8" stroke-width="2.5" stroke-linejoin="round"/></svg>'
)


def serve(file: Path | None, port: int | None, announce: Callable[[str], object]) -> None:
    """Run the studio until Ctrl-C.

    Args:
        file: A linkage or a design to open.
        port: The port. 0 takes a free one, and so does None if the usual one is taken.
        announce: Called with the full address, key included, once it can be opened.
    """

    @ui.page("/", response_timeout=60)
    async def page(work: str | None = None) -> None:
        Page(work, file)

    nicegui_app.on_startup(_close_process_pool)
    app = FastAPI(openapi_url=None)
    ui.run_with(
        app,
        title="Linkwright",
        favicon=_ICON,
        language="en-US",
        tailwind=False,
        reconnect_timeout=30,
        binding_refresh_interval=None,
        gzip_middleware_factory=None,
        show_welcome_message=False,
    )
    with _listening(port) as listener:
        port = int(listener.getsockname()[1])
        guard = Guard(app, port)
        config = uvicorn.Config(
            guard,
            log_level="error",
            proxy_headers=False,
            ws_max_size=REQUEST_LIMIT,
            ws_per_message_deflate=False,
            timeout_graceful_shutdown=1,
        )
        for name in _SHARED_PACKAGES:
            importlib.import_module(name, __package__)
        announce(f"http://{LOOPBACK}:{port}/?key={guard.key}")
        uvicorn.Server(config).run([listener])


def _close_process_pool() -> None:
    """Close NiceGUI's pool, which is not used. A killed server would leak its semaphores."""
    if run.process_pool is not None:
        run.process_pool.shutdown()
        run.process_pool = None


def _listening(port: int | None) -> socket.socket:
    if port is not None and not 0 <= port <= 65535:
        raise InputError(f"`port` is {port}. Give a number from 1 to 65535, or 0 for a free one.")
    try:
        listener = socket.create_server((LOOPBACK, _USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listening(0)
        cause = (error.strerror or str(error)).partition(" (")[0].lower()
        raise InputError(
            f"Cannot use port {port}: {cause}. Give `port` 0 for a free one."
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
