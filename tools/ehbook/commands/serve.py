"""Serve the built book on this computer alone, building it first if need be."""

import argparse
import contextlib
import functools
import sys
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from mimetypes import MimeTypes
from os import PathLike
from pathlib import Path

from ehbook.edition import choices, outputs

from .build import build_first

# Python's own table. The computer's may be wrong, and browsers refuse a file of the wrong type.
_TYPES = MimeTypes()


class _Handler(SimpleHTTPRequestHandler):
    """Always sends what the folder holds now, as the last site on this port may have been newer."""

    def parse_request(self) -> bool:
        is_valid = super().parse_request()
        if is_valid:
            del self.headers["If-Modified-Since"]
        return is_valid

    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-cache")
        super().end_headers()

    def guess_type(self, path: str | PathLike[str]) -> str:
        return _TYPES.guess_type(Path(path).name)[0] or "application/octet-stream"

    def log_message(self, format: str, *args: object) -> None:
        """Keep the terminal quiet."""


class _Server(ThreadingHTTPServer):
    request_queue_size = 64
    allow_reuse_address = sys.platform != "win32"  # there it would take a port that is in use

    def handle_error(self, request: object, client_address: object) -> None:
        """A reader who leaves a page while it loads is no error."""
        if not isinstance(sys.exception(), ConnectionError):
            raise


def server(folder: Path, port: int = 0) -> ThreadingHTTPServer:
    """A server of `folder` on loopback. Port 0 takes any free port."""
    return _Server(("127.0.0.1", port), functools.partial(_Handler, directory=str(folder)))


def main() -> int:
    parser = argparse.ArgumentParser(prog="python run.py serve", description=__doc__)
    parser.add_argument("port", nargs="?", type=int, help="default: 8000, or any free port")
    choices.add_option(parser)
    arguments = parser.parse_args()
    port, site = arguments.port, arguments.edition.site
    if not outputs.site_is_current(arguments.edition):
        print("The site is missing or out of date, so it is built first ...", flush=True)
        if build_first(arguments.edition):
            return 1
    try:
        running = server(site, 8000 if port is None else port)
    except (OSError, OverflowError) as error:
        if port is not None:
            parser.error(f"cannot serve on port {port}: {error}")
        running = server(site)
    print(f"The book is at http://127.0.0.1:{running.server_port}/ (Ctrl-C stops it)", flush=True)
    with running, contextlib.suppress(KeyboardInterrupt):
        running.serve_forever()
    return 0


if __name__ == "__main__":
    sys.exit(main())
