"""Each assignment, done in the page and handed in."""

import json
import math
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect

from ehbook.marking.running.limits import Limits
from tests.ehbook.marking.cohort import FULL, Work, grade, model, save
from tests.ehbook.marking.test_submissions import without_metadata
from tests.support.contents import BOOK

from .cells import cell, editor, run, shown, write
from .checks import AXE_FINDINGS, FAULTS

PLOT = "from ehlib.explorers import plot\nplot([1, 2], {'up': [1, 2], 'down': [2, 1]})"


def hand_in(page):
    with page.expect_download() as download:
        page.get_by_role("button", name="Save the notebook").click()
    return download.value.path().read_bytes()


def open_notebook(page, folder, content):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Open a saved notebook").click()
    chooser.value.set_files(save(folder, {"mine.ipynb": content}) / "mine.ipynb")
    return page.locator(".homework-actions .work-status")


def sources(content):
    return [(c["cell_type"], "".join(c["source"]).rstrip()) for c in json.loads(content)["cells"]]


def marks_from_nbgrader(folder, name, content):
    from nbgrader.api import Gradebook

    shutil.copytree(BOOK / "assignments" / name, folder / "source" / name)
    save(folder, {f"submitted/ann/{name}/{name}.ipynb": content})
    script = (
        "from nbgrader.apps import NbGraderAPI\napi = NbGraderAPI()\n"
        f"assert api.generate_assignment({name!r})['success']\n"
        f"assert api.autograde({name!r}, 'ann')['success']"
    )
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    variables = {**os.environ, "PATH": path, "JUPYTER_DATA_DIR": str(folder / "jupyter")}
    subprocess.run([sys.executable, "-c", script], cwd=folder, env=variables, check=True)
    with Gradebook(f"sqlite:///{folder / 'gradebook.db'}") as book:
        return book.find_submission(name, "ann").score


@pytest.mark.parametrize("name", FULL)
@pytest.mark.sample(name="hw1")
def test_work_done_in_the_page_earns_what_it_would_in_jupyter(name, page, site_url, tmp_path):
    page.goto(f"{site_url}book/coursework.html")
    page.locator(f"article a[href='handouts/{name}.html']").click()
    in_jupyter, blank = model(name), Work(name)
    for done, given in zip(in_jupyter.cells, blank.cells, strict=True):
        if done["source"] != given["source"]:
            write(cell(page, done["id"]), done["source"])
    page.get_by_role("button", name="Add a cell of your own").first.click()
    expect(page.get_by_role("textbox", name="Your own cell")).to_be_focused()
    page.keyboard.insert_text(PLOT)
    in_jupyter.add("q1-answer", PLOT)

    checks = [
        c for c in blank.cells if c["cell_type"] == "code" and c["metadata"]["nbgrader"]["grade"]
    ]
    said = run(cell(page, "run-all"), "Run all")
    assert said.startswith(f"All {len(checks)} checks pass. Your marker")
    for check in checks:
        expect(cell(page, check["id"]).locator(".run-output")).not_to_be_empty()
    expect(page.locator(".run-output canvas")).to_have_count(1)
    content = hand_in(page)
    assert len(page.workers) <= 2 and page.blocked == []

    nbformat.validate(nbformat.reads(content.decode("utf-8"), 4))
    assert sources(content) == sources(bytes(in_jupyter)) and b'"image/png": "iVBOR' in content
    marked = grade(save(tmp_path / "in", {f"ann/{name}.ipynb": content}), tmp_path / "out")
    assert marked.marks("ann", name) == FULL[name]
    assert marks_from_nbgrader(tmp_path / "nbgrader", name, content) == sum(FULL[name])


@pytest.fixture
def hw1(page, site_url):
    page.goto(f"{site_url}book/handouts/hw1.html")
    return page


