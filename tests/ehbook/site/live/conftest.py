"""Fixtures for the live pages, which start Python as seldom as they can."""

import contextlib
import functools
import threading

import pytest

from ehbook import javascript
from ehbook.commands.serve import _Handler, server
from tests.conftest import watch

# A page that another opened borrows that one's worker, and counts how often it asked for one.
BORROW_WORKER = """if (window.opener) {
  window.workers = 0;
  window.Worker = function (address, options) {
    workers++;
    return (opener.kept ??= new opener.Worker(address, options));
  };
}"""


@pytest.fixture(scope="session")
def axe():
    """axe-core's source."""
    return (javascript.package("axe-core") / "axe.min.js").read_text(encoding="utf-8")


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
def warm_page(borrower):
    """A page whose Python is already running. A script's error or a remote request fails it."""
    with borrower() as page:
        yield page
        assert page.errors == []


@pytest.fixture
def serve(site):
    """Serve the site at a new origin, with some paths' bytes replaced.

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

        running = servers.enter_context(server(site))
        running.RequestHandlerClass = functools.partial(Changed, directory=site)
        threading.Thread(target=running.serve_forever, args=[0.02], daemon=True).start()
        servers.callback(running.shutdown)
        return f"http://127.0.0.1:{running.server_port}/", asked

    with contextlib.ExitStack() as servers:
        yield start
