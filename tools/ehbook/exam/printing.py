"""An exam as Typst, and so as PDFs. Only the scheme's function is given anything secret."""

import re
import shlex
from dataclasses import dataclass
from pathlib import Path

from ehbook.pdf import UnprintableError
from ehbook.pdf.compiler import compiled
from ehbook.pdf.formulas import Formulas
from ehbook.pdf.syntax import array, call, content, string
from ehlib.exercises._bank.formula_sheet import FORMULA_SHEET
from ehlib.exercises._bank.problem import MARKS, BankQuestion, Problem

_TEMPLATE = Path(__file__).with_name("exam.typ")
_BEFORE_UNIT = re.compile(r"(?<=\$) (?=(bits|dB[im]?|[kM]Hz|[mp]J|ms?|W)\b)")
_SHORT = 40  # characters of TeX: a formula that is kept on one line
_LIVE_IN_QUOTES = re.compile(r'["“”„$`\\!%]')  # what bash, zsh, PowerShell or cmd would act on


@dataclass(frozen=True)
class Version:
    """One version of an exam."""

    title: str
    letter: str  # or nothing, if it is the only version
    minutes: int
    problems: list[tuple[BankQuestion, Problem]]


class _Document:
    """Gathers one PDF's formulas as its text is written."""

    def __init__(self, version: Version) -> None:
        self.version, self.formulas = version, Formulas()

    def text(self, text: str, whole: bool = False) -> str:
        """Plain text with $TeX$, as Typst content. With `whole`, no formula is ever broken."""
        pieces = re.split(r"\$([^$]+)\$", _BEFORE_UNIT.sub("\N{NO-BREAK SPACE}", text))
        for i, piece in enumerate(pieces):
            if i % 2 == 0:
                pieces[i] = f"#{string(piece)}"
            else:
                formula = f"${self.formulas.add(piece, 'the exam')}$"
                pieces[i] = call("box", formula) + ";" if whole or len(piece) <= _SHORT else formula
        return content("".join(pieces))

    def question(self, number: int, problem: Problem, about: str = "", ending: str = "") -> str:
        """A question. With `about`, the line that names it in the scheme, it has its solution."""
        parts = []
        for part in problem.parts:
            steps = [array([string(step.earns), self.text(step.printed)]) for step in part.steps]
            shown = array(steps if about else [])
            parts.append(array([self.text(part.task), str(len(steps)), shown]))
        stem = array([self.text(paragraph) for paragraph in problem.stem])
        lines = {"about": string(about), "ending": string(ending)}
        return call("question", str(number), stem, array(parts), **lines)

    def pdf(self, kind: str, body: list[str]) -> bytes:
        version, count = self.version, len(self.version.problems)
        opening = call(
            "exam.with",
            kind=string(kind),
            title=string(version.title),
            letter=string(version.letter),
            minutes=version.minutes,
            count=count,
            marks=MARKS * count,
        )
        main = "\n\n".join([f'#import "{_TEMPLATE.name}": *', f"#show: {opening[1:]}", *body])
        template = {_TEMPLATE.name: _TEMPLATE.read_text(encoding="utf-8")}
        return compiled(self.formulas.fill({"main.typ": main}) | template, {})


def paper(version: Version) -> bytes:
    document = _Document(version)
    sheet = [
        array([string(name), document.text(text, whole=True)])
        for name, text in FORMULA_SHEET.items()
    ]
    endings = {len(version.problems): "End of the questions"}
    questions = [
        document.question(number, problem, ending=endings.get(number, ""))
        for number, (_, problem) in enumerate(version.problems, 1)
    ]
    return document.pdf("Question paper", [call("rubric", array(sheet)), *questions])


def scheme(version: Version, seed: str, options: str, release: str) -> bytes:
    """The mark scheme. With the seed, `options` set these questions again in that release."""
    document = _Document(version)
    # Double quotes work in every shell, but do not make every character plain text.
    if _LIVE_IN_QUOTES.search(version.title):
        title, shell = shlex.quote(version.title), " in bash or zsh"
    else:
        title, shell = f'"{version.title}"', ""
    command = f"python run.py exam --seed {seed} {options} --title={title}"
    body = [call("for-markers", *map(string, [seed, command, release, shell]))]
    for number, (question, problem) in enumerate(version.problems, 1):
        about = f"{question.title} · Chapter {question.chapter_number} · {question.name}"
        body.append(document.question(number, problem, about))
    return document.pdf("Mark scheme", body)


def can_print(title: str) -> bool:
    """Whether the fonts can show this text, both as a heading and in the scheme's command."""
    if title.isascii() or not title.isprintable():
        return title.isprintable()
    try:
        scheme(Version(title, "", 0, []), "", "", "")
    except UnprintableError:
        return False
    return True
