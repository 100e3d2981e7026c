"""Numbers and sums as a worked solution writes them, in TeX."""

from __future__ import annotations

from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction

Real = Fraction | float


def _to_figures(x: Real, figures: int) -> Decimal:
    # Twelve figures first, since the last digits of a logarithm differ between machines.
    return Context(figures, ROUND_HALF_UP).normalize(Decimal(f"{float(x):.11e}"))


def rounded(x: Real, figures: int) -> Fraction:
    return Fraction(_to_figures(x, figures))


def n(x: Real) -> str:
    """A number, to four significant figures."""
    value = _to_figures(x, 4)
    power = value.adjusted()
    if -4 < power < 4:
        return f"{value:f}"
    return rf"{value.scaleb(-power):f} \times 10^{{{power}}}"


def row(values: Iterable[Real]) -> str:
    return "(" + r",\; ".join(map(n, values)) + ")"


def total(values: Iterable[Real]) -> str:
    """A sum, written out with its result."""
    terms = list(values)
    return f"{' + '.join(map(n, terms))} = {n(sum(terms))}"


def compared(x: Real, y: Real) -> str:
    """Two different numbers, with the sign that stands between them."""
    return f"{n(x)} {'<' if x < y else '>'} {n(y)}"
