"""The tokens, limits and messages of typed answers.

The build hands `TABLE` to the page's reader, so each pattern must mean the same to Python and to
JavaScript, as in `spellings.py`.
"""

from __future__ import annotations

import math

from ehlib.exercises._typed import spellings, units

MAX_CHARACTERS, MAX_TOKENS, MAX_DEPTH = 1000, 300, 20

# MARK stands for the decimal marks of one reading: a point, or a point or a comma.
# A power of ten may have spaces in it, as in 1.2 e-4, but not with a capital E, which is a symbol.
NUMBER = r"(?:[0-9]+(?:MARK[0-9]+|\.)?|\.[0-9]+)(?: *e *[-+]? *[0-9]+|E[-+]?[0-9]+)?(?: *%)?"
WORD = "[A-Za-z][A-Za-z0-9_]*"
THOUSANDS = "^[1-9][0-9]{0,2},[0-9]{3}$"
POSITIVE_PART = r"\^\+(?![0-9.])"
INDEXED = "^(.*[^0-9])([0-9]{1,6})$"  # a name in a series, such as x2
LOGARITHMS = ["ln", "log2", "log10"]

# Each function's least and greatest number of arguments, and its TeX, with # for them.
FUNCTIONS = {
    "sqrt": (1, 1, r"\sqrt{#}"),
    "exp": (1, 1, r"\exp\left(#\right)"),
    "ln": (1, 1, r"\ln\left(#\right)"),
    "log2": (1, 1, r"\log_2\left(#\right)"),
    "log10": (1, 1, r"\log_{10}\left(#\right)"),
    "abs": (1, 1, r"\left|#\right|"),
    "floor": (1, 1, r"\left\lfloor #\right\rfloor"),
    "ceil": (1, 1, r"\left\lceil #\right\rceil"),
    "min": (2, MAX_TOKENS, r"\min\left(#\right)"),
    "max": (2, MAX_TOKENS, r"\max\left(#\right)"),
    "frac": (2, 2, ""),
}
# The book's conventions, which hold in every answer: B = 1, and κ = B/(2 ln 2).
CONVENTIONS = {"B": (1.0, "B"), "kappa": (1 / (2 * math.log(2)), r"\kappa")}
CONSTANTS = {"e": (math.e, "e"), "pi": (math.pi, r"\pi"), **CONVENTIONS}

# A # stands for a detail.
MESSAGES = {
    "empty": "Type an answer first.",
    "long": "That is too long to read. A shorter form will do.",
    "character": "The character “#” has no meaning here.",
    "word": "“#” is not one of this question's symbols.",
    "words": "“#” is not a number, nor this question's unit. Type numbers, such as 0.25, 1/3 or "
    "3e-2.",
    "brackets": "The brackets do not pair up.",
    "gap": "Something is missing before “#”.",
    "unfinished": "Something is missing at the end.",
    "arguments": "“#” has the wrong number of arguments.",
    "nested": "A list cannot be part of a calculation.",
    "adjacent": "A number follows with no sign before it. Put +, * or a comma between the two.",
    "log": "“log” could be to base 2, e or 10. Write log2, ln or log10.",
    "bare": "It is not clear how far “#” reaches. Put its argument in brackets.",
    "division": "It is not clear how much lies under the “/”. Add brackets, to write either "
    "(x/y) z or x/(y z).",
    "power": "It is not clear how much the “^” raises. Add brackets, to write either (x^y) z or "
    "x^(y z).",
    "euler": "“e” could be the symbol E or the number 2.718… Write E, or exp(1).",
    "exponent": "In “#”, E could be the symbol or a power of ten. Write *E, or a small e.",
    "thousands": "In “#”, the comma could mark decimals or thousands. Use a point, or no comma.",
    "dot": "A raised dot between digits could be a decimal point or a product. Write . or *.",
    "commas": "A comma here could mark decimals or part two values. Use points for decimals.",
    "one": "This question takes one value, not a list.",
    "count": "This question takes # values. Part them with commas, or with semicolons if you "
    "use decimal commas.",
    "undefined": "That has no value: it is too large, or divides by zero, or is not real.",
    "partly": "That has no value for some values of the symbols.",
    "rounded": "That is close. Give at least three significant figures.",
    "inexact": "That is close. Give it exactly, with fractions in place of rounded numbers.",
    "decibels": "That is close. Give decibels to one decimal place.",
    "names": "It is not clear which value each name stands for. Leave the names out, and keep to "
    "the question's order.",
    "inequality": "“#” does not fit this question. See which way it points, or give the value "
    "alone.",
    "units": "Use one unit for the whole answer, and put it after the value.",
    "choose": "Choose an answer first.",
    "right": "Right.",
    "grouped": "Right, if the comma marks thousands.",
    "wrong": "Not yet.",
    "some": "Not yet: # of the values are right.",
}

TABLE = {
    "limits": {"characters": MAX_CHARACTERS, "tokens": MAX_TOKENS, "depth": MAX_DEPTH},
    "raised": spellings.RAISED,
    "spellings": spellings.SPELLINGS,
    "numbers": spellings.NUMBERS,
    "bounds": spellings.BOUNDS,
    "inequality": spellings.INEQUALITY,
    "working": spellings.WORKING,
    "conjunctions": spellings.CONJUNCTIONS,
    "label": spellings.LABEL,
    "namesFirst": spellings.NAMES_FIRST,
    "nameOfAValue": spellings.NAME_OF_A_VALUE,
    "raisedPoint": spellings.RAISED_POINT,
    "grouped": spellings.THOUSANDS,
    "oneValue": spellings.ONE_VALUE,
    "severalValues": spellings.SEVERAL_VALUES,
    "number": NUMBER,
    "word": WORD,
    "thousands": THOUSANDS,
    "positivePart": POSITIVE_PART,
    "indexed": INDEXED,
    "units": units.UNITS,
    "unitSpellings": units.SPELLINGS,
    "unitWord": units.WORD,
    "statedUnit": units.STATED,
    "endsAValue": units.ENDS_A_VALUE,
    "logarithms": LOGARITHMS,
    "functions": FUNCTIONS,
    "constants": CONSTANTS,
    "messages": MESSAGES,
}


def say(key: str, detail: object = "") -> str:
    return MESSAGES[key].replace("#", str(detail))


class Unclear(Exception):
    """The text has no meaning, or more than one. It is not a wrong answer."""

    def __init__(self, key: str, detail: object = "") -> None:
        super().__init__(say(key, detail))
        self.key = key
