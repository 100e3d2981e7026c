"""Make and fill .venv for run.py. This runs before anything is installed."""

import hashlib
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Collection
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
NEWEST_PYTHON = (3, 14)  # the pins have wheels up to here

_STAMP = VENV / "installed.txt"  # a fingerprint, then the groups that are installed
_PINS = "tools/pins.txt"
_LISTS = ("requirements.txt", "pyproject.toml", "tools/pyproject.toml", _PINS)
_PACKAGES = "from importlib.metadata import *; print(*(d.name for d in distributions()))"


def variables() -> dict[str, str]:
    """The environment variables for a program in .venv."""
    found = dict(os.environ)
    found["PATH"] = os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", "")])
    found.pop("PYTHONDONTWRITEBYTECODE", None)  # modules are compiled at first use, and only once
    return found


def groups() -> dict[str, str]:
    """The parts of requirements.txt by name. The part that every command needs is "base"."""
    text = (ROOT / "requirements.txt").read_text(encoding="utf-8")
    parts = ["base", *re.split(r"^# \[(\w+)\]$", text, flags=re.MULTILINE)]
    return dict(zip(parts[::2], parts[1::2], strict=True))


def set_up(wanted: Collection[str]) -> None:
    """See that .venv works, and holds these groups as requirements.txt now lists them."""
    stamp = _STAMP.read_text(encoding="utf-8").split() if _STAMP.exists() else []
    if _is_disposable(bool(stamp)):
        _create()
        stamp = []
    lists = [(ROOT / name).read_bytes() for name in _LISTS]
    fingerprint = hashlib.sha256(b"\0".join([*lists, os.fsencode(ROOT)])).hexdigest()
    present = stamp[1:] if stamp[:1] == [fingerprint] else []
    needed = {name: text for name, text in groups().items() if name in ("base", *wanted, *present)}
    if missing := [name for name in needed if name not in present]:
        print(f"Installing requirements.txt ({', '.join(missing)}) ...", flush=True)
        if stamp and not present:
            _STAMP.write_text("outdated", encoding="utf-8")  # until this has finished
        _install("\n".join(needed[name] for name in missing))
        _STAMP.write_text(" ".join([fingerprint, *needed]), encoding="utf-8")


def _run(*command: str | Path) -> bool:
    return not subprocess.call(command, cwd=ROOT, env=variables())


def _is_disposable(stamped: bool) -> bool:
    """Whether .venv is absent, has lost its Python, or was never filled."""
    if Path(sys.prefix).resolve() == VENV.resolve():
        return False
    program = "" if stamped else _PACKAGES
    try:
        packages = subprocess.run([PYTHON, "-I", "-c", program], capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return True
    return not stamped and set(packages.stdout.split()) <= {b"pip", b"setuptools"}


def _create() -> None:
    version = "{}.{}".format(*sys.version_info)
    if tuple(sys.version_info[:2]) > NEWEST_PYTHON:
        newest = "{}.{}".format(*NEWEST_PYTHON)
        sys.exit(
            f"The book's libraries come ready built for Python 3.11 to {newest}, and this is "
            f"{version}. Run the command with one of those, such as: python{newest} run.py book"
        )
    print(f"Creating .venv with Python {version} ...", flush=True)
    if not _run(sys.executable, "-m", "venv", "--clear", VENV):
        lacks_pip = not _run(sys.executable, "-c", "import ensurepip")
        advice = " On Debian or Ubuntu, install python3-venv first." if lacks_pip else ""
        sys.exit(f"Could not create .venv; the cause is above.{advice}")


def _install(requirements: str) -> None:
    # The list sits beside requirements.txt, so that the paths in it mean the same.
    handle, name = tempfile.mkstemp(prefix=".requirements-", suffix=".txt", dir=ROOT)
    try:
        with open(handle, "w", encoding="utf-8") as file:
            file.write(requirements)
        options = "--disable-pip-version-check", "--no-compile", "-c", _PINS, "-r", name
        if not _run(PYTHON, "-m", "pip", "install", *options):
            sys.exit(
                "Installing requirements.txt failed; pip gives the cause above. Mend that and "
                "run the command again, or delete .venv to start afresh."
            )
    finally:
        os.unlink(name)
