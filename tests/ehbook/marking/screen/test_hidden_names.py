"""With names hidden, no name or file name reaches a template or a reply."""

import json
import pickle
import re
from unittest import mock

import pytest

from ehbook.marking.course import open_course
from ehbook.marking.records.gradebook import read_gradebook
from ehbook.marking.records.results import Result
from ehbook.marking.screen import actions, hide_names, rendering, server, views
from tests.ehbook.coursework.answers import edited
from tests.ehbook.marking.cohort import Marked, Work, run, save
from tests.ehbook.marking.test_nothing_lost import POOR

from .conftest import ANN, BO, CY, DEE, ED
from .serving import screen
from .test_server import mark, send

# Every name, former name, id and file's name has "Example", or a number like these, in it.
NAMING = re.compile(r"(?i)example|\b77700\d\b")
EXPORT = "Student,ID,Section,hw1 (11)\nPoints Possible,,,20\n" + "".join(
    f"{name},77700{at},A,{'EX' * (name == DEE)}\n" for at, name in enumerate([ANN, BO, CY, DEE, ED])
)
FILES = {
    "annexample_777000_501_hw1.ipynb": edited("hw1", []),
    "annexample_777000_502_Example's corrupt copy.ipynb": b"{",
    "boexample_777001_503_hw1.ipynb": Work("hw1"),
    "boexample_777001_504_Example's scan.pdf": b"%PDF",
    "oldexample_777008_505_hw1.ipynb": edited("hw1", []),
    "goneexample_777009_506_hw1.ipynb": POOR,
    "deeexample_777003_507_scan.pdf": b"%PDF",
}


@pytest.fixture
def out(tmp_path):
    """A course with a team, a former name, a dropped row, an added column, news and a slip."""
    roster = save(tmp_path, {"export.csv": EXPORT.encode()}) / "export.csv"
    out = run(tmp_path / "out", save(tmp_path / "in", FILES), "--roster", roster).out
    run(out, "--match", "oldexample (777008)", CY, "--team", CY, ED)
    with open_course(out) as course:
        (gone,) = [row for row in course.results() if row.student == "goneexample (777009)"]
        course.enter(gone.key, "q7", mark=1)
    run(out, "--match", "goneexample (777009)", ANN)
    with open_course(out) as course:
        (matter,) = [matter for matter in course.waiting() if matter.code == "second-row"]
        course.settle(matter.id, "drop")
    Marked(out).type(DEE, total="12", tutor="dee@example.org")
    return out


def everything(out, address, cookie):
    """By request, all that a template was given and the reply, for every page and action."""
    results = read_gradebook(out / "gradebook.json").results
    about = {"assignment": "hw1", "question": "q7"}
    requests = [
        (f"{page}?assignment=hw1&question=q7&key={result.key}&at={result.key}", None)
        for page in views.PAGES.keys() - {"decisions"}
        for result in results
    ]
    posts = [
        ("enter", mark(out)),
        ("enter", mark(out, value="1")),  # as from a second tab
        ("enter", mark(out, question="q9")),
        ("undo_here", about),
        ("undo", {"number": "1"}),  # of a mark in the row that was dropped
        ("void", about | {"void": "yes"}),
        ("settle", {"id": "gone"}),
    ]
    assert {page for page, _ in posts} == set(actions.ACTIONS)
    Marked(out).type(BO, q7="9")
    seen = {}
    for at, (page, fields) in enumerate([*requests, *posts, ("history", None), ("finish", about)]):
        render = mock.Mock(wraps=rendering.render)
        with (
            mock.patch.object(views, "render", render),
            mock.patch.object(server, "render", render),
        ):
            reply = send(address, page, fields, Cookie=cookie, Accept="text/html" * (at % 2))
        assert reply.status in (200, 303, 409), page
        given = pickle.dumps([call.kwargs for call in render.call_args_list], protocol=0)
        seen[f"{at} {page}"] = given.decode("latin-1") + reply.text
    Marked(out).type(BO, q7="")
    return seen


def test_no_name_reaches_a_template_or_a_reply(out):
    with screen(out) as address:
        seen = everything(out, address, "names=hidden")
    assert not [request for request, text in seen.items() if NAMING.search(text)]
    for page, words in [
        ("?", "The news is withheld"),
        ("?", "A note on the upload is withheld"),
        ("?", "The reason is withheld"),
        ("answer", "A note is withheld"),
        ("answer", "Flag: the work is identical to that of Student "),
        ("history", "q7 from none to 2"),
        ("enter", "now has"),
    ]:
        assert any(words in text for request, text in seen.items() if f" {page}" in request), words


def test_the_same_requests_find_names_where_they_are_shown(out):
    with screen(out) as address:
        seen = " ".join(everything(out, address, "names=shown").values())
    for words in "corrupt copy", "s scan.pdf", "goneexample", "is excused", f"handed in by {CY}":
        assert words in seen


def test_each_field_of_a_result_is_known_to_be_passed_on_or_kept_back():
    """A new field that bears on a mark must be passed on, or hiding names would change marks."""
    remade = {"student", "assignment", "files", "notes", "typed", "shared_by", "earlier"}
    naming = {"sender", "former_names", "decisions", "printed"}
    unneeded = {"guessed", "checks", "likeness", "evidence", "declined", "file_ids"}
    assert vars(Result("", "", [])).keys() - remade - naming - unneeded == hide_names._NAMELESS


def test_a_slip_can_be_read_and_decisions_keep_their_names(out, tmp_path):
    run(out, save(tmp_path / "late", {"newexample_777007_601_hw1.ipynb": POOR}))
    with screen(out) as address:
        refused = send(address, "enter", mark(out, value="5"), Cookie="names=hidden")
        assert "q7 is '5'. Type a number from 0 to 3" in refused.text
        assert "newexample" in send(address, "decisions", Cookie="names=hidden").text
        rows = send(address, "rows?assignment=hw1&question=q7", Cookie="names=hidden").text
    codes = [row["name"] for row in json.loads(rows)["rows"]]
    assert len(set(codes)) == 4 and codes == sorted(codes)
