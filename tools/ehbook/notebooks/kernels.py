"""Run notebooks alike on every machine, and find the errors that do not stop them."""

import importlib
import os
from pathlib import Path
from typing import Any

import zmq
from jupyter_client.kernelspec import NATIVE_KERNEL_NAME, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager, KernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode, v4

from ehbook import ROOT, StalePatch
from ehlib._widgets import KEEP_NOTHING

# Settings that would change what a notebook shows, or switch its assertions off.
_PERSONAL = ("MPLBACKEND", "PYTHONOPTIMIZE", "PYTHONSTARTUP", "PYTHONWARNINGS", "SYMPY_")


def prepare_kernels() -> None:
    """Keep out of new kernels the user's settings and answers, and a slow machine's messages."""
    for name in [name for name in os.environ if name.startswith(_PERSONAL)]:
        del os.environ[name]
    home = ROOT / "_build" / "kernel"
    home.mkdir(parents=True, exist_ok=True)
    (home / "matplotlibrc").touch()
    os.environ.update(IPYTHONDIR=str(home), MATPLOTLIBRC=str(home), TQDM_DISABLE="1")
    os.environ.update(OPENBLAS_NUM_THREADS="1")  # kernels run side by side, on small matrices
    os.environ[KEEP_NOTHING] = "1"
    importlib.import_module("matplotlib.font_manager")  # announces it when it builds its cache
    if zmq.has("curve"):  # or each kernel warns that its channels are not encrypted
        KernelManager.transport_encryption.default_value = "auto"
        if KernelManager().transport_encryption != "auto":
            raise StalePatch("jupyter_client's default for transport_encryption")


class CellFailed(Exception):
    """A cell raised an error, ran out of time, or ended its kernel. The message names the cell."""


class _Client(NotebookClient):
    """A client that does not miss a cell's reply, and then wait out the whole timeout.

    nbclient answers a widget's output on the socket where it awaits that reply. If the reply has
    just come, the sending uses up ZeroMQ's one signal of it. Reading EVENTS makes pyzmq look again.
    """

    def process_message(self, *message_and_cell: Any) -> NotebookNode | None:
        output = super().process_message(*message_and_cell)
        assert self.kc
        self.kc.shell_channel.socket.get(zmq.EVENTS)
        return output


def execute(notebook: NotebookNode, folder: Path, timeout: int = 300, opening: str = "") -> None:
    """Execute a notebook in place, in a new kernel of this Python, whichever it was saved with.

    `opening` is code to run first, which is no cell of the notebook.
    """
    manager = AsyncKernelManager(
        kernel_name=NATIVE_KERNEL_NAME, kernel_spec_manager=KernelSpecManager(kernel_dirs=[])
    )
    client = _Client(
        notebook, km=manager, timeout=timeout, coalesce_streams=True, record_timing=False
    )
    client.extra_arguments = ["--HistoryManager.enabled=False"]
    client.shutdown_kernel = "immediate"
    begun = [0]  # the cells that have begun. The opening is cell 0, so the others count from 1
    client.on_cell_execute = lambda cell, cell_index: begun.append(cell_index)
    notebook.cells.insert(0, v4.new_code_cell(opening))  # an empty cell is passed over
    try:
        client.execute(cwd=str(folder), cleanup_kc=True)
    except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
        raise CellFailed(f"cell {begun[-1]} did not run to its end. {error}") from None
    finally:
        del notebook.cells[0]


def _place_of(model: str, notebook: NotebookNode, widgets: dict[str, Any]) -> str:
    """The cell that shows a widget, alone or inside another."""
    for number, cell in enumerate(notebook.cells, 1):
        if model in str(cell.get("outputs")):
            return f"cell {number}"
    boxes = [box for box, state in widgets.items() if model in str(state.get("children"))]
    return _place_of(boxes[0], notebook, widgets) if boxes else "a widget that no cell shows"


def hidden_errors(notebook: NotebookNode) -> list[str]:
    """The tracebacks in an executed notebook, those that its widgets caught included."""
    widgets = {
        model: widget.get("state", {})
        for saved in notebook.metadata.get("widgets", {}).values()
        for model, widget in saved.get("state", {}).items()
    }
    holders = [(f"cell {number}", cell) for number, cell in enumerate(notebook.cells, 1)]
    holders += [(_place_of(m, notebook, widgets), w) for m, w in widgets.items() if "outputs" in w]
    return [
        f"{place}: its code or a widget's callback raised {output['ename']}: {output['evalue']}"
        for place, holder in holders
        for output in holder.get("outputs", [])
        if output.get("output_type") == "error"
    ]
