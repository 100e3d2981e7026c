"""Turn Markdown, code and templates into HTML, in which a student's text is only ever text."""

import re
from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import urlencode

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pygments import highlight
from pygments.formatters.html import HtmlFormatter
from pygments.lexers.python import PythonLexer

from ..files.text import number
from ..output.pages import templates_beside
from ..records.results import comment_on

_LONGEST = 50_000  # characters. A longer text is shown as typed, as parsing it could take minutes
_LATEX = re.compile(
    r"\\\((?P<inline>.{1,2000}?)\\\)|\\\[(?P<display>.{1,2000}?)\\\]"
    r"|\\begin(?P<name>\{[a-z]+\*?\}).{1,2000}?\\end(?P=name)",
    re.DOTALL,
)
_PICTURE = Markup('<img class="picture" alt="A picture in the answer" src="{}">')


def _picture(renderer: Any, tokens: Sequence[Token], at: int, options: Any, unshown: Any) -> str:
    """Only a picture that came inside the notebook is shown. Any other is named."""
    address = str(tokens[at].attrs["src"])
    if address in unshown["pictures"]:
        return str(_PICTURE.format(unshown["pictures"].pop(address)))
    return str(Markup("<em>[picture: {}]</em>").format(address[:200]))


def _latex(state: StateInline, only_looking: bool) -> bool:
    """Take a formula that is marked as in LaTeX, with brackets or an environment, not dollars."""
    if not (found := _LATEX.match(state.src, state.pos, state.posMax)):
        return False
    if not only_looking:
        token = state.push("math_inline" if found["inline"] else "math_inline_double", "math", 0)
        token.content = found["inline"] or found["display"] or found[0]
    state.pos = found.end()
    return True


# HTML and links stay as typed. A formula becomes an element of the class "math", for maths.js.
_MARKDOWN = MarkdownIt("commonmark", {"html": False, "breaks": True}).enable("table")
_MARKDOWN.disable(["link", "autolink", "reference"])
_MARKDOWN.use(dollarmath_plugin, allow_labels=False, double_inline=True)
_MARKDOWN.inline.ruler.before("escape", "latex", _latex)
_MARKDOWN.add_render_rule("image", _picture)


def markdown(text: str, pictures: Mapping[str, str] | None = None) -> Markup:
    """Markdown with TeX. `pictures` are by link; any that it does not place come after it."""
    unshown = {"pictures": dict(pictures or {})}
    if len(text) > _LONGEST:
        html = Markup("<pre>{}</pre>").format(text)
    else:
        # The page's policy allows no style attribute, so a table's columns are aligned by class.
        html = Markup(_MARKDOWN.render(text, unshown).replace(' style="text-align:', ' class="'))
    return html + Markup().join(map(_PICTURE.format, unshown["pictures"].values()))


def python(code: str) -> Markup | str:
    """Code in colour."""
    if len(code) > _LONGEST:
        return code
    return Markup(highlight(code, PythonLexer(), HtmlFormatter(nowrap=True)))


def link(page: str, **fields: str) -> str:
    """A page's address. It is relative, so it keeps the token."""
    return f"{page}?{urlencode(fields)}"


_TEMPLATES = templates_beside(__file__)
_TEMPLATES.globals.update(
    markdown=markdown, python=python, link=link, number=number, comment_on=comment_on
)


def render(template: str, **values: object) -> str:
    """Fill in one of the templates."""
    return _TEMPLATES.get_template(template).render(values)
