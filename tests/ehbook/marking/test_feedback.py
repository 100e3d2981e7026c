"""What a student's feedback says, and that a page with several readers has nothing personal."""

import json
import re

import pytest
from bs4 import BeautifulSoup

from ehbook.marking.course import open_course
from ehbook.marking.output.safe_html import markdown, plain
from ehbook.marking.output.tex_to_mathml import with_mathml, with_tex
from ehbook.marking.output.write_pages import page_name
from tests.ehbook.coursework.answers import edited
from tests.ehbook.marking.cohort import run

from . import importers
from .test_course import ANN, BO, CY, EXPORT, key
from .test_nothing_lost import POOR
from .test_platforms import TEAMS
from .test_upload import HW1, first_run, sent

OWN = {"exampleann_1001_501_hw1.ipynb": HW1, "examplebo_1002_502_scan.pdf": b""}


def words(page):
    """The text of a page, or of its notebook form."""
    if page.startswith("{"):
        page = json.loads(page)["cells"][0]["source"]
    soup = BeautifulSoup(page, "html.parser")
    return " ".join((soup.main or soup).get_text(" ").split())


def on_canvas(marked):
    pages = importers.canvas_feedback(marked.out / "upload" / "hw1-feedback.zip")
    return {user: words(page) for (user, _), page in pages.items()}


def test_a_typed_total_comes_with_its_penalty_and_the_questions_comments(tmp_path):
    marked = first_run(tmp_path, OWN, EXPORT)
    with open_course(marked.out) as course:
        course.enter_overall(key(course, BO), total=12, adjustment=-2)
        course.enter(key(course, BO), "q3", comment="Mind the rounding.")
    for page in words(marked.page(BO)), on_canvas(marked)["1002"]:
        assert "hw1: 10 of 20" in page and "Mind the rounding." in page
        assert "as a whole 12 of 20 Adjustment -2" in page and "awaiting" not in page


@pytest.mark.parametrize(
    ("most", "void", "uploaded", "sum_"),
    [("20", "q3", "18.12", "14.5 × 20 ÷ 16"), ("100", "", "92.5", "18.5 × 100 ÷ 20")],
)
def test_a_scaled_mark_is_given_as_it_is_uploaded(tmp_path, most, void, uploaded, sum_):
    marked = first_run(tmp_path, OWN, EXPORT.replace(",20", f",{most}"))
    marked.type(ANN, q7="1.5")
    run(marked.out, *["--void", void] * bool(void))
    assert sent(marked)[1][3] == uploaded
    for page in words(marked.page(ANN)), on_canvas(marked)["1001"]:
        assert f"this is {uploaded} of {most} : {sum_}" in page
        assert ("q3 does not count for anyone" in page) == bool(void)


def test_ticks_are_given_and_only_a_point_earned_in_full_is_quoted(tmp_path):
    marked = first_run(tmp_path, OWN, EXPORT)
    with open_course(marked.out) as course:
        course.enter(key(course, ANN), "q7", ticks=[1, 0.5, 0])
    page = words(marked.page(ANN))
    assert "Part 1: 1 of 1 GRE wins for the poor source, by 1.75 bits" in page
    assert "Part 2: 0.5 of 1 Part 3: 0 of 1" in page and "Give half" not in page
    assert "by 4.67 bits to 2.38" not in page and "is not enough" not in page


def test_a_moodle_group_gets_one_page_with_nothing_personal(tmp_path):
    files = {
        "Team A_73_assignsubmission_file/hw1.ipynb": HW1,
        "Team B_71_assignsubmission_file/hw1.ipynb": POOR,
    }
    marked = first_run(tmp_path, files, TEAMS)
    with open_course(marked.out) as course:
        ann, bo, cy = (key(course, student) for student in (ANN, BO, CY))
        course.enter(cy, "q7", mark=1)
        course.enter(ann, "q7", ticks=[1, 1, 0], comment="For both.")
        assert re.search(f"No page in the zip.*: {ANN}", " ".join(course.publish()["hw1"]))
        course.enter(bo, "q7", ticks=[1, 1, 0], comment="For both.")
        course.enter(bo, "q1", mark=0.37, comment="You did not help.")
        course.enter_overall(ann, adjustment=-1.75, comment="Get well soon.")
    zipped = marked.out / "upload" / "hw1-feedback.zip"
    assert set(importers.moodle_feedback(zipped)) == {71, 73}  # the folders' own numbers
    pages = importers.moodle_feedback(zipped, groups={73: [71, 72], 71: [73]})
    assert pages[71] == pages[72] and "hw1: 5 of 20, before any adjustment" in words(pages[73])
    page = words(pages[71])
    assert "For both." in page and "Part 2: 1 of 1" in page and "2 of 3" in page
    assert re.search(r"Question 1[^?]*? not shown Question 2", page)
    for private in "Example", "0.37", "did not help", "Get well", "-1.75", "Adjustment", "of 20":
        assert private not in page
    assert "Get well soon." in marked.page(ANN) and "You did not help." in marked.page(BO)


