"""A link to an equation, a box or a figure shows it in place."""

import json
import re

from playwright.sync_api import expect

from tests.support.contents import PAGES

LINK = re.compile(r'<a class="([^"]*)" href="(?:([\w-]+)\.html)?#([a-z]+[-\d]+\d)"')
PATIENCE = {"timeout": 60_000}


def previews(site, name):
    script = site / "_static" / "data" / "previews" / "book" / f"{name}.html.js"
    return json.loads(script.read_text(encoding="utf-8").partition(" = ")[2].rstrip(";\n"))


def test_every_link_to_a_label_has_its_preview_and_no_solution(site):
    known = {name: previews(site, name) for name in PAGES}
    for name in PAGES:
        html = (site / "book" / f"{name}.html").read_text(encoding="utf-8")
        article = html[html.index("<article") : html.index("</article>")]
        for classes, target, anchor in LINK.findall(article):
            if "headerlink" not in classes and not re.fullmatch(r"id\d+|\w+-\d{4}", anchor):
                assert "has-preview" in classes and known[target or name][anchor], (name, anchor)
    assert 'class="math' in known["06-ramp"]["equation-6-1"]
    assert "<img" in known["06-ramp"]["figure-6-1"]
    assert "Exercise 6.1" in known["06-ramp"]["exercise-6-1"]
    assert not [text for page in known.values() for text in page.values() if "<details" in text]


def test_hover_and_focus_show_it_typeset_even_from_disk(page, site):
    page.goto((site / "book" / "claims.html").as_uri())
    page.evaluate("MathJax.startup.promise")
    card = page.locator("#link-preview")
    page.locator("article a[href='05-equal-split.html#remark-1']:visible").first.hover()
    expect(card.locator(".box-title")).to_contain_text("Remark 1", **PATIENCE)
    expect(card).to_be_in_viewport(ratio=1)
    page.locator("article h1").hover()
    expect(card).to_be_hidden(**PATIENCE)

    page.goto((site / "book" / "01-model.html").as_uri())
    page.evaluate("MathJax.startup.promise")
    page.mouse.move(0, 0)
    page.keyboard.press("Tab")
    link = page.locator("article a[href='#equation-1-2']:visible").first
    link.focus()
    expect(link).to_have_attribute("aria-describedby", "link-preview", **PATIENCE)
    expect(card.locator("mjx-container")).to_contain_text("(1.2)")
    assert card.locator("mjx-merror, [id]").count() == 0
    page.keyboard.press("Escape")
    expect(card).to_be_hidden()


def test_on_a_phone_the_first_tap_shows_it_and_the_second_goes(new_page, site_url):
    page = new_page(viewport={"width": 360, "height": 740}, has_touch=True)
    page.goto(f"{site_url}book/claims.html")
    page.evaluate("MathJax.startup.promise")
    link = page.locator("article a[href='05-equal-split.html#remark-1']:visible").first
    link.tap()
    expect(page.locator("#link-preview .box-title")).to_be_visible(**PATIENCE)
    expect(page.locator("#link-preview")).to_be_in_viewport(ratio=1)
    link.tap()
    page.wait_for_url("**/05-equal-split.html#remark-1", wait_until="commit")
