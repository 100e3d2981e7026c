"""Problem (10.2): the optimum with a direct link. ``ehlib._fast`` defines the symbols and units.

This is needed when test (10.4) fails, so that the source should *outrun* the relay: send more than
the relay matches. By Theorem 10.1 the relay is spent first. So the phases are *relayed* (q = 0),
then at most one is *mixed* (p > 0 and q > 0), and the rest are *direct-only* (p = 0).

``Cases`` solves the problem for a fixed supplement, and ``outrun`` searches for the supplement. The
appendix "The fast solver" derives each case, under the name that it has here.

Symbols
-------
A case deals with the last phases of a schedule, and has these symbols of its own:

n
    How many phases are left.
b
    The source's battery before the first of them.
e
    The energy that the relay has left to forward in them.
s
    The source's spare energy, b + (r − 1) e. It is what the source would be left with if it sent
    only what the relay matches, and the relay forwarded all of e.
"""

from __future__ import annotations

from functools import cache
from math import asinh, exp, log, log1p
from typing import NamedTuple

from ehlib._fast.clipped import D, Plan, least_ceilings
from ehlib._model.schedule import Run
from ehlib._numerics.geometric import MAX_EXPONENT, fill, samples, series
from ehlib._numerics.roots import descend, narrow


class Part(NamedTuple):
    """The last phases of a schedule, with their prices.

    Attributes
    ----------
    runs
        The powers of those phases, in order.
    mu
        μ, the price of the relay's energy: the slope of their objective in e.
    Lambda
        Λ, the price of the source's energy in the first of them: the slope in b.
    """

    runs: list[Run]
    mu: float
    Lambda: float


