"""The application, and the server around it."""

import asyncio
import ipaddress
import re
import socket
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version
from pathlib import Path

import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse
from starlette.requests import ClientDisconnect

from canon_fst.errors import CanonError
from canon_fst.server import api, schemas, words
from canon_fst.server.cab import routes as cab_routes
from canon_fst.server.config import Config, Refusal
from canon_fst.server.documents import to_json
from canon_fst.server.guard import Guard
from canon_fst.server.workers import Workers

_STATIC = Path(__file__).with_name("static")
_MEDIA_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
    ".otf": "font/otf",
}
_PAGES = {"index.html": "/", "docs.html": "/docs"}
# Messages name the command line's flags, which are fields here.
_FLAG = re.compile(r"--(from|to|encoding|annotate)\b(?: (?=utf|windows|text|tei|page|alto)( ?))?")
_SECONDS_TO_FINISH = 3


def create_app(config: Config, is_local: bool = True) -> FastAPI:
    workers = Workers(config)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        yield
        workers.stop()

    # FastAPI's own documentation pages load their scripts from the internet.
    app = FastAPI(
        title="canon-fst",
        summary="Historical German in, modern spelling out.",
        version=version("canon-fst"),
        docs_url=None,
        redoc_url=None,
        lifespan=lifespan,
        responses={"4XX": {"model": schemas.Problem, "description": "A bad request."}},
        exception_handlers={
            CanonError: _refuse,
            RequestValidationError: _refuse_invalid,
            ClientDisconnect: _refuse,
        },
    )
    app.state.config, app.state.workers = config, workers
    app.add_middleware(
        Guard, config.most_bytes, config.further_hosts if is_local or config.further_hosts else None
    )
    app.include_router(api.router)
    app.include_router(cab_routes.router)
    # Each file gets a route of its own, so no part of a request ever becomes a path.
    for file in _STATIC.iterdir():
        if file.suffix in _MEDIA_TYPES:
            _add_file(app, _PAGES.get(file.name, f"/static/{file.name}"), file)
    return app


def _add_file(app: FastAPI, route: str, file: Path) -> None:
    async def send(_: Request) -> Response:
        return FileResponse(file, media_type=_MEDIA_TYPES[file.suffix])

    app.add_route(route, send, include_in_schema=False)


async def _refuse(request: Request, error: Exception) -> Response:
    cause = _FLAG.sub(lambda flag: f"'{flag[1]}'" if flag[2] is None else f"{flag[1]}=", str(error))
    if index := request.app.state.config.index:
        cause = cause.removeprefix(f"{Path(index)}: ")
    status = error.status if isinstance(error, Refusal) else 400
    headers = {"Retry-After": "5"} if status == 503 else None
    return Response(to_json({"detail": cause}), status, headers, "application/json")


async def _refuse_invalid(request: Request, error: RequestValidationError) -> Response:
    """FastAPI's own answer would send the whole input back."""
    causes = []
    for problem in error.errors()[:5]:
        place = [str(part)[:50] for part in problem["loc"] if not isinstance(part, int)]
        hint = " (send JSON as application/json)" if isinstance(problem.get("input"), bytes) else ""
        causes.append(f"{place[-1]}: {problem['msg']}{hint}")
    return await _refuse(request, Refusal(422, "; ".join(causes)))


def serve(config: Config, host: str, port: int) -> None:
    try:
        family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        listener = socket.create_server(address[:2], family=family)
    except (OSError, UnicodeError) as error:
        cause = str(getattr(error, "strerror", error)).partition(" (")[0]
        raise CanonError(
            f"cannot listen on {host}:{port}: {cause}; choose another --host or --port"
        ) from None
    with listener:
        # Connections inherit it. Without it an answer's body waits for the client to confirm its head.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        asyncio.run(_serve(config, listener))


async def _serve(config: Config, listener: socket.socket) -> None:
    host, port, *_ = listener.getsockname()
    is_local = ipaddress.ip_address(host).is_loopback
    app = create_app(config, is_local)
    try:
        # A bad model or index fails here, and not with the first request.
        state = await app.state.workers.run(words.warm_up)
    except CanonError:
        app.state.workers.stop()
        raise
    if state["index"] and state["index"]["stale_files"]:
        _say(f"note: {config.index}: has files that were indexed with another model; index them again")
    if not is_local:
        _say("note: anyone who can reach this address can use the server and read the index")
    _say(f"serving on http://{f'[{host}]' if ':' in host else host}:{port}/ (Ctrl+C stops it)")
    options = uvicorn.Config(app, log_level="warning", timeout_graceful_shutdown=_SECONDS_TO_FINISH)
    await uvicorn.Server(options).serve([listener])


def _say(message: str) -> None:
    print(f"canon-fst: {message}", file=sys.stderr, flush=True)
