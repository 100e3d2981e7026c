"""The units that a box may have. An answer may be in any unit of the same quantity."""

from __future__ import annotations

import math
from typing import NamedTuple

from ehlib.exercises._typed.spellings import Rules


class Unit(NamedTuple):
    quantity: str
    size: float  # in the quantity's base unit. For decibels, the size of 0 dB
    in_decibels: bool = False


_PREFIXES = {"p": 1e-12, "n": 1e-9, "mu": 1e-6, "m": 1e-3, "": 1.0, "k": 1e3, "M": 1e6, "G": 1e9}
_PREFIXES["μ"] = 1e-6  # as an author writes it. Typed text has been respelt
_BASES = {"W": "power", "J": "energy", "m": "length", "s": "time", "Hz": "frequency"}
UNITS = {
    **{
        prefix + base: Unit(quantity, size)
        for base, quantity in _BASES.items()
        for prefix, size in _PREFIXES.items()
    },
    **{f"{prefix}bits": Unit("data", size) for prefix, size in _PREFIXES.items() if size >= 1},
    "nats": Unit("data", 1 / math.log(2)),
    "cm": Unit("length", 0.01),
    "dBm": Unit("power", 1e-3, in_decibels=True),
    "dBW": Unit("power", 1.0, in_decibels=True),
    "dB": Unit("ratio", 1.0, in_decibels=True),
    "%": Unit("share", 0.01),
}

_PREFIX_WORDS = {
    "pico": "p",
    "nano": "n",
    "micro": "mu",
    "milli": "m",
    "centi": "c",
    "kilo": "k",
    "mega": "M",
    "giga": "G",
}
_UNIT_WORDS = {
    "[Ww]atts?": "W",
    "[Jj]oules?": "J",
    "met(?:re|er)s?": "m",
    "seconds?": "s",
    "hertz": "Hz",
    "decibels?": "dB",
}
# From other ways to write a unit to its name in UNITS.
SPELLINGS: Rules = [
    *_UNIT_WORDS.items(),
    *(
        (f"(?<![A-Za-z]){word}[ -]?(?=[WJmsH]|bit)", prefix)
        for word, prefix in _PREFIX_WORDS.items()
    ),
    ("(bit|nat)(?![A-Za-z])", "$1s"),
    ("(?<![A-Za-z])(?:u|mu )(?=[WJms](?![A-Za-z]))", "mu"),
    ("(?<![A-Za-z])K(?=b)", "k"),
    ("(?<![A-Za-z])([kMG])b(?![A-Za-z])", "$1bits"),
]
WORD = "(?<![A-Za-z_])[A-Za-z]+(?![A-Za-z0-9_])|%"
STATED = ", in ([A-Za-zμ]+)"  # as in "The price, in nats"
ENDS_A_VALUE = "^[ )]*(?:$|[,;±])"


def convert(x: float, old: str, new: str) -> float:
    """A value in another unit of the same quantity, or NaN if it has none."""
    if old == new:
        return x
    try:
        plain = 10 ** (x / 10) if UNITS[old].in_decibels else x
        plain *= UNITS[old].size / UNITS[new].size
        result = 10 * math.log10(plain) if UNITS[new].in_decibels else plain
    except (OverflowError, ValueError):
        return math.nan
    return result if math.isfinite(result) else math.nan
