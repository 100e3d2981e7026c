"""Who the screen answers, what it refuses, and how it stops."""

import http.client
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlencode, urlsplit

import psutil
import pytest

from ehbook.marking.__main__ import main
from tests.ehbook.marking.test_course import on_disk, uploaded
from tests.ehbook.marking.test_spreadsheet_errors import eventually, has_ended

from .conftest import ANN
from .serving import command


def send(address, page, fields=None, path=None, **headers):
    """A GET or, with fields, a POST, as the screen's own pages send it but for `headers`."""
    url = urlsplit(address)
    own = {"Origin": f"http://{url.netloc}", "Content-Type": "application/x-www-form-urlencoded"}
    headers = (own if fields else {}) | {k.replace("_", "-"): v for k, v in headers.items()}
    connection = http.client.HTTPConnection(url.netloc)
    connection.request(
        "POST" if fields else "GET",
        (path or url.path) + page,
        urlencode(fields) if fields else None,
        {name: text for name, text in headers.items() if text},
    )
    response = connection.getresponse()
    response.text = response.read().decode("utf-8")
    connection.close()
    return response


def mark(out, **changes):
    ann = on_disk(out, ANN)
    entry = {"key": ann.key, "work": ann.identity, "question": "q7", "field": "mark", "value": "2"}
    return entry | changes


@pytest.mark.parametrize(
    "stranger",
    [
        {"path": "/"},
        {"path": "/not-the-token/"},
        {"Host": "marks.example.invalid"},
        {"Origin": "http://example.invalid"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec_Fetch_Site": "same-site"},
        {"Sec_Fetch_Site": "cross-site"},
    ],
    ids=str,
)
def test_a_request_from_anywhere_else_is_refused(out, address, stranger):
    for page in "", "everyone?assignment=hw1", "static/page.js", "mathjax/startup.js":
        assert send(address, page).status == 200
        refused = send(address, page, **stranger)
        assert refused.status == 403 and "Example" not in refused.text
    assert send(address, "enter", mark(out), **stranger).status == 403
    assert not on_disk(out, ANN).by_hand


def test_only_a_post_that_names_its_origin_changes_a_mark(out, address):
    assert send(address, "enter", mark(out), Origin="").status == 403
    assert send(address, f"enter?{urlencode(mark(out))}").status == 404
    assert not on_disk(out, ANN).by_hand
    assert send(address, "enter", mark(out)).status == 200
    assert on_disk(out, ANN).by_hand == {"q7": 2}


def test_the_policy_allows_no_inline_code_and_no_other_site(address):
    policy = send(address, "").getheader("Content-Security-Policy")
    sources = {source for rule in policy.split(";") for source in rule.split()[1:]}
    assert policy.startswith("default-src 'none'") and sources == {"'none'", "'self'", "data:"}
    assert send(address, "static/../server.py").status == 403


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"value": "4"}, "Type a number from 0 to 3"),
        ({"value": "nan"}, "is not a number"),
        ({"value": "1e999"}, "Type a number from 0 to 3"),
        ({"field": "ticks", "value": "1 1"}, "has 3 points"),
        ({"field": "total"}, "nothing called 'total'"),
        ({"question": "q9"}, "has no question 'q9'"),
        ({"key": "gone"}, "no longer in the gradebook"),
        ({"work": "earlier"}, "now has other work"),
        ({"field": "comment", "seen": "Old."}, "no longer has an entry there"),
    ],
    ids=str,
)
def test_a_bad_entry_is_refused_with_its_cause(out, address, changes, message):
    refused = send(address, "enter", mark(out, **changes))
    assert refused.status == 409 and message in refused.text
    assert not on_disk(out, ANN).has_entries


def test_undoing_an_entry_that_is_undone_is_no_error(out, address):
    send(address, "enter", mark(out))
    assert [send(address, "undo", {"number": "1"}).status for _ in range(2)] == [303, 303]
    assert not on_disk(out, ANN).by_hand


def test_the_uploads_follow_an_entry_with_no_further_step(out, address):
    send(address, "enter", mark(out))
    eventually((out / "upload" / "hw1-grades.csv").exists)
    assert uploaded(out) == {"1001": "19"}


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="there a signal cannot be sent to one process")
@pytest.mark.parametrize("how", ["SIGINT", "SIGHUP", "run.py is killed"])
def test_it_listens_on_loopback_and_publishes_however_it_is_stopped(out, how):
    (out / "report.html").unlink()  # which only the end of a sitting writes
    with command(out, through_run_py=how == "run.py is killed") as (process, address):
        started = psutil.Process(process.pid)
        marker = [started, *started.children()][-1]
        listening = [c.laddr for c in marker.net_connections() if c.status == psutil.CONN_LISTEN]
        assert listening == [("127.0.0.1", urlsplit(address).port)]
        send(address, "enter", mark(out))
        process.send_signal(getattr(signal, how, signal.SIGKILL))
        eventually(lambda: has_ended(marker))
    assert uploaded(out) == {"1001": "19"} and (out / "report.html").exists()


def test_a_wrong_command_says_what_is_wrong(out, address, marked_class, tmp_path, capsys):
    for arguments, message in [
        ([tmp_path / "nowhere"], "holds no marks yet"),
        ([out], "Another command is using"),
        ([marked_class, "--port", urlsplit(address).port], "cannot be used"),
    ]:
        with ThreadPoolExecutor(1) as pool:  # Playwright may have this thread's event loop
            assert pool.submit(main, ["mark", "--no-browser", *map(str, arguments)]).result() == 1
        assert message in capsys.readouterr().err
