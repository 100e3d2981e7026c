"""Write the students' versions of the coursework."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from ehbook import ROOT
from ehbook.coursework import SOURCES, AssignmentError, passed_over
from ehbook.coursework.assignments import load_assignments, write_handouts
from ehbook.edition import choices


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python run.py assignments", description=__doc__)
    for option, default, meaning in (
        ("--out", ROOT / "_build" / "assignments", "where to write"),
        ("--source", SOURCES, "the nbgrader sources"),
    ):
        meaning += f" (default: {default.relative_to(ROOT).as_posix()})"
        parser.add_argument(option, type=Path, default=default, metavar="FOLDER", help=meaning)
    choices.add_option(parser)
    asked = parser.parse_args(arguments)
    try:
        paths = write_handouts(load_assignments(asked.source, asked.edition.private), asked.out)
    except (AssignmentError, OSError) as error:
        print(error, file=sys.stderr)
        return 1
    print("Wrote the students' versions:", *paths, sep="\n  ")
    for folder in filter(None, (asked.source, asked.edition.private)):
        for path in passed_over(folder):
            print(f"Left out {path}: a source must have the name of its folder.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
