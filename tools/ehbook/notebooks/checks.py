"""Leave out the authors' checks, which would stop a reader who changes the model and runs on.

They stay in the sources, where nbval and the build run them.
"""

import ast

from nbformat import NotebookNode

AUTHORS = {"check", "answer"}  # the tags of cells that only check, or that define an answer box


def is_for_authors(cell: NotebookNode) -> bool:
    return bool(AUTHORS & set(cell.metadata.get("tags", [])))


def _only_checks(statement: ast.stmt) -> bool:
    """Whether this is an assertion, or a loop or a branch that holds nothing else."""
    if isinstance(statement, ast.For | ast.If | ast.With):
        inner = [*statement.body, *getattr(statement, "orelse", [])]
        return all(map(_only_checks, inner))
    return isinstance(statement, ast.Assert)


def without_assertions(source: str) -> str:
    """The code with its assertions taken out, each with any comment just above it."""
    if "assert " not in source:
        return source
    lines, unwanted = source.split("\n"), set[int]()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.stmt) and _only_checks(node):
            first = node.lineno - 1
            while first and lines[first - 1].lstrip().startswith("#"):
                first -= 1
            unwanted.update(range(first, node.end_lineno or node.lineno))
    kept = "\n".join(line for number, line in enumerate(lines) if number not in unwanted)
    try:
        ast.parse(kept)
    except SyntaxError:
        raise ValueError(
            f"without its assertions this is not Python, so move them to a cell tagged 'check':\n"
            f"{source}"
        ) from None
    return kept.strip("\n")
