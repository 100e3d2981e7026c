"""``solve``: put a scenario in the solver's units, find its optimum, and put that in the user's.

``ehlib._fast`` defines the symbols. The steps are:

1. Measure each energy by the SNR that it buys: a = γ₁ P₁₀ and E = γ₂* P₂₀, with γ₂* = γ₂/(1 − δ).
2. Solve problem (9.1), as if the source could never send more than the relay matches.
3. If there is a direct link, apply test (10.4), μ ≤ (1 − δ) m_N. The answer stands if it passes
   (Lemma 10.1). If it fails, solve problem (10.2) instead.
4. Go back to powers: the source sends (p_j + q_j)/γ₁ and the relay p_j/γ₂*, with α/γ₂* more in
   phase 1.
"""

from __future__ import annotations

from dataclasses import dataclass

from ehlib._fast.clipped import clipped_water_filling
from ehlib._fast.direct import outrun
from ehlib._model.scenario import Scenario, check_scenario
from ehlib._model.schedule import MATCHED, Run, Schedule

# An SNR budget below this is worth under 1e-50 bits and counts as 0, which avoids underflow.
_NEGLIGIBLE = 1e-150


@dataclass(frozen=True, repr=False)
class Optimum(Schedule):
    """An optimal :class:`Schedule`, with the numbers that explain it.

    Attributes
    ----------
    level
        Each phase has the SNR ``gamma2 * level``, or the most that the batteries allow. It is
        the least such level: if every phase is clipped, the w of Theorem 9.1 may be higher.
    regime
        ``"equal"``: the equal split of Remark 1. ``"ramp"``: the battery clips the first phases.
        ``"tail"``: it clips the last ones. ``"direct"``: the source outruns the relay in some
        phase. ``"source-limited"``: with one phase or no harvest, the relay has energy to spare.
    """

    level: float
    regime: str
    _relay_price: float  # in nats for a unit of the relay's energy

    def _facts(self) -> dict[str, str]:
        return super()._facts() | {"level": f"{self.level:.6g}", "regime": self.regime}


def solve(scenario: Scenario) -> Optimum:
    """Find the powers that deliver the most bits, with or without a direct link.

    The throughput is optimal to 1e-9, relative; :func:`certify` confirms it for any one case.
    The search does not visit the phases one by one, so only building the arrays takes a time
    in proportion to N. The appendix on the fast solver derives the method.

    Examples
    --------
    >>> best = solve(Scenario(6, 0.1, 1, gamma1=2, gamma2=1, beta=0.4))
    >>> round(best.throughput, 6), best.regime
    (0.619556, 'tail')
    """
    check_scenario(scenario)
    s = scenario
    delta, relayed = s.gamma_direct / s.gamma1, (s.gamma1 - s.gamma_direct) / s.gamma1
    gamma2_star = s.gamma2 / relayed
    a, E, r = s.gamma1 * s.source_energy, gamma2_star * s.relay_energy, s.beta * s.gamma_star
    a, E = a if a > _NEGLIGIBLE else 0.0, E if E > _NEGLIGIBLE else 0.0
    r = r if r > 1e-30 or r * E > _NEGLIGIBLE else 0.0

    plan = clipped_water_filling(s.phases, a, E, r)
    regime = plan.regime
    if delta > _NEGLIGIBLE:
        last = next(run for run in reversed(plan.runs) if run.phases)
        m_N = 1 / (1 + last.source * last.ratio ** (last.phases - 1))
        if plan.mu > relayed * m_N * (1 - 1e-15):  # (10.4) fails, or is too close to call
            plan = outrun(s.phases, a, E, r, delta, relayed)

    alpha, peak = plan.alpha / gamma2_star, 0.0  # peak: the highest SNR of any phase
    runs: list[Run] = []
    for n, source, relay, ratio in plan.runs:
        if not n:
            continue
        if relay < MATCHED * source:  # on the boundary of (10.4), the relay may keep up after all
            regime = "direct"
            if relay < 1e-13 * min(E, delta * source):  # round-off would make the phase look mixed
                relay = 0.0
        y = delta * source + relayed * relay
        peak = max(peak, y * ratio ** (n - 1) if ratio > 1 else y)
        source, relay = source / s.gamma1, relay / gamma2_star
        if alpha and not runs:  # phase 1 carries the supplement, so it is a run of its own
            runs.append(Run(1, source, relay + alpha))
            n, source, relay = n - 1, source * ratio, relay * ratio
        runs.append(Run(n, source, relay, ratio if n > 1 else 1.0))
    return Optimum(s, "optimum", tuple(runs), alpha, peak / s.gamma2, regime, plan.mu * gamma2_star)
