"""Compare names and ids as different systems spell them: "Müller, Zoë" is "zoemuller"."""

import re
import unicodedata
from functools import cache


@cache
def squashed(name: str) -> str:
    """A name without spaces, punctuation, case or accents."""
    return "".join(_words(name))


@cache
def forms(name: str) -> frozenset[str]:
    """The squashed ways to write a name, with the family name first or last."""
    words = _words(name)
    return frozenset("".join(words[at:] + words[:at]) for at in range(len(words) or 1))


def is_within(short: str, long: str) -> bool:
    """Whether every word of one name is in another, which may add a middle name or a group's."""
    return bool(_words(short)) and set(_words(short)) <= set(_words(long))


@cache
def unpadded(code: str) -> str:
    """An id without the leading zeros that a spreadsheet drops: "id:0017" gives "id:17"."""
    return re.sub(r"(^|:)0+(?=\d+$)", r"\1", code)


def _words(name: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", name.casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))
