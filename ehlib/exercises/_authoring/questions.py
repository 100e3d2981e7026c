"""The kinds of question. docs/developing/exercises.md is their manual."""

from __future__ import annotations

import contextlib
import dataclasses
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from numbers import Integral
from statistics import median
from typing import Any

from ehlib import Scenario, Schedule, certify
from ehlib.exercises._authoring.capture import capture
from ehlib.exercises._checking import THREE_FIGURES, Part, Table, agreeing, check_entry
from ehlib.exercises._typed.spellings import BOUNDS
from ehlib.exercises._typed.units import UNITS

Judge = Callable[..., tuple[bool, str]]

# The slips that every answer in a unit is checked for: a factor, and its hint.
_HALF = "Each hop is in use for only half of a phase."
_NATS = "Check the base of your logarithm: bits need base 2."
UNIT_SLIPS = {
    "bits": [
        (2, _HALF),
        (math.log(2), f"That looks like nats. {_NATS}"),
        (2 * math.log(2), f"{_NATS} {_HALF}"),
        (math.log10(2), _NATS),
    ],
    "%": [(0.01, "That looks like a fraction. The question asks for a percentage.")],
}
UPSIDE_DOWN = r"Check which gain belongs to which hop: $\gamma = \gamma_1/\gamma_2$."
FIELD_NAMES = {
    "phases": "Phases N",
    "source_energy": "Source's energy P₁₀",
    "relay_energy": "Relay's energy P₂₀",
    "gamma1": "First hop γ₁",
    "gamma2": "Second hop γ₂",
    "beta": "Harvest β",
    "gamma_direct": "Direct link γ₁′",
    "bandwidth": "Bandwidth B",
}


def _is_list(value: Any) -> bool:
    return hasattr(value, "__len__") and getattr(value, "ndim", 1) > 0


def _items(value: Any) -> list[Any]:
    return list(value) if _is_list(value) else [value]


def _floats(value: Any) -> list[float]:
    """A number or numbers, with what is only a list's round-off made zero."""
    values = [float(item) for item in _items(value)]
    if not values or not all(map(math.isfinite, values)):
        raise ValueError(f"an answer must be finite, got {value!r}")
    floor = 1e-13 * max(map(abs, values))
    return [x if abs(x) > floor else 0.0 for x in values]


def _scaled(table: Table, factor: float = 1) -> Table:
    return [[float(f"{factor * x:.12g}") for x in row] for row in table]


def _typed(values: Sequence[float]) -> str:
    return ", ".join(f"{x:.12g}" for x in values)


def _field(
    name: str, value: Any, unit: str = "", bound: str = "", names: Sequence[str] = ()
) -> dict[str, Any]:
    count = len(_items(value))
    if bound and (bound not in BOUNDS or count != (2 if bound == "range" else 1)):
        raise ValueError('a bound is "least", "greatest" or "fewest", or "range" for two values')
    if names and not len(names) == len(set(names)) == count:
        raise ValueError(f"{count} values need {count} different names, got {names}")
    field = {"name": name, "count": count, "is_list": _is_list(value), "unit": unit}
    return field | ({"bound": bound} if bound else {}) | ({"names": [*names]} if names else {})


def _rounding_of(terms: Sequence[Any]) -> float:
    """How far out a sum may be, if each of its terms is out by one in its fourth figure."""
    return math.fsum(10 ** (math.floor(math.log10(abs(float(x)))) - 3) for x in terms if x)


def _unit_slips(unit: str) -> list[tuple[float, str]]:
    """Those of UNIT_SLIPS. For a unit with a prefix, the slip is to give the value without it."""
    if unit in UNIT_SLIPS or unit not in UNITS or UNITS[unit].in_decibels:
        return UNIT_SLIPS.get(unit, [])
    quantity, size, _ = UNITS[unit]
    base = next(name for name, other in UNITS.items() if other == (quantity, 1, False))
    return [(size, f"That looks like a value in {base}. The question asks for {unit}.")]


def _spoilt(values: list[list[float]]) -> Iterator[list[str]]:
    """Entries made from a right one, of which some should be wrong."""
    for factor in (0.5, 2, 0, 10, 0.1, 1000, 0.001):
        for which in (range(len(values)), *([i] for i in range(len(values)))):
            yield [
                _typed([x * factor for x in v] if i in which else v) for i, v in enumerate(values)
            ]
    yield [_typed([1] * len(v)) for v in values]


