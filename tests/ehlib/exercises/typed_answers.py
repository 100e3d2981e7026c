"""What people type, and what it means. The notebook's reader and the page's both face these."""

import math
import random

from ehlib.exercises._checking import check_entry, understand
from ehlib.exercises._typed import language
from ehlib.exercises._typed.language import Unclear

POINT = {"E": 7, "N": 4, "P10": 0.3, "a": 1.5, "beta": 0.25, "gamma": 2, "gamma2": 3, "r": 0.5}
POINT |= {"astar": 0.7, "gamma1prime": 0.1}
TEX = {"beta": r"\beta", "gamma": r"\gamma", "gamma2": r"\gamma_2", "P10": "P_{1,0}"}

NUMBERS = {
    "1/3": 1 / 3,
    "0.333": 0.333,
    " .5 ": 0.5,
    "5.": 5,
    "3e-2": 0.03,
    "3E+2": 300,
    "0,333": 0.333,
    "1,5e3": 1500,
    "12,3456": 12.3456,
    "−2": -2,
    "1 – 3": -2,
    "-2^2": -4,
    "2^-1": 0.5,
    "2^-1^2*3": 1.5,
    "2^3^2": 512,
    "2**3": 8,
    "8/2/2": 2,
    "3×10⁻²": 0.03,
    "½": 0.5,
    "１２": 12,
    "1\u00a0+\u20092": 3,
    "√2": math.sqrt(2),
    "ln2": math.log(2),
    "1/(2 ln 2)": 0.5 / math.log(2),
    "log₂(56)/2": math.log2(56) / 2,
    "log2(1,5)": math.log2(1.5),
    "min(1,5)": 1,
    "2pi": 2 * math.pi,
    "e^2": math.e**2,
    "50 %": 0.5,
    "p = 3": 3,
    r"$\frac{1}{\sqrt{4}}$": 0.5,
    "(1 - 3)^+ + 1": 1,
    "1.2 e-4": 1.2e-4,
    "1.2e -4": 1.2e-4,
    "1,2 E - 4": 1.2e-4,
    "1.20 x 10^-4": 1.2e-4,
    "1.2X10**-4": 1.2e-4,
    "4 x 7x2": 56,
    "1,550,159": 1550159,
    "1,550.5": 1550.5,
    "1.550.159,5": 1550159.5,
    "1 550\u202f159": 1550159,
    "1'550'159": 1550159,
    "1_550_159": 1550159,
    "1{,}550{,}159": 1550159,
    "C = 1,550,159.": 1550159,
    "2ˆ3*7": 56,
    "3·10^-2": 0.03,
    "4·7·2": 56,
    "1.5·2 + 2·1.5 + 2 · 3": 12,
    r"2\cdot3": 6,
    "4.93 ± 0.28": 4.93,
    "C = (4,93 +/- 0,28)": 4.93,
    "-4.93 +- 5 %": -4.93,
    "about 7.1 times": 7.1,
    "~9 phases": 9,
    "phase 2": 2,
    "50 per cent": 0.5,
    "3,": 3,
    "C* = 2.904": 2.904,
    r"\hat\mu \approx 2": 2,
    "P_{1,0} ≈ 2": 2,
    "C^* = log2(56)/2 = 2.904": 2.904,
    "Out[3]: np.float64(2.5)": 2.5,
    "(2.5,)": 2.5,
    "Fraction(1, 3)": 1 / 3,
    "np.log(2) * math.sqrt(4)": math.log(4),
    "log(56)/(2*log(2))": math.log2(56) / 2,
    "Log2(56)/2": math.log2(56) / 2,
    "SQRT(4) LN(2)": math.log(4),
    "1/2 log2(56)": math.log2(56) / 2,
    "B/2 ln(56)": math.log(56) / 2,
    "2κ": 1 / math.log(2),
}
LISTS = {
    "(1, 2, 1)": [1, 2, 1],
    "1,2,1": [1, 2, 1],
    "[1 2 1]": [1, 2, 1],
    "1/2 1/3": [1 / 2, 1 / 3],
    "1,5; 2,5": [1.5, 2.5],
    "1,5, 2,5": [1.5, 2.5],
    "0,5 0,25": [0.5, 0.25],
    "1.5,2.5": [1.5, 2.5],
    "1,2": [1, 2],
    "100,200": [100, 200],
    "1, −2": [1, -2],
    "max(1, 2), 3": [2, 3],
    "2, 2, 1.75 and 1": [2, 2, 1.75, 1],
    "2, 1, and 0": [2, 1, 0],
    "1,5 & 2,5": [1.5, 2.5],
    "2, 1, 0,": [2, 1, 0],
    "[2; 1; 0;]": [2, 1, 0],
    "array([2.  , 1.75, 1.  ])": [2, 1.75, 1],
    "[ 1.e-03 -2.e+00  3.e+00]": [0.001, -2, 3],
    "[np.float64(0.5), np.int64(2)]": [0.5, 2],
    "array([1/2, 2], dtype=object)": [0.5, 2],
    "relay's powers: [0.271 0.217]": [0.271, 0.217],
    "{p2: 4/15, p1: 2/5}": [2 / 5, 4 / 15],
    "x3=2, x2=1, x1=0": [0, 1, 2],
    "x2=2,x3=-1,x1=0": [0, 2, -1],
    "P_{1,2} = 1,5 P_{1,1} = 2,5": [2.5, 1.5],
    "p[1] ≈ 1/3 and p₀ = 1": [1, 1 / 3],
    "x2* = 1, x1* = 2": [2, 1],
    "p10 = 1, p9 = 2": [2, 1],
    "(x2, x1) = (1/2, 3/2)": [1.5, 0.5],
    "x2, x1 = 1, 3": [3, 1],
    "x1=2, x2=1, x3=0": [2, 1, 0],
    "x1=2 x2=1": [2, 1],
    "(x1, x2) = (1/2, 3/2)": [0.5, 1.5],
    "p = (1, 3)": [1, 3],
}
FORMULAS = {
    "r^2": 0.25,
    "r²": 0.25,
    "2a": 3,
    "2ar": 1.5,
    "Na": 6,
    "r^2 a": 0.375,
    "r^2(1 - r)": 0.125,
    "r^(N-1)": 0.125,
    "r^{N-1}": 0.125,
    "rᴺ": 0.0625,
    "(1+r)(1-r)": 0.75,
    "a(1+r)": 2.25,
    "γ": 2,
    "gamma_2": 3,
    "gamma2": 3,
    "γ₂": 3,
    r"\gamma_{2}": 3,
    "βγ": 0.5,
    "beta gamma": 0.5,
    "E/N": 1.75,
    "2E - 3": 11,
    "2e-3": 0.002,
    "P_{1,0} + P₁₀ + P_1,0 + P10": 1.2,
    "γ₁′ + gamma'_1": 0.2,
    "a^* r": 0.35,
    "(1/2)a": 0.75,
    r"\frac{E-a}{2} r": 1.375,
    "Max(a, E)": 7,
    "0,5a": 0.75,
    "p10 + p_1,0": 0.6,
    "Gamma2 Beta/n": 0.1875,
    "B/2 log2(1 + γ₂)": 1,
    "N/2log2(1 + γ₂)": 4,
    "α* = E/(1 + a*) + a* - 1": 7 / 1.7 - 0.3,
    "a*-r": -0.75,
    "E log2(e) e^0": 7 / math.log(2),
    "a 2 x 10^-1": 0.3,
}
WITH_UNITS = [
    ("2 bits", "bits", [2]),
    ("1 bit", "bits", [1]),
    ("3 %", "%", [3]),
    ("4 µW", "μW", [4]),
    ("2.3 joules", "J", [2.3]),
    ("min(1, 2) m and 3m", "m", [1, 3]),
    ("x1 = 4.08 mW, x2 = 2.04 mW", "mW", [4.08, 2.04]),
    ("C = 1,550,159 bits.", "bits", [1550159]),
    ("0.378 bits, 0.292 bits", "bits", [0.378, 0.292]),
    ("4.93 bits ± 0.28 bits", "bits", [4.93]),
    ("107 kbit", "bits", [107_000]),
    ("107Kb", "bits", [107_000]),
    ("1.55 megabits", "bits", [1_550_000]),
    ("ln(8) nats", "bits", [3]),
    ("3 slots", "slots", [3]),
    ("1.5 bit/s/Hz, 2 bit/s/Hz", "bit/s/Hz", [1.5, 2]),
    ("0.01 W", "mW", [10]),
    ("1/100 watts", "mW", [10]),
    ("10 000 µW", "mW", [10]),
    ("500 uW", "mW", [0.5]),
    ("10 mW = 0.01 W", "mW", [10]),
    ("W = 3", "mW", [3]),
    ("20 dBm", "mW", [100]),
    ("100 microwatts", "dBm", [-10]),
    ("-40 dBW", "dBm", [-10]),
    ("2280 mJ", "J", [2.28]),
    ("(0.5, 2) km", "m", [500, 2000]),
    ("50 cm and 20 cm", "m", [0.5, 0.2]),
]
PRICES = {"count": 3, "names": ["λ₁", "λ₂", "μ"]}
# The text, what the field says, and the values or the message's key.
FRAMED = [
    ("μ = 3, λ₁ = 1, λ₂ = 2", PRICES, [1, 2, 3]),
    (r"\lambda_2 = 2, \hat\mu = 3, Lambda1 = 1", PRICES, [1, 2, 3]),
    ("(mu, lambda2, lambda1) = (3, 2, 1)", PRICES, [1, 2, 3]),
    ("λ₁ = 1, λ₂ = 2, λ₃ = 3", PRICES, "names"),
    ("1, μ = 2, 3", PRICES, "names"),
    ("λ₁ = λ₂ = 1, 2, μ = 3", PRICES, "names"),
    ("x = 1, y = 2", {"count": 2}, "names"),
    ("N = 8, N = 15", {"count": 2}, [8, 15]),
    ("μ = 1, μ = 2, μ = 3", PRICES, "names"),
    ("x1 = 1, x1 = 2", {"count": 2}, "names"),
    ("x1 = 1, x3 = 2", {"count": 2}, "names"),
    ("x1 = 1, y2 = 2", {"count": 2}, "names"),
    ("x1 = 1, x2 = 2, 3", {"count": 3}, "count"),
    ("a ≥ 10.5", {"bound": "least"}, [10.5]),
    ("a > 21/2 = 10.5", {"bound": "least"}, [10.5]),
    ("10.5 <= γ₂ E", {"bound": "least"}, [10.5]),
    ("at least 10.5", {"bound": "least"}, [10.5]),
    (r"C^* \leq 0.01 W", {"bound": "greatest", "unit": "mW"}, [10]),
    ("N >= 9", {"bound": "fewest"}, [9]),
    ("0,5 < P_{1,0} < 9/8", {"bound": "range", "count": 2}, [0.5, 1.125]),
    ("a ≥ 10.5", {}, "inequality"),
    ("a ≤ 10.5", {"bound": "least"}, "inequality"),
    ("10.5 > a", {"bound": "least"}, "inequality"),
    ("a > 10.5 < b", {"bound": "least"}, "inequality"),
    ("2a > 10.5", {"bound": "least"}, "inequality"),
    ("a >= 10.5", {"bound": "greatest"}, "inequality"),
    ("N > 9", {"bound": "fewest"}, "inequality"),
    ("0.5 > P > 1.125", {"bound": "range", "count": 2}, "inequality"),
    ("a != 10.5", {"bound": "least"}, "words"),
    ("2·904", {}, "dot"),
    ("1⋅5, 2⋅5", {"count": 2}, "dot"),
    ("±2", {}, "character"),
    ("(3 ± sqrt(5))/2", {}, "character"),
    ("2 J", {"unit": "mW"}, "words"),
    ("2 mw", {"unit": "mW"}, "words"),
    ("2 dB", {"unit": "dBm"}, "words"),
    ("2 kB", {"unit": "bits"}, "words"),
    ("2 bits", {}, "words"),
    ("1 W + 5 mW", {"unit": "mW"}, "units"),
    ("0.01 W * 1000", {"unit": "mW"}, "units"),
    ("0 W", {"unit": "dBm"}, "undefined"),
    ("9999 dBm", {"unit": "mW"}, "undefined"),
]
# The text, how many values are wanted, and the message's key.
UNCLEAR = [
    ("", 1, "empty"),
    (" \t", 1, "empty"),
    ("1,000", 1, "thousands"),
    ("1 00", 1, "adjacent"),
    ("1,55,159", 1, "one"),
    ("r = 1, a = 2", 1, "character"),
    ("E >= 9", 1, "inequality"),
    ("E:N", 1, "character"),
    ("e/N", 1, "euler"),
    ("min(e, a)", 1, "euler"),
    ("E/2 ln 2", 1, "division"),
    ("1/2 sqrt(2)", 1, "division"),
    ("1 1/2", 1, "adjacent"),
    ("1½", 1, "adjacent"),
    ("1.2.3", 1, "adjacent"),
    ("max(1,5, 2)", 1, "commas"),
    ("1/2a", 1, "division"),
    ("E/N(1+r)", 1, "division"),
    ("r^2a", 1, "power"),
    ("2E-3", 1, "exponent"),
    ("log(2)", 1, "log"),
    ("ln 2a", 1, "bare"),
    ("b", 1, "word"),
    ("r2", 1, "word"),
    ("__import__('os')", 1, "character"),
    ("<img src=x onerror=alert(1)>", 1, "inequality"),
    (r"\href{x}{y}", 1, "word"),
    ("constructor", 1, "word"),
    ("3!", 1, "character"),
    ("(1", 1, "brackets"),
    ("1)", 1, "brackets"),
    ("1 +", 1, "unfinished"),
    ("1 * * 2", 1, "gap"),
    ("sqrt(1, 2)", 1, "arguments"),
    ("1, 2", 1, "one"),
    ("1,5,2", 2, "count"),
    ("2*(1, 2)", 2, "nested"),
    ("9^9^9^9", 1, "undefined"),
    ("1^(9^9^9)", 1, "undefined"),
    ("1e999", 1, "undefined"),
    ("1/0", 1, "undefined"),
    ("sqrt(-1)", 1, "undefined"),
    ("(-8)^(1/3)", 1, "undefined"),
    ("(" * 200 + "1" + ")" * 200, 1, "long"),
    ("(" * 30 + "1" + ")" * 30, 1, "long"),
    ("9" * 100_000, 1, "long"),
]
DEEP = ["-" * 299 + "1", "r" * 300, "^".join("1" * 150), "+".join("1" * 150)]


