"""A reader's work is never lost: not by a reload, a second tab, Reset or a new edition."""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

from .cells import cell, editor, write

CHAPTER = "book/01-model.html"
# What a browser held after some answers were given on the site of that release.
RELEASED = Path(__file__).with_name("answers-8105cf4.json").read_text(encoding="utf-8")


def throughput(page):
    return page.locator("#answer-1-1 form").nth(2)


def answer(page, text):
    throughput(page).get_by_role("textbox").fill(text)
    page.keyboard.press("Enter")
    throughput(page).locator(".answer-sign:not(:empty)").wait_for()


def first_cell(page):
    return page.locator(".runnable:has(.run-tools)").first


def do_some_work(page):
    write(first_cell(page), "edited = 1")
    write(cell(page, "work-1-1"), "if 1:\n    print('<b>mine</b>')")
    answer(page, "2.904")


def expect_that_work(page):
    expect(first_cell(page).get_by_role("textbox")).to_have_text("edited = 1")
    field = cell(page, "work-1-1").get_by_role("textbox")
    expect(field).to_contain_text("mine")
    assert field.text_content() == "if 1:\n    print('<b>mine</b>')\n"
    expect(throughput(page).get_by_role("status")).to_contain_text("Right")
    assert not page.workers, "nothing runs until the reader says so"


def save(page, button="Save my work to a file"):
    with page.expect_download() as download:
        page.get_by_role("button", name=button).click()
    return download.value.path()


def load(page, path):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Load it from a file").click()
    chooser.value.set_files(path)
    return page.locator(".work-panel").get_by_role("status")


@pytest.fixture
def chapter(page, serve):
    page.goto(serve({})[0] + CHAPTER)
    return page


def test_work_survives_a_reload_and_the_way_back(chapter):
    do_some_work(chapter)
    chapter.click("a.right-next")
    chapter.wait_for_url(lambda address: CHAPTER not in address)
    chapter.go_back()
    expect_that_work(chapter)
    chapter.reload()
    expect_that_work(chapter)


def test_a_second_tab_follows_the_first_and_cannot_erase_it(chapter):
    older = chapter.context.new_page()
    older.goto(chapter.url)
    do_some_work(chapter)
    throughput(older).get_by_role("button", name="Check").click()
    expect_that_work(older)
    chapter.reload()
    expect_that_work(chapter)


def test_reset_and_clear_can_be_undone(chapter):
    do_some_work(chapter)
    root = first_cell(chapter)
    root.get_by_role("button", name="Reset", exact=True).click()
    expect(editor(root)).not_to_contain_text("edited")
    chapter.keyboard.press("ControlOrMeta+z")
    expect(editor(root)).to_have_text("edited = 1")

    root.get_by_role("button", name="Reset", exact=True).click()
    chapter.keyboard.type("x")  # a stray key must not take the way back with it
    chapter.reload()
    root.get_by_role("button", name="Undo reset").click()
    for place in "#answer-1-1", ".answers-progress":
        chapter.locator(place).get_by_role("button", name="Clear").click()
        expect(throughput(chapter).get_by_role("textbox")).to_have_value("")
        chapter.locator(place).get_by_role("button", name="Undo clear").click()
    chapter.reload()
    expect_that_work(chapter)


def test_work_survives_a_new_edition(page, site, serve):
    changes = {}
    page.goto(serve(changes)[0] + CHAPTER)
    do_some_work(page)
    html = (site / CHAPTER).read_text(encoding="utf-8")
    edited = html.index(f"&quot;{first_cell(page).get_attribute('data-id')}&quot;")
    code = html.index("<pre>", html.rindex("cell_input", 0, edited)) + len("<pre>")
    html = f"{html[:code]}# new\n{html[code:]}"
    changes[CHAPTER] = html.replace(
        "{&quot;exercise&quot;: &quot;1.1", "{&quot;exercise&quot;: &quot;1.9"
    ).encode()
    page.reload()
    expect(first_cell(page).get_by_role("textbox")).to_have_text("edited = 1")
    expect(first_cell(page)).to_contain_text("has changed since you edited it")
    expect(page.locator(".work-orphans pre")).to_contain_text("<b>mine</b>")


