"""How the build gets the pages' runtime, and what it does when it cannot."""

import base64
import hashlib
import io
import re
import subprocess
import tarfile
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

from ehbook.site.live import bytecode, numpy_wheel, packages, runtime
from ehbook.site.live.credits import PAGE, write_credits
from ehbook.site.live.packages import PACKAGES, PYODIDE, Package, Unavailable, checksum


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(packages, "CACHE", tmp_path / "cache")
    monkeypatch.setattr(bytecode, "CACHE", tmp_path / "bytecode")
    monkeypatch.setattr(numpy_wheel, "CACHE", tmp_path / "wheels")


@pytest.fixture
def npm(monkeypatch):
    """A stand-in for npm that packs one made-up package. Gives that package and npm's calls."""
    buffer, calls = io.BytesIO(), []
    with tarfile.open(fileobj=buffer, mode="w:gz") as archive:
        for name in ("package/dist/main.js", "package/unwanted.js"):
            member = tarfile.TarInfo(name)
            member.size = 2
            archive.addfile(member, io.BytesIO(b"//"))

    def run(command, cwd, **options):
        calls.append(command[1:3])
        if command[2] != "sample@1.0.0":
            raise subprocess.CalledProcessError(1, command)
        Path(cwd, "sample-1.0.0.tgz").write_bytes(buffer.getvalue())

    monkeypatch.setattr(packages.shutil, "which", lambda name: name)
    monkeypatch.setattr(packages.subprocess, "run", run)
    digest = base64.b64encode(hashlib.sha512(buffer.getvalue()).digest()).decode()
    return Package("sample", "1.0.0", f"sha512-{digest}", {"dist/main.js": ""}), calls


def test_a_package_is_fetched_once_and_again_if_the_cache_is_damaged(npm, tmp_path):
    package, calls = npm
    folder = package.unpack(tmp_path / "site")
    assert list(folder.iterdir()) == [tmp_path / "site" / "sample-1.0.0" / "main.js"]
    package.fetch().write_bytes(b"cut short")
    assert calls == [["pack", "sample@1.0.0"]]
    assert (package.unpack(tmp_path / "again") / "main.js").read_bytes() == b"//" and len(
        calls
    ) == 2


def test_a_download_that_fails_its_checksum_is_not_kept(npm):
    with pytest.raises(Unavailable, match="sample@1.0.0 fails its checksum"):
        replace(npm[0], integrity="sha512-other").fetch()
    assert list(packages.CACHE.iterdir()) == []


@pytest.mark.parametrize(("found", "cause"), [(None, "npm was not found"), ("npm", "` failed")])
def test_without_a_working_npm_the_build_says_so_and_uses_the_cdn(
    found, cause, npm, tmp_path, monkeypatch
):
    notes, static = [], tmp_path / "static"
    monkeypatch.setattr(packages.shutil, "which", lambda name: found)
    monkeypatch.setattr(runtime.logger, "info", lambda text, *values: notes.append(text % values))
    monkeypatch.setattr(bytecode, "LIBRARIES", ("mpmath",))  # the quicker to pack
    addresses = runtime.Publication(static).finish()
    assert addresses["pyodide.mjs"] == {
        "url": f"https://cdn.jsdelivr.net/npm/pyodide@{PYODIDE.version}/pyodide.mjs",
        "integrity": PYODIDE.files["pyodide.mjs"],
    }
    assert {name for name, at in addresses.items() if "integrity" not in at} == {
        "ehlib.zip",
        "live-worker.js",
        "sympy.zip",
    }
    assert sum(cause in note and packages.CDN in note for note in notes) == len(PACKAGES)
    assert any("need numpy will not run" in note for note in notes)
    assert any("SymPy go in as source" in note for note in notes)
    for name, module in (("ehlib.zip", "in_page/running.py"), ("sympy.zip", "mpmath/__init__.py")):
        with zipfile.ZipFile(static / "live" / addresses[name]["url"].split("?")[0]) as archive:
            assert module in archive.namelist()
    write_credits(static)


def test_a_numpy_that_is_not_the_pinned_one_is_refused(tmp_path, monkeypatch):
    def pip(command, cwd, **options):
        Path(cwd, "numpy.whl").write_bytes(b"something else")

    monkeypatch.setattr(numpy_wheel.subprocess, "run", pip)
    with pytest.raises(Unavailable, match="fails its checksum"):
        numpy_wheel.publish(tmp_path)
    assert not list(tmp_path.rglob("numpy*"))


def test_without_node_nothing_can_be_compiled(monkeypatch):
    monkeypatch.setattr(bytecode.shutil, "which", lambda name: None)
    with pytest.raises(Unavailable, match="node was not found"):
        bytecode.archives(compiled=True)


def test_the_sites_files_are_those_that_a_cdn_must_match(site, axe):
    for package in PACKAGES:
        for file, pinned in package.files.items():
            content = (site / "_static/live" / package.folder / Path(file).name).read_bytes()
            assert checksum("sha256", content) == pinned, file


def test_sympy_is_compiled_where_it_is_imported_and_whole_elsewhere(site, axe):
    with zipfile.ZipFile(next(site.glob("_static/live/sympy-*.zip"))) as archive:
        names = set(archive.namelist())
    assert {"sympy/core/basic.pyc", "mpmath/__init__.pyc", "sympy/stats/__init__.py"} <= names
    assert {name.removesuffix("c") for name in names} == set(bytecode._sources())


def test_the_standard_library_is_whole(site, axe):
    def names(pattern):
        with zipfile.ZipFile(next(site.glob(f"_static/live/{pattern}"))) as archive:
            return sorted(re.sub(r"\.pyc$", ".py", name) for name in archive.namelist())

    assert names("stdlib-*.zip") == names(f"{PYODIDE.folder}/{bytecode.STDLIB}")


def test_the_site_links_the_licence_of_each_work_that_it_ships(site, axe):
    index = site / "_static" / PAGE
    links = re.findall(r'<a href="(.+?)">([\w.@/-]+)', index.read_text(encoding="utf-8"))
    texts = {work.lower(): (index.parent / to).read_text(encoding="utf-8") for to, work in links}
    assert {package.name for package in PACKAGES} | {"mpmath", "numpy", "font", "bootstrap"} <= set(
        texts
    )
    assert "Mozilla Public License" in texts["pyodide"] and "Apache License" in texts["mathjax"]
    assert "SymPy Development Team" in texts["sympy"]
    chapter = (site / "book" / "01-model.html").read_text(encoding="utf-8")
    assert f'href="../_static/{PAGE}"' in chapter
