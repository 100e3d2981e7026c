"""Each question's answers, found from its given numbers by ehlib or by a search.

A function is named after its question, and uses none of the formulas of the worked solution.
Besides the answers, it names the `regime` that it finds, and asserts what the question states.
"""

import math
import re
from dataclasses import fields

import numpy as np
from pytest import approx
from scipy.optimize import brentq, linprog, minimize_scalar

import ehlib
from ehlib import Scenario, best_with_supplement, certify, paper_opt, solve
from ehlib.radio import LinkBudget

NATS = 2 * math.log(2)  # in a bit of throughput, with B = 1


def scenario(given, **changes):
    names = {field.name for field in fields(Scenario)}
    return Scenario(**{name: x for name, x in (given | changes).items() if name in names})


def yes(is_so):
    return "Yes" if is_so else "No"


def boundary(holds, low, high):
    """The point between low and high at which a test stops holding."""
    for _ in range(36):
        middle = (low + high) / 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low


def forwarded(schedule):
    return schedule.source * schedule.scenario.gamma_star


def held(s, source, relay):
    """The source's battery before each phase: how far `certify` lets it overspend there."""
    levels = []
    for j in range(s.phases):
        spent = [*source[:j], 1000] + [0] * (s.phases - j - 1)
        broken = certify(s, spent, relay).violations
        levels.append(1000 - next(v.excess for v in broken if v[:2] == ("causality", j + 1)))
    return np.array(levels)


def emptied(schedule):
    """Whether the source empties its battery, in each phase."""
    return list(np.isclose(schedule.source, held(schedule.scenario, *schedule.powers())))


def is_optimal(s, throughput):
    return throughput > solve(s).throughput * (1 - 1e-10)


def splits_equally(s):
    share = [s.relay_energy / s.phases] * s.phases
    return not certify(s, np.divide(share, s.gamma_star), share, tolerance=1e-13).violations


def battery(given):
    s, source, relay = scenario(given), given["source"], given["relay"]
    broken = certify(s, source, relay).violations
    names = [rf"$\mathrm{{EC}}_{v.phase}$" if v[0] == "causality" else "The budget" for v in broken]
    (name,) = names or ["None"]
    sent1, sent2 = list(source), list(relay)
    while cut := certify(s, sent1, sent2).violations:
        (sent2 if cut[0].constraint == "budget" else sent1)[cut[0].phase - 1] -= cut[0].excess
    return {
        "regime": {"None": "feasible", "The budget": "over budget"}.get(name, "too soon"),
        "battery": held(s, source, relay),
        "broken": name,
        "snr": np.minimum(np.multiply(sent1, s.gamma1), np.multiply(sent2, s.gamma2)),
        "bits": certify(s, sent1, sent2).throughput,
    }


def simple_rules(given):
    greedy, equal = ehlib.greedy(scenario(given)), ehlib.equal(scenario(given))
    winner = "GRE" if greedy.throughput > equal.throughput else "EQ"
    if winner == "EQ":  # the reason that the solution gives
        assert np.std(equal.relay) < np.std(greedy.relay)
    return {
        "regime": f"{winner} wins",
        "greedy": greedy.relay,
        "equal": equal.relay,
        "bits": [greedy.throughput, equal.throughput],
        "winner": winner,
    }


def water_filling(given):
    floors, energy = 1 / np.array(given["gains"]), given["energy"]
    powers, more = (np.array(ehlib.water_fill(floors, energy + x)) for x in (0, 1e-7))
    return {
        "regime": ["none dry", "one dry", "two dry"][sum(powers == 0)],
        "powers": powers,
        "price": np.log((floors + more) / (floors + powers)).sum() / 1e-7,
        "energy": boundary(lambda total: 0 in ehlib.water_fill(floors, total), 0, 100),
        "all rise": yes(all(more > powers)),
    }