def add_cell(page, code, after=0):
    """Add a cell under the answer of that number, from 0, and return it."""
    page.get_by_role("button", name="Add a cell of your own").nth(after).click()
    field = page.locator("[role=textbox][aria-label='Your own cell']:focus")
    added = field.evaluate("field => field.closest('.runnable').dataset.id")
    page.keyboard.insert_text(code)
    return cell(page, added)


def test_a_check_says_what_is_wrong_and_where(hw1):
    check, answer = cell(hw1, "hw1-q1-check"), cell(hw1, "hw1-q1-answer")
    assert "not written yet" in run(check)
    write(answer, "def throughput(s, source, relay):\n    return 7")
    expect(check).to_contain_text("Out of date")
    run(check)
    expect(check.locator(".run-error")).to_have_text(re.compile(r"^AssertionError.* but got 7.0"))

    write(answer, "def throughput(s, source, relay):\n    return np.lg2(8)")
    run(check)
    where = r"^Line 2 of your answer to Question 1: return np.lg2\(8\)\nAttributeError"
    assert re.match(where, check.locator(".run-error").inner_text())
    check.get_by_role("button", name="Show that line’s cell").click()
    expect(editor(answer)).to_be_focused()

    write(answer, "from scipy.special import log1p\nthroughput = lambda s, p, q: log1p(1)")
    assert "needs scipy, so the page cannot judge it" in run(check)
    said = " ".join(run(cell(hw1, "run-all"), "Run all").split())
    assert re.search(r"pass, 6 of 8: .* Not judged, .*: Check of question 1", said), said
    assert "Not written yet: your answer to Question 7" in said
    write(answer, "from math import log2, lg2")
    assert "This cell has an error" in run(answer)
    expect(answer.locator(".run-error")).to_contain_text("cannot import name 'lg2'")


def test_a_cell_that_the_marker_would_stop_says_so(hw1):
    later = (
        f"import time\nnow = time.monotonic\ntime.monotonic = lambda: now() + {Limits().seconds}"
    )
    said = shown(hw1, "hw1-q1-answer", later)
    assert f"the marker stops a cell after {Limits().seconds:g} s" in said
    assert shown(hw1, "hw1-q1-answer", "1") == "1"


def test_a_verdict_and_the_saved_file_come_from_a_run_from_the_top(hw1, tmp_path):
    open_notebook(hw1, tmp_path, bytes(model("hw1")))
    said, check = hw1.locator(".homework-actions .work-status"), cell(hw1, "hw1-q2-check")
    expect(said).to_contain_text("ran no code")
    assert "checks pass" in run(cell(hw1, "run-all"), "Run all")
    added = add_cell(
        hw1, "import math; math.pi = 3; right = source_battery\nsource_battery = print", after=1
    )
    expect(check).to_contain_text("Out of date")
    expect(cell(hw1, "run-all")).not_to_contain_text("checks pass")
    expect(cell(hw1, "hw1-q1-check")).not_to_contain_text("Out of date")
    saved = {c["id"]: c for c in json.loads(hand_in(hw1))["cells"]}
    expect(said).to_contain_text(
        re.compile(r"Checks that do not pass, \d of \d: Check of question 2")
    )
    assert saved["hw1-q2-check"]["outputs"][-1]["output_type"] == "error"

    # An ordinary run has the names that earlier ones left. Save, like a check, has not.
    write(added, "import math; print(math.pi, right.__name__)")
    run(added)
    expect(added.locator(".run-output")).to_have_text("3 source_battery")
    write(added, "import math; print(math.pi, 'right' in dir())")
    saved = json.loads(hand_in(hw1))
    expect(said).to_contain_text("checks pass")
    (own,) = (c for c in saved["cells"] if c["id"].startswith("own-"))
    assert own["outputs"][0]["text"] == f"{math.pi} False\n"
    assert saved["metadata"]["language_info"]["version"].startswith("3.14.")


