"""One page of the site as Typst. An element with no rule here is an error, never left out."""

import re
from collections.abc import Iterable
from itertools import groupby

from bs4.element import PageElement, Tag

from . import UnprintableError, listings, pictures, practice
from .prose import is_inline, line
from .reading import Page, classes_of, plain
from .syntax import array, call, content, string

_WRAPPERS = {
    "cell",
    "cell_input",
    "cell_output",
    "no-search",
    "proof",
    "pst-scrollable-table-container",
    "solution-body",
    "text_html",
}
_ROWS = 5  # of results, beyond which a page may end among them
_LINE = 90  # characters
_SHORT = 450  # characters: about five lines


def _is_links(tag: Tag) -> bool:
    return not any(text.strip(" ·\n") for text in tag.find_all(string=True, recursive=False))


class PrintedPage:
    """A page's `title` and `body`, and the `solutions` that were taken out of it."""

    def __init__(self, page: Page, level: int) -> None:
        """`level` is the depth of the page's title among the bookmarks."""
        self._page, self._level, self._borrowed = page, level, listings.borrowed(page)
        self.solutions: list[str] = []
        self.title = plain(page.one(page.article, "h1").extract())
        self.body = page.anchor("") + self._blocks(page.article)

    def _blocks(self, parent: Iterable[PageElement]) -> str:
        parts = []
        for are_words, nodes in groupby(list(parent), is_inline):
            if are_words:
                parts.append(line(self._page, nodes))
            else:
                parts += [self._block(node) for node in nodes if isinstance(node, Tag)]
        parts = list(filter(None, parts))
        # A picture that floated from directly under a heading could land on the page before it.
        for place in range(1, len(parts) - 1):
            if parts[place - 1].startswith("#section(") and parts[place].endswith("floats: true)"):
                parts.insert(place + 1, parts.pop(place))
        return "\n\n".join(parts)

    def _block(self, tag: Tag) -> str:
        if tag.name == "figure":  # it floats, and takes its anchor along
            return pictures.figure(self._page, tag)
        return self._page.anchor(tag.get("id")) + self._unanchored(tag)

    def _unanchored(self, tag: Tag) -> str:
        classes = classes_of(tag)
        match tag.name:
            case "script" | "style":
                return ""
            case "section":
                return self._blocks(tag)
            case "h3" if tag.parent and "exercise" in classes_of(tag.parent):
                title, answer = content(line(self._page, tag)), string(self._keys(tag)[1])
                return call("exercise", title, answer, level=self._level + 2)
            case "h2" | "h3" | "h4":
                rank = int(tag.name[1]) - 1
                title = content(line(self._page, tag))
                return call("section", title, rank=rank, level=self._level + rank)
            case "p" if str(tag.get("id")).startswith("module-") and _is_links(tag):
                return ""  # the API's shortcuts to the entries just below
            case "p":
                return self._paragraph(tag)
            case "ul" | "ol":
                items = [content(self._blocks(li)) for li in tag.find_all("li", recursive=False)]
                if tag.name == "ul":
                    return call("list", *items)
                return call("enum", *items, start=int(str(tag.get("start", "1"))))
            case "table":
                return self._table(tag)
            case "blockquote":
                return call("quote", content(self._blocks(tag.div or tag)), block=True)
            case "dl":
                return self._blocks(tag)
            case "dt" if "sig" in classes:
                name = plain(self._page.one(tag, ".sig-name"))
                before, after = re.split(rf"\b{name}\b(?!\.)", plain(tag), maxsplit=1)
                return call("signature", string(before), string(name), string(after))
            case "dt":
                return call("lead", content(call("emph", content(line(self._page, tag)))))
            case "dd":
                return call("indented", content(self._blocks(tag)))
            case "details" if "code" in classes:
                return listings.folded(self._page, tag, self._borrowed)
            case "details" if "solution" in classes:
                return self._solution(tag)
            case "div" if "math" in classes:
                return self._equation(tag)
            case "div" if "box" in classes:
                return self._box(tag)
            case "div" if "practice" in classes:
                return practice.questions(self._page, tag, self._blocks, self._level + 1)
            case "div" if "explorer" in classes:
                return pictures.explorer(self._page, tag)
            case "div" if any(name.startswith("highlight-") for name in classes):
                return listings.listing(self._page, tag)
            case "div" if "cell_output" in classes:
                return self._result(tag)
            case "div" if classes & _WRAPPERS:
                return self._blocks(tag)
        raise self._page.unknown(tag)

    def _paragraph(self, tag: Tag) -> str:
        words, text = line(self._page, tag), plain(tag)
        if "rubric" in classes_of(tag):
            return call("lead", content(call("strong", content(words))))
        following = tag.find_next_sibling()
        # A single line, or an unfinished sentence, stays with what it presents.
        heads_table = following is not None and following.find("table") is not None
        limit = _LINE if text.endswith(".") and not heads_table else _SHORT
        introduces = following is not None and following.name in ("div", "ul", "ol")
        return call("lead", content(words)) if introduces and len(text) < limit else words

    def _result(self, tag: Tag) -> str:
        body = self._blocks(tag)
        if tag.find(class_=["explorer", "highlight-python"]):  # each has a frame of its own
            return body
        is_folded = tag.find_next_sibling("details", class_="code") is not None
        return call("result", content(body), folded=is_folded)

    def _equation(self, tag: Tag) -> str:
        tex, *numbered = re.split(r"\\tag\{([^{}]*)\}", tag.get_text().strip()[2:-2])
        if len(numbered) > 2:
            raise UnprintableError(f"{self._page.name}: two numbers on the equation {plain(tag)}")
        formula = self._page.gathered.formulas.add(tex + "".join(numbered[1:]), self._page.name)
        if "output" in classes_of(tag):
            return call("worked-out", f"$ {formula} $", breakable=tex.count(r"\\") >= _ROWS)
        number = string(f"({numbered[0]})") if numbered else "none"
        return call("displayed", f"$ {formula} $", number=number)

    def _box(self, tag: Tag) -> str:
        title = content(line(self._page, self._page.one(tag, ".box-title").extract()))
        kinds = array([string(name.removeprefix("box-")) for name in sorted(classes_of(tag))])
        is_long = len(plain(tag)) > 2 * _SHORT
        return call("boxed", kinds, title, content(self._blocks(tag)), breakable=is_long)

    def _table(self, tag: Tag) -> str:
        rows = [row.find_all(["th", "td"]) for row in tag.find_all("tr")]
        if tag.select_one("[colspan], [rowspan], table") or len(set(map(len, rows))) != 1:
            raise UnprintableError(
                f"{self._page.name}: uneven rows in the table {plain(tag)[:60]!r}"
            )
        cells = [array([content(self._blocks(cell)) for cell in row]) for row in rows]
        is_numeric = [
            all(re.fullmatch(r"[-+−]?[\d.,]+(e[-+]?\d+)?( ?%)?|", plain(cell)) for cell in column)
            for column in zip(*rows[1:] or rows, strict=True)
        ]
        return call(
            "tabulated",
            cells.pop(0) if tag.thead else "()",
            array(cells),
            align=array(["right" if numeric else "left" for numeric in is_numeric]),
            caption=content(line(self._page, tag.caption)) if tag.caption else "none",
            breakable=len(rows) > 12 or len(plain(tag)) > 2 * _SHORT,
        )

    def _exercise(self, tag: Tag) -> Tag:
        if (exercise := tag.find_parent("section", class_="exercise")) is None:
            words = plain(tag)[:60]
            raise UnprintableError(f"{self._page.name}: a solution with no exercise: {words}")
        return exercise

    def _keys(self, tag: Tag) -> tuple[str, str]:
        """The anchors of the exercise that holds this tag, and of its solution."""
        question = f"{self._page.name}#{self._exercise(tag)['id']}"
        return question, f"{question}/solution"

    def _solution(self, tag: Tag) -> str:
        question, answer = self._keys(tag)
        title = content(line(self._page, self._page.one(self._exercise(tag), "h3")))
        body = content(self._blocks(self._page.one(tag, ".solution-body")))
        self.solutions.append(call("solution", string(answer), string(question), title, body))
        return ""
