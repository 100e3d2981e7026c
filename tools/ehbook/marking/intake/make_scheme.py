"""Make the marking scheme of an assignment, from its source and its guide, ``hwN-marking.md``."""

import re

from ehbook.coursework.assignments import Assignment

from ..files.text import digest
from ..records.schemes import Asked, Scheme


def scheme_of(assignment: Assignment) -> Scheme:
    """What a course keeps of an assignment."""
    questions = {name: _asked(assignment, name, worth) for name, worth in assignment.points.items()}
    graded = (part for part in assignment.parts if part.graded)
    checks = [(part.id, part.points, part.source * (part.role == "check")) for part in graded]
    return Scheme(questions, digest([checks, [part.source for part in assignment.tools]]))


def _asked(assignment: Assignment, question: str, worth: float) -> Asked:
    parts = [part for part in assignment.parts if part.question == question]
    title = next(part.heading for part in parts if part.graded)
    written = any(part.role == "written" for part in parts)
    prose = [part.handout for part in parts if part.role == "prose" and part.heading == title]
    answers = [p.source for p in parts if p.role == ("written" if written else "answer")]
    model = re.sub(r"(?m)^.*(BEGIN|END) SOLUTION.*\n?", "", "\n\n".join(answers)).strip()
    prompt = "\n\n".join(prose)
    return Asked(title, worth, written, prompt, model, *_guide_for(assignment.guide, question))


def _guide_for(guide: str, question: str) -> tuple[str, list[str]]:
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
