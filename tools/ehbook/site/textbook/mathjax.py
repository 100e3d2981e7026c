"""The site's copy of MathJax. It fetches its own parts and fonts, so its folder has its version."""

import shutil
from importlib.metadata import distribution

from sphinx.application import Sphinx
from sphinx.config import Config

_PACKAGE = distribution("sphinx-mathjax-offline")
FOLDER = f"mathjax-{_PACKAGE.version}"  # in _static


def _set_path(app: Sphinx, config: Config) -> None:
    config.mathjax_path = f"{FOLDER}/tex-chtml.js"


def _copy(app: Sphinx) -> None:
    if app.builder.format == "html":
        source = _PACKAGE.locate_file("sphinx-mathjax-offline/static/mathjax")
        shutil.copytree(str(source), app.outdir / "_static" / FOLDER, dirs_exist_ok=True)


def connect(app: Sphinx) -> None:
    app.connect("config-inited", _set_path)
    app.connect("builder-inited", _copy)
