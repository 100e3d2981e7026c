"""Run one notebook from its first step to its last, and record what happened."""

import sys
import threading
from dataclasses import dataclass, field, replace
from typing import Any

from ..files.errors import MarkingError
from ..files.text import number, printable
from ..intake.assignments import Part
from ..intake.matching import OwnCell, Submission
from .newer_python import NewerSyntaxError
from .runner import Limits, Outcome, Runner

PYTHON = "{}.{}".format(*sys.version_info)


@dataclass
class Execution:
    """All that running a notebook tells. It is plain data, to be kept for the next run."""

    earned: dict[str, float] = field(default_factory=dict)  # by check
    remarks: dict[str, str] = field(default_factory=dict)  # by check, for the student
    details: dict[str, str] = field(default_factory=dict)  # by check, for the marker
    failures: dict[str, dict[str, str]] = field(default_factory=dict)  # by check: see `Failure`
    notes: list[str] = field(default_factory=list)
    outputs: dict[str, dict[str, Any]] = field(default_factory=dict)  # by the cell's number
    unread: str = ""  # the first cell that only a newer Python can read, and why
    after_unread: list[str] = field(default_factory=list)  # the checks that ran after it
    visibly_failed: list[str] = field(default_factory=list)  # checks whose visible half fails


def execute(submission: Submission, limits: Limits, cancelled: threading.Event) -> Execution:
    """Run the steps. Our tools run first, and again before a check if the student's code has."""
    tools, done = submission.assignment.tools, Execution()
    with Runner(limits, cancelled) as runner:
        for part in tools:
            if not (outcome := runner.run(part.source, "set-up")).ok:
                raise MarkingError(
                    f"Nothing can be marked: the set-up cell {part.id} {_fault(outcome)}"
                )
        touched = False
        for step in submission.steps:
            if isinstance(step, OwnCell):
                _own_cell(runner, step, done)
                touched = True
            elif step.role == "given":
                runner.run(step.source, "set-up")
            else:
                for part in tools if touched else ():
                    runner.run(part.source, "set-up")
                touched = False
                _check(runner, step, submission.unanswered.get(step.id, ""), done)
    return done


def _own_cell(runner: Runner, cell: OwnCell, done: Execution) -> None:
    """Run a student's cell. Its faults are notes, and cost marks only through the checks."""
    outcome = runner.run(cell.text, "answer")
    opening = cell.text.strip().partition("\n")[0][:40]
    if outcome.missing:
        done.notes.append(
            f"Cell {cell.number} needs {printable(', '.join(outcome.missing))}, which the marker"
            " does not have. The rest of the cell ran."
        )
    fault = "" if outcome.ok else _fault(outcome)
    if outcome.error == NewerSyntaxError.__name__:
        fault = f"is for a newer Python than the marker's {PYTHON} ({printable(outcome.message)})."
        done.unread = done.unread or f"cell {cell.number} {fault}"
    if fault:
        rest = " The rest of the cell ran." if outcome.carried_on else ""
        done.notes.append(f"Cell {cell.number} ({opening} ...) {fault}{rest}")
    done.outputs[str(cell.number)] = {
        "text": outcome.text,
        "pictures": outcome.pictures,
        "fault": fault,
        "whole": outcome.ok and not outcome.missing,
    }


def _check(runner: Runner, part: Part, unanswered: str, done: Execution) -> None:
    """Run a check. As in nbgrader, one that ends in a number earns that, up to its points."""
    outcome = runner.run(part.source, "check")
    done.after_unread += [part.id] if done.unread else []
    share = part.points if outcome.value is None else min(outcome.value, part.points)
    earned = done.earned[part.id] = share if outcome.ok else 0.0
    if outcome.ok and earned == part.points:
        return
    done.failures[part.id] = {
        "case": printable(outcome.case),
        "expected": printable(outcome.expected),
        "got": printable(outcome.got),
        "message": printable(outcome.text.strip()) if outcome.ok else f"It {_fault(outcome)}",
    }
    if outcome.ok:
        gave = f"{number(earned)} of {number(part.points)}"
        done.remarks[part.id] = f"The hidden tests gave {gave}. {part.hint}".strip()
    elif outcome.stopped:
        done.remarks[part.id] = f"The check {_fault(outcome)}"
        done.notes.append(f"A check of {part.question} {_fault(outcome)}")
    elif (visible := runner.run(part.handout, "check")).ok:
        done.details[part.id] = f"{part.id} {_fault(outcome)}"
        done.remarks[part.id] = _hidden_failure(outcome, part)
    else:
        done.visibly_failed.append(part.id)
        done.remarks[part.id] = _visible_failure(visible, bool(unanswered))
    if not earned and unanswered == "gone":
        done.notes.append(f"The answer cell of {part.question} is gone.")


def _hidden_failure(outcome: Outcome, part: Part) -> str:
    """What a student is told of a hidden test: its hint, and nothing that could quote it."""
    failed = outcome.error == "AssertionError"
    cause = "failed." if failed else _fault(replace(outcome, message=""))
    return f"A hidden test {cause} {part.hint}".strip()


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
    return printable(f"raised {outcome.error}{': ' if message else ''}{message}".rstrip(".") + ".")
