"""TeX to Typst. Pandoc translates; the rest of this file carries across what it would lose."""

import json
import re
import subprocess
from importlib.resources import files

from . import UnprintableError

_PANDOC = str(files("pypandoc") / "files" / "pandoc")  # its own, whatever else is installed
_BETWEEN = "//next"
_ARGUMENT = r"\s*(?:\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}|\\[a-zA-Z]+|\w)"
_ROWS = re.compile(r"\\begin\{(aligned|gathered)\}.*?\\end\{\1\}", re.DOTALL)
# What stands between « and » passes through pandoc as text, and comes out as Typst.
_BEFORE = [
    (r"(?<!\\)\\;", r"\\text{«thick»}"),
    (r"&(?=(?:(?!\\begin)[\s\S])*\\end\{cases\})", r"&\\quad "),
    (r"\{,\}", r"\\text{«comma»}"),
    (r"\\dots(?=\s*([-+=<>]|\\(le|ge|leq|geq|times|cdot)\b))", r"\\cdots"),
    (rf"\\tfrac({_ARGUMENT * 2})", r"\\text{«inline»}\\left(\\frac\1\\right)"),
    (rf"\\dfrac({_ARGUMENT * 2})", r"\\text{«display»}\\left(\\frac\1\\right)"),
]
_STRING = r'"(?:[^"\\]|\\.)*"'
_AFTER = [
    (r'upright\("«(inline|display)»"\) ', r"\1"),
    (r'upright\("«thick»"\)', "thick"),
    (r'upright\("«comma»"\)', r'class("normal", \\,)'),
    (r"\bdots\.h\b(?!\.)", "ldots"),
    # A sign that continues a sum on a new line is spaced as it would be within the line.
    (r"(&(?: quad| #h\(2em\))?) ([-+]) ", r'\1 class("binary", \2) '),
    # Pandoc magnifies a \big bracket, which thickens it and leaves it no room.
    (r"#scale\(x: (\d+)%, y: \d+%\)\[(\\?.)\]", r"big(\2, #\1%)"),
    # Typst keeps the spaces that pandoc writes around words and bars, where TeX has none.
    (rf" ?upright\(({_STRING})\) ?", r"/**/words(\1)/**/"),
    (r"(?<!big\()\\\|", r'class("normal", \\|)'),
]


def _rewritten(text: str, rules: list[tuple[str, str]]) -> str:
    for pattern, replacement in rules:
        text = re.sub(pattern, replacement, text)
    return text


def _spaced(tex: str) -> str:
    """With the gap that TeX leaves between the pairs of columns of an `aligned`."""
    if not tex.startswith(r"\begin{aligned}") or tex.count(r"\begin") > 1:
        return tex
    return r"\\".join(re.sub(r"(&[^&]*)&", r"\1\\qquad &", row) for row in tex.split(r"\\"))


def _pandoc(formulas: list[str]) -> list[str]:
    blocks: list[object] = []
    for tex in formulas:
        math = {"t": "Math", "c": [{"t": "InlineMath"}, tex]}
        blocks += {"t": "Plain", "c": [math]}, {"t": "RawBlock", "c": ["typst", _BETWEEN]}
    document = {"pandoc-api-version": [1, 23], "meta": {}, "blocks": blocks}
    command = [_PANDOC, "--from=json", "--to=typst", "--wrap=none", "--eol=lf", "--quiet"]
    done = subprocess.run(command, input=json.dumps(document).encode(), capture_output=True)
    if done.returncode:
        raise UnprintableError(f"pandoc failed: {done.stderr.decode('utf-8', 'replace')}")
    return [part.strip() for part in done.stdout.decode("utf-8").split(_BETWEEN)[:-1]]


class Formulas:
    """Gathers every formula of the book, so that pandoc need start only once."""

    def __init__(self) -> None:
        self._first_seen: dict[str, tuple[int, str]] = {}

    def add(self, tex: str, page: str) -> str:
        """A stand-in for this formula, which `fill` replaces."""
        tex = tex.strip().removeprefix(r"\displaystyle").strip()
        if (rows := _ROWS.search(tex)) and rows[0] != tex:
            raise UnprintableError(f"{page}: {rows[1]} must hold the whole formula, in {tex}")
        number, _ = self._first_seen.setdefault(tex, (len(self._first_seen), page))
        return f"\0{number}\0"

    def fill(self, sources: dict[str, str]) -> dict[str, str]:
        """These Typst sources, with the formulas in place of their stand-ins."""
        results = _pandoc([_rewritten(_spaced(tex), _BEFORE) for tex in self._first_seen])
        maths = []
        for (tex, (_, page)), result in zip(self._first_seen.items(), results, strict=True):
            if not result.startswith("$"):  # pandoc gives back as text what it cannot read
                raise UnprintableError(f"{page}: pandoc cannot read the formula {tex}")
            maths.append(_rewritten(result[1:-1], _AFTER))
        return {
            name: re.sub(r"\0(\d+)\0", lambda stand_in: maths[int(stand_in[1])], source)
            for name, source in sources.items()
        }
