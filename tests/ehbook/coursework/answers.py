"""Answers that students give: mistaken, borrowed, fitted, or right in another form."""

import contextlib
import io
from functools import cache

import numpy as np

from ..marking.cohort import FULL, assignments, model

# For each student: the assignment, the marks due, and their edits to the model answers.
MISTAKES = {
    "slips": [
        (
            "hw1",
            [2, 0, 2, 0, 0, 0],
            [
                ("q1-answer", "s.gamma_direct * source + ", ""),
                ("q2-answer", "levels[-1] - spent", "max(levels[-1] - spent, 0)"),
                ("q3-answer", "np.cumsum([0, *relay[:-1]])", "np.cumsum(relay)"),
                ("q4-answer", "s.gamma ", "s.gamma1 "),
                ("q5-answer", "fuel) / remaining", "fuel) / s.phases"),
                ("q6-answer", "s.beta * second", "s.beta * wish2"),
            ],
        ),
        (
            "hw2",
            [0, 0, 0, 2, 3],
            [
                ("q1-answer", "(m - 1) * d", "m * d"),
                ("q2-answer", "shortfall.max()", "shortfall[-1]"),
                ("q3-answer", "beta if beta <= 1 else None", "beta"),
                ("q4-answer", "subs(j, N)", "subs(j, N + 1)"),
                ("q5-lids-answer", "return powers", "return np.minimum(pour(floors, total), lids)"),
            ],
        ),
        (
            "hw3",
            [2, 2, 0, 0, 5],
            [
                (
                    "q1-answer",
                    "ramp += height",
                    "ramp = (height * s.loop_gain - 1) / (s.loop_gain - 1)",
                ),
                ("q2-answer", "s.relay_energy - alpha", "s.relay_energy"),
                ("q3-answer", "s.source_energy, 0.0)", "s.source_energy, -np.inf)"),
                ("q4-answer", "gamma2 * plateau", "plateau"),
                (
                    "q5-answer",
                    "ramp_schedule(s, extra)[0]",
                    "ehlib.best_with_supplement(s, extra).source",
                ),
            ],
        ),
        (
            "hw4",
            [2, 2, 0, 5],
            [
                ("q1-answer", "for energy in (0.01, 0.1, 1, 10)", "for energy in (0.3,)"),
                ("q2-answer", "np.maximum(K / cost - 1, 0)", "K / cost - 1"),
                ("q3-answer", "-np.diff([*totals, 0])", "totals"),
                (
                    "q4-answer",
                    "        left, right =",
                    "        if high - low < 1e-9:\n            break\n        left, right =",
                ),
            ],
        ),
        (
            "hw5",
            [0, 0, 0, 6],
            [
                (
                    "q1-answer",
                    "np.max(np.cumsum(source) - harvested)",
                    "sum(source) - harvested[-1]",
                ),
                ("q2-answer", "(1 - beta) * relay_power", "relay_power"),
                ("q3-answer", "link.bandwidth * ", ""),
                (
                    "q4-answer",
                    "best(least_total(high), high)",
                    "best(1.01 * least_total(high), high)",
                ),
            ],
        ),
    ],
    "other slips": [
        (
            "hw1",
            [0, 2, 2, 3, 3, 2],
            [
                ("q1-answer", "np.log2", "np.log"),
                ("q3-answer", "slack = 1 + 1e-9", "slack = 1"),
            ],
        ),
        ("hw2", [2, 3, 2, 4, 5], [("q1-answer", "solution[x]", "u - solution[d]")]),
        (
            "hw5",
            [2, 1, 3, 3],
            [
                ("q2-answer", "root != gamma1", "root == gamma1"),
                (
                    "q4-answer",
                    "best(least_total(high), high)",
                    "best(1.05 * least_total(high), high)",
                ),
            ],
        ),
    ],
    "shortcuts": [
        (
            "hw1",
            [1, 2, 2, 3, 3, 2],
            [
                ("q1-answer", "s.bandwidth / 2", "1 / 2"),
                ("q3-answer", "received * slack", "received + 1e-9"),
            ],
        ),
        (
            "hw3",
            [2, 0, 2, 3, 0],
            [
                (
                    "q1-answer",
                    "ramp += height",
                    "r = s.loop_gain; ramp = k + 1 if r == 1 else (r ** (k + 1) - 1) / (r - 1)",
                ),
                (
                    "q2-answer",
                    "    source, relay = [], []",
                    "    from ehlib import plain\n"
                    "    return plain.schedule(s, alpha, fuel, '').powers()",
                ),
                (
                    "q5-answer",
                    "    low, high = 0.0",
                    "    from ehlib.plain import solve_relayed\n"
                    "    return solve_relayed(s)[0]\n"
                    "    low, high = 0.0",
                ),
            ],
        ),
        (
            "hw4",
            [4, 3, 2, 0],
            [
                (
                    "q4-answer",
                    "    def forwarding(",
                    "    from ehlib.plain import schedule, solve_relayed\n"
                    "    return schedule(s, *solve_relayed(s), '').powers()\n"
                    "    def forwarding(",
                )
            ],
        ),
        (
            "hw5",
            [2, 2, 3, 0],
            [
                (
                    "q4-answer",
                    "best(least_total(high), high).powers()",
                    "steady_design(link, target)",
                )
            ],
        ),
    ],
}