class Cases:
    """The best use of the last n phases, with no supplement.

    ``rising`` (for r ≥ 1) and ``falling`` (for r < 1) decide which case applies. Each of the others
    builds the ``Part`` of one case, and trusts that it applies. Its prices come from the lines of
    (10.3) for the routes that are in use::

        m_j = Λ_j + μ − r Λ_{j+1}      if p_j > 0,
        m_j = Λ_j / δ                  if q_j > 0.

    Parameters
    ----------
    r
        The loop gain.
    delta, relayed
        δ, the strength of the direct link, and 1 − δ.
    """

    def __init__(self, r: float, delta: float, relayed: float) -> None:
        self.r, self.ln_g, self.delta = r, abs(log(r)) if r else 0.0, delta
        self.relayed = relayed

    def m(self, b: float, p: float) -> float:
        """Return the marginal value of a phase where the source spends b and the relay matches p.

        Its effective power is y = p + δ (b − p), so this is 1/(1 + δ b + (1 − δ) p).
        """
        return 1 / (1 + self.delta * b + self.relayed * p)

    def clipped(self, c: float, k: int, rest: Part) -> Part:
        """Return ``rest`` with k clipped, relayed phases in front of it.

        Their powers are the ceilings c, c g, …, c g^(k−1), which rise if r ≥ 1 and fall if r < 1.
        The price μ is that of ``rest``. If Λ is the source's price in ``rest``, then its price in
        the first new phase, i, is::

            Λ_i = Λ + Σ_j c_j (m_j − μ − (1 − r) Λ) / c_i,  summed over the new phases.

        Parameters
        ----------
        c
            The lowest of the ceilings.
        k
            How many phases to add. It may be 0.
        rest
            The phases that follow them.
        """
        first = c if self.r >= 1 else c * exp(self.ln_g * (k - 1))
        price = rest.mu + (1 - self.r) * rest.Lambda
        gain = sum([weight * x * (1 / (1 + x) - price) for x, weight in samples(c, self.ln_g, k)])
        return Part([Run(k, first, first, self.r), *rest.runs], rest.mu, rest.Lambda + gain / first)

    def flat(self, n: int, e: float, s: float) -> Part:
        """Return n phases at one level: relayed phases, a mixed one, and then direct-only ones.

        The relay forwards its energy e, and all of the source's spare energy s goes direct. So::

            w = (e + δ s)/n,    Λ = δ m(w),    μ = (1 − δ + δ r) m(w).

        If r > 0 the relay must finish before the last phase, whose harvest would come too late.
        That needs δ s ≥ w.
        """
        w = (e + self.delta * s) / n
        before = min(int(e / w), n - 1) if w else 0  # the relayed phases, before the mixed one
        after = n - 1 - before  # the direct-only phases
        # Each node's share of the mixed phase comes from its own budget, so neither overspends.
        p, q = max(e - before * w, 0.0), min(w / self.delta, s / after) if after else 0.0
        runs = [Run(before, w, w), Run(1, p + max(s - after * q, 0.0), p), Run(after, q, 0.0)]
        return Part(runs, (self.relayed + self.delta * self.r) / (1 + w), self.delta / (1 + w))

    def mixed_clipped(self, n: int, b: float, e: float) -> Part:
        """Return n phases, of which the first is mixed and empties both batteries.

        In it the source spends its b and the relay its e, and still it falls short of the level.
        The other n − 1 are direct-only, and share the harvest r e equally. If Λ′ is the source's
        price in those, and m the marginal value of the first, then::

            Λ = δ m,    μ = (1 − δ) m + r Λ′.
        """
        m, rest = self.m(b, e), self.flat(n - 1, 0.0, self.r * e)
        mu = self.relayed * m + self.r * rest.Lambda
        return Part([Run(1, b, e), *rest.runs], mu, self.delta * m)

    def last_direct(self, n: int, w: float, s: float) -> Part:
        """Return n phases: a relayed plateau at the level w, and a direct-only phase below it.

        In that last phase the source spends its spare energy s, so m_N = m(δ s). Then::

            Λ = δ m_N,    μ = m(w) + (r − 1) Λ.
        """
        Lambda = self.delta * self.m(s, 0.0)
        return Part([Run(n - 1, w, w), Run(1, s, 0.0)], 1 / (1 + w) + (self.r - 1) * Lambda, Lambda)

    def last_mixed(self, n: int, w: float, b: float, p: float) -> Part:
        """Return n phases: a relayed plateau at the level w, and then a mixed phase.

        In that last phase the source spends b, which is all that it has by then, and the relay
        matches p of it. The phase uses both routes, so it alone sets the prices::

            Λ = δ m_N,    μ = (1 − δ) m_N.
        """
        m = self.m(b, p)
        return Part([Run(n - 1, w, w), Run(1, b, p)], self.relayed * m, self.delta * m)

    def rising(self, n: int, b: float, e: float) -> Part:
        """Return the best use of n phases for r ≥ 1: a ramp, and then one of the four cases above.

        The ramp is b, b r, b r², …. Let K be how many of those ceilings the relay can pay for in
        full, up to n − 1. First pour e + δ s into all n phases, with ceilings on the first K, to
        get a trial level w. Then one of three things is true.

        1. The relay finishes early, if K < n − 1 and δ s ≥ w. The case is ``flat``, or
           ``mixed_clipped`` if the phase after a ramp of K cannot reach w.
        2. Failing that, if K < n − 1, pour e alone into the first n − 1 phases for a new w. The
           relay would keep p = w − δ (r + s)/(1 − δ r) for the last phase. If that is not positive,
           or δ r ≥ 1, it keeps nothing, and the case is ``last_direct``.
        3. Otherwise the relay sends in the last phase too, and the case is ``last_mixed``.

        Parameters
        ----------
        n
            How many phases are left.
        b
            The source's battery, which must be positive.
        e
            The relay's energy. It must be no more than the n ceilings hold.

        Examples
        --------
        The appendix's worked case has one clipped phase, and four at the level 1.375:

        >>> part = Cases(r=2, delta=0.5, relayed=0.5).rising(n=5, b=1, e=4)
        >>> [round(run.relay, 9) for run in part.runs for _ in range(run.phases)]
        [1, 1.375, 1.375, 0.25, 0.0]
        """
        r, delta, ln_g = self.r, self.delta, self.ln_g
        s = b + (r - 1) * e
        worth = 1 - delta * r  # what a unit that the relay keeps adds to the last phase's y
        affordable = min(log1p((r - 1) * (e / b)), MAX_EXPONENT) / ln_g if ln_g else e / b
        K = int(min(affordable, n - 1))

        k, w = fill(b, ln_g, K, e + delta * s, free=n - K)
        if n - 1 > K and delta * s >= w:  # the relay is done before the last phase
            held, left = b * exp(ln_g * k), max(e - b * series(ln_g, k), 0.0)
            if k == K and delta * held + self.relayed * left < w:
                return self.clipped(b, k, self.mixed_clipped(n - k, held, left))
            return self.clipped(b, k, self.flat(n - k, left, s))

        if n - 1 > K:
            k, w = fill(b, ln_g, n - 1, e)
            if worth * w <= delta * (s + r):  # saving energy for the last phase does not pay
                used = b * series(ln_g, k) + (n - 1 - k) * w
                return self.clipped(b, k, self.last_direct(n - k, w, b + (r - 1) * used))

        k, w = n - 1, 0.0
        if worth > 0:
            k, w = fill(b, ln_g, n - 1, e + delta * (s + r) / worth, free=1)
        used = b * series(ln_g, k) + (n - 1 - k) * w
        return self.clipped(b, k, self.last_mixed(n - k, w, b + (r - 1) * used, max(e - used, 0.0)))

    def falling(self, n: int, e: float, s: float) -> Part:
        """Return the best use of n phases for 0 < r < 1, when the battery can only fall.

        The relay has e to forward, and the source has s to spare. A single phase spends all that
        both hold. More phases share one level, by ``flat``, if the relay can then finish before the
        last. That needs δ s (n − 1) ≥ e. If it cannot, the case is ``last_clipped``.
        """
        if n == 1:
            return self.last_mixed(1, 0.0, s + (1 - self.r) * e, e)
        return self.flat(n, e, s) if self.delta * s * (n - 1) >= e else self.last_clipped(n, e, s)

    def last_clipped(self, n: int, e: float, s: float) -> Part:
        """Return n phases for 0 < r < 1: a plateau, a tail, and a phase that empties the battery.

        The relay has e to forward, and the source has s to spare. The unknown is p, what the relay
        keeps for the last phase. The source comes to that phase with b = s + (1 − r) p, which is
        the seed of the tail before it. The objective is concave in p, with the slope::

            σ = (1 − δ r) m_N − m(w) (1 − (1 − r) D/b).

        The search is for σ = 0. It may stop short at the least p, which is 0, or else the p below
        which the tail cannot hold e − p. Or it may stop at the most, p = s/r, where the last phase
        is wholly relayed. The prices in the last phase are::

            Λ = δ m_N + max(push, 0),    μ = (1 − δ) m_N − push,

        where ``push`` is σ if the search stops at p = 0, is σ/r if it stops at the most, and is
        otherwise 0.
        """
        r, delta, ln_g = self.r, self.delta, self.ln_g
        unit = self.m(s, 0.0)  # m_N at p = 0. Dividing by it gives ``narrow`` a slope of order 1.

        def slope(p: float) -> float:  # σ / unit
            b = s + (1 - r) * p
            k, w = fill(b / r, ln_g, n - 1, e - p)
            price = (1 - (1 - r) * D(b / r, ln_g, k, w) / b) / (1 + w)
            return ((1 - delta * r) * self.m(b, p) - price) / unit

        G, most, push = series(ln_g, n - 1), min(s / r, e), 0.0
        least = min(max((r * e / G - s) / (r / G + 1 - r), 0.0), most)
        if (at_least := slope(least)) <= 0:
            p, push = least, 0.0 if least else at_least * unit
        elif (at_most := slope(most)) >= 0:
            p, push = most, at_most * unit / r
        else:
            p = narrow(slope, least, most, at_least, at_most, min(s, e))[0]

        b = s + (1 - r) * p
        k, w = (n - 1, 0.0) if p == least > 0 and not push else fill(b / r, ln_g, n - 1, e - p)
        m = self.m(b, p)
        last = Part([Run(1, b, p)], self.relayed * m - push, delta * m + max(push, 0.0))
        part = self.clipped(b / r, k, last)
        return Part([Run(n - 1 - k, w, w), *part.runs], part.mu, part.Lambda)


