"""The built decks, in a browser the size of a projector's picture."""

import io
from pathlib import Path

import pypdfium2
import pytest

from ..slides.decks import DECKS
from .checks import wait_until_drawn

FAULTS = Path(__file__).with_name("slide-faults.js").read_text(encoding="utf-8")
PROJECTOR = {"width": 1280, "height": 720}
WITH_EXPLORER = "05-equal-split"
PLACE = "[Reveal.getIndices().h, Reveal.getIndices().f ?? -1]"  # the slide, and its step
CUT_THE_LEGEND = """const [kind, data] = part.src.split(",");
    part.src = `${kind},${btoa(atob(data).replace(/viewBox="0 \\S+/, 'viewBox="0 12'))}`;
    return part.decode();"""


def open_deck(page, address):
    page.set_viewport_size(PROJECTOR)
    page.goto(address)
    page.locator(".reveal.ready").wait_for(state="attached")


def show_whole(page, number):
    """Go to a slide's last step."""
    page.evaluate("(n) => { Reveal.slide(n, 0, 99); document.body.offsetTop }", number)
    page.evaluate("document.fonts.ready")
    assert page.locator("section.present .fragment:not(.visible)").count() == 0


def first_with(page, selector):
    find = "(selector) => Reveal.getSlides().findIndex((slide) => slide.querySelector(selector))"
    return page.evaluate(find, selector)


@pytest.mark.parametrize("name", DECKS)
def test_every_slide_fits_and_can_be_read_in_a_hall(name, warm_page, site_url):
    open_deck(warm_page, f"{site_url}slides/{name}.html")
    count, faults = warm_page.evaluate("Reveal.getTotalSlides()"), []
    assert count == 1 + DECKS[name].count("\n## ")
    for number in range(count):
        show_whole(warm_page, number)
        for explorer in warm_page.locator("section.present .explorer").all():
            wait_until_drawn(explorer)
        faults += [f"slide {number + 1}: {fault}" for fault in warm_page.evaluate(FAULTS)]
    assert faults == []


@pytest.mark.parametrize(
    ("selector", "damage", "fault"),
    [
        (".words li", "part.after(...Array.from(Array(12), () => part.cloneNode(true)))", "overf"),
        (".words p", "part.append('a'.repeat(200))", "overflows"),
        (".words mjx-container[display]", "part.style.fontSize = '20rem'", "overflows"),
        (".words p", "part.style.fontSize = '23px'", "too small (23.0 px)"),
        (".words mjx-container", "part.style.fontSize = '20px'", "too small (20.0 px)"),
        (".picture img", "part.style.width = '400px'", "px): a figure's label"),
        (".picture img", CUT_THE_LEGEND, "cut through a label"),
        (".explorer", "part.style.fontSize = '17px'", "too small (17.0 px)"),
    ],
)
def test_a_damaged_slide_is_found(selector, damage, fault, warm_page, site_url):
    open_deck(warm_page, f"{site_url}slides/{WITH_EXPLORER}.html")
    show_whole(warm_page, first_with(warm_page, selector))
    warm_page.locator("section.present").locator(selector).first.evaluate(f"part => {{{damage}}}")
    assert any(fault in found for found in warm_page.evaluate(FAULTS))


def test_a_clicker_takes_every_step_from_a_file_with_no_network(page, site):
    open_deck(page, (site / f"slides/{WITH_EXPLORER}.html").as_uri())
    visited = [page.evaluate(PLACE)]
    while not page.evaluate("Reveal.isLastSlide()"):
        page.keyboard.press("PageDown")
        visited.append(page.evaluate(PLACE))
        assert visited[-1] > visited[-2]
    assert [2, 0] in visited and [2, 1] in visited  # the two answers of the case by hand
    page.keyboard.press("PageUp")
    assert page.evaluate(PLACE) == visited[-2]
    show_whole(page, first_with(page, ".explorer"))
    assert page.locator("section.present .still svg").first.is_visible()
    assert page.blocked == []


@pytest.mark.parametrize(("key", "move"), [("PageDown", 1), ("Space", 1), ("PageUp", -1)])
def test_a_clicker_works_while_a_slider_has_the_focus(key, move, warm_page, site_url):
    open_deck(warm_page, f"{site_url}slides/{WITH_EXPLORER}.html")
    show_whole(warm_page, number := first_with(warm_page, ".explorer"))
    explorer = warm_page.locator(".explorer")
    wait_until_drawn(explorer)
    slider = explorer.get_by_label("Phases N")
    slider.press("ArrowRight")
    wait_until_drawn(explorer, phases=7)
    position = slider.input_value()
    warm_page.keyboard.press(key)
    assert warm_page.evaluate(PLACE)[0] == number + move
    assert slider.input_value() == position


