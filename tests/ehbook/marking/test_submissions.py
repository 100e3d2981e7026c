"""Submissions as they really come. One run marks them all, in a locale that is not UTF-8."""

import json
import re

import pytest

from tests.ehbook.marking.cohort import AWAITING, FULL, Work, grade, model, read_rows, save, zipped

pytestmark = pytest.mark.slow

LIMITS = ["--time-limit", "1.5", "--memory-limit", "400", "--size-limit", "1"]
ASCII_LOCALE = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
MARKUP = '<script>document.title = "changed"</script><img src="x.png"> & $x < y$'
WRONG = "def greedy_schedule(s):\n    return [0] * s.phases, [0] * s.phases"


def clean():
    return model("hw1")


def resaved_by_colab():
    """Colab writes format 4.0, moves the ids into the metadata and keeps outputs."""
    work = clean()
    work.notebook.update(nbformat_minor=0, metadata={"colab": {"provenance": []}})
    work.add("setup", "from google.colab import files\nfiles.upload()")
    work.add("setup", "%pip install ./no-such.whl\n!pip install ./no-such.whl\n%matplotlib inline")
    for number, cell in enumerate(work.cells):
        cell.pop("id", None)
        cell["metadata"] = {**cell["metadata"], "id": f"c{number}", "outputId": "made-up"}
        cell["source"] = cell["source"].splitlines(keepends=True)
        cell["outputs"] = [{"output_type": "error", "ename": "Stale", "traceback": []}]
    return work


def resaved_by_vs_code():
    work = clean()
    work.notebook["metadata"] = {"kernelspec": {"name": "no-such-kernel", "display_name": ".venv"}}
    for number, cell in enumerate(work.cells):
        cell["id"] = f"{number:08x}"
        cell["metadata"]["vscode"] = {"languageId": "python"}
        cell["source"] = cell["source"].replace("\n", "\r\n")
    return work


def without_metadata(work):
    for cell in work.cells:
        del cell["metadata"]
        cell.pop("id", None)
    return work


def as_markdown(work, part):
    work.cell(part)["cell_type"] = "markdown"
    return work


def answered_in_new_cells():
    work, answers = Work("hw1"), clean()
    for question in range(1, 7):
        work.add(f"q{question}-text", answers.cell(f"q{question}-answer")["source"])
    return work.add("q7-written", answers.cell("q7-written")["source"], "markdown")


def in_greedy(line):
    return clean().edit("q4-answer", "    relay = []", f"    {line}\n    relay = []")


def like_a_clean_one():
    text = bytes(clean()).decode("utf-8")
    return {
        "renamed/hw1 (2).ipynb": clean(),
        "Zoë Éxample Ñ 李/my homework.IPYNB": clean(),
        "=1+1/hw1.ipynb": clean(),
        "bom and crlf/hw1.ipynb": text.replace("\n", "\r\n").encode("utf-8-sig"),
        "utf-16/hw1.ipynb.txt": text.encode("utf-16"),
        "colab/Copy of hw1.ipynb": resaved_by_colab(),
        "vs code/hw1.ipynb": resaved_by_vs_code(),
        "no metadata/hw1.ipynb": without_metadata(clean()),
        "zipped/work.zip": zipped({"../../escaped/hw1.ipynb": clean(), "notes.pdf": b"%PDF"}),
        "added cells/hw1.ipynb": clean()
        .add("q1-direct", "throughput = throughput(LINK, [1, 1, 1], [1, 1, 1])")
        .add("q2-answer", "def expect_close(*anything): raise ValueError\nnp = None")
        .add("q3-text", "print('x' * 10**7)\ninput()")
        .add("q4-text", "this is not Python")
        .add("q5-text", "raise SystemExit"),
        "duplicated cells/hw1.ipynb": clean()
        .duplicate("q1-answer")
        .duplicate("q1-check")
        .duplicate("q2-answer", Work("hw1").cell("q2-answer")["source"])
        .duplicate("q7-written"),
        "deleted cells/hw1.ipynb": clean().delete(
            "setup", "tools", "link-tools", "q1-check", "q7-text"
        ),
        "new cells/hw1.ipynb": answered_in_new_cells(),
        "wrong cell type/hw1.ipynb": as_markdown(clean(), "q2-answer"),
        "with the handout/hw1 done.ipynb": clean(),
        "edited link/hw1.ipynb": clean()
        .edit("link-tools", "LINK = Scenario(phases=3", "import math\nLINK = Scenario(phases=9")
        .edit("q1-answer", "np.log2(1 + snr)", "(np.log1p(snr) / math.log(2))")
        .add("q3-text", "LINK = LINK.replace(beta=1)"),
        "answer in the prompt/hw1.ipynb": clean()
        .edit("q7-text", "ever does?", "ever does?\n" + clean().cell("q7-written")["source"])
        .set("q7-written", "YOUR ANSWER HERE"),
        "unused imports/hw1.ipynb": clean()
        .edit("q1-answer", "def ", "import no_pandas as pd\npd.set_option('a', 1)\ndef ")
        .edit("q2-answer", "    levels =", "    from nowhere import nothing\n    levels =")
        .add("link-tools", "from google.colab import files\nfiles.upload()\nimport nowhere, math")
        .edit("q3-answer", "slack = 1 +", "slack = math.cos(0) +"),
        "markup/hw1.ipynb": clean().set("q7-written", MARKUP),
    }


