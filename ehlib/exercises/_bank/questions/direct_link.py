"""Chapter 10: the paper's substitution, and the optimum with a direct link."""

from __future__ import annotations

from ehlib.exercises._bank.dice import Dice, below, require
from ehlib.exercises._bank.figures import compared, n, row
from ehlib.exercises._bank.link import ZERO, HandLink, draw_link
from ehlib.exercises._bank.problem import Number, Problem, question, yes_or_no

_SUBSTITUTION = (
    "With a direct link, a phase’s SNR is "
    r"$\min(\gamma_1 P_{1,j}, \gamma_1' P_{1,j} + \gamma_2 P_{2,j})$. Write "
    r"$\delta = \gamma_1'/\gamma_1$, $\gamma^* = (1 - \delta)\gamma$ and "
    r"$\gamma_2^* = \gamma_2/(1 - \delta)$. The paper’s substitution solves the problem with no "
    r"direct link, with $\gamma^*$ and $\gamma_2^*$ in place of $\gamma$ and $\gamma_2$ "
    r"throughout the formula sheet. So $a$ becomes $a^* = \gamma^* P_{1,0}$, and $r$ becomes "
    r"$r^* = \beta\gamma^*$."
)


def _starred(link: HandLink) -> str:
    _, a, _, r = link.reduced
    return (
        rf"Here $\delta = {n(link.gamma_direct / link.gamma1)}$, $\gamma^* = {n(link.gamma)}$ and "
        rf"$\gamma_2^* = {n(link.gamma1 / link.gamma)}$. So $a^* = \gamma^* P_{{1,0}} = {n(a)}$ "
        rf"and $r^* = \beta\gamma^* = {n(r)}$."
    )


@question(
    "10-direct-link",
    "Is the substitution exact?",
    ["poor source: exact", "poor source: not exact", "rich source: not exact"],
)
def substitution(dice: Dice) -> Problem:
    link = draw_link(dice, 2, "0.25 0.4 0.5 0.8 1.5 2", (0.05, 1.2), "0.2 0.5 0.6 0.75 0.8")
    _, a, E, r = link.reduced
    delta = link.gamma_direct / link.gamma1
    is_rich = below(link.need, a)
    p = [E / 2, E / 2] if is_rich else [a, r * E / (1 + r)]
    alpha = E - sum(p)
    require(is_rich or below(*p) and alpha > E / 20)
    m = 1 / (link.gamma / link.gamma1 + p[1])
    mu = m if is_rich else r * m / (1 + r)
    is_exact = below(mu, (1 - delta) * m)
    C, working = link.throughput(p)

    regime = f"{'rich' if is_rich else 'poor'} source: {'exact' if is_exact else 'not exact'}"
    problem = Problem(regime, link.given(), [link.stated(), _SUBSTITUTION])
    part = problem.part(
        r"Show that the relay matches the source, making the SNR’s two terms equal, when it sends "
        r"$\gamma^* P_{1,j}$. What does the substitution therefore assume of the source’s power?"
    )
    part.method(
        r"The two terms are equal when $\gamma_2 P_{2,j} = (\gamma_1 - \gamma_1')P_{1,j}$, "
        r"which is $P_{2,j} = \gamma^* P_{1,j}$."
    )
    part.reason("It assumes that the source never sends more than the relay matches.")
    part = problem.part(
        "The optimum of the substituted problem is either the equal split, or has a supplement "
        "and empties the source’s battery in both phases. Find its forwarding powers, its "
        "supplement and its throughput.",
        Number("powers", "$p_1$ and $p_2$", p),
        Number("bits", "The throughput", C, "bits"),
        hint=r"Test the equal split with $a^*$ and $r^*$. The SNR is $\gamma_2^* p_j$.",
    )
    part.method(_starred(link))
    test = rf"The equal split needs $a^* \ge (E/2)\max(1, 2 - r^*) = {n(link.need)}$"
    part.method(
        f"{test}, and the source has more."
        if is_rich
        else f"{test}, and the source has less. So $p_1 = a^*$, and $p_2 = r^*(E - p_2)$."
    )
    part.answer(rf"$p = {row(p)}$, and $\alpha = {n(alpha)}$.")
    part.answer(rf"Each SNR is $\gamma_2^* p_j$, so {working}.")
    part = problem.part(
        r"Let $\mu$ be the price of the budget, $\lambda_2$ that of $\mathrm{EC}_2$, and "
        r"$m_2 = 1/(1/\gamma_2^* + p_2)$. At that optimum $m_2 = \mu + \lambda_2$, and "
        r"$\mu = r^*\lambda_2$ if there is a supplement. The substitution is exact, and loses "
        r"nothing, just when $\mu \le (1 - \delta)m_2$. Find $\mu$, and apply this test. Written "
        r"as $\delta m_2 \le m_2 - \mu$, it compares two uses of a unit of the source’s energy "
        "in phase 2. Name the use that each side stands for.",
        Number("mu", r"The price $\mu$", mu),
        yes_or_no("exact", "Is the substitution exact?", is_exact),
        hint=r"$m_2 = \mu + \lambda_2$. Is $\mathrm{EC}_2$ slack, or is there a supplement?",
    )
    part.method(
        rf"In the last phase, $\mu + \lambda_2 = m_2 = {n(m)}$. "
        + (
            r"The source has energy to spare, so $\lambda_2 = 0$."
            if is_rich
            else r"There is a supplement, so $\mu = r^*\lambda_2$."
        )
    )
    part.answer(rf"$\mu = {n(mu)}$.")
    verdict = "exact" if is_exact else "not exact"
    part.answer(f"Since ${compared(mu, (1 - delta) * m)}$, the substitution is {verdict} here.")
    part.reason(
        r"In the last phase, a unit of the source’s energy earns $\delta m_2$ on the direct link. "
        r"If relayed it earns $m_2 - \mu$, after paying for the relay’s energy."
    )
    return problem


