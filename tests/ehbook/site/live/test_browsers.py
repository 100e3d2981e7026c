"""A reader's work on one page, by keyboard and at a phone's width, in Chromium and in Firefox."""

import json
import os
import shutil
import textwrap

import pytest

from ehbook.site.live.explorer_markup import explorer_html
from ehlib.explorers._catalogue import find

from .checks import AXE_FINDINGS, scripts
from .tabs import TO_THE_END, ChromiumTab, firefox

PHONE = {"width": 390, "height": 800}
NO_FIREFOX = (
    "No Firefox found. Install it (Debian: apt install firefox-esr), or set EHBOOK_FIREFOX."
)
HELPERS = """<script>
  const $ = (selector, i = 0) => document.querySelectorAll(selector)[i];
  const cell = (i) => $(".runnable:has([data-cell*=derives-])", i);
  const button = (root, text) =>
    [...root.querySelectorAll("button")].find((b) => b.textContent.startsWith(text));
  const shown = (root, selector) =>
    [...root.querySelectorAll(selector)].filter((part) => part.checkVisibility());
  const read = (root, selector) => shown(root, selector).map((part) => part.textContent).join();
  const workers = [], errors = [];
  addEventListener("error", ({ message }) => errors.push(message));
  addEventListener("unhandledrejection", ({ reason }) => errors.push(String(reason)));
  Worker = class extends Worker {
    constructor(...parts) { workers.push(super(...parts)); }
  };
</script>"""


@pytest.fixture(params=["chromium", "firefox"])
def tab(request, tmp_path):
    if request.param == "chromium":
        yield ChromiumTab(request.getfixturevalue("new_page")(viewport=PHONE))
        return
    names = [os.environ.get("EHBOOK_FIREFOX", "firefox"), "firefox-esr"]
    names.append("/Applications/Firefox.app/Contents/MacOS/firefox")
    if (program := next(filter(None, map(shutil.which, names)), None)) is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(NO_FIREFOX)
    with firefox(program, tmp_path, PHONE) as opened:
        yield opened


def press_button(tab, root, text):
    tab.js(f"button({root}, {json.dumps(text)}).focus()")
    tab.press("Enter")


def answer(tab, form, *texts):
    tab.js(f"{form}.querySelector('input').focus()")
    for position, text in enumerate(texts):
        if position:
            tab.press("Tab")
        tab.js("document.activeElement.select()")
        tab.type(text)
    tab.press("Enter")
    tab.until(f"!['', 'busy'].includes({form}.dataset.status)")
    return tab.js(f"read({form}, '.answer-verdict')")


def add_to_cell(tab, i, text):
    tab.js(f"cell({i}).querySelector('[role=textbox]').focus()")
    tab.press(TO_THE_END)
    tab.type(text)


def run(tab, i):
    press_button(tab, f"cell({i})", "Run")
    tab.until(f"cell({i}).dataset.run === 'idle'")
    return tab.js(f"read(cell({i}), '.run-status')")


def work_on_answers(tab):
    number, schedule = "$('#answer-1-1 form', 2)", "$('#answer-1-3 form')"
    assert "no value" in answer(tab, number, "9^9^9^9")
    assert "nats" in answer(tab, number, "ln(56)/2")
    assert "Right" in answer(tab, number, "2,9037")
    tab.until(f"{number}.querySelector('.answer-echo math')?.textContent === '2.9037'")
    assert "Phase 1: the source has spent 1 more" in answer(tab, schedule, "1, 2", "6, 3")
    assert "Right" in answer(tab, schedule, "0 3", "(6, 3)")


def work_on_a_derivation(tab):
    """Cell 0 makes the symbols, cell 1 runs the battery, and cell 2 finds the loop gain."""
    for i in (1, 0):
        press_button(tab, f"cell({i})", "Edit and run")
        tab.until(f"document.activeElement === cell({i}).querySelector('[role=textbox]')")
    add_to_cell(tab, 0, "\nbeta = sp.Symbol('z') / 7")
    assert tab.js("shown(document, '.run-note:not(:empty)').length") >= 2
    tab.press("Shift+Enter")
    assert tab.js("shown(cell(0), 'progress').length") == 1
    tab.until("cell(0).dataset.run === 'idle' && cell(2).querySelector('.run-output math')")
    assert "z" in tab.js("cell(2).querySelector('.run-output math').textContent")
    assert tab.js("read(cell(2), '.run-note, .cell_output')").startswith("Your result")
    assert tab.js("shown(cell(2), '.cell_output').length") == 0
    tab.press("Tab")
    assert tab.js("document.activeElement.textContent") == "Run"  # the editor is no trap
    assert tab.js("workers.length") == 1

    add_to_cell(tab, 1, "\nwhile True:\npass")
    press_button(tab, "cell(1)", "Run")
    tab.until("read(cell(1), '.run-status') === 'Running…'")
    tab.js("button($('.explorer'), 'Ramp').click()")
    press_button(tab, "cell(1)", "Stop")
    assert tab.js("[read(cell(1), '.run-status'), document.activeElement.textContent]") == [
        "Stopped.",
        "Run",
    ]
    ramp = ",".join(map(str, find("regimes").positions(find("regimes").presets["Ramp"])))
    tab.until(f"$('.explorer').dataset.drawn === '{ramp}'")

    lines = "# first\nif 1:\n    x = 2\n\ny = 3"
    add_to_cell(tab, 1, "")
    tab.press("ControlOrMeta+a")
    tab.js(f"document.execCommand('insertText', false, {json.dumps(lines)})")  # as a phone may
    assert tab.js("document.activeElement.textContent").rstrip() == lines

    press_button(tab, "cell(1)", "Reset")
    add_to_cell(tab, 1, "\nprint('<b>bold</b>'); 1 / 0")
    assert "This cell stopped with an error. ZeroDivisionError" in run(tab, 1)
    assert tab.js("read(cell(1), '.run-output pre')").startswith("<b>bold</b>\n,Line 6: print(")


