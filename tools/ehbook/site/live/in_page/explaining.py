"""Say what went wrong in a cell, with the reader's own lines and none of the libraries'."""

import traceback
from collections.abc import Mapping

from .showing import MAX_CHARACTERS, Output

_PLOT = " To draw a plot here, use `from ehlib.explorers import plot`."


def instead_of(module: str) -> str:
    """What to advise a reader who wants a module that the page lacks."""
    said = "The page has numpy, SymPy, ehlib and the standard library. For more, use Jupyter."
    return said + _PLOT * module.startswith("matplotlib")


def _cause(error: BaseException) -> str:
    missing = error if isinstance(error, ModuleNotFoundError) else error.__cause__
    if isinstance(missing, ModuleNotFoundError) and missing.name:
        return f"No module named {missing.name!r}. {instead_of(missing.name)}"
    if isinstance(error, NotImplementedError) and not error.args:
        return "NotImplementedError: this answer is not written yet."
    if isinstance(error, AssertionError) and not error.args:
        return "AssertionError: this check does not hold."
    return f"{type(error).__name__}: {error}".removesuffix(": ")


def explain(error: BaseException, cell: str, titles: Mapping[str, str]) -> Output:
    """The `error` to show under a cell, and the cell that the fault is `at`.

    A cell's id is its file's name. `titles` has what to call each cell that the reader can edit.
    """
    if isinstance(error, SyntaxError) and error.filename == cell:
        line = (error.text or "").strip()
        return {"error": f"Line {error.lineno}: {line}\n{type(error).__name__}: {error.msg}"}
    frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename in titles]
    lines = [
        f"Line {f.lineno}{'' if f.filename == cell else f' of {titles[f.filename]}'}: {f.line}\n"
        for f in frames
    ]
    text = "".join(dict.fromkeys(lines)) + _cause(error)[:MAX_CHARACTERS]
    return {"error": text} | ({"at": frames[-1].filename} if frames else {})
