"""How a class did, on an assignment and on each of its questions."""

import statistics
from collections import Counter
from dataclasses import dataclass

from ..records.results import MARKED, TOTAL, Result


def to_go_through(results: list[Result]) -> list[Result]:
    """The results that are marked question by question. A team's work is there once."""
    own = (result for result in results if result.files and not result.shared_by)
    return [result for result in own if result.ran and TOTAL not in result.by_hand]


@dataclass(frozen=True)
class Tally:
    """One question's marks."""

    shares: dict[str, int]  # how many have "full", "part" or "none", or are "waiting"
    mean: float | None
    commonest: tuple[str, int] | None  # the checks' commonest remark, and how many had it


def tally(results: list[Result], question: str) -> Tally:
    """Count the marks of the results that are gone through."""
    results = to_go_through(results)
    shares = Counter(_share(r.mark(question), r.questions[question].out_of) for r in results)
    marks = [mark for result in results if (mark := result.mark(question)) is not None]
    remarks = Counter(remark for result in results for remark in result.questions[question].remarks)
    return Tally(
        {share: shares[share] for share in ("full", "part", "none", "waiting")},
        round(statistics.fmean(marks), 2) if marks else None,
        next(iter(remarks.most_common(1)), None),
    )


def _share(mark: float | None, out_of: float) -> str:
    if mark is None:
        return "waiting"
    return "full" if mark >= out_of - 1e-9 else "part" if mark else "none"


@dataclass(frozen=True)
class Standing:
    """An assignment's totals."""

    finished: int
    mean: float | None  # of those
    median: float | None
    unrun: list[Result]  # handed in, but neither run nor yet given a mark
    absent: int  # with no file, and no mark


def standing(results: list[Result]) -> Standing:
    """Count an assignment's results."""
    totals = [result.total or 0.0 for result in results if result.status == MARKED]
    left = [result for result in results if result.status != MARKED and not result.ran]
    return Standing(
        len(totals),
        round(statistics.fmean(totals), 2) if totals else None,
        statistics.median(totals) if totals else None,
        [result for result in left if result.files],
        sum(not result.files for result in left),
    )
