"""Turn the chapters' plain Markdown into boxes, figures, proofs, asides and folded solutions.

docs/developing/chapters.md lists the conventions.
"""

import html
import re
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.transforms import SphinxTransform
from sphinx.util import logging

from .anchors import EXERCISE, FIGURE, NUMBERED

logger = logging.getLogger(__name__)

UNNUMBERED = re.compile(
    r"Objectives|Note|Warning|Predict, then drag|Change this and see|What to remember"
)
IN_THE_PAPER = re.compile(r"(Eq\.|Fig\.|Table) (\d+|I+)")
ASIDE, END_OF_ASIDE = "Optional aside", "End of the aside."


def _label(node: nodes.Node | None) -> nodes.strong | None:
    """The bold words that open a paragraph."""
    if isinstance(node, nodes.paragraph):
        first = next((child for child in node.children if child.astext()), None)
        if isinstance(first, nodes.strong):
            return first
    return None


def _take_title(label: nodes.strong) -> nodes.paragraph:
    """Take the bold words out of their paragraph, and make them the title of a box."""
    opening = label.parent
    opening.remove(label)
    if not opening.astext().strip():
        opening.parent.remove(opening)
    last = label[-1]
    if isinstance(last, nodes.Text):
        label[-1] = nodes.Text(last.removesuffix("."))
    return nodes.paragraph("", "", *label.children, classes=["box-title"])


def _following(node: nodes.Element) -> list[nodes.Node]:
    return list(node.parent.children[node.parent.index(node) + 1 :])


def _div(*classes: str) -> nodes.container:
    return nodes.container(classes=list(classes), is_div=True)


def _fold(kind: str, summary: str, content: list[nodes.Node]) -> list[nodes.Node]:
    """A native disclosure widget, which works with no JavaScript."""
    opening = f'<details class="{kind}"><summary>{html.escape(summary)}</summary>'
    return [
        nodes.raw("", opening, format="html"),
        *content,
        nodes.raw("", "</details>", format="html"),
    ]


def is_prose(node: nodes.Node) -> bool:
    """Whether a part of a page may be quoted elsewhere. Code may not, nor a solution."""
    if isinstance(node, nodes.literal_block | nodes.raw | nodes.comment | nodes.image):
        return False
    return not isinstance(node, nodes.Element) or not {"cell", "solution-body"} & {*node["classes"]}


