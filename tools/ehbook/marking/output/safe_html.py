"""Turn Markdown, TeX and templates into HTML, in which a student's text is only ever text."""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin

from ..files.text import number
from ..records.results import comment_on

LONGEST = 50_000  # characters. A longer text is shown as typed, as parsing it could take minutes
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
    """Take a formula that is written as in LaTeX, with brackets or an environment, not dollars."""
    if not (found := _LATEX.match(state.src, state.pos, state.posMax)):
        return False
    if not only_looking:
        token = state.push("math_inline" if found["inline"] else "math_inline_double", "math", 0)
        token.content = found["inline"] or found["display"] or found[0]
    state.pos = found.end()
    return True


def _parser(preset: str, rule: str, **dollars: Any) -> MarkdownIt:
    """HTML and links stay as typed. A formula becomes an element of the class "math"."""
    parser = MarkdownIt(preset, {"html": False, "breaks": True}).enable(rule)
    parser.disable(["link", "autolink", "reference"])
    parser.use(dollarmath_plugin, allow_labels=False, double_inline=True, **dollars)
    parser.inline.ruler.before("escape", "latex", _latex)
    parser.add_render_rule("image", _picture)
    return parser


_MARKDOWN = _parser("commonmark", "table")
_PLAIN = _parser("zero", "newline", allow_digits=False)  # so "$5 or $6" is no formula


def plain(text: str) -> Markup:
    """Text with TeX and no Markdown, such as a comment."""
    return Markup(_PLAIN.render(text))


def markdown(text: str, pictures: Mapping[str, str] | None = None) -> Markup:
    """Markdown with TeX. `pictures` are by link; any that it does not place come after it."""
    unshown = {"pictures": dict(pictures or {})}
    if len(text) > LONGEST:
        html = Markup("<pre>{}</pre>").format(text)
    else:
        # The page's policy allows no style attribute, so a table's columns are aligned by class.
        html = Markup(_MARKDOWN.render(text, unshown).replace(' style="text-align:', ' class="'))
    return html + Markup().join(map(_PICTURE.format, unshown["pictures"].values()))


def templates_beside(module: str) -> jinja2.Environment:
    """The templates in the folder beside a module's file. They escape all that they are given."""
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(module).with_name("templates"), encoding="utf-8"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    templates.globals.update(number=number, comment_on=comment_on)
    return templates


_PAGES = templates_beside(__file__)
# Each publishing asks again for the whole class's texts.
_PAGES.globals.update(markdown=cache(markdown), plain=cache(plain))


def render(template: str, **values: object) -> str:
    """Fill in one of the templates."""
    return _PAGES.get_template(template).render(values)
