"""An explorer's links, its loading, and what stays when it cannot run."""

import pytest
from playwright.sync_api import expect

from ehbook.site.live.explorer_markup import explorer_html
from ehbook.site.live.packages import CHART, PYODIDE
from ehlib import Scenario, solve
from ehlib.explorers._catalogue import find
from tests.ehlib.explorers.front_ends import explorer_pages

from .checks import BARE, bare_page, route_bare, wait_until_drawn

PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}
CHART_FILE = f"_static/live/{CHART.folder}/chart.umd.min.js"
PYODIDE_FILES = [f"_static/live/{PYODIDE.folder}/{name}" for name in PYODIDE.files]
PYODIDE_FILES.append("_static/live/stdlib-*.zip")


@pytest.fixture(scope="module")
def bare():
    """A page that holds two explorers and nothing else, the first of them in view."""
    regimes, policies = (explorer_html(find(name)) for name in ("regimes", "policies"))
    return bare_page("explorers", f'{regimes}<div style="height: 200vh"></div>{policies}')


@pytest.fixture
def chapter(site):
    return explorer_pages(site)["regimes"]


@pytest.fixture
def visit(warm_page, site_url, bare):
    route_bare(warm_page, bare)

    def go(name, query=""):
        warm_page.goto(f"{site_url}{BARE}{query}")
        root = warm_page.locator(f"#explorer-{name}")
        root.scroll_into_view_if_needed()
        return root

    return go


def assert_only_the_static_figure_shows(root, advice):
    expect(root.get_by_role("img", name=find("regimes").alt)).to_be_visible()
    assert root.locator(".still .explorer-chart svg:visible").count() == 2
    assert "0.556791 bits" in root.locator(".still dd:visible").all_inner_texts()
    assert root.locator("input:visible, button:visible, canvas:visible").count() == 0
    assert advice in root.inner_text()


def assert_it_fails_and_stays(page, address):
    page.goto(address + BARE)
    root = page.locator("#explorer-regimes[data-state=failed]")
    root.wait_for()
    assert_only_the_static_figure_shows(root, "reload the page")
    assert "run.py" not in root.inner_text()  # a reader of a published site has no such thing


def test_a_shared_link_restores_the_setting(visit):
    root = visit("regimes")
    page = root.page
    root.get_by_role("button", name="Ramp").click()
    wait_until_drawn(root, beta=0.75, source_energy=0.01)
    root.get_by_role("button", name="Copy link").click()
    root.get_by_text("is copied").wait_for()
    link = page.evaluate("navigator.clipboard.readText()")
    assert link.endswith("?regimes.beta=0.75&regimes.source_energy=0.01#explorer-regimes")

    visit("regimes")
    page.goto(link)
    wait_until_drawn(root, beta=0.75, source_energy=0.01)
    assert f"{solve(Scenario(6, 0.01, 1, 2, 1, 0.75)).throughput:.6f} bits" in root.inner_text()
    root.get_by_role("button", name="Reset").click()
    assert "?" not in page.url


def test_a_links_bad_values_are_refused_by_name(visit):
    query = "?policies.against=<b id=stray>&policies.beta=&policies.phases=1e9&policies.gamma1=3"
    root = visit("policies", f"{query}&policies.source_energy=NaN&policies.other=1")
    wait_until_drawn(root, gamma1=3)
    refused = "Plot against, Harvest β, Phases N, Source energy P₁₀, so"
    expect(root.get_by_role("status")).to_contain_text(refused)
    assert root.page.locator("#stray").count() == 0
    root.get_by_label("Plot against").select_option(label="β")
    wait_until_drawn(root, gamma1=3, against="β")


def test_on_a_phone_python_loads_late_keeps_an_early_move_and_takes_a_touch(
    new_page, site_url, chapter
):
    page, held = new_page(**PHONE), []
    page.context.route("**/ehlib.zip*", lambda route: held.append(route))
    page.context.route("**/sympy*.zip*", lambda route: held.append(route))
    page.goto(site_url + chapter)
    root = page.locator("#explorer-regimes")
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    assert root.get_attribute("data-state") == "waiting" and not page.workers

    with page.context.expect_event("request", lambda request: "ehlib.zip" in request.url):
        root.scroll_into_view_if_needed()
    expect(root.get_by_role("status")).to_contain_text("Loading Python")
    expect(root.get_by_role("img", name=find("regimes").alt)).to_be_visible()
    slider = root.get_by_label("Phases N")
    slider.press("ArrowRight")
    height = root.bounding_box()["height"]
    held.pop().continue_()
    wait_until_drawn(root, phases=7)
    assert root.bounding_box()["height"] == pytest.approx(height, abs=1)

    slider.tap(position={"x": slider.bounding_box()["width"] - 3, "y": 14})
    wait_until_drawn(root, phases=12)
    box = root.bounding_box()
    assert box["x"] >= 0 and box["x"] + box["width"] <= PHONE["viewport"]["width"]
    assert root.evaluate("root => root.scrollWidth <= root.clientWidth")
    assert len(page.workers) == 1 and not held  # nobody asked for SymPy

    page.emulate_media(media="print")
    assert_only_the_static_figure_shows(root, "Phases N: 6")


def test_without_javascript_the_figure_stays_and_nothing_offers_to_run(new_page, site_url, chapter):
    page = new_page(java_script_enabled=False)
    page.goto(site_url + chapter)
    assert_only_the_static_figure_shows(page.locator("#explorer-regimes"), "Turn on JavaScript")
    assert page.locator("article section :is(input, button, .answers):visible").count() == 0


def test_from_a_file_the_figure_says_how_to_make_it_live(page, site, chapter):
    page.goto((site / chapter).as_uri())
    assert_only_the_static_figure_shows(page.locator("#explorer-regimes"), "its web address")


@pytest.mark.parametrize(
    "part",
    ["_static/live/*/live-worker.js", "_static/live/*/ehlib.zip", CHART_FILE, *PYODIDE_FILES],
)
def test_when_part_of_the_runtime_is_missing_the_figure_stays(part, page, site, serve, bare):
    (missing,) = (path.relative_to(site).as_posix() for path in site.glob(part))
    assert_it_fails_and_stays(page, serve({BARE: bare, missing: None})[0])
