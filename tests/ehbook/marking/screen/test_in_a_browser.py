"""The marking screen as a lecturer uses it."""

import pytest
from playwright.sync_api import expect

from ehbook.marking.records.gradebook import read_gradebook
from tests.ehbook.coursework.answers import edited
from tests.ehbook.marking.cohort import Marked, run, save
from tests.ehbook.marking.test_course import on_disk, uploaded
from tests.ehbook.marking.test_nothing_lost import GOOD

from .conftest import ANN, BO, CY, DEE, ED, MARKUP
from .serving import command, screen

pytestmark = pytest.mark.slow

Q7 = "question?assignment=hw1&question=q7"
PAGES = ["", Q7, "everyone?assignment=hw1", "decisions", "flags", "history"]


def opened(page, address, where=Q7):
    page.goto(address + where)
    expect(page.locator("#answer .cell:visible").first).to_be_visible()
    return page


def keys(page, typed, saved):
    """Type with no pause, and wait until the last entry is said to be saved."""
    page.keyboard.type(typed)
    expect(page.locator("#status")).to_have_text(saved)


def key_of(out, student):
    return on_disk(out, student).key


@pytest.mark.sample
def test_a_class_is_marked_and_published_by_keyboard_alone(out, page):
    with command(out) as (process, address):
        page.goto(address)
        page.get_by_role("link", name="Mark q7: 3 to go").press("Enter")
        expect(page.locator("#student")).to_have_text(ANN)
        page.keyboard.type("assc=Say <why>, 3 times.\nGood.")
        page.keyboard.press("ControlOrMeta+Enter")
        keys(page, "2.wjm", f"Saved: {BO}, comment.")
        page.keyboard.type("0,25\ncsay")
        page.keyboard.press("Tab")  # to the one comment that holds "say"
        page.keyboard.press("Enter")
        page.get_by_role("button", name="Finish").press("Enter")
        expect(page.locator("main")).to_contain_text("hw1-feedback.zip, hw1-grades.csv")
        assert process.wait() == 0
    assert uploaded(out) == {"1001": "18.5", "1002": "6.5", "1003": "17.25"}
    assert on_disk(out, ANN).ticks == {"q7": [1, 0.5, 0]}
    comments = [on_disk(out, student).typed["comment on q7"] for student in (ANN, BO, CY)]
    assert comments == ["=Say <why>, 3 times.\nGood.", "Good.", "=Say <why>, 3 times."]
    assert "=Say &lt;why&gt;" in Marked(out).page(CY) and page.blocked == []
    assert "Changed marks" not in run(out).printed


def test_keys_that_outrun_the_server_reach_the_right_students(out, address, page):
    opened(page, address)
    held = []
    page.route("**/enter", lambda route: held.append(route), times=1)
    with page.expect_request("**/enter"):
        page.keyboard.type("1j2j3k0n7")
    expect(page.get_by_role("alertdialog")).to_contain_text("a mark from 0 to 3.")
    page.keyboard.press("Escape")
    page.get_by_role("link", name="History").click()  # which waits for the entries
    held[0].continue_()
    expect(page.locator("main tr")).to_have_count(4)
    assert [on_disk(out, student).mark("q7") for student in (ANN, BO, CY)] == [1, 0, 3]


def test_a_student_is_found_and_the_class_is_narrowed(address, page):
    keys(opened(page, address), "/cy ex\n1", f"Saved: {CY}, 1.")
    page.get_by_label("Whom to go through").select_option("Marked by hand")
    expect(page.locator("#place")).to_have_text("1 of 1, 2 to mark")
    keys(page, "j", "That was the last. Press n for those with no mark.")
    keys(page, "n3n3", f"Saved: {BO}, 3.")
    keys(page, "n", "Everyone has a mark.")


def test_an_answer_shows_its_formulas_pictures_code_output_and_plot(out, address, page):
    answer = opened(page, address, f"{Q7}&at={key_of(out, BO)}").locator("#answer")
    expect(answer.locator(".math > mjx-container > svg")).to_have_count(3)
    expect(answer.locator(".written strong")).to_have_text("GRE")
    expect(answer.locator(".written td").last).to_have_css("text-align", "right")
    expect(answer.locator(".code")).to_contain_text("plt.plot([1, 2])")
    expect(answer.locator(".output")).to_have_text("42")
    widths = page.evaluate(
        "Promise.all([...document.images].map((i) => i.decode().then(() => i.naturalWidth)))"
    )
    assert len(widths) == 2 and widths[0] == 1 and widths[1] > 300
    expect(page.locator(".point")).to_contain_text(["GRE wins", "EQ wins", "a supplement"])


