"""Compare policies on common draws, with confidence intervals."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ehlib._model.checks import number, sequence
from ehlib._model.progress import with_bar
from ehlib._model.schedule import BITS_PER_NAT
from ehlib._model.table import aligned
from ehlib.fading._channel import Draw
from ehlib.fading._simulation import CausalPolicy, Episode, simulate
from ehlib.variants import VariantOptimum, solve_variant

if TYPE_CHECKING:
    from ehlib._model.schedule import Array

_CLAIRVOYANT = "clairvoyant"
_ROUND_OFF = 1e-9  # a phase that misses the rate by this share of it is not an outage


class Estimate(NamedTuple):
    """A mean over draws. ``value ± margin`` is its 95 % confidence interval, by Student's t.

    With few draws, or when rare draws carry most of the bits, the interval can be too narrow.
    """

    value: float
    margin: float

    def __format__(self, spec: str) -> str:
        return f"{self.value:{spec or '.4g'}} ± {self.margin:{spec or '.2g'}}"

    def __repr__(self) -> str:
        return format(self)


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """What :func:`compare` found. It prints as a table, with each row as a share of the first.

    Attributes
    ----------
    bits
        For each policy's name, its throughput on each draw.
    outages
        For each policy's name, the share of each draw's phases that were outages. It is empty
        unless :func:`compare` was given an ``outage_rate``.
    """

    bits: Mapping[str, Array]
    outages: Mapping[str, Array] = field(default_factory=dict)

    def mean(self, name: str) -> Estimate:
        """A policy's expected throughput."""
        return _estimate(self._column(name))

    def difference(self, name: str, other: str) -> Estimate:
        """How many more bits one policy delivers than another, paired draw by draw."""
        return _estimate(self._column(name) - self._column(other))

    def ratio(self, name: str, other: str = _CLAIRVOYANT) -> Estimate:
        """One expected throughput over another, also paired; not a number if the other is 0."""
        ours, theirs = self._column(name), self._column(other)
        if not theirs.any():
            return Estimate(math.nan, math.nan)
        ratio = float(ours.mean() / theirs.mean())
        return Estimate(ratio, _estimate((ours - ratio * theirs) / theirs.mean()).margin)

    def outage(self, name: str) -> Estimate:
        """The chance that one of a policy's phases delivers less than ``outage_rate``.

        A draw counts as one sample, since its phases share the batteries. The margin is at least
        3.7 over the number of draws, because an outage as rare as that may not show in any.
        """
        count = len(self._column(name))
        if not self.outages:
            raise ValueError("no outages were counted; give compare an outage_rate")
        value, margin = _estimate(self.outages[name])
        return Estimate(value, max(margin, -math.log(0.025) / count))

    def columns(self) -> dict[str, list[Any]]:
        """The printed table, by column: ``pandas.DataFrame(comparison.columns())``.

        Each estimate has its margin beside it. For a row a draw, use ``bits`` instead.
        """
        found: dict[str, list[Any]] = {"policy": list(self.bits)}
        for heading, estimates in self._estimates().items():
            found[heading] = [estimate.value for estimate in estimates]
            found[f"{heading}_margin"] = [estimate.margin for estimate in estimates]
        return found

    def _estimates(self) -> dict[str, list[Estimate]]:
        first = next(iter(self.bits))
        found = {
            "bits": [self.mean(name) for name in self.bits],
            "share": [self.ratio(name, first) for name in self.bits],
        }
        return found | {"outage": list(map(self.outage, self.bits))} if self.outages else found

    def _column(self, name: str) -> Array:
        if name not in self.bits:
            raise ValueError(f"no policy is called {name!r}; choose from {', '.join(self.bits)}")
        return self.bits[name]

    def __repr__(self) -> str:
        first = next(iter(self.bits))
        blur = max(max(mean.margin, mean.value / 1e4) for mean in map(self.mean, self.bits))
        digits = f".{max(0, 1 - math.floor(math.log10(blur or 1)))}f"
        rows = [["policy", "bits", f"share of {first}", *(["outage"] if self.outages else [])]]
        for name, bits, *shares in zip(self.bits, *self._estimates().values(), strict=True):
            rows.append([name, format(bits, digits), *(format(x, ".1%") for x in shares)])
        return aligned(f"Means over {len(self.bits[first]):,} draws, with 95% intervals", rows)