def test_the_front_page_has_one_set_of_work_at_either_address(page, serve):
    address = serve({})[0]
    page.goto(f"{address}book/")
    write(first_cell(page), "edited = 1")
    page.goto(f"{address}book/index.html")
    expect(editor(first_cell(page))).to_have_text("edited = 1")

    # Work at book/ used to be stored with no page's name. If both have some, neither is lost.
    nameless = f"work /  {first_cell(page).get_attribute('data-id')}"
    store = "([key, text]) => localStorage.setItem(key, JSON.stringify({text}))"
    page.evaluate(store, [nameless, "older = 1"])
    page.reload()
    expect(editor(first_cell(page))).to_have_text("edited = 1")
    expect(page.locator(".work-orphans pre")).to_have_text("older = 1")
    page.evaluate("localStorage.clear()")
    page.evaluate(store, [nameless, "older = 1"])
    page.reload()
    expect(editor(first_cell(page))).to_have_text("older = 1")


def test_a_file_carries_work_to_another_computer(chapter, new_page, site_url, tmp_path):
    do_some_work(chapter)
    saved = save(chapter)
    other = new_page()
    other.goto(site_url + CHAPTER)  # another address, too
    answer(other, "3.5")
    expect(load(other, saved)).to_contain_text("you chose not to")  # Playwright says no
    expect(throughput(other).get_by_role("textbox")).to_have_value("3.5")
    asked = []
    other.on("dialog", lambda dialog: (asked.append(dialog.message), dialog.accept()))
    expect(load(other, saved)).to_contain_text("loaded: 3.")
    assert "replace 1 of your" in asked[0]
    expect_that_work(other)
    other.get_by_role("button", name="Undo that").click()
    expect(throughput(other).get_by_role("textbox")).to_have_value("3.5")

    later = json.dumps(json.loads(saved.read_bytes()) | {"format": 2}).encode()
    for content, cause in [
        (saved.read_bytes()[:-20], "damaged"),
        (b"null", "was not made by"),
        (later, "a later edition"),
    ]:
        (tmp_path / "bad.json").write_bytes(content)
        expect(load(other, tmp_path / "bad.json")).to_contain_text(cause)
    expect(throughput(other).get_by_role("textbox")).to_have_value("3.5")
    (tmp_path / "notepad.json").write_bytes(
        b"\xef\xbb\xbf" + saved.read_bytes().replace(b"\n", b"\r\n")
    )
    expect(load(other, tmp_path / "notepad.json")).to_contain_text("loaded: 3")


@pytest.mark.parametrize(
    "fault",
    [
        "Object.defineProperty(window, 'localStorage', {get() { throw 1 }})",
        "const set = Storage.prototype.setItem;"
        "Storage.prototype.setItem = function (k, v) {"
        "  if (v.length > 30) throw 1; set.call(this, k, v) }",
    ],
    ids=["off", "full"],
)
def test_the_page_warns_when_work_will_not_be_kept_and_can_still_save_it(fault, page, serve):
    page.add_init_script(fault)
    page.goto(serve({})[0] + CHAPTER)
    do_some_work(page)
    expect(page.locator(".work-warning")).to_be_in_viewport()
    assert len(json.loads(save(page, "Save it to a file").read_bytes())["work"]) == 3


def test_answers_stored_by_the_last_release_still_load(chapter):
    chapter.evaluate("stored => Object.assign(localStorage, JSON.parse(stored)) && 0", RELEASED)
    chapter.reload()
    forms = chapter.locator("#answer-1-1 form")
    expect(forms.first.get_by_role("textbox")).to_have_value("2, 2")
    expect(forms.nth(1).get_by_label("Phase 2")).to_be_checked()
    expect(chapter.locator("#answer-1-1 .answers-score")).to_have_text("2 of 3 right")
    expect(chapter.locator("#answer-1-3 input").last).to_have_value("(6, 3)")
    expect(chapter.locator("#answer-1-3 .answers-score")).to_have_text("Solved")
