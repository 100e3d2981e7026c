"""The names that links may point to, written out for viewers that do not run this extension."""

import re

from docutils.nodes import make_id
from myst_parser.mdit_to_docutils.base import default_slugify

_BOXES = "Proposition|Remark|Theorem|Lemma|Corollary|Definition|Counterexample|Algorithm"
NUMBERED = re.compile(rf"({_BOXES})\s(\d+(?:\.\d+)?)\b")
LABEL_ANCHOR = re.compile(
    rf"({_BOXES.lower()})(-\d+){{1,2}}|(equation|figure|exercise)-\d+-\d+[a-z]?"
)
FIGURE = re.compile(r"Figure\s\d+\.\d+[a-z]?")  # Figure 3.1a comes between 3.1 and 3.2
EXERCISE = re.compile(r"Exercise\s\d+\.\d+")

_ANCHOR = re.compile(r' <a id=\\?"[\w-]*\\?"></a>')  # in Markdown, or in a notebook's JSON
_TARGET = re.compile(
    r"^```(?s:.*?)^```"  # code, which is passed over
    r"|^#{2,3} (?P<heading>.+)$"
    rf"|^> \*\*(?P<box>{NUMBERED.pattern})(?s:.*?)\*\*"
    rf"|^\*\*(?P<figure>{FIGURE.pattern})\.?\*\*",
    re.MULTILINE,
)


def without_anchors(text: str) -> str:
    return _ANCHOR.sub("", text)


def with_anchors(markdown: str) -> str:
    """Put an HTML anchor after each heading and numbered label, so JupyterLab can find it."""

    def mark(target: re.Match[str]) -> str:
        if heading := target["heading"]:
            exercise = EXERCISE.match(heading)
            name = make_id(exercise[0]) if exercise else default_slugify(heading.strip())
        elif label := target["box"] or target["figure"]:
            name = make_id(label)
        else:
            return target[0]
        return f'{target[0]} <a id="{name}"></a>'

    return _TARGET.sub(mark, without_anchors(markdown))
