"""Which names a cell takes from the cells above it, and which it leaves for those below."""

import dis
from types import CodeType


def names_in(source: str) -> tuple[set[str], set[str]]:
    """The global names that some Python reads before it gives them, and those that it leaves."""
    return _names(compile(source, "cell", "exec"))


def _names(code: CodeType) -> tuple[set[str], set[str]]:
    read, given, left = set[str](), set[str](), set[str]()
    for step in dis.get_instructions(code):
        if step.opname in ("LOAD_NAME", "LOAD_GLOBAL") and step.argval not in given:
            read.add(step.argval)
        elif step.opname == "STORE_NAME":
            given.add(step.argval)
            left.add(step.argval)
        elif step.opname == "DELETE_NAME":  # as at the end of `except ValueError as name`
            left.discard(step.argval)
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            read |= _names(inner)[0] - given
    return read, left
