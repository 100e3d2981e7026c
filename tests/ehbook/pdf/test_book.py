"""The real book's PDF, against the site that it was made from."""

import re
from html import unescape
from itertools import pairwise

import pytest
from pypdfium2 import raw

from ehbook.pdf.volume import typeset
from ehlib.exercises._bank.catalogue import QUESTIONS
from tests.ehbook.coursework.test_handouts import secrets
from tests.support.contents import PAGES

from .reading import Printed, squeezed

pytestmark = pytest.mark.slow
LABEL = r"(?:Theorem|Lemma|Corollary|Definition|Counterexample|Algorithm|Figure|Exercise)\d+\.\d+"


@pytest.fixture(scope="module")
def book(site):
    return Printed(typeset(site))


@pytest.fixture(scope="module")
def articles(site):
    pages = {name: (site / f"book/{name}.html").read_text(encoding="utf-8") for name in PAGES}
    return {name: re.search(r"(?s)<article.*</article>", html)[0] for name, html in pages.items()}


def found(pattern, html):
    """The words of each match in the site's HTML."""
    matches = re.findall(pattern, html, flags=re.DOTALL)
    return [squeezed(unescape(re.sub("<.*?>", "", match))) for match in matches]


def start_of(book, title):
    return next(page for _, words, page in book.bookmarks if words == squeezed(title))


def test_it_has_a_title_page_and_contents(book, articles):
    (title,) = found(r"<h1>(.*?)<a ", articles["index"])
    assert squeezed(book.document.get_metadata_value("Title")) == title
    assert book.texts[0].startswith(title)
    assert raw.FPDFCatalog_IsTagged(book.document)
    contents = "".join(book.texts[1 : start_of(book, "Preface")])
    for name in PAGES[1:]:
        (chapter,) = found(r"<h1>(.*?)<a ", articles[name])
        assert chapter + book.document.get_page_label(start_of(book, chapter)) in contents


def test_the_numbered_parts_start_at_one(book):
    assert squeezed("Part I. The problem") in [title for _, title, *_ in book.bookmarks]


def test_nothing_floats_above_a_chapters_title(book, articles):
    for name in PAGES[1:]:
        (title,) = found(r"<h1>(.*?)<a ", articles[name])
        page = book.document[start_of(book, title)]
        head = page.get_textpage().get_text_bounded(bottom=0.78 * page.get_height())
        assert title[:10] in squeezed(head), name


def test_the_bookmarks_are_the_sites_headings_in_order(book, articles):
    marks = iter(book.bookmarks)
    for name in PAGES[1:]:
        for rank, html in re.findall(r'<h([1-3])>(.*?)<a class="headerlink"', articles[name]):
            (title,) = found("^.*$", html)
            if "\\(" not in title:
                assert (int(rank), title) in (mark[:2] for mark in marks), (name, title)


def test_every_label_of_the_site_is_printed_in_its_chapter(book, articles):
    titles = [found(r"<h1>(.*?)<a ", articles[name])[0] for name in PAGES[1:]]
    starts = [start_of(book, t) for t in ["Preface", *titles, "Solutions to the exercises"]]
    count = 0
    for name, start, end in zip(PAGES, starts, starts[1:], strict=False):
        text, html = "".join(book.texts[start:end]), articles[name]
        labels = [
            *found(r'<p class="box-title">([^<]*)', html),
            *found(r'<span class="caption-text">(<strong>.*?</strong>[^<]*)', html),
            *found(r"<h3>(Exercise[^<]*)", html),
            *found(r'class="explorer-(?:title|setting|message)[^>]*>(.*?)</div>', html),
            *(f"({number})" for number in re.findall(r"\\tag\{(.*?)\}", html)),
        ]
        assert not [label for label in labels if label not in text], name
        count += len(labels)
    assert count > 300


def test_a_link_to_a_label_opens_its_page(book):
    links = [link for link in book.links if re.fullmatch(rf"{LABEL}|\(\d+\.\d+\)", link[0])]
    assert len(links) > 300
    assert not [(words, page) for words, page in links if words not in book.texts[page]]


@pytest.mark.parametrize("pointer", ["Solutiononpage", "Setonpage"])
def test_exercises_and_solutions_give_each_others_page(book, articles, pointer):
    titles = found(r"<h3>(Exercise[^<]*)", "".join(articles.values()))
    numbers = [after for (words, _), after in pairwise(book.links) if words == pointer]
    split = start_of(book, "Solutions to the exercises")
    assert len(titles) > 50
    for title, (number, page) in zip(titles, numbers, strict=True):
        assert title in book.texts[page] and number == book.document.get_page_label(page)
        assert (page >= split) == (pointer == "Solutiononpage")


def test_every_solution_is_at_the_back_and_only_there(book, articles):
    split = start_of(book, "Solutions to the exercises")
    front, back = "".join(book.texts[:split]), "".join(book.texts[split:])
    html = "".join(articles.values())
    openings = found(r'class="solution-body[^>]*>\s*<p>([^<]{50})', html)
    assert openings and not [words for words in openings if words in front or words not in back]


def test_visible_code_is_printed_and_folded_code_is_not(book, articles):
    def lines(html):
        blocks = re.findall(r'(?s)"highlight-ipython3.*?<pre>(.*?)</pre>', html)
        return {line for line in found(r"[^\n]+", "\n".join(blocks)) if len(line) > 40}

    html, folded = "".join(articles.values()), r'(?s)<details class="code">.*?</details>'
    visible = lines(re.sub(folded, "", html))
    hidden = lines("".join(re.findall(folded, html)))
    hidden = {line for line in hidden if not any(line in other for other in visible)}
    assert len(visible) > 100 and len(hidden) > 100
    assert not [line for line in visible if line not in book.text]
    assert not [line for line in hidden if line in book.text]


def test_no_coursework_answer_is_in_it(book):
    assert len(secrets()) > 100
    assert not [line for line in secrets() if squeezed(line) in book.text]


def test_nothing_overflows_the_margin(book):
    assert not [book.document.get_page_label(index) for index in book.overflowing()]


def test_no_page_is_left_half_empty_within_a_chapter(book):
    last = {page - 1 for level, _, page in book.bookmarks if level <= 1}
    within = set(range(start_of(book, "Preface"), len(book.pages) - 1)) - last
    assert len(within) > 150
    assert not [book.document.get_page_label(index) for index in within if book.gap(index) > 0.5]


def test_no_heading_ends_a_page(book):
    for _, title, index in book.bookmarks:
        ending = rf"{re.escape(title)}((Solution|Set)onpage\d+)?\d+$"
        assert not re.search(ending, book.texts[index]), title


def test_pictures_are_drawings_and_formulas_are_typeset(book):
    assert b"/Subtype/Image" not in book.data
    assert not re.findall(r"\\(?:begin|tag|displaystyle|qquad)", book.text)


def test_each_practice_question_is_printed_and_then_solved(book):
    first, solved = start_of(book, "The questions"), start_of(book, "Worked solutions")
    front = "".join(book.texts[first : solved + 1]).rpartition("Workedsolutions")[0]
    back = "".join(book.texts[solved : start_of(book, "Notation")])
    for number, question in enumerate(QUESTIONS.values(), 1):
        heading = squeezed(f"Question {number}. {question.title}")
        assert heading in front and heading in back
    assert len(re.findall(r"\[(?:method|answer|reason)\]", back)) == 10 * len(QUESTIONS)
    assert "[method]" not in front
