"""A solution as one folded block of text.

Jupyter's own folded headings open as soon as Shift+Enter reaches them, and other viewers do not
fold them at all. HTML's <details> stays shut until it is clicked, in all of them. It also keeps
a solution's code out of Run All, so that code cannot trip over what the reader has changed.
"""

from nbformat import NotebookNode, v4

HEADING = "#### Solution"


def _fenced(language: str, text: str) -> str:
    return f"```{language}\n{text.rstrip()}\n```"


def _folded(summary: str, blocks: list[str]) -> str:
    return "\n\n".join([f"<details>\n<summary>{summary}</summary>", *blocks, "</details>"])


def _output(output: NotebookNode) -> str:
    data = output.get("data", {"text/plain": output.get("text", "")})
    if "image/png" in data:
        alt = data["text/plain"].replace("[", "(").replace("]", ")")
        return f"![{alt}](data:image/png;base64,{data['image/png'].strip()})"
    if "text/latex" in data:
        return f"$$\n{data['text/latex'].strip('$')}\n$$"
    return str(data.get("text/markdown") or _fenced("text", data["text/plain"]))


def _blocks(cell: NotebookNode) -> list[str]:
    if cell.cell_type == "markdown":
        return [cell.source]
    code = _fenced("python", cell.source)
    if "hide-input" in cell.metadata.get("tags", []):
        code = _folded("Code", [code])
    if not cell.outputs:
        return [code]
    # JupyterLab draws no frame round a block of code, so say where the code ends.
    return [code, "*Output:*", *map(_output, cell.outputs)]


def as_one_cell(cells: list[NotebookNode]) -> NotebookNode:
    """Join a solution's cells, of which the first is its heading."""
    heading, *body = cells
    text = _folded("<b>Solution</b>", [block for cell in body for block in _blocks(cell)])
    folded: NotebookNode = v4.new_markdown_cell(text, id=heading.id)
    return folded
