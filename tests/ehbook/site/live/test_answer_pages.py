"""The page's reader of typed answers, and what it keeps between visits."""

import json

import pytest
from playwright.sync_api import expect

from ehbook.site.live.in_page.answer_markup import answers_html, spoken
from ehbook.site.live.packages import JSEP
from ehlib.exercises import _store
from tests.ehlib.exercises import typed_answers as typed

from .checks import BARE, bare_page

OUTCOMES = """async (cases) => {
  await Live.script("jsep.iife.min.js");
  return JSON.stringify(await Promise.all(JSON.parse(cases).map(async ([part, text]) => {
    const { status, message, hint } = await Live.marking.mark(part, [text]);
    let read = { tex: "", table: [] };
    try {
      read = Live.marking.understand(part, 0, text);
    } catch {}
    return [status, message, hint, read.tex, read.table.map(([x]) => x)];
  })));
}"""


def boxes(**changes):
    parts = [_store.find("1.1")[2] | changes]
    return {BARE: bare_page("answers", answers_html("1.1", parts))}


def check(form, *texts):
    for field, text in zip(form.get_by_role("textbox").all(), texts, strict=True):
        field.fill(text)
    field.press("Enter")
    form.locator(".answer-sign:not(:empty)").wait_for()
    return form.get_by_role("status").inner_text()


def test_the_page_reads_every_text_as_the_notebook_does(page, serve):
    cases = [*typed.table(), *typed.fuzzed(4000)]
    page.goto(serve(boxes())[0] + BARE)
    outcomes = json.loads(page.evaluate(OUTCOMES, json.dumps(cases)))
    for (part, text), (*said, values) in zip(cases, outcomes, strict=True):
        *expected, meant = typed.outcome(part, text)
        assert said == expected and values == pytest.approx(meant, rel=1e-9), text


def test_from_a_file_all_is_checked_that_needs_no_python(page, site):
    page.goto((site / "book" / "01-model.html").as_uri())
    _, choice, number, formula, schedule, *_ = page.locator("form.answer").all()
    assert "half of a phase" in check(number, "log2(56)")
    assert "Right" in check(number, "2,9037")
    assert "Right" in check(formula, "B/2 * log2(1 + γ₂ min(a, E))")
    formula.locator(".answer-echo mjx-mfrac").wait_for()
    assert "“<” does not fit" in check(formula, "<img id=stray>")
    for option in ("Phase 1", "Phase 2"):
        choice.get_by_label(option).check()
    choice.get_by_role("button").click()
    expect(choice.get_by_role("status")).to_contain_text("Right")
    assert "python run.py serve" in check(schedule, "0, 3", "6, 3")
    cell = page.locator(".runnable:has(.run-opener)").first
    cell.get_by_role("button", name="Edit and run").click()
    assert "python run.py serve" in cell.get_by_role("status").inner_text()
    assert page.locator("#stray").count() == 0 and not page.workers

    page.emulate_media(media="print")
    assert page.locator(":is(.answers, .answers-progress, .run-tools):visible").count() == 0


def test_an_option_that_is_all_mathematics_has_a_name():
    assert spoken(r"$\gamma_2 \le r^{N-1}$") == "gamma 2 ≤ r^(N-1)"


def test_an_answer_is_marked_again_when_its_question_changes(page, serve):
    pages = boxes()
    page.goto(serve(pages)[0] + BARE)
    assert "Right" in check(page.locator("form"), "2.904")
    pages |= boxes(value=[[7.0]])
    page.reload()
    page.get_by_text("Read as").wait_for()
    assert page.get_by_role("textbox").input_value() == "2.904"
    expect(page.locator("form")).to_have_attribute("data-status", "wrong")


@pytest.mark.parametrize(
    ("storage", "words"),
    [
        ('Storage.prototype.getItem = () => \'{"entry": [{}], "verdict": 3}\'', "stay in this"),
        ("Storage.prototype.getItem = () => '{cut'", "stay in this"),
        ("Object.defineProperty(window, 'localStorage', {get() { throw 1 }})", "will not keep"),
    ],
)
def test_answers_work_whatever_has_become_of_storage(storage, words, page, serve):
    page.add_init_script(storage)
    page.goto(serve(boxes())[0] + BARE)
    assert "Right" in check(page.locator("form"), "2.904")
    expect(page.locator(".answers-progress")).to_contain_text(words)


def test_a_parser_that_will_not_load_is_reported_and_tried_again(page, serve):
    pages = boxes() | {f"_static/live/{JSEP.folder}/jsep.iife.min.js": None}
    page.goto(serve(pages)[0] + BARE)
    assert "could not load" in check(page.locator("form"), "2.904")
    pages.popitem()
    assert "Right" in check(page.locator("form"), "2.9")
