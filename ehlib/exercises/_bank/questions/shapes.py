"""Chapters 5 to 7: the equal split, the ramp and the step."""

from __future__ import annotations

import math
from dataclasses import replace

from ehlib.exercises._bank.dice import Dice, below, require
from ehlib.exercises._bank.figures import compared, n, row
from ehlib.exercises._bank.link import DRAINING, FILLING, ZERO, draw_link
from ehlib.exercises._bank.problem import Number, Pick, Problem, question, yes_or_no


@question(
    "05-equal-split",
    "When an equal split is optimal (Remark 1)",
    ["r > 1, enough", "r > 1, short", "r < 1, enough", "r < 1, short", "r < 1, short for ever"],
)
def equal_split(dice: Dice) -> Problem:
    link = draw_link(dice, dice.choose([4, 5, 6, 8]), f"{DRAINING} {FILLING}", (0.05, 0.9))
    N, a, E, r = link.reduced
    is_enough, threshold = below(link.need, a), link.need / link.gamma
    is_hopeless = r < 1 and below(a, (1 - r) * E)
    bound = ZERO if is_hopeless else E / a if r > 1 else r * E / (a - (1 - r) * E)
    least = math.ceil(bound)
    if not is_hopeless:  # the least N must be clearly enough, and one phase fewer clearly not
        require(1 < least < 20)
        require(below(replace(link, phases=least).need, a))
        require(below(a, replace(link, phases=least - 1).need))
    limit = N / 2 * math.log2(1 + link.gamma2 * E / N)

    regime = f"r {'<' if r < 1 else '>'} 1, {'enough' if is_enough else 'short'}"
    stem = "In the equal split, the relay sends $E/N$ in every phase, and the source matches it."
    problem = Problem(regime + " for ever" * is_hopeless, link.given(), [f"{link.stated()} {stem}"])
    part = problem.part(
        "Derive the least $P_{1,0}$ that pays for the equal split, and say which phase sets it. "
        "Is the equal split optimal on this link?",
        Number("threshold", "The least $P_{1,0}$", threshold, bound="least"),
        Pick("hardest", "The phase that sets it", "Last" if r < 1 else "First", ["First", "Last"]),
        yes_or_no("optimal", "Is the equal split optimal?", is_enough),
        hint="Follow the battery along the equal split. Does it rise or fall?",
    )
    part.method(link.scaled())
    part.method(
        r"Each phase changes the battery by $(r - 1)E/N$. So $\mathrm{EC}_j$ needs "
        r"$a \ge (E/N)(1 + (j - 1)(1 - r))$."
    )
    part.reason(
        f"As $r < 1$ the need grows with $j$, and the last phase sets it: "
        rf"${n(E / N)} \times (1 + {N - 1} \times {n(1 - r)}) = {n(link.need)}$."
        if r < 1
        else f"As $r > 1$ the need falls with $j$, and the first phase sets it: ${n(E / N)}$."
    )
    part.answer(rf"Divide by $\gamma$: the least $P_{{1,0}}$ is ${n(threshold)}$.")
    verdict = "feasible, and so optimal" if is_enough else "not feasible, and so not optimal"
    part.answer(f"Since ${compared(link.source_energy, threshold)}$, the equal split is {verdict}.")
    part = problem.part(
        "Find the greatest throughput that this link could have if $P_{1,0}$ were unlimited. "
        "Say why no schedule can beat it.",
        Number("limit", "The relay’s limit", limit, "bits", bound="greatest"),
        hint="Drop the causality constraints. How is a fixed total best shared?",
    )
    part.reason("At most $E$ is forwarded. The logarithm is concave, so equal shares are best.")
    part.answer(rf"$({N}/2) \log_2(1 + {n(link.gamma2)} \times {n(E / N)}) = {n(limit)}$ bits.")
    part = problem.part(
        "Now $N$ may change, and all else is as given. Find the least $N$ for which the equal "
        "split is optimal, or show that there is none.",
        Number("phases", "The least $N$, or 0 if there is none", least, bound="fewest"),
        hint="Write the greatest need in terms of $N$. What does it tend to as $N$ grows?",
    )
    if r > 1:
        part.method(r"The first phase is the hardest for every $N$, so we need $a \ge E/N$.")
        part.method(rf"That is $N \ge E/a = {n(E)}/{n(a)} = {n(bound)}$.")
    else:
        part.method(r"The last phase needs $a \ge (1 - r)E + rE/N$.")
        spare = f"{n(a)} - {n((1 - r) * E)}"
        part.method(
            f"But $a - (1 - r)E = {spare}$ is negative, and $rE/N$ is positive."
            if is_hopeless
            else rf"That is $N \ge rE/(a - (1 - r)E) = {n(r * E)}/({spare}) = {n(bound)}$."
        )
    part.answer("There is no such $N$." if is_hopeless else f"The least $N$ is ${least}$.")
    return problem