def test_work_is_saved_even_if_it_never_ends(hw1):
    loop = add_cell(hw1, "while True: pass")
    hw1.get_by_role("button", name="Save the notebook").click()
    actions = cell(hw1, "run-all")
    expect(actions.locator(".run-status")).to_contain_text("while True: pass")
    expect(loop.get_by_role("button", name="Stop")).to_be_enabled()
    with hw1.expect_download() as download:
        actions.get_by_role("button", name="Stop").click()
    cells = json.loads(download.value.path().read_bytes())["cells"]
    assert "while True: pass" in [c["source"] for c in cells]
    assert not any(c.get("outputs") or c.get("execution_count") for c in cells)
    expect(actions).to_contain_text("its checks have not been run")


def test_an_added_cell_can_be_moved_and_deleted(hw1):
    def around(added):
        ids = hw1.locator(".homework-cells .runnable").evaluate_all(
            "all => all.map(c => c.dataset.id)"
        )
        at = ids.index(added.get_attribute("data-id"))
        return ids[at - 1], ids[at + 1]

    first, second = add_cell(hw1, "first = 1"), add_cell(hw1, "second = 2")
    second.get_by_role("button", name="Move up").click()
    assert around(second) == ("hw1-q1-answer", first.get_attribute("data-id"))
    hw1.keyboard.press("Enter")  # the button still has the focus
    first.get_by_role("button", name="Move down").click()
    hw1.reload()
    assert (around(second)[1], around(first)[0]) == ("hw1-q1-answer", "hw1-q1-check")

    second.get_by_role("button", name="Delete").click()  # Playwright says no
    expect(editor(second)).to_have_text("second = 2")
    hw1.on("dialog", lambda dialog: dialog.accept())
    second.get_by_role("button", name="Delete").click()
    hw1.reload()
    expect(editor(first)).to_have_text("first = 1")
    expect(second).to_have_count(0)


def test_work_that_no_file_holds_is_not_left_in_silence(page, site_url, tmp_path):
    def would_ask():
        return not page.evaluate("dispatchEvent(new Event('beforeunload', {cancelable: true}))")

    page.add_init_script("navigator.storage.persist = async () => (window.lasting = true)")
    page.goto(f"{site_url}book/handouts/hw1.html")
    when, answer = page.locator(".homework-actions .work-saved"), cell(page, "hw1-q1-answer")
    assert not would_ask() and not page.evaluate("window.lasting")
    write(answer, "mine = 1")
    expect(when).to_have_text("Not yet saved to a file.")
    assert would_ask() and page.evaluate("window.lasting")
    hand_in(page)
    page.reload()
    expect(when).to_have_text(re.compile(r"^Last saved to a file: .*\d:\d\d[^.]*\.$"))
    assert not would_ask()
    write(answer, "mine = 2")
    expect(when).to_contain_text("You have made changes since.")
    assert would_ask()
    page.on("dialog", lambda dialog: dialog.accept())
    expect(open_notebook(page, tmp_path, bytes(model("hw1")))).to_contain_text("ran no code")
    assert not would_ask()


