"""Flag work that follows ehlib's source or the model answers. No mark depends on this.

Code is compared as runs of syntax, so names, comments, annotations and layout make no difference.
A *piece* is one node of the syntax tree, and a *run* is a dozen pieces in a row.
"""

import ast
import re
import warnings
from collections.abc import Iterator
from functools import cache

from ehbook import ROOT
from ehbook.coursework.assignments import Assignment

from ..files.text import digest, listed
from ..intake.match_cells import Submission

EHLIB = ROOT / "ehlib"
_RUN = 12  # pieces of syntax in a run
_SHORTEST_FUNCTION = 45  # runs. A shorter one is what anybody would write
_SHARE = 0.6  # of a function's runs, for an answer to follow it
_SHORTEST_CODE, _SHORTEST_TEXT = 250, 20  # pieces and words, for being alike to mean anything
_SHORTEST_MODEL = 60  # pieces, for one answer's being the model's, names and all, to mean anything
_PHRASE = 6  # words in a row, by which texts are compared
_NOT_ANSWERS = ("explorers", "figures", "palette", "symbolic")
_UNSEEN = ("annotation", "returns", "ctx", "decorator_list")


def likeness(submission: Submission) -> dict[str, str]:
    """Digests that two submissions share if their code, or their written answers, are the same."""
    code = [piece for cell in submission.own_cells for piece in _pieces(_parse(cell.text))]
    words = re.findall(r"\w+", " ".join(filter(None, submission.written.values())).casefold())
    found = {"code": digest(code)} if len(code) >= _SHORTEST_CODE else {}
    return found | ({"text": digest(words)} if len(words) >= _SHORTEST_TEXT else {})


def copied_model(submission: Submission) -> list[str]:
    """A flag for the answers that are the model ones: code to the letter, or most of a text."""
    code = {statement for cell in submission.own_cells for statement in _statements(cell.text)}
    copied = []
    for part in submission.assignment.parts:
        if part.role == "answer" and len(list(_pieces(_parse(part.source)))) >= _SHORTEST_MODEL:
            copied += [part.question] if _statements(part.source) <= code else []
        elif part.role == "written" and (model := _phrases(part.source) - _phrases(part.handout)):
            shared = model & _phrases(submission.written[part.id] or "")
            copied += [part.question] if len(shared) >= _SHARE * len(model) else []
    questions = ", ".join(dict.fromkeys(copied))
    return [f"Flag: the model answer is copied in {questions}."] if copied else []


def _statements(code: str) -> set[str]:
    """A cell's statements with their names, but without comments, docstrings and layout."""
    tree = _parse(code)
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef) and ast.get_docstring(node) is not None:
            del node.body[0]
    try:
        return set(map(ast.dump, ast.iter_child_nodes(tree)))
    except (RecursionError, ValueError):  # a formula or a number that is too long
        return set()


def _phrases(text: str) -> set[tuple[str, ...]]:
    words = re.findall(r"\w+", text.casefold())
    return {tuple(words[at : at + _PHRASE]) for at in range(len(words) - _PHRASE + 1)}


def copied_source(submission: Submission) -> list[str]:
    """The flags for the functions of ehlib that a submission follows, line for line."""
    model = _model_runs(submission.assignment)
    cells = {cell.number: _runs(_parse(cell.text)) - model for cell in submission.own_cells}
    written = set[str]().union(*cells.values())
    followed: dict[bool, dict[str, int]] = {}
    for name, runs in _library():
        if len(runs & written) >= _SHARE * max(len(runs - model), _SHORTEST_FUNCTION):
            cell = max(cells, key=lambda number: len(cells[number] & runs))
            followed.setdefault(name.startswith("plain."), {})[name.split(".")[-1]] = cell
    flags = []
    for is_printed, found in sorted(followed.items()):
        places = sorted(set(found.values()))
        where = f"cell{'s' * (len(places) > 1)} {', '.join(map(str, places))}"
        source = "the solver that the book prints, ehlib.plain" if is_printed else "ehlib's source"
        advice = " The marking guide says what that may earn." if is_printed else ""
        flags.append(
            f"Flag: the code in {where} follows {source} ({listed(sorted(found))}).{advice}"
        )
    return flags


@cache
def _library() -> list[tuple[str, set[str]]]:
    """The runs of each function of ehlib that is long enough to tell, and could be an answer."""
    return [
        (f"{path.stem}.{node.name}", runs)
        for path in sorted(EHLIB.rglob("*.py"))
        if not path.relative_to(EHLIB).parts[0].startswith(_NOT_ANSWERS)
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.FunctionDef) and len(runs := _runs(node)) >= _SHORTEST_FUNCTION
    ]


@cache
def _model_runs(assignment: Assignment) -> set[str]:
    answers = (part.source for part in assignment.parts if part.role == "answer")
    return set[str]().union(*(_runs(_parse(answer)) for answer in answers))


def _parse(code: str) -> ast.AST:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(re.sub(r"(?m)^[%!].*", "", code))
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return ast.Module([], [])


def _pieces(tree: ast.AST) -> Iterator[str]:
    """The kinds of the nodes, in order. Of constants only 0, 1 and 2 are told apart."""
    stack = [tree]
    while stack:
        node = stack.pop()
        is_comment = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
        if is_comment or isinstance(node, ast.Import | ast.ImportFrom):
            continue
        if isinstance(node, ast.Attribute):  # so that log, math.log and np.log are one
            yield "Name"
            continue
        is_small = isinstance(node, ast.Constant) and node.value in (0, 1, 2)
        yield str((0, 1, 2).index(getattr(node, "value", 0))) if is_small else type(node).__name__
        stack += reversed(_children(node))


def _children(node: ast.AST) -> list[ast.AST]:
    fields = (value for name, value in ast.iter_fields(node) if name not in _UNSEEN)
    children = [c for value in fields for c in (value if isinstance(value, list) else [value])]
    return [child for child in children if isinstance(child, ast.AST)]


def _runs(tree: ast.AST) -> set[str]:
    pieces = list(_pieces(tree))
    return {" ".join(pieces[at : at + _RUN]) for at in range(len(pieces) - _RUN + 1)}
