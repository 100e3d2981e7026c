"""Chapter 8: where Proposition 4 and Remark 3 hold, and where they fail."""

from __future__ import annotations

from fractions import Fraction

from ehlib.exercises._bank.dice import Dice, below, require
from ehlib.exercises._bank.figures import compared, n, row
from ehlib.exercises._bank.link import DRAINING, draw_link
from ehlib.exercises._bank.problem import Number, Problem, question, yes_or_no


@question(
    "08-counterexamples",
    "Are the middle phases equal? (Proposition 4)",
    ["holds: rich source", "holds: high SNR", "fails: low SNR", "fails at every SNR"],
)
def middle_phases(dice: Dice) -> Problem:
    link = draw_link(dice, dice.choose([4, 5, 6]), "0.3 0.4 0.5 0.7 0.75 0.8", (0.02, 0.75))
    N, a, E, r = link.reduced
    require(a < link.need * 99 / 100)
    rich = E * (1 - r + r * r / (N - 1 + r))
    is_rich = below(rich, a)
    weight = N - 2 + r + r * r
    trial = (a + r * E) / (weight + 1)
    w0 = r * E / weight if below(a, trial) else trial
    margin = 1 - r - r * r
    is_loud = below(r, link.gamma2 * w0 * margin)
    require(not (is_rich and is_loud))
    holds = is_rich or is_loud
    least_gain = r / (w0 * margin) if margin > 0 else Fraction(0)

    stem = [
        f"{link.stated()} The source cannot afford the equal split.",
        r"For $r < 1$, the paper’s Proposition 4 claims an optimum with $P_{2,2} = \dots = "
        r"P_{2,N-1}$. In truth there is one exactly when $a/E \ge 1 - r + r^2/(N - 1 + r)$, or "
        r"$\gamma_2 w_0 (1 - r - r^2) \ge r$. Here $w_0$ is the plateau of the tidy schedule "
        r"$p = (\min(a, w_0), w_0, \dots, w_0, rw_0)$ that spends the whole budget, and empties "
        r"the source’s battery in phase $N$. (Its supplement is allowed to be negative.)",
        "The paper’s algorithm, OPT, finds the best schedule of the shape that the claim gives.",
    ]
    regime = "fails: low SNR" if margin > 0 else "fails at every SNR"
    regime = "holds: rich source" if is_rich else "holds: high SNR" if is_loud else regime
    problem = Problem(regime, link.given(), stem)
    part = problem.part(
        "Find $w_0$.",
        Number("plateau", "$w_0$", w0),
        hint="The source spends $a$, and the harvest of all that is sent before the last phase.",
    )
    part.method(link.scaled())
    part.method(
        r"The source spends $a + r(E - p_N)$ in all. With $p_N = rw_0$, that says "
        rf"$\min(a, w_0) + {n(weight)} w_0 = {n(a + r * E)}$."
    )
    attempt = rf"Taking $w_0 \le a$ gives ${n(a + r * E)}/{n(weight + 1)} = {n(trial)}$"
    part.answer(
        f"{attempt}, which is indeed below $a$. So $w_0 = {n(w0)}$."
        if w0 == trial
        else f"{attempt}, which is above $a$. So $w_0 = {n(r * E)}/{n(weight)} = {n(w0)}$."
    )
    part = problem.part(
        "Test both conditions. Does the claim hold on this link? Is OPT optimal on it?",
        yes_or_no("holds", "Does the claim hold?", holds),
        yes_or_no("opt", "Is OPT optimal?", holds),
        hint="Either condition is enough. OPT finds the best schedule of the shape it assumes.",
    )
    part.method(f"The two sides of the first condition are ${compared(a / E, rich / E)}$.")
    part.method(
        rf"With $1 - r - r^2 = {n(margin)}$, those of the second are "
        f"${compared(link.gamma2 * w0 * margin, r)}$."
    )
    part.answer(
        f"The {'first' if is_rich else 'second'} is met, so it holds here, and OPT is optimal."
        if holds
        else "Neither is met, so the claim fails here. OPT assumes it, and so is not optimal."
    )
    part = problem.part(
        r"Both gains are now scaled by one factor. Find the least $\gamma_2$ that meets the second "
        "condition, or show that there is none.",
        Number("gain", r"The least $\gamma_2$, or 0 if there is none", least_gain, bound="least"),
        hint=r"Which of $a$, $r$ and $w_0$ change? Look at the sign of $1 - r - r^2$.",
    )
    part.method(r"$\gamma$ does not change, so nor do $a$, $r$ and $w_0$.")
    part.answer(
        rf"$\gamma_2 \ge {n(r)}/({n(w0)} \times {n(margin)}) = {n(least_gain)}$."
        if least_gain
        else "There is none: $1 - r - r^2$ is negative, so the left side is too."
    )
    part = problem.part(
        "On any link for which the claim fails, the optimum has $p_j < p_{j-1}$ in some phase $j$ "
        "from 3 to $N - 1$. Say why the source must empty its battery in that phase. It does so in "
        "the next phase too: find $p_{j+1}$ in terms of $p_j$."
    )
    part.reason(
        "If it did not, a little power could move from phase $j - 1$ to the weaker phase $j$, "
        "where it is worth more."
    )
    part.reason(
        "The next phase starts with only the harvest, and spends it all. So $p_{j+1} = rp_j$.",
        aside="this is a tail, and Proposition 4 lets only the last phase fall.",
    )
    return problem