def leftover(given):
    s, relay = scenario(given), given["relay"]
    source = [p / s.gamma for p in relay]
    before = certify(s, source, relay)
    assert not before.violations and sum(relay) < s.relay_energy
    stores = [held(s, source, relay)[2], s.relay_energy - sum(relay[:2])]
    # The last phase is a link of its own, after a phase in which only a supplement is sent.
    limits = [[1, 1], [-s.beta, 1 / s.gamma]]
    added, last = linprog([1e-4, -1], limits, stores[::-1]).x
    after = certify(s, [*source[:2], last / s.gamma], [relay[0], relay[1] + added, last])
    assert not after.violations
    spends_all = not is_optimal(s, solve(s.replace(relay_energy=0.99 * s.relay_energy)).throughput)
    regime = "the source needs a supplement" if added else "the source keeps up"
    return {
        "regime": regime if s.beta else "no harvest",
        "held": stores,
        "last": last,
        "added": added,
        "bits": [before.throughput, after.throughput],
        "spends all": yes(spends_all),
    }


def tidying(given):
    s, source, relay = scenario(given), given["source"], given["relay"]
    before = certify(s, source, relay)
    assert not before.violations
    snr = np.minimum(np.multiply(source, s.gamma1), np.multiply(relay, s.gamma2))
    source, relay = snr / s.gamma1, snr / s.gamma2
    relay[0] += (alpha := s.relay_energy - relay.sum())

    def loses_nothing(delay):
        after = certify(s, source, relay + [-delay, delay, 0], tolerance=1e-13)
        return not after.violations and after.throughput > before.throughput - 1e-12

    delay = boundary(loses_nothing, 0, s.relay_energy)
    return {
        "regime": "all of it can wait" if delay == approx(alpha) else "some of it can wait",
        "supplement": alpha,
        "source": source,
        "relay": relay,
        "battery": s.gamma * held(s, source, relay),
        "delay": delay,
    }


def prices(given):
    s = scenario(given)

    def saving(kept=(0, 0, 0), more=0):
        """The schedule that keeps these amounts in the battery, with more for the relay."""
        a, r = s.gamma * s.source_energy, s.loop_gain
        equations = [[1, 0, 0, 0], [1 - r, 1, 0, -r], [1 - r, 1 - r, 1, -r], [1, 1, 1, 1]]
        *p, alpha = np.linalg.solve(equations, [*(a - np.array(kept)), s.relay_energy + more])
        return np.array(p), alpha, certify(s, np.divide(p, s.gamma), np.add(p, [alpha, 0, 0]))

    p, alpha, verdict = saving()
    assert not verdict.violations and p[0] + alpha == approx(given["first"])

    def price(kept=(0, 0, 0), more=0):
        """A price is the slope of the throughput, as its constraint is eased."""
        ahead, behind = (saving(np.multiply(kept, h), more * h)[2] for h in (1e-5, -1e-5))
        return NATS * (ahead.throughput - behind.throughput) / 2e-5

    lambdas = [price(-np.eye(3)[j]) for j in range(3)]
    optimal = is_optimal(s, verdict.throughput)
    if optimal:
        assert lambdas == approx(NATS / s.gamma * np.array(verdict.multipliers[0]), rel=1e-5)
    return {
        "regime": "optimal" if optimal else f"phase {np.argmin(lambdas) + 1} should save",
        "powers": p,
        "supplement": alpha,
        "mu": price(more=1),
        "lambdas": lambdas,
        "optimal": yes(optimal),
    }


def equal_split(given):
    s = scenario(given)
    threshold = boundary(lambda x: not splits_equally(s.replace(source_energy=x)), 0, 100)
    share = [s.relay_energy / s.phases] * s.phases
    poorer = s.replace(source_energy=0.999 * threshold)
    (broken,) = certify(poorer, np.divide(share, s.gamma), share).violations
    limit = solve(s.replace(source_energy=1000)).throughput
    optimal = solve(s).throughput > limit * (1 - 1e-10)
    tried = [*range(1, 21), 1000]
    least = next((N for N in tried if splits_equally(s.replace(phases=N))), 0)
    regime = f"r {'<' if s.loop_gain < 1 else '>'} 1, {'enough' if optimal else 'short'}"
    return {
        "regime": regime if least else f"{regime} for ever",
        "threshold": threshold,
        "hardest": {1: "First", s.phases: "Last"}[broken.phase],
        "optimal": yes(optimal),
        "limit": limit,
        "phases": least,
    }


