"""Keep a student's ``len = 8`` or ``max = 3`` from breaking our checks."""

import ast
import builtins
import symtable
from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")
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


def despite_shadows(action: Callable[[], T], names: dict[str, Any]) -> T:
    """Do something that calls the student's answers, which a scratch cell's ``len = 8`` breaks too.

    If it fails as if from that, it is tried again without their plain values that have the names
    of built-in functions.
    """
    try:
        return action()
    except TypeError as error:
        shadows = [name for name in names if callable(getattr(builtins, name, None))]
        aside = {name: names[name] for name in shadows if not callable(names[name])}
        if not aside or "is not callable" not in str(error):
            raise
    for name in aside:
        del names[name]
    try:
        return action()
    finally:
        names.update(aside)