def test_nothing_that_a_student_wrote_runs_or_reaches_the_next_answer(out, address, new_page):
    page = new_page(bypass_csp=True)  # the policy is a second defence: the first must hold alone
    for where in f"script?key={key_of(out, ANN)}", f"pair?key={key_of(out, ANN)}", Q7:
        page.goto(address + where)
        written = page.locator(".written")
        expect(written.locator(".math:not([role])")).to_have_count(0)
        expect(written.locator("svg")).to_have_count(4)
        expect(written).to_contain_text(MARKUP)
        expect(page.locator(".output")).to_have_text(MARKUP)
        found = "a, img, script, [href], [style*=fixed], .bar, #student"
        expect(written.locator(found)).to_have_count(0)
        assert page.evaluate("window.ran") is None and page.blocked == []
    less_or_equal = "#answer [data-c='2264']"
    expect(page.locator(less_or_equal)).to_have_count(0)  # Ann has made it ">"
    page.keyboard.press("j")
    expect(page.locator(less_or_equal)).to_have_count(1)


def test_an_entry_is_undone_and_redone_even_in_the_next_sitting(out, page):
    with screen(out) as address:
        keys(opened(page, address), "3j1j2", f"Saved: {CY}, 2.")
    with screen(out) as address:
        keys(opened(page, address), "uu", f"Undo: {BO}, hw1, q7: mark 1")
        expect(page.locator("#student")).to_have_text(BO)
        expect(page.locator("#mark")).to_have_value("")
        keys(page, "U", f"Redo: {BO}, hw1, q7: mark 1")
        page.get_by_role("link", name="History").click()
        page.locator("tr", has_text=ANN).get_by_role("button", name="Undo").click()
        expect(page.locator("tr", has_text=ANN)).to_have_count(2)
    assert uploaded(out) == {"1002": "5"}


def test_a_second_tab_cannot_overwrite_what_it_has_not_seen(out, address, new_page):
    first, second = opened(new_page(), address), opened(new_page(), address)
    keys(first, "3", f"Saved: {ANN}, 3.")
    keys(second, "1", "Not saved.")
    expect(second.get_by_role("alertdialog")).to_contain_text("now has '3' there")
    second.keyboard.type("j2")  # nothing is entered while the refusal shows
    second.keyboard.press("Escape")
    expect(second.locator("#mark")).to_have_value("3")
    keys(second, "1", f"Saved: {ANN}, 1.")
    first.evaluate("dispatchEvent(new Event('focus'))")
    expect(first.locator("#mark")).to_have_value("1")
    assert [on_disk(out, student).mark("q7") for student in (ANN, BO)] == [1, None]


def test_a_crash_keeps_what_was_saved_and_says_what_was_not(out, page):
    with command(out) as (process, address):
        keys(opened(page, address), "2cHalf a thou", f"Saved: {ANN}, comment.")  # after a pause
        process.kill()
        process.wait()
        page.keyboard.type("ght")
        page.keyboard.press("Escape")
        expect(page.get_by_role("alertdialog")).to_contain_text(f"{ANN}, comment: Half a thought")
        page.get_by_role("button", name="Close").click()
        expect(page.locator("#student")).to_contain_text("not answering")
    with screen(out) as address:
        opened(page, address)
        expect(page.locator("#student")).to_have_text(BO)  # the first with no mark
    assert uploaded(out) == {"1001": "19"}
    assert on_disk(out, ANN).typed["comment on q7"].startswith("Half")


def test_names_are_hidden_and_shown_again(address, page):
    keys(opened(page, address), "2", f"Saved: {ANN}, 2.")
    page.get_by_role("button", name="Hide names").click()
    expect(page.locator("#student")).to_contain_text("Student ")
    code = page.locator("#student").inner_text()
    keys(page, "u", f"{code}: q7 from 2 to none")
    page.get_by_role("button", name="Show names").click()
    expect(page.locator("#student")).to_have_text(ANN)


