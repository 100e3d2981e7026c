"""What stands within a paragraph, as Typst: words, formulas, code and links."""

import posixpath
import re
from collections.abc import Iterable
from urllib.parse import unquote, urlsplit

from bs4.element import Comment, PageElement, Tag

from .reading import Page, classes_of, plain
from .syntax import call, content, string

_STYLES = {"strong": "strong", "b": "strong", "em": "emph", "sub": "sub", "sup": "super"}
_INLINE = {*_STYLES, "a", "br", "code", "span"}
_TIED = re.compile(
    r"\b(Chapters?|Figure|Exercise|Theorem|Lemma|Corollary|Proposition|Remark|Definition"
    r"|Counterexample|Algorithm|Table|Eqs?\.|Cases?|[Pp]hase|[Ss]tep) (?=\d|I+\b)"
    r"|(?<=\d) (?=%|dBm?\b)"
)
_OPERATOR = re.compile(r"[-+=<>]|\\(le|ge|ne|to|approx|times|cdot)")  # a line may end after one
_BRIEF = 12  # symbols: a formula that is not worth breaking


def is_inline(node: PageElement) -> bool:
    return not isinstance(node, Tag) or node.name in _INLINE


def _inlines(page: Page, nodes: Iterable[PageElement]) -> str:
    return "".join(_inline(page, node) for node in nodes)


def line(page: Page, nodes: Iterable[PageElement]) -> str:
    markup = re.sub(r'^#" ', '#"', _inlines(page, nodes))
    return re.sub(r' "$', '"', markup).replace('#""', "")


def _inline(page: Page, node: PageElement) -> str:
    if isinstance(node, Comment):
        return ""
    if not isinstance(node, Tag):
        text = re.sub(r"[ \t\r\n]+", " ", str(node))
        text = _TIED.sub(lambda words: f"{words[0][:-1]}\N{NO-BREAK SPACE}", text)
        before, end, after = text.partition("∎")
        return f"#{string(before.rstrip())}#qed()#{string(after)}" if end else f"#{string(text)}"
    if node.name in _STYLES:
        return call(_STYLES[node.name], content(_inlines(page, node)))
    if node.name == "span" and "math" in classes_of(node):
        tex = node.get_text().strip()[2:-2]
        formula = f"${page.gathered.formulas.add(tex, page.name)}$"
        is_brief = len(re.sub(r"\\[a-zA-Z]+", "x", re.sub(r"[ {}_^]", "", tex))) <= _BRIEF
        return call("box", formula) if is_brief and _OPERATOR.search(tex) else formula
    if node.name == "span":
        return page.anchor(node.get("id")) + _inlines(page, node)
    if node.name == "code":
        pieces = re.split(r"(\S{20,40}[_./,(]|\S{40})(?=\S{10})", plain(node))
        return "#sym.zws;".join(call("raw", string(piece)) for piece in pieces if piece)
    if node.name == "br":
        return call("linebreak")
    if node.name == "a":
        return _link(page, node)
    raise page.unknown(node)


def _link(page: Page, tag: Tag) -> str:
    words, address = _inlines(page, tag), urlsplit(str(tag.get("href", "")))
    if address.scheme:
        return call("web", string(address.geturl()), content(words))
    is_page = address.path.endswith(".html")
    is_on_screen_only = not is_page or address.path.startswith(("handouts/", "../slides/"))
    if "href" not in tag.attrs or (address.path and is_on_screen_only):
        return page.anchor(tag.get("id")) + words  # a download, an assignment's page or a deck
    path = posixpath.join(posixpath.dirname(page.name), unquote(address.path))
    name = posixpath.normpath(path).removesuffix(".html") if address.path else page.name
    key = f"{name}#{unquote(address.fragment)}"
    page.gathered.links.setdefault(key, page.name)
    # A reader can find "Lemma 6.2" on paper, or a name in the API, but not "the thresholds".
    is_findable = tag.code is not None or "title" in tag.attrs or re.search(r"\d", tag.get_text())
    # A page number after an author would be taken for a page of that author's work.
    is_citation = posixpath.basename(name) == "references" and plain(tag)[:1].isupper()
    if is_findable or is_citation:
        return call("see", string(key), content(words))
    in_brackets = str(tag.next_sibling).startswith(")")
    return call("see-page", string(key), content(words), bracketed=in_brackets)