def test_no_page_goes_by_a_participants_number_where_the_folders_have_others(tmp_path):
    files = {"Team A_73_assignsubmission_file/hw1.ipynb": HW1}
    marked = first_run(tmp_path, files, TEAMS.replace("Group", "Ryhmä"))
    marked.type(CY, total="5")
    assert re.search(f"No page in the zip.*: {CY}", run(marked.out).printed)
    assert [path.name for path in marked.out.glob("upload/*")] == ["hw1-grades.csv"]


@pytest.mark.parametrize(
    ("file", "team"),
    [("exampleann", ["--team", ANN, BO]), ("rangers", ["--team", ANN, BO]), ("rangers", [])],
)
def test_a_canvas_file_that_may_be_a_groups_has_nothing_personal(tmp_path, file, team):
    files = {f"{file}_1001_501_hw1.ipynb": HW1, "examplecy_1003_503_hw1.ipynb": HW1}
    marked = first_run(tmp_path, files, EXPORT, *team)
    with open_course(marked.out) as course:
        for student in ANN, CY:
            course.enter(key(course, student), "q7", ticks=[1, 1, 0], comment="Say why.")
            course.enter_overall(key(course, student), adjustment=-4)
        assert re.search(f"nothing personal.*: {ANN}", " ".join(course.publish()["hw1"]))
    pages = on_canvas(marked)
    assert "hw1: 19 of 20, before any adjustment" in pages["1001"]
    assert pages["1001"].count("Say why.") == 1 and "Part 1: 1 of 1" in pages["1001"]
    assert not [private for private in ("xample", "-4", "15 of") if private in pages["1001"]]
    assert f"Feedback for {CY} hw1: 15 of 20" in pages["1003"]


@pytest.mark.slow
def test_formulas_are_typeset_with_no_script_and_fit_a_phone(tmp_path, new_page):
    answer = r"As $\frac{a}{b} < \beta$, \[\begin{aligned} x &= 1 \\ y &= 2 \end{aligned}\]"
    work = edited("hw1", []).set("q7-written", answer + r" $a\hspace{900em}b$")
    marked = first_run(tmp_path, {"Ann/hw1.ipynb": work})
    with open_course(marked.out) as course:
        course.schemes()["hw1"].questions["q7"].points[0] = r"It has $\sqrt{2}$."
        comment = r"Not $x^2$, for $5 or $6. 2*3*4"
        course.enter(key(course, "Ann"), "q7", ticks=[1, 0, 0], comment=comment)
    page = new_page(viewport={"width": 375, "height": 700}, java_script_enabled=False)
    page.goto((marked.out / "feedback" / page_name("Ann")).as_uri())
    above, below = (part.bounding_box() for part in page.locator("mfrac > *").all())
    assert above["y"] < below["y"]
    assert [page.locator(tag).count() for tag in ("mtr", "msqrt", "msup")] == [2, 1, 1]
    text = page.inner_text("main")
    assert "\\" not in text and "for $5 or $6. 2*3*4" in text
    assert page.evaluate("document.documentElement.scrollWidth") <= 375 and not page.blocked


@pytest.mark.parametrize(
    "tex",
    [
        r"\href{https://example.invalid}{x}",
        r"\style{position:fixed}{x} \class{notes}{y}",
        r"\text{<img src=x><script>1</script>}",
        r"\text{&lt;img src=x&gt;} \text{&#60;a href=x&#62;}",
        r'\hspace{" onclick="1} \color{red" href="x}{y}',
        r"\unicode{x3C}a\unicode{x3E}",
        r"\require{html} \mmlToken{mi}[href=x]{y}",
        r"\def\a{\a\a}\a",
        r"\newcommand{\a}[1]{#1#1#1#1}" + r"\a{" * 40 + "x" + "}" * 40,
        r"\sideset{}{}{" * 60 + "x" + "}" * 60,
        "{" * 900 + "}" * 900,
        r"\frac{1}{ x^^2 \left(",
        r"x $ <b>y</b> $ z",
    ],
    ids=lambda tex: tex[:20],
)
def test_a_students_tex_is_harmless(tex):
    for html in markdown(rf"\({tex}\)"), plain(rf"\({tex}\)"):
        for page in with_mathml(html), with_tex(html):
            for tag in BeautifulSoup(page, "html.parser").find_all():
                assert tag.name in ("p", "span") or tag.name.startswith("m")
                assert not {"href", "style", "onclick", "src"} & set(tag.attrs)
            assert 0 < len(page) < 20 * len(tex) + 500
        assert not re.search(r"\\(href|style|require|def|newcommand)", with_tex(html))


def test_a_notebook_leaves_only_its_formulas_to_the_viewer():
    assert with_tex(plain(r"$a<b$ costs $5 \o/")) == (
        "<p>$a\\lt b$ costs <span>&#36;</span>5 <span>&#92;</span>o/</p>\n"
    )