def test_an_appeal_shows_the_failing_case_and_the_mark_is_overruled(out, address, page):
    page.goto(address)
    row = page.locator("tr", has_text="Question 2")
    expect(row).to_contain_text("2 full, 1 none")
    expect(row.locator(".number").first).to_have_text("1.33")
    row.get_by_role("link", name="1 of the class lost points").click()
    expect(page.locator("#student")).to_have_text(BO)
    expect(page.locator(".failure dd")).to_contain_text(["[0.5, 2, 0, 0.1]", "-1.0", "0.12"])
    keys(page, "1", f"Saved: {BO}, 1.")
    assert on_disk(out, BO).total == 5
    keys(page, "x", f"Saved: {BO}, 0.")
    assert not on_disk(out, BO).by_hand


def test_a_whole_script_takes_a_total_a_penalty_and_a_comment(out, page):
    with screen(out) as address:
        page.goto(address)
        page.get_by_role("link", name=DEE).click()
        for label, text in ("Total, in", "12"), ("Adjustment", "−2"), ("on the whole", "Late."):
            page.get_by_label(label).fill(text)
        page.get_by_label("Adjustment").fill("lots")
        page.keyboard.press("Enter")
        expect(page.get_by_role("alertdialog")).to_contain_text("'lots' is not a number")
        expect(page.locator("#total")).to_have_text("10")
    assert uploaded(out) == {"1004": "10"} and "Late." in Marked(out).page(DEE)


def test_a_refusal_on_a_whole_script_stays_while_a_comment_is_typed(out, address, page):
    page.goto(f"{address}script?key={key_of(out, BO)}")
    box = page.get_by_role("region", name="q2").get_by_label("Your mark")
    box.fill("5")
    page.keyboard.press("Tab")
    page.keyboard.type("Th")
    expect(page.get_by_role("alertdialog")).to_contain_text("Type a number from 0 to 2")
    with page.expect_response("**/enter"):
        page.keyboard.type("is is my comment.\nAll of it.")
        page.keyboard.press("Tab")
    expect(page.get_by_role("alertdialog")).to_contain_text("q2 is '5'")
    expect(page.locator("#status")).to_have_text("Not saved.")
    box.fill("1")
    keys(page, "\n", "Saved.")
    expect(page.get_by_role("alertdialog")).to_be_hidden()
    assert on_disk(out, BO).typed == {"comment on q2": "This is my comment.\nAll of it."}
    assert on_disk(out, BO).by_hand == {"q2": 1}


def test_a_refusal_on_a_questions_page_stays_while_a_comment_is_typed(out, address, page):
    opened(page, address).keyboard.type("m5")
    page.keyboard.press("Tab")  # to a button, which no space may press
    keys(page, " 1jcThis is my comment.", f"Saved: {ANN}, comment.")
    page.keyboard.press("Escape")
    expect(page.get_by_role("alertdialog")).to_contain_text(f"Give {ANN} a mark from 0 to 3.")
    keys(page, "", f"Saved: {ANN}, comment.")
    page.keyboard.press("Escape")
    keys(page, "2", f"Saved: {ANN}, 2.")
    assert on_disk(out, ANN).typed == {"comment on q7": "This is my comment."}


@pytest.mark.parametrize("whole", [True, False], ids=["script", "question"])
def test_a_comment_is_saved_as_it_is_typed_and_only_then_said_to_be(out, address, page, whole):
    page.goto(address + (f"script?key={key_of(out, ANN)}" if whole else Q7))
    expect(page.locator(".written")).to_be_visible()
    page.locator("textarea").last.focus()
    saved = "Saved." if whole else f"Saved: {ANN}, comment."
    keys(page, "Good", saved)
    assert on_disk(out, ANN).typed == {"comment on q7": "Good"}
    held = []
    page.route("**/enter", lambda route: held.append(route), times=1)
    with page.expect_request("**/enter"):
        page.keyboard.type(", but")
        assert "Saved" not in page.locator("#status").inner_text()
    expect(page.locator("textarea").last).to_be_focused()
    held[0].continue_()
    keys(page, " short.", saved)
    assert on_disk(out, ANN).typed == {"comment on q7": "Good, but short."}


