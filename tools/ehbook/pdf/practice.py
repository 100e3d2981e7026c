"""The Practice page on paper: each question with its first numbers, and then the solutions."""

import json
from collections.abc import Callable

from bs4 import BeautifulSoup
from bs4.element import Tag

from .reading import Page
from .syntax import call, string

_SEAM = '{}\\)</span>\N{ZERO WIDTH SPACE}<span class="math">\\('


def _parsed(html: str) -> Tag:
    """With each long formula whole again. It was cut up for phones, but Typst can break it."""
    return BeautifulSoup(html.replace(_SEAM, ""), "html.parser")


def questions(page: Page, tag: Tag, blocks: Callable[[Tag], str], level: int) -> str:
    """`blocks` prints what is within a tag, and `level` is that of the page's sections."""
    sheet = blocks(_parsed(page.one(tag, ".practice-sheet").decode_contents()))
    asked: list[str] = []
    solved: list[str] = []
    drawn = json.loads(page.one(tag, "script").get_text())
    for number, question in enumerate(drawn.values(), 1):
        body = _parsed(question["html"])
        for box in body.select(".answers"):
            box.extract()
        solution = page.one(page.one(body, "details").extract(), "div")
        title = string(f"Question {number}. {question['title']}")
        heading = call("section", title, rank=2, level=level + 1)
        asked += heading, blocks(body)
        solved += heading, blocks(solution)
    sections = {"The formula sheet": [sheet], "The questions": asked, "Worked solutions": solved}
    return "\n\n".join(
        "\n\n".join([call("section", string(name), level=level), *printed])
        for name, printed in sections.items()
    )
