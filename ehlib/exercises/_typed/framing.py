"""Part an answer's values from what frames them: their names, an inequality and a unit.

Each of these means something, so none is just dropped. Text whose frame does not fit the question
is Unclear.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ehlib.exercises._typed import language, spellings, units
from ehlib.exercises._typed.language import Unclear
from ehlib.exercises._typed.tokens import replace, respell


class Framed(NamedTuple):
    text: str  # the values alone
    order: list[int]  # for each value that the question asks for, its place in the text
    unit: str  # the one that was typed, or else the field's


def _without_bound(text: str, bound: str) -> str:
    text = replace(text, spellings.BOUNDS.get(bound, []))
    if sign := re.search(spellings.INEQUALITY, text):
        raise Unclear("inequality", sign[0])
    return text


def _without_names(text: str) -> tuple[str, list[str]]:
    """A list's values, and the names that it gives them."""
    if together := re.match(spellings.NAMES_FIRST, text):
        return text[together.end() :], re.findall(spellings.LABEL, together[0])
    opening, *rest = re.split(spellings.NAME_OF_A_VALUE, text)
    names, values = rest[::2], [value.strip(" ,;") for value in rest[1::2]]
    if names and (opening.strip(" (") or not all(values)):
        raise Unclear("names")
    return opening + "; ".join(values), names


def _plain(name: str) -> str:
    return re.sub("[_()]|star", "", name).lower()


def _order(typed: Sequence[str], asked: Sequence[str], count: int) -> list[int]:
    """Where each value stands. A question with no names takes a series, such as x2, x1, x3."""
    if len(typed) < 2:  # one name is that of the whole list
        return list(range(count))
    names, wanted = list(map(_plain, typed)), [_plain(respell(name)) for name in asked]
    series = [re.match(language.INDEXED, name) for name in names]
    if not wanted and not series[0] and len(set(names)) == 1:  # as in "N = 8, N = 15"
        return list(range(len(names)))
    if not wanted and series[0]:
        first = min(int(name[2]) for name in series if name)
        wanted = [f"{series[0][1]}{first + i}" for i in range(len(names))]
    if sorted(names) != sorted(wanted):
        raise Unclear("names")
    return [names.index(name) for name in wanted]


def _without_unit(text: str, own: str, has_symbols: bool) -> tuple[str, str]:
    """The text without the units of the field's quantity, and the one that it uses."""
    if not own or has_symbols and own not in ("bits", "%"):  # mW could be a product of symbols
        return text, own
    if own not in units.UNITS:  # an author's own, which converts to no other
        return text.replace(respell(own), ""), own
    text, found = replace(text, units.SPELLINGS), set()

    def remove(word: re.Match[str]) -> str:
        if word[0] not in units.UNITS or units.UNITS[word[0]].quantity != units.UNITS[own].quantity:
            return word[0]
        found.add(word[0])
        is_last = re.match(units.ENDS_A_VALUE, text[word.end() :])
        if len(found) > 1 or word[0] != own and not is_last:
            raise Unclear("units")
        return ""

    return re.sub(units.WORD, remove, text), next(iter(found), own)


def unframe(text: str, field: Mapping[str, Any], has_symbols: bool) -> Framed:
    """`field` has a `count` and a `unit`, and may have `names` and a `bound`."""
    text, count = respell(text), field["count"]
    if not has_symbols:
        text = replace(text, spellings.NUMBERS)
    text, names = _without_bound(text, field.get("bound", "")), list[str]()
    if count > 1:
        text, names = _without_names(replace(text, spellings.CONJUNCTIONS))
    else:
        text = replace(text, spellings.WORKING)
    order = _order(names, field.get("names", []), count)
    if len(order) != count:
        raise Unclear("count", count)
    text, unit = _without_unit(text, field["unit"], has_symbols)
    text = replace(text, spellings.SEVERAL_VALUES if count > 1 else spellings.ONE_VALUE)
    return Framed(text, order, unit)
