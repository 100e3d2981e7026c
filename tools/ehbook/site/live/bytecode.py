"""SymPy and the standard library as zips for the page.

Importing them from source takes the page three or four times as long as from bytecode, which only
Pyodide's own Python can write. So deno runs Pyodide once, on the modules that ordinary work
imports. The other modules go in as source.
"""

import hashlib
import importlib.util
import json
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path

from ehbook import ROOT, javascript

from .packages import PYODIDE

CACHE = ROOT / "_build" / "bytecode"
LIBRARIES = ("sympy", "mpmath")
STDLIB = "python_stdlib.zip"
COMPILER = Path(__file__).with_name("compile.mjs")
ORDINARY_WORK = """
import json, sys
import sympy as sp
x, n = sp.Symbol("x", positive=True), sp.Symbol("n", integer=True)
sp.latex(sp.simplify(sp.summation(x**n, (n, 0, 3)) / sp.log(1 + x)))
sp.solve([x**2 - 2], x), sp.limit(sp.log(1 + x) / x, x, 0), sp.Max(x, n), sp.Matrix([x]).det()
print(json.dumps([getattr(module, "__file__", None) for module in list(sys.modules.values())]))
"""


def _sources() -> dict[str, Path]:
    """Every module of SymPy and mpmath but the tests, by its path in the zip."""
    found = {}
    for name in LIBRARIES:
        spec = importlib.util.find_spec(name)
        assert spec and spec.origin, f"{name} is not installed"
        package = Path(spec.origin).parent
        for path in sorted(package.rglob("*.py")):
            inside = path.relative_to(package.parent)
            if not {"tests", "benchmarks"} & set(inside.parts):
                found[inside.as_posix()] = path
    return found


def _unzipped(path: Path) -> dict[str, bytes]:
    with zipfile.ZipFile(path) as archive:
        return {entry: archive.read(entry) for entry in archive.namelist()}


def _compile(sources: dict[str, Path], folder: Path) -> None:
    """Write sympy.zip and stdlib.zip in `folder`: the bytecode of the modules in ordinary use."""
    work = subprocess.run([sys.executable, "-c", ORDINARY_WORK], stdout=subprocess.PIPE, check=True)
    paths = {Path(file) for file in json.loads(work.stdout) if file}
    with zipfile.ZipFile(folder / "sympy-source.zip", "w") as archive:
        for name, path in sources.items():
            if path in paths:
                archive.writestr(name, path.read_bytes())
    shutil.copytree(javascript.package(PYODIDE.name), folder / PYODIDE.name)
    javascript.run_script(COMPILER, PYODIDE.name, folder)


def _pack(draft: Path, sources: Mapping[str, bytes], target: Path) -> None:
    """Zip the bytecode in `draft` with the sources that it does not replace."""
    modules = _unzipped(draft)
    modules |= {name: content for name, content in sources.items() if f"{name}c" not in modules}
    with zipfile.ZipFile(draft, "w") as archive:
        for name, content in modules.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    draft.replace(target)


def archives() -> dict[str, Path]:
    """The zips, by the names that the page knows, from the cache if they are there."""
    recipe = [*map(version, LIBRARIES), PYODIDE.version, ORDINARY_WORK]
    key = hashlib.sha256(repr(recipe).encode() + COMPILER.read_bytes()).hexdigest()[:12]
    targets = {
        "sympy.zip": CACHE / f"sympy-{version('sympy')}-{key}.zip",
        STDLIB: CACHE / f"stdlib-{key}.zip",
    }
    if all(map(zipfile.is_zipfile, targets.values())):
        return targets
    CACHE.mkdir(parents=True, exist_ok=True)
    sources = _sources()
    with tempfile.TemporaryDirectory(dir=CACHE, ignore_cleanup_errors=True) as name:
        folder = Path(name)
        _compile(sources, folder)
        _pack(folder / "stdlib.zip", _unzipped(folder / PYODIDE.name / STDLIB), targets[STDLIB])
        sympy = {name: path.read_bytes() for name, path in sources.items()}
        _pack(folder / "sympy.zip", sympy, targets["sympy.zip"])
    return targets
