"""Read a typed answer as arithmetic on floats.

The text is never run, and Python's parser sees only its skeleton. Every step is one operation on
floats, so 9^9^9^9 overflows at once.
"""

from __future__ import annotations

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ehlib.exercises._typed import language
from ehlib.exercises._typed.framing import unframe
from ehlib.exercises._typed.language import Unclear
from ehlib.exercises._typed.tokens import Token, scan, skeleton

_SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Mod: "%", ast.Div: "/", ast.Pow: "^"}
_OPERATIONS: dict[str, Callable[..., float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "%": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
    "frac": operator.truediv,
    "brackets": operator.pos,
    "negative": operator.neg,
    "positive": lambda x: max(x, 0.0),
    "sqrt": math.sqrt,
    "exp": math.exp,
    "ln": math.log,
    "log2": math.log2,
    "log10": math.log10,
    "abs": abs,
    "floor": math.floor,
    "ceil": math.ceil,
    "min": min,
    "max": max,
}


class Term(NamedTuple):
    kind: str  # "number", "name", or one of the operations
    terms: tuple[Term, ...] = ()
    text: str = ""


def _is_factor(term: Term) -> bool:
    """Whether a term that follows a fraction multiplies it, as in B/2 log2(1 + x).

    Any logarithm does but ln 2, which is usually meant to divide, as in B/2 ln 2.
    """
    return term.kind in language.LOGARITHMS and (term.kind, term.terms[0].text) != ("ln", "2")


def _term(node: ast.expr, tokens: list[Token]) -> Term:
    if isinstance(node, ast.Name):
        token = tokens[int(node.id[1:])]
        return Term(token.kind, (), token.text)
    if isinstance(node, ast.UnaryOp):
        operand = _term(node.operand, tokens)
        return Term("negative", (operand,)) if isinstance(node.op, ast.USub) else operand
    if isinstance(node, ast.BinOp):
        sign, left, right = (
            _SIGNS[type(node.op)],
            _term(node.left, tokens),
            _term(node.right, tokens),
        )
        if sign == "%" and left.kind == "/" and not _is_factor(right):
            raise Unclear("division")
        if left.kind == "positive" and not left.terms:
            raise Unclear("power")
        if right.kind == "positive" and not right.terms:
            return Term("positive", (left,))
        return Term(sign, (left, right))
    assert isinstance(node, ast.Call) and isinstance(node.func, ast.Name)
    terms = tuple([_term(argument, tokens) for argument in node.args])
    if node.func.id == "g":
        return Term("brackets", terms)
    name = tokens[int(node.func.id[1:])].text
    least, most, _ = language.FUNCTIONS[name]
    if not least <= len(terms) <= most:
        raise Unclear("arguments", name)
    return Term(name, terms)


def _holds_list(term: Term) -> bool:
    return term.kind == "brackets" and len(term.terms) > 1 or any(map(_holds_list, term.terms))


def _reading(text: str, symbols: Mapping[str, str], count: int, comma: bool) -> tuple[Term, ...]:
    tokens = scan(text, symbols, comma)
    items = _term(ast.parse(skeleton(tokens, count > 1), mode="eval").body, tokens).terms
    while len(items) == 1 and items[0].kind == "brackets":
        items = items[0].terms
    if any(map(_holds_list, items)):
        raise Unclear("nested")
    if len(items) != count:
        raise Unclear("count" if count > 1 else "one", count)
    return items


def read(
    text: str, symbols: Mapping[str, str], field: Mapping[str, Any]
) -> tuple[tuple[Term, ...], str]:
    """The field's values in the question's order, and their unit, or Unclear.

    `symbols` gives each allowed name's TeX.
    A comma between digits is read both ways, and exactly one way has to make sense.
    """
    if len(text) > language.MAX_CHARACTERS:
        raise Unclear("long")
    text, order, unit = unframe(text, field, bool(symbols))
    if not text.strip(" "):
        raise Unclear("empty")
    has_comma = re.search("[0-9],[0-9]", text) and not re.search("[.,][0-9]+,[0-9]", text)
    readings, faults = [], []
    for comma in (True, False) if has_comma else (False,):
        try:
            readings.append(_reading(text, symbols, field["count"], comma))
        except Unclear as fault:
            faults.append(fault)
    if len(readings) > 1:
        raise Unclear("commas")
    if not readings:
        raise faults[0]
    return tuple(readings[0][place] for place in order), unit


def _value(term: Term, point: Mapping[str, float]) -> float:
    if term.kind == "number":
        result = float(term.text.removesuffix("%")) / (100 if term.text.endswith("%") else 1)
    elif term.kind == "name":
        result = point[term.text] if term.text in point else language.CONSTANTS[term.text][0]
    else:
        result = float(_OPERATIONS[term.kind](*[_value(t, point) for t in term.terms]))
    if not math.isfinite(result):
        raise OverflowError
    return result


def value(term: Term, point: Mapping[str, float]) -> float:
    """The term's value where the symbols have these values, or NaN if it has none."""
    try:
        return _value(term, point)
    except (ArithmeticError, ValueError):
        return math.nan


def _tex(term: Term, symbols: Mapping[str, str], bare: bool = False) -> str:
    """`bare` drops outer brackets, where a fraction bar or an exponent does their work."""
    kind, terms, text = term
    if kind == "number":
        return re.sub(r"[eE]\+?(-?[0-9]+)", r"{\\times}10^{\1}", text).replace("%", r"\%")
    if kind == "name":
        return symbols[text] if text in symbols else language.CONSTANTS[text][1]
    if kind == "brackets":
        inside = _tex(terms[0], symbols, True)
        return inside if bare else rf"\left({inside}\right)"
    if kind in ("/", "frac"):
        return rf"\frac{{{_tex(terms[0], symbols, True)}}}{{{_tex(terms[1], symbols, True)}}}"
    if kind in language.FUNCTIONS:
        arguments = ", ".join([_tex(t, symbols, True) for t in terms])
        return language.FUNCTIONS[kind][2].replace("#", arguments)
    left = _tex(terms[0], symbols)
    if kind == "negative":
        return f"-{left}"
    if kind in ("^", "positive"):
        if terms[0].kind == "frac" or terms[0].kind == "number" and "times" in left:
            left = rf"\left({left}\right)"
        return f"{{{left}}}^{{{_tex(terms[1], symbols, True) if kind == '^' else '+'}}}"
    right = _tex(terms[1], symbols)
    is_silent = kind == "%" and not re.match(r"\{?[0-9.]|\\frac", right)
    sign = r"\," if is_silent else r"\cdot" if kind in "*%" else kind
    return f"{left} {sign} {right}"


def tex(items: tuple[Term, ...], symbols: Mapping[str, str]) -> str:
    """What was understood. It is built from known pieces, so no typed TeX gets through."""
    listed = r",\ ".join([_tex(item, symbols, True) for item in items])
    return rf"\left({listed}\right)" if len(items) > 1 else listed
