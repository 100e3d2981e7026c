"""Expand `<!-- api: MODULE NAME... -->` into the documentation of all that MODULE exports.

The names given come first, then the other functions, then the rest.
"""

import importlib
import inspect
import re
from collections.abc import Mapping
from typing import Any

from sphinx.application import Sphinx

_MARKER = re.compile(r"^<!-- api: (ehlib[\w.]*)([\w\s]*)-->", re.MULTILINE)
_ARRAY = re.compile(r"~?numpy\.ndarray\[.*?float64\]\]")
_PRIVATE_MODULE = re.compile(r"~?\b(ehlib(?:\.[a-z]+)?)\._(?:[a-z_]+\.)+")


def _entry(name: str, value: object) -> str:
    if inspect.isclass(value):
        directive = f"autoclass:: {name}\n   :members:"
        if value.__bases__ != (object,):
            directive += "\n   :show-inheritance:"
    elif callable(value):
        directive = f"autofunction:: {name}"
    else:
        items = ", ".join(f"``{key}``" for key in value) if isinstance(value, Mapping) else ""
        directive = f"py:data:: {name.rpartition('.')[2]}\n\n   " + (
            f"A dictionary with the keys {items}." if items else f"``{value!r}``"
        )
    return f"```{{eval-rst}}\n.. {directive}\n```"


def _entries(marker: re.Match[str]) -> str:
    module = importlib.import_module(marker[1])
    others = sorted(module.__all__, key=lambda name: not inspect.isfunction(getattr(module, name)))
    names = dict.fromkeys([*marker[2].split(), *others])
    return "\n\n".join(
        [
            f"```{{py:module}} {marker[1]}\n```",
            " · ".join(f"{{py:obj}}`~{marker[1]}.{name}`" for name in names),
            *(_entry(f"{marker[1]}.{name}", getattr(module, name)) for name in names),
        ]
    )


def _expand(app: Sphinx, page: str, source: list[str]) -> None:
    source[0] = _MARKER.sub(_entries, source[0])


def _keep_colons(
    app: Sphinx, kind: str, name: str, value: object, options: object, lines: list[str]
) -> None:
    """Napoleon takes what precedes a property's first colon for a type, so give it an empty one."""
    if kind in ("property", "attribute") and lines and ": " in lines[0]:
        lines[0] = f": {lines[0]}"


def _public_types(
    app: Sphinx, kind: str, name: str, value: object, options: object, lines: list[str]
) -> None:
    lines[:] = [_ARRAY.sub("array", _PRIVATE_MODULE.sub(r"\1.", line)) for line in lines]


def _hide_private_constructors(
    app: Sphinx, kind: str, name: str, value: object, options: object, signature: Any, result: Any
) -> tuple[str, None] | None:
    """A class that takes private arguments is only ever made by ehlib."""
    return ("", None) if kind == "class" and re.search(r"[( ]_", signature or "") else None


def _skip_tuple_fields(
    app: Sphinx, kind: str, name: str, value: object, skip: bool, options: object
) -> bool:
    """A named tuple's class describes its fields; their own docstrings only number them."""
    return skip or (value.__doc__ or "").startswith("Alias for field number")


def connect(app: Sphinx) -> None:
    app.connect("source-read", _expand)
    app.connect("autodoc-process-docstring", _keep_colons, priority=400)
    app.connect("autodoc-process-docstring", _public_types, priority=600)
    app.connect("autodoc-skip-member", _skip_tuple_fields)
    app.connect("autodoc-process-signature", _hide_private_constructors)
