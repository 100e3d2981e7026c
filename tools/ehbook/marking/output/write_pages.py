"""Write ``feedback/`` and the marker's report. Their pages need no network and run no script."""

import base64
import binascii
import contextlib
import re
import unicodedata
from collections.abc import Collection
from pathlib import Path

from ..files.saving import replace_file
from ..files.text import digest
from ..records.alike_work import likeness_flags
from ..records.evidence import stored_evidence
from ..records.gradebook import Gradebook
from ..records.messages import all_notes
from ..records.results import Result
from ..records.schemes import Asked
from .feedback import Feedback
from .safe_html import render
from .tex_to_mathml import with_mathml

_PICTURES = "report-pictures"  # a folder, as a class's pictures are too much for one page


def page_name(student: str) -> str:
    """A file name that is safe on every system, and differs where only case or accents do."""
    plain = unicodedata.normalize("NFKD", student).encode("ascii", "ignore").decode("ascii")
    words = "-".join(re.findall(r"[a-z0-9]+", plain.lower()))[:60]
    return f"{words or 'student'}-{digest(student)[:6]}.html"


def write_feedback(book: Gradebook, course: Path, only: Collection[str] | None = None) -> None:
    """Write a page for every student or `only` some, and remove those of names that are gone."""
    feedback, students = Feedback(book), dict[str, list[Result]]()
    for result in book.in_order():
        students.setdefault(result.student, []).append(result)
    for student in students if only is None else only:
        replace_file(course / "feedback" / page_name(student), feedback.page(students[student]))
    current = set(map(page_name, students))
    for path in (course / "feedback").glob("*.html"):
        if path.name not in current and re.fullmatch(r"[a-z0-9-]+-[0-9a-f]{6}", path.stem):
            path.unlink()


def write_report(book: Gradebook, course: Path, doubt: str = "") -> None:
    """Write report.html: the written answers beside their guide, and what to look at."""
    results, flags = book.in_order(), likeness_flags(book.results)
    unused = set((course / _PICTURES).glob("*"))

    def picture(address: str) -> str:
        """Write a "data:" address as a file, and give the link to that."""
        kind, _, content = address.removeprefix("data:image/").partition(";base64,")
        link = f"{_PICTURES}/{digest(content, 32)}.{kind}"
        unused.discard(course / link)
        with contextlib.suppress(binascii.Error):  # a damaged one shows as its description
            replace_file(course / link, base64.b64decode(content + "=="))
        return link

    page = render(
        "report.html",
        results=results,
        written=sorted(_written_questions(book), key=lambda section: not section[-1]),
        notes={r.key: found for r in results if (found := all_notes(r) + flags.get(r.key, []))},
        evidence={r.key: stored_evidence(course, r.evidence) for r in results},
        unmatched=book.unmatched(),
        doubt=doubt,
        picture=picture,
        page_name=page_name,
    )
    replace_file(course / "report.html", with_mathml(page).encode("utf-8"))
    for path in unused:
        path.unlink()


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
