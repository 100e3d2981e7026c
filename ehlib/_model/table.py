"""Tables with a row for each phase, in plain text and in HTML."""

from __future__ import annotations

from collections.abc import Callable
from html import escape
from typing import Any

from ehlib._model.scenario import Scenario, snr

Pair = tuple[list[float], list[float]]  # the source's values, and the relay's

_HEADINGS = ["phase", "source power", "relay power", "source battery", "relay battery", "SNR"]
_EDGE = 6  # a long schedule shows this many phases from each end


def by_phase(result: Any, *names: str) -> dict[str, list[float]]:
    """A result's powers and other named arrays, as lists with one value for each phase."""
    phases = len(result.source)
    found = {name: getattr(result, name)[:phases].tolist() for name in ("source", "relay", *names)}
    return {"phase": list(range(1, phases + 1)), **found}


def abridged(phases: int, row: Callable[[int], list[str]]) -> list[list[str]]:
    """Every phase's row, or just those at the two ends if there are many."""
    if phases <= 3 * _EDGE:
        return [row(j) for j in range(phases)]
    first, last = map(row, range(_EDGE)), map(row, range(phases - _EDGE, phases))
    return [*first, ["..."] * len(row(0)), *last]


def aligned(caption: str, rows: list[list[str]]) -> str:
    """A caption above right-aligned columns."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join([caption, *("  ".join(map(str.rjust, row, widths)) for row in rows)])


def as_html(caption: str, rows: list[list[str]]) -> str:
    """The same table for a notebook. The first row holds the headings."""
    head = "".join(f'<th scope="col">{heading}</th>' for heading in rows[0])
    body = "".join(
        "<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in rows[1:]
    )
    return (
        f'<table class="dataframe"><caption style="caption-side: top">{escape(caption)}'
        f"</caption><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    )


def schedule_rows(s: Scenario, powers: Pair, batteries: Pair) -> list[list[str]]:
    """The headings, then the phases. Batteries are those at the start of the phase."""
    (source, relay), (held1, held2) = powers, batteries
    # Below these an empty battery shows only round-off, which differs between machines.
    dust1, dust2 = 1e-13 * max(held1), 1e-13 * s.relay_energy

    def row(j: int) -> list[str]:
        values = (
            source[j],
            relay[j],
            held1[j] if held1[j] > dust1 or source[j] else 0,
            held2[j] if held2[j] > dust2 or relay[j] else 0,
            snr(s, source[j], relay[j]),
        )
        return [str(j + 1), *(f"{value:.6g}" for value in values)]

    return [_HEADINGS, *abridged(s.phases, row)]
