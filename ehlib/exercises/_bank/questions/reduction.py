"""Chapter 4: Propositions 1 and 2, and the prices of the reduced problem."""

from __future__ import annotations

from fractions import Fraction

from ehlib.exercises._bank.dice import Dice, below, require
from ehlib.exercises._bank.figures import compared, n, row, total
from ehlib.exercises._bank.link import ZERO, HandLink, draw_link
from ehlib.exercises._bank.problem import Number, Problem, question, yes_or_no


@question(
    "04-reduction",
    "Spend the whole budget (Proposition 1)",
    ["the source keeps up", "the source needs a supplement", "no harvest"],
)
def leftover(dice: Dice) -> Problem:
    link = draw_link(dice, 3, "0 0.4 0.5 0.6 0.8 1.5 2", (0.2, 0.9))
    _, a, E, r = link.reduced
    p = [dice.between(1, 5, 0.5) for _ in range(3)]
    b, e = link.batteries(p), E - p[0] - p[1]
    require(all(map(below, p, b)), below(p[2], e))
    is_short = below(b[2], e)
    added = (e - b[2]) / (1 + r) if is_short and r else ZERO
    last = min(b[2] + r * added, e - added)
    (before, old_working), (after, new_working) = (
        link.throughput(p),
        link.throughput([*p[:2], last]),
    )
    require(below(before, 0.95 * after))

    plan = (
        f"The relay plans the powers ${row(p)}$, and the source plans to match it in every phase. "
        "The plan is feasible, but leaves some of the relay’s budget unspent."
    )
    regime = "the source needs a supplement" if is_short else "the source keeps up"
    problem = Problem(regime if r else "no harvest", link.given(relay=p), [link.stated(), plan])
    part = problem.part(
        "Find the energy that each node holds at the start of phase 3. Give the source’s on its "
        "own scale, as $P_{1,0}$ is given.",
        Number(
            "held",
            "The source’s energy, then the relay’s",
            [b[2] / link.gamma, e],
            names=["source", "relay"],
        ),
        hint=r"The source matches the relay’s power $p$ with $p/\gamma$, and harvests $\beta p$.",
    )
    part.method(link.scaled())
    part.method(
        "On the relay’s scale, the source holds $b_3 = a + (r - 1)(p_1 + p_2) = "
        rf"{n(a)} + ({n(r)} - 1) \times {n(p[0] + p[1])} = {n(b[2])}$."
    )
    part.answer(
        rf"So it holds $b_3/\gamma = {n(b[2] / link.gamma)}$, "
        f"and the relay holds $e = {n(E)} - {n(p[0] + p[1])} = {n(e)}$."
    )
    part = problem.part(
        r"The relay may add $x \ge 0$ to its power in phase 2, and both nodes may change their "
        "powers in phase 3. Find the greatest forwarding power $p_3$, and the least $x$ that "
        "gives it.",
        Number("last", "The greatest $p_3$", last, bound="greatest"),
        Number("added", "The least $x$", added, bound="least"),
        hint="What does $x$ do to each node’s store? The weaker of the two sets $p_3$.",
    )
    part.method(r"The source gains $rx$ and the relay loses $x$: $p_3 = \min(b_3 + rx, e - x)$.")
    if not r:
        part.method("With $r = 0$ the first term is fixed, and $x$ only lowers the second.")
    elif is_short:
        part.method(
            "The source is the weaker, so raise $x$ until the two terms meet: "
            f"$x = (e - b_3)/(1 + r) = ({n(e)} - {n(b[2])})/{n(1 + r)} = {n(added)}$."
        )
    else:
        part.method("The relay is already the weaker, and $x$ only lowers its term.")
    part.answer(f"So $x = {n(added)}$ and $p_3 = {n(last)}$.")
    part = problem.part(
        "Find the throughput before and after this change.",
        Number(
            "bits",
            "The throughput before, then after",
            [before, after],
            "bits",
            names=["before", "after"],
        ),
        hint="Only the SNR of phase 3 changes, since $x$ carries no data.",
    )
    part.answer(rf"Each SNR is $\gamma_2 p_j$. Before, {old_working}.")
    part.answer(f"After, {new_working}.")
    part = problem.part(
        "Must every optimal schedule of this link spend the relay’s whole budget? Give a reason.",
        yes_or_no("spends all", "Must every optimum spend it all?", r > 0),
        hint="Could energy that is left over always be made to raise an SNR?",
    )
    if r:
        part.method("Suppose some is left. Send half of it in phase 1, and half in the last phase.")
        part.reason(
            r"As $\beta > 0$, the source harvests more, and can spend that in the last phase. Both "
            "hops gain there and no SNR falls, so the schedule was not optimal. Yes, it must."
        )
    else:
        require(below(a, E))
        part.method(f"With no harvest, at most $a = {n(a)}$ can be forwarded, and $E = {n(E)}$.")
        part.reason(
            "No: the rest is useless, and may be kept.",
            aside="Proposition 1 holds here for some optimum, but not for every one.",
        )
    return problem


