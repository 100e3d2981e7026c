"""The decks' format, and what the build makes of it in a small book of its own."""

import re
import sys
from base64 import b64decode

import nbformat
import pytest
from bs4 import BeautifulSoup

from ehbook.site.slides.deck import DeckError, Quotation, read_deck
from ehbook.site.slides.figures import figure_on_a_slide
from tests.support.contents import run

DECK = """\
# A title

## Proof

Given $a<b$.

1. First.
2. Second.

. . .

So <b>done</b>.

Notes (1.5 min): Say this.
"""


def slides_and_mistakes(text):
    mistakes = []
    slides = read_deck(text, Quotation, lambda *mistake: mistakes.append(mistake))
    return slides, mistakes


def test_numbered_items_and_pauses_are_steps_and_text_stays_text():
    (title, proof), mistakes = slides_and_mistakes(DECK)
    body = BeautifulSoup(proof.body, "html.parser")
    steps = [(part["data-fragment-index"], part.text.strip()) for part in body.select(".fragment")]
    assert steps == [("1", "First."), ("2", "Second."), ("3", "So <b>done</b>.")]
    assert body.p.text == r"Given \(a<b\)."
    assert (title.headline, proof.minutes, proof.notes) == ("A title", 1.5, "<p>Say this.</p>\n")
    assert mistakes == []


@pytest.mark.parametrize(
    ("usual", "typed"),
    [
        ("\n", "\r\n"),
        ("\n", " \n"),
        (". . .", "..."),
        (". . .", "…"),
        ("Notes (1.5 min):", "note(1,5 Minutes) :"),
        ("1. First.\n2.", "1) First.\n2)"),
    ],
)
def test_other_ways_of_typing_give_the_same_deck(usual, typed):
    assert slides_and_mistakes(DECK.replace(usual, typed)) == slides_and_mistakes(DECK)


@pytest.mark.parametrize(
    ("usual", "typed", "line", "cause"),
    [
        ("# A title", "A title", 1, "starts with a line"),
        ("1.5 min", "90 s", 14, r"not as '\(90 s\)'"),
        (".\n\nNotes", ".\nNotes", 12, "needs an empty line"),
        (".\n\n. . .", ".\n. . .", 7, "needs an empty line"),
        ("Given", "{{Lemma 1.1}}", 5, "needs an empty line"),
    ],
)
def test_a_mistake_is_named_with_its_line(usual, typed, line, cause):
    _, [(where, message)] = slides_and_mistakes(DECK.replace(usual, typed))
    assert where == line and re.search(cause, message)


SVG = '<svg width="400pt" height="500pt" viewBox="0 0 400 500"></svg>'


@pytest.mark.parametrize(
    ("cut", "bands", "layout"),
    [
        ("", [[0, 500]], "with-figure tall"),
        ("without 50-100%", [[0, 250]], "with-figure"),
        ("without 25 % to 87.5 %", [[0, 125], [437.5, 62.5]], "with-figure wide"),
    ],
)
def test_a_band_can_be_cut_out_of_a_figure(cut, bands, layout):
    figure = figure_on_a_slide(SVG, cut, "A plot", "Its caption")
    images = [b64decode(data).decode() for data in re.findall(r'base64,(.+?)"', figure.html)]
    views = [re.search(r'viewBox="0 (\S+) \S+ (\S+)"', image).groups() for image in images]
    assert [list(map(float, view)) for view in views] == bands
    assert figure.layout == layout


@pytest.mark.parametrize("cut", ["top", "without 60-40%", "without 0-100%", "without 50-110%"])
def test_a_cut_that_makes_no_sense_is_refused(cut):
    with pytest.raises(DeckError, match="as in ': without 60-90%'"):
        figure_on_a_slide(SVG, cut, "A plot", "Its caption")


