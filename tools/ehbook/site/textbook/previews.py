"""What a link to an equation, a box, a figure or an exercise shows when the reader rests on it."""

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.builders.html import StandaloneHTMLBuilder

from .anchors import LABEL_ANCHOR
from .conventions import is_prose
from .scripts import write_data


def _excerpt(target: nodes.Element) -> nodes.Element:
    """A copy of the target. Of an exercise, only the question."""
    if not isinstance(target, nodes.section):
        return target.deepcopy()
    title, *body = target.children
    heading = nodes.paragraph("", "", nodes.strong("", "", *title.deepcopy().children))
    question = [node.deepcopy() for node in body if is_prose(node)]
    return nodes.container("", heading, *question, is_div=True)


def write_previews(
    app: Sphinx, page: str, template: str, context: object, doctree: nodes.document | None
) -> None:
    if doctree and isinstance(app.builder, StandaloneHTMLBuilder):
        previews = {
            anchor: app.builder.render_partial(_excerpt(node))["fragment"]
            for node in doctree.findall(nodes.Element)
            for anchor in node["ids"]
            if LABEL_ANCHOR.fullmatch(anchor)
        }
        write_data(app, f"previews/{app.builder.get_target_uri(page)}", previews)