@question(
    "04-reduction",
    "One supplement is enough (Proposition 2)",
    ["all of it can wait", "some of it can wait"],
)
def tidying(dice: Dice) -> Problem:
    gamma, gamma2 = dice.one_of("2 2.5 5"), dice.one_of("1 2 4")
    beta, E = dice.one_of("0.2 0.25 0.4 0.5 0.6"), dice.between(10, 20)
    source = [dice.between(1, most) / gamma for most in (3, 5, 5)]
    relay = [dice.between(1, 7) for _ in range(3)]
    link = HandLink(
        3, source[0] + dice.between(0.5, 2, 0.5) / gamma, E, gamma * gamma2, gamma2, beta
    )
    _, a, _, r = link.reduced
    matching = [gamma * x for x in source]
    require(sum(relay) < E, all(sum(matching[: j + 1]) < a + r * sum(relay[:j]) for j in range(3)))
    p = list(map(min, matching, relay))
    require(p != matching, p[1:] != relay[1:])  # both nodes waste something
    alpha = E - sum(p)
    b = link.batteries(p, alpha)
    can_wait = (b[1] - p[1]) / r
    regime = "all of it can wait" if below(alpha, can_wait) else "some of it can wait"
    tidy_source, tidy_relay = [x / gamma for x in p], [p[0] + alpha, *p[1:]]

    plan = f"In a feasible schedule, the source sends ${row(source)}$ and the relay ${row(relay)}$."
    problem = Problem(regime, link.given(source=source, relay=relay), [f"{link.stated()} {plan}"])
    part = problem.part(
        "Tidy it. That is, keep every SNR, spend the whole budget, and match the hops apart from "
        r"one supplement $\alpha$ in phase 1. Give $\alpha$, and both nodes’ powers.",
        Number("supplement", r"The supplement $\alpha$", alpha),
        Number("source", "The source’s three powers", tidy_source),
        Number("relay", "The relay’s three powers", tidy_relay),
        hint="Find the power that carries data in each phase. The rest of the budget goes first.",
    )
    part.method(link.scaled())
    part.method(
        rf"On the relay’s scale the source sends ${row(matching)}$. The weaker hop gives the "
        rf"forwarding powers: $p_j = \min(\gamma P_{{1,j}}, P_{{2,j}})$, so $p = {row(p)}$."
    )
    part.answer(rf"They use ${total(p)}$, which leaves $\alpha = {n(alpha)}$.")
    part.answer(f"The source sends ${row(tidy_source)}$, and the relay ${row(tidy_relay)}$.")
    part = problem.part(
        "Find the source’s battery $b_j$, on the relay’s scale, at the start of each phase of the "
        "tidy schedule. Why can tidying never break a causality constraint?",
        Number("battery", "$b_1$, $b_2$ and $b_3$", b),
        hint="The source harvests from the supplement too.",
    )
    part.method(
        rf"$b_2 = a - p_1 + r P_{{2,1}} = {n(a)} - {n(p[0])} + {n(r)} \times {n(tidy_relay[0])} "
        f"= {n(b[1])}$, and $b_3$ follows in the same way."
    )
    part.answer(f"$b = {row(b)}$.")
    part.reason("By any phase, the source has spent no more than before, and harvested no less.")
    part = problem.part(
        "How much of the supplement could wait until phase 2, with no loss of throughput? "
        "Proposition 2 says that every link has a tidy optimum. Use the same idea to say how, on "
        "some links, an optimum can be untidy.",
        Number("delay", "The most that can wait", min(alpha, can_wait), bound="greatest"),
        hint="Which battery is lower if part of the supplement comes a phase late?",
    )
    part.method(
        "Delaying an amount $x$ lowers $b_2$ by $rx$, and no other battery. So $x$ is at most "
        f"$(b_2 - p_2)/r = ({n(b[1])} - {n(p[1])})/{n(r)} = {n(can_wait)}$."
    )
    part.answer(rf"It is also at most $\alpha$, so ${n(min(alpha, can_wait))}$ can wait.")
    part.reason(
        r"An optimum with a supplement and slack in $\mathrm{EC}_2$ can be untidied in this way, "
        "and is still optimal."
    )
    return problem