# Answers that hand the whole problem to a general solver.
GENERAL_SOLVERS = {
    "hw2": {
        "q5-answer": "from scipy.optimize import minimize\n"
        "def pour(floors, total):\n"
        "    rule = {'type': 'eq', 'fun': lambda p: p.sum() - total}\n"
        "    loss, start = lambda p: -np.log(floors + p).sum(), np.ones(len(floors))\n"
        "    return minimize(loss, start, bounds=[(0, None)], constraints=rule, tol=1e-15).x",
        "q5-lids-answer": "def pour_with_lids(floors, lids, total):\n"
        "    import cvxpy as cp\n"
        "    p = cp.Variable(len(floors), nonneg=True)\n"
        "    aim = cp.Maximize(cp.sum(cp.log(floors + p)))\n"
        "    cp.Problem(aim, [p <= lids, cp.sum(p) <= total]).solve()\n"
        "    return p.value",
    },
    "hw4": {
        "q4-answer": "import cvxpy as cp\n"
        "def true_solver(s):\n"
        "    a, b = cp.Variable(s.phases, nonneg=True), cp.Variable(s.phases, nonneg=True)\n"
        "    bits = cp.sum(cp.log1p(cp.minimum(s.gamma1 * a, s.gamma2 * b)))\n"
        "    causal = cp.cumsum(a) <= s.source_energy + s.beta * (cp.cumsum(b) - b)\n"
        "    cp.Problem(cp.Maximize(bits), [causal, cp.sum(b) <= s.relay_energy]).solve()\n"
        "    return a.value, b.value",
    },
}

# Each way of reaching ehlib appears at least once.
BORROWED = {
    "hw1": {
        "q1-answer": "def throughput(s, a, b): return ehlib.certify(s, a, b).throughput",
        "q2-answer": "from ehlib._model.schedule import Listed\n"
        "def source_battery(s, a, b):\n"
        "    return ehlib.Schedule(s, '', (Listed(a, b),), 0).source_battery",
        "q3-answer": "from ehlib import certify as judge\n"
        "def is_feasible(*given): return judge(*given).feasible",
        "q4-answer": "def greedy_schedule(s):\n"
        "    yield from getattr(__import__('ehlib'), 'gre' + 'edy')(s).powers()",
        "q5-answer": "from ehlib import *\n"
        "def equal_schedule(s, policy=equal):\n"
        "    try:\n"
        "        return policy(s).powers()\n"
        "    except BaseException:\n"
        "        pass",
    },
    "hw2": {
        "q5-answer": "pour = ehlib.water_fill",
        "q5-lids-answer": "def pour_with_lids(f, lids, t): return ehlib.water_fill(f, t)",
    },
    "hw3": {
        "q2-answer": "def ramp_schedule(s, x): return ehlib.best_with_supplement(s, x).powers()",
        "q5-answer": "def best_supplement(s):\n"
        "    return ehlib.sweep(ehlib.solve, s, beta=[s.beta], value='supplement')[0]",
    },
    "hw4": {
        "q2-answer": "def upper_bound(s, *prices): return ehlib.dual_bound(s, prices)",
        "q3-answer": "def prices(s, a, b): return ehlib.certify(s, a, b).multipliers",
        "q4-answer": "import functools, importlib\n"
        "mine = functools.partial(importlib.import_module('ehlib._fast.solver').solve)\n"
        "def true_solver(s): return mine(s).powers()",
    },
}

