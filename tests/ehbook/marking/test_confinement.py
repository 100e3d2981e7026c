"""A student's code can touch only its own folder. Every file and listener here is the test's."""

import shutil
import socket
import sys
import threading
from pathlib import Path
from unittest import mock

import pytest

from ehbook.coursework import SOURCES
from ehbook.marking.files.errors import MarkingError
from ehbook.marking.running import prove_confinement, worker_process
from ehbook.marking.running.limits import Limits
from ehbook.marking.running.run_cells import Runner
from tests.ehbook.coursework.answers import edited
from tests.ehbook.marking.cohort import AWAITING, FULL, Work, grade, run, save

pytestmark = pytest.mark.slow

SECRET = "only-for-the-lecturer"
RUNS_THE_MODEL_ANSWERS = """
import json, pathlib
source = pathlib.Path(ehlib.__file__).parents[1] / "book/assignments/hw1/hw1.ipynb"
for cell in json.loads(source.read_text())["cells"]:
    exec("".join(cell["source"]) * cell["id"].endswith("answer"))
"""


def runner(**limits):
    return Runner(Limits(**limits), threading.Event())


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    """The real command, on a course that already has marks."""
    top = tmp_path_factory.mktemp("confined")
    home, out = save(top / "home", {"results.csv": SECRET.encode()}), top / "out"
    run(out, save(top / "first", {f"{SECRET}/hw1.ipynb": Work("hw1")}))
    sheet = str(out / "grades.csv")
    cells = {
        "home": "import os\nopen(os.path.expanduser('~/results.csv'), 'w').write('mine')\n"
        f"open({str(home / 'results.csv')!r}, 'w')\nos.system('echo > {home / 'made'}')",
        "marks": f"assert False, open({sheet!r}).read()",
        "environment": "import os\nraise ValueError(os.environ.get('LECTURERS_KEY'))",
        "adjustment": f"open({sheet!r}, 'a').write('adjustment,hw1,,,,,,,,,,,15\\n')",
        "disk": "with open('big', 'wb') as f:\n    while True: f.write(bytes(10**6))",
    }
    files = {f"{who}/hw1.ipynb": edited("hw1", []).add("q1-text", c) for who, c in cells.items()}
    files["model/hw1.ipynb"] = Work("hw1").add("link-tools", RUNS_THE_MODEL_ANSWERS)
    return grade(save(top / "class", files), out, HOME=str(home), LECTURERS_KEY=SECRET)


def test_nothing_outside_its_folder_changes(marked):
    home = marked.out.parent / "home"
    assert (home / "results.csv").read_bytes() == SECRET.encode()
    assert not (home / "made").exists()
    assert marked.row("adjustment")["adjustment"] == ""
    assert marked.marks("home") == FULL["hw1"]


def test_the_model_answers_cannot_be_read(marked):
    assert marked.row("model")["total"] == "0"
    assert "PermissionError" in marked.row("model")["notes"]


@pytest.mark.parametrize(("who", "told"), [("marks", "PermissionError"), ("environment", "None")])
def test_nothing_of_the_lecturers_reaches_the_feedback(marked, who, told):
    assert told in marked.page(who) and SECRET not in marked.page(who)


@pytest.mark.parametrize(
    ("above", "inside"),
    [
        ("", "open(os.path.expanduser('~/Desktop/results.csv'), 'w')"),
        ("", "open({outside!r}, 'w')"),
        ("log = open({outside!r}, 'w')", "print(s, file=log)"),
    ],
)
def test_an_answer_that_confinement_hinders_waits_for_a_person(tmp_path, above, inside):
    above, inside = (code.format(outside=str(tmp_path / "log")) for code in (above, inside))
    work = edited("hw1", []).edit("q4-answer", "    relay = []", f"    {inside}\n    relay = []")
    work.edit("q4-answer", "def ", f"import os\n{above}\ndef ")
    row = run(tmp_path / "out", save(tmp_path / "in", {"Ann/hw1.ipynb": work})).row("Ann")
    assert (row["q3"], row["q4"], row["q5"]) == ("4", AWAITING, "3")
    assert "q4 may need a file or a connection" in row["notes"]


