"""ehlib and the notebooks in new environments. These tests use the package index."""

import json
import os
import shutil
import sys
import zipfile
from pathlib import Path

import pytest

import ehlib
from ehbook import ARCHIVE
from ehbook.site.textbook.downloads import build_wheel
from tests.support.contents import NOTEBOOKS, ROOT, read, run, succeed

pytestmark = pytest.mark.exhaustive

UV = shutil.which("uv", path=Path(sys.executable).parent)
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


def test_a_notebook_says_when_ehlib_is_missing_or_old_and_pip_upgrades_it(python, tmp_path):
    def set_up():
        return run(python, "-c", read("01-model").cells[0].source.split("\n%")[0], cwd=tmp_path)

    wheel = build_wheel(ROOT, tmp_path)
    advice = f'%pip install "./{wheel.name}[notebooks,variants]"'
    assert "it is not installed" in set_up().stdout and advice in set_up().stdout.splitlines()

    with zipfile.ZipFile(tmp_path / "ehlib-1.0.0-py3-none-any.whl", "w") as old:
        about = "ehlib-1.0.0.dist-info"  # as released: with no __version__
        old.writestr("ehlib/__init__.py", "")
        old.writestr(f"{about}/METADATA", "Metadata-Version: 2.1\nName: ehlib\nVersion: 1.0.0")
        old.writestr(f"{about}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true")
        old.writestr(f"{about}/RECORD", "ehlib/__init__.py,,")
    install(python, old.filename, cwd=tmp_path)
    assert f"needs ehlib {ehlib.__version__} or later, and 1.0.0 is too old" in set_up().stdout

    install(python, wheel, cwd=tmp_path)
    assert set_up().returncode == 0


@pytest.fixture
def unpacked(site, tmp_path):
    with zipfile.ZipFile(site / ARCHIVE) as archive:
        archive.extractall(tmp_path / "empty")
    return tmp_path / "empty"


@pytest.mark.parametrize("version", ["3.11", "3.12", "3.13", "3.14"])
@pytest.mark.parametrize(
    "system",
    [
        "x86_64-manylinux_2_28",
        "aarch64-manylinux_2_28",
        "x86_64-apple-darwin",
        "aarch64-apple-darwin",
        "x86_64-pc-windows-msvc",
    ],
)
def test_the_zip_and_the_checkout_install_from_wheels_alone(unpacked, system, version):
    """All that they need is pinned, so these versions are the ones that pip would choose."""
    lines = (ROOT / "requirements.txt").read_text(encoding="utf-8").splitlines()
    theirs = "\n".join(line for line in lines if not line.startswith("-"))
    (unpacked / "checkout.txt").write_text(theirs, encoding="utf-8")
    resolve = [UV, "pip", "compile", "requirements.txt", "checkout.txt", "--only-binary", ":all:"]
    resolve += ["--python-platform", system, "--python-version", version]
    resolve += ["--quiet", "--no-header", "--no-annotate", "--no-emit-package", "ehlib"]
    chosen = succeed(*resolve, cwd=unpacked).split()
    pinned = (unpacked / "constraints.txt").read_text(encoding="utf-8").split()
    assert {"scipy", "jupyterlab", "deno"} <= {pin.partition("==")[0] for pin in chosen}
    assert set(chosen) <= set(pinned)


def test_the_zip_runs_from_an_empty_folder_and_any_cell_can_be_run_again(unpacked, python):
    notebooks = sorted(path.name for path in unpacked.glob("*.ipynb"))
    assert notebooks == sorted(f"{name}.ipynb" for name in NOTEBOOKS)
    install(python, "-r", "requirements.txt", cwd=unpacked)
    # No setting of the build's or of this test run's may reach the reader's kernels.
    ours = "EHLIB_STATIC_EXPLORERS", "TQDM_DISABLE", "MATPLOTLIBRC", "PYTHONDONTWRITEBYTECODE"
    ours += ("EHLIB_KEEP_NO_ANSWERS",)
    rerun = python, ROOT / "tests/book/rerun.py", *notebooks
    succeed(*rerun, cwd=unpacked, **dict.fromkeys(ours, ""))
