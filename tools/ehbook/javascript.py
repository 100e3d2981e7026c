"""Install the packages of tools/package.json, and run JavaScript. deno, from PyPI, does both."""

import json
import os
import subprocess
import sys
from functools import cache
from pathlib import Path

from deno import find_deno_bin
from filelock import FileLock

from ehbook import ROOT

FOLDER = ROOT / "tools"
DENO = find_deno_bin()
_SETTINGS = {
    "DENO_NO_UPDATE_CHECK": "1",
    "DENO_TLS_CA_STORE": "system,mozilla",  # trust the certificates that pip does
    "NO_COLOR": "1",
}


def _deno(*arguments: str | Path, folder: Path, failure: str, given: str = "") -> str:
    """What deno prints. If it fails, exit: Sphinx would bury an exception in tracebacks."""
    done = subprocess.run(
        [DENO, *arguments],
        cwd=folder,
        env=_SETTINGS | os.environ,
        input=given,
        capture_output=True,
        encoding="utf-8",
    )
    if done.returncode:
        sys.exit(f"ERROR: {failure}\n\ndeno says:\n{done.stderr}")
    return done.stdout


@cache
def _install(folder: Path) -> None:
    """Make node_modules match the lock. If it does, this takes a moment and needs no network."""
    failure = (
        "The packages of tools/package.json could not be installed.\n"
        "Check the network, and try again. For a mirror of npm, set NPM_CONFIG_REGISTRY; for a "
        "proxy, HTTPS_PROXY.\n"
        f"If you changed package.json, update its lock: in tools/, run `{DENO} install`."
    )
    with FileLock(folder / "node_modules" / ".install.lock"):
        _deno("install", "--frozen", "--quiet", folder=folder, failure=failure)


def package(name: str) -> Path:
    """A package's folder, once it is installed."""
    _install(FOLDER)
    return FOLDER / "node_modules" / name


def version(name: str) -> str:
    """The version of a package that the site ships."""
    return str(json.loads((FOLDER / "package.json").read_bytes())["dependencies"][name])


def run_script(script: Path, argument: str, folder: Path, given: str = "") -> str:
    """What a script of ours prints, given this input. It can reach only the files in `folder`."""
    options = ["--no-config", "--no-prompt", "--allow-read=.", "--allow-write=."]
    options.append("--unstable-detect-cjs")  # MathJax is CommonJS, and does not say so
    failure = (
        f"{script.name} failed, and the site needs what it makes.\n"
        "Mend the cause below, or delete _build and tools/node_modules, and build again."
    )
    return _deno("run", *options, script, argument, folder=folder, failure=failure, given=given)


def run_program(name: str, program: str, *arguments: str) -> int:
    """Run one of a package's programs on the checkout, and give its exit status."""
    launcher = package(name).resolve() / "bin" / program  # it finds a native program, and starts it
    options = ["--no-prompt", "--allow-read", "--allow-env", "--allow-sys", "--allow-run"]
    command = [DENO, "run", *options, str(launcher), *arguments]
    return subprocess.call(command, cwd=ROOT, env=_SETTINGS | os.environ)
