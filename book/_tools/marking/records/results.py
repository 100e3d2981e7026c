"""What marking finds, and what the lecturer adds to it.

These classes are stored as they stand, so a change to their fields is a change of format.
"""

from dataclasses import dataclass, field
from enum import StrEnum

from ..files.text import digest
from ..platforms.base import Sender

MARKED, AWAITING, NOT_MARKED = "marked", "awaiting marking", "not marked"
NOTHING = "Nothing was handed in."
TOTAL, ADJUSTMENT, COMMENT = "total", "adjustment", "comment"
UNKNOWN_WORK = "unknown"  # in place of a digest, for a result rebuilt from the spreadsheet


def comment_on(question: str) -> str:
    """The heading under which the comment on one question is kept."""
    return f"{COMMENT} on {question}"


@dataclass
class Question:
    """What one student's answer to one question earned."""

    title: str
    out_of: float
    points: float | None = None  # automatic; None if a person must mark it
    remarks: list[str] = field(default_factory=list)  # for the student
    details: list[str] = field(default_factory=list)  # for the marker: may quote hidden tests
    answer: str = ""  # the written answer, in Markdown
    void: bool = False  # it counts neither in the total nor in what that is out of


class Code(StrEnum):
    """What a `Decision` is about. `wording.py` makes the messages."""

    OTHER_WORK = "other-work"  # new work would replace marks that are finished or begun
    LOWER_MARK = "lower-mark"  # marked afresh, the same work earns less than its finished mark
    VERSIONS = "versions"  # one student handed in several different notebooks
    SECOND_ROW = "second-row"  # this row is a student's who has another for the assignment
    TWO_NAMES = "two-names"  # this row has entries, and its files have gone to another name
    OLD_SHEET = "old-sheet"  # a cell of an old copy of grades.csv went back to what it first held


@dataclass
class Decision:
    """Something about a result that only the lecturer can settle. Until then nothing changes."""

    code: Code
    facts: dict[str, str] = field(default_factory=dict)  # what its message needs
    offers: list["Result"] = field(default_factory=list)  # results that could take this one's place


@dataclass
class Result:
    """One student's attempt at one assignment: a row of the spreadsheet."""

    student: str
    assignment: str  # empty if it could not be told
    files: list[str]  # empty if nothing was handed in
    questions: dict[str, Question] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)  # for the student too. They may name a file
    key: str = ""  # given by the gradebook, and kept if the student is renamed

    # Whose it is.
    sender: Sender | None = None
    guessed: bool = False  # `student` may not be a student's name
    former_names: list[str] = field(default_factory=list)  # which an old spreadsheet may bear
    shared_by: str = ""  # the member of the student's team who handed the work in
    came_with: list[str] = field(default_factory=list)  # another assignment's download, if so
    late: bool = False
    platform_status: str = ""  # what Moodle says, if it is late or a draft

    # What marking found.
    ran: bool = False
    work: str = ""  # a digest of what the student wrote
    checks: str = ""  # a digest of the checks that marked it; empty if that is not known
    work_notes: list[str] = field(default_factory=list)  # as `notes`, but none names a file
    flags: list[str] = field(default_factory=list)  # for the lecturer alone
    likeness: dict[str, str] = field(default_factory=dict)  # digests of its "code" and "text"
    evidence: str = ""  # names the file in work/ with its code, output and failing cases

    # What the lecturer entered.
    by_hand: dict[str, float] = field(default_factory=dict)  # questions, ADJUSTMENT and TOTAL
    work_seen: str = ""  # `work` when a mark was last entered by hand
    typed: dict[str, str] = field(default_factory=dict)  # comments, and any added columns
    ticks: dict[str, list[float]] = field(default_factory=dict)  # for each point of the guide
    decisions: list[Decision] = field(default_factory=list)
    declined: list[str] = field(default_factory=list)  # the `fingerprint` of each offer refused
    printed: dict[str, dict[str, str]] = field(default_factory=dict)  # each row ever written

    def mark(self, question: str) -> float | None:
        """A question's mark: the one entered by hand, or else the automatic one."""
        return self.by_hand.get(question, self.questions[question].points)

    @property
    def counted(self) -> list[str]:
        """The questions that are not void."""
        return [name for name, question in self.questions.items() if not question.void]

    @property
    def out_of(self) -> float:
        """The most that the total can be, before any adjustment."""
        return sum(self.questions[name].out_of for name in self.counted)

    @property
    def share_counted(self) -> float:
        """The share of the points that is not void. A typed total is stored as if it were 1."""
        whole = sum(question.out_of for question in self.questions.values())
        return self.out_of / whole if self.out_of else 1.0

    @property
    def total(self) -> float | None:
        """The marks so far, or None if nothing has been marked. A penalty stops at zero."""
        marks = [mark for name in self.counted if (mark := self.mark(name)) is not None]
        if TOTAL in self.by_hand:
            marks = [self.by_hand[TOTAL] * self.share_counted]
        if not marks:
            return None
        return max(0.0, sum(marks) + self.by_hand.get(ADJUSTMENT, 0.0))

    @property
    def automatic(self) -> float:
        """The points that the checks gave."""
        return sum(self.questions[name].points or 0.0 for name in self.counted)

    @property
    def status(self) -> str:
        """MARKED if the total is finished, AWAITING if it is partial, or else NOT_MARKED."""
        if self.total is None:
            return NOT_MARKED
        whole = TOTAL in self.by_hand or None not in map(self.mark, self.counted)
        return MARKED if whole else AWAITING

    @property
    def has_work(self) -> bool:
        """Whether a notebook ran, and was more than the blank handout."""
        return self.ran and self.work != _NO_WORK

    @property
    def has_entries(self) -> bool:
        """Whether the lecturer has entered anything."""
        return bool(self.by_hand or self.typed)

    @property
    def fingerprint(self) -> str:
        """The same for the same work with the same automatic marks."""
        return digest([self.work, [question.points for question in self.questions.values()]])

    def decision(self, code: Code) -> Decision | None:
        """The waiting decision of one kind."""
        return next((decision for decision in self.decisions if decision.code == code), None)

    def ask(self, decision: Decision) -> None:
        """Add a decision, in place of any of its kind."""
        self.forget(decision.code)
        self.decisions.append(decision)

    def forget(self, *codes: Code) -> None:
        """Drop the decisions of these kinds."""
        self.decisions = [decision for decision in self.decisions if decision.code not in codes]

    def __str__(self) -> str:
        return f"{self.student}, {self.assignment or 'no assignment'}"


_NO_WORK = digest(())
