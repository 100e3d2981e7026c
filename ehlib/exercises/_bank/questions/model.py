"""Chapters 1 to 3: the model, the simple rules and water-filling."""

from __future__ import annotations

from fractions import Fraction

from ehlib.exercises._bank.dice import Dice, below, require
from ehlib.exercises._bank.figures import compared, n, row, total
from ehlib.exercises._bank.link import DRAINING, FILLING, HandLink, bits, draw_link
from ehlib.exercises._bank.problem import Number, Pick, Problem, question, yes_or_no


@question("01-model", "Follow the battery", ["feasible", "too soon", "over budget"])
def battery(dice: Dice) -> Problem:
    g1, g2, beta = dice.between(2, 5), dice.between(1, 4), dice.one_of("0.2 0.25 0.4 0.5 0.6")
    link = HandLink(3, dice.between(1, 5, 0.5), dice.between(6, 16), g1, g2, beta)
    source = [dice.between(0.5, 3, 0.5) for _ in range(3)]
    relay = [dice.between(1, 6) for _ in range(3)]
    held = [link.source_energy + beta * sum(relay[:j]) - sum(source[:j]) for j in range(3)]
    faults = [f"$\\mathrm{{EC}}_{j + 1}$" for j in range(3) if below(held[j], source[j])]
    over_budget = below(link.relay_energy, sum(relay))
    require(min(held) > 0, len(faults) + over_budget <= 1)
    fault = "The budget" if over_budget else faults[0] if faults else "None"
    sent1 = list(map(min, source, held))
    sent2 = [min(relay[j], link.relay_energy - sum(relay[:j])) for j in range(3)]
    # Only the last phase is cut short by the budget, and no cut changes what a later phase sends.
    require(sent2[:2] == relay[:2], sent2[2] > 0)
    first, second = [g1 * x for x in sent1], [g2 * x for x in sent2]
    source_limits = [below(x, y) for x, y in zip(first, second, strict=True)]
    require(any(source_limits), not all(source_limits))
    snrs = list(map(min, first, second))
    C, working = bits(snrs)

    plan = f"The source plans the powers ${row(source)}$, and the relay ${row(relay)}$."
    regime = "over budget" if over_budget else "too soon" if faults else "feasible"
    problem = Problem(regime, link.given(source=source, relay=relay), [f"{link.stated()} {plan}"])
    part = problem.part(
        "Find the energy that the source’s battery would hold at the start of each phase under "
        "this plan. Give it on the source’s own scale, as $P_{1,0}$ is given.",
        Number("battery", "The three batteries", held),
        hint="A phase takes the source’s power out, and puts a share of the relay’s power in.",
    )
    part.method(
        rf"A phase takes out $P_{{1,j}}$ and puts in $\beta P_{{2,j}}$. So phase 2 starts with "
        rf"${n(held[0])} - {n(source[0])} + {n(beta)} \times {n(relay[0])} = {n(held[1])}$."
    )
    part.answer(f"One more such step gives the batteries ${row(held)}$.")
    options = ["None", *(f"$\\mathrm{{EC}}_{j}$" for j in (1, 2, 3)), "The budget"]
    part = problem.part(
        "Test every constraint. Which, if any, does the plan break?",
        Pick("broken", "The constraint that is broken", fault, options),
        hint="A phase’s harvest comes too late for that phase. The relay has a limit too.",
    )
    tests = ", ".join(f"${compared(x, b)}$" for x, b in zip(source, held, strict=True))
    part.method(f"Compare each of the source’s powers with its battery: {tests}.")
    part.method(f"The relay plans ${total(relay)}$, against a budget of ${n(link.relay_energy)}$.")
    part.answer("The plan is feasible." if fault == "None" else f"{fault} alone is broken.")
    part = problem.part(
        "Each node now sends what it planned or what it holds, whichever is less. "
        "Find the SNR of each phase, and the throughput.",
        Number("snr", "The three SNRs", snrs),
        Number("bits", "The throughput", C, "bits"),
        hint="The weaker hop sets a phase’s SNR. Compare SNRs, not powers.",
    )
    part.method(
        f"The source sends ${row(sent1)}$ and the relay ${row(sent2)}$. "
        f"Times their gains, the hops’ SNRs are ${row(first)}$ and ${row(second)}$."
    )
    part.answer(f"The weaker hop counts, so the SNRs are ${row(snrs)}$.")
    part.method(r"The throughput is half the sum of $\log_2(1 + \mathrm{SNR}_j)$.")
    part.answer(f"{working}.")
    part = problem.part("Why can it pay the relay to send more than a phase’s data needs?")
    part.reason("The supplement carries no data, but charges the source for the later phases.")
    return problem


