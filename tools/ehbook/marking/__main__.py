"""The command line of `grade` and `mark`."""

import argparse
import io
import math
import os
import sys
import threading
from collections.abc import Sequence
from dataclasses import fields
from functools import partial
from pathlib import Path

from ehbook import ROOT
from ehbook.coursework import SOURCES, AssignmentError
from ehbook.coursework.assignments import Assignment, load_assignments
from ehbook.edition import choices

from .files.download import as_utf8
from .files.errors import MarkingError, describe
from .grade import Request, grade
from .running.limits import Limits
from .running.worker_process import stop_at_once, when_gone
from .screen.command import mark

_COURSE = ROOT / "_build" / "grades"


def main(argv: Sequence[str] | None = None, launcher: int = 0) -> int:
    """Run a command, and give its exit status. It stops if the process `launcher` does."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # any name must print in any locale
            stream.reconfigure(errors="backslashreplace")
    args = _parser().parse_args(argv)
    stop = threading.Event()
    if launcher:
        when_gone(launcher, stop.set if args.command == "mark" else stop_at_once)
    try:
        if args.command == "mark":
            mark(args.course, _named(args), args.port, not args.no_browser, stop)
        else:
            bounds = args.time_limit, args.memory_limit, args.size_limit
            args.limits = Limits(*bounds, confined=not args.unconfined)
            args.jobs = math.ceil(args.jobs)
            grade(Request(**{f.name: getattr(args, f.name) for f in fields(Request)}), _named(args))
    except (MarkingError, AssignmentError) as error:
        print(error, file=sys.stderr)
        return 1
    except OSError as error:
        print(f"{error.filename or 'Error'}: {describe(error)}.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Stopped. Marks entered by hand are safe.", file=sys.stderr)
        return 130
    return 0


def _named(args: argparse.Namespace) -> dict[str, Assignment]:
    """The assignments that the options name. With none, a course uses those that it remembers."""
    source, private = args.source, args.edition.private
    return load_assignments(source or SOURCES, private) if source or private else {}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python run.py", description="Mark the coursework.")
    commands = parser.add_subparsers(dest="command", required=True)
    grading = commands.add_parser(
        "grade",
        help="mark a folder of submissions",
        description="Mark submissions. Each student's code can touch only a folder of its own.",
    )
    _add_grade_options(grading)
    screen = commands.add_parser("mark", help="open a course on the marking screen")
    _add_screen_options(screen)
    for command in (grading, screen):
        command.add_argument(
            "--source",
            type=Path,
            metavar="FOLDER",
            help="the nbgrader sources (default: those that the course has, or book/assignments)",
        )
        choices.add_option(command)
    for name, value, unit, meaning in (
        ("--time-limit", Limits.seconds, "SECONDS", "processor time for a cell"),
        ("--memory-limit", Limits.memory, "MB", "memory for a notebook"),
        ("--size-limit", Limits.size, "MB", "size of a notebook's file"),
        ("--jobs", min(4, os.cpu_count() or 1), "N", "notebooks marked at once"),
    ):
        text = f"{meaning} (default: {value:g})"
        grading.add_argument(name, type=_positive, default=value, metavar=unit, help=text)
    return parser


def _add_screen_options(screen: argparse.ArgumentParser) -> None:
    add = screen.add_argument
    add(
        "course",
        type=Path,
        nargs="?",
        default=_COURSE,
        help="the folder that 'grade' was given as --out (default: _build/grades)",
    )
    add("--port", type=int, default=0, metavar="N", help="on this computer (default: any free one)")
    add("--no-browser", action="store_true", help="only print the address")


def _add_grade_options(grading: argparse.ArgumentParser) -> None:
    add = grading.add_argument
    add(
        "folder",
        type=Path,
        nargs="?",
        help="a folder or a zip of submissions; with none, only your entries are taken in",
    )
    add("--out", type=Path, default=_COURSE, metavar="FOLDER", help="default: _build/grades")
    add("--roster", type=Path, metavar="SHEET", help="the platform's export, or names and ids")
    add(
        "--encoding",
        type=_encoding,
        default="utf-8",
        metavar="NAME",
        help="of the roster and grades.csv, if they are not Unicode: cp1250, say",
    )
    repeatable = partial(add, action="append", default=[], type=_name)
    repeatable(
        "--column",
        dest="columns",
        metavar="hwN=HEADING",
        help="the roster's column for an assignment",
    )
    repeatable(
        "--match",
        dest="matches",
        nargs=2,
        metavar=("FOUND", "STUDENT"),
        help="say whose the work under an unknown name is",
    )
    repeatable(
        "--team",
        dest="teams",
        nargs="+",
        metavar="STUDENT",
        help="students who handed in one notebook between them; they share each question's mark,"
        " but not an adjustment or a typed total",
    )
    repeatable("--void", metavar="hwN=qN", help="leave a question out of everyone's marks")
    repeatable("--unvoid", metavar="hwN=qN", help="put it back in everyone's marks")
    add("--student", type=_name, metavar="NAME", help="take all of it as this student's work")
    add("--assignment", default="", metavar="hwN", help="mark this assignment alone")
    add(
        "--replace",
        nargs="*",
        action="extend",
        type=_name,
        metavar="NAME",
        help="let new work replace finished marks: these students', or everyone's",
    )
    add("--fresh", action="store_true", help="run every notebook, even if it is unchanged")
    add("--unconfined", action="store_true", help="let students' code do all that you can")
    add("--restore", type=int, metavar="N", help="go back to a state in the folder 'previous'")


def _name(text: str) -> str:
    if not text.strip():
        raise argparse.ArgumentTypeError("expected a name")
    try:
        return as_utf8(text)
    except UnicodeError:
        raise argparse.ArgumentTypeError("expected a name in UTF-8") from None


def _encoding(name: str) -> str:
    try:
        "".encode(name)
    except (LookupError, UnicodeError):
        raise argparse.ArgumentTypeError(f"expected a name such as cp1250, not '{name}'") from None
    return name


def _positive(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise argparse.ArgumentTypeError(f"expected a positive number, not '{text}'")
    return value


if __name__ == "__main__":
    sys.exit(main(launcher=int(os.environ.pop("EHBOOK_LAUNCHER", "0"))))  # run.py's process
