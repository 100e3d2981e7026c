"""What marking finds, and what the lecturer adds to it.

These classes are stored as they stand, so a change to their fields is a change of format.
"""

from dataclasses import dataclass, field
from enum import StrEnum

from ..files.text import digest, number
from ..platforms.base import Sender

MARKED, AWAITING, NOT_MARKED = "marked", "awaiting marking", "not marked"
NOTHING = "Nothing was handed in."
NAMELESS = "Nothing in the file's name or folder says whose it is."
TOTAL, ADJUSTMENT, COMMENT = "total", "adjustment", "comment"
WHOLE = ""  # in place of a question, for what is entered about all of the work
UNKNOWN_WORK = "unknown"  # in place of a digest, for a result rebuilt from the spreadsheet


def comment_on(question: str) -> str:
    """The heading under which the comment on one question is kept."""
    return f"{COMMENT} on {question}"


def columns_for(question: str) -> tuple[str, str]:
    """The headings of the mark and the comment that belong to one answer, or to the WHOLE."""
    return (question, comment_on(question)) if question else (TOTAL, COMMENT)


@dataclass
class Question:
    """What one student's answer to one question earned."""

    title: str
    out_of: float
    points: float | None = None  # automatic; None if a person must mark it
    remarks: list[str] = field(default_factory=list)  # for the student
    details: list[str] = field(default_factory=list)  # the failing cases, before work/ held them
    answer: str = ""  # the written answer, in Markdown
    void: bool = False  # it counts neither in the total nor in what that is out of
    held: bool = False  # a person must confirm its points, as it may need a file that was not used
    digest: str = ""  # of its code, text and pictures; empty if an earlier release marked it


class Code(StrEnum):
    """What a `Decision` is about. `messages.py` makes the messages."""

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
    file_ids: list[str] = field(default_factory=list)  # of all the files that it was made from
    guessed: bool = False  # `student` may not be a student's name
    former_names: list[str] = field(default_factory=list)  # which an old spreadsheet may bear
    shared_by: str = ""  # the member of the student's team who handed the work in
    came_with: list[str] = field(default_factory=list)  # another assignment's download, if so
    late: bool = False
    platform_status: str = ""  # what Moodle says, if it is late or a draft

    # What marking found.
    whole: str = ""  # a digest of all that was handed in; empty if nothing was, or it is not known
    ran: bool = False
    work: str = ""  # a digest of what the student wrote
    checks: str = ""  # a digest of the checks that marked it; empty if that is not known
    work_notes: list[str] = field(default_factory=list)  # as `notes`, but none names a file
    flags: list[str] = field(default_factory=list)  # for the lecturer alone
    likeness: dict[str, str] = field(default_factory=dict)  # digests of its "code" and "text"
    evidence: str = ""  # names the file in work/ with its code, output and failing cases

    # What the lecturer entered. All but an adjustment and added columns is for this work alone.
    by_hand: dict[str, float] = field(default_factory=dict)  # questions, ADJUSTMENT and TOTAL
    typed: dict[str, str] = field(default_factory=dict)  # comments, and any added columns
    ticks: dict[str, list[float]] = field(default_factory=dict)  # for each point of the guide
    earlier: list["Result"] = field(default_factory=list)  # work replaced, with what was for it
    decisions: list[Decision] = field(default_factory=list)
    declined: list[str] = field(default_factory=list)  # refused offers: `whole` or `fingerprint`
    printed: dict[str, dict[str, str]] = field(default_factory=dict)  # each row ever written

    def mark(self, question: str) -> float | None:
        """A question's mark: the one entered by hand, or else the automatic one unless it waits."""
        return self.by_hand.get(
            question, None if self.waits(question) else self.questions[question].points
        )

    def waits(self, question: str) -> bool:
        """Whether a question needs a mark by hand, whatever its checks gave."""
        is_doubted = self.questions[question].held or bool(self.earlier_for(question))
        return is_doubted and question not in self.by_hand

    def entered(self, question: str) -> tuple[float | None, str]:
        """The mark by hand and the comment that belong to one answer, or to the WHOLE."""
        mark, comment = columns_for(question)
        return self.by_hand.get(mark), self.typed.get(comment, "")

    def has_entry(self, question: str) -> bool:
        """Whether there is either."""
        return self.entered(question) != (None, "")

    def earlier_for(self, question: str) -> list["Result"]:
        """The earlier work in which another answer had an entry, the latest first."""
        found = (old for old in reversed(self.earlier) if old.has_entry(question))
        return [old for old in found if not self.same_answer(old, question)]

    def same_work(self, other: "Result") -> bool:
        """Whether the same was handed in. Without a `whole`, the text or else the files tell."""
        return self.identity in other._identities or other.identity in self._identities

    def same_answer(self, other: "Result", question: str) -> bool:
        """Other points show a change too, as a helper under another question may have changed."""
        if self.same_work(other):
            return True
        one, two = self.questions.get(question), other.questions.get(question)
        if not (one and two) or number(one.points) != number(two.points):
            return False
        if one.digest and two.digest:
            return one.digest == two.digest
        return one.answer == two.answer != ""

    def holder(self, whole: str, column: str) -> "Result | None":
        """Where an entry belongs that was made when `whole` was this result's: here, or earlier."""
        then = next((one for one in (self, *self.earlier) if one.whole == whole), None)
        about = next((q for q in (WHOLE, *self.questions) if column in columns_for(q)), None)
        return self if about is None or (then and self.same_answer(then, about)) else then

    @property
    def identity(self) -> str:
        """The surest digest that there is of what was handed in."""
        return self._identities[0]

    @property
    def _identities(self) -> list[str]:
        known = (one for one in (self.whole, self.work) if one not in ("", UNKNOWN_WORK))
        return [*known, digest([self.ran, self.files])]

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

    @property
    def offers(self) -> list["Result"]:
        """The results that could take this one's place."""
        return [offer for decision in self.decisions for offer in decision.offers]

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
