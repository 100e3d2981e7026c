"""Code as Typst, and what the reader is told where code is left out."""

import ast
import textwrap
from collections.abc import Iterable

from bs4.element import Tag

from .reading import Page, classes_of
from .syntax import array, call, string

_COLUMNS = 96  # of code, beyond which a line is wrapped rather than made smaller


def listing(page: Page, tag: Tag) -> str:
    classes = classes_of(tag)
    lines = [
        piece
        for line in page.one(tag, "pre").get_text().expandtabs().rstrip().split("\n")
        for piece in (
            textwrap.wrap(line, _COLUMNS, subsequent_indent="    ↪ ")
            if len(line) > _COLUMNS
            else [line]
        )
    ]
    is_python = bool(classes & {"highlight-ipython3", "highlight-python", "doctest"})
    code = tag.find_parent(class_="cell_input")
    result = code.find_next_sibling(class_="cell_output") if code else None
    # Code stays with its result, unless moving both would leave much of a page empty.
    sticky = result is not None and result.get_text().count("\n") < 10
    return call(
        "listing",
        string("\n".join(lines)),
        columns=max(map(len, lines), default=0),
        lang='"python"' if is_python else "none",
        output="output" in classes,
        sticky=sticky,
    )


def _statements(cell: Tag) -> list[ast.stmt]:
    try:
        return ast.parse(cell.get_text()).body
    except SyntaxError:  # a cell may hold IPython's own commands
        return []


def _names(statements: Iterable[ast.AST]) -> tuple[set[str], set[str]]:
    """The names that this code reads, and those that it gives a value."""
    read, given = set[str](), set[str]()
    for node in (node for statement in statements for node in ast.walk(statement)):
        match node:
            case ast.Name(id=name, ctx=ast.Load()):
                read.add(name)
            case ast.Name(id=name) | ast.FunctionDef(name=name) | ast.arg(arg=name):
                given.add(name)
            case ast.alias():
                given.add(node.asname or node.name)
    return read, given


def borrowed(page: Page) -> set[str]:
    """The names that a page's printed code uses and does not define."""
    cells = page.article.find_all(class_="cell_input")
    printed = [cell for cell in cells if not cell.find_parent("details", class_="code")]
    read, given = _names(statement for cell in printed for statement in _statements(cell))
    return read - given


def folded(page: Page, tag: Tag, wanted: set[str]) -> str:
    """In place of folded code: which of the `wanted` names it defines, if any."""
    defined = set()
    for statement in _statements(page.one(tag, "pre")):
        if isinstance(statement, ast.FunctionDef):
            defined.add(statement.name)
        elif isinstance(statement, ast.Assign):
            defined |= _names(statement.targets)[1]
    names = sorted(defined & wanted)
    return call("folded", array([string(name) for name in names])) if names else ""
