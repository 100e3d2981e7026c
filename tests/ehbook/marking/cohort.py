"""Make up students' notebooks from the sources, and mark them with the real command."""

import contextlib
import csv
import io
import json
import os
import subprocess
import sys
import zipfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from unittest import mock

from ehbook import ROOT
from ehbook.coursework.assignments import load_assignments
from ehbook.marking.__main__ import main
from ehbook.marking.output.write_pages import page_name
from ehbook.marking.running import run_class
from ehbook.marking.running.run_class import execution_key
from ehbook.marking.running.run_notebook import execute

SAMPLES = Path(__file__).with_name("samples")  # what earlier releases stored
AWAITING = "awaiting marking"
FULL = {
    "hw1": [3, 2, 4, 3, 3, 2],
    "hw2": [3, 3, 2, 4, 5],
    "hw3": [3, 4, 2, 3, 5],
    "hw4": [4, 3, 2, 7],
    "hw5": [2, 2, 3, 9],
}
assignments = cache(load_assignments)


class Work:
    """A student's notebook. It starts as the handout, and each method changes it."""

    def __init__(self, name):
        self.name = name
        self.notebook = json.loads(assignments()[name].handout)
        self.cells = self.notebook["cells"]
        for cell in self.cells:
            cell["source"] = "".join(cell["source"])

    def index(self, part):
        return [cell.get("id") for cell in self.cells].index(f"{self.name}-{part}")

    def cell(self, part):
        return self.cells[self.index(part)]

    def set(self, part, text):
        self.cell(part)["source"] = text
        return self

    def edit(self, part, old, new):
        assert old in self.cell(part)["source"], f"{part} no longer holds {old!r}"
        return self.set(part, self.cell(part)["source"].replace(old, new))

    def add(self, after, text, kind="code"):
        self.cells.insert(
            self.index(after) + 1, {"cell_type": kind, "metadata": {}, "source": text}
        )
        return self

    def duplicate(self, part, text=None):
        cell = self.cell(part)
        twin = {**cell, "id": f"copy-{len(self.cells)}", "source": text or cell["source"]}
        self.cells.insert(self.index(part) + 1, twin)
        return self

    def delete(self, *parts):
        for part in parts:
            del self.cells[self.index(part)]
        return self

    def __bytes__(self):
        return json.dumps(self.notebook, indent=1, ensure_ascii=False).encode("utf-8")


def model(name):
    """The handout, with the model answers typed in."""
    work = Work(name)
    for cell, part in zip(work.cells, assignments()[name].parts, strict=True):
        if part.role in ("answer", "written"):
            lines = part.source.splitlines()
            cell["source"] = "\n".join(line for line in lines if not line.endswith(" SOLUTION"))
    return work


def save(folder, files):
    """Write files whose names are UTF-8, whatever the locale."""
    for name, content in files.items():
        path = folder / os.fsdecode(name.encode("utf-8"))
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(bytes(content))
    return folder


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, bytes(content))
    return stream.getvalue()


def read_rows(out):
    with (out / "grades.csv").open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def write_rows(out, rows, encoding="utf-8-sig", separator=","):
    """Save grades.csv as a spreadsheet would."""
    stream = io.StringIO()
    header = dict.fromkeys(heading for row in rows for heading in row)
    writer = csv.DictWriter(stream, list(header), delimiter=separator)
    writer.writeheader()
    writer.writerows(rows)
    (out / "grades.csv").write_bytes(stream.getvalue().encode(encoding, "replace"))


@dataclass
class Marked:
    out: Path
    printed: str = ""
    errors: str = ""

    def row(self, student, name="hw1"):
        rows = read_rows(self.out)
        (row,) = [r for r in rows if (r["student"], r["assignment"]) == (student, name)]
        return row

    def marks(self, student, name="hw1"):
        """The automatic marks, by question."""
        row = self.row(student, name)
        return [float(row[f"q{number + 1}"]) for number in range(len(FULL[name]))]

    def type(self, student, name="hw1", encoding="utf-8-sig", separator=",", **entries):
        """Fill in some cells or add a row, sort the rows the other way, and save."""
        rows = read_rows(self.out)
        found = [row for row in rows if (row["student"], row["assignment"]) == (student, name)]
        if not found:
            rows.append({"student": student, "assignment": name})
        (found or rows)[-1].update(entries)
        write_rows(self.out, rows[::-1], encoding, separator)

    def totals(self, name="hw1"):
        return {r["student"]: r["total"] for r in read_rows(self.out) if r["assignment"] == name}

    def page(self, student):
        return (self.out / "feedback" / page_name(student)).read_text(encoding="utf-8")

    def questions(self, student, name):
        stored = json.loads((self.out / "gradebook.json").read_bytes())["results"]
        (row,) = [r for r in stored if (r["student"], r["assignment"]) == (student, name)]
        return row["questions"]


_EXECUTIONS = {}


def _execute_once(submission, limits, cancelled):
    key = execution_key(submission, limits)
    if key not in _EXECUTIONS:
        _EXECUTIONS[key] = execute(submission, limits, cancelled)
    return _EXECUTIONS[key]


def run(out, *arguments, status=0, execute=_execute_once, prove=lambda *_: None):
    """The command in this process. A notebook that an earlier test ran is not run again.

    Nor is the computer proved each time, unless `prove` is the real one.
    """
    printed, errors = io.StringIO(), io.StringIO()
    arguments = [
        os.fsdecode(a.encode("utf-8")) if isinstance(a, str) else str(a) for a in arguments
    ]
    with (
        mock.patch.object(run_class, "execute", execute),
        mock.patch.object(run_class, "prove", prove),
        contextlib.redirect_stdout(printed),
        contextlib.redirect_stderr(errors),
    ):
        returned = main(["grade", "--out", str(out), *arguments])
    assert status in (None, returned), errors.getvalue()
    return Marked(out, printed.getvalue(), errors.getvalue())


def refused(marked, *arguments):
    """Run, and give the error. The marks' files must be as they were."""
    before = {path: path.read_bytes() for path in marked.out.glob("grade*")}
    errors = run(marked.out, *arguments, status=1).errors
    assert {path: path.read_bytes() for path in marked.out.glob("grade*")} == before
    return errors


def grade(folder, out, *options, **environment):
    """The command in a process of its own."""
    done = subprocess.run(
        [sys.executable, "-m", "ehbook.marking", "grade", folder, "--out", out, *options],
        cwd=ROOT,
        env={**os.environ, **environment},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=1800,
    )
    assert done.returncode == 0, done.stderr
    return Marked(out, done.stdout, done.stderr)