def thresholds(given):
    s = scenario(given)

    def short_for(energy):
        case = re.search(r"k = (\d)", paper_opt(s.replace(source_energy=energy)).case)
        return int(case[1]) if case else 0

    k, unaided = short_for(s.source_energy), best_with_supplement(s, 0)
    assert sum(emptied(unaided)) == k
    if k in (1, 4):  # what the solution says of a supplement
        assert (solve(s).supplement > 1e-9) == (k == 4)
    return {
        "regime": {1: "short for one phase", 4: "short to the end"}.get(k, "short for some phases"),
        "thresholds": [boundary(lambda x, j=j: short_for(x) > j, 0, 20) for j in range(4)],
        "k": k,
        "powers": unaided.relay,
        "bits": unaided.throughput,
    }


def ramp(given):
    s, best = scenario(given), solve(scenario(given))
    assert emptied(best)[:2] == [True, True] and np.ptp(best.relay[2:]) < 1e-9
    assert paper_opt(s).throughput == approx(best.throughput)

    def two_phase_ramp(v):
        """The verdict on phases 2 to N, for a source that phase 1 has emptied."""
        rest = (s.relay_energy - v - s.loop_gain * v) / (s.phases - 2)
        relay = [v, s.loop_gain * v] + [rest] * (s.phases - 2)
        source = [0, *np.divide(relay[1:], s.gamma)]
        return certify(s.replace(source_energy=0), source, relay, tolerance=1e-13)

    most = s.relay_energy / (1 + s.loop_gain)
    peak = minimize_scalar(
        lambda v: -two_phase_ramp(v).throughput, bounds=(0, most), options={"xatol": 1e-10}
    )
    regime = "the battery sets it" if emptied(best)[2] else "the slope is zero"
    return {
        "regime": regime if best.supplement > 1e-9 else "no supplement",
        "affordable": boundary(lambda v: two_phase_ramp(v).violations, 0, most),
        "root": peak.x,
        "supplement": best.supplement,
        "powers": forwarded(best),
        "bits": best.throughput,
    }


def step(given):
    s, best = scenario(given), solve(scenario(given))
    p, case = forwarded(best), paper_opt(s).case
    assert not splits_equally(s) and emptied(best)[-1] and np.ptp(p[1:-1]) < 1e-9
    assert paper_opt(s).throughput == approx(best.throughput)
    regime = {"Table III, case 3": "weak first phase", "Table III, case 4": "plateau and step"}
    return {
        "regime": regime[case] if best.supplement > 1e-9 else "no supplement",
        "purse": p.sum() + s.loop_gain * p[-1],
        "powers": p,
        "supplement": best.supplement,
        "bits": best.throughput,
    }


def middle_phases(given):
    s = scenario(given)
    assert not splits_equally(s)

    def is_flat(gamma2):
        middle = solve(s.replace(gamma1=s.gamma * gamma2, gamma2=gamma2)).relay[1:-1]
        return np.ptp(middle) < 1e-10 * middle[0]

    def last_slack(w):
        p = np.array([min(s.gamma * s.source_energy, w), *[w] * (s.phases - 2), s.loop_gain * w])
        return s.source_energy + s.beta * (s.relay_energy - p[-1]) - p.sum() / s.gamma

    holds, is_rich, w0 = is_flat(s.gamma2), is_flat(1e-3), brentq(last_slack, 0, 100)
    if not holds:  # what the last part states, and its answer
        best = solve(s)
        p = forwarded(best)
        falls = [j for j in range(2, s.phases - 1) if p[j] < p[j - 1] * (1 - 1e-9)]
        assert falls and all(emptied(best)[j] and emptied(best)[j + 1] for j in falls)
        assert all(p[j + 1] == approx(s.loop_gain * p[j]) for j in falls)
    if is_rich:  # the solver cannot show where the second condition starts, so solve it
        gain = max(0, s.loop_gain / w0 / (1 - s.loop_gain - s.loop_gain**2))
    else:
        gain = boundary(lambda gamma2: not is_flat(gamma2), 0, 1000) if is_flat(1000) else 0
    regime = "holds: high SNR" if holds else "fails: low SNR" if gain else "fails at every SNR"
    return {
        "regime": "holds: rich source" if is_rich else regime,
        "plateau": w0,
        "holds": yes(holds),
        "opt": yes(is_optimal(s, paper_opt(s).throughput)),
        "gain": gain,
    }