def _matched_rule(link: HandLink, shares: list[int]) -> tuple[list[Fraction], str]:
    """The powers of a rule that spends 1/share of the weaker store in each phase, in words too."""
    _, b, e, r = link.reduced
    powers, stores = [], []
    for share in shares:
        stores.append(f"${row([b, e])}$")
        powers.append(p := min(b, e) / share)
        b, e = b - p + r * p, e - p
    return powers, ", ".join(stores)


@question("02-quick-start", "Two simple rules", ["GRE wins", "EQ wins"])
def simple_rules(dice: Dice) -> Problem:
    link = draw_link(dice, 3, f"{DRAINING} {FILLING}", (0.1, 0.7))
    greedy, greedy_stores = _matched_rule(link, [1, 1, 1])
    even, even_stores = _matched_rule(link, [3, 2, 1])
    require(all(p == 0 or p > link.relay_energy / 50 for p in greedy))
    C_greedy, greedy_working = link.throughput(greedy)
    C_even, even_working = link.throughput(even)
    winner = "GRE" if below(C_even, C_greedy) else "EQ"

    rules = (
        "Two rules both keep the hops matched, and send no supplement. In each phase, GRE uses the "
        "greatest forwarding power that both nodes can then afford. EQ finds that greatest power "
        "from what its own two nodes hold, and divides it by the number of phases that remain, "
        "counting the present one."
    )
    problem = Problem(f"{winner} wins", link.given(), [link.stated(), rules])
    part = problem.part(
        "Find the relay’s three powers under GRE.",
        Number("greedy", "The relay’s powers under GRE", greedy),
        hint=r"To match one unit of the source’s power, the relay spends $\gamma$.",
    )
    part.method(link.scaled())
    part.method(
        r"Let $b$ be the source’s battery times $\gamma$, and $e$ the relay’s store. A power $p$ "
        f"adds $(r - 1)p$ to $b$ and takes $p$ from $e$. With $p = \\min(b, e)$, the phases "
        f"start with $(b, e)$ at {greedy_stores}."
    )
    part.answer(f"The relay sends ${row(greedy)}$.")
    part = problem.part(
        "Find the relay’s three powers under EQ.",
        Number("equal", "The relay’s powers under EQ", even),
        hint="Divide by 3, then 2, then 1, and bring both stores up to date each time.",
    )
    part.method(r"Now $p$ is $\min(b, e)$ divided by 3, then by 2, then by 1.")
    part.method(f"The phases start with $(b, e)$ at {even_stores}.")
    part.answer(f"The relay sends ${row(even)}$.")
    part = problem.part(
        "Find both throughputs. Say which rule does better here, and why.",
        Number(
            "bits",
            "The throughputs of GRE and of EQ",
            [C_greedy, C_even],
            "bits",
            names=["GRE", "EQ"],
        ),
        Pick("winner", "The better rule", winner, ["GRE", "EQ"]),
        hint=r"With matched hops, the SNR is $\gamma_2$ times the relay’s power.",
    )
    part.method(rf"The hops are matched, so each SNR is $\gamma_2 = {n(link.gamma2)}$ times $p$.")
    part.answer(f"GRE has {greedy_working}.")
    part.answer(f"EQ has {even_working}.")
    if winner == "GRE":
        require(below(sum(even), sum(greedy)))
        part.reason(
            "GRE does better. Spending early brings the harvest early, so it forwards "
            f"${n(sum(greedy))}$ in all, where EQ forwards ${n(sum(even))}$."
        )
    else:
        part.reason("EQ does better. Its powers are more even, and the logarithm rewards that.")
    return problem


