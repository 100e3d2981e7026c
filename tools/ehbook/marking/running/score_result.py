"""Turn what a notebook did into a result's marks, notes and evidence."""

from ehbook.coursework.assignments import Part

from ..files.notebook import Output, shown
from ..files.text import digest
from ..intake.find_written_answers import comments_in
from ..intake.make_scheme import scheme_of
from ..intake.match_cells import OwnCell, Submission
from ..records.evidence import CodeCell, Evidence, Failure
from ..records.results import Question, Result
from .run_notebook import PYTHON, Execution

_MOST_NOTES = 8


def fill(result: Result, submission: Submission, done: Execution) -> None:
    """Enter the marks that a submission has earned."""
    notes = [*submission.notes, *done.notes]
    for name, question in result.questions.items():
        parts = [p for p in submission.assignment.parts if p.question == name and p.graded]
        marks = [
            _checked(question, part, submission, done, notes)
            if part.role == "check"
            else _written(question, part, submission, notes)
            for part in parts
        ]
        question.points = None if None in marks else sum(mark or 0.0 for mark in marks)
        question.remarks = list(dict.fromkeys(question.remarks))
        # What has not earned all its points here may rest on a file beside the notebook.
        beside = sorted(submission.enclosures.values()) if _falls_short(question) else []
        question.held = bool(beside) and question.points is not None
        question.digest = digest([submission.digest_of(name), beside])
    if not submission.work:
        notes.append("Nothing is answered: this is the notebook as it was handed out.")
    if _may_be_a_spare(result):
        for question in result.questions.values():
            question.points = None
        notes.insert(0, "This earns nothing, but may be a spare copy, so no zero is recorded.")
    result.work_notes = _shortened(notes)
    result.ran, result.work = True, digest(submission.work)
    result.checks = scheme_of(submission.assignment).checks


def _falls_short(question: Question) -> bool:
    return question.points is None or round(question.points - question.out_of, 6) < 0


def _checked(
    question: Question, part: Part, submission: Submission, done: Execution, notes: list[str]
) -> float | None:
    """What a check earned. It waits for a person if the marker may have cost it marks."""
    if done.earned[part.id] < part.points and (doubt := _doubt(part, submission, done)):
        notes.insert(0, f"Some code waits to be marked by hand: {doubt}")
        return None
    question.remarks += filter(None, [done.remarks.get(part.id)])
    return done.earned[part.id]


def _doubt(check: Part, submission: Submission, done: Execution) -> str:
    if check.id in done.doubts:
        return done.doubts[check.id]
    theirs = submission.passed_on.get(check.id, PYTHON)
    if check.id in done.visibly_failed and theirs != PYTHON:
        return f"a check of {check.question} passed on Python {theirs}, but fails on {PYTHON}."
    return ""


def _written(
    question: Question, part: Part, submission: Submission, notes: list[str]
) -> float | None:
    """A written part waits for a person, unless there is surely no answer. Then it earns 0.

    With nothing in its cell, the answer may yet be in the code above it, or in another file.
    """
    answer = submission.illustrated[part.id]
    question.answer = answer or ""
    if answer != "":
        return None
    if code := [cell.text for cell in submission.own_cells if cell.question == part.question]:
        ours = "\n".join(other.handout for other in submission.assignment.parts)
        question.answer = comments_in("\n".join(code), ours)
        notes.append(f"The text cell of {part.question} is blank, but there is work in its code.")
    elif not submission.enclosures:
        question.remarks.append("No answer.")
        return 0.0
    return None


def _may_be_a_spare(result: Result) -> bool:
    """Whether a zero may be only a blank copy, in a folder that was taken for a student."""
    return result.guessed and not result.sender and result.total == 0


def _shortened(notes: list[str]) -> list[str]:
    notes = list(dict.fromkeys(notes))
    more = len(notes) - _MOST_NOTES
    return notes if more <= 0 else [*notes[:_MOST_NOTES], f"And {more} more notes."]


def evidence_of(submission: Submission, done: Execution) -> Evidence:
    """The student's code with its output, the failing cases, and the answers' pictures."""
    answers = "\n".join(filter(None, submission.illustrated.values()))
    return Evidence(
        [_with_output(cell, done) for cell in submission.own_cells],
        [
            Failure(part.question, part.id, part.points - done.earned[part.id], **found)
            for part in submission.assignment.parts
            if (found := done.failures.get(part.id))
        ],
        {name: picture for name, picture in submission.pictures.items() if name in answers},
    )


def _with_output(cell: OwnCell, done: Execution) -> CodeCell:
    """A cell with its output here or, where that falls short, as the student saved it."""
    output = done.outputs.get(str(cell.number), {})
    here = shown(str(output.get("text", "")), map(str, output.get("pictures", [])))
    falls_short = not output.get("whole") or here == Output()
    lacks_plots = bool(cell.saved.pictures and not here.pictures)
    use_saved = lacks_plots or (falls_short and cell.saved != Output())
    chosen = cell.saved if use_saved else here
    text, fault = chosen.text or here.text, output.get("fault", "")
    return CodeCell(cell.question, cell.text, text, list(chosen.pictures), fault, use_saved)
