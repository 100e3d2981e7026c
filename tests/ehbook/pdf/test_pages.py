"""Small sites with awkward content: it is printed as it is, or refused by name."""

from html import escape

import pytest
import typst

from ehbook.pdf import UnprintableError
from ehbook.pdf.formulas import Formulas
from ehbook.pdf.volume import typeset

from .reading import Printed, squeezed

SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="900pt" height="90pt">{}</svg>'


@pytest.fixture
def printed(tmp_path):
    def pdf_of(html, references=False):
        chapters = "{file: one}, {file: references}" if references else "{file: one}"
        files = {
            "_toc.yml": f"root: front\nparts: [{{caption: All, chapters: [{chapters}]}}]",
            "_config.yml": "{title: A book, author: its authors}",
            "front.html": "<article><h1>A book</h1></article>",
            "one.html": f"<article><section><h1>1. One</h1>{html}</section></article>",
            "references.html": "<article><h1>References</h1></article>",
            "wide.svg": SVG.format('<rect width="100%" height="100%"/>'),
        }
        for name, text in files.items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        return typeset(tmp_path, root=tmp_path)

    return pdf_of


def equation(terms, tag=""):
    return rf'<div class="math">\[{" + ".join(["x_1"] * terms)}{tag}\]</div>'


def test_text_stays_text(printed):
    text = r'= #panic("x") $a$ *b* _c_ <d> @e [f] \g // h /* i `j` ~ "k'
    pdf = printed(f"<p>{escape(text)}</p><p><code>{escape(text)}</code></p><h2>{escape(text)}</h2>")
    assert Printed(pdf).texts[-1].count(squeezed(text)) == 3


def test_wide_things_are_fitted_and_a_figure_is_a_described_drawing(printed):
    cells = "".join(f"<td>{n}.123456</td>" for n in range(11))
    pdf = printed(
        equation(22, r"\tag{1.1}")
        + f"<table><tr>{cells}</tr></table>"
        + f'<div class="highlight-text"><pre>{"w" * 300}end</pre></div>'
        + f"<p>See <code>{'long_name' * 14}</code>.</p>"
        + '<figure><img src="wide.svg" alt="A black bar"><p class="caption-text">Bar</p></figure>'
    )
    book = Printed(pdf)
    assert not book.overflowing()
    assert all(words in book.text for words in ["(1.1)", "10.123456", "wend"])
    assert b"(A black bar)" in pdf and b"(en-GB)" in pdf and b"/Subtype/Image" not in pdf


def test_what_paper_lacks_is_said(printed):
    def cell(code, output="", folded=False):
        code = (
            f'<div class="cell_input"><div class="highlight-ipython3"><pre>{code}</pre></div></div>'
        )
        output = output and f'<div class="cell_output"><p>{output}</p></div>'
        parts = f'{output}<details class="code">{code}</details>' if folded else code + output
        return f'<div class="cell">{parts}</div>'

    pdf = printed(
        cell("def helper(): pass\nx, unused = 1, 2", "Checked", folded=True)
        + cell("assert x", folded=True)
        + cell("y = helper(x)", "Shown")
        + '<div class="box box-predict-then-drag"><p class="box-title">Drag</p></div>'
    )
    expected = (
        "From folded code, in the notebook Checked"
        "Folded code, in the notebook, defines helper and x."
        "y = helper(x) Shown"
        "Drag In the web edition or the notebook"
    )
    *_, preface, chapter = Printed(pdf).texts
    assert squeezed(expected) in chapter and squeezed("This printed edition") in preface


def test_a_link_gives_its_page_unless_that_is_needless_or_misleading(printed):
    links = (
        '<a href="front.html">above</a> (<a href="front.html">proof</a>) '
        '<a href="front.html">Lemma 1.1</a> <a href="references.html">Kumar</a>.'
    )
    expected = "above (p. 1) (proof, p. 1) Lemma 1.1 Kumar."
    assert squeezed(expected) in Printed(printed(f"<p>{links}</p>", references=True)).text


def test_the_checks_of_margins_and_gaps_can_fail():
    source = b'#set page(margin: 30mm, numbering: "1")\n#box(width: 104%)[#h(1fr)x]'
    book = Printed(typst.compile(source, ignore_system_fonts=True))
    assert book.overflowing() == [0] and book.gap(0) > 0.5


@pytest.mark.parametrize(
    ("html", "message"),
    [
        ("<video>A film</video>", "one: no rule prints <video>: 'A film'"),
        ('<div class="new">Words</div>', "one: no rule prints <div.new>"),
        ('<p>A <img src="wide.svg"></p>', "one: no rule prints <img>"),
        (r'<p><span class="math">\(\nosuch x\)</span></p>', r"one: pandoc .* \\nosuch x"),
        ('<p><a href="front.html#gone">There</a></p>', "one: the link to front#gone has no target"),
        ('<figure><img src="gone.svg"></figure>', "one: the picture gone.svg is missing"),
        ("<p>字</p>", "(?s)字.*one.typ"),
        (equation(60), "(?s)too wide for the page"),
    ],
    ids=["element", "class", "inline", "formula", "link", "picture", "glyph", "width"],
)
def test_what_cannot_be_printed_is_named(printed, html, message):
    with pytest.raises(UnprintableError, match=message):
        printed(html)


def test_what_pandoc_would_lose_is_carried_across():
    expected = {
        r"\tfrac12 + \dfrac{a}{b_{1}}": "inline(1 / 2) + display(a / b_1)",
        r"a\;b": "a thick b",
        r"1{,}000": r'1 class("normal", \,) 000',
        r"\bigl(x\bigr)": r"big(\(, #120%) x big(\), #120%)",
        r"a + \dots + b": "a + dots.h.c + b",
        r"\begin{aligned}a &= b & c\end{aligned}": "a & = b #h(2em) & c",
        r"\begin{aligned}a &+ b\end{aligned}": 'a & class("binary", +) b',
    }
    formulas = Formulas()
    assert formulas.fill({tex: formulas.add(tex, "one") for tex in expected}) == expected
    with pytest.raises(UnprintableError, match="one: aligned must hold the whole formula"):
        formulas.add(r"x = \begin{aligned}a \\ b\end{aligned}", "one")
