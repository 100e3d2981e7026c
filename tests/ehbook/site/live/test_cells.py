"""Every cell of the book, run in its own page, against what the notebook stores."""

import json
import re

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from ehbook.site.live.numpy_wheel import VERSION
from tests.support.contents import NOTEBOOKS, code_cells, read

from .cells import USE, as_text, cell, editor, run, shown, write


def facts(site, name, kind):
    page = BeautifulSoup((site / f"book/{name}.html").read_text(encoding="utf-8"), "html.parser")
    return [json.loads(marker[f"data-{kind}"]) for marker in page.select(f"[data-{kind}]")]


def as_stored(outputs):
    def text(output):
        data = output.get("data", {})
        laid_out = data.get("text/latex", "").strip("$") or data.get("text/markdown")
        return output.get("text") or laid_out or data["text/plain"]

    # A reader's plot is a picture in the notebook, and a chart in the page.
    return "".join(text(output) for output in outputs if "to draw this" not in text(output))


@pytest.mark.parametrize("name", [name for name in NOTEBOOKS if code_cells(read(name))])
@pytest.mark.sample(name="06-ramp")
def test_every_cell_gives_its_stored_output(name, page, site, site_url):
    stored = {source.id: source for source in code_cells(read(name))}
    cells = facts(site, name, "cell")
    page.goto(f"{site_url}book/{name}.html")
    expect(page.locator(".cell .run-elsewhere")).to_have_count(sum(bool(c["lacks"]) for c in cells))
    for runnable in (c["id"] for c in cells if not c["lacks"]):
        said, items = page.evaluate(USE, [runnable, None, True])
        assert as_text(items) == as_stored(stored[runnable].outputs), stored[runnable].source
        assert said == "Done."

    # An exercise's own cell has the names that it offers, and all else that its solution needs.
    for work in facts(site, name, "work"):
        own = [c for c in cells if c["exercise"] == work["exercise"] and not c["lacks"]]
        code = [cell(page, c["id"]).locator("pre").first.text_content() for c in own]
        if not work["lacks"]:
            code = "\n".join([f"[{', '.join(work['names'])}]", *code])
            said, items = page.evaluate(
                USE, [f"work-{work['exercise'].replace('.', '-')}", code, 1]
            )
            assert said == "Done.", items
    assert len(page.workers) <= 1 and page.blocked == []


def test_most_cells_and_nearly_all_exercises_need_no_notebook(site):
    visible = []
    for name in NOTEBOOKS:
        tags = {c.id: c.metadata.get("tags", []) for c in code_cells(read(name))}
        visible += [c for c in facts(site, name, "cell") if "hide-input" not in tags[c["id"]]]
    assert len(visible) > 300
    assert sum(not c["lacks"] for c in visible) >= 0.85 * len(visible)
    work = [exercise for name in NOTEBOOKS for exercise in facts(site, name, "work")]
    assert len(work) >= 65 and sum(bool(exercise["lacks"]) for exercise in work) <= 2
    assert not [exercise for exercise in work if exercise["lacks"] and exercise["names"]]


def test_a_cell_that_cannot_run_says_so_and_offers_the_notebook(page, site_url):
    page.goto(f"{site_url}book/02-quick-start.html")
    figure = page.locator(".cell:has-text('plot_schedule(best)')")
    expect(figure).to_contain_text("This cell needs matplotlib")
    expect(figure.locator(".run-tools, [role=textbox]")).to_have_count(0)
    with page.expect_download() as download:
        figure.get_by_role("link", name="download the notebook").click()
    assert download.value.suggested_filename == "02-quick-start.ipynb"


def test_the_libraries_come_compiled_and_only_for_cells(page, serve):
    address, asked = serve({})
    page.goto(f"{address}book/01-model.html")
    assert not re.findall(r"/(sympy|numpy)-", " ".join(asked))
    code = "import json, sympy; print(json.__file__[-3:], sympy.__file__[-3:], np.__version__)"
    assert shown(page, "work-1-1", code) == f"pyc pyc {VERSION}\n"
    assert sorted(re.findall(r"/(sympy|numpy)-", " ".join(asked))) == ["numpy", "sympy"]


def test_a_prompt_leads_to_its_code_and_changed_results_are_marked(page, site_url):
    page.goto(f"{site_url}book/04-reduction.html")
    prompt = page.locator(".box-change-this-and-see").first
    old, new = prompt.locator("code").all_inner_texts()[:2]
    prompt.get_by_role("button", name="Go to that code").click()
    model = page.locator(".runnable[data-editing]")
    page.wait_for_function("old => String(getSelection()) === old", arg=old)
    expect(model).to_be_in_viewport()
    page.keyboard.type(new)
    expect(page.get_by_text("Out of date").first).to_be_visible()
    assert run(model).startswith("Done")

    later = page.locator(".runnable[data-own]:has(.cell_output)").last
    expect(later).to_contain_text("Your result, from changed code.")
    expect(later.locator(".cell_output")).to_be_hidden()
    later.get_by_role("button", name="Show the book’s").click()
    expect(later.locator(".cell_output")).to_be_visible()
    model.get_by_role("button", name="Back to the question").click()
    expect(prompt).to_be_in_viewport()

    model.get_by_role("button", name="Reset").click()
    expect(page.locator("[data-own], [data-stale]")).to_have_count(0)


def test_an_endless_loop_prints_as_it_goes_and_what_waits_points_to_it(page, site_url):
    page.goto(f"{site_url}book/01-model.html")
    loop, other = cell(page, "work-1-1"), cell(page, "work-1-5")
    write(loop, "print('old')")
    run(loop)
    write(loop, "print('begun')\nwhile True: pass")
    page.keyboard.press("Shift+Enter")
    expect(loop.locator(".run-output")).to_have_text("begun")

    write(other, "6 * 7")
    page.keyboard.press("Shift+Enter")
    expect(other.get_by_role("status")).to_contain_text("still running")
    form = page.locator("#answer-1-3 form").first
    for field, text in zip(form.get_by_role("textbox").all(), ["0, 3", "6, 3"], strict=True):
        field.fill(text)
    field.press("Enter")
    form.get_by_role("button", name="Show it").click()
    expect(loop.get_by_role("button", name="Stop")).to_be_focused()
    page.keyboard.press("Enter")
    expect(form.get_by_role("status")).to_contain_text("Right")
    expect(other.locator(".run-output")).to_have_text("42")
    expect(editor(loop)).to_contain_text("while True")
