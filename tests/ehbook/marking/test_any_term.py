"""Whatever downloads, entries and slips a term brings, no mark is lost or changed in silence.

Every entry stays with the answer that it was given for, and no student reads another's.
"""

import random
import re
from unittest import mock

import pytest

from ehbook.marking import grade
from ehbook.marking.course import open_course
from ehbook.marking.running.limits import Spoilt
from ehbook.marking.screen.hide_names import Names
from tests.ehbook.marking.cohort import Marked, read_rows, run, save, write_rows, zipped

from . import importers
from .test_nothing_lost import BLANK, GOOD, HW3, POOR
from .test_resubmissions import answering, rewritten
from .test_sources import edition_in

NAMES = {1: "Ann Example", 2: "Bo Example", 3: "Cy Example"}
ROSTER = ["Student,ID,Section,hw1 (7),hw3 (8)", *(f"{n},{i},A,," for i, n in NAMES.items())]
WORKS = {"hw1.ipynb": [GOOD, POOR, BLANK, b"{"], "hw3.ipynb": [HW3], "hw1.pdf": [b""]}


def sort_some_columns(rng, rows, old):
    columns = rng.sample(list(rows[0]), rng.randint(1, len(rows[0]) - 1))
    order = rng.sample(rows, len(rows))
    return [row | {c: other[c] for c in columns} for row, other in zip(rows, order, strict=True)]


def copy_a_row_to_another_student(rng, rows, old):
    names = [{k: row[k] for k in ("student", "assignment")} for row in rows if row["q1"]]
    return [*rows, rng.choice(rows) | rng.choice(names)] if names else rows


def rename_a_heading(rng, rows, old):
    heading = rng.choice(["q1", "q6", "comment", "total", "key"])
    return [{"Renamed" if k == heading else k: cell for k, cell in row.items()} for row in rows]


def delete_a_row_and_a_column(rng, rows, old):
    heading = rng.choice(["q1", "q6", "comment", "total"])
    return [{k: cell for k, cell in row.items() if k != heading} for row in rows[-1:] + rows[1:-1]]


def save_an_old_copy(rng, rows, old):
    return rng.choice(old)


SLIPS = [
    sort_some_columns,
    copy_a_row_to_another_student,
    rename_a_heading,
    delete_a_row_and_a_column,
    save_an_old_copy,
]


