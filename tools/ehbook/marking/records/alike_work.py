"""Find the results whose work is the same, from the digests that marking left in them."""

from collections.abc import Iterable
from dataclasses import dataclass

from ..files.text import listed
from .results import UNKNOWN_WORK, Result

_WORDS = {
    "work": "the work is identical to that of {}",
    "code": "the code is the same, but for names and comments, as that of {}",
    "text": "the written answer is the same as that of {}",
}


@dataclass(frozen=True)
class Alike:
    """Two or more results of one assignment that have something in common."""

    kind: str  # all their "work", their "code" but for names, or their written "text"
    results: tuple[Result, ...]

    def others(self, result: Result) -> list[Result]:
        """Those that a member is flagged with.

        A team's members have one file, and whole "work" is not told again as "code" or "text".
        """
        others = (other for other in self.results if not _together(result, other))
        return [other for other in others if self.kind == "work" or other.work != result.work]

    def flag(self, result: Result) -> str:
        """What a member's notes say of this group, if anything."""
        names = [other.student for other in self.others(result)]
        return f"Flag: {_WORDS[self.kind].format(listed(names))}." if names else ""


def _together(one: Result, other: Result) -> bool:
    """Whether two results are the same, or those of one team."""
    is_teams = one.sender or one.shared_by or other.shared_by
    return one is other or bool(is_teams and one.files == other.files)


def alike(results: Iterable[Result]) -> list[Alike]:
    """The groups of results that are alike, those with identical work first."""
    found: dict[tuple[str, str, str], list[Result]] = {}
    for result in sorted(results, key=lambda result: result.student):
        if result.has_work and result.work != UNKNOWN_WORK:
            for kind, digest in ({"work": result.work} | result.likeness).items():
                found.setdefault((kind, result.assignment, digest), []).append(result)
    groups = [Alike(kind, tuple(group)) for (kind, _, _), group in found.items() if group[1:]]
    telling = [group for group in groups if any(map(group.others, group.results))]
    return sorted(telling, key=lambda group: group.kind != "work")


def likeness_flags(results: Iterable[Result]) -> dict[str, list[str]]:
    """The flags for work that another student has too, by the result's key."""
    flags: dict[str, list[str]] = {}
    for group in alike(results):
        for result in group.results:
            if flag := group.flag(result):
                flags.setdefault(result.key, []).append(flag)
    return flags