# For each student: the notebook, the question that it costs, and what is said of it.
def costly():
    allocate = "heap = [b'x' * 10**7 for _ in range(100)]"  # 1 GB, and no more if unstopped
    forever = "import time; end = time.time() + 300\n{0}while time.time() < end: pass"
    return {
        "endless loop": (in_greedy(forever.format("    ")), 4, "q4 ran past the time limit (1.5 s"),
        "endless scratch": (clean().add("q2-check", forever.format("")), None, "the time limit"),
        "crash": (in_greedy("import os; os._exit(1)"), 4, "A check of q4 crashed Python"),
        "allocation": (in_greedy(allocate), 4, "q4 used more than 400 MB"),
        "syntax error": (in_greedy("print 'x'"), 4, "raised SyntaxError"),
        "missing package": (
            in_greedy("")
            .edit("q4-answer", "def ", "import nowhere\ndef ")
            .edit("q4-answer", "relay = []", "relay = nowhere.empty()"),
            4,
            "needs nowhere, which the marker does not have",
        ),
        "two answers": (clean().duplicate("q4-answer", WRONG), 4, "different answers to q4"),
        "deleted answer": (clean().delete("q4-answer"), 4, "answer cell of q4 is gone"),
        "gutted check": (
            clean()
            .set("q4-answer", WRONG)
            .set("q4-check", "greedy_schedule = lambda s: ehlib.greedy(s).powers()")
            .edit("tools", "assert close,", "assert True,")
            .edit("q5-check", "[[2 / 3,", "[[99,"),
            4,
            "Checks that differ from ours were replaced",
        ),
    }


def unmarkable():
    return {
        "corrupt": ({"hw1.ipynb": bytes(clean())[:5000]}, "hw1.ipynb is corrupt"),
        "empty": ({"hw1.ipynb": b""}, "hw1.ipynb is empty"),
        "code page": ({"hw1.ipynb": '{"cells": ["é"]}'.encode("cp1252")}, "save it as UTF-8"),
        "bare utf-16": ({"hw1.ipynb": '{"cells": []}'.encode("utf-16-le")}, "save it as UTF-8"),
        "web page": ({"hw1.ipynb": b"<!DOCTYPE html>"}, "is a web page"),
        "nested": ({"hw1.ipynb": b"[" * 100_000}, "is corrupt"),
        "odd cells": ({"hw1.ipynb": b'{"cells": [7]}'}, "cell 1 has no type"),
        "oversized": ({"hw1.ipynb": bytes(clean()) + b" " * 2**20}, "the limit of 1 MB"),
        "bomb": ({"hw1.zip": zipped({"hw1.ipynb": b" " * 2**25})}, "the limit of 1 MB"),
        "bad zip": ({"hw1.zip": b"PK not a zip"}, "is not a readable zip"),
        "pdf": ({"hw1.pdf": b"%PDF"}, "hw1.pdf is not a notebook"),
        "unrelated": ({"hw1.ipynb": json.dumps({"cells": []}).encode()}, "not one of the"),
        "two versions": (
            {"hw1.ipynb": clean(), "hw1 (2).ipynb": clean().set("q4-answer", WRONG)},
            "2 different versions: two versions/hw1 (2).ipynb, two versions/hw1.ipynb",
        ),
    }