class Term:
    """A course, and what must be in it."""

    def __init__(self, folder, seed):
        self.rng, self.folder, self.out = random.Random(seed), folder, folder / "out"
        self.roster = save(folder, {"roster.csv": "\n".join(ROSTER).encode()}) / "roster.csv"
        self.rows, self.typed, self.sheets, self.states = {}, {}, [], []

    def read(self):
        return {row["key"].partition("-")[0]: row for row in read_rows(self.out)}

    def marks(self):
        return {key: row | {"key": "", "notes": ""} for key, row in self.read().items()}

    def download(self, step):
        files = {}
        for who in self.rng.sample(sorted(NAMES), self.rng.randint(1, 3)):
            names = self.rng.sample(sorted(WORKS), self.rng.randint(1, 2))
            name = f"{NAMES[who].replace(' ', '').lower()}_{who}_{100 * step + who + 100}_a.zip"
            files[name] = zipped({name: self.rng.choice(WORKS[name]) for name in names})
        return save(self.folder / str(step), files)

    def slip(self):
        """A slip is refused, or changes no mark."""
        before, rows = self.marks(), read_rows(self.out)
        write_rows(self.out, self.rng.choice(SLIPS)(self.rng, rows, self.sheets))
        if run(self.out, status=None).errors:
            write_rows(self.out, rows)
            run(self.out)
        assert self.marks() == before

    def lose_the_gradebook(self):
        before = self.marks()
        (self.out / "gradebook.json").unlink()
        run(self.out)
        after = self.marks()
        for key, row in before.items():
            assert row | {"file": ""} == after[key] | {"file": ""}

    def enter(self, step):
        """Type into the sheet. Give the keys of the rows whose marks that changes."""
        changed = set()
        for key in self.rng.sample(sorted(self.rows), min(len(self.rows), 2)):
            row = self.rows[key]
            column = {"hw1": "q7", "hw3": "q6"}[row["assignment"]] if row["q1"] else "total"
            mark = str(self.rng.randint(0, 3))
            entry = self.rng.choice([{column: mark}, {"comment": f"Note {step}"}])
            Marked(self.out).type(row["student"], row["assignment"], **entry)
            self.typed.setdefault(key, {}).update(entry)
            changed |= {key} if column in entry else set()
        return changed

    def comment_on_the_screen(self, step):
        """While the screen is open, a command is refused."""
        key = self.rng.choice(sorted(self.rows))
        with open_course(self.out) as course:
            course.enter_overall(key, comment=f"Said {step}")
            assert "Another command" in run(self.out, status=1).errors
        self.typed.setdefault(key, {})["comment"] = f"Said {step}"

    def grade(self, step, options):
        """Mark a download. A second command, started in the middle, is refused."""

        def interrupted(*arguments, mark_all=grade.mark_all):
            assert "Another command" in run(self.out, status=1).errors or not self.rows
            mark_all(*arguments)

        with mock.patch.object(grade, "mark_all", interrupted):
            return run(self.out, self.download(step), *options).printed

    def check(self, printed, may_change):
        after = self.read()
        assert len({(r["student"], r["assignment"]) for r in after.values()}) == len(after) <= 6
        for key, old in self.rows.items():
            new = after[key]
            if old["total"] != new["total"]:
                move = f"{old['total'] or 'none'} -> {new['total'] or 'none'}"
                assert f"{new['student']}, {new['assignment']}: {move}" in printed
                assert old["status"] != "marked" or key in may_change
            if old["q1"] and "Nothing is answered" not in old["notes"]:
                assert new["q1"] and "Nothing is answered" not in new["notes"]
            for column, cell in self.typed.get(key, {}).copy().items():
                if new[column] != cell:  # it was for other work, and the row says so
                    assert key in may_change and "For earlier work" in new["notes"]
                    assert cell in new["notes"].partition("For earlier work")[2]
                    del self.typed[key][column]
        self.rows = after
        self.sheets.append(list(after.values()))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_any_sequence_of_runs_entries_and_slips(tmp_path, seed):
    term = Term(tmp_path, seed)
    for step in range(10):
        if term.rows and term.rng.random() < 0.6:
            term.slip()
        if term.rows and term.rng.random() < 0.2:
            term.comment_on_the_screen(step)
        if term.rows and term.rng.random() < 0.1:
            term.lose_the_gradebook()
        may_change = term.enter(step)
        if term.rows:
            names = "grades.csv", "gradebook.json"
            term.states.append({name: (term.out / name).read_bytes() for name in names})
        choices = ["--roster", term.roster], ["--assignment", "hw1"], ["--replace"]
        options = [word for choice in choices if term.rng.random() < 0.2 for word in choice]
        printed = term.grade(step, options)
        term.check(printed, term.rows if "--replace" in options else may_change)

    kept = [{f.name: f.read_bytes() for f in at.iterdir()} for at in term.out.glob("previous/0*")]
    assert all(state in kept for state in term.states)


