"""How explorers and answer boxes put a widget into a notebook."""

from __future__ import annotations

import os
from collections.abc import Callable
from html import escape

# Set while a notebook runs for the site or for storage, when no kernel will stay to answer.
STATIC = "EHLIB_STATIC_EXPLORERS"
# Set for the authors' kernels, whose boxes neither read nor write a reader's answers.
KEEP_NOTHING = "EHLIB_KEEP_NO_ANSWERS"
NOTE = "If the controls are missing or do not respond, run this cell."


def show_widget(make: Callable[[], object], label: str) -> None:
    """Display the widget that `make` returns, whose repr is `label`, and a note under it.

    A saved notebook keeps no widget, and JupyterLab puts an error in its place. The note is an
    output of its own, so it is still there to say what to do.
    """
    from IPython.display import display

    if os.environ.get(STATIC):
        display({"text/plain": label}, raw=True)
    else:
        display(make())
    display({"text/plain": NOTE, "text/html": f"<small>{escape(NOTE)}</small>"}, raw=True)
