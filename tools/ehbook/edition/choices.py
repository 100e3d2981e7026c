"""Read a course's file, and name each mistake in it before anything is built."""

import argparse
import difflib
import re
import tomllib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from ehbook import ROOT
from ehbook.coursework import SOURCES, passed_over, sources_in
from ehbook.text import decode

from . import WHOLE_BOOK, Edition

KEYS = ("name", "leave_out", "released", "assignments")


class EditionError(Exception):
    """A course's file cannot be used."""


def _suggestion(word: str, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(word.lower(), known, n=1, cutoff=0.7)
    return f" Did you mean {close[0]}?" if close else ""


def _settings(file: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(decode(file.read_bytes()))
    except OSError as error:
        raise EditionError(f"{file} cannot be read: {error.strerror}.") from None
    except UnicodeError:
        raise EditionError(f"{file} is not Unicode text. Save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise EditionError(
            f"{file} is not TOML: {error}. Each line reads key = value, with text in straight "
            'quotes and lists in brackets: released = ["hw1"]. Write a path with /, not \\.'
        ) from None


def _name(value: object) -> str:
    if not isinstance(value, str) or not value.strip():
        raise EditionError('The course needs a name, in quotes: name = "Green radio".')
    if "<" in value or ">" in value:  # the theme writes the title into its pages unescaped
        raise EditionError("name cannot hold < or >.")
    return " ".join(value.split())


def _left_out(value: object) -> tuple[str, ...]:
    chapters = {int(p.name[:2]): p.stem for p in (ROOT / "book").glob("[0-9][0-9]-*.ipynb")}
    if not isinstance(value, list) or not all(re.fullmatch(r"[0-9]+", str(n)) for n in value):
        raise EditionError("leave_out must list chapters by number: leave_out = [13, 14].")
    numbers = sorted({int(number) for number in value})
    if unknown := [str(number) for number in numbers if number not in chapters]:
        raise EditionError(
            f"leave_out: there is no Chapter {' or '.join(unknown)}. "
            f"The chapters are {min(chapters)} to {max(chapters)}."
        )
    if len(numbers) == len(chapters):
        raise EditionError("leave_out lists every chapter, so no book would be left.")
    return tuple(chapters[number] for number in numbers)


def _private(value: object, file: Path) -> Path | None:
    if value is None:
        return None
    if not isinstance(value, str) or not value.strip():
        raise EditionError('assignments must name a folder, in quotes: assignments = "private".')
    folder = (file.parent / Path(value).expanduser()).resolve()
    if not folder.is_dir():
        raise EditionError(f"assignments: there is no folder {folder}.")
    if not sources_in(folder):
        raise EditionError(f"assignments: {folder} holds none. Expected hw1/hw1.ipynb and so on.")
    # One that is passed over would leave the book's own version in its place, in silence.
    if strays := [*folder.glob("*.ipynb"), *passed_over(folder)]:
        raise EditionError(f"assignments: {strays[0]} must be NAME/NAME.ipynb within that folder.")
    for name in sources_in(folder):
        if not re.fullmatch(r"[\w-]+", name, re.ASCII):  # it becomes part of an address
            raise EditionError(f"assignments: rename {name!r}, with only letters, digits, - and _.")
    return folder


def _released(value: object, private: Path | None) -> tuple[str, ...] | None:
    if value is None:
        return None
    if not isinstance(value, list) or not all(isinstance(name, str) for name in value):
        raise EditionError('released must list assignments by name: released = ["hw1", "hw2"].')
    known = sorted({*sources_in(SOURCES), *sources_in(private or SOURCES)})
    if unknown := [name for name in value if name not in known]:
        raise EditionError(
            f"released: there is no assignment {' or '.join(unknown)}. "
            f"There are {', '.join(known)}."
        )
    return tuple(value)


def read(file: Path) -> Edition:
    """The edition that a file describes. The error lists all the mistakes in it."""
    file = file.resolve()
    settings = _settings(file)
    unknown = [key for key in settings if key not in KEYS]
    mistakes = [
        f"{key} is not one of {', '.join(KEYS)}.{_suggestion(key, KEYS)}" for key in unknown
    ]

    def checked(rule: Callable[..., Any], *values: object) -> Any:
        try:
            return rule(*values)
        except EditionError as mistake:
            mistakes.append(str(mistake))
            return None

    name = checked(_name, settings.get("name"))
    left_out = checked(_left_out, settings.get("leave_out", []))
    private = checked(_private, settings.get("assignments"), file)
    released = checked(_released, settings.get("released"), private)
    if mistakes:
        raise EditionError("\n  ".join([f"{file} cannot be used:", *mistakes]))
    return Edition(file, name, left_out, released, private)


def add_option(parser: argparse._ActionsContainer) -> None:
    """Let a command take `--edition FILE`, which becomes an `Edition`."""

    def edition(text: str) -> Edition:
        try:
            return read(Path(text))
        except EditionError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    meaning = "the file of a course's own edition; see docs/teaching/editions.md"
    parser.add_argument("--edition", type=edition, default=WHOLE_BOOK, metavar="FILE", help=meaning)
