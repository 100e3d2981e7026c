"""Each assignment, done in the page and handed in."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect

from tests.coursework.cohort import FULL, Work, grade, model, save
from tests.support.contents import BOOK

from .cells import cell, run, write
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
def test_work_done_in_the_page_earns_what_it_would_in_jupyter(name, page, site_url, tmp_path, axe):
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

    assert run(cell(page, "run-all"), "Run all") == "Done."
    checks = [
        c for c in blank.cells if c["cell_type"] == "code" and c["metadata"]["nbgrader"]["grade"]
    ]
    for check in checks:
        expect(cell(page, check["id"]).locator(".run-output")).not_to_be_empty()
    expect(page.locator(".run-output canvas")).to_have_count(1)
    content = hand_in(page)
    assert len(page.workers) == 1 and page.blocked == []

    nbformat.validate(nbformat.reads(content.decode("utf-8"), 4))
    assert sources(content) == sources(bytes(in_jupyter)) and b'"image/png": "iVBOR' in content
    marked = grade(save(tmp_path / "in", {f"ann/{name}.ipynb": content}), tmp_path / "out")
    assert marked.marks("ann", name) == FULL[name]
    assert marks_from_nbgrader(tmp_path / "nbgrader", name, content) == sum(FULL[name])


def test_a_check_runs_the_answer_that_it_needs_and_says_what_is_wrong(page, site_url, axe):
    page.goto(f"{site_url}book/handouts/hw1.html")
    check = cell(page, "hw1-q1-check")
    run(check)
    expect(check.locator(".run-error")).to_contain_text("not written yet")
    write(cell(page, "hw1-q1-answer"), "def throughput(s, source, relay):\n    return 7")
    expect(check).to_contain_text("Out of date")
    run(check)
    expect(check.locator(".run-error")).to_contain_text("but got 7.0")


def test_a_saved_notebook_opens_again_and_nothing_in_it_runs(page, site_url, tmp_path, axe):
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
    for content, cause in [(bytes(model("hw2")), "none of the cells of hw1"), (b"{", "damaged")]:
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
    again = hand_in(page)
    assert sources(again) == sources(bytes(work)) and b'"w.png"' in again
    assert page.evaluate("window.ran") is None and not page.workers and page.blocked == []


def test_undoing_a_file_asks_before_it_takes_later_work(page, site_url, tmp_path, axe):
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


def test_the_preview_typesets_an_environment_with_no_dollars(page, site_url, axe):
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
