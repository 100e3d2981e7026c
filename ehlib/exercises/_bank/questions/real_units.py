"""Chapter 12: a link budget, and a throughput in bits."""

from __future__ import annotations

import math

from ehlib.exercises._bank.dice import Dice, below, require
from ehlib.exercises._bank.figures import compared, n
from ehlib.exercises._bank.problem import Number, Pick, Problem, question, yes_or_no

_FLOOR_DBM = -12
_DECIBELS = 0.03  # the share by which a quantity may be out, if its decibels were rounded to 0.1


@question(
    "12-real-units",
    "A link budget",
    ["fills, awake", "fills, asleep", "drains, awake", "drains, asleep"],
)
def link_budget(dice: Dice) -> Problem:
    megahertz, exponent = dice.one_of("434 868 915 2450"), dice.one_of("2 2.5 3")
    d1, d2 = dice.one_of("1.5 2 2.5 3 4 5"), dice.one_of("20 30 50 80 100 200 300 500 800")
    antenna, eta, power = dice.between(1, 6), dice.between(0.3, 0.7, 0.1), dice.between(17, 30)
    first_metre = 20 * math.log10(4 * math.pi * megahertz / 299.8)
    h1, h2 = (2 * antenna - first_metre - 10 * exponent * math.log10(d) for d in (d1, d2))
    beta, gamma = eta * 10 ** (h1 / 10), 10 ** ((h1 - h2) / 10)
    r, arriving = beta * gamma, power + h1
    require(0.02 < r < 50, not 0.8 < r < 1.25, abs(arriving - _FLOOR_DBM) > 1, abs(arriving) > 4)
    is_awake = arriving > _FLOOR_DBM
    even = d2 / r ** (1 / float(exponent))
    require(even > 2)

    stem = [
        f"A source is ${n(d1)}$ m from its relay, which is ${n(d2)}$ m from the destination. The "
        f"carrier is at $f = {n(megahertz)}$ MHz, every antenna has a gain of ${n(antenna)}$ dBi, "
        "and the two receivers are equally noisy. The source has a linear harvester, with the "
        rf"efficiency $\eta = {n(eta)}$.",
        r"The path loss over the first metre is $20 \log_{10}(4\pi f/c)$ dB, where $f$ is in hertz "
        r"and $c = 2.998 \times 10^8$ m/s. As a plain ratio, the loss over $d$ metres is $d^n$ "
        f"times as great, with $n = {n(exponent)}$. These losses leave out the antennas.",
    ]
    given = {"megahertz": megahertz, "exponent": exponent, "d1": d1, "d2": d2}
    given |= {"antenna": antenna, "eta": eta, "power": power}
    regime = f"{'fills' if r > 1 else 'drains'}, {'awake' if is_awake else 'asleep'}"
    problem = Problem(regime, given, stem)
    part = problem.part(
        "Find the power gains $|h_1|^2$ and $|h_2|^2$ of the two hops, in decibels.",
        Number("gains", "The first hop’s gain, then the second’s", [h1, h2], "dB", _DECIBELS),
        hint="Each hop has two antennas. A loss is a negative gain.",
    )
    part.method(
        rf"The first metre loses ${n(first_metre)}$ dB, and a hop of $d$ metres another "
        r"$n \times 10 \log_{10} d$. Its two antennas add their gains."
    )
    sums = (
        rf"${n(2 * antenna)} - {n(first_metre)} - {n(10 * exponent)} \log_{{10}}({n(d)}) = {n(h)}$"
        for d, h in ((d1, h1), (d2, h2))
    )
    part.answer(f"The gains are {' dB and '.join(sums)} dB.")
    part = problem.part(
        r"Find $\beta$ and the loop gain $r$. Does a phase with matched hops fill the source’s "
        "battery, or drain it?",
        Number("beta", r"$\beta$", beta, tolerance=_DECIBELS),
        Number("loop gain", "$r$", r, tolerance=_DECIBELS),
        Pick("battery", "The battery", "Fills" if r > 1 else "Drains", ["Fills", "Drains"]),
        hint=r"Turn decibels into plain ratios. The noise cancels in $\gamma$.",
    )
    part.answer(rf"$\beta = \eta |h_1|^2 = {n(eta)} \times 10^{{{n(h1 / 10)}}} = {n(beta)}$.")
    part.method(
        rf"The noise cancels in $\gamma = |h_1|^2/|h_2|^2$, which is ${n(h1 - h2)}$ dB, "
        f"or ${n(gamma)}$."
    )
    part.answer(rf"$r = \beta\gamma = {n(r)}$, so the battery {'fills' if r > 1 else 'drains'}.")
    part = problem.part(
        "How far from the relay would the destination have to be for $r = 1$?",
        Number("distance", "The distance", even, "m", _DECIBELS),
        hint="Only the second hop changes. How does $r$ depend on its length?",
    )
    part.method("Only the second hop’s length $d_2$ changes, and $r$ is proportional to $d_2^n$.")
    part.answer(f"$d_2 = {n(d2)}/{n(r)}^{{1/{n(exponent)}}} = {n(even)}$ m.")
    part = problem.part(
        f"The relay sends at ${n(power)}$ dBm. A real harvester gives nothing below an input of "
        f"${_FLOOR_DBM}$ dBm. Find its input. What does that mean for your value of $r$?",
        Number("input", "The harvester’s input", arriving, "dBm", _DECIBELS),
        yes_or_no("awake", "Does the harvester work?", is_awake),
        hint="The relay’s signal crosses the first hop backwards. The efficiency comes later.",
    )
    part.method("The relay’s signal crosses the first hop backwards, so add that hop’s gain.")
    part.answer(f"The input is ${n(power)} - {n(-h1)} = {n(arriving)}$ dBm.")
    part.reason(
        r"That is above the floor. So $r$ stands, as far as $\eta$ is right at this input."
        if is_awake
        else "That is below the floor. So at this power nothing is harvested, and in truth $r = 0$."
    )
    return problem


