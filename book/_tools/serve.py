"""Serve the built book on this computer alone, building it first if need be."""

import argparse
import contextlib
import functools
import sys
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from .build import build_first
from .edition import choices


class _Handler(SimpleHTTPRequestHandler):
    # Browsers refuse modules and WebAssembly of the wrong type, and Windows often guesses wrong.
    extensions_map = {
        ".js": "text/javascript",
        ".mjs": "text/javascript",
        ".wasm": "application/wasm",
    }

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
    if not (site / "index.html").exists():
        print("The book is not built yet, so that comes first.", flush=True)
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