def part(count=1, symbols=True, unit="", **field):
    """A question whose answer is 2, 4, 6 and so on, and whose slip is 1, 2, 3."""
    names = POINT if symbols else {}
    return {
        "kind": "formula" if symbols else "number",
        "prompt": "",
        "fields": [{"name": "", "count": count, "unit": unit, **field}],
        "symbols": {name: TEX.get(name, name) for name in names},
        "points": [list(names.values())],
        "value": [[2.04 * (i + 1)] for i in range(count)],
        "slips": [{"hint": "slip", "value": [[i + 1.0] for i in range(count)]}],
        "hint": "hint",
        "tolerance": 1e-7 if symbols else 5e-3,
        "floor": 0.0,
    }


def table():
    """Every row above, as a part and a text."""
    yield from ((part(symbols=False), text) for text in NUMBERS)
    yield from ((part(len(values), symbols=False), text) for text, values in LISTS.items())
    yield from ((part(), text) for text in (*FORMULAS, *DEEP))
    yield from ((part(len(values), False, unit), text) for text, unit, values in WITH_UNITS)
    yield from ((part(count), text) for text, count, _ in UNCLEAR)
    yield from ((part(symbols=False, **field), text) for text, field, _ in FRAMED)
    yield part(symbols=False) | {"prompt": "The price, in nats"}, "2.04 bits"
    yield from ((part(symbols=False) | {"value": [[2040]]}, text) for text in ("2,040", "2,400"))
    decibels = part(symbols=False, unit="dB") | {"value": [[-103.4]], "tolerance": 0, "floor": 0.1}
    yield from ((decibels, text) for text in ("-103.45", "-103", "-103.1", "-104"))


