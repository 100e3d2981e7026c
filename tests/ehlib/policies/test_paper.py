"""paper_opt against the paper's own formulas, the numbers in the book, and the optimum."""

import math
import random
import re
from fractions import Fraction

import pytest

from ehlib import Scenario, certify, greedy, paper_opt, solve

PHI = (math.sqrt(5) - 1) / 2


def nats(powers, gamma2):
    return math.fsum(math.log1p(gamma2 * p) for p in powers)


def printed_ramp(N, a, E, r, gamma2):
    """The paper's loop over l, with Eqs. 13 and 14 mended. Returns k, α and the powers p."""

    def span(n):
        return (N - n) * r**n + sum(r**j for j in range(n))

    def equation_13(alpha, n):
        rest = E - (a + alpha) * sum(r**j for j in range(n))
        ramp = sum(r**j * (1 - r) / (1 + (a + alpha) * r**j * gamma2) for j in range(1, n))
        return -ramp + (N - n) * (1 - r**n) / (N - n + rest * gamma2)

    k = next((n for n in range(1, N) if a >= E / span(n)), N)
    found = []
    for n in range(1, min(k, N - 1) + 1):
        low, high = max(E / span(n) - a, 0), E / span(n - 1) - a
        if n > 1 and equation_13(low, n) > 0 > equation_13(high, n):
            for _ in range(100):
                middle = (low + high) / 2
                low, high = (middle, high) if equation_13(middle, n) > 0 else (low, middle)
        ramp = [(a + low) * r**j for j in range(n)]
        found.append((low, [a, *ramp[1:]] + [(E - sum(ramp)) / (N - n)] * (N - n)))
    return k, *max(found, key=lambda pair: nats(pair[1], gamma2))


def printed_table(N, a, E, r, gamma2):
    """Table III as printed, in exact arithmetic. Returns the powers p of each case that exists."""
    a, E, r, g = map(Fraction, (a, E, r, gamma2))
    one = E - a - (N - 1) * r * E / (N - 1 + r)
    two = E - a - (N * E - a) * r / (N + r)
    crossing = (E - a * (1 + (N - 1) * r)) / (1 + r)
    cases = {}

    alpha = max((E - N * a) / N, one)
    if alpha <= E - N * a:
        cases[1] = [a] + [(E - a - alpha) / (N - 1)] * (N - 1)
    cases[2] = [(E - max(0, E - N * a, two)) / N] * N

    low = max(E - a - E * (N - 2 + r) * r / ((1 + r) * r + N - 2), E / (1 + (N - 1) * r) - a)
    high = min(crossing, one)
    if 0 <= low <= high:
        alpha = E / ((N - 1) * (1 + r)) + E * (1 - r) * (N - 2) / (N - 1) - a
        alpha = min(max(alpha - r**2 * (N - 2) / ((1 + r) * (N - 1) * g), low), high)
        middle = [(E - (a + alpha) * (1 + r)) / ((N - 2) * r) for _ in range(N - 2)]
        cases[3] = [a, *middle, E + (a + alpha - E) / r]

    low = max(0, crossing, (E * (N - 1 - (N - 2) * r) - a * (r + N - 1)) / (N - 1 + (1 + r) * r))
    high = min((E - a) / (1 + r), two)
    if low <= high:
        alpha = g * (E - a) * ((1 + r) * N - r) - E * (N - 1) * (1 + r) * r * g - r**2 * (N - 1)
        alpha = min(max(alpha / (N * (1 + r) * g), low), high)
        middle = [(E - a - alpha * (1 + r)) / ((N - 1) * r)] * (N - 1)
        cases[4] = [*middle, E + (a + alpha - E) / r]
    return {case: [float(p) for p in powers] for case, powers in cases.items()}


def scenario(N, a, E, r, gamma2=1.0):
    """A scenario with the given a = γP₁₀ and r = βγ, both exact because γ is a power of 2."""
    gamma = 2.0 ** math.ceil(math.log2(max(r, 1)))
    return Scenario(N, a / gamma, E, gamma * gamma2, gamma2, r / gamma)


def checked(s):
    """OPT's schedule, after a check that it is feasible and that its throughput is its own."""
    opt = paper_opt(s)
    verdict = certify(s, opt.source, opt.relay)
    assert verdict.feasible, (s, verdict.violations[:1])
    assert opt.throughput == pytest.approx(verdict.throughput, rel=1e-10, abs=0), s
    assert opt.supplement >= 0
    return opt


