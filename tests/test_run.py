"""run.py, in a stand-in checkout whose requirements need no network."""

import json
import os
import shutil
import signal
import subprocess
import sys
import urllib.request
import zipfile

import pytest

from tests.support.contents import ROOT, run, succeed
from tools import environment

pytestmark = pytest.mark.slow
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs shell scripts and signals")

ECHO = """
import json, os, sys
if __name__ == "__main__":
    print(json.dumps([os.getcwd(), sys.prefix, *sys.argv[1:]]))
"""
REQUIREMENTS = "./base-1-py3-none-any.whl\n# [lint]\n./linter-1-py3-none-any.whl\n"


@pytest.fixture(scope="module", autouse=True)
def no_index():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PIP_NO_INDEX", "1")
        yield


def stand_in(folder):
    shutil.copy(ROOT / "run.py", folder)
    shutil.copytree(ROOT / "tools", folder / "tools", ignore=shutil.ignore_patterns("node_modules"))
    files = {
        "requirements.txt": REQUIREMENTS,
        "pyproject.toml": "",
        "tools/ehbook/commands/build.py": ECHO + "build_first = None",  # which serve.py imports
        "tools/ehbook/commands/lint.py": "import linter",
        "tools/ehbook/marking/__init__.py": "",
        "tools/ehbook/marking/__main__.py": ECHO + "sys.exit(3)",
        "tools/ehbook/text.py": "decode = None",  # which would need a library
        "tests/benchmark.py": ECHO,
        "_build/html/index.html": "the book",
    }
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(content, encoding="utf-8")
    for name in "base", "linter":
        with zipfile.ZipFile(folder / f"{name}-1-py3-none-any.whl", "w") as wheel:
            about = f"{name}-1.dist-info"
            wheel.writestr(f"{name}.py", "")
            wheel.writestr(f"{name}.pth", str(folder / "tools"))  # as installing ehbook would
            wheel.writestr(f"{about}/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: 1")
            wheel.writestr(f"{about}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true")
            wheel.writestr(f"{about}/RECORD", "")
    return folder


def pretending(code, *arguments, cwd):
    """Run run.py after some code that stands in for another machine."""
    start = (
        "sys.argv.pop(0); sys.path.insert(0, '.'); runpy.run_path('run.py', run_name='__main__')"
    )
    program = f"import runpy, subprocess, sys; {code}; {start}"
    return run(sys.executable, "-c", program, "run.py", *arguments, cwd=cwd)


def python_in(folder):
    return folder / environment.PYTHON.relative_to(ROOT)


@pytest.fixture(scope="module")
def checkout(tmp_path_factory, no_index):
    """A checkout whose first install failed. Nothing of that attempt may stay."""
    folder = stand_in(tmp_path_factory.mktemp("a clone").resolve())
    (folder / "requirements.txt").write_text("./absent-1-py3-none-any.whl", encoding="utf-8")
    assert run(sys.executable, "run.py", "book", cwd=folder).returncode == 1
    (folder / ".venv" / "another-python").touch()
    (folder / "requirements.txt").write_text(REQUIREMENTS, encoding="utf-8")
    first = succeed(sys.executable, "run.py", "book", cwd=folder)
    assert "Creating .venv" in first and "Installing requirements.txt" in first
    assert not (folder / ".venv" / "another-python").exists()
    return folder


def test_a_group_is_installed_when_a_command_needs_it(checkout):
    assert run(python_in(checkout), "-c", "import linter", cwd=checkout).returncode == 1
    assert "(lint)" in succeed(sys.executable, "run.py", "lint", cwd=checkout)
    assert not succeed(sys.executable, "run.py", "setup", cwd=checkout)


def test_every_group_that_a_command_names_is_listed():
    from run import GROUPS

    named = {group for groups in GROUPS.values() for group in groups}
    assert named == environment.groups().keys() - {"base"}


def test_a_second_run_installs_nothing_and_uses_the_environment(checkout):
    output = succeed(sys.executable, "run.py", "book", cwd=checkout)
    assert json.loads(output) == [str(checkout), str(checkout / ".venv")]


def test_a_failed_install_is_explained_and_tried_again(checkout):
    requirements = checkout / "requirements.txt"
    requirements.write_text("./absent-1.0-py3-none-any.whl\n", encoding="utf-8")
    try:
        for _ in range(2):
            result = run(sys.executable, "run.py", "book", cwd=checkout)
            assert result.returncode == 1
            assert "Installing requirements.txt failed" in result.stdout
    finally:
        requirements.write_text(REQUIREMENTS, encoding="utf-8")
    again = succeed(sys.executable, "run.py", "book", cwd=checkout)
    assert "Installing" in again and "Creating" not in again


