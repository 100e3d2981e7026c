"""Each page's formulas as MathML, which stands in for them until formulas.js has them typeset.

A browser lays out MathML in a small part of the time that MathJax takes, and a screen reader can
speak it. The site's own copy of MathJax writes it, under deno.
"""

import html
import json
import re
from pathlib import Path

from sphinx.application import Sphinx

from ehbook import javascript

from .mathjax import FOLDER
from .scripts import write_data

CONVERTER = Path(__file__).with_suffix(".mjs")
_FORMULA = re.compile(r'<(?:span|div) class="(?:[^"]* )?math(?: [^"]*)?"[^>]*>([^<]+)')


def _formulas(page: Path) -> list[str]:
    found = (html.unescape(tex).strip() for tex in _FORMULA.findall(page.read_text("utf-8")))
    return [tex for tex in found if tex[:2] + tex[-2:] in (r"\(\)", r"\[\]")]


def _convert(formulas: list[str], mathjax: Path) -> dict[str, str]:
    address = (mathjax / "node-main.js").as_uri()
    printed = javascript.run_script(CONVERTER, address, mathjax, json.dumps(formulas))
    made = [re.sub(r'\n *| xmlns="[^"]*"', "", mathml) for mathml in json.loads(printed)]
    return dict(zip(formulas, made, strict=True))


def write_mathml(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.name != "html":
        return
    addresses = [app.builder.get_target_uri(name) for name in app.env.found_docs]
    pages = {address: _formulas(app.outdir / address) for address in addresses}
    everything = sorted({tex for formulas in pages.values() for tex in formulas})
    mathml = _convert(everything, app.outdir / "_static" / FOLDER)
    for address, formulas in pages.items():
        write_data(app, f"mathml/{address}", {tex: mathml[tex] for tex in formulas})