@pytest.mark.parametrize(
    ("fields", "bits", "case"),
    [
        ((6, 0.01, 1, 2, 1, 0.75), 0.630776, "ramp (k = 6, l = 5)"),
        ((4, 0.1, 1, 1, 1, 0.9), 0.524551, "Table III, case 3"),
        ((6, 0.1, 1, 2, 1, 0.4), 0.605069, "Table III, case 4"),
        ((3, 0.45, 1, 1, 1, 0.7), 0.606458, "Table III, case 4"),
        ((2, 0.5, 1, 1, 1, 0.5), 0.5, "Table III, case 4"),
        ((4, 1, 1, 2, 1, 0.5, 1), 1.169925, "equal split (Remark 1)"),
        ((1, 1, 1, 2, 1, 0.4), 0.5, "equal split (Remark 1)"),
    ],
)
def test_named_cases(fields, bits, case):
    opt = checked(Scenario(*fields))
    assert opt.throughput == pytest.approx(bits, abs=5e-7)
    assert (opt.case, opt.policy) == (case, "OPT")
    assert case in repr(opt)


def test_it_stays_suboptimal_where_the_paper_is():
    s = Scenario(3, 0.45, 1, 1, 1, 0.7)
    assert paper_opt(s).throughput < greedy(s).throughput < solve(s).throughput


def test_ramp_matches_the_printed_loop():
    rng, lengths = random.Random(1), set()
    for _ in range(300):
        N, r = rng.randint(2, 14), 1 + 10 ** rng.uniform(-2, 0.5)
        a, gamma2 = rng.choice([0, 1, 1, 1]) * rng.random() ** 3 / N, 2.0 ** rng.randint(-7, 7)
        k, alpha, powers = printed_ramp(N, a, 1.0, r, gamma2)
        s = scenario(N, a, 1.0, r, gamma2)
        opt = checked(s)
        assert opt.source * s.gamma == pytest.approx(powers, abs=1e-9)
        assert opt.supplement == pytest.approx(alpha, abs=1e-9)
        length = min(sum(p < powers[-1] * (1 - 1e-9) for p in powers), N - 1)
        assert opt.case == f"ramp (k = {k}, l = {length})"
        lengths.add(length)
    assert lengths >= set(range(1, 11))


def test_a_long_ramp_matches_the_printed_loop():
    k, alpha, powers = printed_ramp(150, 1e-4, 1.0, 1.02, 32.0)
    s = scenario(150, 1e-4, 1.0, 1.02, 32.0)
    opt = checked(s)
    assert opt.source * s.gamma == pytest.approx(powers, rel=1e-9)
    assert opt.supplement == pytest.approx(alpha, rel=1e-9)
    assert opt.case.startswith(f"ramp (k = {k},")


def test_four_cases_match_the_printed_table():
    rng, winners = random.Random(2), set()
    for _ in range(600):
        N, r, gamma2 = rng.randint(2, 12), rng.uniform(0.01, 0.99), 2.0 ** rng.randint(-7, 9)
        a = rng.random() ** 2 * (N - (N - 1) * r) / N
        cases = printed_table(N, a, 1.0, r, gamma2)
        best = max(cases.values(), key=lambda powers: nats(powers, gamma2))
        opt = checked(scenario(N, a, 1.0, r, gamma2))
        assert opt.source == pytest.approx(best, abs=1e-12)
        assert opt.relay.sum() == pytest.approx(1, rel=1e-12)
        case = int(opt.case.removeprefix("Table III, case "))
        assert cases[case] == best
        winners.add(case)
    assert winners >= {3, 4}


@pytest.mark.parametrize("r", [1e-9, 1e-6, 1e-3, 1 - 1e-6])
@pytest.mark.parametrize("a", [0, 1e-12, 1e-7, 0.01])
@pytest.mark.parametrize("gamma2", [2.0**-30, 1.0, 2.0**30])
def test_no_digits_are_lost_in_the_table(r, a, gamma2):
    exact = max(nats(powers, gamma2) for powers in printed_table(9, a, 1, r, gamma2).values())
    opt = checked(scenario(9, a, 1.0, r, gamma2))
    assert opt.throughput == pytest.approx(exact / math.log(4), rel=1e-12, abs=0)


def test_theorem_8_1_says_when_it_is_optimal():
    rng, seen = random.Random(3), set()
    for _ in range(500):
        N, a, r = rng.randint(4, 10), rng.random(), rng.uniform(0.05, 0.95)
        gamma2 = 10 ** rng.uniform(-1, 3)
        w = max(r / (N - 2 + r + r * r), (a + r) / (N - 1 + r + r * r))
        rich, loud = a >= (N - 1 - (N - 2) * r) / (N - 1 + r), gamma2 * w * (1 - r - r * r) >= r
        s = scenario(N, a, 1.0, r, gamma2)
        same = paper_opt(s).source == pytest.approx(solve(s).source, abs=1e-8)
        assert same == (rich or loud), s
        assert r < PHI or not loud
        seen.add((rich, loud))
    assert len(seen) == 4


