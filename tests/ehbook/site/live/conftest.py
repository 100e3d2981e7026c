"""Fixtures for the live pages, which start Python as seldom as they can."""

import contextlib
import functools
import os
import threading

import pytest

from ehbook.commands.serve import _Handler, server
from ehbook.site.live.packages import PACKAGES, Package, Unavailable
from tests.conftest import watch

AXE = Package(
    "axe-core",
    "4.14.1",
    "sha512-FHfa+lmNjQZfJz1q8wKqIDwC6DExcHt/pkjNQb09a3NPjCKg2rhu5qb2S4r76ASyFNNtuFooJpZe37OgudVGtQ==",
    {"axe.min.js": ""},
)
# A page that another opened borrows that one's worker, and counts how often it asked for one.
BORROW_WORKER = """if (window.opener) {
  window.workers = 0;
  window.Worker = function (address, options) {
    workers++;
    return (opener.kept ??= new opener.Worker(address, options));
  };
}"""


@pytest.fixture(scope="session")
def axe(tmp_path_factory):
    """axe-core's source. Without npm there is neither that nor a runtime on loopback."""
    try:
        for package in PACKAGES:
            package.fetch()
        folder = AXE.unpack(tmp_path_factory.mktemp("axe"))
    except Unavailable as reason:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{reason}: install Node.js")
    return (folder / "axe.min.js").read_text(encoding="utf-8")


@pytest.fixture(scope="session")
def keeper(browser, site_url):
    """A page that stays open, to own the worker that `borrower` pages use."""
    clipboard = ["clipboard-read", "clipboard-write"]
    context = browser.new_context(permissions=clipboard, has_touch=True, reduced_motion="reduce")
    context.add_init_script(BORROW_WORKER)
    page = context.new_page()
    page.goto(f"{site_url}_static/licences/index.html")
    yield page
    context.close()


@pytest.fixture(scope="session")
def borrower(keeper):
    """Open a page that uses the keeper's worker. Its `errors` lists what went wrong in it."""
    errors = watch(keeper.context)

    @contextlib.contextmanager
    def open_page():
        with keeper.expect_popup() as opened:
            keeper.evaluate("localStorage.clear(), void open()")
        with opened.value as page:
            errors.clear()
            page.errors = errors
            page.on("pageerror", lambda error: errors.append(error.message))
            page.on("response", lambda reply: reply.status >= 400 and errors.append(reply.url))
            yield page

    return open_page


@pytest.fixture
def warm_page(borrower, axe):
    """A page whose Python is already running. A script's error or a remote request fails it."""
    with borrower() as page:
        yield page
        assert page.errors == []


@pytest.fixture
def serve(site, axe):
    """Serve the site at a new origin, open to all others, with some paths' bytes replaced.

    None stands for a missing file. It returns the address, and the paths asked for.
    """

    def start(changes):
        asked = []

        class Changed(_Handler):
            def do_GET(self):
                path = self.path[1:].partition("?")[0]
                asked.append(path)
                if path not in changes:
                    return super().do_GET()
                self.send_response(404 if changes[path] is None else 200)
                self.send_header("Content-Type", self.guess_type(path))
                self.end_headers()
                self.wfile.write(changes[path] or b"")

            def end_headers(self):
                self.send_header("Access-Control-Allow-Origin", "*")
                super().end_headers()

        running = servers.enter_context(server(site))
        running.RequestHandlerClass = functools.partial(Changed, directory=site)
        threading.Thread(target=running.serve_forever, args=[0.02], daemon=True).start()
        servers.callback(running.shutdown)
        return f"http://127.0.0.1:{running.server_port}/", asked

    with contextlib.ExitStack() as servers:
        yield start
