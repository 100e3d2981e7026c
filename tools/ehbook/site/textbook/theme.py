"""What Jupyter Book and its theme add to every page, and the book does without."""

import re
from typing import Any

from sphinx.application import Sphinx

from ehbook import StalePatch

_PLAIN_TOKEN = re.compile(r'<span class="[npw]">([^<]*)</span>')  # a name, punctuation or a space
_TAB_STOPS = re.compile(r',"complete"===document\.readyState\?(\w+)\(\):window\.\w+\("load",\1\)')


def drop_thebe(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object
) -> None:
    """Jupyter Book adds Thebe's scripts to every page. They are unused, and log an error."""
    scripts = context["script_files"]
    kept = [s for s in scripts if "thebe" not in f"{s.filename} {s.attributes.get('body')}".lower()]
    if doctree and len(kept) == len(scripts):
        raise StalePatch("Thebe's scripts")
    scripts[:] = kept


def drop_plain_tokens(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object
) -> None:
    """Most tokens of code have the colour of plain text, and their tags only slow the page."""
    if "body" in context:
        context["body"] = _PLAIN_TOKEN.sub(r"\1", context["body"])


def drop_tab_stops(app: Sphinx, error: Exception | None) -> None:
    """textbook.js lets the keyboard reach what scrolls. The theme's slower way would undo that."""
    if error or app.builder.name != "html":
        return
    script = app.outdir / "_static/scripts/pydata-sphinx-theme.js"
    dropped = "/* no tab stops */"  # which a second build into the same folder may find there
    text = _TAB_STOPS.sub(dropped, script.read_text(encoding="utf-8"))
    if dropped not in text:
        raise StalePatch("the theme's tab stops for blocks that scroll")
    script.write_text(text, encoding="utf-8")


def empty_icon_script(app: Sphinx, error: Exception | None) -> None:
    """Font Awesome's script is 1.5 MB, and searches the page at each change. Its font is enough."""
    if error or app.builder.name != "html":
        return
    scripts = list(app.outdir.glob("_static/vendor/fontawesome/*/js/all.min.js"))
    if not scripts:
        raise StalePatch("Font Awesome's script")
    scripts[0].write_text("// The icons come from the font.\n", encoding="utf-8")