def test_an_entry_is_refused_once_a_second_tab_has_taken_other_work(out, tmp_path, new_page):
    Marked(out).type(BO, q1="1")
    again = edited("hw1", []).set("q7-work", "1").set("q7-written", "A second try.")
    run(out, save(tmp_path / "late", {"boexample_1002_602_hw1.ipynb": again}))
    with screen(out) as address:
        question = opened(new_page(), address, f"{Q7}&at={key_of(out, BO)}")
        script, other = new_page(), new_page()
        script.goto(f"{address}script?key={key_of(out, BO)}")
        other.goto(address + "decisions")
        other.get_by_role("button", name="Take the new marks").click()
        expect(other.locator("main")).to_contain_text("Nothing waits")
        script.get_by_label("Your mark").last.fill("1")
        for page, typed in (script, "\n"), (question, "1"):
            keys(page, typed, "Not saved.")
            expect(page.get_by_role("alertdialog")).to_contain_text("now has other work")
            page.get_by_role("button", name="Close").click()
            expect(page.locator(".written")).to_have_text("A second try.")
        assert on_disk(out, BO).mark("q7") is None
        keys(question, "3", f"Saved: {BO}, 3.")


def test_new_work_is_read_first_and_then_waits_beside_the_old_entries(out, tmp_path, page):
    Marked(out).type(CY, q1="1", q7="0.5", **{"comment on q7": "Too short."})
    again = edited("hw1", []).set("q7-work", "1").set("q7-written", "A second try.")
    again.edit("q1-answer", "1 + snr", "snr + 1")
    run(out, save(tmp_path / "late", {"cyexample_1003_603_hw1.ipynb": again}))
    with screen(out) as address:
        page.goto(address + "decisions")
        page.get_by_role("link", name="Read the new work").click()
        expect(page.locator(".written").first).to_have_text("A second try.")
        assert page.locator("main input, main textarea").count() == 0
        page.get_by_role("main").get_by_role("link", name="Decisions").click()
        page.get_by_role("button", name="Take the new marks").click()
        expect(page.locator("main")).to_contain_text("Nothing waits")

        opened(page, address, f"{Q7}&at={key_of(out, CY)}")
        expect(page.locator(".earlier")).to_contain_text("your mark of 0.5.")
        expect(page.locator(".earlier")).to_contain_text("You wrote: Too short.")
        expect(page.locator(".earlier .written")).to_have_text("EQ.")
        expect(page.locator("#comment")).to_have_value("")
        keys(page, "3", f"Saved: {CY}, 3.")
        opened(page, address, Q7.replace("q7", "q1"))  # it opens at the first with no mark
        expect(page.locator("#student")).to_have_text(CY)
        expect(page.locator("#answer")).to_contain_text("gave 3 of 3. It waits for your mark.")
        keys(page, "3", f"Saved: {CY}, 3.")
    assert uploaded(out) == {"1003": "20"}


@pytest.mark.parametrize(
    ("where", "button"), [("history", "Undo"), ("", "Void q7"), ("decisions", ED)]
)
def test_two_quick_clicks_do_a_thing_once(out, tmp_path, page, where, button):
    run(out, save(tmp_path / "late", {"eddie_9999_603_hw1.ipynb": GOOD}))
    with screen(out) as address:
        keys(opened(page, address), "2", f"Saved: {ANN}, 2.")
        page.goto(address + where)
        pressed = page.get_by_role("button", name=button)
        # The page counts the forms that would go, and stays.
        count = "() => { sent = 0; onsubmit = (e) => ((sent += !e.defaultPrevented), false); }"
        page.evaluate(count)
        pressed.click()
        pressed.click()
        assert page.evaluate("sent") == 1
        page.reload()  # as if the first click had been answered at once
        page.evaluate(count)
        pressed.dispatch_event("click", {"detail": 2})
        assert page.evaluate("sent") == 0


def test_a_student_is_found_without_accents_and_in_any_order(tmp_path, page):
    names = ["Abbott, Joanna", "Abbott, Ann", "Díaz, Łucja", "O'Weiß, Bo"]
    out = run(tmp_path / "out", save(tmp_path / "in", {f"{n}/hw1.ipynb": GOOD for n in names})).out
    with screen(out) as address:
        page.goto(address + Q7)
        expect(page.locator("#student")).to_have_text(names[1])
        for typed, at in ("diaz", 2), ("Ann Abbott", 1), ("lucja", 2), ("oweiss", 3), ("joan", 0):
            page.keyboard.type(f"/{typed}\n")
            expect(page.locator("#student")).to_have_text(names[at])
        keys(page, "/Ann Díaz\n", "Nobody here has that name.")


