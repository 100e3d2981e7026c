"""Describe what a program or a link may rely on. To record it for a release:

python -m tests.released.surface _build/html > tests/released/COMMIT.json
"""

import dataclasses
import importlib
import inspect
import json
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

from bs4 import BeautifulSoup

import ehlib

ROOT = Path(__file__).resolve().parents[2]


def parameters(function):
    """Each parameter as a signature writes it, with its kind in place of its annotation."""
    return [
        f"{p.kind.name} {p.name}" + ("" if p.default is p.empty else f"={p.default!r}")
        for p in inspect.signature(function).parameters.values()
    ]


def describe(name, value):
    """The parameters of a function, or of a class and its methods; None for plain data."""
    if not inspect.isclass(value):
        return {name: parameters(value) if inspect.isfunction(value) else None}
    fields = [f.name for f in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
    made_by_ehlib = any(field.startswith("_") for field in fields)
    found = {name: None if made_by_ehlib else parameters(value)}
    for member in {*dir(value), *fields}:
        if not member.startswith("_"):
            found |= describe(f"{name}.{member}", getattr(value, member, None))
    return found


def names():
    modules = [module.name for module in pkgutil.iter_modules(ehlib.__path__, "ehlib.")]
    found = {}
    for name in ["ehlib", *(module for module in modules if "._" not in module)]:
        module = importlib.import_module(name)
        for member in getattr(module, "__all__", None) or filter(str.isupper, vars(module)):
            found |= describe(f"{name}.{member}", getattr(module, member))
    return found


def flags(*command):
    """The options that a module's --help lists."""
    usage = subprocess.check_output([sys.executable, "-m", *command, "--help"], cwd=ROOT)
    return sorted(set(re.findall(r"--[a-z][a-z-]+", usage.decode("ascii", "replace"))))


def addresses(site):
    """Each file that a reader can link to, with its anchors. These name each control too."""
    found = {}
    for path in site.rglob("*.*"):
        name = path.relative_to(site).as_posix()
        if not re.match(r"\.|_(?!sources)", name):
            found[name] = ""
            if path.suffix == ".html":
                page = BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")
                found[name] = " ".join(sorted(anchors(page)))
    return found


def anchors(page):
    ids = {element["id"] for element in page.select("article.bd-article [id]:not(svg *)")}
    return {name for name in ids if not re.fullmatch(r"id\d+|solution", name)}


if __name__ == "__main__":
    from run import COMMANDS

    ours = {
        name: to for name, to in COMMANDS.items() if to and to[0].startswith(("ehbook", "tests"))
    }
    surface = {
        "names": names(),
        "commands": {name: flags(*ours[name]) if name in ours else [] for name in COMMANDS},
        "addresses": addresses(Path(sys.argv[1])),
    }
    print(json.dumps(surface, indent=1, sort_keys=True))