@question(
    "06-ramp",
    "How long the source is short",
    ["short for one phase", "short for some phases", "short to the end"],
)
def thresholds(dice: Dice) -> Problem:
    link = draw_link(dice, 4, "1.2 1.5 1.6 2 2.5", (0.02, 0.24))
    N, a, E, r = link.reduced
    totals = [sum(r ** min(j, k) for j in range(N)) for k in range(N)]
    limits = [E / link.gamma / S for S in totals]
    k = sum(below(link.source_energy, limit) for limit in limits)
    require(k > 0)
    ramp = [a * r**j for j in range(k)]
    left = E - sum(ramp)
    p = ramp + [left / (N - k) for _ in range(k, N)]
    C, working = link.throughput(p)

    policy = (
        "The relay sends no supplement, and only matches the source. The source empties its "
        "battery in each phase, until it can afford an equal share of what the relay has left. "
        "Both then keep to that share."
    )
    regime = {1: "short for one phase", N: "short to the end"}.get(k, "short for some phases")
    problem = Problem(regime, link.given(), [link.stated(), policy])
    part = problem.part(
        "Let the threshold $P_k^{th}$ be the least $P_{1,0}$ with which the equal shares can start "
        "after $k$ phases. Derive a formula for it, and evaluate it for $k = 0, 1, 2, 3$.",
        Number("thresholds", "The four thresholds, from $k = 0$", limits),
        hint="At a threshold, the share is exactly the ramp’s next power. Add up all four powers.",
    )
    part.method(link.scaled())
    part.method(
        r"While the source empties its battery, the powers are $a, ar, ar^2, \dots$ "
        "At the threshold, each of the other $N - k$ phases has exactly $ar^k$."
    )
    part.method(
        r"So $E = aS_k$, where $S_k = 1 + r + \dots + r^{k-1} + (N - k)r^k$, "
        rf"and $P_k^{{th}} = E/(\gamma S_k)$. Here $S = {row(totals)}$."
    )
    part.answer(f"The thresholds are ${row(limits)}$.")
    part = problem.part(
        "In how many phases does this source empty its battery? Find the relay’s powers, and the "
        "throughput.",
        Number("k", "The number of phases", k),
        Number("powers", "The relay’s four powers", p),
        Number("bits", "The throughput", C, "bits"),
        hint="Place $P_{1,0}$ among the thresholds. What has the relay left after the ramp?",
    )
    part.answer(
        f"Count the thresholds that are above $P_{{1,0}} = {n(link.source_energy)}$: $k = {k}$."
    )
    part.method(
        f"The ramp uses ${n(sum(ramp))}$, and leaves the relay ${n(left)}$"
        + (", which is never spent." if k == N else " to share equally over what remains.")
    )
    part.answer(f"The relay sends ${row(p)}$.")
    part.answer(rf"Each SNR is $\gamma_2 p_j$, so {working}.")
    part = problem.part(
        "Name what a supplement would gain and what it would cost. Can you tell, with no more "
        "arithmetic, whether this link should have one? Give a reason."
    )
    part.reason(
        "It raises every phase of the ramp but the first, and leaves the relay less after the ramp."
    )
    part.reason(
        {
            1: "It should not: the ramp ends with phase 1, which no supplement can raise.",
            N: "It should: the relay has energy left over, so a small supplement costs nothing.",
        }.get(k, "No: the ramp would rise and the plateau fall, so the two must be weighed.")
    )
    return problem


