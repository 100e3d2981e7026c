"""The zip of feedback that Canvas or Moodle hands out, and whom each file in it reaches."""

import io
import re
import zipfile

from ..files.text import listed
from ..people.compare_names import squashed
from ..people.roster import called
from ..platforms import MOODLE, moodle
from ..platforms.base import Export
from ..records.results import MARKED, Result
from .feedback import Feedback

# A file's name, its known recipients, and whether it is sure to reach just one student.
_File = tuple[str, list[str], bool]


def feedback_zip(feedback: Feedback, name: str, due: list[Result]) -> tuple[bytes, list[str]]:
    """The pages for the results that are `due`, and notes on those who get none of their own."""
    export, results = feedback.targets[name].export, feedback.book.in_order(name)
    by_student, students = {r.student: r for r in results}, {r.student for r in due}
    is_moodle = export.platform == MOODLE.name
    addressed = _moodle(export, results) if is_moodle else _canvas(feedback, results)
    files, reached, shared = {}, set[str](), set[str]()
    for path, recipients, is_own in addressed:
        members = [by_student[who] for who in recipients if who in by_student]
        if students & {*recipients} and [m.status for m in members] == [MARKED] * len(recipients):
            result = members[0] if is_own else feedback.shared(members)
            files[path] = _content(feedback, path, result)
            (reached if is_own else shared).update(recipients)
    notes = _notes(export, shared - reached, students - reached - shared)
    return _zipped(files) if files else b"", notes


def _notes(export: Export, shared: set[str], missed: set[str]) -> list[str]:
    notes = []
    if shared:
        notes.append(
            "A page that may reach a team has nothing personal. These have their own in feedback/:"
            f" {listed(sorted(shared), 20)}."
        )
    if missed and export.platform in (MOODLE.name, "Canvas"):
        notes.append(
            f"No page in the zip, as no file from {export.platform} is known to be theirs, or their"
            f" team is not all marked. These have one in feedback/: {listed(sorted(missed), 20)}."
        )
    return notes


def _moodle(export: Export, results: list[Result]) -> list[_File]:
    """For team work Moodle reads every number as a group's, which only the group's folder has.

    So participants' numbers are used only if the download bears them out, as the column of
    groups may be in a language that is not known here.
    """
    groups, numbers = moodle.groups(export), moodle.participants(export)
    sent = {r.student: r.sender for r in results if r.sender and r.sender.platform == MOODLE.name}
    if groups or (sent and all(numbers.get(who) != sent[who].id for who in sent)):
        numbers = {}
    folders = {code: (who, [who]) for who, code in numbers.items()}
    for group, members in groups.items():
        for sender in filter(None, map(sent.get, members)):
            if squashed(sender.name) == squashed(group):
                folders[sender.id] = group, members
    file = f"assignsubmission_file_/{results[0].assignment}-feedback.html"
    return [(f"{_words(n)}_{code}_{file}", who, not groups) for code, (n, who) in folders.items()]


def _words(name: str) -> str:
    return re.sub(r"[\W_]+", " ", name).strip() or "Student"


def _canvas(feedback: Feedback, results: list[Result]) -> list[_File]:
    """A group's file reaches all its members, so only one with a student's own name is personal.

    Canvas shows feedback under the name of the file handed in, so it should open as one.
    """
    roster, files = feedback.book.roster, []
    people = {person.label: [person] for person in roster.people}
    teams = {who: team for team in roster.teams.get(results[0].assignment, []) for who in team}
    for result in results:
        if (sender := result.sender) and sender.upload:
            others = [who for who in teams.get(result.student, []) if who != result.student]
            is_own = not others and bool(called(sender.name, people.get(result.student, [])))
            handed_in = result.files[0].removeprefix(sender.box).lstrip("/").split("/")[0]
            ending = re.search(r"\.(ipynb|zip)$", handed_in.lower()) or [".html"]
            name = re.sub(r"[\W\d_]+", "", sender.name) or "student"
            path = f"{name}_{sender.id}_{sender.upload}_{result.assignment}-feedback{ending[0]}"
            files.append((path, [result.student, *others], is_own))
    return files


def _content(feedback: Feedback, path: str, result: Result) -> bytes:
    if path.endswith(".ipynb"):
        return feedback.notebook(result)
    page = feedback.page([result])
    return _zipped({"feedback.html": page}) if path.endswith(".zip") else page


def _zipped(files: dict[str, bytes]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for path, content in files.items():
            entry = zipfile.ZipInfo(path)  # undated, so that the same marks give the same zip
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()