class Conventions(SphinxTransform):
    """Dress one page, and register its anchors as link targets."""

    default_priority = 200  # before smart quotes, links and the table of contents

    def apply(self, **kwargs: Any) -> None:
        self.anchors = self.env.metadata[self.env.docname].setdefault("myst_slugs", {})
        self.document.myst_slugs = self.anchors
        for quote in list(self.document.findall(nodes.block_quote)):
            self.box(quote)
        for cell in list(self.document.findall(nodes.container)):
            if cell.get("nb_element") == "cell_code":
                self.code_cell(cell)
        for paragraph in list(self.document.findall(nodes.paragraph)):
            self.proof(paragraph)
            self.aside(paragraph)
            label = _label(paragraph)
            if label and (name := FIGURE.match(label.astext())):
                logger.warning("%s has a caption but no picture", name[0], location=paragraph)
        for section in list(self.document.findall(nodes.section)):
            self.exercise(section)
        for equation in self.document.findall(nodes.math_block):
            self.equation(equation)
        for row in self.document.findall(nodes.row):
            self.row(row)
        for signature in self.document.findall(addnodes.desc_signature):
            self.anchors.update({name: (None, name, name) for name in signature["ids"]})

    def anchor(self, node: nodes.Element, words: str) -> None:
        """Let links reach "Theorem 9.1" as #theorem-9-1."""
        name = nodes.make_id(words)
        if name not in node["ids"]:
            if name in self.document.ids:
                logger.warning("%s is on this page twice", words, location=node)
                return
            node["ids"].insert(0, name)
            self.document.ids[name] = node
        self.anchors[name] = (node.line, name, words)

    def box(self, quote: nodes.block_quote) -> None:
        label = _label(quote[0]) if quote.children else None
        if label is None:
            return
        words = label.astext()
        numbered, unnumbered = NUMBERED.match(words), UNNUMBERED.match(words)
        kind = numbered[1] if numbered else unnumbered[0] if unnumbered else "Note"
        box = _div("box", f"box-{nodes.make_id(kind)}")
        box.source, box.line = quote.source, quote.line
        if re.search(r"\(.*\bfalse\b.*\)", words):
            box["classes"].append("box-false")
        box += _take_title(label)
        box += quote.children
        quote.replace_self(box)
        if numbered:
            self.anchor(box, numbered[0])

    def code_cell(self, cell: nodes.container) -> None:
        """Give a cell's picture its caption and alt text, and fold code tagged hide-input."""
        metadata = cell["cell_metadata"]
        if "nbval-ignore-output" in metadata.get("tags", []):
            return  # an explorer
        name = self.figure(cell) if any(cell.findall(nodes.image)) else None
        if cell.get("hide_mode") == "input":
            del cell["hide_mode"]
            cell["classes"] = ["cell", "folded-code"]
            source = cell.pop(0)
            cell += _fold("code", f"Code for {name}" if name else "Code", [source])

    def figure(self, cell: nodes.container) -> str | None:
        """Move a cell's picture into a figure, and return the figure's name."""
        images = list(cell.findall(nodes.image))
        images = [image for image in images if image["uri"].endswith(".svg")] or images
        for image in images:
            image["alt"] = cell["cell_metadata"].get("alt", "")
        if not images[0]["alt"]:
            logger.warning("a figure's cell has no 'alt' in its metadata", location=cell)
        label = _label(next(iter(_following(cell)), None))
        name = FIGURE.match(label.astext()) if label else None
        if label is None or name is None:
            logger.warning("a figure is not followed by '**Figure n.m.** caption'", location=cell)
            return None
        if len(images) > 1:
            logger.warning("the cell of %s draws more than one figure", name[0], location=cell)
        bundle = images[0].parent.parent
        output = bundle.parent
        output.remove(bundle)
        if not output.children:
            cell.remove(output)
        caption = label.parent
        caption.parent.remove(caption)
        images[0].attributes.pop("height", None)
        figure = nodes.figure("", images[0], nodes.caption("", "", *caption.children))
        figure["classes"].append("plot")
        figure.source, figure.line = cell.source, cell.line
        if cell.get("hide_mode") == "input":
            cell.parent.insert(cell.parent.index(cell), figure)
        else:
            cell.parent.insert(cell.parent.index(cell) + 1, figure)
        self.anchor(figure, name[0])
        return name[0]

    def proof(self, paragraph: nodes.paragraph) -> None:
        """Set off everything from "Proof." to the next ∎ in the same section."""
        label = _label(paragraph)
        if label is None or not re.match(r"Proof\b", label.astext()):
            return
        run = [paragraph, *_following(paragraph)]
        end = next((i for i, node in enumerate(run) if "∎" in node.astext()), None)
        if end is not None:
            parent, start = paragraph.parent, paragraph.parent.index(paragraph)
            proof = _div("proof")
            del parent[start : start + end + 1]
            proof += run[: end + 1]
            parent.insert(start, proof)

    def aside(self, paragraph: nodes.paragraph) -> None:
        """Box everything from "Optional aside" to "End of the aside." in the same section."""
        label = _label(paragraph)
        if label is None or not label.astext().startswith(ASIDE):
            return
        run = [paragraph, *_following(paragraph)]
        end = next((i for i, node in enumerate(run) if node.astext() == END_OF_ASIDE), None)
        if end is None:
            logger.warning("an aside has no '*%s*'", END_OF_ASIDE, location=paragraph)
            return
        parent, start = paragraph.parent, paragraph.parent.index(paragraph)
        box = _div("box", "box-aside")
        del parent[start : start + end + 1]
        box += run[:end]
        box.insert(0, _take_title(label))
        parent.insert(start, box)

    def exercise(self, section: nodes.section) -> None:
        name = EXERCISE.match(section[0].astext())
        if name is None:
            return
        section["classes"].append("exercise")
        self.anchor(section, name[0])
        solutions = [
            child
            for child in section.children
            if isinstance(child, nodes.section) and child[0].astext() == "Solution"
        ]
        if not solutions:
            logger.warning("%s has no '#### Solution'", name[0], location=section)
        for solution in solutions:
            body = nodes.container("", *solution.children[1:], ids=solution["ids"], is_div=True)
            body["classes"].append("solution-body")
            section.replace(solution, _fold("solution", "Solution", [body]))

    def row(self, row: nodes.row) -> None:
        """Let search reach the row for the paper's "Eq. 22" as #equation-22."""
        if name := IN_THE_PAPER.fullmatch(row[0].astext()):
            kind = {"Eq.": "Equation", "Fig.": "Figure"}.get(name[1], name[1])
            self.anchor(row, f"{kind} {name[2]}")

    def equation(self, equation: nodes.math_block) -> None:
        """Hand MathJax the TeX as JupyterLab does. Sphinx's own wrapping forbids a \\tag."""
        if equation.get("nowrap"):
            return
        tex = equation.astext().strip()
        equation["nowrap"] = True
        equation[:] = [nodes.Text(rf"\[{tex}\]")]
        for number in re.findall(r"\\tag\{(\d+\.\d+[a-z]?)\}", tex):
            self.anchor(equation, f"Equation {number}")
