"""Read a marking guide, ``hwN-marking.md``, which has a table and a section for some questions."""

import re


def guide_for(guide: str, question: str) -> tuple[str, list[str]]:
    """What a guide says of one question, and apart from that its numbered points.

    The section ``## Question 7`` is q7's. A question also gets the last cells of its row in the
    table. If the guide has neither for any question, each gets all of it.
    """
    if not re.search(r"^(## Question |\| q\d)", guide, re.MULTILINE):
        return guide.strip(), []
    heading = rf"^## Question {re.escape(question.removeprefix('q'))}\b.*?\n(.*?)(?=^## |\Z)"
    found = re.search(heading, guide, re.MULTILINE | re.DOTALL)
    section = found[1] if found else ""
    point = re.compile(r"^\d+\. +(.+(?:\n +\S.*)*)\n?", re.MULTILINE)
    points = [" ".join(text.split()) for text in point.findall(section)]
    row = re.search(rf"^\| {re.escape(question)} \|[^|]*\|(.+)\|", guide, re.MULTILINE)
    cells = [cell.strip() for cell in row[1].split("|")] if row and not points else []
    return "\n\n".join([*cells, point.sub("", section).strip()]).strip(), points
