"""Which earlier code a cell needs, worked out from the names that it reads.

The page never relies on what was run before. Each run starts from nothing, and executes only the
*steps* that the cell needs, in the order of the page. A step is one import, or all the rest of a
cell. Imports stand apart so that a cell can have `np` from a line next to one for matplotlib,
which the page lacks.
"""

import ast
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import product

_ANY_NAME = "*"  # what `from module import *` gives
_Function = ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda
_Comprehension = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp


@dataclass(eq=False)
class Step:
    """Statements of one cell, or None if it is not Python, and what they do with names."""

    cell: str
    statements: list[ast.stmt] | None
    reads: set[str] = field(default_factory=set)  # before it gives them a value
    reads_later: set[str] = field(default_factory=set)  # when one of its functions is called
    binds: set[str] = field(default_factory=set)  # for certain, so that no older value is needed
    changes: set[str] = field(default_factory=set)  # perhaps, or in part, as x[0] = 1 does

    @property
    def imports(self) -> set[str]:
        """The modules that it imports, by their full names."""
        nodes = [node for statement in self.statements or [] for node in ast.walk(statement)]
        plain = {name.name for node in nodes if isinstance(node, ast.Import) for name in node.names}
        return plain | {node.module or "" for node in nodes if isinstance(node, ast.ImportFrom)}

    def note(self, node: ast.AST, is_certain: bool = True) -> None:
        """Record what this piece of code does with names."""
        match node:
            case ast.Name(id=name, ctx=ast.Load()):
                self._read({name})
            case ast.Name(id=name):
                self._bind(name, is_certain)
            case ast.alias(name=name, asname=alias):
                self._bind(alias or name.partition(".")[0], is_certain and name != _ANY_NAME)
            case ast.FunctionDef() | ast.AsyncFunctionDef() | ast.Lambda() | ast.ClassDef():
                self.reads_later |= _outer_names(node)
                if not isinstance(node, ast.Lambda):
                    self._bind(node.name, is_certain)
            case _ if isinstance(node, _Comprehension):
                self._read(_outer_names(node))
            case _:
                if changed := _changed_in_place(node):
                    self._read({changed})
                    self.changes.add(changed)
                may_be_skipped = isinstance(node, ast.If | ast.While | ast.Try | ast.Match)
                for child in _in_order_of_running(node):
                    self.note(child, is_certain and not may_be_skipped)

    def _read(self, names: set[str]) -> None:
        self.reads |= names - self.binds

    def _bind(self, name: str, is_certain: bool) -> None:
        (self.binds if is_certain else self.changes).add(name)


def _in_order_of_running(node: ast.AST) -> Iterator[ast.AST]:
    """A node's children, with a value before the name that receives it."""
    first = getattr(node, "iter" if isinstance(node, ast.For) else "value", None)
    if isinstance(first, ast.AST):
        yield first
    yield from (child for child in ast.iter_child_nodes(node) if child is not first)


def _changed_in_place(node: ast.AST) -> str | None:
    """The x of `x[0] = 1`, `x.y = 1`, `x += 1` or the statement `x.append(1)`."""
    match node:
        case ast.Subscript(ctx=ast.Store() | ast.Del()) | ast.Attribute(ctx=ast.Store()):
            target: ast.AST = node
        case ast.AugAssign(target=target):
            pass
        case ast.Expr(value=ast.Call(func=ast.Attribute() as target)):
            pass
        case _:
            return None
    while isinstance(target, ast.Subscript | ast.Attribute):
        target = target.value
    return target.id if isinstance(target, ast.Name) else None


def _outer_names(scope: ast.AST) -> set[str]:
    """The names that a function, class or comprehension takes from outside itself."""
    read, own, outer = set[str](), set[str](), set[str]()
    waiting = list(ast.iter_child_nodes(scope))
    if isinstance(scope, _Function):  # these are worked out before its own names exist
        defaults = filter(None, [*scope.args.defaults, *scope.args.kw_defaults])
        outer = outer.union(*(_outer_names(ast.Expr(default)) for default in defaults))
    elif isinstance(scope, _Comprehension):
        outer = _outer_names(ast.Expr(scope.generators[0].iter))
    while waiting:
        node = waiting.pop()
        if isinstance(node, _Function | _Comprehension | ast.ClassDef):
            read |= _outer_names(node)
            own.add(getattr(node, "name", ""))
            continue
        if isinstance(node, ast.Name):
            (read if isinstance(node.ctx, ast.Load) else own).add(node.id)
        elif isinstance(node, ast.arg):
            own.add(node.arg)
        elif isinstance(node, ast.Global):
            outer.update(node.names)
        waiting += ast.iter_child_nodes(node)
    return outer | (read - own)


def steps_of(cell: str, source: str) -> list[Step]:
    try:
        body = ast.parse(source).body
    except (SyntaxError, ValueError):  # whoever needs it should hear of that, not of a NameError
        defined = re.findall(r"^\s*(?:def |class )?(\w+) *[=(:]", source, re.MULTILINE)
        return [Step(cell, None, changes=set(defined))]
    imports = [s for s in body if isinstance(s, ast.Import | ast.ImportFrom)]
    groups: list[list[ast.stmt]] = [[s] for s in imports]
    groups.append([s for s in body if s not in imports])
    steps = [Step(cell, statements) for statements in groups]
    for step in steps:
        for statement in step.statements or []:
            step.note(statement)
    return steps


def needed(cells: Mapping[str, str], targets: Collection[str]) -> list[Step]:
    """The steps of the targets and of all that they need, in order. `cells` maps ids to code."""
    steps = [step for cell, source in cells.items() for step in steps_of(cell, source)]
    chosen = {i for i, step in enumerate(steps) if step.cell in targets}
    while True:
        wanted = {(name, i) for i in chosen for name in steps[i].reads}
        for i in chosen:  # a function may be called in its own step, or in any later one
            callers = [later + end for later in chosen if later >= i for end in (0, 1)]
            wanted.update(product(steps[i].reads_later, callers))
        found = {i for name, place in wanted for i in _givers(steps, name, place)}
        if found <= chosen:
            return [steps[i] for i in sorted(chosen)]
        chosen |= found


def _givers(steps: list[Step], name: str, before: int) -> Iterator[int]:
    """The steps that make a name what it is at a place: the last to bind it, and those since."""
    for i in reversed(range(before)):
        if name in steps[i].binds or {name, _ANY_NAME} & steps[i].changes:
            yield i
        if name in steps[i].binds:
            return
