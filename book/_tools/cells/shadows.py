"""Keep a student's ``len = 8`` or ``max = 3`` from breaking our checks."""

import ast
import builtins
import contextlib
import symtable
from collections.abc import Iterator
from typing import Any

_BUILTINS = "_builtins_"


def with_true_builtins(tree: ast.Module) -> ast.Module:
    """Our code, changed so that ``len`` in it is Python's, whatever the student has called so."""
    setattr(builtins, _BUILTINS, builtins)
    tables, bound = [symtable.symtable(ast.unparse(tree), "our cell", "exec")], set[str]()
    for table in tables:
        tables += table.get_children()
        bound |= {symbol.get_name() for symbol in table.get_symbols() if symbol.is_local()}
    true = {name for name in vars(builtins) if not name.startswith("_")} - bound - {"super"}

    class Qualify(ast.NodeTransformer):
        def visit_Name(self, node: ast.Name) -> ast.expr:
            found = ast.Attribute(ast.Name(_BUILTINS, ast.Load()), node.id, ast.Load())
            return ast.copy_location(found, node) if node.id in true else node

    return ast.Module([Qualify().visit(statement) for statement in tree.body], [])


@contextlib.contextmanager
def without_shadows(names: dict[str, Any]) -> Iterator[None]:
    """Set aside the student's plain values that have the names of built-in functions."""
    shadows = [name for name in names if callable(getattr(builtins, name, None))]
    aside = {name: names.pop(name) for name in shadows if not callable(names[name])}
    try:
        yield
    finally:
        names.update(aside)
