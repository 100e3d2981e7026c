"""A formula as a table of its values, against which any equivalent form can be checked."""

from __future__ import annotations

import math
import random
import re
from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp

from ehlib.exercises._typed.language import CONVENTIONS
from ehlib.exercises._typed.tokens import respell

POINTS = 24
# The book's definitions, each as a product x = yz, so that an answer may use either side.
PRODUCTS = [("gamma1", "gamma", "gamma2"), ("r", "beta", "gamma"), ("a", "gamma", "P10")]
TEX = {
    "gamma": r"\gamma",
    "gamma1": r"\gamma_1",
    "gamma2": r"\gamma_2",
    "beta": r"\beta",
    "P10": "P_{1,0}",
    "P20": "P_{2,0}",
    "delta": r"\delta",
    "gammastar": r"\gamma^*",
    "gamma2star": r"\gamma_2^*",
    "rstar": "r^*",
    "astar": "a^*",
}


def spelling(symbol: Any) -> str:
    """How to type a symbol, such as gamma_2 or P_10."""
    return re.sub("[^A-Za-z0-9_]", "", respell(sp.latex(symbol)))


def key(symbol: Any) -> str:
    """A symbol's name as the reader of typed text knows it."""
    return spelling(symbol).replace("_", "")


def tex(symbol: Any) -> str:
    return TEX.get(key(symbol)) or str(sp.latex(symbol))


def as_typed(expression: Any) -> str:
    """A SymPy expression as a reader might type it."""
    plain = {symbol: sp.Symbol(spelling(symbol)) for symbol in expression.free_symbols}
    return str(expression.xreplace(plain | {sp.E: sp.Symbol("e")})).replace("log(", "ln(")


def _draw(chance: random.Random, span: Any) -> float:
    if not isinstance(span, tuple):
        return float(chance.choice(list(span)))
    low, high = map(float, span)
    share = chance.uniform(0.03, 0.97)
    return float(f"{low * (high / low) ** share if low > 0 else low + (high - low) * share:.4g}")


def _complete(point: dict[str, float], chance: random.Random) -> None:
    """Add the symbols that the book defines from these, and those that define them."""
    while True:
        for one, other in (("E", "P20"), ("P20", "E")):
            if one in point:
                point.setdefault(other, point[one])
        gaps = [([name for name in names if name not in point], names) for names in PRODUCTS]
        gaps = [gap for gap in gaps if 0 < len(gap[0]) < 3]
        if not gaps:
            return
        missing, (x, y, z) = min(gaps, key=lambda gap: len(gap[0]))
        if len(missing) == 2:
            point[missing[-1]] = _draw(chance, (0.3, 3))
        elif missing == [x]:
            point[x] = point[y] * point[z]
        else:
            point[missing[0]] = point[x] / (point[z if missing == [y] else y] or 1)


def _check_products(point: Mapping[str, float]) -> None:
    for x, y, z in PRODUCTS:
        if x in point and not math.isclose(point[x], point[y] * point[z]):
            raise ValueError(f"{x} = {y} {z}, so write the question without one of the three")


def _direct_link(point: Mapping[str, float]) -> dict[str, float]:
    """Chapter 10's δ and starred symbols, if the point has a direct link."""
    if not {"gamma1prime", "gamma1"} <= point.keys():
        return {}
    delta = point["gamma1prime"] / point["gamma1"]
    starred = {f"{name}star": (1 - delta) * point[name] for name in ("gamma", "r", "a")}
    return starred | {"delta": delta, "gamma2star": point["gamma2"] / (1 - delta)}


def evaluate(expression: Any, points: Iterable[Mapping[str, float]]) -> list[float]:
    """The expression at each point, computed by SymPy and mpmath."""
    symbols = list(expression.free_symbols)
    function = sp.lambdify(symbols, expression, "mpmath", dummify=True, docstring_limit=0)
    values = []
    for point in points:
        try:
            value = float(function(*(point[key(symbol)] for symbol in symbols)))
        except (ArithmeticError, TypeError):
            value = math.nan
        if not math.isfinite(value):
            at = {key(symbol): point[key(symbol)] for symbol in symbols}
            raise ValueError(f"{expression} has no real value at {at}: narrow `over` or `where`")
        values.append(value)
    return values


def sample(
    symbols: Iterable[Any],
    over: Mapping[Any, Any],
    where: Any,
    given: Mapping[Any, Any],
    fixed: Mapping[Any, Any],
) -> list[dict[str, float]]:
    """Seeded points at which `where` holds. Each maps a symbol's key to its value."""
    spans = {key(s): range(2, 9) if s.is_integer or key(s) == "N" else (0.2, 5) for s in symbols}
    spans |= {"beta": (0, 1)} if "beta" in spans else {}
    spans |= {key(symbol): span for symbol, span in over.items()}
    unranged = spans.keys() - map(key, over)
    constant = {name: number for name, (number, _) in CONVENTIONS.items() if name in unranged}
    constant |= {key(symbol): float(number) for symbol, number in fixed.items()}
    for name in (*constant, *map(key, given)):
        spans.pop(name, None)
    holds = sp.Piecewise((1, where), (0, True))
    chance, points = random.Random(0), []
    for _ in range(40):
        batch = [{n: _draw(chance, spans[n]) for n in sorted(spans)} for _ in range(4 * POINTS)]
        batch = [point | constant for point in batch]
        for symbol, meaning in given.items():
            for point, value in zip(batch, evaluate(sp.S(meaning), batch), strict=True):
                point[key(symbol)] = value
        points += [p for p, ok in zip(batch, evaluate(holds, batch), strict=True) if ok]
        if len(points) >= POINTS:
            for point in points[:POINTS]:
                _complete(point, chance)
                _check_products(point)
                point |= _direct_link(point) | point
            return [{n: float(f"{v:.13g}") for n, v in p.items()} for p in points[:POINTS]]
    raise ValueError(f"{where} holds too rarely: narrow the ranges in `over`")


def upside_down(points: list[dict[str, float]]) -> list[dict[str, float]]:
    """The points as someone sees them who takes γ for γ₂/γ₁."""
    turned = []
    for point in points:
        gamma = point["gamma"]
        changes = {"gamma1": point["gamma2"], "gamma2": point["gamma1"], "gamma": 1 / gamma}
        turned.append(point | changes | {name: point[name] / gamma**2 for name in ("r", "a")})
    return turned
