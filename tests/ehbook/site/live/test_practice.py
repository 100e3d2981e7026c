"""The Practice page, as a student uses it."""

import json
import re

import pytest
from playwright.sync_api import expect

from ehbook.site.live.in_page.practice import question_html
from ehbook.site.live.practice_markup import practice_html
from ehlib.exercises._bank.catalogue import QUESTIONS, for_practice
from ehlib.exercises._bank.problem import Number

from .checks import AXE_FINDINGS, BARE, bare_page, route_bare
from .test_every_page import ANSWER

EVERY_QUESTION = practice_html([f"book/{question.chapter}" for question in QUESTIONS.values()])
SEEDED = "{ let x = 0.3; Math.random = () => (x = (x + 0.618) % 1); }"
# Open the solution, wait for every formula, and list those that stick out of the question.
TOO_WIDE = """async () => {
  const question = document.querySelector(".practice-question");
  question.querySelector("details").open = true;
  const waiting = () => [...question.querySelectorAll(".math")].some((m) => !m.firstElementChild);
  while (waiting()) await new Promise((go) => setTimeout(go, 20));
  const edge = question.getBoundingClientRect().right + 1;
  return [...question.querySelectorAll("mjx-container, mjx-merror")]
    .filter((part) => part.localName === "mjx-merror" || part.getBoundingClientRect().right > edge)
    .map((part) => part.textContent);
}"""


def named_by_address(page):
    name, seed = page.url.partition("#")[2].split("/")
    return name, int(seed)


def typed(answer):
    """An answer as a student enters it, to three figures."""
    if not isinstance(answer, Number):
        return [answer.options.index(answer.value)]
    values = answer.value if isinstance(answer.value, list) else [answer.value]
    return [", ".join(f"{float(x):.3g}" for x in values)]


def test_only_the_chapters_in_the_build_are_offered():
    html = practice_html(["book/index", "book/05-equal-split", "book/06-ramp"])
    offered = ["equal-split", "thresholds", "ramp"]
    assert re.findall(r'<option value="(.*?)"', html) == offered
    assert list(json.loads(re.search(r'json">(.*?)</script>', html)[1])) == offered
    assert "none of the chapters" in practice_html(["book/index"])


def test_every_question_draws_in_the_page_what_it_draws_here(warm_page, site_url):
    page = warm_page
    route_bare(page, bare_page("practice", EVERY_QUESTION))
    page.add_init_script(SEEDED)
    page.goto(site_url + BARE)
    for name, question in QUESTIONS.items():
        page.get_by_label("Question", exact=True).select_option(name)
        page.get_by_role("button", name="New numbers").click()
        page.wait_for_url(re.compile(rf"#{name}/(?!1$)\d+$"))
        _, seed = named_by_address(page)
        # The page's Python is another version, on another kind of processor.
        assert page.evaluate(
            "request => Live.ask('practice', request)", [name, 7]
        ) == question_html(name, 7)
        tries = [
            [f"practice-{name}-{seed}-{letter}", position, typed(answer)]
            for letter, part in zip("abcd", for_practice(question, seed).parts, strict=False)
            for position, answer in enumerate(part.answers)
        ]
        assert {status for status, *_ in page.evaluate(ANSWER, tries)} == {"right"}, (name, seed)


def test_by_keyboard_an_answer_outlasts_a_reload_and_new_numbers(warm_page, site_url):
    page = warm_page
    route_bare(page, bare_page("practice", EVERY_QUESTION))
    page.add_init_script(SEEDED)
    page.goto(f"{site_url}{BARE}#ramp/4821")
    field, form = page.get_by_role("textbox").first, page.locator("form").first
    (right,) = typed(for_practice(QUESTIONS["ramp"], 4821).parts[0].answers[0])
    field.fill("1234")
    field.press("Enter")
    expect(form).to_contain_text("the battery holds only")  # the hint
    field.fill(right)
    field.press("Enter")
    expect(form).to_have_attribute("data-status", "right")
    solution = page.get_by_text("Clear the fractions")
    expect(solution).to_be_hidden()
    page.get_by_text("Worked solution").press("Enter")
    expect(solution).to_be_visible()

    page.reload()
    expect(field).to_have_value(right)
    for label, is_same in ("New numbers", True), ("Any question", False):
        before = page.url
        page.get_by_role("button", name=label).press("Enter")
        expect(page).not_to_have_url(before)
        assert (named_by_address(page)[0] == "ramp") == is_same
        expect(page.get_by_role("button", name=label)).to_be_focused()
        expect(field).to_have_value("")
        expect(solution).to_be_hidden()
    last = page.url
    page.go_back()
    page.go_back()
    expect(field).to_have_value(right)
    page.goto(last)
    expect(field).to_have_value("")
    page.goto("about:blank")
    page.goto(f"{site_url}{BARE}#ramp/4821")
    expect(field).to_have_value(right)
    expect(form).to_have_attribute("data-status", "right")