@question(
    "10-direct-link",
    "The optimum with a direct link",
    ["phase 1 is mixed", "phase 2 is mixed", "phase 3 is mixed"],
)
def two_routes(dice: Dice) -> Problem:
    link = draw_link(dice, 4, "0.25 0.4 0.5 0.8 1.5", (0.8, 6), "0.2 0.5 0.6 0.75 0.8")
    N, a, E, r = link.reduced
    delta = link.gamma_direct / link.gamma1
    direct = a + r * E - E  # what the source sends unmatched, in all
    w = (E + delta * direct) / N
    require(below(link.need, a), below(E, (N - 1) * w), 0.1 < E / w % 1 < 0.9)
    p = [min(w, max(E - j * w, ZERO)) for j in range(N)]
    spent = [x + (w - x) / delta for x in p]
    require(all(sum(spent[: j + 1]) <= a + r * sum(p[:j]) for j in range(N)))
    source = [x / link.gamma for x in spent]
    best, best_working = link.throughput([w] * N)
    paper, paper_working = link.throughput([E / N] * N)
    require(below(paper, 0.95 * best))

    shape = (
        r"Write the source’s power as $(p_j + q_j)/\gamma^*$, where the relay sends $p_j$, and "
        r"$q_j \ge 0$ is unmatched. The SNR is then $\gamma_2^*(p_j + \delta q_j)$. In one optimum "
        r"of this link, every phase has the same $p_j + \delta q_j = w$, with no supplement. "
        "The relay spends its budget as early as it can, and runs dry before the last phase. "
        "The source ends with nothing."
    )
    problem = Problem(
        f"phase {E // w + 1} is mixed", link.given(), [link.stated(), _SUBSTITUTION, shape]
    )
    part = problem.part(
        "Find the level $w$.",
        Number("level", "The level $w$", w),
        hint="Add up all that the source ever has. How much of it does the relay match?",
    )
    part.method(_starred(link))
    part.method(
        r"The source spends $a^* + r^*E$, of which the relay matches $E$. "
        rf"So $\sum_j q_j = {n(a)} + {n(r * E)} - {n(E)} = {n(direct)}$."
    )
    part.answer(rf"$w = ({n(E)} + {n(delta)} \times {n(direct)})/{N} = {n(w)}$.")
    part = problem.part(
        "Find both nodes’ powers. Why should the relay keep nothing for the last phase?",
        Number("relay", "The relay’s four powers", p, terms=[w] * int(E // w)),
        Number("source", "The source’s four powers", source),
        hint="The relay sends $w$ for as long as it can. The direct link makes up the rest.",
    )
    part.answer(f"The relay sends $w$ until it runs dry: $p = {row(p)}$.")
    unmatched = [(w - x) / delta for x in p]
    part.method(rf"The rest goes direct: $q_j = (w - p_j)/\delta$, so $q = {row(unmatched)}$.")
    part.answer(f"The source sends ${row(source)}$.")
    part.reason("The source can harvest an early signal in time to use it, but not the last one.")
    part = problem.part(
        "Find the optimal throughput. Show that in the substituted problem the source can afford "
        "the equal split, and hence find the throughput of the substitution.",
        Number(
            "bits",
            "The optimum’s, then the substitution’s",
            [best, paper],
            "bits",
            names=["optimum", "substitution"],
        ),
        hint="With so rich a source, what limits the substituted problem?",
    )
    part.answer(rf"Every SNR is $\gamma_2^* w$, so the optimum has {best_working}.")
    part.method(
        rf"The equal split’s {'last' if r < 1 else 'first'} phase is the hardest, and needs only "
        rf"$a^* \ge {n(link.need)}$. So the substitution gives $p_j = E/N = {n(E / N)}$."
    )
    part.answer(f"It has {paper_working}.")
    return problem