def first_phase(given):
    s, best = scenario(given), solve(scenario(given))
    assert not splits_equally(s) and emptied(best)[1]
    p = forwarded(best)

    def is_allowed(p1):
        """Whether the source can send p₁, and the relay can then match all that it has left."""
        relay = [p1, s.relay_energy - p1]
        return (
            p1 <= s.gamma * s.source_energy
            and s.gamma * held(s, [p1 / s.gamma, 0], relay)[1] <= relay[1]
        )

    cause = "battery empty" if emptied(best)[0] else "slope zero"
    cause = cause if best.supplement > 1e-9 else "no supplement"
    assert p[0] > p[1] or emptied(best)[0]  # the true half
    return {
        "regime": "holds" if p[0] < p[1] else f"fails: {cause}",
        "most": boundary(is_allowed, 0, s.relay_energy),
        "powers": p,
        "supplement": best.supplement,
        "bits": best.throughput,
        "holds": yes(p[0] <= best.relay[1]),
    }


def _ceilings(s, alpha):
    """Each phase's power, if the battery is emptied up to it (r > 1) or from it on (r < 1)."""
    N, r, a = s.phases, s.loop_gain, s.gamma * s.source_energy
    spending = np.tri(N) - r * np.tri(N, k=-1)
    income = [a] + [a + r * alpha] * (N - 1)
    if r < 1:  # the budget takes the place of EC₁
        spending[0], income[0] = 1, s.relay_energy - alpha
    return [a, *np.linalg.solve(spending, income)[1:]]


def ceilings(given):
    s = scenario(given)
    c = _ceilings(s, 0)

    def poured(alpha):
        c = _ceilings(s, alpha)
        w = brentq(lambda w: np.minimum(w, c).sum() + alpha - s.relay_energy, 0, max(c), xtol=1e-14)
        p = np.minimum(w, c)
        verdict = certify(s, p / s.gamma, p + [alpha, 0, 0, 0])
        assert not verdict.violations
        return w, p, verdict.throughput

    w, p, bits = poured(0)
    slope = NATS * (poured(1e-7)[2] - bits) / 1e-7  # this is m(w)·(D/v − 1)
    seed = c[0] if s.loop_gain > 1 else s.loop_gain * c[-1]
    optimal, shape = is_optimal(s, bits), "ramp" if s.loop_gain > 1 else "tail"
    return {
        "regime": f"{shape}: it {'does not' if optimal else 'pays'}",
        "ceilings": c,
        "powers": p,
        "bits": bits,
        "dividend": seed * (slope * (1 / s.gamma2 + w) + 1),
        "optimal": yes(optimal),
    }


def level(given):
    def seed_is_smaller(budget):
        best = solve(s := scenario(given, relay_energy=budget))
        left = s.gamma * (s.source_energy + s.beta * budget - best.source.sum())
        seed = s.gamma * s.source_energy + best.supplement if s.loop_gain > 1 else left
        return best.supplement < 1e-9 or seed < given["seed"]

    s = scenario(given, relay_energy=boundary(seed_is_smaller, 0, 1000))
    best = solve(s)
    p, clipped = forwarded(best), sum(emptied(best)[1:])
    shapes = ["short ramp", "long ramp"] if s.loop_gain > 1 else ["step", "tail"]
    return {
        "regime": shapes[clipped - 1],
        "ceilings": _ceilings(s, best.supplement),
        "level": p.max(),
        "powers": p,
        "budget": s.relay_energy,
        "supplement": best.supplement,
        "expected": yes(is_optimal(s, paper_opt(s).throughput)),
    }