@question("12-real-units", "From joules to bits", ["the source limits", "the relay limits"])
def real_bits(dice: Dice) -> Problem:
    N, kilohertz = dice.choose([5, 10, 20]), dice.one_of("50 100 125 200 250")
    milliseconds, figure = dice.one_of("2 5 10 20"), dice.between(3, 10)
    loss1, loss2 = dice.between(35, 60), dice.between(105, 130)
    picojoules, millijoules = dice.one_of("2 5 10 20 50 100 200 500"), dice.one_of("1 2 5 10 20")
    eta = dice.between(0.3, 0.7, 0.1)
    B, T, P10, P20 = kilohertz * 1000, milliseconds / 1000, picojoules / 10**12, millijoules / 1000
    noise = 4.004e-21 * 10 ** float(figure / 10) * B
    h1, h2 = 10 ** float(-loss1 / 10), 10 ** float(-loss2 / 10)
    g1, g2 = h1 / (noise * T), h2 / (noise * T)
    snrs = [g1 * P10 / N, g2 * P20 / N]
    source_limits = below(*snrs)
    C = N * B * T * math.log2(1 + min(snrs))
    factor = 1 + eta * h1 * P20 / P10
    require(min(snrs) > 0.3, max(snrs) < 3000, 1.1 < factor < 200)

    stem = [
        f"A link has ${N}$ phases, each of two slots. A slot lasts $T = {n(milliseconds)}$ ms, "
        f"and the bandwidth is $B = {n(kilohertz)}$ kHz. Antennas included, the first hop loses "
        f"${n(loss1)}$ dB and the second ${n(loss2)}$ dB. The source has "
        f"$P_{{1,0}} = {n(picojoules)}$ pJ to radiate, and the relay "
        f"$P_{{2,0}} = {n(millijoules)}$ mJ.",
        rf"Thermal noise has the density $4.004 \times 10^{{-21}}$ W/Hz, and each receiver has a "
        f"noise figure of ${n(figure)}$ dB.",
    ]
    given = {"phases": N, "bandwidth": B, "slot": T, "figure": figure, "eta": eta}
    given |= {"loss1": loss1, "loss2": loss2, "source_energy": P10, "relay_energy": P20}
    weaker = "source" if source_limits else "relay"
    problem = Problem(f"the {weaker} limits", given, stem)
    part = problem.part(
        r"Find the gains $\gamma_1$ and $\gamma_2$, as the SNR that one joule buys in a slot.",
        Number("gains", r"$\gamma_1$ and $\gamma_2$, per joule", [g1, g2], tolerance=_DECIBELS),
        hint="A joule that is spent in a slot of $T$ seconds is a power of $1/T$ watts.",
    )
    part.method(
        rf"The noise is $N_0 B = 4.004 \times 10^{{-21}} \times 10^{{{n(figure / 10)}}} "
        rf"\times {n(B)} = {n(noise)}$ W."
    )
    part.method(r"A joule in a slot is $1/T$ watts, so $\gamma_i = |h_i|^2/(N_0 B T)$.")
    part.answer(rf"$\gamma_1 = {n(g1)}$ and $\gamma_2 = {n(g2)}$, per joule.")
    part = problem.part(
        "With no harvesting, find the SNR of each phase in the optimum, and the number of bits "
        "delivered in all. Which node limits the link?",
        Number("snr", "The SNR", min(snrs), tolerance=_DECIBELS),
        Number("bits", "The number of bits", C, "bits", _DECIBELS),
        Pick("weaker", "The node that limits it", f"The {weaker}", ["The source", "The relay"]),
        hint="Each node spreads its energy evenly. A hop sends for one slot of each phase.",
    )
    part.method(
        r"Even shares are best. The first hop then has $\gamma_1 P_{1,0}/N = "
        rf"{n(snrs[0])}$, and the second $\gamma_2 P_{{2,0}}/N = {n(snrs[1])}$."
    )
    part.answer(
        f"Since ${compared(*snrs)}$, the {weaker} limits it, at an SNR of ${n(min(snrs))}$."
    )
    part.method(
        r"A phase delivers $BT \log_2(1 + \mathrm{SNR})$ bits, "
        rf"with $BT = {n(B)} \times {n(T)} = {n(B * T)}$."
    )
    part.answer(rf"In all, ${N} \times {n(B * T)} \log_2({n(1 + min(snrs))}) = {n(C)}$ bits.")
    part = problem.part(
        rf"A linear harvester with $\eta = {n(eta)}$ is fitted. It can multiply the bits by at "
        r"most $1 + \beta P_{2,0}/P_{1,0}$. Evaluate that bound. Does the harvester help at all? "
        "Give a reason.",
        Number("bound", "The bound", factor, tolerance=_DECIBELS, bound="greatest"),
        yes_or_no("helps", "Does the harvester help?", source_limits),
        hint="A bound need not be reached. Which node was short of energy?",
    )
    part.method(rf"$\beta = \eta |h_1|^2 = {n(eta * h1)}$.")
    part.answer(rf"The bound is $1 + ({n(eta * h1 * P20)})/({n(P10)}) = {n(factor)}$.")
    part.reason(
        "Yes. The source is the weaker, so its harvest raises the SNR of the later phases."
        if source_limits
        else "No. The relay already spends its budget evenly, and no schedule can beat that."
    )
    return problem