_ATOMS = ["1", "2", "2.04", "2,04", "0", "4.08", "3e-2", "9", "r", "a", "E", "γ₂", "beta", "pi"]
_SCRAPS = [
    *_ATOMS,
    *language.FUNCTIONS,
    *"+-*/^()[]{},;.%_'\\=$<&\"  −×√²⁻₁½βⁿ∞İ٣😀\n\x00",
    *["**", "^+", "^*", "log", "bits", "mW", r"\frac{", "}{", "_{1,0}", "P", "e", "1,000"],
    *[" e-", " x ", " and ", "x1=", ": ", ",000", " 000", "np.", "Log2", "log(2)", "p10", "\u2028"],
    *["·", "ˆ", "±", " +- ", "≥", ">", " W", " kbit", "dBm", "nats", "x2 = ", "(x2, x1) = "],
]
_FIELDS = [{}, {}, {"bound": "least"}, {"bound": "range"}, {"names": ["x1", "μ"]}]
_OPENINGS = ["a ≥ ", "a < ", "x1 = ", "x2 = ", "x3: ", "μ = "]
_ENDINGS = [" W", " mW", " µW", " dBm", " kb", " nats", " %", " ± 1", " ≤ a"]


def _expression(chance, depth, atoms):
    if depth == 0 or chance.random() < 0.25:
        return chance.choice(atoms)
    x, y = (_expression(chance, depth - 1, atoms) for _ in range(2))
    forms = "X+Y|X − Y|X*Y|X/Y|X^Y|X Y|XY|-X|(X)|(X)(Y)|(X)^+|ln(X)|sqrt X|min(X, Y)|frac{X}{Y}"
    return chance.choice(forms.split("|")).replace("X", x).replace("Y", y)


