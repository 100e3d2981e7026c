"""How the build's kernels draw a figure. This module runs in the kernel."""

import io
from base64 import b64encode
from typing import TYPE_CHECKING

from IPython.core.interactiveshell import InteractiveShell
from IPython.display import display

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _draw(figure: "Figure") -> None:
    """A vector figure for the site and the PDF, and a bitmap for the notebook that it offers.

    Jupyter hides SVG until the reader trusts the file. Laying a figure out is the slow part of
    drawing it, so that is done once.
    """
    bitmap, vector = io.BytesIO(), io.StringIO()
    if figure.get_layout_engine() is None:
        figure.set_layout_engine("constrained")
    figure.savefig(vector, format="svg", metadata={"Date": None})
    figure.set_layout_engine("none")
    figure.savefig(bitmap, format="png", dpi=165, pil_kwargs={"compress_level": 3})
    data = {"image/svg+xml": vector.getvalue(), "image/png": b64encode(bitmap.getvalue()).decode()}
    width = round(110 * figure.get_figwidth())
    display(data, raw=True, metadata={"image/png": {"width": width}})


def install() -> None:
    shell = InteractiveShell.instance()
    assert shell.display_formatter
    shown = shell.display_formatter.ipython_display_formatter
    shown.for_type_by_name("matplotlib.figure", "Figure", _draw)