def compare(
    policies: Mapping[str, CausalPolicy],
    draws: Iterable[Draw],
    *,
    clairvoyant: bool = True,
    outage_rate: float | None = None,
    progress: bool = True,
) -> Comparison:
    """Run every policy on the same draws.

    Parameters
    ----------
    policies
        The policies, by name.
    draws
        Two or more independent draws, as from :meth:`Channel.draw`.
    clairvoyant
        Whether to put first a row called ``"clairvoyant"``: the optimum of each draw, had all
        its fades been known. No policy can beat its bits, though one may have fewer
        outages. This row alone needs the ``variants`` extra.
    outage_rate
        If given, also count the *outages*: the phases that deliver fewer bits than this.
    progress
        Whether to show a progress bar once the comparison has run for two seconds.

    Examples
    --------
    >>> from ehlib import Scenario
    >>> from ehlib.fading import Channel, greedy, replan
    >>> draws = Channel(Scenario(10, 0.1, 10, 20, 10, 0.1)).draw(30)
    >>> results = compare({"replan": replan, "greedy": greedy}, draws)
    >>> gain = results.difference("replan", "greedy")
    >>> gain.value > gain.margin
    True
    """
    if not isinstance(policies, Mapping) or not all(isinstance(name, str) for name in policies):
        raise TypeError('policies must be a dict by name, such as {"greedy": greedy}')
    if clairvoyant and _CLAIRVOYANT in policies:
        raise ValueError(f"the name {_CLAIRVOYANT!r} is taken by the bound; choose another")
    if not (policies or clairvoyant):
        raise ValueError("policies must hold at least one policy, got none")
    if not isinstance(draws, Iterable):
        raise TypeError(
            f"draws must be a list, as from channel.draw(100), got {type(draws).__name__}"
        )
    draws = sequence("draws", draws)
    for i, draw in enumerate(draws):
        if not isinstance(draw, Draw):
            raise TypeError(f"draws[{i}] must be a Draw, got {type(draw).__name__}")
    if len(draws) < 2:
        raise ValueError(f"a confidence interval needs at least 2 draws, got {len(draws)}")
    least = 0.0 if outage_rate is None else number("outage_rate", outage_rate, 0)

    jobs: dict[str, Callable[[Draw], Episode | VariantOptimum]] = {}
    if clairvoyant:
        jobs[_CLAIRVOYANT] = _bound
    jobs |= {name: partial(simulate, policy) for name, policy in policies.items()}
    bits, outages = ({name: np.empty(len(draws)) for name in jobs} for _ in range(2))
    for i, draw in enumerate(with_bar(draws, len(draws), progress)):
        for name, job in jobs.items():
            try:
                run = job(draw)
            except Exception as error:
                error.add_note(f"That was {name!r} on draws[{i}].")
                raise
            rates = draw.scenario.bandwidth * BITS_PER_NAT * np.log1p(run.snr)
            bits[name][i] = run.throughput
            outages[name][i] = np.mean(rates < least * (1 - _ROUND_OFF))
    return Comparison(bits, {} if outage_rate is None else outages)


@lru_cache(maxsize=1024)  # one set of draws often serves several comparisons
def _bound(draw: Draw) -> VariantOptimum:
    return solve_variant(draw.scenario, **draw.gains)


def _estimate(values: Array) -> Estimate:
    error = values.std(ddof=1) / math.sqrt(len(values))
    return Estimate(float(values.mean()), float(_student(len(values)) * error))


@lru_cache
def _student(count: int) -> float:
    """The standard errors on each side of a 95 % interval, to seven digits.

    With ν degrees of freedom, write Student's t as √ν tan θ. The density of θ is in proportion
    to cos θ to the power ν − 1, which is easy to add up. SciPy has this function, but the book's
    pages cannot load SciPy.
    """
    freedom = count - 1
    edges = np.linspace(0, min(math.pi / 2, 10 / math.sqrt(freedom)), 50_001)
    area = np.cumsum(np.cos((edges[:-1] + edges[1:]) / 2) ** (freedom - 1))
    return math.sqrt(freedom) * math.tan(np.interp(0.95 * area[-1], area, edges[1:]))
