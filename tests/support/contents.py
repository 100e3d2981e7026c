"""The book's pages, and a way to run commands, for any test."""

import functools
import os
import subprocess
from pathlib import Path

import nbformat
import yaml

ROOT = Path(__file__).resolve().parents[2]
BOOK = ROOT / "book"

_TOC = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
_FILES = [_TOC["root"], *(page["file"] for part in _TOC["parts"] for page in part["chapters"])]
PAGES = [Path(file).name for file in _FILES]
NOTEBOOKS = [name for name in PAGES if not (BOOK / f"{name}.md").exists()]
CHAPTERS = [name for name in PAGES if name[0].isdigit()]

# Python's default encoding is then ASCII.
NO_UTF8 = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


def read(name):
    """A new copy of a page. test_notebooks.py validates each, so that is not done every time."""
    return nbformat.v4.reads((BOOK / f"{name}.ipynb").read_text(encoding="utf-8"))


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


@functools.cache
def markdown(name):
    return "\n\n".join(cell.source for cell in read(name).cells if cell.cell_type == "markdown")


def run(*command, cwd, **variables):
    """Run a command that cannot see this checkout unless it is installed. `stdout` holds all."""
    inherited = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    return subprocess.run(
        [str(part) for part in command],
        cwd=cwd,
        env=inherited | variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    )


def succeed(*command, cwd, **variables):
    result = run(*command, cwd=cwd, **variables)
    assert result.returncode == 0, result.stdout
    return result.stdout