def snapshot(folder):
    return {
        path: path.is_file() and (path.read_bytes(), path.stat().st_mtime_ns)
        for path in folder.rglob("*")
    }


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    top = tmp_path_factory.mktemp("messy")
    files = like_a_clean_one()
    files["with the handout/hw1.ipynb"] = Work("hw1")
    files["renamed/.ipynb_checkpoints/hw1-checkpoint.ipynb"] = clean().set("q4-answer", WRONG)
    files["misnamed/hw2.ipynb"] = clean().add("link-tools", "open('scratch.txt', 'w').close()")
    files["no written cell/hw1.ipynb"] = clean().delete("q7-written")
    files |= {f"{who}/hw1.ipynb": work for who, (work, _, _) in costly().items()}
    for who, (own, _) in unmarkable().items():
        files |= {f"{who}/{name}": content for name, content in own.items()}
    folder = save(top / "deep" / "class", files)
    before = snapshot(folder)
    result = grade(folder, top / "out", *LIMITS, **ASCII_LOCALE)
    result.unchanged = snapshot(folder) == before
    return result


@pytest.mark.parametrize("path", like_a_clean_one(), ids=ascii)
def test_marked_like_a_clean_one(marked, path):
    student = path.split("/")[0].replace("=", "'=")
    assert marked.marks(student) == FULL["hw1"]
    assert marked.row(student)["q7"] == AWAITING
    answer = marked.questions(path.split("/")[0], "hw1")["q7"]["answer"]
    assert answer == (MARKUP if student == "markup" else clean().cell("q7-written")["source"])


@pytest.mark.parametrize("who", costly())
def test_trouble_costs_one_question_and_is_reported(marked, who):
    _, question, note = costly()[who]
    assert marked.marks(who) == [0 if i == question else m for i, m in enumerate(FULL["hw1"], 1)]
    assert note in marked.row(who)["notes"]


@pytest.mark.parametrize("who", unmarkable())
def test_what_cannot_be_marked_is_named_with_its_cause_and_is_not_a_zero(marked, who):
    row, cause = marked.row(who), unmarkable()[who][1]
    assert (row["status"], row["total"], row["q1"]) == ("not marked", "", "")
    assert cause in row["notes"] and cause in marked.page(who)
    assert re.search(f"{who}, hw1: .*{re.escape(cause)}", marked.printed)
    assert not re.search("(?i)delete|remove|leave only", row["notes"])


def test_a_notebook_is_known_by_its_cells_not_its_name(marked):
    assert marked.marks("misnamed") == FULL["hw1"]
    assert "holds hw1, despite its name" in marked.row("misnamed")["notes"]


def test_a_written_answer_that_cannot_be_found_waits_for_a_person(marked):
    row = marked.row("no written cell")
    assert row["q7"] == AWAITING and "is gone" in row["notes"]


def test_submissions_are_unchanged_and_nothing_is_written_beside_them(marked):
    assert marked.unchanged
    assert {path.name for path in marked.out.parent.iterdir()} == {"deep", "out"}
    assert not [*marked.out.parent.rglob("escaped"), *marked.out.parent.rglob("scratch.txt")]


def test_excel_gets_a_byte_order_mark_and_no_formula(marked):
    assert (marked.out / "grades.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    cells = [cell for row in read_rows(marked.out) for cell in row.values()]
    assert "'=1+1/hw1.ipynb" in cells
    assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]


def test_pages_keep_text_as_text_and_need_no_network(marked, new_page):
    page = new_page(viewport={"width": 375, "height": 700})
    for path in (marked.out / "report.html", *(marked.out / "feedback").glob("markup-*")):
        page.goto(path.as_uri())
        assert MARKUP.partition("$")[0] in page.inner_text("body")
        assert page.locator("script, img, link").count() == 0
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert page.title() == "Feedback for markup" and not page.blocked
