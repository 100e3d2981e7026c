"""What each page shows. None of these changes a mark."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..files.errors import MarkingError
from ..records.results import Result, comment_on
from ..records.schemes import Asked, Scheme
from .rendering import render
from .sitting import Names, Sitting
from .tallies import standing, tally, to_go_through

_LATEST = 200  # entries in the history


@dataclass(frozen=True)
class Query:
    """The fields of a request. One that is missing is empty."""

    fields: dict[str, str]
    hides_names: bool = False

    def __getitem__(self, name: str) -> str:
        return self.fields.get(name, "")


@dataclass(frozen=True)
class GoTo:
    """Send the browser to another page."""

    page: str


Reply = str | dict[str, Any] | GoTo  # HTML, JSON or an address


def overview(sitting: Sitting, query: Query) -> str:
    """Each assignment's progress and uploads, and how the class did on each question."""
    sitting.publish()
    course, sections = sitting.course, []
    for name, scheme in course.schemes().items():
        results = course.results(name)
        tallies = {question: tally(results, question) for question in scheme.questions}
        waits = [q for q in tallies if scheme.counts(q) and tallies[q].shares["waiting"]]
        sections.append(
            {
                "name": name,
                "scheme": scheme,
                "tallies": tallies,
                "waits": waits,
                "standing": standing(results),
                "size": len(results),
                "out_of": results[0].out_of,
                "files": sorted(path.name for path in course.folder.glob(f"upload/{name}-*")),
                "notes": sitting.upload_notes.get(name, []),
            }
        )
    sections.sort(key=lambda section: not section["waits"])
    return _page("overview.html", sitting, query, sections=sections, news=course.news)


def question(sitting: Sitting, query: Query) -> str:
    """The page that goes through one question. Its script asks for `rows`, and each `answer`."""
    scheme, asked = _asked(sitting, query["assignment"], query["question"])
    about = {"assignment": query["assignment"], "question": query["question"]}
    return _page("question.html", sitting, query, scheme=scheme, asked=asked, **about)


def rows(sitting: Sitting, query: Query) -> Reply:
    """What is entered for one question, for all who are gone through and for the result `at`."""
    _asked(sitting, query["assignment"], query["question"])
    names, results = sitting.names(query.hides_names), sitting.course.results(query["assignment"])
    keys = {query["at"], *(result.key for result in to_go_through(results))}
    listed = names.in_order(result for result in results if result.key in keys)
    return {"rows": [_row(result, query["question"], names) for result in listed]}


def _row(result: Result, question: str, names: Names) -> dict[str, object]:
    return {
        "key": result.key,
        "name": names.of(result),
        "automatic": result.questions[question].points,
        "byHand": result.by_hand.get(question),
        "ticks": result.ticks.get(question, []),
        "comment": result.typed.get(comment_on(question), ""),
    }


def answer(sitting: Sitting, query: Query) -> str:
    """One student's answer to one question, as part of a page."""
    course = sitting.course
    result = course.result(query["key"])
    return render(
        "answer.html",
        result=result,
        answer=course.answer(result.key, query["question"]),
        asked=_asked(sitting, result.assignment, query["question"])[1],
        notes=course.notes(result.key),
        names=sitting.names(query.hides_names),
    )


def script(sitting: Sitting, query: Query) -> str:
    """All of one result: to hear an appeal, give a penalty or mark a file that did not run."""
    course = sitting.course
    result = course.result(query["key"])
    return _page(
        "script.html",
        sitting,
        query,
        result=result,
        questions=_questions(sitting, result),
        answers={name: course.answer(result.key, name) for name in result.questions},
        notes=course.notes(result.key),
    )


def everyone(sitting: Sitting, query: Query) -> str:
    """An assignment's marks, with a row for each student."""
    name = query["assignment"]
    scheme, results = _scheme(sitting, name), sitting.course.results(name)
    return _page("everyone.html", sitting, query, assignment=name, scheme=scheme, results=results)


def decisions(sitting: Sitting, query: Query) -> str:
    """What waits. It needs the students' names, so it always has them."""
    course = sitting.course
    matters = [(m, course.result(m.key) if m.key else None) for m in course.waiting()]
    return _page("decisions.html", sitting, query, matters=matters)


def flags(sitting: Sitting, query: Query) -> str:
    """The groups whose work is alike, and the results that are flagged by themselves."""
    course = sitting.course
    groups = [group for name in course.schemes() for group in course.alike(name)]
    flagged = [result for result in course.results() if result.flags]
    return _page("flags.html", sitting, query, groups=groups, flagged=flagged)


def pair(sitting: Sitting, query: Query) -> str:
    """A result beside an `other` or, with none, beside the model answers."""
    course = sitting.course
    results = [course.result(key) for key in (query["key"], *filter(None, [query["other"]]))]
    questions = _questions(sitting, results[0])
    answers = {name: [course.answer(r.key, name) for r in results] for name in questions}
    return _page("pair.html", sitting, query, results=results, questions=questions, answers=answers)


def history(sitting: Sitting, query: Query) -> str:
    """The latest entries, each of which can be undone."""
    course = sitting.course
    entries = [entry for entry in course.history() if entry.edits][-_LATEST:]
    assignments = {result.key: result.assignment for result in course.results()}
    return _page(
        "history.html",
        sitting,
        query,
        entries=entries[::-1],
        undone=course.undone(),
        assignments=assignments,
    )


def finished(sitting: Sitting, query: Query) -> str:
    """The last page of a sitting."""
    sitting.publish()
    folder = sitting.course.folder / "upload"
    files = ", ".join(sorted(path.name for path in folder.glob("*")))
    todo = f"Upload what is in {folder}: {files}." if files else "There is nothing to upload yet."
    message = f"Every entry is saved. {sitting.trouble or todo} You can close this tab."
    return render("base.html", title="The screen has stopped", message=message, has_stopped=True)


def _page(template: str, sitting: Sitting, query: Query, **values: object) -> str:
    course, names = sitting.course, sitting.names(query.hides_names)
    shared = {"folder": course.folder, "waiting": len(course.waiting()), "trouble": sitting.trouble}
    return render(template, names=names, **shared, **values)


def _scheme(sitting: Sitting, assignment: str) -> Scheme:
    if not (scheme := sitting.course.schemes().get(assignment)):
        raise MarkingError(f"The course has no assignment '{assignment}'.")
    return scheme


def _asked(sitting: Sitting, assignment: str, question: str) -> tuple[Scheme, Asked]:
    scheme = _scheme(sitting, assignment)
    if question not in scheme.questions:
        raise MarkingError(f"There is no question '{question}' in {assignment}.")
    return scheme, scheme.questions[question]


def _questions(sitting: Sitting, result: Result) -> dict[str, Asked]:
    return _scheme(sitting, result.assignment).questions if result.assignment else {}


PAGES: dict[str, Callable[[Sitting, Query], Reply]] = {
    "": overview,
    "question": question,
    "rows": rows,
    "answer": answer,
    "script": script,
    "everyone": everyone,
    "decisions": decisions,
    "flags": flags,
    "pair": pair,
    "history": history,
}
