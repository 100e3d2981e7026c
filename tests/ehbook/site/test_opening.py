"""A chapter typesets only what is near the screen, and loses nothing by it."""

import pytest
from playwright.sync_api import expect

CHAPTER = "book/07-four-cases.html"
WAITING = "document.querySelectorAll('.math > math').length"
TYPESET = "document.querySelectorAll('.math > mjx-container').length"
PHONE = {"width": 360, "height": 740}
# Wait until no formula on the screen still shows its stand-in, and the page has been drawn again.
SETTLED = """async () => {
  await formulas.ready;
  const onScreen = (part) => {
    const { top, bottom } = part.getBoundingClientRect();
    return part.checkVisibility() && bottom > 0 && top < innerHeight;
  };
  do {
    for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
    await document.fonts.ready;
  } while ([...document.querySelectorAll(".math > math")].some(onScreen));
}"""


def test_every_formula_is_mathematics_to_a_screen_reader_before_it_is_typeset(page, site_url):
    page.goto(site_url + CHAPTER)
    page.evaluate(SETTLED)
    waiting, typeset = page.evaluate(f"[{WAITING}, {TYPESET}]")
    assert waiting + typeset == page.locator(".math").count() and waiting > 5 * typeset
    page.evaluate("document.querySelectorAll('details').forEach((fold) => (fold.open = true))")
    page.evaluate(SETTLED)
    tree = page.context.new_cdp_session(page).send("Accessibility.getFullAXTree")["nodes"]
    spoken = [node for node in tree if node.get("role", {}).get("value") == "MathMLMath"]
    assert len(spoken) == page.locator(".math:visible").count()
    assert not [node for node in tree if "\\frac" in str(node.get("name", {}).get("value"))]


def test_the_stand_in_is_the_formula_that_mathjax_then_speaks(page, site_url):
    page.goto(site_url + CHAPTER)
    page.evaluate("formulas.ready")
    read = "[...document.querySelectorAll('.math math')].map((formula) => formula.textContent)"
    before = page.evaluate(read)
    page.evaluate("formulas.all()")
    assert page.evaluate(WAITING) == 0 and page.evaluate(read) == before


def test_printing_typesets_every_formula(page, site_url):
    page.goto(site_url + CHAPTER)
    page.evaluate("formulas.ready")
    page.evaluate(f"addEventListener('beforeprint', () => (window.printed = {TYPESET}))")
    page.pdf(page_ranges="1")
    assert page.evaluate("printed") == page.locator(".math").count()


def test_with_no_stand_ins_all_is_typeset_at_once(page, site_url):
    page.route("**/data/mathml/**", lambda route: route.abort())
    page.goto(site_url + CHAPTER)
    page.evaluate("formulas.ready")
    assert page.evaluate(TYPESET) == page.locator(".math").count()


@pytest.mark.parametrize("viewport", [PHONE, {"width": 1280, "height": 800}])
def test_a_link_lands_on_its_target(viewport, new_page, site_url):
    page = new_page(viewport=viewport)
    page.goto(f"{site_url}{CHAPTER}#remark-3")
    for anchor in "remark-3", "exercise-7-3", "proposition-4":
        page.evaluate("anchor => (location.hash = anchor)", anchor)
        page.evaluate(SETTLED)
        assert 0 <= page.locator(f"#{anchor}").bounding_box()["y"] < 150, anchor
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_back_returns_to_the_same_place_in_a_solution(new_page, site_url):
    page = new_page(viewport=PHONE)
    page.goto(f"{site_url}{CHAPTER}#proposition-4")
    solution = page.locator("details.solution:has(p a[href*='.html'])").last
    solution.locator("summary").first.click()
    link = solution.locator("p a[href*='.html']").first
    link.evaluate("link => link.scrollIntoView({block: 'center'})")
    page.evaluate(SETTLED)
    place = link.bounding_box()["y"]
    link.press("Enter")
    page.wait_for_url(lambda address: CHAPTER not in address)
    page.go_back()
    expect(page.locator("details.solution[open]")).to_have_count(1)
    page.evaluate(SETTLED)
    assert link.bounding_box()["y"] == pytest.approx(place, abs=5)

    page.goto(f"{site_url}book/coursework.html")
    page.goto(site_url + CHAPTER)
    expect(page.locator("details.solution[open]")).to_have_count(0)  # a new visit


def test_back_from_a_link_within_the_page_returns_to_the_same_place(new_page, site_url):
    page = new_page(viewport=PHONE)
    page.goto(site_url + CHAPTER)
    page.evaluate(SETTLED)
    solution = page.locator("details.solution:has(p a[href^='#'])").last
    solution.locator("summary").first.click()
    link = solution.locator("p a[href^='#']").first
    link.evaluate("link => link.scrollIntoView({block: 'center'})")
    page.evaluate(SETTLED)
    place = link.bounding_box()["y"]
    link.press("Enter")
    page.wait_for_url(lambda address: "#" in address)
    page.evaluate("formulas.all()")  # as reading on does, which changes the page's length
    page.go_back()
    page.wait_for_function("!location.hash")
    page.evaluate(SETTLED)
    assert link.bounding_box()["y"] == pytest.approx(place, abs=5)
