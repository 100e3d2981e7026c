"""The pages' runtime in the site, and how a build stops when it cannot get a part."""

import re
import zipfile

import pytest

from ehbook import javascript
from ehbook.site.live import bytecode, numpy_wheel
from ehbook.site.live.credits import PAGE
from ehbook.site.live.packages import PACKAGES


@pytest.fixture
def wheels(tmp_path, monkeypatch):
    """A folder that is all that pip can fetch from. The build has no wheel in its cache."""
    monkeypatch.setattr(numpy_wheel, "CACHE", tmp_path / "cache")
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", tmp_path.as_uri())
    return tmp_path


def test_without_numpy_the_build_stops_with_pips_words(wheels):
    with pytest.raises(SystemExit, match="(?s)Check the network.*No matching distribution"):
        numpy_wheel.publish(wheels)


def test_a_numpy_that_is_not_the_pinned_one_is_refused(wheels):
    name = f"numpy-{numpy_wheel.VERSION}"
    with zipfile.ZipFile(wheels / f"{name}-py3-none-any.whl", "w") as wheel:
        metadata = f"Metadata-Version: 2.1\nName: numpy\nVersion: {numpy_wheel.VERSION}"
        wheel.writestr(f"{name}.dist-info/METADATA", metadata)
        wheel.writestr(f"{name}.dist-info/WHEEL", "Wheel-Version: 1.0")
    with pytest.raises(SystemExit, match="fails its hash"):
        numpy_wheel.publish(wheels)
    assert not list(numpy_wheel.CACHE.iterdir())


def test_a_compiler_that_fails_stops_the_build_and_nothing_is_cached(tmp_path, monkeypatch):
    monkeypatch.setattr(bytecode, "CACHE", tmp_path / "cache")
    monkeypatch.setattr(bytecode, "COMPILER", tmp_path / "compile.mjs")
    monkeypatch.setattr(bytecode, "ORDINARY_WORK", "print([])")
    bytecode.COMPILER.write_text("throw new Error('out of memory')", encoding="utf-8")
    with pytest.raises(SystemExit, match="(?s)compile.mjs failed.*out of memory"):
        bytecode.archives()
    assert not list(bytecode.CACHE.iterdir())


def test_sympy_is_compiled_where_it_is_imported_and_whole_elsewhere(site):
    with zipfile.ZipFile(next(site.glob("_static/live/sympy-*.zip"))) as archive:
        names = set(archive.namelist())
    assert {"sympy/core/basic.pyc", "mpmath/__init__.pyc", "sympy/stats/__init__.py"} <= names
    assert {name.removesuffix("c") for name in names} == set(bytecode._sources())


def test_the_standard_library_is_whole(site):
    def names(path):
        with zipfile.ZipFile(path) as archive:
            return sorted(re.sub(r"\.pyc$", ".py", name) for name in archive.namelist())

    (ours,) = site.glob("_static/live/stdlib-*.zip")
    assert names(ours) == names(javascript.package("pyodide") / "python_stdlib.zip")


def test_the_site_links_the_licence_of_each_work_that_it_ships(site):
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
