"""Sort one student's files by assignment, and choose which notebook counts."""

from dataclasses import dataclass, field, replace

from ehbook.coursework.assignments import Assignment

from ..files.download import File, is_record
from ..files.errors import Unreadable
from ..people.file_owners import Owner, Sent
from ..people.names_in_paths import assignment_named
from .match_cells import Submission, match

Version = tuple[Sent, Submission]


@dataclass
class Handed:
    """What one student handed in for one assignment."""

    versions: list[Version] = field(default_factory=list)  # the notebooks that can be marked
    refused: list[tuple[Sent, str]] = field(default_factory=list)  # the rest, and what is wrong

    @property
    def has_work(self) -> bool:
        """Whether any notebook is more than the blank handout."""
        return any(submission.work for _, submission in self.versions)

    @property
    def files(self) -> list[str]:
        """The names of all of it."""
        return [sent.file.shown for sent, _ in (*self.versions, *self.refused)]


def sort_files(owner: Owner, assignments: dict[str, Assignment]) -> dict[str, Handed]:
    """A student's files by assignment, or under "" where that cannot be told."""
    handed: dict[str, Handed] = {}
    others: list[Sent] = []
    for sent in owner.sent:
        file, problem = sent.file, sent.file.problem
        if file.notebook:
            try:
                submission = match(file.notebook, assignments.values())
                own = handed.setdefault(submission.assignment.name, Handed())
                own.versions.append((sent, submission))
            except Unreadable as error:
                problem = str(error)
        if problem:
            name = assignment_named(file.shown, assignments)
            handed.setdefault(name, Handed()).refused.append((sent, problem))
        elif not file.notebook:
            others.append(sent)
    unrun = [*others, *(sent for own in handed.values() for sent, _ in own.refused)]
    for name, own in handed.items():
        beside = _enclosures(unrun, name, assignments)
        own.versions = [(sent, replace(one, enclosures=beside)) for sent, one in own.versions]
    _refuse_stand_ins(others, handed, assignments)
    return handed


def _enclosures(unrun: list[Sent], name: str, assignments: dict[str, Assignment]) -> dict[str, int]:
    """Whatever the student handed in with an assignment's notebook, and the marker does not use."""
    files = (
        sent.file for sent in unrun if sent.file.path[-1] and not is_record(sent.file.path[-1])
    )
    return {file.shown: file.checksum for file in files if may_be_for(file, name, assignments)}


def may_be_for(file: File, name: str, assignments: dict[str, Assignment]) -> bool:
    """Whether a file's name leaves it open that the file is for this assignment."""
    return assignment_named(file.shown, assignments) in ("", name)


def _refuse_stand_ins(
    others: list[Sent], handed: dict[str, Handed], assignments: dict[str, Assignment]
) -> None:
    """A PDF in place of a notebook gets a result of its own."""
    readable = {name for name in handed if handed[name].versions}
    has_notebook = bool(handed)
    for sent in others:
        name = assignment_named(sent.file.shown, assignments)
        if name not in readable and (name or not has_notebook):
            problem = "is not a notebook (.ipynb)" if sent.file.path[-1] else "is empty"
            handed.setdefault(name, Handed()).refused.append((sent, problem))


def contenders(versions: list[Version]) -> tuple[list[Version], list[str]]:
    """The different versions that could count, and a note if earlier attempts were passed over.

    A version with work in it beats a blank, and a later attempt an earlier one.
    """
    worked = [version for version in versions if version[1].work] or versions[:1]
    notes = []
    if all(map(_when, worked)):
        last, attempts = max(map(_when, worked)), len(set(map(_when, versions)))
        worked = [version for version in worked if _when(version) == last]
        if attempts > 1:
            notes = [f"Of {attempts} attempts, the last with work in it was marked: {last[:16]}."]
    return list({version[1].whole: version for version in worked}.values()), notes


def _when(version: Version) -> str:
    sender = version[0].sender
    return sender.when if sender else ""
