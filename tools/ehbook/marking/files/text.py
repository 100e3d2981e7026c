"""Small conversions to text: digests, marks, lists of names and safe characters."""

import hashlib
import json
import re


def digest(value: object, length: int = 12) -> str:
    """A short fingerprint of anything that JSON can hold. It is stored, so it must not change."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode("ascii")).hexdigest()[:length]


def number(value: float | None) -> str:
    """A mark as a person writes it, or nothing if there is none."""
    return "" if value is None else f"{round(value, 4):g}"


def listed(names: list[str], most: int = 5) -> str:
    """The first few names, and a count of the rest."""
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if names[most:] else "")


def printable(text: str) -> str:
    """Replace what UTF-8, a web page or a spreadsheet cannot hold."""
    return re.sub("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff]", "\ufffd", text)
