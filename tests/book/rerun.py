"""Use a reader's notebooks as a reader would, and report each cell that goes wrong.

    python tests/book/rerun.py NOTEBOOK...

Each notebook gets an ordinary, new kernel. After Run All, the code of each solution is run, as if
pasted into the empty cell, and then every cell is run again, which must show what it showed
before. Both go from last to first, so that nothing is mended by a cell above it. This file needs
only what the notebooks need, so that it runs in a reader's environment.
"""

import copy
import re
import sys
from pathlib import Path

import nbformat
import zmq
from nbclient import NotebookClient

WIDGET = "application/vnd.jupyter.widget-view+json"


class Client(NotebookClient):
    """It does not stall on a widget. ehbook's kernels.py, which a reader lacks, says why."""

    def process_message(self, *message_and_cell):
        output = super().process_message(*message_and_cell)
        self.kc.shell_channel.socket.get(zmq.EVENTS)
        return output


def execute(notebook, folder):
    """Run All, going on after an error. Returns the code cells that failed, with the reason."""
    options = {"allow_errors": True, "coalesce_streams": True, "kernel_name": "python3"}
    Client(notebook, timeout=1800, **options).execute(cwd=str(folder))
    return [
        (cell, f"raises {output.ename}: {output.evalue}")
        for cell in notebook.cells
        for output in cell.get("outputs", [])
        if output.output_type == "error"
    ]


def shown(cell):
    """What a cell shows, less its widgets, and the progress bars that depend on time."""
    outputs = [out for out in cell.outputs if out.get("name") != "stderr"]
    return [out.get("text") or out.get("data") for out in outputs if WIDGET not in str(out)]


def solutions(notebook):
    for cell in reversed(notebook.cells):
        if cell.source.startswith("<details>"):
            code = re.findall(r"^```python\n(.*?)\n```", cell.source, re.DOTALL | re.MULTILINE)
            yield nbformat.v4.new_code_cell("\n".join(code), id=cell.id)


def faults(path):
    notebook = nbformat.reads(path.read_text(encoding="utf-8"), 4)
    first = [cell for cell in notebook.cells if cell.cell_type == "code"]
    if not first:
        return []
    again = copy.deepcopy(first)
    notebook.cells = [*first, *solutions(notebook), *reversed(again)]
    found = execute(notebook, path.parent)
    pairs = zip(first, again, strict=True)
    return found + [
        (a, "shows something else when run again") for a, b in pairs if shown(a) != shown(b)
    ]


def main(arguments):
    sys.stdout.reconfigure(encoding="utf-8")
    failed = False
    for path in map(Path, arguments):
        for cell, reason in faults(path):
            print(f"{path.name}, cell {cell.id}, {reason}\n{cell.source}\n", flush=True)
            failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
