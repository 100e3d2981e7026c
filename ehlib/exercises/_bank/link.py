"""A link in exact numbers, and the hand calculations that many questions share."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from typing import Any

from ehlib.exercises._bank.dice import Dice, require
from ehlib.exercises._bank.figures import Real, n, rounded

DRAINING = "0.2 0.25 0.3 0.4 0.5 0.6 0.75 0.8"  # loop gains below 1
FILLING = "1.2 1.5 1.6 2 2.5 3"  # and above it
ZERO = Fraction(0)


@dataclass(frozen=True)
class HandLink:
    """The fields of a `Scenario`. With a direct link, γ, a and r are Chapter 10's starred ones."""

    phases: int
    source_energy: Fraction
    relay_energy: Fraction
    gamma1: Fraction
    gamma2: Fraction
    beta: Fraction
    gamma_direct: Fraction = ZERO

    @property
    def gamma(self) -> Fraction:
        return (self.gamma1 - self.gamma_direct) / self.gamma2

    @property
    def reduced(self) -> tuple[int, Fraction, Fraction, Fraction]:
        """N, a, E and r."""
        gamma = self.gamma
        return self.phases, gamma * self.source_energy, self.relay_energy, self.beta * gamma

    @property
    def need(self) -> Fraction:
        """The least a that pays for the equal split, by (5.5)."""
        N, _, E, r = self.reduced
        return E / N * (N - (N - 1) * r if r < 1 else 1)

    def given(self, **more: Any) -> dict[str, Any]:
        return vars(self) | more

    def stated(self) -> str:
        """The sentence that opens a question."""
        direct = f" Its direct link has the gain $\\gamma_1' = {n(self.gamma_direct)}$."
        return (
            f"A link has $N = {self.phases}$, $P_{{1,0}} = {n(self.source_energy)}$, "
            rf"$P_{{2,0}} = {n(self.relay_energy)}$, $\gamma_1 = {n(self.gamma1)}$, "
            rf"$\gamma_2 = {n(self.gamma2)}$ and $\beta = {n(self.beta)}$."
            + (direct if self.gamma_direct else "")
        )

    def scaled(self) -> str:
        """The step that opens most solutions."""
        _, a, E, r = self.reduced
        return (
            rf"Here $\gamma = {n(self.gamma1)}/{n(self.gamma2)} = {n(self.gamma)}$, so "
            rf"$a = \gamma P_{{1,0}} = {n(a)}$ and $r = \beta\gamma = {n(r)}$, with $E = {n(E)}$."
        )

    def batteries(self, spent: Sequence[Fraction], alpha: Fraction = ZERO) -> list[Fraction]:
        """Each phase's b, by (4.5), for a tidy schedule with these forwarding powers."""
        _, a, _, r = self.reduced
        levels = [a]
        for j, p in enumerate(spent[:-1]):
            levels.append(levels[-1] - p + r * (p + alpha if j == 0 else p))
        return levels

    def throughput(self, powers: Sequence[Fraction]) -> tuple[float, str]:
        """`bits`, for these forwarding powers, or with a direct link these effective ones."""
        return bits([self.gamma1 / self.gamma * p for p in powers])


def bits(snrs: Sequence[Real]) -> tuple[float, str]:
    """The throughput at these SNRs, and its working."""
    value = math.log2(math.prod(1 + float(snr) for snr in snrs)) / 2
    runs = [(n(1 + snr), len(list(same))) for snr, same in groupby(snrs)]
    factors = r" \times ".join(x if count == 1 else f"{x}^{count}" for x, count in runs)
    return value, rf"$C = \tfrac12 \log_2({factors}) = {n(value)}$ bits"


def draw_link(
    dice: Dice, phases: int, loop_gains: str, wealth: tuple[float, float], deltas: str = "0"
) -> HandLink:
    """A link with short numbers, whose r is one of `loop_gains` and whose a/E is about `wealth`.

    `deltas` are the strengths γ₁′/γ₁ that its direct link may have.
    """
    gamma, gamma2 = dice.one_of("0.5 2 2.5 4 5"), dice.one_of("0.5 1 2 4 5")
    beta, E = dice.one_of(loop_gains) / gamma, dice.between(4, 24)
    source_energy = rounded(dice.between(*wealth, 0.01) * E / gamma, 2)
    delta = dice.one_of(deltas)
    gamma1 = gamma * gamma2 / (1 - delta)
    require(beta <= Fraction(9, 10), rounded(beta, 2) == beta, rounded(gamma1, 3) == gamma1)
    require(rounded(delta * gamma1, 3) == delta * gamma1)
    return HandLink(phases, source_energy, E, gamma1, gamma2, beta, delta * gamma1)
