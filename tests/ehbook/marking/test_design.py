"""The marker stays readable. `python run.py lint` checks which way its imports point."""

import ast

from ehbook import ROOT

MARKER = ROOT / "tools" / "ehbook" / "marking"
MOST_BRANCHES = 15
FUNCTION = ast.FunctionDef | ast.AsyncFunctionDef


def trees():
    return {path: ast.parse(path.read_bytes()) for path in MARKER.rglob("*.py")}


def branches(function):
    """One, and one for each condition, loop, handler, assert, `and` and `or`, however nested."""
    count = 1
    for node in ast.walk(function):
        if isinstance(node, ast.BoolOp):
            count += len(node.values) - 1
        elif isinstance(node, ast.comprehension):
            count += 1 + len(node.ifs)
        else:
            kinds = ast.If, ast.IfExp, ast.For, ast.While, ast.ExceptHandler, ast.Assert
            count += isinstance(node, (*kinds, ast.match_case))
    return count


def test_branches_are_counted_wherever_they_hide():
    code = "def f(a, b):\n    if a and b:\n        return [x or 1 for x in a if x] if b else 0"
    assert branches(ast.parse(code)) == 7


def test_no_function_has_more_than_fifteen_branches():
    dense = {
        f"{path.name}: {node.name}": branches(node)
        for path, tree in trees().items()
        for node in ast.walk(tree)
        if isinstance(node, FUNCTION) and branches(node) > MOST_BRANCHES
    }
    assert not dense


def test_at_most_ten_files_lie_side_by_side():
    folders = [path.parent for path in MARKER.rglob("*.*") if path.suffix != ".pyc"]
    assert not [folder.name for folder in folders if folders.count(folder) > 10]


def test_every_module_and_all_that_it_offers_says_what_it_is():
    silent = [
        f"{path.name}: {getattr(node, 'name', 'itself')}"
        for path, tree in trees().items()
        for node in (tree, *tree.body)
        if isinstance(node, ast.Module | ast.ClassDef | FUNCTION)
        if not getattr(node, "name", "").startswith("_") and not ast.get_docstring(node)
    ]
    assert not silent