@question(
    "06-ramp",
    "The best supplement for a ramp (Proposition 3)",
    ["the slope is zero", "no supplement", "the battery sets it"],
)
def ramp(dice: Dice) -> Problem:
    link = draw_link(dice, dice.choose([3, 4, 5]), "1.5 2 2.5 3 4", (0.01, 0.16))
    N, a, E, r = link.reduced
    offset = 1 / (r * link.gamma2)
    root = (E - (N - 2) * offset) / ((N - 1) * (1 + r))
    affordable = E / (1 + r + (N - 2) * r * r)
    seeds = {"the slope is zero": root, "no supplement": a, "the battery sets it": affordable}
    regime, runner_up, _ = sorted(seeds, key=lambda name: -seeds[name])
    v = seeds[regime]
    w = (E - (1 + r) * v) / (N - 2)
    require(root > 0, below(seeds[runner_up], v), below(r * v, w), v == a or below(a, v * 9 / 10))
    require(N == 3 or v != affordable)  # with more phases, the ramp would grow longer instead
    p = [a, r * v] + [w] * (N - 2)
    C, working = link.throughput(p)

    shape = (
        "Its optimum has a ramp of two phases, and then a plateau: the source empties its battery "
        "in phases 1 and 2, and every later phase has the same forwarding power $w$. "
        r"Let $v = a + \alpha$ be the relay’s first power."
    )
    problem = Problem(regime, link.given(), [f"{link.stated()} {shape}"])
    part = problem.part(
        "Write $p_2$ and $w$ in terms of $v$. Find the least $v$ for which the source can "
        "afford $w$ in phase 3.",
        Number("affordable", "That least $v$", affordable, bound="least"),
        hint="After a phase that empties it, the battery holds only that phase’s harvest.",
    )
    part.method(link.scaled())
    part.method(
        f"$p_2 = rv = {n(r)}v$. The budget gives $w = (E - (1 + r)v)/(N - 2)$, "
        f"which is ${n(E / (N - 2))} - {n((1 + r) / (N - 2))}v$."
    )
    part.answer(
        r"Phase 3 starts with $r^2 v$. So $w \le r^2 v$, which gives "
        rf"$v \ge {n(E)}/{n(E / affordable)} = {n(affordable)}$."
    )
    part = problem.part(
        "Ignoring all limits on $v$, find where the slope of the throughput in $v$ is zero.",
        Number("root", "The $v$ at which the slope is zero", root),
        hint="A unit more of $v$ adds $r$ to phase 2. What does it take from the plateau?",
    )
    part.method(
        "A unit more of $v$ adds $r$ to phase 2, and takes $1 + r$ from the plateau. "
        r"So the slope is zero where $r\,m(rv) = (1 + r)\,m(w)$."
    )
    part.method(
        rf"Clear the fractions: $w = (1 + r)v + 1/(r\gamma_2) = {n(1 + r)}v + {n(offset)}$."
    )
    part.answer(
        f"With the budget, $v = ({n(E / (N - 2))} - {n(offset)})/"
        f"({n(1 + r)} + {n((1 + r) / (N - 2))}) = {n(root)}$."
    )
    part = problem.part(
        "Find the optimal supplement, the forwarding powers and the throughput.",
        Number("supplement", r"The supplement $\alpha$", v - a, terms=[v]),
        Number("powers", "The forwarding powers", p),
        Number("bits", "The throughput", C, "bits"),
        hint="$v$ has two lower limits. Is the point of zero slope above both?",
    )
    part.reason(
        "The throughput is concave in $v$, so take the allowed $v$ that is nearest to "
        f"${n(root)}$. It must be at least ${n(affordable)}$, and at least $a = {n(a)}$."
    )
    part.answer(rf"So $v = {n(v)}$, and $\alpha = {n(v - a)}$.")
    part.answer(f"$p = {row(p)}$.")
    part.answer(rf"Each SNR is $\gamma_2 p_j$, so {working}.")
    return problem