class Resits:
    """One assignment of an edition, handed in again and again. Di is in Cy's team.

    A work is a spelling of the answer to q1, and a text for q7 that bears its author's name.
    """

    STUDENTS = ("Ann", "Bo", "Cy", "Di")

    def __init__(self, folder, seed):
        self.rng, self.folder, self.out = random.Random(seed), folder, folder / "out"
        self.edition, self.step = edition_in(folder), 0
        self.has = {}  # each author's work that counts
        self.given = {}  # the mark and comment, by author, question and answer
        self.sheets = []  # copies of grades.csv, each with `has` as it was
        lines = (f"{name} Example,{at},A," for at, name in enumerate(self.STUDENTS, 1))
        roster = "\n".join(["Student,ID,Section,hw1 (7)", *lines]).encode()
        options = "--roster", save(folder, {"e.csv": roster}) / "e.csv", *self.edition
        for who in self.STUDENTS[:3]:
            self.has[who] = work = self.new_work(who)
            self.grade(f"{who} Example/hw1.ipynb", work, *options)
        self.grade("Di Example/hw1.ipynb", None, "--team", "Cy Example", "Di Example")

    def new_work(self, who):
        return {
            "q1": self.rng.choice([answering, rewritten]),
            "q7": f"{who}~{self.rng.randrange(3)}",
        }

    def grade(self, name, work, *options, **how):
        self.step += 1
        content = work["q1"](work["q7"]) if work else BLANK
        edition = self.edition if self.rng.random() < 0.2 else []
        download = save(self.folder / str(self.step), {name: content})
        return run(self.out, download, *options, *edition, **how)

    def settle(self, value):
        with open_course(self.out) as course:
            matters = course.waiting()
            for matter in matters:
                course.settle(matter.id, value)
        return [matter.code for matter in matters]

    def resubmit(self, who):
        work = self.new_work(who)
        self.grade(f"{who} Example/hw1.ipynb", work, "--replace")
        self.has[who] = work

    def resubmit_to_a_troubled_computer(self, who):
        """Nothing is taken from a spoilt run, and nothing of it is kept."""
        cached, spoilt = set(self.out.glob("cache/*")), mock.Mock(side_effect=Spoilt("it was busy"))
        options = "--replace", "--fresh"
        marked = self.grade(
            f"{who} Example/hw1.ipynb", self.new_work(who), *options, execute=spoilt
        )
        assert "it was busy" in marked.printed and set(self.out.glob("cache/*")) == cached

    def offer(self, who):
        """The work is taken, unless it is asked about and declined. Then it is never sent again."""
        work, value = (
            self.new_work(who) | {"q7": f"{who}~late{self.step}"},
            self.rng.choice(["keep", "take"]),
        )
        self.grade(f"{who} Example/hw1.ipynb", work)
        if not self.settle(value) or value == "take":
            self.has[who] = work

    def send_a_loose_file(self, who):
        work = self.new_work(who) | {"q7": f"{who}~loose{self.step}"}
        assert "Not on the roster" in self.grade("Untitled.ipynb", work, "--replace").printed
        self.check()
        if self.rng.random() < 0.3:
            self.settle("(nobody)")
        else:
            run(self.out, "--match", "unknown student (Untitled.ipynb)", f"{who} Example")
            self.has[who] = work
        assert "Not on the roster" not in self.grade("Untitled.ipynb", work, "--replace").printed

    def entry(self, who, has):
        self.step += 1
        question = self.rng.choice(["q1", "q7"])
        entry = (self.step / 100, f"{who}~comment{self.step}")
        self.given[who, question, has[who][question]] = entry
        return question, *entry

    def mark_on_the_screen(self, who):
        with open_course(self.out) as course:
            (key,) = [r.key for r in course.results() if r.student == f"{who} Example"]
            course.enter(key, *self.entry(who, self.has))

    def mark_in_any_copy_of_the_sheet(self, who):
        rows, has = self.sheets.pop(self.rng.randrange(len(self.sheets)))
        question, mark, comment = self.entry(who, has)
        (row,) = [row for row in rows if row["student"] == f"{who} Example"]
        write_rows(self.out, [row | {question: mark, f"comment on {question}": comment}])
        self.sheets = [sheet for sheet in self.sheets if row not in sheet[0]]
        run(self.out)

    def due(self, who, question):
        """The mark and the comment. The checks give q1 3, which counts if nothing was entered."""
        was_entered = any(at[:2] == (who, question) for at in self.given)
        otherwise = 3 if question == "q1" and not was_entered else None
        return self.given.get((who, question, self.has[who][question]), (otherwise, ""))

    def check(self):
        marked, sheet, sent = Marked(self.out), self.out / "upload" / "hw1-grades.csv", {}
        for at, who in enumerate(self.STUDENTS, 1):
            author = "Cy" if who == "Di" else who
            (q1, on_q1), (q7, on_q7) = (self.due(author, question) for question in ("q1", "q7"))
            row, page = marked.row(f"{who} Example"), marked.page(f"{who} Example")
            marks = [None if row[q] == "awaiting marking" else float(row[q]) for q in ("q1", "q7")]
            assert (marks, row["out of"]) == ([q1, q7], "27")
            assert set(re.findall(r"\w+~\w+", page)) == {self.has[author]["q7"], on_q1, on_q7} - {
                ""
            }
            assert set(re.findall(r"(\w+) Example", page)) <= {who, author}
            sent |= {} if None in marks else {str(at): round(14 + q1 + q7, 2)}
        grades = importers.canvas_grades(sheet) if sheet.exists() else {}
        assert {user: float(mark) for (user, _), mark in grades.items()} == sent
        with open_course(self.out) as course:
            names = Names(course, are_hidden=True)
            given = [(names.result(r.key), names.notes(r.key)) for r in course.results()]
            told = list(map(names.told, course.history()))
        assert not re.search("Example|Untitled|ipynb", repr([given, told]))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_any_sequence_of_resubmissions_loose_files_and_forgotten_editions(tmp_path, seed):
    term = Resits(tmp_path, seed)
    marking = [term.mark_on_the_screen, term.mark_in_any_copy_of_the_sheet]
    rarer = [term.offer, term.send_a_loose_file, term.resubmit_to_a_troubled_computer]
    for _ in range(20):
        term.sheets.append((read_rows(term.out), dict(term.has)))
        act = term.rng.choice([term.resubmit, *marking] * 2 + rarer)
        act(term.rng.choice(term.STUDENTS[:3]))
        term.check()
