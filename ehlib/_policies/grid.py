"""Evaluate a policy over a grid of scenarios."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from inspect import signature
from itertools import chain, product
from math import prod
from typing import TYPE_CHECKING, Any, overload

from ehlib._model.checks import sequence
from ehlib._model.progress import with_bar
from ehlib._model.scenario import Scenario, check_direct_link, check_scenario, field_check

if TYPE_CHECKING:
    from numpy.typing import NDArray

Policy = Callable[..., Any]

_MOST_POINTS = 100_000_000


@overload
def sweep(
    policy: Policy, scenario: Any, *, value: str = ..., **options_and_axes: Any
) -> NDArray[Any]: ...


@overload
def sweep(
    policy: Policy, scenario: Any, *, value: tuple[str, ...], **options_and_axes: Any
) -> tuple[NDArray[Any], ...]: ...


def sweep(
    policy: Policy,
    scenario: Any,
    *,
    value: str | tuple[str, ...] = "throughput",
    paired: Sequence[str] = (),
    progress: bool = True,
    **axes: Any,
) -> NDArray[Any] | tuple[NDArray[Any], ...]:
    """Evaluate a policy at every point of a grid.

    Parameters
    ----------
    policy
        :func:`solve`, a baseline, or any function from a scenario to a result with attributes.
    scenario
        Gives the fields that do not vary. With a :class:`ehlib.radio.LinkBudget`, its fields
        are the ones to vary, and the policy gets each link's ``scenario()``.
    value
        The attribute of each result to keep, or a tuple of them for a tuple of arrays.
    paired
        The names of fields that move together, such as ``["distance1", "distance2"]``. They
        need equally many values, and share one axis, in the place of the first of them.
    progress
        Whether to show a progress bar once the sweep has run for two seconds.
    **axes
        The values of each field, or keyword argument of the policy, that varies. Unless paired
        they are crossed, into at most 10⁸ points. A ``Scenario``'s are all checked before use.

    Returns
    -------
    numpy.ndarray
        One axis for each field, in the order given.

    Examples
    --------
    >>> from ehlib import solve
    >>> s = Scenario(6, 0.1, 1, gamma1=2, gamma2=1, beta=0.4)
    >>> sweep(solve, s, phases=range(1, 11), beta=[0.2, 0.4, 0.6]).shape
    (10, 3)
    """
    import numpy as np

    if not callable(policy):
        raise TypeError(f"policy must be a function such as solve, got {type(policy).__name__}")
    if not callable(getattr(scenario, "scenario", None)):
        check_scenario(scenario)
    fields = vars(scenario)
    grid = {name: _axis(policy, scenario, name, values) for name, values in axes.items()}
    steps = _steps(grid, paired)
    shape = tuple(map(len, steps))
    if prod(shape) > _MOST_POINTS:
        raise ValueError(
            f"a sweep takes at most {_MOST_POINTS:,} points, got {prod(shape):,}; "
            "the fields are crossed, not paired: to pair some, name them in paired=[...]"
        )
    if isinstance(scenario, Scenario):
        direct, first_hop = (
            grid.get(name) or [fields[name]] for name in ("gamma_direct", "gamma1")
        )
        together = {"gamma_direct", "gamma1"} <= set(paired)
        for gains in (
            zip(direct, first_hop, strict=True) if together else [(max(direct), min(first_hop))]
        ):
            check_direct_link(*gains)

    names = value if isinstance(value, tuple) else (value,)
    columns: list[list[Any]] = [[] for _ in names]
    if not all(isinstance(name, str) for name in names):
        raise TypeError(f"value must be an attribute's name or a tuple of names, got {value!r}")
    options = grid.keys() - fields.keys()
    for point in with_bar(product(*steps), prod(shape), progress):
        case = object.__new__(Scenario)  # its fields are checked already
        vars(case).update(fields)
        vars(case).update(chain(*point))
        arguments = {name: vars(case).pop(name) for name in options}
        if not isinstance(scenario, Scenario):
            case = type(scenario)(**vars(case)).scenario()
        result = policy(case, **arguments)
        for name, column in zip(names, columns, strict=True):
            column.append(_read(result, name))

    def stack(name: str, column: list[Any]) -> NDArray[Any]:
        try:
            values = np.array(column)
        except ValueError:
            raise ValueError(
                f"value {name!r} changes its length across the grid, so it fits no array; "
                "keep phases fixed"
            ) from None
        return values.reshape(shape + values.shape[1:])

    arrays = tuple(map(stack, names, columns))
    return arrays if isinstance(value, tuple) else arrays[0]


def _axis(policy: Policy, scenario: Any, name: str, values: Any) -> list[Any]:
    if name in vars(scenario):
        items = sequence(name, values)
        return list(map(field_check(name), items)) if isinstance(scenario, Scenario) else items
    others = list(signature(policy).parameters.values())[1:]
    if any(other.name == name or other.kind is other.VAR_KEYWORD for other in others):
        return sequence(name, values, axes=2)
    known = dict.fromkeys([*vars(scenario), *(other.name for other in others)])
    raise TypeError(f"{name!r} is not a field; choose from {', '.join(known)}")


def _steps(grid: dict[str, list[Any]], paired: Sequence[str]) -> list[list[Any]]:
    """For each axis of the result, its steps. A step sets its fields, as (name, value) pairs."""
    if isinstance(paired, str) or not isinstance(paired, Sequence) or set(paired) - grid.keys():
        raise ValueError(f"paired must list some of the fields {list(grid)}, got {paired!r}")
    lengths = {name: len(values) for name, values in grid.items() if name in paired}
    if len(set(lengths.values())) > 1:
        raise ValueError(f"paired fields must have equally many values, got {lengths}")
    groups = dict.fromkeys(tuple(lengths) if name in paired else (name,) for name in grid)
    return [list(zip(*([(n, x) for x in grid[n]] for n in group), strict=True)) for group in groups]


def _read(result: Any, name: str) -> Any:
    if callable(found := getattr(result, name, _read)):
        raise ValueError(
            "value must name an attribute of the policy's result that holds data, "
            f"and {type(result).__name__} has none called {name!r}"
        )
    return found