@question(
    "07-four-cases",
    "The step in the last phase (Remark 2)",
    ["plateau and step", "weak first phase", "no supplement"],
)
def step(dice: Dice) -> Problem:
    wealth = dice.choose([(0.03, 0.8), (0.5, 0.75)])  # only rich sources need no supplement
    link = draw_link(dice, dice.choose([3, 4, 5]), "0.2 0.25 0.3 0.4 0.5 0.6", wealth)
    N, a, E, r = link.reduced
    require(a < link.need)
    purse, offset = a + r * E, r / link.gamma2
    trial_w = (purse + offset) / N
    trial_t = (trial_w - offset) / (1 + r)
    trial_alpha = E - (N - 1) * trial_w - trial_t
    require(abs(trial_alpha) > E / 50)
    if below(a, trial_w):
        regime, w = "weak first phase", (r * E + offset) / (N - 1)
        t = (w - offset) / (1 + r)
        mend = (
            f"But ${n(trial_w)}$ is more than $a$, so $p_1 = a$. The other phases then have "
            rf"${n(r * E)}$ to spend, and $w = ({n(r * E)} + {n(offset)})/{N - 1} = {n(w)}$."
        )
    elif trial_alpha < 0:
        regime, t = "no supplement", (a - (1 - r) * E) / r
        w = (E - t) / (N - 1)
        mend = (
            rf"But that needs $\alpha = {n(trial_alpha)}$, so take $\alpha = 0$. The powers then "
            f"add up to $E$, and the equation of (a) gives $t = ({n(purse)} - {n(E)})/{n(r)}$."
        )
    else:
        regime, w, t = "plateau and step", trial_w, trial_t
        mend = rf"This has $w \le a$, and leaves $\alpha = {n(trial_alpha)} \ge 0$. So it stands."
    require(below(r * w, t), below(t, w), below(a, w) == (regime == "weak first phase"))
    p = [min(a, w)] + [w] * (N - 2) + [t]
    alpha = E - sum(p)
    C, working = link.throughput(p)

    shape = (
        "The source cannot afford the equal split. On this link the optimum does have the paper’s "
        r"shape: $p_1 = \min(a, w)$, then a plateau $p_j = w$ up to phase $N - 1$, and a step down "
        "to a lower power $p_N = t$."
    )
    problem = Problem(regime, link.given(), [f"{link.stated()} {shape}"])
    part = problem.part(
        "Say why the source must empty its battery in the last phase. Hence show that "
        r"$\sum_{j<N} p_j + (1 + r)t$ has a fixed value, and find it.",
        Number("purse", "The fixed value", purse),
        hint="The source harvests from all that the relay sends, except in the last phase.",
    )
    part.method(link.scaled())
    part.reason(
        "If it did not, a little power could move from the plateau’s last phase to the weaker "
        "phase $N$, where it is worth more.",
        aside="this is Remark 2.",
    )
    part.answer(
        r"So it spends all that it ever has: $\sum_{j<N} p_j + t = a + r(E - t)$. "
        f"The fixed value is $a + rE = {n(purse)}$."
    )
    part = problem.part(
        "Find the forwarding powers and the supplement.",
        Number("powers", "The forwarding powers", p),
        Number("supplement", r"The supplement $\alpha$", alpha, terms=[*p, sum(p)]),
        hint=r"Make marginal values proportional to costs. Then test $p_1 \le a$, $\alpha \ge 0$.",
    )
    part.method(
        "Power costs $1 + r$ times as much in the last phase. So if no other limit is tight, "
        rf"$m(t) = (1 + r)\,m(w)$, which is $(1 + r)t = w - r/\gamma_2 = w - {n(offset)}$."
    )
    part.method(
        f"Try $p_1 = w$. Then $w = ({n(purse)} + {n(offset)})/{N} = {n(trial_w)}$, "
        f"and $t = {n(trial_t)}$."
    )
    part.method(mend)
    part.answer(f"$p = {row(p)}$.")
    part.answer(rf"The budget leaves $\alpha = {n(alpha)}$.")
    part = problem.part(
        "Check that the source can afford phase $N - 1$, and find the throughput.",
        Number("bits", "The throughput", C, "bits"),
        hint=r"Each SNR is $\gamma_2 p_j$. The supplement carries no data.",
    )
    part.method(
        "The last battery, $t$, is the harvest $rw$ plus what phase $N - 1$ left. "
        f"That is not negative, since ${compared(t, r * w)}$."
    )
    part.answer(f"{working}.")
    return problem
