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
_LABEL = r"[A-Za-z][A-Za-z0-9_]*(?:\([0-9]+\))?"  # x1, or p(1)

# For every box.
SPELLINGS: Rules = [
    # Unicode
    ("[\t\n\r\u2028\u2029]", " "),
    ("[\u200b\u2060\ufeff$]", ""),
    ("[−‐‒–—]", "-"),
    (r"[×·⋅∗]|\\cdot|\\times", "*"),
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
    (r"\^\*|(?:(?<=[A-Za-z])|(?<=[A-Za-z_][0-9]))\*(?= *(?:[+/),;=≈]|- |$))", "star"),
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
    # Units in words, and punctuation at the end
    ("per ?cent", "%"),
    ("[Jj]oules?", "J"),
    (r"[,;] *(?=\))|^ +|[ .,;]+$", ""),
]

# Then, once the box's own unit has gone, for a box that takes no symbols.
NUMBERS: Rules = [
    ("^[A-Za-z][^:=,]*:(?!.*:)", ""),  # "relay's powers: ..."
    (f"({_LABEL}) *:", "$1 ="),
    (r"~|(?<![A-Za-z])(?:[Aa]bout|[Aa]pprox(?:imately|\.)?)", " "),
    ("(?<![A-Za-z])(?:bits?|units?|[Pp]hases?|times)(?= *(?:[,;)]|and |$))", ""),
    ("^ *[Pp]hases? ", ""),
    (r"(?<=[0-9.)]) *[xX] *(?=[0-9.(])(?![0-9]+ *[=≈])", "*"),
    ("(?<=[0-9.]) *E(?= *[-+]? *[0-9])", "e"),
]

# Last, for a box that takes one value.
_GROUPED = "^ *[-+]?[1-9][0-9]{0,2}"  # the start of a number in groups of three digits
ONE_VALUE: Rules = [
    ("^[^=≈<>!]*[=≈](?:[^=≈<>!,;]*[=≈])*", ""),  # "C* = log2(56)/2 = 2.904" is 2.904
    (",", "", _GROUPED + r"(?:,[0-9]{3})+(?:,[0-9]{3}|\.[0-9]+) *$"),  # but 1,550 has two readings
    (r"\.", "", _GROUPED + r"(?:\.[0-9]{3}){2,}(?:,[0-9]+)? *$"),
    (" ", "", _GROUPED + "(?: [0-9]{3})+(?:[.,][0-9]+)? *$"),
]

# Or for a box that takes a list.
SEVERAL_VALUES: Rules = [
    (r"^ *\([^=≈]*\) *[=≈]|^ *[=≈]", ""),  # "(x1, x2) = ..."
    ("[,;]? +(?:and|&) +", ", "),
    (f"(^|[,;( ]){_LABEL} *[=≈]", "$1 "),  # "x1 = 2, x2 = 1"
    ("(?<=[0-9.]) +(?=-[0-9.])", ", ", "^[^,;]*$"),  # numpy's [1. -2.]
]
