"""Build, test and open the book. Needs only Python, from 3.11 to 3.14.

usage: python run.py COMMAND [ARGUMENTS]

  book                  execute the notebooks and build the site in _build/html
  pdf                   typeset the book as _build/book.pdf; needs no TeX
  serve [PORT]          serve the built book on this computer
  lab                   open your own copies of the notebooks in JupyterLab
  test [PYTEST ARGS]    run the tests; with --exhaustive, the long ones that it leaves out

  assignments           write the student versions of the coursework
  grade DOWNLOAD        run the submissions in a zip or folder, and mark their code
  mark COURSE           mark the written answers on a screen, and write the uploads
  exam --out DIR        typeset an exam with fresh numbers, and its mark scheme
  bench                 time ehlib beside CVXPY

  refresh [NOTEBOOK...]         execute notebooks and store their outputs
  preview PAGE... [--out DIR]   build just these pages
  diff [COMMIT] [NOTEBOOK...]   show how notebooks have changed, cell by cell
  lint                          check style, types and imports
  setup                         install everything in .venv, and do no more

With --edition FILE, book, pdf, serve, assignments, grade and mark follow a course's own edition.
A command first installs in .venv the parts of requirements.txt that it needs.
"""

from __future__ import annotations

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent

# Each command, and the module (with its first arguments) that does the work.
COMMANDS = {
    "book": ["ehbook.commands.build"],
    "pdf": ["ehbook.pdf"],
    "serve": ["ehbook.commands.serve"],
    "lab": ["ehbook.commands.lab"],
    "test": ["pytest"],
    "assignments": ["ehbook.commands.assignments"],
    "grade": ["ehbook.marking", "grade"],
    "mark": ["ehbook.marking", "mark"],
    "exam": ["ehbook.exam"],
    "bench": ["tests.benchmark"],
    "refresh": ["ehbook.authoring.refresh"],
    "preview": ["ehbook.authoring.preview"],
    "diff": ["nbdime", "diff"],
    "lint": ["ehbook.commands.lint"],
    "setup": [],
}
# The groups of requirements.txt that a command needs, besides the part that all do.
GROUPS = {
    "pdf": ["pdf"],
    "exam": ["pdf"],
    "test": ["test", "pdf"],
    "diff": ["diff"],
    "lint": ["lint", "pdf"],
}


def call(command: list[str | Path], cwd: Path | None, variables: dict[str, str]) -> int:
    """Run a command to its end. Ctrl-C reaches it too, and it decides when to stop."""
    launcher = {"EHBOOK_LAUNCHER": str(os.getpid())}  # the marker stops if this process is killed
    process = subprocess.Popen(command, cwd=cwd, env=variables | launcher)
    while True:
        try:
            return process.wait()
        except KeyboardInterrupt:
            continue


def main(arguments: list[str]) -> int:
    if tuple(sys.version_info) < (3, 11):
        sys.exit(f"The book needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if not arguments or arguments[0] in ("-h", "--help", "help"):
        print(__doc__)
        return 0
    name, *rest = arguments
    if name not in COMMANDS:
        sys.exit(f"Unknown command {name!r}. Choose from: {', '.join(COMMANDS)}.")
    from tools import environment  # only now, as an old Python could not read it

    try:
        environment.set_up(environment.groups() if name == "setup" else GROUPS.get(name, []))
    except KeyboardInterrupt:
        print("\nStopped by Ctrl-C. Run the command again to finish setting up.", file=sys.stderr)
        return 130
    if not COMMANDS[name]:
        return 0
    # Paths keep the meaning they have where you stand; -P stops that folder shadowing a module.
    # Only the tests, which are not installed, run from the checkout.
    start, folder = (["-m"], ROOT) if name in ("test", "bench") else (["-P", "-m"], None)
    command: list[str | Path] = [environment.PYTHON, *start, *COMMANDS[name], *rest]
    return call(command, folder, environment.variables())


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
