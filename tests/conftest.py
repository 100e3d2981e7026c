"""Fixtures for the tests of the built book: one build and one browser for a whole run."""

import os
import re
import shutil
import sys
import threading
from pathlib import Path

import pytest
from filelock import FileLock

from ehbook import ROOT, SITE
from ehbook.commands.serve import server
from ehbook.edition import WHOLE_BOOK, outputs
from tests.support.contents import run

NO_BROWSER = (
    "No Chromium found. Install Chromium, Chrome or Edge (Debian: apt install chromium; anywhere: "
    "python -m playwright install chromium), or set EHBOOK_CHROMIUM to the browser's path."
)
PATIENCE = 180_000  # ms. A wait ends when its condition holds; this only ends one that never will
QUIET_BROWSER = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",  # it can reach only loopback
]


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The site that EHBOOK_SITE names, or `run.py book`'s if it is current, or a new one."""
    if existing := os.environ.get("EHBOOK_SITE"):
        folder = Path(existing).resolve()
        assert (folder / "index.html").is_file(), f"EHBOOK_SITE={existing} holds no index.html"
        return folder
    if outputs.site_is_current(WHOLE_BOOK):
        return SITE
    shared = tmp_path_factory.getbasetemp()
    out = (shared.parent if "PYTEST_XDIST_WORKER" in os.environ else shared) / "site"
    complaints = out / "complaints.txt"
    with FileLock(f"{out}.lock"):  # the first worker to come builds it for all
        if not complaints.exists():
            out.mkdir(exist_ok=True)
            command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
            options = ["--warningiserror", "--keep-going", "--quiet", "--path-output", out]
            build = run(*command, "build", ".", *options, cwd=ROOT)
            failure = f"The book does not build:\n{build.stdout}" if build.returncode else ""
            complaints.write_text(failure, encoding="utf-8")
    failure = complaints.read_text(encoding="utf-8")
    assert not failure, failure
    return out / "_build" / "html"


@pytest.fixture(scope="session")
def site_url(site):
    """The site on loopback, under a sub-path as on GitHub Pages. Ends with a slash."""
    with server(site.parent) as running:
        threading.Thread(target=running.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{running.server_port}/{site.name}/"
        running.shutdown()


def find_chromium(playwright):
    if setting := os.environ.get("EHBOOK_CHROMIUM"):
        return shutil.which(setting) or pytest.fail(f"EHBOOK_CHROMIUM={setting} is not a program")
    places = ["chromium-headless-shell"]  # the same engine, without the cost of drawing a window
    places += ["chromium", "chromium-browser", "google-chrome", "chrome", "microsoft-edge"]
    places += [
        f"/Applications/{name}.app/Contents/MacOS/{name}"
        for name in ("Chromium", "Google Chrome", "Microsoft Edge")
    ]
    places += [
        str(Path(os.environ[folder], program))
        for folder in ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")
        if folder in os.environ
        for program in (
            "Google/Chrome/Application/chrome.exe",
            "Microsoft/Edge/Application/msedge.exe",
        )
    ]
    places.append(playwright.chromium.executable_path)
    return next(filter(None, map(shutil.which, places)), None)


@pytest.fixture(scope="session")
def browser():
    """Playwright's handle on Chromium. Without one the test is skipped, but never in CI."""
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        path = find_chromium(playwright)
        if path is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(NO_BROWSER)
        chromium = playwright.chromium.launch(executable_path=path, args=QUIET_BROWSER)
        yield chromium
        chromium.close()


def watch(context):
    """The addresses beyond loopback that a browser's context asks for, and is refused."""
    blocked, remote = [], re.compile(r"https?://(?!127\.0\.0\.1:)")
    context.set_default_timeout(PATIENCE)
    context.on("request", lambda asked: remote.match(asked.url) and blocked.append(asked.url))
    return blocked


@pytest.fixture
def new_page(browser):
    """Open pages, with any of Playwright's context options. Each has a list `blocked`."""
    contexts = []

    def open_page(**options):
        contexts.append(browser.new_context(reduced_motion="reduce", **options))
        page = contexts[-1].new_page()
        page.blocked = watch(page.context)
        return page

    yield open_page
    for context in contexts:
        context.close()


@pytest.fixture
def page(new_page):
    """A desktop page that can reach only loopback."""
    return new_page()