def test_a_comment_keeps_its_key(out, address, page):
    opened(page, address).keyboard.type("cRare.")
    page.keyboard.press("ControlOrMeta+Enter")
    page.keyboard.type("cCommon.")
    page.keyboard.press("ControlOrMeta+Enter")
    keys(page, "w", f"Saved: {CY}, comment.")
    page.reload()
    expect(page.locator("#used button")).to_have_text(["Rare.q", "Common.w"])
    keys(page, "kkq", f"Saved: {ANN}, comment.")  # which takes out the only use of the first
    expect(page.locator("#used button")).to_have_text(["Common.w"])


def test_a_question_is_voided_and_put_back(out, address, page):
    page.goto(address)
    page.get_by_role("button", name="Void q7").click()
    expect(page.locator("main")).to_contain_text("3 of 5 finished, with a mean of 12.67")
    assert uploaded(out) == {"1001": "20", "1002": "4.71", "1003": "20"}
    page.get_by_role("button", name="Put back q7").click()
    expect(page.locator("main")).to_contain_text("0 of 5 finished")
    assert not list(out.glob("upload/*"))


def test_decisions_are_settled(out, tmp_path, page):
    Marked(out).type(BO, q7="1")
    late = {"boexample_1002_602_hw1.ipynb": GOOD, "eddie_9999_603_hw1.ipynb": GOOD}
    run(out, save(tmp_path / "late", late))
    with screen(out) as address:
        page.goto(address)
        page.get_by_role("link", name="2 decisions wait").click()
        page.get_by_role("button", name=ED).click()
        page.get_by_role("button", name="Take the new marks").click()
        expect(page.locator("main")).to_contain_text("Nothing waits")
    totals = {r.student: r.total for r in read_gradebook(out / "gradebook.json").results}
    assert totals == {ANN: 17, BO: 17, CY: 17, DEE: None, ED: 17}


def test_a_flagged_pair_is_side_by_side(address, page):
    page.goto(address + "flags")
    page.get_by_role("link", name=f"{ANN} beside {CY}").click()
    left, right = (code.bounding_box() for code in page.locator(".pair .code").all()[:2])
    assert left["y"] == right["y"] and left["x"] + left["width"] <= right["x"]
    expect(page.locator("h2", has_text="identical")).to_have_count(6)


def test_a_slip_in_the_sheet_is_shown_and_stops_no_marking(out, page):
    with screen(out) as address:
        Marked(out).type(CY, q7="9")
        page.goto(address)
        expect(page.locator("#trouble")).to_contain_text("q7 is '9'")
        keys(opened(page, address), "3", f"Saved: {ANN}, 3.")
        Marked(out).type(CY, q7="1")
        page.goto(address)
        expect(page.locator("#trouble")).to_be_hidden()
    assert uploaded(out) == {"1001": "20", "1003": "18"}


@pytest.mark.parametrize(("width", "theme"), [(360, "light"), (1280, "dark")])
def test_every_page_fits_is_accessible_and_keeps_the_policy(
    out, address, new_page, axe, width, theme
):
    page = new_page(viewport={"width": width, "height": 740}, color_scheme=theme)
    complaints = []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(error.message))
    bo = key_of(out, BO)
    keys(opened(page, address, f"{Q7}&at={bo}"), "ass", f"Saved: {BO}, 1.5.")
    for where in [*PAGES, f"{Q7}&at={bo}", f"script?key={bo}", f"pair?key={bo}"]:
        opened(page, address, where) if Q7 in where else page.goto(address + where)
        expect(page.locator(".math:not([role])")).to_have_count(0)
        assert page.evaluate("document.documentElement.scrollWidth") <= width, where
        page.evaluate(axe)
        found = page.evaluate("axe.run({ preload: false })")["violations"]
        serious = [v for v in found if v["impact"] in ("serious", "critical")]
        assert [(v["id"], v["nodes"][0]["html"]) for v in serious] == [], where
        assert complaints == [] and page.blocked == [], where
