"""Write the feedback pages and the marker's report. They need no network and run no script."""

import json
import re
import unicodedata
from collections.abc import Collection
from pathlib import Path

import jinja2
from markdown_it import MarkdownIt
from markupsafe import Markup

from ..files.saving import replace_file
from ..files.text import digest, number
from ..records.evidence import stored_evidence
from ..records.gradebook import Gradebook
from ..records.likeness import likeness_flags
from ..records.results import Result, comment_on
from ..records.schemes import Asked
from ..records.wording import all_notes


def templates_beside(module: str) -> jinja2.Environment:
    """The templates in the folder beside a module's file. They escape all that they are given."""
    return jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(module).with_name("templates"), encoding="utf-8"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )


_PAGES = templates_beside(__file__)
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")


def page_name(student: str) -> str:
    """A file name that is safe on every system, and differs where only case or accents do."""
    plain = unicodedata.normalize("NFKD", student).encode("ascii", "ignore").decode("ascii")
    words = "-".join(re.findall(r"[a-z0-9]+", plain.lower()))[:60]
    return f"{words or 'student'}-{digest(student)[:6]}.html"


def feedback_page(results: list[Result]) -> bytes:
    """One student's marks and comments. It has no flag, and quotes no hidden test."""
    return _render("feedback.html", results=results).encode("utf-8")


def feedback_notebook(results: list[Result]) -> bytes:
    """The same as one cell. On a single line it is all HTML, and none of it is Markdown or TeX."""
    page = _render("feedback.html", results=results).partition("<main>")[2].partition("</main>")[0]
    page = re.sub(r">\n+<", "><", page.strip()).replace("\n", "&#10;")
    text = (
        "<div>" + re.sub(r"[$\\]", lambda sign: f"<span>&#{ord(sign[0])};</span>", page) + "</div>"
    )
    cells = [{"cell_type": "markdown", "metadata": {}, "source": text}]
    notebook = {"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 4}
    return json.dumps(notebook, indent=1, ensure_ascii=False).encode("utf-8")


def write_feedback(book: Gradebook, course: Path, only: Collection[str] | None = None) -> None:
    """Write a page for every student or `only` some, and remove those of names that are gone."""
    students: dict[str, list[Result]] = {}
    for result in book.in_order():
        students.setdefault(result.student, []).append(result)
    for student in students if only is None else only:
        replace_file(course / "feedback" / page_name(student), feedback_page(students[student]))
    current = set(map(page_name, students))
    for path in (course / "feedback").glob("*.html"):
        if path.name not in current and re.fullmatch(r"[a-z0-9-]+-[0-9a-f]{6}", path.stem):
            path.unlink()


def write_report(book: Gradebook, course: Path, doubt: str = "") -> None:
    """Write report.html: the written answers beside their guide, and what to look at."""
    results, flags = book.in_order(), likeness_flags(book.results)
    page = _render(
        "report.html",
        results=results,
        written=sorted(_written_questions(book), key=lambda section: not section[-1]),
        notes={r.key: found for r in results if (found := all_notes(r) + flags.get(r.key, []))},
        evidence={r.key: stored_evidence(course, r.evidence) for r in results},
        unmatched=book.unmatched(),
        doubt=doubt,
    )
    replace_file(course / "report.html", page.encode("utf-8"))


def _written_questions(book: Gradebook) -> list[tuple[str, str, Asked, list[Result], int]]:
    """For each: its assignment, its name, itself, the results that ran, and how many wait."""
    sections = []
    for assignment, scheme in book.schemes.items():
        rows = [result for result in book.in_order(assignment) if result.ran]
        for name, asked in scheme.questions.items():
            if asked.written and rows and scheme.counts(name):
                waiting = sum(row.mark(name) is None for row in rows)
                sections.append((assignment, name, asked, rows, waiting))
    return sections


def _markdown(text: str) -> Markup:
    """Only for the lecturer's own text. A student's is shown as it was typed."""
    return Markup(_MARKDOWN.render(text))


def _render(template: str, **values: object) -> str:
    helpers = {"number": number, "page_name": page_name, "comment_on": comment_on}
    return _PAGES.get_template(template).render(markdown=_markdown, **helpers, **values)
