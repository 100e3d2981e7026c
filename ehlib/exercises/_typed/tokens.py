"""From typed text to tokens, and from tokens to a skeleton that a stock parser can read."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ehlib.exercises._typed import language, spellings
from ehlib.exercises._typed.language import Unclear


class Token(NamedTuple):
    kind: str  # "number", "name", "function", "positive", or the sign itself
    text: str
    spaced: bool = False  # whether a space comes before it


def replace(text: str, rules: spellings.Rules) -> str:
    for pattern, replacement, *conditions in rules:
        if all(re.search(condition, text) for condition in conditions):
            text = re.sub(pattern, replacement.replace("$&", r"\g<0>").replace("$", "\\"), text)
    return text


def respell(text: str) -> str:
    """Unicode and TeX as plain ASCII, where they have a plain form."""
    text = unicodedata.normalize("NFKC", replace(text, spellings.RAISED))
    return replace(text, spellings.SPELLINGS)


def _first_name(letters: str, symbols: Mapping[str, str]) -> str:
    """The longest name that the letters start with, or "". Capitals matter only to settle a tie.

    A constant must be exact, or the battery b would be read as the bandwidth B.
    """
    names = [*symbols, *language.FUNCTIONS, "log"]
    exact = [name for name in (*names, *language.CONSTANTS) if letters.startswith(name)]
    alike = [name for name in names if letters.lower().startswith(name.lower())]
    return max(exact + alike, key=len, default="")


def _split(word: str, symbols: Mapping[str, str], spaced: bool) -> Iterator[Token]:
    """The names that make up a word, longest first: `betagamma_2` is β times γ₂."""
    rest, kind = word.replace("_", ""), ""
    while rest:
        name = _first_name(rest, symbols)
        if name == "log":
            raise Unclear("log")
        if name:
            kind = "function" if name in language.FUNCTIONS else "name"
        elif kind == "function" and rest.isdigit():
            name, kind = rest, "number"  # ln2
        else:
            raise Unclear("word" if symbols else "words", word)
        yield Token(kind, name, spaced)
        rest, spaced = rest[len(name) :], False


def _has_loose_e(tokens: list[Token]) -> bool:
    """Whether there is an e that is neither raised to a power nor the argument of a logarithm."""
    texts = [token.text for token in tokens if token.kind != "("]
    return any(
        text == "e" and after != "^" and before not in language.LOGARITHMS
        for before, text, after in zip(["", *texts], texts, [*texts[1:], ""], strict=False)
    )


def scan(text: str, symbols: Mapping[str, str], decimal_comma: bool) -> list[Token]:
    number = language.NUMBER.replace("MARK", "[.,]" if decimal_comma else r"\.")
    pattern = rf"( *)(?:({number})|({language.WORD})|({language.POSITIVE_PART})|([^ ]))"
    tokens: list[Token] = []
    for match in re.finditer(pattern, text):
        space, digits, word, positive, sign = match.groups()
        if digits:
            if re.match(language.THOUSANDS, digits):
                raise Unclear("thousands", digits)
            if "E" in digits and "E" in symbols:
                raise Unclear("exponent", digits)
            tokens.append(Token("number", digits.replace(",", ".").replace(" ", ""), bool(space)))
        elif word:
            tokens += _split(word, symbols, bool(space))
        elif positive:
            tokens += [Token("^", "^"), Token("positive", "+")]
        elif sign in "+-*/^(),;":
            tokens.append(Token(sign.replace(";", ","), sign, bool(space)))
        else:
            raise Unclear("dot" if sign == spellings.RAISED_POINT else "character", sign)
    if len(tokens) > language.MAX_TOKENS:
        raise Unclear("long")
    if "E" in symbols and "e" not in symbols and _has_loose_e(tokens):
        raise Unclear("euler")
    return tokens


def skeleton(tokens: list[Token], is_list: bool) -> str:  # noqa: C901 (a branch for each slip)
    """The tokens' structure, with none of their text.

    Token 3 is `t3`, a pair of brackets is a call of `g`, and a product with no sign is `%`.
    """
    kinds = [token.kind for token in tokens] + ["end"] * 2
    code, depth, complete = "", 0, False  # complete: an operand has just ended
    for i, (kind, text, spaced) in enumerate(tokens):
        before = kinds[i - 1]
        if kind in ("number", "name", "function", "positive", "("):
            if complete and kind == "number" and (before == "number" or is_list and spaced):
                if not (is_list and spaced):
                    raise Unclear("adjacent")
                code += ","
            elif complete:
                in_exponent = before in ("number", "name") and (
                    kinds[i - 2] == "^" or kinds[i - 2] == "-" and kinds[i - 3] == "^"
                )
                if in_exponent and kind != "(" and not spaced:
                    raise Unclear("power")
                code += "%"
            if kind == "(":
                code += "(" if before == "function" else "g("
                depth += 1
            elif before == "function":
                code += f"(t{i})"
            else:
                code += f"t{i}"
            if kind == "function" and kinds[i + 1] != "(":
                reaches_on = kinds[i + 2] in ("number", "name", "function", "(", "^")
                if kinds[i + 1] not in ("number", "name") or reaches_on:
                    raise Unclear("bare", text)
            complete = kind not in ("function", "(")
        elif not complete and kind not in ("+", "-"):
            raise Unclear("gap", text)
        else:
            code += {"^": "**", "+": " + ", "-": " - "}.get(kind, kind)
            depth -= kind == ")"
            complete = kind == ")"
        if depth < 0:
            raise Unclear("brackets")
        if depth > language.MAX_DEPTH:
            raise Unclear("long")
    if depth:
        raise Unclear("brackets")
    if not complete:
        raise Unclear("unfinished")
    return f"g({code})"