@pytest.fixture
def practice(warm_page, site_url):
    """Open a bare Practice page at an address."""
    route_bare(warm_page, bare_page("practice", f'<h1 id="top">Practice</h1>{EVERY_QUESTION}'))
    return lambda ending: warm_page.goto(site_url + BARE + ending) and warm_page


def expect_question(page, name, seed):
    box = page.locator(".answers").first
    expect(box).to_have_attribute("data-exercise", re.compile(f"^practice-{name}-{seed}-"))
    expect(page.get_by_label("Question", exact=True)).to_have_value(name)


@pytest.mark.parametrize("ending", ["#ramp/4821.", "#Ramp/4821", "#ramp%2F4821)%E2%80%9D,%20"])
def test_a_link_that_a_message_has_changed_opens_the_question_meant(ending, practice):
    page = practice(ending)
    expect_question(page, "ramp", 4821)
    assert named_by_address(page) == ("ramp", 4821)


@pytest.mark.parametrize(
    "ending", ["#rmap/4821", "#ramp/", "#ramp/48.21", "#ramp/48211111111", "#constructor/1", "#%"]
)
def test_a_link_that_names_no_question_says_so_and_shows_none(ending, practice):
    page = practice(ending)
    expect(page.locator(".practice-controls")).to_contain_text("names no question")
    expect(page.locator(".practice-question")).to_be_empty()
    first = next(iter(QUESTIONS))
    page.get_by_label("Question", exact=True).select_option(first)
    expect_question(page, first, 1)
    expect(page.locator(".practice-controls .work-status")).to_be_empty()


def test_the_menu_and_the_history_lead_back_to_the_same_numbers(practice):
    page = practice("")
    menu, first = page.get_by_label("Question", exact=True), next(iter(QUESTIONS))
    page.evaluate("location.hash = 'ramp/4821'")
    expect_question(page, "ramp", 4821)
    menu.select_option("thresholds")
    menu.select_option("ramp")
    expect_question(page, "ramp", 4821)
    for name, seed in ("thresholds", 1), ("ramp", 4821), (first, 1):
        page.go_back()
        expect_question(page, name, seed)
    page.go_forward()
    page.evaluate("new Promise((go) => { onhashchange = () => go(); location.hash = 'top'; })")
    expect_question(page, "ramp", 4821)


@pytest.mark.parametrize("is_served", [False, True])
def test_without_python_other_numbers_are_offered_and_never_passed_off(
    is_served, page, site, site_url
):
    page.context.route("**/pyodide.mjs*", lambda route: route.abort())
    page.goto(f"{site_url if is_served else site.as_uri() + '/'}book/practice.html#battery/55")
    controls = page.locator(".practice-controls")
    expect(controls).to_contain_text("The numbers of this link need Python")
    expect(page.locator(".practice-question")).to_be_empty()
    assert named_by_address(page) == ("battery", 55)

    controls.get_by_role("link", name="with other numbers").click()
    expect_question(page, "battery", 1)
    page.get_by_role("button", name="New numbers").click()
    expect(controls).to_contain_text("New numbers need Python")
    assert named_by_address(page) == ("battery", 1)
    answer = for_practice(QUESTIONS["battery"], 1).parts[0].answers[0]
    assert page.evaluate(ANSWER, [["practice-battery-1-a", 0, typed(answer)]])[0][0] == "right"


@pytest.mark.slow
def test_every_question_fits_a_phone_and_is_legible_in_both_themes(warm_page, site_url, axe):
    page = warm_page
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto(f"{site_url}book/practice.html#no-such-question/3")
    menu = page.get_by_label("Question", exact=True)
    names = menu.evaluate("menu => [...menu.options].map(({ value }) => value)")
    assert names == [
        n for n, q in QUESTIONS.items() if page.request.get(f"{site_url}book/{q.chapter}.html").ok
    ]
    for name in names:
        menu.select_option(name)
        assert page.evaluate(TOO_WIDE) == [], name
    page.evaluate(axe)
    assert page.evaluate(AXE_FINDINGS, [".practice"]) == []
