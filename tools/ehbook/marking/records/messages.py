"""What the lecturer is told of a result. Nothing reads these sentences back, so reword freely."""

from ..files.text import listed, number
from .results import ADJUSTMENT, COMMENT, TOTAL, WHOLE, Code, Decision, Result

# For each kind of decision: what the matter is, and how to settle it from the command line.
_REPLACE = "To take it, mark again with --replace."
_DECISIONS = {
    Code.OTHER_WORK: (
        "Other work came in {file}, and earns {earns} automatic points{against}."
        " The marks were kept.",
        _REPLACE,
    ),
    Code.LOWER_MARK: (
        "Marked afresh, the same work earns {earns} automatic points, not {earned}."
        " The marks were kept.",
        _REPLACE,
    ),
    Code.VERSIONS: (
        "Which version counts?",
        "To mark one, give that file alone, with --student NAME. If they are several people's,"
        " give --roster.",
    ),
    Code.SECOND_ROW: (
        "This is {student}'s, who has another row for it. Only that one is sent.",
        "",
    ),
    Code.TWO_NAMES: (
        "This work is also under another name.",
        "Copy your entries there, and empty them here.",
    ),
    Code.OLD_SHEET: (
        "An old copy of grades.csv was saved with '{cell}' under {column}, as it first had."
        " Did you mean that? The later entry was kept.",
        "If you did, close the file, open it again and type it there.",
    ),
}


def matter(decision: Decision) -> str:
    """What waits."""
    earned = decision.facts.get("earned")
    against = f", against {earned}" if earned else ""
    held = any(q.held for offer in decision.offers for q in offer.questions.values())
    text = _DECISIONS[decision.code][0].format(against=against, **decision.facts)
    return text + " With other files beside a notebook, its lost points wait for you." * held


def message(decision: Decision) -> str:
    """What waits, and how to settle it from the command line."""
    return f"{matter(decision)} {_DECISIONS[decision.code][1]}".strip()


def needs_marking_again(assignment: str, results: list[Result]) -> str:
    """Say whose marks came from checks that have since been changed."""
    return (
        f"The checks of {assignment} have changed since these were marked:"
        f" {listed([result.student for result in results])}. Give their download again."
    )


def notes_on(result: Result) -> list[str]:
    """The student's notes, and then those for the lecturer alone. Decisions are not among them."""
    notes = [*result.notes, *result.work_notes, *result.flags]
    if result.came_with:
        notes.append(f"It came in the download of {' and '.join(result.came_with)}.")
    if result.shared_by:
        notes.append(f"It was handed in by {result.shared_by}, for their team.")
    if result.platform_status:
        notes.append(f"Moodle's status is '{result.platform_status}'.")
    notes += _on_waiting(result)
    if gone := sorted(set(result.by_hand) - {ADJUSTMENT, TOTAL, *result.questions}):
        notes.append(f"Marks by hand for {', '.join(gone)} do not count: no such question.")
    return notes


def _on_waiting(result: Result) -> list[str]:
    """What was entered for earlier work, and what the checks gave to the questions that wait."""
    notes = []
    asked = (WHOLE, *result.questions)
    if entries := [_entry(old, name) for name in asked for old in result.earlier_for(name)]:
        notes.append(
            "The submission has changed since marks were entered by hand."
            f" For earlier work: {'; '.join(entries)}."
        )
    points = {name: result.questions[name].points for name in result.counted if result.waits(name)}
    if given := [f"{name} {number(points[name])}" for name in points if points[name] is not None]:
        notes.append(f"These automatic marks count only if you enter them: {', '.join(given)}.")
    return notes


def _entry(result: Result, question: str) -> str:
    mark, comment = result.entered(question)
    name = question or (COMMENT if mark is None else TOTAL)
    return " ".join(filter(None, [name, number(mark), comment and f"'{comment}'"]))


def all_notes(result: Result) -> list[str]:
    """The notes, and the decisions that wait."""
    return [*notes_on(result), *map(message, result.decisions)]
