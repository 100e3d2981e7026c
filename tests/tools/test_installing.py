"""ehlib and the notebooks in new environments. These tests use the package index."""

import filecmp
import importlib.util
import json
import os
import shutil
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest

from book._tools.site.textbook.downloads import ARCHIVE, build_wheel
from tests.support.contents import NOTEBOOKS, ROOT, read, run, succeed

pytestmark = pytest.mark.slow

PROBE = """
import importlib.metadata, json, pathlib, ehlib
best = ehlib.solve(ehlib.Scenario(6, 0.1, 1.0, gamma1=2.0, gamma2=1.0, beta=0.4))
print(json.dumps({
    "bits": round(best.throughput, 6),
    "phases": best.source.size,
    "folder": str(pathlib.Path(ehlib.__file__).parent),
    "installed": [package.name for package in importlib.metadata.distributions()],
    "top": sorted({file.parts[0] for file in importlib.metadata.files("ehlib")}),
}))
"""


@pytest.fixture
def python(tmp_path):
    """The interpreter of a new, empty environment."""
    succeed(sys.executable, "-m", "venv", "--without-pip", "env", cwd=tmp_path)
    yield tmp_path / "env" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    shutil.rmtree(tmp_path / "env", ignore_errors=True)


def install(python, *what, cwd):
    pip = sys.executable, "-m", "pip", "--python", python
    succeed(*pip, "install", "--no-compile", *what, cwd=cwd)


def lend_bytecode(environment):
    """Spare a new environment the compiling of modules that are byte for byte this one's."""
    ours = Path(sysconfig.get_path("purelib"))
    theirs = Path(sysconfig.get_path("purelib", "venv", {"base": environment}))
    for compiled in ours.glob(f"**/__pycache__/*.{sys.implementation.cache_tag}.pyc"):
        source = Path(importlib.util.source_from_cache(compiled))
        twin = theirs / source.relative_to(ours)
        if source.is_file() and twin.is_file() and filecmp.cmp(source, twin, shallow=False):
            twin.unlink()  # it may be a link into uv's cache
            shutil.copy2(source, twin)  # bytecode is good only for a source of the same date
            (twin.parent / "__pycache__").mkdir(exist_ok=True)
            shutil.copy(compiled, twin.parent / "__pycache__")


def check_installation(python, folder):
    found = json.loads(succeed(python, "-I", "-c", PROBE, cwd=folder))
    assert (found["bits"], found["phases"]) == (0.619556, 6)
    assert (folder / "env").resolve() in (folder / found["folder"]).resolve().parents
    assert (folder / found["folder"] / "py.typed").is_file()
    assert set(found["installed"]) - {"colorama"} == {"ehlib", "numpy", "tqdm"}
    assert all(name.startswith("ehlib") for name in found["top"])


def test_ehlib_installs_from_its_wheel(python, tmp_path):
    install(python, build_wheel(ROOT, tmp_path), cwd=tmp_path)
    check_installation(python, tmp_path)


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_ehlib_installs_from_a_local_git_url(python, tmp_path):
    clone = tmp_path / "clone"
    shutil.copytree(ROOT, clone, ignore=shutil.ignore_patterns(".*", "_build", "node_modules"))
    shutil.copy(ROOT / ".gitignore", clone)
    git = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "A copy"]):
        succeed(*git, *step, cwd=clone)
    install(python, f"git+{clone.as_uri()}", cwd=tmp_path)
    check_installation(python, tmp_path)


def test_the_zip_runs_from_an_empty_folder_and_any_cell_can_be_run_again(site, python, tmp_path):
    folder = tmp_path / "empty"
    with zipfile.ZipFile(site / ARCHIVE) as archive:
        archive.extractall(folder)
    notebooks = sorted(path.name for path in folder.glob("*.ipynb"))
    assert notebooks == sorted(f"{name}.ipynb" for name in NOTEBOOKS)
    (wheel,) = folder.glob("*.whl")

    without = run(python, "-c", read("01-model").cells[0].source.split("\n%")[0], cwd=folder)
    assert without.returncode == 1 and "Colab" in without.stdout
    assert f'%pip install "./{wheel.name}[notebooks,variants]"' in without.stdout.splitlines()

    uv = shutil.which("uv", path=Path(sys.executable).parent)  # there, if run.py installed with it
    quick = [uv, "pip", "install", "--python", python, "-r", "requirements.txt"]
    if uv is None or run(*quick, cwd=folder).returncode:
        install(python, "-r", "requirements.txt", cwd=folder)
    lend_bytecode(tmp_path / "env")
    options = {"cwd": folder, "PYTHONDONTWRITEBYTECODE": ""}
    succeed(python, "-c", "from nbclient.cli import main; main()", "index.ipynb", **options)
    succeed(python, ROOT / "tests/chapters/rerun.py", *notebooks, **options)
