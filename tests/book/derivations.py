"""Run groups of derivation cells as the web page does: in order, alone, and with no IPython.

As a script, it takes a JSON file of groups, each a list of sources, and prints what they show.
Nothing can then import numpy, matplotlib or IPython.
"""

import ast
import io
import json
import sys
from contextlib import redirect_stdout
from pathlib import Path

ABSENT = ("numpy", "matplotlib", "IPython")


def run_cell(source, names):
    """What a cell prints, and its last expression: as LaTeX if it has any, or else as text."""
    tree = ast.parse(source)
    last = tree.body.pop() if isinstance(tree.body[-1], ast.Expr) else None
    with redirect_stdout(io.StringIO()) as printed:
        exec(compile(tree, "<cell>", "exec"), names)
        value = last and eval(compile(ast.Expression(last.value), "<cell>", "eval"), names)
    latex = getattr(value, "_repr_latex_", lambda: None)()
    return [printed.getvalue(), "" if value is None else latex or repr(value)]


def run_group(sources):
    """The output of each cell, and the names that the group leaves."""
    names = {}
    return [run_cell(source, names) for source in sources], names


if __name__ == "__main__":
    sys.modules.update(dict.fromkeys(ABSENT))
    groups = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))
    print(json.dumps([run_group(sources)[0] for sources in groups]))