class Questions:
    """Collects an exercise's parts. Each is tried on its own solution as it is added."""

    def __init__(self) -> None:
        self.parts: list[Part] = []

    def number(
        self,
        prompt: str,
        value: Any,
        *,
        hint: str,
        unit: str = "",
        slips: Mapping[str, Any] | None = None,
        tolerance: float | None = None,
        bound: str = "",
        names: Sequence[str] = (),
        terms: Sequence[Any] = (),
    ) -> None:
        """A number, or a list of them."""
        field = _field("", value, unit, bound, names)
        if tolerance is None:
            is_whole = all(isinstance(item, Integral) for item in _items(value))
            tolerance = 1e-9 if is_whole else THREE_FIGURES
        values = _floats(value)
        table = [[x] for x in values]
        part = {"kind": "number", "prompt": prompt, "hint": hint}
        details = {"fields": [field], "tolerance": tolerance, "floor": _rounding_of(terms)}
        if unit in UNITS and UNITS[unit].in_decibels:  # the tolerance is on the quantity itself
            details |= {"tolerance": 0.0, "floor": 10 * math.log10(1 + tolerance)}
        wrong = {words: [[x] for x in _floats(slip)] for words, slip in (slips or {}).items()}
        off = _typed([3 * x + max(map(abs, values)) / 7 or 1 for x in values])
        self._compared(part | details, table, wrong, {}, _typed(values), off)

    def formula(
        self,
        prompt: str,
        value: Any,
        *,
        hint: str,
        unit: str = "",
        slips: Mapping[str, Any] | None = None,
        over: Mapping[Any, Any] | None = None,
        where: Any = True,
        given: Mapping[Any, Any] | None = None,
        fixed: Mapping[Any, Any] | None = None,
        bound: str = "",
    ) -> None:
        """A SymPy expression, or a list of them."""
        import sympy as sp

        from ehlib.exercises._authoring import sampling

        def expressions(value: Any) -> list[Any]:
            return [sp.sympify(item, strict=True) for item in _items(value)]

        over, given, right = over or {}, given or {}, expressions(value)
        slipped = {words: expressions(slip) for words, slip in (slips or {}).items()}
        shown = sp.Tuple(*right, *over, *given, *given.values()).free_symbols
        mistaken = [item for items in slipped.values() for item in items]
        symbols = shown | sp.Tuple(where, *mistaken, *(fixed or {})).free_symbols
        points = sampling.sample(symbols, over, where, given, fixed or {})
        names = {name: sampling.TEX.get(name, name) for name in sorted(points[0])}
        names |= {sampling.key(symbol): sampling.tex(symbol) for symbol in symbols}

        def table(items: list[Any], at: list[dict[str, float]] = points) -> Table:
            return [sampling.evaluate(item, at) for item in items]

        wanted, likely = table(right), {}
        if {"gamma", "gamma1", "gamma2"} & set(map(sampling.key, shown)):
            with contextlib.suppress(ValueError, ZeroDivisionError):
                likely[UPSIDE_DOWN] = table(right, sampling.upside_down(points))
        size = median([abs(x) for row in wanted for x in row if x] or [1.0])
        part = {
            "kind": "formula",
            "prompt": prompt,
            "hint": hint,
            "fields": [_field("", value, unit, bound)],
            "offered": dict(sorted((sampling.spelling(s), sampling.tex(s)) for s in shown)),
            "symbols": names,
            "points": [[point[name] for name in names] for point in points],
            "tolerance": 1e-7,
            "floor": float(f"{1e-10 * size:.0e}"),
        }
        typed = [sampling.as_typed(item) for item in right]
        off = ", ".join(f"3*({item}) + 1" for item in typed)
        wrong = {words: table(items) for words, items in slipped.items()}
        self._compared(part, wanted, wrong, likely, ", ".join(typed), off)

    def choice(
        self,
        prompt: str,
        options: Mapping[str, Any],
        *,
        hint: str,
        slips: Mapping[str, str] | None = None,
        several: bool = False,
    ) -> None:
        """Options, each with whether it is right."""
        names = list(options)
        right = [i for i, name in enumerate(names) if options[name]]
        wrong = [i for i in range(len(names)) if i not in right]
        if not right or len(names) < 2 or len(right) > 1 and not several:
            raise ValueError(
                f"{prompt!r}: {len(right)} of {len(names)} options are right. "
                "One must be, or more with several=True"
            )
        for option in (slips or {}).values():
            if options.get(option, True):
                raise ValueError(f"{prompt!r}: the slip {option!r} is not a wrong option")
        part = {
            "kind": "choice",
            "prompt": prompt,
            "hint": hint,
            "options": names,
            "several": several,
            "value": right,
            "slips": [{"hint": h, "value": names.index(o)} for h, o in (slips or {}).items()],
        }
        self._add(part, right, iter([wrong[:1] or right[:1]]))

    def schedule(
        self,
        prompt: str,
        scenario: Scenario,
        solution: Schedule | tuple[Any, Any],
        *,
        hint: str,
        reach: float | None = None,
        judge: Judge | None = None,
        feasible: bool = True,
    ) -> None:
        """Both nodes' powers, which must be feasible, reach some bits and satisfy a judge."""
        powers = solution.powers() if isinstance(solution, Schedule) else solution
        source, relay = map(_floats, powers)
        if not feasible and (judge is None or reach is not None):
            raise ValueError(f"{prompt!r}: feasible=False needs a judge, and takes no reach")
        if reach is None:
            reach = (
                0 if judge else (1 - THREE_FIGURES) * certify(scenario, source, relay).throughput
            )
        part = {
            "kind": "schedule",
            "prompt": prompt,
            "hint": hint,
            "fields": [_field("Source's powers", source), _field("Relay's powers", relay)],
            "scenario": dataclasses.asdict(scenario),
            "feasible": feasible,
            "reach": float(reach),
        }
        self._judged(part, judge, [source, relay])

    def scenario(
        self,
        prompt: str,
        solution: Scenario,
        free: Sequence[str],
        judge: Judge,
        *,
        hint: str,
        bound: str = "",
    ) -> None:
        """A link. The reader sets the fields named in `free`, and the rest are the solution's."""
        if unknown := set(free) - set(FIELD_NAMES):
            raise ValueError(f"{prompt!r}: a Scenario has no field {min(unknown)!r}")
        part = {
            "kind": "scenario",
            "prompt": prompt,
            "hint": hint,
            "fields": [_field(FIELD_NAMES[name], 0, bound=bound) for name in free],
            "scenario": {k: v for k, v in dataclasses.asdict(solution).items() if k not in free},
            "free": list(free),
        }
        self._judged(part, judge, [_floats(getattr(solution, name)) for name in free])

    def example(self, prompt: str, solution: Mapping[str, Any], judge: Judge, *, hint: str) -> None:
        """Any named numbers and lists, which the judge takes in this order."""
        fields = [_field(name, value) for name, value in solution.items()]
        part = {"kind": "example", "prompt": prompt, "hint": hint, "fields": fields}
        self._judged(part, judge, [_floats(value) for value in solution.values()])

    def _compared(
        self,
        part: Part,
        table: Table,
        slips: dict[str, Table],
        likely: dict[str, Table],
        right: str,
        wrong: str,
    ) -> None:
        """Add a number or formula. A `likely` slip that changes nothing is dropped."""

        def is_right(other: Table) -> bool:
            return agreeing(other, table, part["tolerance"], part["floor"]) == len(table)

        for words, slip in slips.items():
            if len(slip) != len(table) or is_right(slip):
                raise ValueError(
                    f"{part['prompt']!r}: the slip {words!r} must differ from the answer, "
                    "and have as many values"
                )
        for factor, words in _unit_slips(part["fields"][0]["unit"]):
            likely[words] = _scaled(table, factor)
        every = [*slips.items(), *(pair for pair in likely.items() if not is_right(pair[1]))]
        part["value"] = _scaled(table)
        part["slips"] = [{"hint": words, "value": _scaled(slip)} for words, slip in every]
        self._add(part, [right], iter([[wrong]]))

    def _judged(self, part: Part, judge: Judge | None, values: list[list[float]]) -> None:
        part |= {"judge": judge and capture(judge), "slips": []}
        self._add(part, [_typed(field) for field in values], _spoilt(values))

    def _add(self, part: Part, right: list[Any], others: Iterator[list[Any]]) -> None:
        if not part["hint"].strip():
            raise ValueError(f"{part['prompt']!r} has an empty hint")
        verdict = check_entry(part, right)
        if verdict.status != "right":
            raise ValueError(f"{part['prompt']!r} refuses its solution {right}: {verdict.message}")
        wrong = next(
            (entry for entry in others if check_entry(part, entry).status == "wrong"), None
        )
        if wrong is None:
            raise ValueError(f"{part['prompt']!r} refuses none of the wrong answers tried")
        self.parts.append(part | {"samples": {"right": right, "wrong": wrong}})
