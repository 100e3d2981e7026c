"""The assignments and their handouts, which the site and the marker share.

This module only finds the sources. `assignments` reads them with nbgrader, a slow import.
"""

from pathlib import Path

from ehbook import ROOT

SOURCES = ROOT / "book" / "assignments"


class AssignmentError(Exception):
    """A source cannot be used, or a handout written. The message says what to change."""


def sources_in(folder: Path) -> dict[str, Path]:
    """Each ``NAME/NAME.ipynb`` in a folder, by name."""
    paths = sorted(folder.resolve().glob("*/*.ipynb"))
    return {path.stem: path for path in paths if path.stem == path.parent.name}


def passed_over(folder: Path) -> list[Path]:
    """The notebooks in folders that are no assignment, as when a copy has kept its old name."""
    return [
        path
        for path in sorted(folder.glob("[!.]*/*.ipynb"))
        if not path.with_stem(path.parent.name).exists()
    ]
