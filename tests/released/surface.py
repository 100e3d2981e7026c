"""Describe what a program, a link or a reader's saved work may rely on.

To record the next release, check its commit out and run:

    python run.py book
    .venv/bin/python -m tests.released.surface _build/html > tests/released/COMMIT.toml

Then name the new record in test_released.py, and delete the old one. If the old one's tests passed,
the new one holds all that it did.
"""

import dataclasses
import importlib
import inspect
import json
import pkgutil
import re
import subprocess
import sys
import textwrap
from collections import defaultdict
from pathlib import Path

import nbformat
from bs4 import BeautifulSoup

import ehlib
import run
from ehbook.marking import course
from ehlib.exercises._authoring.questions import Questions

# The docs show only these members of a marker's result. Its others may change.
RESULT = ["key", "student", "total", "out_of", "status", "mark"]
# And these of the `ask` in `with questions("1.1") as ask`.
ASK = ["number", "formula", "choice", "schedule", "scenario", "example"]

# Nobody links to these ids. Sphinx makes them up, or they only tie a box's parts together.
INTERNAL_ID = r"id\d+|solution|answer-.*-\d+-(\d+|guide|prompt)(-\w+)?|explorer-.*-title"
INTERNAL_FILE = r"\.|_static/|_images/.*-dark"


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
    """All that ehlib's public modules offer. The digests in versions.toml rest on this form."""
    modules = [module.name for module in pkgutil.iter_modules(ehlib.__path__, "ehlib.")]
    found = {}
    for name in ["ehlib", *(module for module in modules if "._" not in module)]:
        module = importlib.import_module(name)
        for member in getattr(module, "__all__", None) or filter(str.isupper, vars(module)):
            found |= describe(f"{name}.{member}", getattr(module, member))
    return found


def documented():
    """Those names, the marker's interface, and the calls that define an exercise's questions."""
    found = names()
    found |= describe("ehbook.marking.course.open_course", course.open_course)
    found |= describe("ehbook.marking.course.Course", course.Course)
    found["ehbook.marking.course.Course"] = None  # only open_course makes one
    found[f"ehbook.marking.course.{course.MarkingError.__name__}"] = None
    for owner, value, shown in ("result", course.Result, RESULT), ("ask", Questions, ASK):
        described = describe(owner, value)
        found |= {f"{owner}.{name}": described[f"{owner}.{name}"] for name in shown}
    return found


def members():
    """The documented names, by the module or class that has them."""
    found = defaultdict(list)
    for name in sorted(documented()):
        owner, _, member = name.rpartition(".")
        found[owner].append(member)
    return found


def arguments(described):
    """What `parameters` gives, as words. For f(a, b=1, *, c) they are: a b=1 * c."""
    stars = {"VAR_POSITIONAL": "*", "VAR_KEYWORD": "**"}
    words = []
    for kind, *rest in map(str.split, described):
        if kind == "KEYWORD_ONLY" and not any(word.startswith("*") for word in words):
            words.append("*")
        words.append(stars.get(kind, "") + "".join(rest))
    return [word for word in words if word != "self"]


def calls():
    """The arguments of each documented name that can be called."""
    return {name: arguments(found) for name, found in documented().items() if found is not None}


def flags(command):
    """The options of ours that a command's --help lists."""
    if command in ("setup", "diff"):  # the first has none, and those of the second are nbdime's
        return []
    program = [sys.executable, "-m", *run.COMMANDS[command]]
    if command == "test":  # the rest are pytest's. With --markers, it runs no test.
        ours = ["--exhaustive", "--quick"]
        subprocess.run(
            [*program, *ours, "--markers"], cwd=run.ROOT, capture_output=True, check=True
        )
        return ours
    usage = subprocess.check_output([*program, "--help"], cwd=run.ROOT).decode("ascii", "replace")
    listed = " ".join(re.findall(r"(?m)^  (-\S+(?: \S+)*)", usage))  # not those that prose mentions
    return sorted(set(re.findall(r"--[a-z][a-z-]+", listed)) - {"--help"})


def commands():
    """Each command of run.py, with its flags."""
    return {command: flags(command) for command in run.COMMANDS}


def files(site):
    """The pages, slides, handouts and downloads that a reader can link to, by folder."""
    found = defaultdict(list)
    for path in sorted(site.rglob("*.*")):
        address = path.relative_to(site)
        if not re.match(INTERNAL_FILE, address.as_posix()):
            found[address.parent.as_posix()].append(path.name)
    return found


def parsed(page):
    return BeautifulSoup(page.read_text(encoding="utf-8"), "html.parser")


def anchors(site):
    """What may follow the # in each page's address. "Copy link" names a control by its id too."""
    found = {}
    for path in sorted(site.glob("book/**/*.html")):
        page = parsed(path)
        ids = [element["id"] for element in page.select("article.bd-article [id]:not(svg *)")]
        if path.stem == "practice":  # as in practice.html#ramp/4821
            ids += [option["value"] for option in page.select("option[value]")]
        linked = [name for name in ids if not re.fullmatch(INTERNAL_ID, name)]
        found[path.relative_to(site).as_posix()] = linked
    return found


def cells(site):
    """The ids that readers' work is kept under: a page's code cells, and all of a handout's."""
    found = {}
    for path in site.glob("book/handouts/*.ipynb"):
        found[path.stem] = [cell.id for cell in nbformat.read(path, 4).cells]
    for path in site.glob("_sources/book/*.ipynb"):
        ids = [cell.id for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
        # The cells of a solution are on the page, but are not cells of the download.
        on_page = parsed(site / "book" / f"{path.stem}.html").select("[data-cell]")
        ids += [json.loads(element["data-cell"])["id"] for element in on_page]
        found[path.stem] = list(dict.fromkeys(ids))
    return found


def print_table(title, table):
    """Print a table of TOML, with each list as words between spaces."""
    print(f"\n[{title}]")
    for key, words in sorted(table.items()):
        text = " ".join(words)
        if len(line := f'"{key}" = "{text}"') <= 100:
            print(line)
        else:
            lines = textwrap.fill(text, 97, break_long_words=False, break_on_hyphens=False)
            print(f'"{key}" = """\n{lines}"""')


if __name__ == "__main__":
    sys.stdout.reconfigure(encoding="utf-8")
    print("# What a release offered. surface.py wrote this, and says what each table holds.")
    for find in members, calls, commands:
        print_table(find.__name__, find())
    for find in files, anchors, cells:
        print_table(find.__name__, find(Path(sys.argv[1])))