@pytest.mark.parametrize("way", ["drag", "drag off", "tap", "label"])
@pytest.mark.parametrize("key", ["Space", "ArrowRight"])
def test_a_slider_that_was_pointed_at_gives_the_keys_back(way, key, warm_page, site_url):
    open_deck(warm_page, f"{site_url}slides/{WITH_EXPLORER}.html")
    show_whole(warm_page, number := first_with(warm_page, ".explorer"))
    explorer = warm_page.locator(".explorer")
    wait_until_drawn(explorer)
    slider = explorer.get_by_label("Phases N")
    start = slider.input_value()
    if way == "label":
        explorer.locator("label", has_text="Phases N").click()
    elif way == "tap":
        slider.tap(position={"x": 2, "y": 5})
    else:
        slider.drag_to(slider if way == "drag" else explorer, target_position={"x": 2, "y": 5})
    position = slider.input_value()
    assert (position == start) == (way == "label")
    warm_page.keyboard.press(key)
    assert (warm_page.evaluate(PLACE)[0], slider.input_value()) == (number + 1, position)


def test_the_speakers_window_shows_the_notes_their_formulas_and_the_time(page, site_url):
    open_deck(page, f"{site_url}slides/01-model.html#/4")
    with page.expect_popup() as opened:
        page.keyboard.press("s")
    notes = opened.value.locator(".speaker-controls-notes")
    notes.get_by_text("3 min, from minute 9 of 50.").wait_for()
    assert notes.locator("math").first.is_visible()
    assert page.evaluate(PLACE)[0] == 4
    assert page.blocked == []


def test_without_reveal_the_slides_stand_one_under_another(page, site_url):
    errors = []
    page.on("pageerror", lambda error: errors.append(error.message))
    page.route("**/reveal.js*/**", lambda route: route.abort())
    page.goto(f"{site_url}slides/01-model.html")
    page.locator(".notes span > math").first.wait_for(state="attached")  # the deck has started
    tops = [sheet.bounding_box()["y"] for sheet in page.locator(".sheet").all()]
    assert tops == [720 * number for number in range(len(tops))]
    assert errors == []


@pytest.mark.parametrize(
    ("query", "is_sideways", "has_notes"),
    [
        ("", False, False),
        ("?notes", False, True),
        ("?print-pdf", False, False),
        ("?print-pdf#/3", True, False),
        ("?print-pdf&showNotes=true", False, True),
        ("?view=print", False, False),
    ],
)
def test_printing_gives_a_handout_with_every_step(
    query, is_sideways, has_notes, warm_page, site_url
):
    open_deck(warm_page, f"{site_url}slides/{WITH_EXPLORER}.html{query}")
    sheets = pypdfium2.PdfDocument(io.BytesIO(warm_page.pdf(format="A4", landscape=is_sideways)))
    text = " ".join(" ".join(sheet.get_textpage().get_text_range() for sheet in sheets).split())
    assert "must survive three losses" in text  # a step that was never shown
    assert "Phases N: 6" in text  # the explorer's setting, under its static figure
    assert ("Give pairs three minutes" in text) == has_notes
    if not has_notes:
        slides = warm_page.evaluate("Reveal.getTotalSlides()")
        assert len(sheets) == (slides if is_sideways else (slides + 1) // 2)


def test_an_explorer_in_a_chapter_fills_the_screen_and_comes_back(warm_page, site_url):
    warm_page.set_viewport_size(PROJECTOR)
    warm_page.goto(f"{site_url}book/{WITH_EXPLORER}.html")
    explorer = warm_page.locator(".explorer")
    explorer.scroll_into_view_if_needed()
    wait_until_drawn(explorer)
    labels = "Chart.getChart(document.querySelector('.explorer canvas')).options.scales.x.ticks"
    explorer.get_by_role("button", name="Full screen").click()
    warm_page.wait_for_function(f"{labels}.font.size >= 18")
    assert explorer.bounding_box() == {"x": 0, "y": 0, **PROJECTOR}
    assert explorer.evaluate("root => root.scrollHeight <= root.clientHeight")
    explorer.get_by_role("button", name="Leave full screen").click()
    warm_page.wait_for_function(f"{labels}.font.size === 12")


@pytest.mark.parametrize("name", DECKS)
def test_a_deck_is_linked_from_its_chapter_and_the_list(name, site):
    assert f'href="../slides/{name}.html"' in (site / f"book/{name}.html").read_text("utf-8")
    assert f'href="{name}.html"' in (site / "slides/index.html").read_text("utf-8")
