"""Each page's formulas as MathML, which stands in for them until formulas.js has them typeset.

A browser lays out MathML in a small part of the time that MathJax takes, and a screen reader can
speak it. The site's own copy of MathJax writes it, under Node. With no Node, a page typesets all
its formulas as it opens.
"""

import html
import json
import re
import shutil
import subprocess
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.util import logging

from .mathjax import FOLDER
from .scripts import write_data

logger = logging.getLogger(__name__)

SECONDS = 300
_FORMULA = re.compile(r'<(?:span|div) class="(?:[^"]* )?math(?: [^"]*)?"[^>]*>([^<]+)')
# It reads a list of formulas, each with its \( \) or \[ \], and writes their MathML.
_CONVERT = """
const formulas = JSON.parse(require("fs").readFileSync(0, "utf-8"));
require(process.argv[1]).init({ loader: { load: ["input/tex"] } }).then(async (MathJax) => {
  const made = [];
  for (const tex of formulas) {
    made.push(await MathJax.tex2mmlPromise(tex.slice(2, -2), { display: tex[1] === "[" }));
  }
  process.stdout.write(JSON.stringify(made));
});
"""


def _formulas(page: Path) -> list[str]:
    found = (html.unescape(tex).strip() for tex in _FORMULA.findall(page.read_text("utf-8")))
    return [tex for tex in found if tex[:2] + tex[-2:] in (r"\(\)", r"\[\]")]


def _convert(formulas: list[str], mathjax: Path) -> dict[str, str]:
    command = [shutil.which("node") or "node", "-e", _CONVERT, str(mathjax / "node-main.js")]
    try:
        given = json.dumps(formulas).encode()
        done = subprocess.run(
            command, input=given, capture_output=True, check=True, timeout=SECONDS
        )
        made = [re.sub(r'\n *| xmlns="[^"]*"', "", mathml) for mathml in json.loads(done.stdout)]
    except (OSError, subprocess.SubprocessError, ValueError):
        logger.info("Note: Node could not write the formulas' MathML, so pages will open slowly.")
        return {}
    return dict(zip(formulas, made, strict=True))


def write_mathml(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.name != "html":
        return
    addresses = [app.builder.get_target_uri(name) for name in app.env.found_docs]
    pages = {address: _formulas(app.outdir / address) for address in addresses}
    everything = sorted({tex for formulas in pages.values() for tex in formulas})
    mathml = _convert(everything, app.outdir / "_static" / FOLDER)
    for address, formulas in pages.items():
        write_data(app, f"mathml/{address}", {tex: mathml.get(tex) for tex in formulas})
