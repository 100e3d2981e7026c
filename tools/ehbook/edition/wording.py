"""What a course's edition changes in the text of the pages. The sources are never edited."""

import re
from collections.abc import Mapping

from . import Edition

_LINK = re.compile(
    r"\[(?P<words>(?:[^\[\]]|\[[^\[\]]*\])+)\]\((?P<stem>\d\d-[\w-]+)\.ipynb(?:#[^)\s]*)?\)"
)
DECK_LINK = re.compile(r'<a href="\.\./slides/(?P<stem>[\w-]+)\.html">(?P<words>[^<]*)</a>')
_ROW = re.compile(
    r'^\| (?P<what>.+?) \| (?P<reading>.*?) \| .*"handouts/(?P<name>[\w-]+)\..*\n', re.M
)
_DO_IT = (
    '<a href="handouts/{0}.html">Open in the page</a>, or download '
    '<a href="handouts/{0}.ipynb" download>{0}.ipynb</a>'
)


def _as_text(words: str) -> str:
    return re.sub(r"[\\`*_\[\]<>&$|#]", lambda sign: f"&#{ord(sign[0])};", words)


def without_dead_links(markdown: str, edition: Edition) -> str:
    """A link to a chapter that is left out, or to its deck, keeps its words.

    They gain the chapter's number if need be.
    """

    def unlink(link: re.Match[str]) -> str:
        words, stem = link["words"], link["stem"]
        if stem not in edition.left_out:
            return link[0]
        number = int(stem[:2])
        is_plain = re.search(rf"(^|Chapters? ){number}\b|\b{number}\.\d", words)
        return words if is_plain else f"{words} (Chapter {number}, not in this edition)"

    return DECK_LINK.sub(unlink, _LINK.sub(unlink, markdown))


def with_its_practice(code: str, edition: Edition) -> str:
    """A code cell, whose `practice()` passes over the chapters that are left out."""
    numbers = [int(stem[:2]) for stem in edition.left_out]
    return re.sub(r"(?m)^practice\(\)$", f"practice(leave_out={numbers})", code)


def with_notice(opening: str, edition: Edition) -> str:
    """The first cell of the front page, saying whose edition this is and what it lacks."""
    notice = f"> **Note.** This is the edition for {_as_text(edition.name)}."
    if edition.left_out:
        *others, last = (str(int(stem[:2])) for stem in edition.left_out)
        chapters = f"Chapters {', '.join(others)} and {last}" if others else f"Chapter {last}"
        notice += (
            f" It leaves out {chapters} of the full book. The other chapters keep their numbers,"
            " and a mention of what is left out is not a link."
        )
    return f"{opening.rstrip()}\n\n{notice}\n"


def with_assignments(page: str, edition: Edition, own_titles: Mapping[str, str]) -> str:
    """The coursework page, whose table offers only what has been released.

    `own_titles` has the title of each released assignment from the private folder. Our description
    may not fit it, so the title takes that place.
    """
    rows = list(_ROW.finditer(page))
    table = {row["name"]: (row["what"], row["reading"]) for row in rows}
    for name, title in own_titles.items():
        table[name] = f"**{_as_text(title)}**", table.get(name, ("", ""))[1]
    lines = []
    for name, (what, reading) in table.items():
        action = _DO_IT.format(name) if edition.has_released(name) else "Not released yet"
        lines.append(f"| {what} | {reading} | {action} |\n")
    return page[: rows[0].start()] + "".join(lines) + page[rows[-1].end() :]