@question(
    "08-counterexamples",
    "Is the first phase the weaker? (Remark 3)",
    ["holds", "fails: battery empty", "fails: slope zero", "fails: no supplement"],
)
def first_phase(dice: Dice) -> Problem:
    link = draw_link(dice, 2, DRAINING, (0.05, 0.85))
    _, a, E, r = link.reduced
    require(a < link.need)
    purse, offset = a + r * E, r / link.gamma2
    root, unaided = (purse + offset) / 2, (E - a) / r
    limits = {"battery empty": a, "slope zero": root, "no supplement": unaided}
    cause, runner_up, _ = sorted(limits, key=lambda name: limits[name])
    p1 = limits[cause]
    p2 = (purse - p1) / (1 + r)
    alpha, holds = E - p1 - p2, below(p1, p2)
    require(below(p1, limits[runner_up]), alpha == 0 or alpha > E / 20)
    C, working = link.throughput([p1, p2])

    stem = [
        f"{link.stated()} The source cannot afford the equal split, so in the optimum it empties "
        "its battery in phase 2.",
        r"For $r < 1$, the paper’s Remark 3 claims that some optimum has $p_1 \le P_{2,2}$, and "
        "that $p_1 < P_{2,2}$ only if the source empties its battery in phase 1.",
    ]
    problem = Problem("holds" if holds else f"fails: {cause}", link.given(), stem)
    part = problem.part(
        r"Write $p_2$ in terms of $p_1$. Find the greatest $p_1$ that $\mathrm{EC}_1$ and "
        r"$\alpha \ge 0$ both allow.",
        Number("most", "The greatest $p_1$", min(a, unaided), bound="greatest"),
        hint="The relay sends $E - p_2$ in phase 1, and the source harvests from all of it.",
    )
    part.method(link.scaled())
    part.method(
        "The relay sends $E - p_2$ in phase 1. So $p_1 + p_2 = a + r(E - p_2)$, "
        f"and $p_2 = ({n(purse)} - p_1)/{n(1 + r)}$."
    )
    part.answer(
        rf"$\alpha = E - p_1 - p_2 \ge 0$ needs $p_1 \le (E - a)/r = {n(unaided)}$, and "
        rf"$\mathrm{{EC}}_1$ needs $p_1 \le {n(a)}$. The greatest is ${n(min(a, unaided))}$."
    )
    part = problem.part(
        "Find the optimal forwarding powers, the supplement and the throughput.",
        Number("powers", "$p_1$ and $p_2$", [p1, p2]),
        Number("supplement", r"The supplement $\alpha$", alpha, terms=[p1, p2, p1 + p2]),
        Number("bits", "The throughput", C, "bits"),
        hint="Find where the slope in $p_1$ is zero. Is that point allowed?",
    )
    part.method(
        r"The slope in $p_1$ is zero where $m(p_2) = (1 + r)\,m(p_1)$. That is at "
        rf"$p_1 = (a + rE + r/\gamma_2)/2 = ({n(purse)} + {n(offset)})/2 = {n(root)}$."
    )
    part.reason(
        "That is allowed, and the throughput is concave in $p_1$, so it is the optimum."
        if p1 == root
        else "That is too much. The throughput rises all the way to it, so take the greatest $p_1$."
    )
    part.answer(rf"$p = {row([p1, p2])}$, and $\alpha = {n(alpha)}$.")
    part.answer(rf"Each SNR is $\gamma_2 p_j$, so {working}.")
    part = problem.part(
        "Judge each half of the remark on this link. Could another optimal schedule, tidy or not, "
        "change your verdict? Give a reason.",
        yes_or_no("holds", r"Has some optimum $p_1 \le P_{2,2}$?", holds),
        hint="In phase 2 the relay sends just $p_2$.",
    )
    part.answer(
        f"Here $P_{{2,2}} = p_2$, and ${compared(p1, p2)}$. So the first half "
        + ("holds on this link." if holds else "fails on this link."),
        aside="it holds on some links, and fails on others.",
    )
    part.reason(
        "The second half holds, since $p_1 = a$."
        if holds
        else "The second half holds vacuously, or is not tested: $p_1$ is not the lower.",
        aside="it holds on every link.",
    )
    part.reason(
        "No. All optima have the same SNRs, and so the same $p_1$ and $p_2$. A relay that kept "
        "more than $p_2$ for phase 2 would leave the source too little harvest to match $p_2$."
    )
    return problem
