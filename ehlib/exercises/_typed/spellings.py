"""Rules that rewrite what people type into the plain form that the scanner knows.

A rule is a pattern and its replacement. If it has a third item, that is a pattern which the text
must contain for the rule to apply. Each list is applied in order. The page applies them too, so
a pattern must mean the same to Python and to JavaScript: ASCII classes only, and `$1` for a group.
"""

from __future__ import annotations

Rules = list[tuple[str, ...]]

# Applied first, since Unicode's NFKC form would make r² into r2, and 1½ into 11/2.
RAISED: Rules = [
    ("[⁰¹²³⁴-⁹⁺⁻ⁿᴺ]+", "^($&)"),
    ("[₀-₉]+", "_$&"),
    ("([0-9]) ?([¼-¾⅐-⅞])", "$1 $2"),
    ("(?<![0-9] )[¼-¾⅐-⅞]", "($&)"),
]
_GREEK = {
    "α": "alpha",
    "β": "beta",
    "γ": "gamma",
    "δ": "delta",
    "ε": "epsilon",
    "η": "eta",
    "θ": "theta",
    "κ": "kappa",
    "λ": "lambda",
    "μ": "mu",
    "ν": "nu",
    "π": "pi",
    "ρ": "rho",
    "σ": "sigma",
    "τ": "tau",
    "φ": "phi",
    "ω": "omega",
    "Δ": "Delta",
    "Λ": "Lambda",
    "ℓ": "l",
}
_LIBRARY = r"(?<![A-Za-z])(?:numpy|np|math|sympy|sp)\."
LABEL = r"[A-Za-z][A-Za-z0-9_]*(?:\([0-9]+\))?"  # x1, or p(1)
RAISED_POINT = "‧"  # stands for a dot that could be a product or a decimal point, as in 2·904

# For every box.
SPELLINGS: Rules = [
    # Unicode
    ("[\t\n\r\u2028\u2029]", " "),
    ("[\u200b\u2060\ufeff$]", ""),
    ("[−‐‒–—]", "-"),
    ("[ˆ˄⌃∧↑]", "^"),
    ("[⋅∙•‧・]", "·"),
    (r"((?<![A-Za-z0-9_.·])[0-9]+)·(?=[0-9])(?![0-9]+[.·]|10 *(?:\^|\*\*))", f"$1{RAISED_POINT}"),
    (r"[×·∗]|\\cdot|\\times", "*"),
    (r"\\pm|\+ ?/ ?-|(?<= )\+-(?= )", "±"),
    (r">=|[⩾≧]|\\geq?(?![a-z])|[Aa]t least", "≥"),
    (r"<=|[⩽≦]|\\leq?(?![a-z])|[Aa]t most", "≤"),
    ("[÷⁄∕]", "/"),
    ("[′’]", "'"),
    ("√", " sqrt "),
    *_GREEK.items(),
    # Numbers: 1'550'159, 1_550_159, 1{,}5 and 1.2 x 10^-4
    ("(?<=[0-9])['_](?=[0-9]{3}(?![0-9]))", ""),
    (r"\{,\}", ","),
    (r"(?<=[0-9.]) *[xX] *(?=10 *(?:\^|\*\*))", "*"),
    # What Python prints
    (rf"{_LIBRARY}log\(", "ln("),
    (_LIBRARY, ""),
    (r", *dtype=[a-z0-9]+|(?:array|Matrix|float(?:32|64)?|int(?:32|64))(?=\()", ""),
    (r"(?:Fraction|Rational)(?=\()", "frac"),
    (r"ceiling(?= *\()", "ceil"),
    (r"log\(", "ln(", r"/.*log\(2\)"),  # SymPy's log(x)/log(2)
    (r"\*\*", "^"),
    # Stars and primes. A star with nothing to multiply is part of a name, as in E/(1 + r*).
    (r"\^\{([*+'])\}|\^\((\+)\)", "^$1$2"),
    (r"\^\*|(?:(?<=[A-Za-z])|(?<=[A-Za-z_][0-9]))\*(?= *(?:[+/),;=≈<>≤≥]|- |$))", "star"),
    (r"\^?'", "prime"),
    # TeX
    (r"\\left|\\right|\\[,;! ]", " "),
    (r"\\[dt]frac", "frac"),
    (r"\\approx", "≈"),
    (r"\\var(?=epsilon|phi)", ""),
    (r"\\(?=[A-Za-z%])", ""),
    (r"_\{([A-Za-z0-9]+),? ?([A-Za-z0-9]*)\}", "_$1$2"),
    ("([Pp])_?([0-9]),_?([0-9])", "$1_$2$3"),
    ("(prime|star)(_?[0-9])", "$2$1"),
    (r"\} *\{", ";"),
    (r"[\[{]", "("),
    (r"[\]}]", ")"),
    # Words, and punctuation at the end
    ("per ?cent", "%"),
    ("  +", " "),  # so that no later pattern has many ways to match
    (r"[,;] *(?=\))|^ +|[ .,;]+$", ""),
]

