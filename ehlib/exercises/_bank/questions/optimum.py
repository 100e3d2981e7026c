"""Chapter 9: the true optimum, by clipped water-filling."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from ehlib.exercises._bank.dice import Dice, below, require
from ehlib.exercises._bank.figures import compared, n, row, total
from ehlib.exercises._bank.link import HandLink, draw_link
from ehlib.exercises._bank.problem import Number, Problem, question, yes_or_no

_THEOREM = (
    r"The optimum is $p_j = \min(w, c_j)$, for a level $w$ and ceilings that a seed $v$ sets. "
    r"The first ceiling is $c_1 = a$. If $r \ge 1$, then $v = a + \alpha$, and the others are "
    r"$c_j = vr^{j-1}$. If $r < 1$, then $v = a + \alpha - (1 - r)E$, and they are "
    r"$c_j = vr^{j-N-1}$. A phase is clipped if $c_j < w$. The dividend $D$ is the sum of "
    r"$c_j (w - c_j)\,m(c_j)$ over the clipped phases with $j \ge 2$. "
    r"If the budget is spent, the test for the optimum is $D \le v$, with $D = v$ if $\alpha > 0$."
)


def _ceilings(link: HandLink, v: Fraction) -> list[Fraction]:
    N, a, _, r = link.reduced
    return [a] + [v * r ** (j - 1 if r >= 1 else j - N - 1) for j in range(2, N + 1)]


@question(
    "09-optimum",
    "Does a supplement pay?",
    ["ramp: it pays", "ramp: it does not", "tail: it pays", "tail: it does not"],
)
def ceilings(dice: Dice) -> Problem:
    link = draw_link(dice, 4, "0.4 0.5 0.6 0.75 0.8 1.2 1.5 2", (0.05, 0.7))
    N, a, E, r = link.reduced
    v = a if r > 1 else a - (1 - r) * E
    require(v > a / 8, below(a, link.need))
    c = _ceilings(link, v)
    require(below(E, sum(c)))
    full: list[Fraction] = []  # the ceilings that the water reaches
    for ceiling in sorted(c):
        if below(ceiling, w := (E - sum(full)) / (N - len(full))):
            full.append(ceiling)
    p = [min(w, ceiling) for ceiling in c]
    clipped = [ceiling for ceiling in c[1:] if ceiling < w]
    require(bool(clipped), all(below(x, w * 9 / 10) for x in clipped))
    D = sum(x * (w - x) / (1 / link.gamma2 + x) for x in clipped)
    require(abs(D - v) > v / 8)  # both are differences, which magnify rounding
    pays = v < D
    C, working = link.throughput(p)

    regime = f"{'ramp' if r > 1 else 'tail'}: it {'pays' if pays else 'does not'}"
    problem = Problem(regime, link.given(), [link.stated(), _THEOREM])
    part = problem.part(
        r"Try $\alpha = 0$. Find the seed and the ceilings. Whatever $\alpha$ is, the seed stands "
        "either for the most that the relay can send in one of the phases, or for what the source "
        "holds at one moment. Say which it is on this link, and name the phase or the moment.",
        Number("ceilings", "The four ceilings", c),
        hint="Find $r$ first: it decides which way the ceilings grow.",
    )
    part.method(link.scaled())
    part.reason(
        f"The seed is $v = {n(v)}$, the most that the relay can send in phase 1."
        if r > 1
        else f"The seed is $v = {n(a)} - {n(a - v)} = {n(v)}$, what the source holds after the "
        "last phase’s harvest.",
        aside="all these amounts are on the relay’s scale.",
    )
    part.answer(f"$c = {row(c)}$.")
    part = problem.part(
        "Find the level that spends the budget, the forwarding powers and the throughput.",
        Number("powers", "The four forwarding powers", p),
        Number("bits", "The throughput", C, "bits"),
        hint="Fill the lowest ceilings first, and share the rest equally among the other phases.",
    )
    part.method(
        "Going up from the lowest ceiling, fill each that is below an equal share of what is "
        f"left. Then $w = ({' - '.join(map(n, [E, *full]))})/{N - len(full)} = {n(w)}$."
    )
    part.answer(f"$p = {row(p)}$.")
    part.answer(rf"Each SNR is $\gamma_2 p_j$, so {working}.")
    part = problem.part(
        "Find the dividend. Is this schedule the optimum? The test weighs what a supplement would "
        "gain against what it would cost. Say in words which phases would gain, and which pay.",
        Number("dividend", "The dividend $D$", D, terms=[*clipped, *[w] * len(clipped)]),
        yes_or_no("optimal", "Is it the optimum?", not pays),
        hint="Phase 1 is never in the dividend, since no supplement can raise it.",
    )
    terms = (rf"{n(x)} \times {n(w - x)}/{n(1 / link.gamma2 + x)}" for x in clipped)
    part.method(rf"With $m(c) = 1/(1/\gamma_2 + c)$, the sum is $D = {' + '.join(terms)}$.")
    part.answer(f"$D = {n(D)}$.")
    verdict = "a supplement pays, and this is not" if pays else "no supplement pays, and this is"
    part.answer(f"Compare $D$ with $v$. Since ${compared(D, v)}$, {verdict} the optimum.")
    part.reason(
        "A supplement raises the ceilings from phase 2 on, so the clipped phases among them gain. "
        "It carries no data, and the phases at the level pay for it.",
        aside="a unit of it gains $D/v$ times $m(w)$, net, and itself costs $m(w)$.",
    )
    return problem


@question("09-optimum", "The optimum from its seed", ["short ramp", "long ramp", "step", "tail"])
def level(dice: Dice) -> Problem:
    link = draw_link(dice, 4, "0.4 0.5 0.8 1.6 2 2.5", (0.02, 0.3))
    N, a, _, r = link.reduced
    v = dice.between(0.1, 2, 0.1)
    c = _ceilings(link, v)
    lowest = sorted(c[1:])
    worth = [x / (1 / link.gamma2 + x) for x in lowest]  # c·m(c)
    trials = []
    for count in (1, 2):  # of the phases after the first that are clipped
        above = v + sum(x * k for x, k in zip(lowest[:count], worth, strict=False))
        w = above / sum(worth[:count])
        trials.append(f"${n(above)}/{n(sum(worth[:count]))} = {n(w)}$")
        if below(w, lowest[count]):
            break
    require(w < lowest[count], below(lowest[count - 1], w))
    p = [a if below(a, w) else w] + [min(w, x) for x in c[1:]]
    E = v - a + sum(p) if r > 1 else (sum(p) + v - a) / r
    alpha = E - sum(p)
    require(alpha > E / 25)
    link = replace(link, relay_energy=E)
    regime = [["step", "tail"], ["short ramp", "long ramp"]][r > 1][count - 1]

    unknown = link.stated().replace(f" $P_{{2,0}} = {n(E)}$,", "")
    known = f"Its optimum has a supplement, and the seed $v = {n(v)}$. The budget $E$ is not given."
    given = link.given(seed=v)
    del given["relay_energy"]
    problem = Problem(regime, given, [f"{unknown} {known}", _THEOREM])
    part = problem.part(
        "Find the ceilings.",
        Number("ceilings", "The four ceilings", c),
        hint="Find $r$ first: it decides which way the ceilings grow.",
    )
    part.method(link.scaled().replace(f", with $E = {n(E)}$", ""))
    part.answer(f"$c = {row(c)}$.")
    part = problem.part(
        "Find the level, and the forwarding powers.",
        Number("level", "The level $w$", w),
        Number("powers", "The four forwarding powers", p),
        hint="Solve $D = v$ with one term. If $w$ is above the next ceiling, add that term too.",
    )
    part.method(
        r"There is a supplement, so $D = v$. That is linear in $w$: with $k_j = c_j\,m(c_j)$, "
        r"$w = (v + \sum k_j c_j)/\sum k_j$, summed over the clipped phases with $j \ge 2$."
    )
    part.method(
        f"The lowest such ceiling, ${n(lowest[0])}$, has $k = {n(worth[0])}$. "
        f"If it alone is clipped, $w$ is {trials[0]}."
    )
    part.method(
        f"That is below the next ceiling, ${n(lowest[1])}$, so it stands."
        if count == 1
        else f"That is above the next ceiling, ${n(lowest[1])}$, which has $k = {n(worth[1])}$. "
        f"With both, $w$ is {trials[1]}, which is below the third."
    )
    part.answer(f"$w = {n(w)}$, and $p = {row(p)}$.")
    part = problem.part(
        "Find the relay’s budget and the supplement.",
        Number("budget", "The budget $E$", E),
        Number("supplement", r"The supplement $\alpha$", alpha, terms=[E, *p, sum(p)]),
        hint=r"The budget and the formula for the seed are two equations in $E$ and $\alpha$.",
    )
    part.method(
        rf"The powers use ${total(p)}$, and $E$ is $\alpha$ more. The seed’s formula gives "
        + (r"$\alpha = v - a$." if r > 1 else rf"$rE = {n(sum(p))} + v - a$.")
    )
    part.answer(rf"$E = {n(E)}$, and $\alpha = {n(alpha)}$.")
    part = problem.part(
        r"The paper expects a ramp and then a plateau if $r \ge 1$, and equal powers in phases 2 "
        "to $N - 1$ if $r < 1$. Describe the shape of this optimum. Is it as the paper "
        "expects?",
        yes_or_no("expected", "Is it as the paper expects?", regime != "tail"),
        hint="Look at the powers of phases 2 and 3.",
    )
    if r > 1:
        part.reason(f"It is a ramp of {count + 1} phases, and then a plateau.")
        part.answer("Yes.", aside=r"that is Proposition 3, which holds for every $r \ge 1$.")
    elif count == 1:
        part.reason("Phases 2 and 3 are on a plateau. A step down leads to a tail of one phase.")
        part.answer("Yes: $p_2 = p_3$.", aside="Proposition 4 holds here, but not on every link.")
    else:
        part.reason("Phase 2 is at the level. A step down leads to a falling tail of two phases.")
        part.answer(
            "No: $p_2 > p_3$.",
            aside="Proposition 4 lets only the last phase fall, and so fails on this link.",
        )
    return problem