@question("03-tools", "Water-filling", ["none dry", "one dry", "two dry"])
def water_filling(dice: Dice) -> Problem:
    gains = [dice.one_of("0.2 0.25 0.4 0.5 0.8 1 1.25 2 2.5 4 5") for _ in range(4)]
    E = dice.between(1, 12, 0.5)
    require(len(set(gains)) == 4)
    floors = [1 / gain for gain in gains]
    wet, trials = sorted(floors), []
    while True:
        level = (E + sum(wet)) / len(wet)
        trials.append(f"$({' + '.join(map(n, [E, *wet]))})/{len(wet)} = {n(level)}$")
        if below(wet[-1], level):
            break
        wet.pop()
    require(len(wet) >= 2)
    powers = [max(level - floor, Fraction(0)) for floor in floors]
    depths = [max(floors) - floor for floor in floors if floor < max(floors)]

    stem = (
        f"Four channels have the gains $g = {row(gains)}$. A transmitter shares the energy "
        rf"$E = {n(E)}$ among them, as powers $x_j \ge 0$, to maximise $\sum_j \ln(1 + g_j x_j)$."
    )
    regime = ["none dry", "one dry", "two dry"][4 - len(wet)]
    problem = Problem(regime, {"gains": gains, "energy": E}, [stem])
    part = problem.part(r"Give the budget the price $\mu$, and derive the form of the best powers.")
    part.method(
        r"The Lagrangian is $\sum_j \ln(1 + g_j x_j) + \mu(E - \sum_j x_j)$. Its slope in $x_j$ "
        r"is $1/(\sigma_j + x_j) - \mu$, where $\sigma_j = 1/g_j$ is the channel’s floor."
    )
    part.reason(
        "The slope is zero where $x_j > 0$, and at most zero where $x_j = 0$. "
        r"So $x_j = \max(0, 1/\mu - \sigma_j)$."
    )
    part = problem.part(
        "Find the best powers, and the price.",
        Number("powers", "The four powers, in the order of the gains", powers, terms=[level]),
        Number("price", r"The price $\mu$", 1 / level),
        hint="Try all four channels. If the level is below a floor, drop that one and try again.",
    )
    part.method(f"The floors are ${row(floors)}$.")
    part.method(rf"If all four channels are used, the level $1/\mu$ is {trials[0]}.")
    part.method(
        "That is below the highest floor, so drop the worst channel until the level is above "
        f"every floor that is left: {', then '.join(trials[1:])}."
        if trials[1:]
        else "That is above every floor, so no channel need be dropped."
    )
    part.answer(f"The powers are ${row(powers)}$.")
    part.answer(rf"The price is $\mu = 1/{n(level)} = {n(1 / level)}$.")
    part = problem.part(
        "Above what total energy are all four channels used? Does a little more energy than "
        "the transmitter has now raise the power of every channel? Give a reason.",
        Number("energy", "The energy above which all four are used", sum(depths), bound="least"),
        yes_or_no("all rise", "Does every power rise?", len(wet) == 4),
        hint="How much water brings the level up to the highest floor?",
    )
    part.method(f"The level must reach the highest floor, ${n(max(floors))}$.")
    part.answer(f"Filling the other three up to it takes ${total(depths)}$.")
    part.reason(
        "Yes: all four are under water, so they share the extra energy equally."
        if len(wet) == 4
        else "No: a channel whose floor is above the level still gets nothing."
    )
    return problem
