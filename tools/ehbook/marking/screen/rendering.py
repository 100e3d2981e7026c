"""Fill in the screen's templates."""

from urllib.parse import urlencode

from markupsafe import Markup
from pygments import highlight
from pygments.formatters.html import HtmlFormatter
from pygments.lexers.python import PythonLexer

from ..output.safe_html import LONGEST, markdown, templates_beside


def python(code: str) -> Markup | str:
    """Code in colour."""
    if len(code) > LONGEST:
        return code
    return Markup(highlight(code, PythonLexer(), HtmlFormatter(nowrap=True)))


def link(page: str, **fields: str) -> str:
    """A page's address. It is relative, so it keeps the token."""
    return f"{page}?{urlencode(fields)}"


_TEMPLATES = templates_beside(__file__)
_TEMPLATES.globals.update(markdown=markdown, python=python, link=link)


def render(template: str, **values: object) -> str:
    """Fill in one of the templates."""
    return _TEMPLATES.get_template(template).render(values)
