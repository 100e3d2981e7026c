"""Run cells for the page: from nothing, with the earlier code that they need."""

import ast
import contextlib
import json
import linecache
import sys
import traceback
from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby
from operator import attrgetter
from typing import Any

from .needs import Step, needed
from .showing import MAX_CHARACTERS, Output, Screen, display, stand_in_for_ipython

_PREFIX = "cell "  # of the file name that a cell has in a traceback
_ABSENT = (
    "The page has numpy, SymPy, ehlib and the standard library. For more, download the notebook."
)


class _NotYetLoaded(BaseException):
    """Stops a run until the page has fetched a library. No `except ImportError` can hide it."""


class _FetchFirst:
    """An import hook for the libraries that the page can fetch, and has not."""

    def __init__(self, libraries: list[str]) -> None:
        self.libraries = libraries

    def find_spec(self, name: str, *_: object) -> None:
        library = {"mpmath": "sympy"}.get(name, name)  # they come in one archive
        if library in self.libraries:
            raise _NotYetLoaded(library)


@contextlib.contextmanager
def _fresh_start(libraries: list[str]) -> Iterator[None]:
    if sys.platform == "emscripten":
        stand_in_for_ipython()
    sys.displayhook = sys.__displayhook__
    if numpy := sys.modules.get("numpy"):  # an earlier run may have changed how arrays print
        numpy.set_printoptions(precision=8, suppress=False, linewidth=75, threshold=1000)
    hook: Any = _FetchFirst(libraries)
    sys.meta_path.insert(0, hook)
    try:
        yield
    finally:
        sys.meta_path.remove(hook)


def _no_input(prompt: object = "") -> str:
    raise RuntimeError("input() works only in a notebook. Write the value in the code instead.")


def _execute(steps: list[Step], source: str, names: dict[str, Any]) -> object:
    """Run these steps of one cell, and return the value of its last expression."""
    file = _PREFIX + steps[0].cell
    linecache.cache[file] = (len(source), None, source.splitlines(keepends=True), file)
    if steps[0].statements is None:
        ast.parse(source, file)  # which says why it is not Python
    body = [statement for step in steps for statement in step.statements or []]
    body.sort(key=attrgetter("lineno", "col_offset"))
    last = body[-1] if body and not source.rstrip().endswith(";") else None
    is_shown = isinstance(last, ast.Expr)
    exec(compile(ast.Module(body[:-1] if is_shown else body, []), file, "exec"), names)
    if isinstance(last, ast.Expr):
        return eval(compile(ast.Expression(last.value), file, "eval"), names)
    return None


def _cause(error: BaseException) -> str:
    missing = error if isinstance(error, ModuleNotFoundError) else error.__cause__
    if isinstance(missing, ModuleNotFoundError) and missing.name:
        if missing.name == "numpy":
            return "This copy of the book was built without numpy. Download the notebook."
        plots = " To draw a plot here, use `from ehlib.explorers import plot`."
        advice = plots if missing.name == "matplotlib" else ""
        return f"No module named {missing.name!r}. {_ABSENT}{advice}"
    if isinstance(error, NotImplementedError) and not error.args:
        return "NotImplementedError: this answer is not written yet."
    if isinstance(error, AssertionError) and not error.args:
        return "AssertionError: this check does not hold."
    return f"{type(error).__name__}: {error}".removesuffix(": ")


def _explain(error: BaseException, cell: str) -> str:
    """The error, with the reader's own lines and none of the libraries'."""
    file = _PREFIX + cell
    if isinstance(error, SyntaxError) and error.filename == file:
        line = (error.text or "").strip()
        is_magic = line.startswith(("%", "!"))
        why = "A line that starts with % or ! works only in a notebook." if is_magic else error.msg
        return f"Line {error.lineno}: {line}\nSyntaxError: {why}"
    lines = [
        f"Line {frame.lineno}{'' if frame.filename == file else ' of an earlier cell'}: "
        f"{frame.line}\n"
        for frame in traceback.extract_tb(error.__traceback__)
        if frame.filename.startswith(_PREFIX)
    ]
    return "".join(dict.fromkeys(lines)) + _cause(error)[:MAX_CHARACTERS]


def run(request: str, send: Callable[[str], None]) -> str:
    """Run the cells that a request names. All three strings are JSON.

    The request has `cells`, a list of [id, code] in the page's order; `targets`, the ids of those
    to show; `libraries`, which the page could still fetch; and `keepGoing`, after an error.

    Each message sent has a `cell`. It says that a target begins, with the ids of all that ran
    `before` it; or it is one output of a target; or it is an `error`, in any cell.

    The reply names a `library` to fetch before asking again, or the first cell that `failed`.
    """
    asked = json.loads(request)
    cells, targets = dict(asked["cells"]), asked["targets"]
    names, failed = {"__name__": "__main__", "display": display, "input": _no_input}, None
    ran: list[str] = []

    def tell(cell: str, news: Output) -> None:
        if cell in targets or "error" in news:
            send(json.dumps({"cell": cell, **news}))

    with _fresh_start(asked["libraries"]):
        for cell, steps in groupby(needed(cells, targets), attrgetter("cell")):
            tell(cell, {"before": ran})
            ran.append(cell)
            screen = Screen(partial(tell, cell))
            try:
                with contextlib.redirect_stdout(screen), contextlib.redirect_stderr(screen):
                    value = _execute(list(steps), cells[cell], names)
                    if value is not None and cell in targets:
                        screen.display(value)
            except _NotYetLoaded as wanted:
                return json.dumps({"library": wanted.args[0]})
            except BaseException as error:  # even exit() must leave the worker running
                tell(cell, {"error": _explain(error, cell)})
                failed = failed or cell
                if not asked["keepGoing"]:
                    break
    return json.dumps({"failed": failed})
