"""Whatever downloads, entries and slips a term brings, no mark is lost or changed in silence."""

import random
from unittest import mock

import pytest

from book._tools.marking import grade
from book._tools.marking.course import open_course
from tests.coursework.cohort import Marked, read_rows, run, save, write_rows, zipped

from .test_nothing_lost import BLANK, GOOD, HW3, POOR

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
