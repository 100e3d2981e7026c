"""The book's interactive figures, and a plot of your own."""

from __future__ import annotations

from ehlib.explorers._catalogue import find as _find
from ehlib.explorers._plotting import plot

__all__ = ["explore", "plot"]


def explore(name: str) -> None:
    """Show one of the book's explorers in a notebook.

    Parameters
    ----------
    name
        The explorer, such as ``"water-filling"``. An unknown name raises an error that lists
        them all.

    Raises
    ------
    ImportError
        If matplotlib or ipywidgets is missing. Both are in ehlib's ``notebooks`` extra.
    """
    explorer = _find(name)
    try:
        from ehlib.explorers._machinery.notebook import show
    except ModuleNotFoundError as error:
        raise ImportError(
            f"explore() needs {error.name}, which is missing: "
            "run `pip install matplotlib ipywidgets`"
        ) from error
    show(explorer)
