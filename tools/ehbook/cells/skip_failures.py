"""Let a student's cell go on past a line that works only on their own computer.

A package that is not installed, ``input()``, a folder on their drive: such a line then costs marks
only if an answer needs it.
"""

import ast
import builtins
import contextlib
from collections.abc import Iterator

_GUARD = "_carry_on_"


class SkipFailures(ast.NodeTransformer):
    """Put each statement of a cell, and each import anywhere in it, inside `guard`."""

    def __init__(self) -> None:
        self.missing: list[str] = []  # the packages that this cell needed, and could not have
        self.errors: list[BaseException] = []  # and what else it raised
        self._unbound: dict[str, str] = {}  # names that were never given, and the package at fault
        setattr(builtins, _GUARD, self.guard)

    def start_cell(self) -> None:
        """Forget what the last cell raised."""
        self.missing, self.errors = [], []

    def package_behind(self, error: BaseException) -> str:
        """The missing package that this error names, or that would have given the name it lacks."""
        if isinstance(error, ModuleNotFoundError):
            return error.name or ""
        return self._unbound.get(error.name or "", "") if isinstance(error, NameError) else ""

    @contextlib.contextmanager
    def guard(self, name: str) -> Iterator[None]:
        """Note an error instead of raising it. `name` is what the statement would have bound."""
        try:
            yield
        except (Exception, SystemExit) as error:
            package = self.package_behind(error)
            if package:
                self.missing.append(package[:100])
                self._unbound[name] = package[:100]
            else:
                self.errors.append(error)

    def visit_Module(self, node: ast.Module) -> ast.Module:
        self.generic_visit(node)
        for index, statement in enumerate(node.body):
            target = statement.targets[0] if isinstance(statement, ast.Assign) else None
            node.body[index] = _guarded(statement, getattr(target, "id", ""), statement)
        return node

    def visit_Try(self, node: ast.Try) -> ast.Try:
        """The student has a plan of their own for these imports."""
        return node

    def visit_Import(self, node: ast.Import) -> list[ast.stmt]:
        return [_guarded(ast.Import([name]), _bound(name), node) for name in node.names]

    def visit_ImportFrom(self, node: ast.ImportFrom) -> list[ast.stmt]:
        return [
            _guarded(ast.ImportFrom(node.module, [name], node.level), _bound(name), node)
            for name in node.names
        ]


def _guarded(statement: ast.stmt, name: str, place: ast.stmt) -> ast.stmt:
    call = ast.Call(ast.Name(_GUARD, ast.Load()), [ast.Constant(name)], [])
    return ast.copy_location(ast.With([ast.withitem(call)], [statement]), place)


def _bound(name: ast.alias) -> str:
    return name.asname or name.name.partition(".")[0]
