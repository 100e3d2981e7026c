"""In the worker: let a student's cell go on past a line that works only on their own computer.

A package that the marker lacks, ``input()``, a folder on their drive: such a line then costs marks
only if an answer needs it.
"""

import ast
import builtins
import contextlib
from collections.abc import Iterator

_GUARD = "_carry_on_"


class Forgiving(ast.NodeTransformer):
    """Put each statement of a cell, and each import anywhere in it, inside `guard`."""

    def __init__(self) -> None:
        self.missing: list[str] = []  # the packages that this cell could not import
        self.errors: list[BaseException] = []  # and what else it raised
        self._unbound: set[str] = set()  # names that a missing package should have given
        setattr(builtins, _GUARD, self.guard)

    def start_cell(self) -> None:
        """Forget what the last cell raised."""
        self.missing, self.errors = [], []

    @contextlib.contextmanager
    def guard(self, name: str) -> Iterator[None]:
        """Note an error instead of raising it. `name` is what the statement would have bound."""
        try:
            yield
        except ImportError as error:
            self.missing.append(str(error.name or name)[:100])
            self._unbound.add(name)
        except (Exception, SystemExit) as error:
            if isinstance(error, NameError) and error.name in self._unbound:
                self._unbound.add(name)  # no news: it follows from the missing package
            else:
                self.errors.append(error)

    def visit_Module(self, node: ast.Module) -> ast.Module:
        """A last expression is left bare, so that its value is shown."""
        self.generic_visit(node)
        for index, statement in enumerate(node.body):
            is_result = isinstance(statement, ast.Expr) and statement is node.body[-1]
            if not (is_result or isinstance(statement, ast.ImportFrom)):
                target = statement.targets[0] if isinstance(statement, ast.Assign) else None
                node.body[index] = _guarded(statement, getattr(target, "id", ""))
        return node

    def visit_Try(self, node: ast.Try) -> ast.Try:
        """The student has a plan of their own for these imports."""
        return node

    def visit_Import(self, node: ast.Import) -> list[ast.stmt]:
        return [_guarded(ast.Import([name]), _bound(name)) for name in node.names]

    def visit_ImportFrom(self, node: ast.ImportFrom) -> list[ast.stmt]:
        if node.module == "__future__":
            return [node]
        return [
            _guarded(ast.ImportFrom(node.module, [name], node.level), _bound(name))
            for name in node.names
        ]


def _guarded(statement: ast.stmt, name: str) -> ast.stmt:
    call = ast.Call(ast.Name(_GUARD, ast.Load()), [ast.Constant(name)], [])
    return ast.copy_location(ast.With([ast.withitem(call)], [statement]), statement)


def _bound(name: ast.alias) -> str:
    return name.asname or name.name.partition(".")[0]
