"""The pages that walk through the solvers quote only files and names that they still have."""

import ast
import dataclasses
import re

import pytest

import ehlib
from ehlib import plain
from ehlib._fast import clipped, direct
from tests.support.contents import ROOT, markdown, read

PUBLIC = {"ehlib", *ehlib.__all__, *(field.name for field in dataclasses.fields(ehlib.Optimum))}


def nodes(path):
    return list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))


def identifiers(path):
    """The names in a file's code. A word left in a comment or a docstring does not count."""
    fields = "id", "name", "arg", "module"
    return {getattr(node, field, None) for node in nodes(path) for field in fields}


def quoted(page):
    return set(re.findall(r"`([^`\n]+)`", markdown(page)))


@pytest.mark.parametrize("page", ["09-optimum", "10-direct-link", "fast-solver"])
def test_quoted_names_are_public_or_in_the_files_that_the_page_names(page):
    files = {text for text in quoted(page) if text.endswith(".py")}
    names = {text for text in quoted(page) if text.isidentifier()} - PUBLIC
    assert files and names

    missing = names.difference(*(identifiers(ROOT / file) for file in files))
    assert not missing, f"{page} quotes {sorted(missing)}, not found in {sorted(files)}"


def test_the_appendix_names_every_case():
    cases = {name for name in vars(direct.Cases) if name != "m" and not name.startswith("_")}
    cases |= {case.__name__ for case in (clipped.ramp, clipped.tail, direct.outrun)}
    assert cases <= quoted("fast-solver")


def test_the_chapters_print_every_function_of_the_plain_solver_as_it_is():
    printed = "".join(
        output.get("data", {}).get("text/markdown", "")
        for page in ("09-optimum", "10-direct-link")
        for cell in read(page).cells
        for output in cell.get("outputs", [])
    )
    source = (ROOT / "ehlib" / "plain.py").read_text(encoding="utf-8")
    functions = [node for node in ast.parse(source).body if isinstance(node, ast.FunctionDef)]
    assert plain.solve.__name__ in {function.name for function in functions}
    for function in functions:
        assert ast.get_source_segment(source, function) in printed, function.name