@question(
    "04-reduction",
    "A certificate by prices",
    ["optimal", "phase 1 should save", "phase 2 should save", "phase 3 should save"],
)
def prices(dice: Dice) -> Problem:
    link = draw_link(dice, 3, "0.4 0.5 0.6 0.8 1.5 2 3", (0.02, 0.6))
    _, a, _, r = link.reduced
    v = dice.between(1, 6, 0.5)  # the relay's first power, from which a short E follows
    link = HandLink(**link.given(relay_energy=v * (1 + r + r * r)))
    require(below(a, v), 100 * link.relay_energy % 1 == 0)
    p = [a, r * v, r * r * v]
    m = [1 / (1 / link.gamma2 + x) for x in p]
    later = (m[1] + r * m[2]) / (1 + r + r * r)  # Λ₂
    mu = r * later
    third = m[2] - mu
    second = later - third
    lambdas = [m[0] - m[1] + r * second, second, third]
    require(all(abs(x) > max(m) * Fraction(4, 100) for x in lambdas))  # four figures are enough
    negative = [j for j, x in enumerate(lambdas, 1) if x < 0]
    require(len(negative) <= 1)

    stem = [
        f"{link.stated()} The relay sends ${n(v)}$ in phase 1, and the source empties its battery "
        "in every phase. The hops are matched in phases 2 and 3.",
        r"Give the budget the price $\mu$, and $\mathrm{EC}_j$ the price $\lambda_j$. Write "
        r"$\Lambda_j = \lambda_j + \dots + \lambda_3$, and $\Lambda_4 = 0$. At an optimum with "
        r"positive powers, $m(p_j) = \mu + \Lambda_j - r\Lambda_{j+1}$ in every phase, and "
        r"$\mu = r\Lambda_2$ if there is a supplement. The problem is convex, so a feasible "
        "schedule is optimal if its constraints have valid prices that meet these equations.",
    ]
    regime = f"phase {negative[0]} should save" if negative else "optimal"
    problem = Problem(regime, link.given(first=v), stem)
    part = problem.part(
        "Find the forwarding powers and the supplement, and check that the budget is spent.",
        Number("powers", "$p_1$, $p_2$ and $p_3$", p),
        Number("supplement", r"The supplement $\alpha$", v - a),
        hint="A source that empties its battery starts the next phase with the harvest alone.",
    )
    part.method(link.scaled())
    part.method("$p_1 = a$, and each later power is $r$ times what the relay sent just before.")
    part.answer(
        rf"$p = {row(p)}$ and $\alpha = {n(v - a)}$. The relay spends ${total([v, *p[1:]])}$."
    )
    part = problem.part(
        "Find the four prices that these equations give.",
        Number("mu", r"$\mu$", mu),
        Number("lambdas", r"$\lambda_1$, $\lambda_2$ and $\lambda_3$", lambdas, terms=m),
        hint=r"Put $\mu = r\Lambda_2$ into the equations of phases 2 and 3, and solve those first.",
    )
    part.method(f"The marginal values $m_j = m(p_j)$ are ${row(m)}$.")
    part.method(
        r"With $\mu = r\Lambda_2$, phases 2 and 3 give $m_2 = (1 + r)\Lambda_2 - r\lambda_3$ and "
        r"$m_3 = r\Lambda_2 + \lambda_3$."
    )
    part.answer(
        rf"So $\Lambda_2 = (m_2 + r m_3)/(1 + r + r^2) = {n(m[1] + r * m[2])}/{n(1 + r + r * r)} "
        rf"= {n(later)}$, and $\mu = {n(mu)}$."
    )
    part.method(
        r"Then $\lambda_3 = m_3 - \mu$ and $\lambda_2 = \Lambda_2 - \lambda_3$. "
        r"Phase 1 gives $\lambda_1 = m_1 - \Lambda_2$."
    )
    part.answer(rf"$\lambda = {row(lambdas)}$.")
    part = problem.part(
        "Is the schedule optimal? Give a reason.",
        yes_or_no("optimal", "Is it optimal?", not negative),
        hint="What must be true of the price of an inequality?",
    )
    part.method(
        r"Every constraint is tight, so the prices are valid exactly if no $\lambda_j$ is negative."
    )
    if negative:
        part.reason(
            f"No, since ${compared(min(lambdas), 0)}$.",
            aside=f"the source would gain by keeping some energy back in phase {negative[0]}.",
        )
    else:
        part.reason("Yes, since all three are positive.")
    return problem