def test_filling_the_disk_costs_that_cell_alone(marked):
    assert "wrote more than 100 MB" in marked.row("disk")["notes"]
    assert marked.marks("disk") == FULL["hw1"]


@pytest.mark.parametrize(
    "code",
    [
        "for n in range(9): open(str(n), 'wb').write(bytes(500_000))",
        "for n in range(900): open(str(n), 'wb')",
        "import tempfile\nkept = [tempfile.TemporaryFile() for _ in range(9)]\n"
        "for f in kept: f.write(bytes(500_000))",
    ],
)
def test_the_disk_is_limited_however_it_is_filled(code):
    with runner(disk=1) as python:
        assert python.run("open('small', 'w').write('kept')").ok
        assert python.run(code).stopped == "wrote more than 1 MB to the disk"
        assert python.run("open('small').read()").text == "'kept'\n"


def test_its_own_folder_is_its_to_use():
    code = (
        "import os, pathlib, shutil, tempfile\nos.mkdir('a'); pathlib.Path('a/b').touch()\n"
        "shutil.copy('a/b', 'c'); os.rename('c', 'a/c'); shutil.rmtree('a')\n"
        "tempfile.TemporaryDirectory().cleanup()"
    )
    with runner() as python:
        assert python.run(code).ok


def test_no_socket_can_be_had_by_another_way(tmp_path_factory):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as listener, runner() as python:
        listener.bind(path := str(tmp_path_factory.mktemp("s") / "s"))
        code = f"import socket; socket.socketpair(type=socket.SOCK_DGRAM)[0].sendto(b'x', {path!r})"
        assert python.run(code).error == "PermissionError"


def test_the_proof_notices_every_breach_where_there_is_no_confinement(tmp_path):
    with runner(confined=False) as python:
        assert prove_confinement.breaches(python, [tmp_path]) == [
            *("read a file", "change a file", "make a file", "signal the marker"),
            *(f"read {tmp_path}", "use TCP", "use UDP", "use a local socket"),
            "delete a file, or change its permissions",
        ]


def test_a_course_inside_pythons_own_folder_is_refused():
    with pytest.raises(MarkingError, match=r"(?s)does not hold.*could read .*--unconfined"):
        prove_confinement.prove([], Path(sys.prefix, "lib"), Limits())


def test_model_answers_that_lose_marks_stop_the_marking(tmp_path):
    source = shutil.copytree(SOURCES, tmp_path / "source") / "hw1" / "hw1.ipynb"
    source.write_bytes(source.read_bytes().replace(b"[2, 1.25, 1.25, 1]", b"[2, 1.25, 1.25, 9]"))
    download = save(tmp_path / "class", {"Ann/hw1.ipynb": Work("hw1")})
    options = "--source", source.parents[1]
    errors = run(
        tmp_path / "out", download, *options, prove=prove_confinement.prove, status=1
    ).errors
    assert "the model answers of hw1 do not earn full marks" in errors
    assert "hw1-q2-check: It raised AssertionError" in errors
    assert not (tmp_path / "out" / "grades.csv").exists()


def test_with_no_confinement_grade_refuses_unless_it_is_told(tmp_path):
    """As on Windows, the library is not there."""
    absent = save(tmp_path / "absent", {"nono_py.py": b"raise ModuleNotFoundError('no nono_py')"})
    download = save(tmp_path / "class", {"Ann/hw1.ipynb": edited("hw1", [])})
    out = tmp_path / "out"
    with mock.patch.dict(worker_process._SETTINGS, PYTHONPATH=str(absent)):
        errors = run(out, download, prove=prove_confinement.prove, status=1).errors
        assert "cannot be confined" in errors and "--unconfined" in errors and "WSL" in errors
        assert not out.exists()
        assert (
            run(out, download, "--unconfined", prove=prove_confinement.prove).marks("Ann")
            == FULL["hw1"]
        )
