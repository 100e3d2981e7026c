"""What the book's own decks say, read from their Markdown."""

import doctest
import re

import pytest

from ehbook.site.slides.deck import Quotation, read_deck
from ehbook.site.textbook.anchors import EXERCISE, FIGURE, NUMBERED
from tests.support.contents import CHAPTERS, code_cells, markdown, read

from .decks import DECKS

CODE = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
# A decimal, or a whole number of three digits or more. Smaller ones are not checked.
NUMBER = re.compile(r"\d+\.\d+|\d{3,}")
LABEL = re.compile(f"{NUMBERED.pattern}|{FIGURE.pattern}|{EXERCISE.pattern}")
EQUATION = re.compile(r"(?<![\w,])\((\d{1,2}\.\d{1,2}[a-z]?)\)")


def slides(name):
    """A deck's slides, with each label left as it was typed."""
    return read_deck(
        DECKS[name],
        lambda label: Quotation(f"[{label}]"),
        lambda line, mistake: pytest.fail(f"line {line}: {mistake}"),
    )


def prose(deck):
    return re.sub(r"\{\{.*?\}\}", "", CODE.sub("", deck))


def numbers_from_nowhere(deck, chapter):
    """The numbers on slides or in notes that the chapter neither states nor prints."""
    outputs = [output for cell in code_cells(read(chapter)) for output in cell.outputs]
    printed = [output.get("text") or str(output.get("data")) for output in outputs]
    known = NUMBER.findall(" ".join([markdown(chapter), *printed]))
    claims = re.sub(r"Exercises .*? and \S+", "", EQUATION.sub("", LABEL.sub("", prose(deck))))
    return set(NUMBER.findall(claims)) - set(known)


def test_the_short_way_and_the_first_twelve_chapters_have_a_deck():
    assert set(DECKS) == {"the-paper", *CHAPTERS[:12]}


@pytest.mark.parametrize("name", DECKS)
def test_every_slide_has_timed_notes_and_the_lecture_takes_50_minutes(name):
    assert [slide.headline for slide in slides(name) if not (slide.notes and slide.minutes)] == []
    assert sum(slide.minutes for slide in slides(name)) == 50


@pytest.mark.parametrize("name", DECKS)
def test_each_of_the_chapters_explorers_follows_its_question(name):
    bodies = [slide.body for slide in slides(name)]
    code = "\n".join(cell.source for cell in code_cells(read(name)))
    for explorer in re.findall(r'^explore\("(.+)"\)$', code, re.MULTILINE):
        (place,) = (i for i, body in enumerate(bodies) if f"[Explorer {explorer}]" in body)
        assert f"[Predict {explorer}" in bodies[place - 1]


@pytest.mark.parametrize("name", DECKS)
def test_a_decks_numbers_are_its_chapters(name):
    assert numbers_from_nowhere(DECKS[name], name) == set()


def test_a_mistyped_number_is_found():
    deck = DECKS["02-quick-start"].replace("0.605069", "0.605096")
    assert numbers_from_nowhere(deck, "02-quick-start") == {"0.605096"}


@pytest.mark.parametrize("name", DECKS)
def test_what_a_deck_mentions_is_in_the_book(name):
    book = "\n".join(map(markdown, CHAPTERS))
    for mention in LABEL.finditer(prose(DECKS[name])):
        assert re.search(rf"(\*\*|### ){re.escape(mention[0])}\b", book), mention[0]
    for number in EQUATION.findall(prose(DECKS[name])):
        assert rf"\tag{{{number}}}" in book


def test_the_code_on_the_slides_runs_and_prints_what_they_show():
    names, examples = {}, 0
    for language, code in CODE.findall("\n".join(DECKS.values())):
        if language == "python":
            exec(code, names)
            continue
        session = doctest.DocTestParser().get_doctest(code, names, "a slide", None, 0)
        result = doctest.DocTestRunner().run(session, clear_globs=False)
        assert result.attempted and not result.failed
        names, examples = session.globs, examples + 1
    assert examples
