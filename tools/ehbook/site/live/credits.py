"""The licence of everything that the site ships, and a page that lists them."""

import shutil
from html import escape
from importlib.metadata import distribution
from pathlib import Path

from ehbook import ROOT

from . import numpy_wheel
from .packages import PACKAGES, PYODIDE

PAGE = "licences/index.html"
TEXTS = Path(__file__).with_name("licences")
# Python packages whose code, styles or scripts are copied into the site.
DISTRIBUTIONS = (
    "sympy",
    "mpmath",
    "ipython",
    "sphinx",
    "sphinx-book-theme",
    "pydata-sphinx-theme",
    "myst-nb",
    "sphinx-copybutton",
    "sphinx-design",
    "sphinx-thebe",
    "sphinx-togglebutton",
    "pygments",
)
# Works that reach us without the text of their licence.
OTHERS = {
    f"Pyodide {PYODIDE.version}, whose source is at github.com/pyodide/pyodide": "MPL-2.0.txt",
    "Python and its standard library, in Pyodide": "Python.txt",
    "Emscripten's runtime, in Pyodide, © the Emscripten authors": "MIT.txt",
    "MathJax, with its fonts and speech engine": "Apache-2.0.txt",
    "Bootstrap, © The Bootstrap Authors": "MIT.txt",
    "Popper, in Bootstrap, © Federico Zivolo": "MIT.txt",
    "clipboard.js, © Zeno Rocha": "MIT.txt",
    "linkify-it, mdurl, uc.micro and punycode.js, in markdown-it, © their authors": "MIT.txt",
    "entities, in markdown-it": "entities.txt",
    "marked, in reveal.js, © MarkedJS and Christopher Jeffrey": "MIT.txt",
    "@kurkle/color, in Chart.js, © Jukka Kurkela": "MIT.txt",
}


def _licence_of(name: str) -> Path:
    files = distribution(name).files or []
    found = (f for f in files if f.parts[0].endswith(".dist-info") and "LICEN" in f.name)
    return Path(next(found).locate())


def write_credits(static: Path) -> None:
    """Copy the licences into the site's static folder. Call it once all else is there."""
    folder = (static / PAGE).parent
    shutil.copytree(TEXTS, folder, dirs_exist_ok=True)
    sources = {"This book and ehlib": ROOT / "LICENSE"}
    sources |= {name: _licence_of(name) for name in DISTRIBUTIONS}
    sources |= {p.name: static / "live" / p.folder / p.notice for p in PACKAGES if p != PYODIDE}
    sources["numpy"] = static / "live" / f"numpy-{numpy_wheel.VERSION}.txt"
    for path in static.glob("vendor/fontawesome/*/LICENSE.txt"):
        sources["Font Awesome"] = path
    links = dict(OTHERS)
    for work, source in sources.items():
        links[work] = f"{work.lower().replace(' ', '-')}.txt"
        shutil.copyfile(source, folder / links[work])
    items = "".join(
        f'<li><a href="{links[work]}">{escape(work)}</a></li>\n'
        for work in sorted(links, key=str.lower)
    )
    (static / PAGE).write_text(
        '<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">\n<title>Licences</title>\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        '<meta name="color-scheme" content="light dark">\n'
        '<main style="max-width: 42rem; margin: auto; font: 1rem/1.7 sans-serif">\n'
        "<h1>Licences</h1>\n<p>This site holds these works. Each links to its licence.</p>\n"
        f"<ul>\n{items}</ul>\n</main>\n</html>\n",
        encoding="utf-8",
    )
