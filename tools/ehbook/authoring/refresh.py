"""Format and execute notebooks, and store the outputs that the tests compare."""

import argparse
import os
import subprocess
import sys
from pathlib import Path
from unittest.mock import patch

import nbformat
from nbformat import NotebookNode, v4

from ehbook import ROOT
from ehbook.notebooks import set_up
from ehbook.notebooks.formulas import on_single_lines
from ehbook.notebooks.kernels import CellFailed, execute, hidden_errors, prepare_kernels
from ehbook.site.textbook.anchors import with_anchors
from ehlib._widgets import STATIC
from ehlib.exercises import _store

from .answer_boxes import MisplacedAnswer, definitions, with_boxes

BOOK = ROOT / "book"
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}
# What stands in for a picture. tests/support/nbval.cfg matches these words.
FIGURE = "Run the notebook to draw this figure."
EXPLORER = "Run the notebook to use this explorer."


class RefreshError(Exception):
    """A notebook could not be refreshed, and was left as it was."""


def standardise(notebook: NotebookNode) -> None:
    """Add the set-up cell, answer boxes and anchors, and keep only the metadata that is used."""
    cells = [cell for cell in with_boxes(notebook.cells) if not set_up.is_set_up(cell)]
    if any(cell.cell_type == "code" for cell in cells):
        cells.insert(0, set_up.for_chapter())
    for cell in cells:
        metadata = {key: cell.metadata[key] for key in ("alt", "tags") if cell.metadata.get(key)}
        if "check" in metadata.get("tags", []):
            metadata["tags"] = ["check", "remove-cell"]
        if {"hide-input", "remove-cell"} & set(metadata.get("tags", [])):
            metadata["jupyter"] = {"source_hidden": True}
        if cell.cell_type == "markdown" and cell.source.strip() == "#### Solution":
            metadata["jp-MarkdownHeadingCollapsed"] = True
        cell.metadata = metadata
        if cell.cell_type == "markdown":
            cell.source = on_single_lines(with_anchors(cell.source))
    notebook.update(cells=cells, metadata=METADATA, nbformat_minor=5)


def _stored(cell: NotebookNode) -> list[NotebookNode]:
    """A cell's outputs without pictures or widgets, which differ from run to run."""
    if "nbval-ignore-output" in cell.metadata.get("tags", []):
        return [v4.new_output("display_data", {"text/plain": EXPLORER})] if cell.outputs else []
    for output in cell.outputs:
        if "data" in output:
            if any(kind.startswith("image/") for kind in output.data):
                output.data = {"text/plain": FIGURE}
            output.data = {k: v for k, v in output.data.items() if k.startswith("text/")}
            output.metadata = {}
    return list(cell.outputs)


def _faults(notebook: NotebookNode) -> list[str]:
    """What went wrong in a notebook that ran to its end."""
    faults = hidden_errors(notebook)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            texts = [output.get("text", ""), output.get("data", {}).get("text/plain", "")]
            if output.get("name") == "stderr":
                faults.append(f"this cell wrote a warning:\n{cell.source}\n\n{output.text}")
            elif any(str(ROOT) in text or sys.prefix in text for text in texts):
                faults.append(f"this cell prints a path of this machine:\n{cell.source}")
    return faults


def refresh(path: Path) -> None:
    """Refresh one notebook in place, or raise RefreshError and leave it alone."""
    original = path.read_bytes()
    ruff = [sys.executable, "-m", "ruff", "format", "--stdin-filename", "book/page.ipynb"]
    formatted = subprocess.run(ruff, input=original, capture_output=True, cwd=ROOT)
    if formatted.returncode:
        raise RefreshError(formatted.stderr.decode("utf-8", "replace"))
    notebook = nbformat.reads(formatted.stdout.decode("utf-8"), as_version=4)
    try:
        standardise(notebook)
        if any(cell.cell_type == "code" for cell in notebook.cells):
            with patch.dict(os.environ, {STATIC: "1"}):  # a new box has nothing stored yet
                execute(notebook, path.parent)
        answers = definitions(notebook)
    except (CellFailed, MisplacedAnswer) as error:
        raise RefreshError(str(error)) from None
    if faults := _faults(notebook):
        raise RefreshError("\n".join(faults))
    notebook.metadata = METADATA
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = _stored(cell)
    if path.read_bytes() != original:
        raise RefreshError("it was edited while it ran; refresh it again")
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    draft.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")
    draft.replace(path)
    if path.resolve().parent == BOOK:
        _store.save(path.stem, answers)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python run.py refresh", description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path, help="default: all in book/")
    paths = parser.parse_args().notebooks or sorted(BOOK.glob("*.ipynb"))
    for path in paths:
        if path.suffix != ".ipynb" or not path.is_file():
            parser.error(f"{path} is not a notebook")
    prepare_kernels()
    failed = False
    for number, path in enumerate(paths, 1):
        print(f"[{number}/{len(paths)}] {path.name}", flush=True)
        try:
            refresh(path)
        except RefreshError as error:
            print(f"{path.name} is unchanged: {error}", file=sys.stderr)
            failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
