"""The first code cell of every notebook and handout, which checks for a recent enough ehlib."""

from nbformat import NotebookNode, v4

import ehlib

CELL_ID = "ehlib-setup"
_OPENING = "# Set-up: check that ehlib, the book's solver, is installed."
_CHECK = """\
{opening}
# @title Set-up
import importlib.util

_needed, _problem = "{version}", "it is not installed"
if importlib.util.find_spec("ehlib"):
    _found = getattr(importlib.import_module("ehlib"), "__version__", "1.0.0")
    _have, _need = ([int(n) for n in v.split(".")] for v in (_found, _needed))
    _problem = f"{{_found}} is too old" if _have < _need else ""
if _problem:
    raise ImportError(
        f"This notebook needs ehlib {{_needed}} or later, and {{_problem}}.\\n"
        "ehlib comes with the book and is not on PyPI. Get the zip of all\\n"
        "the notebooks from the download menu of any page of the book.\\n"
        "Put its .whl file beside this notebook (on Colab, upload it in the\\n"
        "Files pane), run this in a new cell, and restart the kernel:\\n"
        '%pip install "./ehlib-{version}-py3-none-any.whl[notebooks,variants]"\\n'
        "If the file has a later version in its name, use that name."
    )"""


def check(version: str = ehlib.__version__) -> str:
    """Code that raises an error, with what to do, unless this version of ehlib is installed."""
    return _CHECK.format(opening=_OPENING, version=version)


def for_chapter() -> NotebookNode:
    """The check, and a setting for sharp figures. The site leaves this cell out."""
    source = f'{check()}\n%config InlineBackend.figure_formats = ["retina"]'
    cell: NotebookNode = v4.new_code_cell(source, id=CELL_ID, metadata={"tags": ["remove-cell"]})
    return cell


def is_set_up(cell: NotebookNode) -> bool:
    """Its first line counts too, as some editors give cells new ids."""
    return bool(cell.get("id") == CELL_ID or cell.source.startswith(_OPENING))
