"""Every page as a reader meets it, with one load of each and one start of Python for them all."""

import re

import pytest

from ehlib.exercises import _store
from ehlib.exercises._checking import check_entry
from ehlib.explorers._catalogue import NAMES, find
from tests.ehlib.explorers.front_ends import explorer_pages
from tests.support.contents import NOTEBOOKS, PAGES, code_cells, read

from .checks import AXE_FINDINGS, FAULTS, by_id, wait_until_drawn

STORED = _store.everything()
CUT_OFF = """[...document.querySelectorAll("article :is(pre, div.math)")]
    .filter((block) => block.scrollWidth > block.clientWidth + 1)
    .map((block) => block.textContent.slice(0, 60))"""
# Enter each answer in its form, press Check, and return what the page says.
ANSWER = """async (tries) => {
  const verdicts = [];
  for (const [exercise, position, entry] of tries) {
    const form = document.querySelectorAll(`[data-exercise="${exercise}"] form`)[position];
    form.querySelectorAll("input").forEach((input, i) => {
      if (input.type === "text") input.value = entry[i];
      else input.checked = entry.includes(i);
    });
    form.dispatchEvent(new Event("input"));
    form.querySelector("button").click();
    while (["", "busy"].includes(form.dataset.status)) await new Promise((go) => setTimeout(go));
    const [message, hint] = form.querySelectorAll(".answer-message, .answer-hint");
    verdicts.push([form.dataset.status, message.textContent, hint.hasChildNodes()]);
  }
  return verdicts;
}"""


def called(function, name):
    sources = "\n".join(cell.source for cell in code_cells(read(name)))
    return re.findall(rf'^{function}\("(.+)"\)$', sources, re.MULTILINE)


def pixels(root):
    return root.evaluate("root => [...root.querySelectorAll('canvas')].map(c => c.toDataURL())")


def check_explorer(root, explorer):
    root.scroll_into_view_if_needed()
    wait_until_drawn(root)
    before = pixels(root)

    control = next(control for control in explorer.controls if not control.is_menu)
    start = control.position(control.default)
    step = 1 if start + 1 < len(control.stops) else -1
    moved = control.stops[start + step]
    field = root.get_by_label(control.label, exact=True).element_handle()
    field.press("ArrowRight" if step > 0 else "ArrowLeft")
    wait_until_drawn(root, **{control.name: moved})
    assert pixels(root) != before
    assert field.get_attribute("aria-valuetext") == control.text(moved)
    assert root.locator(".explorer-value").first.inner_text() == control.text(moved)

    for label, changes in {**explorer.presets, "Reset": {}}.items():
        root.get_by_role("button", name=label, exact=True).press("Enter")
        wait_until_drawn(root, **changes)
    assert pixels(root) == before
    return before


def check_answers(page, exercises):
    tries, expected = [], []
    for exercise in exercises:
        for position, part in enumerate(STORED[exercise]):
            for status in ("wrong", "right"):
                entry = part["samples"][status]
                tries.append([exercise, position, entry])
                expected.append([status, check_entry(part, entry).message, status == "wrong"])
    verdicts = page.evaluate(ANSWER, tries)
    assert list(zip(tries, verdicts, strict=True)) == list(zip(tries, expected, strict=True))
    count = len(exercises)
    assert f"solved {count} of {count}" in page.locator(".answers-progress").inner_text()
    assert page.locator(".answers:visible").count() == count
    assert "ehlib.exercises" not in page.locator("article").text_content()


def check_what_is_live(page, name, axe):
    page.evaluate("document.querySelectorAll('article details').forEach((d) => (d.open = false))")
    explorers = {by_id(page, f"explorer-{e}"): find(e) for e in called("explore", name)}
    drawn = {root: check_explorer(root, explorer) for root, explorer in explorers.items()}
    if exercises := called("answer_box", name):
        check_answers(page, exercises)
    assert page.evaluate("workers") <= 1
    assert page.locator("mjx-merror, mtext[mathcolor=red]").count() == 0

    page.evaluate(axe)
    assert page.evaluate(AXE_FINDINGS, ["article"] if explorers else [".answers"]) == []
    assert all(pixels(root) != light for root, light in drawn.items())  # the dark theme's ink


def test_every_explorer_is_in_the_book(site):
    assert sorted(explorer_pages(site)) == sorted(NAMES)


@pytest.mark.parametrize("name", PAGES)
@pytest.mark.sample(name="06-ramp")
def test_a_page_reads_well_and_what_is_live_works(name, borrower, site_url, axe):
    with borrower() as page:
        page.set_viewport_size({"width": 360, "height": 740})
        page.goto(f"{site_url}book/{name}.html")
        assert page.evaluate(FAULTS) == []
        page.set_viewport_size({"width": 1280, "height": 800})
        assert page.evaluate(CUT_OFF) == []
        if name in NOTEBOOKS and (called("explore", name) or called("answer_box", name)):
            check_what_is_live(page, name, axe)
        assert page.errors == []


def test_the_accessibility_check_sees_pale_text_and_a_nameless_button(warm_page, site_url, axe):
    warm_page.goto(f"{site_url}book/coursework.html")
    warm_page.locator("article li").last.evaluate("item => item.firstChild.style.color = '#ddd'")
    warm_page.locator("article h1").evaluate("h => h.after(document.createElement('button'))")
    warm_page.evaluate(axe)
    found = {tuple(line.split(": ")[:2]) for line in warm_page.evaluate(AXE_FINDINGS, ["article"])}
    assert found == {("light", "color-contrast"), ("light", "button-name")}
