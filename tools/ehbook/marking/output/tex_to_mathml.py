"""Make the formulas of a page readable with no script. Their TeX may be a student's."""

import html
import re
from functools import cache
from xml.etree.ElementTree import tostring

from latex2mathml.converter import convert_to_element

_FORMULA = r'<(?P<tag>span|div) class="math[^"]*">(?P<tex>[^<]*)</(?P=tag)>'  # see safe_html.py
# What links, styles, defines or repeats, and the signs that would end a formula early.
_REFUSED = re.compile(
    r"\\(href|url|style|class|css|unicode|require|mml|csname|def|let|(re)?new|Declare|sideset)"
    r"|\$|(?<!\\)%"
)
_ROWS = re.compile(r"\{(aligned|gather(ed)?|eqnarray)\*?\}")  # which the library does not know
_ATTRIBUTES = {
    *("display", "displaystyle", "mathvariant", "stretchy", "fence", "form", "accent"),
    *("movablelimits", "linethickness", "columnalign", "width"),
}


def with_mathml(page: str) -> str:
    """A page with MathML for its formulas. One that cannot be converted stays as it was typed."""
    return re.sub(_FORMULA, lambda found: _mathml(found["tex"], found["tag"]) or found[0], page)


def with_tex(page: str) -> str:
    """The same for a notebook, whose viewer drops MathML and typesets TeX, but no other text."""

    def respelt(found: re.Match[str]) -> str:
        if not (found["tex"] and _mathml(found["tex"], found["tag"])):
            return re.sub(r"[$\\]", lambda sign: f"<span>&#{ord(sign[0])};</span>", found[0])
        tex = " ".join(html.unescape(found["tex"]).split())
        dollars = "$$" if found["tag"] == "div" else "$"
        return dollars + tex.replace("<", r"\lt ").replace(">", r"\gt ") + dollars

    return re.sub(rf"{_FORMULA}|[$\\]", respelt, page)


@cache
def _mathml(escaped: str, tag: str) -> str:
    """The library's own text would hold a student's HTML, so its tree is written out here."""
    tex = _ROWS.sub("{align*}", html.unescape(escaped))
    if len(tex) > 2000 or _REFUSED.search(tex):
        return ""
    try:
        tree = convert_to_element(tex, display="block" if tag == "div" else "inline")
        for element in tree.iter():
            element.text = element.text and html.unescape(element.text)
            element.attrib = {k: v for k, v in element.attrib.items() if k in _ATTRIBUTES}
        written = tostring(tree, encoding="unicode")
    except Exception:  # it has no one kind of error for bad TeX
        return ""
    return "" if "\\" in written else written  # a command that it does not know