def _substituted(s):
    return s.replace(gamma2=s.gamma1 / s.gamma_star, gamma_direct=0)


def substitution(given):
    s = scenario(given)
    best = solve(without := _substituted(s))
    is_rich, exact = splits_equally(s), is_optimal(s, best.throughput)
    assert is_rich or (best.supplement > 0 and all(emptied(best)))
    return {
        "regime": f"{'rich' if is_rich else 'poor'} source: {'exact' if exact else 'not exact'}",
        "powers": forwarded(best),
        "bits": best.throughput,
        "mu": NATS * certify(without, *best.powers()).multipliers[1],
        "exact": yes(exact),
    }


def two_routes(given):
    s, best = scenario(given), solve(scenario(given))
    snr = s.gamma_direct * best.source + s.gamma2 * best.relay
    assert np.ptp(snr) < 1e-8 and best.supplement == 0 and emptied(best)[-1]
    return {
        "regime": f"phase {sum(best.relay > 1e-9)} is mixed",
        "level": snr[0] * s.gamma_star / s.gamma1,
        "relay": best.relay,
        "source": best.source,
        "bits": [best.throughput, solve(_substituted(s)).throughput],
    }


def link_budget(given):
    antennas = dict.fromkeys(
        ["source_gain_dbi", "relay_gain_dbi", "destination_gain_dbi"], given["antenna"]
    )
    link = LinkBudget(
        phases=1,
        source_energy=1,
        relay_energy=1,
        distance1=given["d1"],
        distance2=given["d2"],
        frequency=given["megahertz"] * 1e6,
        bandwidth=1e5,
        slot=1,
        efficiency=given["eta"],
        path_loss_exponent=given["exponent"],
        **antennas,
    )
    s, arriving = link.scenario(), given["power"] + 10 * math.log10(link.gain1)
    fills = "Fills" if s.loop_gain > 1 else "Drains"
    return {
        "regime": f"{fills.lower()}, {'awake' if arriving > -12 else 'asleep'}",
        "gains": 10 * np.log10([link.gain1, link.gain2]),
        "beta": s.beta,
        "loop gain": s.loop_gain,
        "battery": fills,
        "distance": brentq(lambda d: link.replace(distance2=d).scenario().loop_gain - 1, 1, 1e5),
        "input": arriving,
        "awake": yes(arriving > -12),
    }


def real_bits(given):
    frequency = 299_792_458 / (4 * math.pi) * 10**1.5  # free space loses 30 dB in the first metre
    link = LinkBudget(
        **{
            key: given[key]
            for key in ("phases", "source_energy", "relay_energy", "bandwidth", "slot")
        },
        distance1=10 ** ((given["loss1"] - 30) / 20),
        distance2=10 ** ((given["loss2"] - 30) / 20),
        frequency=frequency,
        efficiency=given["eta"],
        noise_figure_db=given["figure"],
    )
    s, bare = link.scenario(), link.replace(efficiency=0)
    report = bare.read(solve(bare.scenario()))
    richer = solve(bare.replace(source_energy=2 * s.source_energy).scenario())
    weaker = "source" if richer.throughput > report.bits * (1 + 1e-9) else "relay"
    bound = 1 + s.beta * s.relay_energy / s.source_energy
    assert solve(s).throughput <= bound * report.bits
    return {
        "regime": f"the {weaker} limits",
        "gains": [s.gamma1, s.gamma2],
        "snr": report.snr[0],
        "bits": report.bits,
        "weaker": f"The {weaker}",
        "bound": bound,
        "helps": yes(solve(s).throughput > report.bits * (1 + 1e-9)),
    }