def fuzzed(number):
    """Seeded parts and texts: well-formed, slightly damaged, or noise."""
    chance = random.Random(1)
    for _ in range(number):
        count, symbols = chance.choice([1, 1, 2, 3]), chance.random() < 0.6
        atoms = _ATOMS if symbols else _ATOMS[:8]
        items = [_expression(chance, chance.randrange(4), atoms) for _ in range(count)]
        if chance.random() < 0.2:
            items = [chance.choice(_OPENINGS) + item for item in items]
        if chance.random() < 0.2:
            items[-1] += chance.choice(_ENDINGS)
        text = chance.choice([", ", ",", " ", ";"]).join(items)
        for _ in range(chance.choice([0, 0, 0, 1, 1, 6])):
            at = chance.randint(0, len(text))
            text = text[:at] + chance.choice(_SCRAPS) + text[at + chance.randrange(2) :]
        unit = chance.choice(["", "", "bits", "%", "mW", "dBm"])
        yield part(count, symbols, unit, **chance.choice(_FIELDS)), text


def outcome(part, text):
    """The verdict, the TeX and the values, as the notebook finds them."""
    try:
        values, tex = understand(part, 0, text)
    except Unclear:
        values, tex = [], ""
    return [*check_entry(part, [text]), tex, [row[0] for row in values]]
