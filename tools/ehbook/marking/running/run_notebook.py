"""Run one notebook from its first step to its last, and record what happened.

The marks come from a run with the hidden tests. A student's code sees their inputs there, and could
put them in any message. So all that a student is told of an error comes from a second run, in new
processes, which has only the visible checks.
"""

import sys
import threading
from dataclasses import dataclass, field
from typing import Any

from ehbook.coursework.assignments import Part

from ..files.errors import MarkingError
from ..files.text import number, printable
from ..intake.match_cells import OwnCell, Submission
from .limits import Limits
from .run_cells import Outcome, Runner
from .workers.respell_syntax import NewerSyntaxError

REFUSED, _NOT_THERE = PermissionError.__name__, FileNotFoundError.__name__
_HINDERED = "may need a file or a connection that it cannot have here."
Steps = dict[int, Part | OwnCell]  # by their place in the submission
PYTHON = "{}.{}".format(*sys.version_info)


@dataclass
class Execution:
    """All that running a notebook tells. It is plain data, to be kept for the next run."""

    earned: dict[str, float] = field(default_factory=dict)  # by check
    remarks: dict[str, str] = field(default_factory=dict)  # by check, for the student
    failures: dict[str, dict[str, str]] = field(default_factory=dict)  # by check: see `Failure`
    notes: list[str] = field(default_factory=list)
    outputs: dict[str, dict[str, Any]] = field(default_factory=dict)  # by the cell's number
    doubts: dict[str, str] = field(default_factory=dict)  # by check: how the marker may fail it
    visibly_failed: list[str] = field(default_factory=list)  # checks whose visible half fails


def execute(submission: Submission, limits: Limits, cancelled: threading.Event) -> Execution:
    """Run the steps, and again if there is an error to tell of. It may raise `Spoilt`."""
    steps, tools = dict(enumerate(submission.steps)), submission.assignment.tools
    with Runner(limits, cancelled, [part.source for part in tools]) as runner:
        marked = _run(runner, steps, tools, with_hidden_tests=True)
    with Runner(limits, cancelled, [part.handout for part in tools]) as runner:
        told = _run(runner, _to_repeat(steps, marked), tools, with_hidden_tests=False)
    return _recorded(submission, marked, told)


def _recorded(
    submission: Submission, marked: dict[int, Outcome], told: dict[int, Outcome]
) -> Execution:
    """Put the two runs together. A check is in doubt if the marker stood in its answer's way."""
    done, unread, was_refused = Execution(), "", False
    for at, outcome in marked.items():
        for_student = told.get(at, Outcome(stopped=outcome.stopped))
        if isinstance(step := submission.steps[at], OwnCell):
            _own_cell(step, outcome, for_student, done)
            was_refused |= outcome.error == REFUSED
            if not unread and for_student.error == NewerSyntaxError.__name__:
                unread = f"cell {step.number} {_fault(for_student)}"
            continue
        unanswered = submission.unanswered.get(step.id, "")
        _check(step, outcome, for_student, unanswered, done)
        lacks_a_cell = was_refused and step.id in done.visibly_failed and not unanswered
        if unread:
            done.doubts[step.id] = unread
        elif lacks_a_cell or outcome.error in (REFUSED, _NOT_THERE):
            done.doubts[step.id] = f"{step.question} {_HINDERED}"
    return done


def _run(
    runner: Runner, steps: Steps, tools: list[Part], with_hidden_tests: bool
) -> dict[int, Outcome]:
    """What the student's cells and the checks did.

    Answers use our tools too. So those run first, and again before a check if a cell of theirs has.
    """
    for part in tools if steps else ():
        if not (outcome := runner.run(part.handout, "set-up")).ok:
            fault = _fault(outcome)
            raise MarkingError(f"Nothing can be marked: the set-up cell {part.id} {fault}")
    outcomes, touched = {}, False
    for at, step in steps.items():
        if isinstance(step, OwnCell):
            outcomes[at], touched = runner.run(step.text, "answer"), True
        elif step.role == "given":
            runner.run(step.handout, "set-up")
        else:
            for part in tools if touched else ():
                runner.run(part.handout, "set-up")
            code = step.source if with_hidden_tests else step.handout
            outcomes[at], touched = runner.run(code, "check"), False
    return outcomes


def _to_repeat(steps: Steps, marked: dict[int, Outcome]) -> Steps:
    """The steps up to the last error, less those that were stopped and the checks that passed."""
    errors = [at for at, outcome in marked.items() if outcome.error or outcome.missing]
    return {
        at: step
        for at, step in steps.items()
        if at <= max(errors, default=-1)
        if at not in marked or at in errors or (isinstance(step, OwnCell) and marked[at].ok)
    }


def _own_cell(cell: OwnCell, marked: Outcome, told: Outcome, done: Execution) -> None:
    """A student's cell. Its faults are notes, and cost marks only through the checks."""
    if told.missing:
        done.notes.append(
            f"Cell {cell.number} needs {printable(', '.join(told.missing))}, which the marker"
            " does not have. The rest of the cell ran."
        )
    if not told.ok:
        opening = cell.text.strip().partition("\n")[0][:40]
        rest = " The rest of the cell ran." if told.carried_on else ""
        done.notes.append(f"Cell {cell.number} ({opening} ...) {_fault(told)}{rest}")
    done.outputs[str(cell.number)] = {
        "text": marked.text,
        "pictures": marked.pictures,
        "fault": "" if marked.ok else _fault(marked),
        "whole": marked.ok and not marked.missing,
    }


def _check(part: Part, marked: Outcome, told: Outcome, unanswered: str, done: Execution) -> None:
    """A check. As in nbgrader, one that ends in a number earns that, up to its points."""
    share = part.points if marked.value is None else min(marked.value, part.points)
    earned = done.earned[part.id] = share if marked.ok else 0.0
    if marked.ok and earned == part.points:
        return
    done.failures[part.id] = {
        "case": printable(marked.case),
        "expected": printable(marked.expected),
        "got": printable(marked.got),
        "message": printable(marked.text.strip()) if marked.ok else f"It {_fault(marked)}",
    }
    if marked.ok:
        gave = f"{number(earned)} of {number(part.points)}"
        done.remarks[part.id] = f"The hidden tests gave {gave}. {part.hint}".strip()
    elif marked.stopped:
        done.remarks[part.id] = f"The check {_fault(marked)}"
        done.notes.append(f"A check of {part.question} {_fault(marked)}")
    elif told.ok:
        done.remarks[part.id] = f"A hidden test failed. {part.hint}".strip()
    else:
        done.visibly_failed.append(part.id)
        done.remarks[part.id] = _visible_failure(told, bool(unanswered))
    if not earned and unanswered == "gone":
        done.notes.append(f"The answer cell of {part.question} is gone.")


def _visible_failure(visible: Outcome, is_unanswered: bool) -> str:
    """What a student is told when the visible half of a check, run alone, fails too."""
    if is_unanswered and visible.error == "NameError":
        return "No answer."
    if visible.error == "AssertionError":
        return f"The visible check failed. {printable(visible.message)}"
    return f"The visible check {_fault(visible)}"


def _fault(outcome: Outcome) -> str:
    """What went wrong, to complete "The cell ..."."""
    if outcome.stopped:
        return f"{outcome.stopped}."
    message = " ".join(outcome.message.split())[:400]
    if outcome.error == NewerSyntaxError.__name__:
        return f"is for a newer Python than the marker's {PYTHON} ({printable(message)})."
    return printable(f"raised {outcome.error}{': ' if message else ''}{message}".rstrip(".") + ".")
