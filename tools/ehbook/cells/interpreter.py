"""Run cells one after another in ``__main__``, as a notebook does."""

import __future__

import ast
import asyncio
import builtins
import inspect
import linecache
import sys
from collections.abc import Callable, Coroutine
from types import CodeType, ModuleType
from typing import Any, TypeVar

from IPython.core.inputtransformer2 import TransformerManager

from .magics import Magics
from .protect_builtins import despite_shadows, with_true_builtins
from .skip_failures import SkipFailures

T = TypeVar("T")
Later = TypeVar("Later")

_VALUE = "_value_"  # holds the value of a cell's last expression, until that is taken
# Python 3.14 does not work out an annotation, so a wrong one must do no harm on 3.11 either.
_FLAGS = __future__.annotations.compiler_flag | ast.PyCF_ALLOW_TOP_LEVEL_AWAIT


class Interpreter:
    """The names of one notebook. `readable` may rewrite code that this Python cannot parse."""

    def __init__(self, readable: Callable[[str], str] = str) -> None:
        sys.modules["__main__"] = ModuleType("__main__")
        self.names = vars(sys.modules["__main__"])
        self.skipper, self.magics = SkipFailures(), Magics(self._run_within)
        self.names["get_ipython"] = lambda: self.magics
        self._readable = readable
        self._file, self._skips_failures = "", False  # of the cell that is running

    async def run(self, source: str, file: str, skip_failures: bool) -> object:
        """Run a reader's cell, and give the value that a notebook would show after it.

        With `skip_failures`, a statement that fails is noted in `self.skipper`, and the next runs.
        `file` is its name in a traceback. Start this with `at_once`.
        """
        self._begin(source, file, skip_failures)
        code = self._compile(self._parse(source))
        if code.co_flags & inspect.CO_COROUTINE:
            await asyncio.sleep(0)  # so that `at_once` hands the rest to an event loop
            await eval(code, self.names)
        else:
            exec(code, self.names)
        if (value := self.names.pop(_VALUE, None)) is not None:
            vars(builtins)["_"] = value
        return value

    def run_ours(self, source: str, file: str) -> object:
        """Run one of an assignment's own cells, and give the value of its last expression."""
        self._begin(source, file, skip_failures=False)
        code = self._compile(with_true_builtins(self._parse(source)))
        despite_shadows(lambda: exec(code, self.names), self.names)
        return self.names.pop(_VALUE, None)

    def _begin(self, source: str, file: str, skip_failures: bool) -> None:
        linecache.cache[file] = (len(source), None, source.splitlines(keepends=True), file)
        self._file, self._skips_failures = file, skip_failures
        self.skipper.start_cell()
        self.magics.passed_over.clear()

    def _run_within(self, source: str, local_names: dict[str, Any]) -> object:
        """Run the code that a line such as ``%time`` wraps."""
        scope = local_names if local_names is self.names else dict(local_names)  # a function's
        exec(self._compile(self._parse(source)), self.names, scope)
        return scope.pop(_VALUE, None)

    def _parse(self, source: str) -> ast.Module:
        """The cell as plain Python, which keeps its last expression unless ";" ends that."""
        blank = source[: len(source) - len(source.lstrip())].count("\n")  # which IPython drops
        code = self._readable("\n" * blank + TransformerManager().transform_cell(source))
        body = [s for s in ast.parse(code, self._file).body if not _is_from_the_future(s)]
        if body and isinstance(last := body[-1], ast.Expr):
            rest = code.encode().splitlines()[(last.end_lineno or 1) - 1][last.end_col_offset :]
            if not rest.lstrip().startswith(b";"):
                kept = ast.Assign([ast.Name(_VALUE, ast.Store())], last.value)
                body[-1] = ast.copy_location(kept, last)
        return ast.Module(body, [])

    def _compile(self, tree: ast.Module) -> CodeType:
        tree = ast.fix_missing_locations(self.skipper.visit(tree) if self._skips_failures else tree)
        code: CodeType = compile(tree, self._file, "exec", _FLAGS, dont_inherit=True)
        return code


def _is_from_the_future(statement: ast.stmt) -> bool:
    """A notebook allows such an import on any line. `_FLAGS` does all that one can do."""
    return isinstance(statement, ast.ImportFrom) and statement.module == "__future__"


def at_once(
    work: Coroutine[Any, Any, T], later: Callable[[Coroutine[Any, Any, T]], Later]
) -> T | Later:
    """Finish `work` with no event loop or, if its cell uses ``await``, give it to `later`."""
    try:
        work.send(None)
    except StopIteration as finished:
        value: T = finished.value
        return value
    return later(work)
