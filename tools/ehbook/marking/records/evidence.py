"""``work/``: what a person needs in order to mark a result, or to hear an appeal against it.

It is too large for the gradebook, which holds only the name of each result's file.
"""

import json
from dataclasses import dataclass, field
from pathlib import Path

from ..files.saving import read_json, write_json
from ..files.text import digest


@dataclass
class CodeCell:
    """A cell that the student wrote, and what it did."""

    question: str  # that it stands under
    code: str
    text: str = ""  # that it printed
    pictures: list[str] = field(default_factory=list)  # that it drew: PNG, in base 64
    fault: str = ""  # completes "This cell ...", if it went wrong
    saved: bool = False  # the output is as the student saved it, as it could not be had here


@dataclass
class Failure:
    """A check that did not give all its points. It quotes hidden tests: not for students."""

    question: str
    check: str  # its id
    lost: float  # points
    case: str = ""  # the call of the student's function, or the values that were tried
    expected: str = ""  # a value, or else the line of the check that did not hold
    got: str = ""
    message: str = ""  # the error, or what a check that gives part marks printed


@dataclass
class Evidence:
    """One result's code, output, failing cases and pictures."""

    cells: list[CodeCell] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)
    pictures: dict[str, str] = field(default_factory=dict)  # "data:" for each "attachment:NAME"


def store_evidence(course: Path, evidence: Evidence) -> str:
    """Write a file that is named after its content, and give that name."""
    name = digest(json.dumps(evidence, default=vars), 32)
    write_json(course / "work" / f"{name}.json", evidence)
    return name


def stored_evidence(course: Path, name: str) -> Evidence | None:
    """None if its file is gone or damaged. Format 2 kept a bare list of cells, in cache/."""
    stored = read_json(course / "work" / f"{name}.json")
    stored = stored or {"cells": read_json(course / "cache" / f"{name}.json")}
    try:
        return Evidence(
            [CodeCell(**cell) for cell in stored["cells"]],
            [Failure(**failure) for failure in stored.get("failures", [])],
            dict(stored.get("pictures", {})),
        )
    except (KeyError, TypeError, ValueError):
        return None