def work_with_the_keys(tab, work):
    def text_after(*keys):
        for key in keys:
            tab.press(key)
        return tab.js(f"{work}.querySelector('[role=textbox]').textContent").rstrip()

    nested = "if a:\n    if b:\n        x\n    y\nz"
    tab.type("if a:\nif b:\nx\n")
    for key, letters in ("Shift+Tab", "y\n"), ("Backspace", "z"):
        tab.press(key)
        tab.type(letters)
    assert text_after() == nested
    assert text_after("ControlOrMeta+a", "Tab") == textwrap.indent(nested, "    ")
    assert text_after("ControlOrMeta+z") == nested
    assert text_after("ControlOrMeta+y", "ControlOrMeta+a", "Shift+Tab") == nested
    assert text_after(*["ControlOrMeta+z"] * 30) == ""
    text_after("Escape", "Tab")
    assert tab.js("document.activeElement.textContent") == "Run"
    tab.press("Shift+Tab")


def work_on_an_exercise(tab):
    work = "$('.work-cell')"
    press_button(tab, work, "Write and run")
    tab.until(f"document.activeElement === {work}.querySelector('[role=textbox]')")
    work_with_the_keys(tab, work)
    tab.type("from ehlib.explorers import plot\nimport numpy\nplot([1, 2], numpy.sqrt([1, 4]))")
    tab.type("\nprint('a line of code that is much longer than a phone is wide', numpy.e)")
    tab.press("Shift+Enter")
    tab.until(f"{work}.dataset.run === 'idle' && {work}.querySelector('canvas[aria-label]')")
    assert "2.718281828" in tab.js(f"read({work}, '.run-output pre')")
    assert tab.js("document.activeElement.scrollWidth > innerWidth"), "code must not wrap"


def test_explorers_answers_and_derivations(tab, site, serve, axe):
    html = (site / "book" / "01-model.html").read_text(encoding="utf-8")
    html = html.replace("</head>", f"{HELPERS}{scripts('explorers')}</head>", 1)
    html = html.replace("</article>", f"{explorer_html(find('regimes'))}</article>", 1)
    address, asked = serve({"book/both.html": html.encode()})
    tab.goto(f"{address}book/both.html?code=print(1)#print(1)")
    tab.js("MathJax.startup.promise")
    assert tab.js("workers.length") == 0

    tab.js("$('.explorer').scrollIntoView()")
    tab.until("$('.explorer').dataset.state === 'live'")
    assert "0.556791 bits" in tab.js("read($('.explorer'), 'dd')")
    work_on_answers(tab)
    assert not [path for path in asked if "sympy" in path]
    work_on_an_exercise(tab)
    work_on_a_derivation(tab)

    assert tab.js("document.documentElement.scrollWidth <= innerWidth")
    tab.js(f"{axe}; null")
    assert (
        tab.js(f"({AXE_FINDINGS})(['.runnable', '.answers', '.answers-progress', '.work-panel'])")
        == []
    )
    for i in (0, 1):
        press_button(tab, f"cell({i})", "Reset")
    assert tab.js("shown(document, '[data-own], .cell .run-error').length") == 0
    assert tab.js("shown(cell(2), '.cell_output').length") == 1
    assert tab.js("errors") == []

    tab.js("scrollTo(0, 0)")
    tab.reload()
    tab.until("read(document, '.answers-score') === '1 of 3 right,,Solved,,'")
    assert tab.js("[$('#answer-1-3 input').value, workers.length]") == ["0 3", 0]
    assert "solved 1 of 5" in tab.js("$('.answers-progress').textContent")
    press_button(tab, "$('#answer-1-3')", "Clear")
    assert (
        tab.js("localStorage.getItem(Object.keys(localStorage).find(k => / 1.3 /.test(k)))") is None
    )
    press_button(tab, "$('.answers-progress')", "Clear")
    assert tab.js("[...document.querySelectorAll('.answers [type=text]')].every(i => !i.value)")
    assert tab.js("Object.keys(localStorage).filter(key => key.startsWith('answers'))") == []


def test_homework(tab, site, serve):
    html = (site / "book/handouts/hw1.html").read_text(encoding="utf-8")
    html = html.replace("</head>", f"{HELPERS}</head>", 1)
    tab.goto(f"{serve({'book/handouts/hw1.html': html.encode()})[0]}book/handouts/hw1.html")
    tab.until("!$('article[aria-busy]')")
    code, check, written = (
        f"$('[data-id=hw1-{c}]')" for c in ("q1-answer", "q1-check", "q7-written")
    )
    for root, text in [(written, "So $x^2$."), (code, "def throughput(s, p, q):\nreturn 2")]:
        tab.js(f"{root}.querySelector('[role=textbox]').focus()")
        tab.press("ControlOrMeta+a")
        tab.type(text)
    press_button(tab, check, "Run")
    tab.until(f"{check}.dataset.run === 'idle'")
    assert tab.js(f"read({check}, '.run-output')") == "Passed.\n"
    tab.js(f"{written}.scrollIntoView()")
    tab.until(f"{written}.querySelector('.homework-preview mjx-msup')")

    tab.js("URL.createObjectURL = (file) => ((window.saved = file), '#'); null")
    press_button(tab, "$('.homework-actions')", "Save the notebook")
    tab.until("window.saved")
    cells = {cell["id"]: cell for cell in json.loads(tab.js("saved.text()"))["cells"]}
    assert cells["hw1-q1-answer"]["source"] == "def throughput(s, p, q):\n    return 2"
    assert tab.js("errors") == []