def test_corollary_8_2_says_when_it_is_optimal_with_three_phases():
    rng, seen = random.Random(5), set()
    for _ in range(300):
        a, r, gamma2 = rng.random(), rng.uniform(0.05, 0.95), 10 ** rng.uniform(-1, 3)
        w = max(r / (1 + r + r * r), (a + r) / (2 + r + r * r))
        rich, poor = a >= (2 - r) / (2 + r), a <= r / (1 + r + r * r)
        reasons = rich, poor, gamma2 * w * (1 - r - r * r) >= r
        s = scenario(3, a, 1.0, r, gamma2)
        assert (paper_opt(s).source == pytest.approx(solve(s).source, abs=1e-8)) == any(reasons), s
        seen.add(reasons)
    assert len(seen) == 6


@pytest.mark.parametrize("a", [0, 0.01, 0.05])
def test_a_ramp_of_all_n_phases_does_no_harm(a):
    # The paper's loop reaches l = N, where Eq. 13 has no root and α is its threshold.
    N, r = 4, 1.5
    seed = 1 / sum(r**j for j in range(N))
    s, relay = scenario(N, a, 1.0, r), [seed * r**j for j in range(N)]
    verdict = certify(s, [p / s.gamma for p in [a, *relay[1:]]], relay)
    assert f"k = {N}," in paper_opt(s).case
    assert verdict.feasible and verdict.throughput <= paper_opt(s).throughput * (1 + 1e-12)


def test_of_tied_cases_the_first_is_reported():
    N, a, E, r = 4, 5.0, 29.0, 0.5  # the best plateau is exactly a
    cases = printed_table(N, a, E, r, 1)
    assert cases[3] == cases[4] == [5, 5, 5, 3]
    assert checked(scenario(N, a, E, r)).case == "Table III, case 3"


def test_a_direct_link_is_the_substitution_of_gamma_star():
    for beta in (0.2, 0.5, 0.9):
        opt = checked(Scenario(5, 0.03, 1, 2, 1, beta, gamma_direct=0.5))
        plain = paper_opt(Scenario(5, 0.03, 1, 2, 2 / 1.5, beta))  # its γ is 1.5
        assert opt.source == pytest.approx(plain.source)
        assert opt.relay == pytest.approx(plain.relay)
        assert (opt.throughput, opt.case) == (pytest.approx(plain.throughput), plain.case)


@pytest.mark.parametrize("beta", [0, 0.2, 0.5, 1])
def test_one_phase(beta):
    opt = checked(Scenario(1, 0.1, 1, 2, 1, beta, bandwidth=3))
    assert (opt.case, opt.supplement) == ("single phase", 0)
    assert opt.powers() == (pytest.approx([0.1]), pytest.approx([0.2]))
    assert opt.throughput == pytest.approx(1.5 * math.log2(1.2))


@pytest.mark.parametrize("r", [0, 0.1, 0.5, 0.9, 1, 1.5, 40])
@pytest.mark.parametrize("a", [0, 0.05, 0.3, 0.45, 0.6, 0.9, 2])
def test_two_phases_are_always_optimal(a, r):
    for gamma2 in (0.01, 1, 100):
        s = scenario(2, a, 1.0, r, gamma2)
        assert checked(s).throughput == pytest.approx(solve(s).throughput, rel=1e-11)


@pytest.mark.parametrize(("a", "case"), [(0.1, 1), (0.5, 4)])
def test_with_two_phases_another_case_holds_the_schedule_of_case_3(a, case):
    opt = checked(scenario(2, a, 1.0, 0.5))
    assert opt.source == pytest.approx(printed_table(2, a, 1, 0.5, 1)[3])
    assert opt.case == f"Table III, case {case}"


def test_with_two_phases_a_negative_supplement_is_not_taken():
    a, r = 0.7, 0.5  # the table's case 3 has α = E/(1 + r) - a < 0, and p = (a, rE/(1 + r))
    opt = checked(scenario(2, a, 1.0, r))
    assert opt.source == pytest.approx([0.6, 0.4])
    assert nats(opt.source, 1) < nats([a, r / (1 + r)], 1)


@pytest.mark.parametrize("N", [2, 3, 10])
def test_without_harvest_the_source_spreads_what_it_has(N):
    opt = checked(Scenario(N, 0.1, 1, 2, 1, 0))
    assert opt.source == pytest.approx([0.1 / N] * N)
    assert (opt.case, opt.supplement) == ("Table III, case 2", pytest.approx(0.8))


