"""How `mark` opens the browser, on a computer whose other users can read its command line."""

import queue
import re
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock
from urllib.parse import urlsplit
from urllib.request import url2pathname

import pytest
from playwright.sync_api import expect

from ehbook.marking.screen import command
from tests.ehbook.marking.cohort import assignments

from .test_server import send


@pytest.fixture
def opened(out):
    """What the browser is started with."""
    given, stop = queue.SimpleQueue(), threading.Event()
    with (
        mock.patch.object(command.webbrowser, "open", given.put),
        mock.patch.object(command, "signal", mock.Mock(spec=[])),  # only the main thread has them
        ThreadPoolExecutor(1) as pool,
    ):
        marking = pool.submit(command.mark, out, assignments(), 0, True, stop)
        try:
            yield (address := given.get(timeout=180))
        finally:
            stop.set()
            marking.result()
    assert not file_at(address).exists()


def file_at(address):
    assert address.startswith("file:")
    return Path(url2pathname(urlsplit(address).path))


@pytest.mark.slow
def test_a_private_file_leads_the_browser_to_the_screen(opened, page):
    assert sys.platform == "win32" or not file_at(opened).parent.stat().st_mode & 0o077
    page.context.add_cookies(
        [{"name": "names", "value": "hidden", "url": "http://127.0.0.1", "sameSite": "Strict"}]
    )
    page.goto(opened, wait_until="commit")
    expect(page.get_by_role("button", name="Show names")).to_be_visible()
    token = urlsplit(page.url).path.strip("/")
    assert token not in opened + file_at(opened).read_text(encoding="utf-8")
    assert page.reload().status == 200


def test_the_files_ticket_works_once_and_opens_nothing_else(opened):
    door = re.search(r'url=([^"]+)', file_at(opened).read_text(encoding="utf-8"))[1]
    from_a_file = {"Sec_Fetch_Site": "cross-site"}
    assert send(door, "x", **from_a_file).status == 403
    assert send(door, "/history").status == 403
    assert send(door, "", Host="marks.example.invalid").status == 403
    path = re.search(r'url=([^"]+)', send(door, "", **from_a_file).text)[1]
    assert send(door, "", **from_a_file).status == 403
    assert send(door, "", path=path).status == 200
    assert send(door, "", path=path, **from_a_file).status == 403
