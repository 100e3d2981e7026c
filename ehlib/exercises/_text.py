"""What both front ends say around a part, as HTML."""

from __future__ import annotations

import re
from html import escape

from ehlib.exercises._checking import Part


def rich(text: str) -> str:
    """An author's text, with its $TeX$ and `code` marked up and all else escaped."""
    pieces = re.split(r"(\$[^$]+\$|`[^`]+`)", text)
    for i, piece in enumerate(pieces):
        if i % 2 == 0:
            pieces[i] = escape(piece)
        elif piece[0] == "$":
            pieces[i] = rf'<span class="math">\({escape(piece[1:-1])}\)</span>'
        else:
            pieces[i] = f"<code>{escape(piece[1:-1])}</code>"
    return "".join(pieces)


def guidance(part: Part) -> str:
    """The form that an answer takes, which for a formula is how to type each symbol."""
    if part["kind"] == "choice":
        return "Tick all that apply." if part["several"] else ""
    if part["kind"] != "formula" or not part["offered"]:
        return ""
    names = (
        f"`{spelling}`" if spelling == tex else f"`{spelling}` for ${tex}$"
        for spelling, tex in part["offered"].items()
    )
    return rich(f"You may use {', '.join(names)}.")


def placeholder(part: Part, position: int) -> str:
    count = part["fields"][position]["count"]
    noun = "formula" if part["kind"] == "formula" else "number"
    return f"{count} {noun}s, with commas between" if count > 1 else f"A {noun}"
