"""Serve an open course to the lecturer's browser, and to nothing else.

Every address starts with a token that is new for each sitting. Requests are answered one at a
time, in one thread, so each sees the whole of the one before.
"""

import asyncio
import hmac
import secrets
import threading
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from tornado import httpserver, netutil, web

from ..course import Course
from ..files.errors import MarkingError, describe
from . import actions, views
from .hide_names import Names
from .rendering import render
from .sitting import Sitting

HOST = "127.0.0.1"
PAUSE = 2.0  # seconds with no entry, after which the uploads and feedback are rewritten
_REDIRECT = '<!doctype html><title>Marking</title><meta http-equiv="refresh" content="0; url={}">'
_ELSEWHERE = "Open the address that 'python run.py mark' printed."
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self';"
    " img-src data:; connect-src 'self'; form-action 'self'; base-uri 'none';"
    " frame-ancestors 'none'",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


Ready = Callable[[str, str], None]


def serve(course: Course, port: int, ready: Ready, stop: threading.Event) -> None:
    """Serve until `stop` is set. Port 0 takes any free port.

    `ready` is given the address, and a page that leads there once if it is opened as a file.
    """
    asyncio.run(_serve(Sitting(course), port, ready, stop))


async def _serve(sitting: Sitting, port: int, ready: Ready, stop: threading.Event) -> None:
    try:
        sockets = netutil.bind_sockets(port, HOST)
    except (OSError, OverflowError) as error:
        raise MarkingError(f"Port {port} cannot be used: {describe(error)}.") from error
    site = _Site(sitting, sockets[0].getsockname()[1], stop)
    server = httpserver.HTTPServer(site, max_body_size=2**20)
    server.add_sockets(sockets)
    try:
        own = f"http://{site.hosts[0]}"
        ready(f"{own}/{site.token}/", _REDIRECT.format(f"{own}/{site.ticket}"))
        await asyncio.to_thread(stop.wait)
    finally:
        server.stop()
        await server.close_all_connections()


class _Site(web.Application):
    """The routes, and what their handlers share."""

    def __init__(self, sitting: Sitting, port: int, stop: threading.Event) -> None:
        self.sitting, self.stop = sitting, stop
        self.token, self.ticket = secrets.token_urlsafe(24), secrets.token_urlsafe(24)
        self.hosts = [f"{HOST}:{port}", f"localhost:{port}"]
        self._publishing: asyncio.TimerHandle | None = None
        mathjax = find_spec("sphinx-mathjax-offline")
        assert mathjax and mathjax.origin
        folders = {
            "static": Path(__file__).with_name("static"),
            "mathjax": Path(mathjax.origin).parent / "static" / "mathjax",
        }
        files = [(f"/[^/]+/{name}/(.*)", _Files, {"path": str(at)}) for name, at in folders.items()]
        pages = [(r"/[^/]+/(\w*)", _Pages), ("/[^/]+", _Door)]
        super().__init__([*files, *pages], default_handler_class=_Guarded)

    def publish_soon(self) -> None:
        """Publish at the next pause, so that the files are current even after a crash."""
        if self._publishing:
            self._publishing.cancel()
        self._publishing = asyncio.get_running_loop().call_later(PAUSE, self.sitting.publish)

    def log_request(self, handler: web.RequestHandler) -> None:
        """Keep the terminal quiet."""


class _Guarded(web.RequestHandler):
    """Refuses a request without the token, under another host's name, or from another page."""

    application: _Site

    def set_default_headers(self) -> None:
        for name, value in _HEADERS.items():
            self.set_header(name, value)

    def prepare(self) -> None:
        site, headers = self.application, self.request.headers
        token = self.request.path.partition("/")[2].partition("/")[0]
        own = f"http://{headers.get('Host')}"
        # A browser names the origin of every POST, and of nothing that is only read from here.
        origin = headers.get("Origin", own if self.request.method == "GET" else "")
        if not (
            hmac.compare_digest(token.encode(), site.token.encode())
            and headers.get("Host") in site.hosts
            and origin == own
            and headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")
        ):
            self.refuse(403, _ELSEWHERE)

    def get(self, *parts: Any) -> Any:
        self.refuse(404, "There is no such page.")

    def refuse(self, status: int, message: str) -> None:
        self.set_status(status)
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        self.finish(message)


class _Door(_Guarded):
    """Takes the ticket, once, as a browser counts a file as another site.

    It answers with a page, since after a redirection the next request would count so too.
    """

    def prepare(self) -> None:
        site = self.application
        has_ticket = hmac.compare_digest(self.request.path[1:].encode(), site.ticket.encode())
        if has_ticket and self.request.headers.get("Host") in site.hosts:
            site.ticket = secrets.token_urlsafe(24)
            self.finish(_REDIRECT.format(f"/{site.token}/"))
        else:
            self.refuse(403, _ELSEWHERE)


class _Files(web.StaticFileHandler, _Guarded):
    """Our scripts and styles, and MathJax."""

    def get_cache_time(self, *details: Any) -> int:
        """A day, as the last page needs its styles after the server has gone."""
        return 86400

    def get_content_type(self) -> str:
        """Browsers refuse a script of the wrong type, and Windows often guesses wrong."""
        return "text/css" if self.path.endswith(".css") else "text/javascript"


class _Pages(_Guarded):
    """GET shows one of `views.PAGES`, and POST carries out one of `actions.ACTIONS`."""

    def get(self, name: str) -> None:
        if name in views.PAGES:
            self._answer(views.PAGES[name])
        else:
            super().get()

    def post(self, name: str) -> None:
        if name == "finish":
            self._answer(views.finished)
            self.application.stop.set()
        elif name in actions.ACTIONS:
            self._answer(actions.ACTIONS[name])
            self.application.publish_soon()
        else:
            super().get()

    def _answer(self, reply_to: Callable[[Sitting, views.Query], views.Reply]) -> None:
        """A script's refused request gets the reason as text, and a form's gets it in a page."""
        sitting = self.application.sitting
        fields = {name: self.get_argument(name) for name in self.request.arguments}
        query = views.Query(fields, Names(sitting.course, self.get_cookie("names") == "hidden"))
        self.set_header("Cache-Control", "no-store")
        try:
            reply = reply_to(sitting, query)
        except (MarkingError, OSError) as error:
            message = query.names.refusal(error)
            if "text/html" not in self.request.headers.get("Accept", ""):
                return self.refuse(409, message)
            self.set_status(409)
            reply = render("base.html", title="That could not be done", message=message)
        if isinstance(reply, views.GoTo):
            return self.redirect(reply.page, status=303)
        self.finish(reply)
        return None
