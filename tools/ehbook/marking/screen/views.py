"""What each page shows. None of these changes a mark.

A result, or text that may name a student, goes to a page only by way of the query's `names`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from ..ledger.validate_entries import Slip
from ..records.results import Result, comment_on
from ..records.schemes import Asked, Scheme
from .class_statistics import standing, tally, to_go_through
from .hide_names import Names
from .rendering import render
from .sitting import Sitting

_LATEST = 200  # entries in the history


@dataclass(frozen=True)
class Query:
    """The fields of a request. One that is missing is empty."""

    fields: dict[str, str]
    names: Names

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
    course, names, sections = sitting.course, query.names, []
    for name, scheme in course.schemes().items():
        results = names.results(course.results(name))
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
                "notes": names.lines(sitting.upload_notes.get(name, []), "A note on the upload"),
            }
        )
    sections.sort(key=lambda section: not section["waits"])
    news = names.lines(course.news, "The news")
    return _page("overview.html", sitting, query, sections=sections, news=news)


def question(sitting: Sitting, query: Query) -> str:
    """The page that goes through one question. Its script asks for `rows`, and each `answer`."""
    scheme, asked = _asked(sitting, query["assignment"], query["question"])
    about = {"assignment": query["assignment"], "question": query["question"]}
    return _page("question.html", sitting, query, scheme=scheme, asked=asked, **about)


def rows(sitting: Sitting, query: Query) -> Reply:
    """What is entered for one question, for all who are gone through and for the result `at`."""
    _asked(sitting, query["assignment"], query["question"])
    results = query.names.results(sitting.course.results(query["assignment"]))
    keys = {query["at"], *(result.key for result in to_go_through(results))}
    return {"rows": [_row(result, query["question"]) for result in results if result.key in keys]}


def _row(result: Result, question: str) -> dict[str, object]:
    return {
        "key": result.key,
        "name": result.student,
        "work": result.identity,
        "automatic": replace(result, by_hand={}).mark(question),  # none, if it would wait
        "byHand": result.by_hand.get(question),
        "ticks": result.ticks.get(question, []),
        "comment": result.typed.get(comment_on(question), ""),
    }


def answer(sitting: Sitting, query: Query) -> str:
    """One student's answer to one question, as part of a page."""
    result = query.names.result(query["key"])
    asked = _asked(sitting, result.assignment, query["question"])[1]
    found = sitting.course.answer(result.key, query["question"])
    notes = query.names.notes(result.key)
    return render("answer.html", result=result, answer=found, asked=asked, notes=notes)


def script(sitting: Sitting, query: Query) -> str:
    """All of one result: to hear an appeal, give a penalty or mark a file that did not run."""
    course, result = sitting.course, query.names.result(query["key"])
    return _page(
        "script.html",
        sitting,
        query,
        result=result,
        questions=_questions(sitting, result),
        answers={name: course.answer(result.key, name) for name in result.questions},
        notes=query.names.notes(result.key),
        is_offer=all(row.key != result.key for row in course.results()),
    )


def everyone(sitting: Sitting, query: Query) -> str:
    """An assignment's marks, with a row for each student."""
    name = query["assignment"]
    scheme, results = _scheme(sitting, name), query.names.results(sitting.course.results(name))
    return _page("everyone.html", sitting, query, assignment=name, scheme=scheme, results=results)


def decisions(sitting: Sitting, query: Query) -> str:
    """What waits. It needs the students' names, so it always has them."""
    course = sitting.course
    matters = [(m, course.result(m.key) if m.key else None) for m in course.waiting()]
    return _page("decisions.html", sitting, query, matters=matters)


def flags(sitting: Sitting, query: Query) -> str:
    """The groups whose work is alike, and the results that are flagged by themselves."""
    course, names, groups = sitting.course, query.names, []
    for group in (group for name in course.schemes() for group in course.alike(name)):
        first = names.results(group.results)[0]
        groups.append((group.kind, first, names.results(group.others(course.result(first.key)))))
    groups.sort(key=lambda found: (found[1].assignment, found[0] != "work", found[1].student))
    flagged = names.results(result for result in course.results() if result.flags)
    return _page("flags.html", sitting, query, groups=groups, flagged=flagged)


def pair(sitting: Sitting, query: Query) -> str:
    """A result beside an `other` or, with none, beside the model answers."""
    course = sitting.course
    results = [query.names.result(key) for key in (query["key"], *filter(None, [query["other"]]))]
    questions = _questions(sitting, results[0])
    answers = {name: [course.answer(r.key, name) for r in results] for name in questions}
    return _page("pair.html", sitting, query, results=results, questions=questions, answers=answers)


def history(sitting: Sitting, query: Query) -> str:
    """The latest entries, each of which can be undone."""
    latest = [entry for entry in sitting.course.history() if entry.edits][-_LATEST:]
    entries = [(entry.number, entry.time, query.names.told(entry)) for entry in reversed(latest)]
    return _page("history.html", sitting, query, entries=entries, undone=sitting.course.undone())


def finished(sitting: Sitting, query: Query) -> str:
    """The last page of a sitting."""
    sitting.publish()
    folder = sitting.course.folder / "upload"
    files = ", ".join(sorted(path.name for path in folder.glob("*")))
    todo = f"Upload what is in {folder}: {files}." if files else "There is nothing to upload yet."
    todo = "Some files are not up to date, and the terminal says why." if sitting.trouble else todo
    message = f"Every entry is saved. {todo} You can close this tab."
    return render("base.html", title="The screen has stopped", message=message, has_stopped=True)


def trouble(sitting: Sitting, query: Query) -> str:
    """Why the published files are not up to date, if they are not."""
    return sitting.trouble and query.names.lines([sitting.trouble], "The reason")[0]


def _page(template: str, sitting: Sitting, query: Query, **values: object) -> str:
    values |= {"folder": sitting.course.folder, "waiting": len(sitting.course.waiting())}
    values |= {"trouble": trouble(sitting, query), "hides_names": query.names.are_hidden}
    return render(template, **values)


def _scheme(sitting: Sitting, assignment: str) -> Scheme:
    if not (scheme := sitting.course.schemes().get(assignment)):
        raise Slip(f"The course has no assignment '{assignment}'.")
    return scheme


def _asked(sitting: Sitting, assignment: str, question: str) -> tuple[Scheme, Asked]:
    scheme = _scheme(sitting, assignment)
    if question not in scheme.questions:
        raise Slip(f"There is no question '{question}' in {assignment}.")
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