CHAPTERS = {
    "01-first": "# 1. First\n\n"
    "> **Lemma 1.1 (links).** As [above](#lemma-1-1), $x>0$.\n>\n> Also this.\n\n"
    "$$ y = 2 \\tag{1.1} $$\n\n"
    "> **What to remember.**\n>\n> - One.\n> - Two.",
    "02-second": '# 2. Second\n\n> **Proposition 4.** <a id="proposition-4"></a> True.\n\n'
    "$$ z = 3 \\tag{2.1} $$",
}
GOOD = ["Lemma 1.1: before Also", "equation 1.1", "What to remember: 2"]
ELSEWHERE = ["Proposition 4", "Equation 2.1"]
BROKEN = {
    "Lemma 1.2": "no chapter has",
    "Equation 2.2": "no chapter has",
    "Explorer nothing": "no chapter has",
    "What to remember: 3": "choose among its items 1 to 2",
    "Lemma 1.1: before Never": "none of its later paragraphs starts with 'Never'",
    "Equation 1.1: 1": "only a statement, a list or a figure",
}


@pytest.fixture(scope="module")
def small_book(tmp_path_factory):
    """Build Chapter 1 of two. Gives the build's result, and the site."""
    root = tmp_path_factory.mktemp("book")
    (root / "book/slides").mkdir(parents=True)
    for name, text in CHAPTERS.items():
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(text)])
        (root / f"book/{name}.ipynb").write_text(nbformat.writes(notebook), encoding="utf-8")
    labels = "".join(f"## A slide\n\n{{{{{label}}}}}\n\n" for label in [*GOOD, *ELSEWHERE, *BROKEN])
    for name in (*CHAPTERS, "03-misnamed"):
        (root / f"book/slides/{name}.md").write_text(f"# Why?\n\n{labels}", encoding="utf-8-sig")
    (root / "conf.py").write_text(
        "from ehbook.site.textbook.conventions import Conventions\n"
        "extensions = ['myst_nb', 'ehbook.site.slides']\n"
        "myst_enable_extensions, nb_execution_mode = ['dollarmath'], 'off'\n"
        "html_theme, html_title = 'sphinx_book_theme', 'Radios & <b>relays</b>'\n"
        "root_doc, include_patterns = 'book/01-first', ['book/01-first.ipynb']\n"
        "def setup(app): app.add_transform(Conventions)\n",
        encoding="utf-8",
    )
    command = [sys.executable, "-m", "sphinx", "-qW", "--keep-going", "--no-color", ".", "site"]
    return run(*command, cwd=root), root / "site"


def parse(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


@pytest.mark.slow
def test_a_broken_label_fails_the_build_and_is_named_with_its_line(small_book):
    build, _ = small_book
    assert build.returncode
    first = 5 + 4 * len(GOOD + ELSEWHERE)
    for i, (label, cause) in enumerate(BROKEN.items()):
        assert f"01-first.md:{first + 4 * i}: WARNING: {{{{{label}}}}}: {cause}" in build.stdout
    assert "03-misnamed.md:1: WARNING: a deck must have the name of its chapter" in build.stdout
    assert build.stdout.count("WARNING") == len(BROKEN) + 1


@pytest.mark.slow
def test_labels_give_the_chapters_words_or_a_reference_to_a_chapter_left_out(small_book):
    deck = parse(small_book[1] / "slides/01-first.html")
    for item in deck.select(".left-out"):
        item.decompose()
    assert [" ".join(words.text.split()) for words in deck.select(".words")][1:6] == [
        r"Lemma 1.1 (links), in part As above, \(x>0\).",
        r"\[y = 2 \tag{1.1}\]",
        "What to remember Two.",
        "See Proposition 4, in Chapter 2 of the full book.",
        "See Equation 2.1, in Chapter 2 of the full book.",
    ]
    assert not deck.select(".words a, .words [id]")


@pytest.mark.slow
def test_the_decks_follow_the_builds_chapters_and_title(small_book):
    _, site = small_book
    assert sorted(path.name for path in site.glob("slides/*")) == ["01-first.html", "index.html"]
    assert parse(site / "slides/01-first.html").select_one(".book").text == "Radios & <b>relays</b>"
    link = parse(site / "book/01-first.html").select_one("a.btn-slides-button")
    assert link["href"] == "../slides/01-first.html"
