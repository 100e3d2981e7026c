"""The built book in Chromium, with all but loopback blocked."""

import zipfile
from pathlib import Path

from playwright.sync_api import expect

from tests.support.contents import PAGES

from .live.checks import FAULTS

PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True}


def test_the_page_check_sees_each_kind_of_fault(new_page, site_url):
    page = new_page(**PHONE)
    page.goto(f"{site_url}book/references.html")
    page.evaluate(
        r"""async () => {
          await MathJax.startup.promise;
          document.querySelector("article section").insertAdjacentHTML("beforeend", `
            <span class="math">\\(x^1^2\\) \\(\\nosuch\\)</span> <p>$y$</p> <img src="none.png">
            <p style="width: 900px">wide</p>
            <div style="overflow: auto">&nbsp;<hr width=900></div>`);
          await MathJax.typesetPromise();
        }"""
    )
    faults = page.evaluate(FAULTS)
    assert sum(fault.startswith("MathJax error") for fault in faults) == 2
    assert {fault.split(":")[0] for fault in faults} == {
        "MathJax error",
        "raw markup",
        "broken image",
        "no alt text",
        "sideways scroll",
        "out of the keyboard's reach",
    }


def test_a_request_beyond_loopback_is_noticed(page, site_url):
    page.route("https://example.invalid/", lambda route: route.abort())
    page.goto(f"{site_url}_static/licences/index.html")
    page.evaluate("fetch('https://example.invalid/').catch(() => {})")
    assert page.blocked == ["https://example.invalid/"]


def test_mathematics_renders_straight_from_disk(page, site):
    page.goto((site / "book" / "notation.html").as_uri())
    assert page.evaluate(FAULTS) == []
    assert page.locator("mjx-container").count() > 20


def test_the_front_door_and_next_need_no_javascript(new_page, site_url):
    page = new_page(java_script_enabled=False)
    page.goto(site_url)
    page.wait_for_url(f"{site_url}book/{PAGES[0]}.html")
    page.click("a.right-next")
    page.wait_for_url(f"{site_url}book/{PAGES[1]}.html")


def test_a_phone_can_open_the_contents_and_follow_them(new_page, site_url):
    page = new_page(**PHONE)
    page.goto(f"{site_url}book/references.html")
    link = page.locator(".bd-sidebar-primary a[href='coursework.html']")
    expect(link).not_to_be_in_viewport()
    page.tap(".bd-header-article .primary-toggle")
    expect(page.locator(".bd-sidebar-primary")).to_be_in_viewport(ratio=0.9)
    link.tap()  # the list is longer than the screen, so this scrolls to the link as a reader would
    expect(page.locator("article h1")).to_contain_text("Coursework")


def test_a_solution_unfolds_from_the_keyboard(page, site_url):
    page.goto(f"{site_url}book/01-model.html#exercise-1-1")
    page.evaluate("MathJax.startup.promise")
    expect(page.locator("#exercise-1-1 h3")).to_be_in_viewport()
    solution = page.locator("#exercise-1-1 details.solution > div")
    expect(solution).to_be_hidden()
    page.locator("#exercise-1-1 details.solution > summary").press("Enter")
    expect(solution).to_be_visible()


def test_the_download_menu_gives_the_zip_and_the_notebook(page, site_url):
    page.goto(f"{site_url}book/references.html")
    page.get_by_label("Download this page").hover()
    with page.expect_download() as download:
        page.get_by_role("link", name="All notebooks").click()
    with zipfile.ZipFile(download.value.path()) as archive:
        assert "01-model.ipynb" in archive.namelist()
    with page.expect_download() as download:
        page.get_by_role("link", name="This page (.ipynb)").click()
    assert download.value.suggested_filename == "references.ipynb"


def test_a_notebook_downloads_from_disk_too(page, site):
    page.goto((site / "book" / "coursework.html").as_uri())
    page.get_by_label("Download this page").hover()
    for link, file in [
        (page.get_by_role("link", name="This page"), "_sources/book/coursework.md"),
        (page.locator("article a[href$='hw1.ipynb']"), "book/handouts/hw1.ipynb"),
    ]:
        with page.expect_download() as download:
            link.click()
        assert download.value.suggested_filename == Path(file).name
        assert download.value.path().read_bytes() == (site / file).read_bytes()


def test_figures_follow_the_theme_and_paper_is_light(new_page, site):
    looks = """[".highlight .k", "article p"].map(
        (part) => getComputedStyle(document.querySelector(part)).color
    ).concat(document.querySelector("img.in-dark").checkVisibility())"""
    seen = {}
    for theme in "light", "dark":
        page = new_page(color_scheme=theme)
        page.goto((site / "book" / "index.html").as_uri())
        seen[theme] = page.evaluate(looks)
    assert all(light != dark for light, dark in zip(*seen.values(), strict=True))
    page.evaluate(f"addEventListener('beforeprint', () => (window.printed = {looks}))")
    page.pdf(page_ranges="1")
    assert page.evaluate("printed") == seen["light"]
    assert page.evaluate(looks) == seen["dark"]


def test_an_example_is_copied_without_its_prompts_and_output(new_page, site_url):
    page = new_page(permissions=["clipboard-read", "clipboard-write"])
    page.goto(f"{site_url}book/api.html")
    example = page.locator("dl:has(> [id='ehlib.solve']) .highlight").last
    assert ">>>" in example.inner_text() and "0.619556" in example.inner_text()
    example.hover()
    example.locator("button.copybtn").click()
    copied = page.evaluate("navigator.clipboard.readText()")
    assert copied.startswith("best = solve(") and ">>>" not in copied and "0.619556" not in copied


def test_the_first_screen_draws_the_system_and_says_where_to_start(new_page, site):
    page = new_page(viewport={"width": 1280, "height": 800})
    page.goto((site / "book" / "index.html").as_uri())
    for part in "#figure-0-0", "a[href='the-paper.html']", "a[href='lecturers.html']":
        expect(page.locator(f"article {part}").first).to_be_in_viewport(ratio=1)


def test_the_contents_lead_to_each_statements_chapter(page, site):
    page.goto((site / "book" / "index.html").as_uri())
    links = page.locator(".bd-sidebar-primary nav a.reference")
    assert links.first.get_attribute("href") == "the-paper.html"
    for statement, chapter in {
        "Propositions 1 and 2": "04-reduction",
        "Remark 1": "05-equal-split",
        "Proposition 3": "06-ramp",
        "Proposition 4, Remarks 2 and 3": "07-four-cases",
    }.items():
        assert links.filter(has_text=statement).get_attribute("href") == f"{chapter}.html"