@posix_only
def test_an_environment_that_lost_its_python_is_made_anew(checkout):
    python_in(checkout).unlink()
    python_in(checkout).symlink_to(checkout / "uninstalled")
    assert "Creating .venv" in succeed(sys.executable, "run.py", "book", cwd=checkout)
    succeed(python_in(checkout), "-c", "import base", cwd=checkout)


def test_an_environment_that_the_user_filled_is_kept(checkout):
    (checkout / ".venv" / "installed.txt").unlink()
    assert "Creating" not in succeed(sys.executable, "run.py", "book", cwd=checkout)


@posix_only
def test_ctrl_c_is_not_blamed_on_python(tmp_path):
    command = [sys.executable, "run.py", "book"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    with subprocess.Popen(
        command,
        cwd=stand_in(tmp_path),
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        start_new_session=True,
        **pipes,
    ) as process:
        assert "Creating .venv" in process.stdout.readline()
        os.killpg(process.pid, signal.SIGINT)
        output = process.stdout.read()
    assert process.returncode == 130
    assert "Stopped by Ctrl-C" in output and "python3-venv" not in output


@pytest.mark.parametrize("has_pip", [True, False])
def test_python3_venv_is_advised_only_where_it_is_missing(tmp_path, has_pip):
    fails = f"subprocess.call = lambda command, **_: 'venv' in command or not {has_pip}"
    result = pretending(fails, "book", cwd=stand_in(tmp_path))
    assert "Could not create .venv" in result.stdout
    assert ("python3-venv" in result.stdout) != has_pip


def test_a_python_with_no_wheels_is_told_which_work(tmp_path):
    result = pretending("sys.version_info = (3, 15, 0)", "book", cwd=stand_in(tmp_path))
    assert "Python 3.11 to 3.14, and this is 3.15" in result.stdout
    assert result.returncode == 1 and not (tmp_path / ".venv").exists()


@pytest.mark.parametrize(
    ("arguments", "passed", "status"),
    [
        (["grade", "week 1; $HOME"], ["grade", "week 1; $HOME"], 3),
        (["book", "--help"], ["--help"], 0),
    ],
)
def test_arguments_folder_and_status_pass_through(checkout, tmp_path, arguments, passed, status):
    (tmp_path / "ehbook.py").write_text("raise SystemExit('shadowed')", encoding="utf-8")
    result = run(sys.executable, checkout / "run.py", *arguments, cwd=tmp_path)
    folder, _, *received = json.loads(result.stdout)
    assert (folder, received, result.returncode) == (str(tmp_path.resolve()), passed, status)


def test_the_benchmark_is_found_from_any_folder(checkout, tmp_path):
    output = succeed(sys.executable, checkout / "run.py", "bench", "--help", cwd=tmp_path)
    assert json.loads(output)[-1] == "--help"


def test_serve_says_where_the_book_is(checkout):
    built = "from ehbook.edition import WHOLE_BOOK as b, outputs as o"
    built += "; o.finish_site(b, o.fingerprint(b, for_site=True))"
    succeed(python_in(checkout), "-c", built, cwd=checkout)
    command = [python_in(checkout), "-m", "ehbook.commands.serve", "0"]
    with subprocess.Popen(command, cwd=checkout, stdout=subprocess.PIPE, encoding="utf-8") as serve:
        try:
            url = next(word for word in serve.stdout.readline().split() if "://" in word)
            assert url.startswith("http://127.0.0.1:")
            fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
            with fetch(url) as index:
                assert index.read() == b"the book"
            port = url.strip("/").rpartition(":")[2]
            second = run(sys.executable, "run.py", "serve", port, cwd=checkout)
            assert f"cannot serve on port {port}" in second.stdout
        finally:
            serve.terminate()


def test_an_old_python_is_told_so(tmp_path):
    shutil.copy(ROOT / "run.py", tmp_path)
    old = "sys.version_info = (3, 9, 2); sys.version = '3.9.2 (main)'"
    result = pretending(old, "book", cwd=tmp_path)
    assert result.stdout.strip() == "The book needs Python 3.11 or later, and this is 3.9.2."
    assert result.returncode == 1 and not (tmp_path / ".venv").exists()


def test_help_and_a_wrong_command_install_nothing(tmp_path):
    shutil.copy(ROOT / "run.py", tmp_path)
    assert "grade DOWNLOAD" in succeed(sys.executable, "run.py", cwd=tmp_path)
    result = run(sys.executable, "run.py", "boook", cwd=tmp_path)
    assert result.returncode == 1 and "'boook'. Choose from: book, pdf" in result.stdout
    assert not (tmp_path / ".venv").exists()