def outrun(N: int, a: float, E: float, r: float, delta: float, relayed: float) -> Plan:
    """Return the optimum of problem (10.2), when it is not that of (9.1).

    The best objective for a given supplement is concave in α (Lemma 10.2), and its slope is
    r Λ_2 − μ. So this searches for the seed v at which that slope changes sign, and takes the
    prices at each trial v from ``Cases``.

    Phase 1 needs care, because it cannot spend the supplement's harvest. If r ≥ 1, a supplement
    always comes with a clipped phase 1, so ``rising`` gets the other N − 1. If r < 1, ``falling``
    first gets all N. Only if phase 1 would then spend more than a is it clipped.

    Parameters
    ----------
    N, a, E, r
        The number of phases, the source's energy, the relay's budget and the loop gain.
    delta, relayed
        δ, the strength of the direct link, which must be positive, and 1 − δ.
    """
    cases = Cases(r if N > 1 else 0.0, delta, relayed)
    if cases.r == 0 or E == 0:
        runs, mu, _ = cases.flat(N, E, a - E)
        return Plan(runs, mu, 0.0, "direct")
    # The seed with no supplement, and the seed at which the relay spends all of E in phase 1.
    unaided, high = (a, E) if r >= 1 else (a - (1 - r) * E, a + r * E)
    low = max(unaided, max(least_ceilings(N, E, r)) * min(r, 1 / r))

    @cache
    def best(v: float) -> Part:  # all N phases for this seed, but with the Λ of phase 2
        if r >= 1:
            rest = cases.rising(N - 1, r * v, E - v)
        else:
            rest = cases.falling(N, E if v == unaided else high - v, v)
            if v > r * E or next(run.source for run in rest.runs if run.phases) <= a:
                return rest
            rest = cases.falling(N - 1, r * E - v, v)
        return Part([Run(1, a, a), *rest.runs], rest.mu, rest.Lambda)

    def gain(v: float) -> float:  # the sign of rΛ₂ − μ, on a scale of order 1
        _, mu, Lambda = best(v)
        return asinh((r * Lambda - mu) / (abs(mu) + 1e-300))

    if low >= high or gain(high) >= 0:
        v = max(low, high)
    else:  # At a kink, take the side with less supplement: its μ errs low.
        v = min(descend(gain, high, gain(high), low, 2 + log(N)))
    runs, mu, _ = cases.rising(N, a, E) if r >= 1 and v == unaided else best(v)
    return Plan(runs, mu, v - unaided, "direct")