def test_a_saved_notebook_opens_again_and_nothing_in_it_runs(page, site_url, tmp_path):
    written = (
        r"So $a_1 * b_1 * c$. <img src=x onerror='ran=1'> [a](javascript:ran=1) "
        r"$\href{javascript:ran=1}{x}$ ![](https://example.invalid/p.png) $\frac{1$"
    )
    work = model("hw1").set("q7-written", written).duplicate("q1-answer", "# a second try")
    work.add("q2-check", "print('scratch')").add("title", "My **notes**", "markdown")
    work.cell("q7-written")["attachments"] = {"w.png": {"image/png": "AAAA"}}
    html = {"output_type": "display_data", "data": {"text/html": "<script>ran=1</script>"}}
    work.cell("q1-answer")["outputs"] = [html | {"metadata": {}}]

    page.goto(f"{site_url}book/handouts/hw1.html")
    write(cell(page, "hw1-q1-answer"), "earlier = 1")
    expect(open_notebook(page, tmp_path, bytes(Work("hw1")))).to_contain_text("you chose not to")
    page.on("dialog", lambda dialog: dialog.accept())
    for content, cause in [
        (bytes(model("hw2")), "none of the cells of hw1"),
        (bytes(without_metadata(model("hw2"))), "none of the cells of hw1"),
        (b"{", "damaged"),
    ]:
        expect(open_notebook(page, tmp_path, content)).to_contain_text(cause)
    expect(open_notebook(page, tmp_path, bytes(work))).to_contain_text("ran no code")
    page.get_by_role("button", name="Undo that").click()
    expect(cell(page, "hw1-q1-answer").get_by_role("textbox")).to_have_text("earlier = 1")
    expect(open_notebook(page, tmp_path, bytes(work))).to_contain_text("ran no code")

    page.reload()
    preview = cell(page, "hw1-q7-written").locator(".homework-preview")
    preview.scroll_into_view_if_needed()
    expect(preview.locator("mjx-container mjx-math")).to_have_count(2)
    expect(preview).to_contain_text("<img src=x")
    expect(preview).to_contain_text("braces do not pair up")
    expect(preview.locator("img, em, [href^='javascript']")).to_have_count(0)
    assert not page.workers
    again = hand_in(page)
    assert sources(again) == sources(bytes(work)) and b'"w.png"' in again
    assert page.evaluate("window.ran") is None and page.blocked == []


def test_undoing_a_file_asks_before_it_takes_later_work(page, site_url, tmp_path):
    page.goto(f"{site_url}book/handouts/hw1.html")
    answer, undo = cell(page, "hw1-q1-answer"), page.get_by_role("button", name="Undo that")
    content = bytes(Work("hw1").set("q1-answer", "loaded = 1"))
    expect(open_notebook(page, tmp_path, content)).to_contain_text("ran no code")
    undo.click()  # which need not ask. Playwright would say no
    expect(answer.get_by_role("textbox")).to_contain_text("YOUR CODE HERE")

    expect(open_notebook(page, tmp_path, content)).to_contain_text("ran no code")
    write(answer, "later = 1")
    undo.click()
    assert answer.get_by_role("textbox").text_content().strip() == "later = 1"
    page.on("dialog", lambda dialog: dialog.accept())
    undo.click()
    expect(answer.get_by_role("textbox")).to_contain_text("YOUR CODE HERE")


def test_the_preview_typesets_formulas_between_brackets(hw1):
    written = cell(hw1, "hw1-q7-written")
    write(written, r"So \( a_1 * b_1 * c \) and \[ x^2 \] but not `\( y \)`")
    expect(written.locator(".homework-preview span.math mjx-msub")).to_have_count(2)
    expect(written.locator(".homework-preview div.math mjx-msup")).to_have_count(1)
    expect(written.locator(".homework-preview code")).to_have_text(r"\( y \)")


def test_the_preview_typesets_an_environment_with_no_dollars(page, site_url):
    page.goto(f"{site_url}book/handouts/hw1.html")
    written = cell(page, "hw1-q7-written")
    lines = r"\begin{align*} a_1 &= \begin{cases} 1 \\ 2 \end{cases} \\ b_1 &= 3 \end{align*}"
    write(written, f"So\n{lines}\nand $${lines}$$ but not `{lines}`")
    preview = written.locator(".homework-preview")
    expect(preview.locator("code")).to_have_text(lines)
    assert preview.locator(".math").count() == 2
    expect(preview.locator("mjx-math mjx-mtable mjx-mtable")).to_have_count(2)


@pytest.mark.parametrize("name", FULL)
def test_an_assignment_reads_well_on_a_phone(name, new_page, site_url, axe):
    page = new_page(viewport={"width": 360, "height": 740}, has_touch=True)
    page.goto(f"{site_url}book/handouts/{name}.html")
    expect(page.locator("article[aria-busy]")).to_have_count(0)
    assert page.evaluate(FAULTS) == []
    page.evaluate(axe)
    assert page.evaluate(AXE_FINDINGS, ["article"]) == []