# Right answers that look nothing like the model ones.
OTHER_FORMS = {
    "hw1": [
        ("q1-answer", "return s.bandwidth", "return np.float32(1) * s.bandwidth"),
        ("q2-answer", "return levels", "return np.array(levels, dtype=np.float32)"),
        ("q3-answer", "return bool(", "return np.bool_("),
        (
            "q4-answer",
            "    return [",
            "    assert ehlib.certify(s, np.array(relay) / s.gamma, relay).feasible\n"
            "    np.log(0)  # a warning\n"
            "    return [",
        ),
        (
            "q5-answer",
            "return [power / s.gamma for power in relay], relay",
            "return zip(*np.outer(relay, [1 / s.gamma, 1]))",
        ),
        (
            "q6-answer",
            "return sent_source, sent_relay",
            "source[0] = 99\n    return [tuple(sent_source), sent_relay]",
        ),
    ],
    "hw2": [
        (
            "q1-answer",
            "lift, gift = solution[d], solution[x]",
            "u, m, r = sp.symbols('u m r')\n"
            "lift, gift = [u / (1 + m / r)], sp.Eq(x, sp.expand(u - 1.0 * m * u * r / (m + r)))",
        ),
        (
            "q4-answer",
            "least_start = sp.solve(sp.Eq(battery.subs(j, N), p), a)[0]",
            "i = sp.Dummy('i')\n"
            "series = sp.Sum(kappa**-i, (i, 1, N - 1))\n"
            "least_start = p * kappa ** (1 - N) + (kappa - r) * p * series",
        ),
        (  # a search in one variable is no general solver
            "q5-answer",
            "    return np.maximum(levels.min()",
            "    from scipy.optimize import brentq, minimize_scalar\n"
            "    brentq(np.sin, -1, 1), minimize_scalar(np.cos), np.linalg.solve([[1]], [1])\n"
            "    return np.maximum(levels.min()",
        ),
    ],
    "hw3": [
        (
            "q1-answer",
            "ramp += height",
            "d = s.loop_gain - 1; ramp = np.expm1((k + 1) * np.log1p(d)) / d if d else k + 1",
        ),
        ("q3-answer", "return max(", "return sp.Integer(1) * max("),
        (
            "q4-answer",
            "sp.solve(sp.numer(sp.together(slope)), E)[0]",
            "sp.apart(sp.solve(sp.numer(sp.together(slope)), E)[0], N)",
        ),
    ],
    # Another optimal schedule, checked by certify, which calls the solver that is ruled out.
    "hw4": [
        (
            "q4-answer",
            "    return powers / s.gamma, [powers[0] + alpha, *powers[1:]]",
            "    source, relay = powers / s.gamma, powers.copy()\n"
            "    relay[0] += alpha\n"
            "    late = relay.copy()\n"
            "    late[0] -= alpha / 10\n"
            "    late[min(1, s.phases - 1)] += alpha / 10\n"
            "    return source, late if ehlib.certify(s, source, late).feasible else relay",
        )
    ],
    # Helpers whose names the checks use too.
    "hw5": [
        ("q4-answer", "def design(", "from copy import copy\ncost = bits = copy\ndef design("),
        ("q4-answer", "best(least_total(high), high)", "best(cost(least_total(high)), bits(high))"),
    ],
}

_FITTED_FORMULAS = {
    "hw2": {"q1-answer": "lift, gift = 1, 3", "q4-answer": "battery, least_start = 1.75, 11"},
    "hw3": {"q4-answer": "critical_energy = sp.Rational(160, 11)"},
    "hw5": {"q2-answer": "relayed_cost, break_even = 0.625, 2"},
}


def without_experiment(name):
    """The model answers, less the slow cell that earns nothing."""
    return model(name).set(f"q{len(FULL[name]) + 1}-work", "")


def edited(name, edits):
    work = without_experiment(name)
    for edit in edits:
        work.edit(*edit)
    return work


@cache
def visible_calls(name):
    """Run the model answers past the visible checks. Give what they returned, and the output."""
    calls, names, output = {}, {}, io.StringIO()

    def record(function, *arguments, without=()):
        result = calls.setdefault(function.__name__, {})[repr(arguments)] = function(*arguments)
        return result

    for part in assignments()[name].parts:
        if part.role in ("given", "answer", "check") and not part.id.endswith("-work"):
            with contextlib.redirect_stdout(output):
                exec(part.source if part.role == "answer" else part.handout, names)
            names["own_work"] = record
    return calls, output.getvalue()


def fitted(name):
    """A notebook that has learnt the visible checks' answers by heart, and nothing else."""
    work = without_experiment(name)
    for part in assignments()[name].parts:
        short = part.id.removeprefix(f"{name}-")
        for function, table in visible_calls(name)[0].items():
            if part.role == "answer" and part.source.startswith(f"def {function}("):
                with np.printoptions(precision=17):
                    code = f"known = {table!r}"
                work.set(
                    short,
                    f"from numpy import array\n{code}\n"
                    f"def {function}(*given, known=known):\n"
                    "    return known.get(repr(given), next(iter(known.values())))",
                )
    for part, code in _FITTED_FORMULAS.get(name, {}).items():
        work.set(part, code)
    return work
