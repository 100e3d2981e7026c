"""Check what was typed for one part of an exercise. The page's twin is answer-checking.js.

Every part has a `kind`, a `prompt`, a `hint`, its `slips` (each a `hint` and a wrong `value`),
and `samples` of a right and a wrong entry. The rest depends on the kind.

choice
    `options`, whether `several` may be ticked, and the right ones' positions as `value`.
number, formula
    `fields` has one field: its `name`, `count` of values and `unit`, and perhaps the values'
    `names`, or the kind of `bound` that it asks for. `points` lists values of the `symbols`, and
    `value` has a row for each item and a column for each point. A number has one point and no
    symbols. Two values agree within `tolerance`, relatively, plus `floor`. Decibels have only a
    `floor`, since a difference of decibels is already a ratio.
schedule, scenario, example
    `fields` of numbers, which go to `_judging.py`.
"""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from ehlib.exercises._judging import judge
from ehlib.exercises._typed import spellings, units
from ehlib.exercises._typed.language import Unclear, say
from ehlib.exercises._typed.reader import read, tex, value
from ehlib.exercises._typed.tokens import replace

Part = dict[str, Any]
Table = list[list[float]]

THREE_FIGURES = 5e-3  # the most that rounding to three significant figures can change a number


class Verdict(NamedTuple):
    status: str  # "right", "wrong", or "unclear", which is neither
    message: str  # plain text
    hint: str = ""  # an author's text, with $TeX$ and `code`


def unit_of(part: Part, position: int) -> str:
    """The unit that is shown beside a field, or else the one that its name or prompt states."""
    field = part["fields"][position]
    stated = re.search(units.STATED, field["name"] or part["prompt"])
    return str(field["unit"] or (stated[1] if stated and stated[1] in units.UNITS else ""))


def understand(part: Part, position: int, text: str) -> tuple[Table, str]:
    """One field's values at each point, in its own unit, and its TeX. Raises Unclear."""
    own, symbols = unit_of(part, position), part.get("symbols", {})
    items, unit = read(text, symbols, part["fields"][position] | {"unit": own})
    points = [dict(zip(symbols, point, strict=True)) for point in part.get("points", [[]])]
    table = [[units.convert(value(item, point), unit, own) for point in points] for item in items]
    if any(all(map(math.isnan, row)) for row in table):
        raise Unclear("undefined")
    other_unit = rf"\ \mathrm{{{unit}}}".replace("mu", r"\mu ") if unit != own else ""
    return table, tex(items, symbols) + other_unit


def agreeing(typed: Table, wanted: Table, tolerance: float, floor: float) -> int:
    """How many of the items agree at every point."""
    return sum(
        all(abs(x - y) <= tolerance * abs(y) + floor for x, y in zip(ours, theirs, strict=True))
        for ours, theirs in zip(typed, wanted, strict=True)
    )


def _is_rounded(typed: Table, wanted: Table) -> bool:
    """Whether each number is the right one to two significant figures or more."""
    for (x,), (y,) in zip(typed, wanted, strict=True):
        step = float(f"1e{int(f'{y:e}'.split('e')[1]) - 1}")  # a unit in the second figure
        is_short = y and abs(x - y) <= 0.51 * step and abs(x / step - round(x / step)) < 1e-9
        if not is_short and abs(x - y) > THREE_FIGURES * abs(y):
            return False
    return True


def _is_whole_decibels(typed: Table, wanted: Table, floor: float) -> bool:
    """Whether each number is right, or is so to three figures, as -103 is for -103.4."""
    return all(
        abs(x - y) <= (max(floor, THREE_FIGURES * abs(y)) if x.is_integer() else floor)
        for (x,), (y,) in zip(typed, wanted, strict=True)
    )


def _compare(part: Part, typed: Table) -> Verdict:
    wanted, tolerance, floor = part["value"], part["tolerance"], part["floor"]
    right = agreeing(typed, wanted, tolerance, floor)
    if right == len(wanted):
        return Verdict("right", say("right"))
    for slip in part["slips"]:
        if agreeing(typed, slip["value"], tolerance, floor) == len(wanted):
            return Verdict("wrong", say("wrong"), slip["hint"])
    if part["kind"] == "formula":
        if any(math.isnan(x) for row in typed for x in row):
            return Verdict("wrong", say("partly"), part["hint"])
        if agreeing(typed, wanted, THREE_FIGURES, floor) == len(wanted):
            return Verdict("unclear", say("inexact"))
    elif tolerance == THREE_FIGURES and _is_rounded(typed, wanted):
        return Verdict("unclear", say("rounded"))
    elif not tolerance and _is_whole_decibels(typed, wanted, floor):
        return Verdict("unclear", say("decibels"))
    return Verdict("wrong", say("some", right) if right > 1 else say("wrong"), part["hint"])


def _choose(part: Part, chosen: list[int]) -> Verdict:
    if not chosen:
        return Verdict("unclear", say("choose"))
    if chosen == part["value"]:
        return Verdict("right", say("right"))
    hints = (slip["hint"] for slip in part["slips"] if slip["value"] in chosen)
    return Verdict("wrong", say("wrong"), next(hints, part["hint"]))


def _is_right_in_thousands(part: Part, text: str) -> bool:
    """Whether unclear text is right if a comma in it marks thousands, as in 107,287."""
    try:
        typed = understand(part, 0, replace(text, spellings.THOUSANDS))[0]
    except Unclear:
        return False
    return _compare(part, typed).status == "right"


def check_entry(part: Part, entry: Sequence[Any]) -> Verdict:
    """The verdict on an entry: a text for each field, or the positions of the options chosen."""
    if part["kind"] == "choice":
        return _choose(part, sorted(entry))
    tables = []
    for position, (field, text) in enumerate(zip(part["fields"], entry, strict=True)):
        try:
            tables.append(understand(part, position, text)[0])
        except Unclear as fault:
            if "value" in part and _is_right_in_thousands(part, text):
                return Verdict("right", say("grouped"))
            return Verdict("unclear", f"{field['name']}: {fault}" if field["name"] else str(fault))
    if "value" in part:
        return _compare(part, tables[0])
    status, message = judge(part, [[row[0] for row in table] for table in tables])
    return Verdict(status, message, part["hint"] if status == "wrong" else "")
