"""A problem as HTML and as answer boxes, for the Practice page and its notebook alike."""

from __future__ import annotations

import re
from string import ascii_lowercase

from ehlib.exercises._authoring.questions import Questions
from ehlib.exercises._bank.formula_sheet import FORMULA_SHEET
from ehlib.exercises._bank.problem import Number, Problem, Task
from ehlib.exercises._checking import Part
from ehlib.exercises._text import rich

_FITS = 30  # characters of TeX that are sure to fit across a phone
_BREAK = re.compile(r"(?<= [=+] )|(?<=,\\; )")  # where a longer formula may go on to a new line


def _breakable(formula: re.Match[str]) -> str:
    """A long formula as several short ones, since MathJax never breaks a line."""
    pieces = [""]
    for bit in _BREAK.split(formula[1]):
        is_whole = pieces[-1].count("{") == pieces[-1].count("}")
        if pieces[-1] and is_whole and len(pieces[-1] + bit) > _FITS:
            pieces[-1] += "{}"  # so that its last sign keeps its spacing
            pieces.append("")
        pieces[-1] += bit
    return "\N{ZERO WIDTH SPACE}".join(f"${piece}$" for piece in pieces)


def _html(text: str) -> str:
    return rich(re.sub(r"\$([^$]+)\$", _breakable, text))


def stem_html(problem: Problem) -> str:
    return "".join(f"<p>{_html(paragraph)}</p>" for paragraph in problem.stem)


def lettered(problem: Problem) -> list[tuple[str, Task]]:
    return list(zip(ascii_lowercase, problem.parts, strict=False))


def task_html(letter: str, part: Task) -> str:
    marks = f"{len(part.steps)}&nbsp;mark{'s' * (len(part.steps) > 1)}"
    return f"<p><strong>({letter})</strong> {_html(part.task)} <em>[{marks}]</em></p>"


def solution_html(problem: Problem) -> str:
    html = ""
    for letter, part in lettered(problem):
        steps = (f"<li>{_html(step.printed)} <em>[{step.earns}]</em></li>" for step in part.steps)
        html += f"<p><strong>({letter})</strong></p><ul>{''.join(steps)}</ul>"
    return html


def formula_sheet_html() -> str:
    facts = FORMULA_SHEET.items()
    return "".join(f"<p><strong>{name}.</strong> {_html(text)}</p>" for name, text in facts)


def box_parts(part: Task) -> list[Part]:
    """What the answer box of a part asks. A part that asks only for words has no box."""
    ask = Questions()
    for answer in part.answers:
        if isinstance(answer, Number):
            ask.number(
                answer.label,
                answer.value,
                hint=part.hint,
                unit=answer.unit,
                tolerance=answer.tolerance,
                bound=answer.bound,
                names=answer.names,
                terms=answer.terms,
            )
        else:
            options = {option: option == answer.value for option in answer.options}
            ask.choice(answer.label, options, hint=part.hint)
    return ask.parts
