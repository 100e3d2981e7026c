"""Let a formula take arrays, and word a refusal so that its cause shows."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from ehlib._model.checks import LONGEST, sequence

if TYPE_CHECKING:
    from ehlib._model.schedule import Array


def elementwise(formula: Callable[..., float], **arguments: Any) -> float | Array:
    """Apply a formula to numbers, or to every element of arrays that broadcast together."""
    if not any(map(_is_many, arguments.values())):
        return formula(*arguments.values())

    import numpy as np

    tables = {name: np.array(_listed(name, x), dtype=object) for name, x in arguments.items()}
    try:
        elements = np.broadcast(*tables.values())
    except ValueError:
        shapes = ", ".join(f"{name} {table.shape}" for name, table in tables.items())
        raise ValueError(f"the shapes do not fit together: {shapes}") from None
    if elements.size > LONGEST:
        raise ValueError(
            f"{' and '.join(name for name in tables if tables[name].ndim)} must give at most "
            f"{LONGEST:,} values between them, got {elements.size:,}"
        )
    results = (formula(*values) for values in elements)
    return np.fromiter(results, float, elements.size).reshape(elements.shape)


def _is_many(value: Any) -> bool:
    return isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0 and type(value) is not str


def _listed(name: str, value: Any) -> Any:
    return sequence(name, value, axes=32) if _is_many(value) else value


def beside(value: float, other: float) -> str:
    """A value to three digits, or as many more as show on which side of ``other`` it lies."""
    texts = (f"{value:.{digits}g}" for digits in range(3, 17))
    return next((x for x in texts if (float(x) - other) * (value - other) > 0), repr(value))