@pytest.mark.parametrize("N", [1, 2, 3, 10])
@pytest.mark.parametrize("beta", [0, 0.2, 0.5, 1])
def test_empty_batteries(N, beta):
    assert checked(Scenario(N, 1, 0, 2, 1, beta)).throughput == 0
    assert checked(Scenario(N, 0, 0, 2, 1, beta)).throughput == 0
    opt = checked(Scenario(N, 0, 1, 2, 1, beta))
    assert opt.source[0] == 0
    assert (opt.throughput > 0) == (N > 1 and beta > 0)


@pytest.mark.parametrize("N", [2, 3, 7, 1000])
@pytest.mark.parametrize("share", [0, 0.5, 1 - 1e-13, 1])
@pytest.mark.parametrize("r", [1 - 1e-12, 1 - 2**-53, 1, 1 + 2**-52, 1 + 1e-12])
def test_a_loop_gain_of_one(N, share, r):
    opt = checked(scenario(N, share / N, 1.0, r))
    assert opt.source[1:] / opt.source[-1] == pytest.approx(1, rel=1e-8)
    assert opt.throughput == pytest.approx(nats([share / N] + [1 / N] * (N - 1), 1) / math.log(4))


@pytest.mark.parametrize("k", range(5))
def test_a_threshold_belongs_to_the_interval_above_it(k):
    span = (5 - k) * 2**k + 2**k - 1  # with r = 2 and E = span, the threshold is a = 1
    s = scenario(5, 1.0, span, 2.0)
    below, above = (s.replace(source_energy=s.source_energy * (1 + e)) for e in (-1e-12, 1e-12))
    for near in (below, s, above):
        assert checked(near).throughput == pytest.approx(solve(s).throughput, rel=1e-11)
    assert f"k = {k + 1}," in paper_opt(below).case
    for near in (s, above):
        assert (f"k = {k}," if k else "Remark 1") in paper_opt(near).case


@pytest.mark.parametrize("a", [5 / 8, 4 / 7, 1 / 5, 2 / 11, 1 / 7])
def test_the_borders_between_cases_are_continuous(a):
    # With N = 4 and r = 1/2: Remark 1, the end of the supplement, and where cases 1, 3, 4 meet.
    bits = [checked(scenario(4, a * (1 + e), 1.0, 0.5)).throughput for e in (-1e-13, 0, 1e-13)]
    assert bits == pytest.approx([bits[1]] * 3, rel=1e-12)


@pytest.mark.parametrize("scale", [1e-12, 1e-5, 1e7, 1e12])
@pytest.mark.parametrize("beta", [1e-6, 0.4, 0.75])
@pytest.mark.parametrize("direct", [0, 0.3])
def test_units_do_not_matter(scale, beta, direct):
    plain = paper_opt(Scenario(6, 0.01, 1, 2, 1, beta, direct))
    opt = checked(Scenario(6, 0.01 * scale, scale, 2 / scale, 1 / scale, beta, direct / scale))
    assert opt.throughput == pytest.approx(plain.throughput, rel=1e-12)
    assert opt.case == plain.case


def wide_scenario(rng, most_phases):
    def spread(low, high):
        return 10 ** rng.uniform(low, high)

    N, E = round(spread(0, math.log10(most_phases))), spread(-9, 9)
    r = rng.choice([spread(-9, 6), 1 + spread(-12, 0), 1 - spread(-12, -0.1)])
    a = E * rng.choice([0, spread(-9, 9), spread(-9, 0), spread(-1, 0) / N, max(1 - r, 0)])
    return scenario(N, a, E, r, spread(-9, 9) / E)


def compare_with_optimum(s, opt):
    best = solve(s).throughput
    assert best * (0.95 if s.loop_gain < 1 else 1 - 1e-9) <= opt.throughput <= best * (1 + 1e-9), s


@pytest.mark.filterwarnings("error")
def test_the_whole_range():
    rng = random.Random(4)
    for _ in range(400):
        s = wide_scenario(rng, 300)
        compare_with_optimum(s, checked(s))
        checked(s.replace(gamma_direct=s.gamma1 * rng.random()))
    for _ in range(400):
        s = wide_scenario(rng, 10**7)
        compare_with_optimum(s, paper_opt(s))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("r", [0.8, 1 + 1e-6, 1e6])
def test_a_million_phases(r):
    s = scenario(10**6, 0.0, 1.0, r)
    opt = paper_opt(s)
    compare_with_optimum(s, opt)
    harvest = s.beta * (opt.relay.cumsum() - opt.relay)
    assert (opt.source.cumsum() <= harvest * (1 + 1e-9)).all()
    assert opt.relay.sum() == pytest.approx(1, rel=1e-12)
    assert re.fullmatch(r"Table III, case 3|ramp \(k = 1000000, l = \d+\)", opt.case)


def test_it_wants_a_scenario():
    with pytest.raises(TypeError, match="must be a Scenario, got tuple"):
        paper_opt((6, 0.1, 1, 2, 1, 0.4))
