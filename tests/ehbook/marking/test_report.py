"""The marker's report, the flags in it, and what a second run is spared."""

import ast
import base64
import inspect
import random
import re
import shutil
from unittest import mock

import pytest

import ehlib
from ehbook.coursework import SOURCES
from ehbook.marking.files.notebook import read_notebook
from ehbook.marking.intake.match_cells import match
from ehbook.marking.running.flag_copying import copied_source
from ehbook.marking.running.run_notebook import Execution
from ehlib import plain
from tests.ehbook.coursework.answers import edited
from tests.ehbook.marking.cohort import FULL, Work, assignments, run, save

DOT = (
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAA"
    "DUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg=="
)


def flags(work):
    return copied_source(match(read_notebook(bytes(work)), assignments().values()))


def disguised(source):
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if isinstance(node, ast.Name):
            node.id += "_mine"
        elif isinstance(node, ast.arg):
            node.arg, node.annotation = f"{node.arg}_mine", None
    return ast.unparse(tree)


@pytest.mark.parametrize("function", [ehlib.greedy, ehlib.equal])
def test_ehlibs_source_is_flagged_under_any_names(function):
    (flag,) = flags(Work("hw1").set("q5-answer", disguised(inspect.getsource(function))))
    assert re.match(r"Flag: the code in cell \d+ follows ehlib's source", flag)


def test_the_flag_says_when_the_source_is_printed_in_the_book():
    (flag,) = flags(Work("hw4").set("q4-answer", disguised(inspect.getsource(plain.solve_relayed))))
    assert "the solver that the book prints" in flag and "marking guide" in flag


def test_natural_answers_are_not_flagged():
    loop = (
        "def equal_schedule(s):\n    b, e = s.source_energy, s.relay_energy\n    p1, p2 = [], []\n"
        "    for j in range(s.phases):\n        p = min(s.gamma * b, e) / (s.phases - j)\n"
        "        p1.append(p / s.gamma)\n        p2.append(p)\n"
        "        b = b - p / s.gamma + s.beta * p\n        e -= p\n    return p1, p2"
    )
    assert not flags(
        Work("hw1").set("q5-answer", loop).add("q5-answer", inspect.getsource(plain.bisect))
    )


def test_identical_work_is_flagged_across_runs_and_changes_no_mark(tmp_path):
    renamed = edited("hw1", [("q4-answer", "battery", "store")]).set("q7-written", "Mine.")
    short = Work("hw1").set("q7-written", "I ran out of time.")
    files = {"Ann/hw1.ipynb": edited("hw1", []), "Cy/hw1.ipynb": renamed, "Di/hw1.ipynb": short}
    files |= {"Ed/hw1.ipynb": Work("hw1"), "Flo/hw1.ipynb": Work("hw1")}
    run(tmp_path / "out", save(tmp_path / "1", files))
    marked = run(tmp_path / "out", save(tmp_path / "2", {"Bo/hw1.ipynb": edited("hw1", [])}))
    assert "Flag: the work is identical to that of Bo." in marked.row("Ann")["notes"]
    assert marked.row("Cy")["notes"].endswith("but for names and comments, as that of Ann, Bo.")
    assert not [who for who in ("Di", "Ed", "Flo") if "Flag" in marked.row(who)["notes"]]
    assert marked.marks("Ann") == marked.marks("Bo") == marked.marks("Cy") == FULL["hw1"]
    assert "Flag" not in marked.page("Ann")


def test_only_what_has_changed_runs_again(tmp_path):
    def executed(*options):
        execute = mock.Mock(return_value=Execution(dict.fromkeys(checks, 1.0)))
        run(tmp_path / "out", tmp_path / "in", *options, execute=execute)
        return execute.call_count

    checks = [part.id for part in assignments()["hw1"].parts if part.role == "check"]
    save(tmp_path / "in", {"Ann/hw1.ipynb": edited("hw1", []), "Bo/hw1.ipynb": Work("hw1")})
    assert [executed(), executed(), executed("--fresh")] == [2, 0, 2]
    save(tmp_path / "in", {"Bo/hw1.ipynb": Work("hw1").set("q7-written", "Words alone.")})
    assert executed() == 0
    save(tmp_path / "in", {"Bo/hw1.ipynb": Work("hw1").set("q1-answer", "x = 1")})
    assert [executed(), executed("--time-limit", "60")] == [1, 2]

    source = shutil.copytree(SOURCES / "hw1", tmp_path / "source" / "hw1") / "hw1.ipynb"
    source.write_bytes(source.read_bytes().replace(b"[0.25], [0.75]", b"[0.5], [0.75]"))
    assert executed("--source", tmp_path / "source") == 2
    for entry in (tmp_path / "out" / "cache").iterdir():
        entry.write_bytes(b"{")
    assert executed() == 2


def test_the_report_stays_small_however_large_the_answers(tmp_path):
    photograph = random.Random(0).randbytes(2_000_000)
    work = Work("hw1").set("q7-written", "![](attachment:a) ![](attachment:b)" + " so" * 200_000)
    work.cell("q7-written")["attachments"] = {
        "a": {"image/jpeg": base64.b64encode(photograph).decode()},
        "b": {"image/png": "A"},  # which is not base 64
    }
    out = run(tmp_path / "out", save(tmp_path / "in", {"Ann/hw1.ipynb": work})).out
    report = (out / "report.html").read_text(encoding="utf-8")
    assert len(report) < 100_000 and "The rest is on the marking screen." in report
    assert (out / re.search(r'src="([^"]+jpeg)"', report)[1]).read_bytes() == photograph
    run(out, save(tmp_path / "in", {"Ann/hw1.ipynb": work.set("q7-written", "No picture.")}))
    assert not list(out.glob("report-pictures/*"))


@pytest.mark.slow
def test_the_report_shows_each_experiment_beside_the_guide(tmp_path, new_page):
    plot = "import matplotlib.pyplot as plt\nprint('<b>', 6 * 7)\nplt.plot([1, 2])\nplt.show()"
    ann = (
        Work("hw1")
        .set("q7-work", plot)
        .add("q7-work", "10 * 11")
        .add("q7-work", "12;")
        .set("q7-written", "GRE.")
    )
    bo = Work("hw1").set("q7-work", "import nowhere\nnowhere.show()").set("q7-written", "EQ.")
    pictures = [DOT, '"><script>']
    bo.cell("q7-work")["outputs"] = [{"data": {"image/png": picture}} for picture in pictures]
    save(tmp_path / "in", {"Ann/hw1.ipynb": ann, "Bo/hw1.ipynb": bo})
    run(tmp_path / "out", tmp_path / "in")
    run(tmp_path / "out")

    page = new_page(viewport={"width": 1280, "height": 800})
    page.goto((tmp_path / "out" / "report.html").as_uri())
    first, second = page.locator("article").all()
    assert first.locator(".output").all_inner_texts() == ["<b> 42", "110"]
    assert "as the student saved it" in second.inner_text()
    page.locator("img").last.scroll_into_view_if_needed()
    widths = page.evaluate(
        "Promise.all([...document.images].map((i) => i.decode().then(() => i.naturalWidth)))"
    )
    assert len(widths) == 2 and widths[0] > 300 and widths[1] == 1
    assert "base64" not in page.content()
    guide, answer = page.locator("aside"), first.bounding_box()
    assert "Give 1 point for each part" in guide.inner_text()
    assert guide.bounding_box()["x"] >= answer["x"] + answer["width"]
    page.set_viewport_size({"width": 375, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 375 and not page.blocked