# Then for a box that takes no symbols.
NUMBERS: Rules = [
    ("(?<![A-Za-z])hat ?|(?<=[A-Za-z])\u0302", ""),  # in the name of a price
    ("^[A-Za-z][^:=,]*:(?!.*:)", ""),  # "relay's powers: ..."
    (f"({LABEL}) *:", "$1 ="),
    (r"~|(?<![A-Za-z])(?:[Aa]bout|[Aa]pprox(?:imately|\.)?)", " "),
    ("(?<![A-Za-z])(?:units?|[Pp]hases?|times)(?= *(?:[,;)]|and |$))", ""),
    ("^ *[Pp]hases? ", ""),
    (r"(?<=[0-9.)]) *[xX] *(?=[0-9.(])(?![0-9]+ *[=≈])", "*"),
    ("(?<=[0-9.]) *E(?= *[-+]? *[0-9])", "e"),
]

# Then the inequality that says what the question asks, if it asks for a bound.
INEQUALITY = "[<>≤≥]"
_SUBJECT = "[A-Za-z][A-Za-z0-9_ *]*"  # a, or gamma_2 E


def _bound(after_subject: str, before_subject: str) -> Rules:
    only_one = f"^(?!.*{INEQUALITY}.*{INEQUALITY})"
    return [
        (f"^ *(?:{_SUBJECT})?[{after_subject}]", "", only_one),
        (f"[{before_subject}] *{_SUBJECT}$", "", only_one),
    ]


BOUNDS: dict[str, Rules] = {
    "least": _bound(">≥", "<≤"),
    "greatest": _bound("<≤", ">≥"),
    "fewest": _bound("≥", "≤"),  # for a count, N > 9 means that 9 is too few
    "range": [(f" *[<≤] *{_SUBJECT}[<≤]", "; ")],
}

# Then the names. "C* = log2(56)/2 = 2.904" is 2.904, and a list's names set its order.
WORKING: Rules = [("^[^=≈!]*[=≈](?:[^=≈!,;]*[=≈])*", "")]
CONJUNCTIONS: Rules = [("[,;]? +(?:and|&) +", ", ")]
NAMES_FIRST = rf"^ *\(? *(?:{LABEL}(?:[,; ]+{LABEL})+ *\)? *)?[=≈]"  # "(x1, x2) = ..."
NAME_OF_A_VALUE = f"(?<![^,;( ])({LABEL}) *[=≈]"  # "x1 = 2, x2 = 1"

# Last, once the unit has gone, for a box that takes one value.
_PLAIN = " *[-+]?[0-9.,]+(?:e[-+]?[0-9]+)? *"
_GROUPED = "^ *[-+]?[1-9][0-9]{0,2}"  # the start of a number in groups of three digits
ONE_VALUE: Rules = [
    (rf"^( *\(?{_PLAIN})±{_PLAIN}%?( *\)? *)$", "$1$2"),  # a mean, without its margin
    (",", "", _GROUPED + r"(?:,[0-9]{3})+(?:,[0-9]{3}|\.[0-9]+) *$"),  # but 1,550 has two readings
    (r"\.", "", _GROUPED + r"(?:\.[0-9]{3}){2,}(?:,[0-9]+)? *$"),
    (" ", "", _GROUPED + "(?: [0-9]{3})+(?:[.,][0-9]+)? *$"),
]

# Or for a box that takes a list.
SEVERAL_VALUES: Rules = [
    ("(?<=[0-9.]) +(?=-[0-9.])", ", ", "^[^,;]*$"),  # numpy's [1. -2.]
]

# For a second reading of text that was unclear: 107,287 as the book itself would mean it.
THOUSANDS: Rules = [("(?<![0-9.,])([1-9][0-9]{0,2}),([0-9]{3})(?![0-9])", "$1$2")]
