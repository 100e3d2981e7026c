"""Make and fill .venv for run.py. This runs before anything is installed."""

import configparser
import hashlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Collection
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
NEWEST_PYTHON = (3, 14)  # the pins have wheels up to here
UV = "uv==0.13.15"

_STAMP = VENV / "installed.txt"  # a fingerprint, then the groups that are installed
_LISTS = ("requirements.txt", "pyproject.toml", "tools/pyproject.toml", "tools/pins.txt")
_PACKAGES = "from importlib.metadata import *; print(*(d.name for d in distributions()))"
_INSTALLERS = {"pip", "setuptools", "uv"}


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
        _install("\n".join(needed.values()))
        _STAMP.write_text(" ".join([fingerprint, *needed]), encoding="utf-8")


def _run(*command: str | Path, **extra: str) -> bool:
    return not subprocess.call(command, cwd=ROOT, env=variables() | extra)


def _ask(*arguments: str) -> str | None:
    """What .venv's Python prints, or None if it does not run."""
    try:
        done = subprocess.run([PYTHON, *arguments], capture_output=True, env=variables())
    except OSError:
        return None
    return None if done.returncode else done.stdout.decode("utf-8", "replace")


def _is_disposable(stamped: bool) -> bool:
    """Whether .venv is absent, has lost its Python, or was never filled."""
    if Path(sys.prefix).resolve() == VENV.resolve():
        return False
    answer = _ask("-I", "-c", "" if stamped else _PACKAGES)
    return answer is None or not stamped and set(answer.split()) <= _INSTALLERS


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
    """Install with uv, which is many times faster, or else with pip."""
    pip: list[str | Path] = [PYTHON, "-m", "pip", "install", "--disable-pip-version-check"]
    # The list sits beside requirements.txt, so that the paths in it mean the same.
    handle, name = tempfile.mkstemp(prefix=".requirements-", suffix=".txt", dir=ROOT)
    try:
        with open(handle, "w", encoding="utf-8") as file:
            file.write(requirements)
        settings = _uv_settings()
        if settings is not None:
            uv = shutil.which("uv", path=variables()["PATH"])
            if uv is None and _run(*pip, "--quiet", UV):
                uv = shutil.which("uv", path=PYTHON.parent)
            if uv and _run(uv, "pip", "install", "--python", PYTHON, "-r", name, **settings):
                return
            print("uv could not do it, so pip will. That takes a few minutes ...", flush=True)
        if not _run(*pip, "--no-compile", "-r", name):
            sys.exit(
                "Installing requirements.txt failed; pip gives the cause above. Mend that and "
                "run the command again, or delete .venv to start afresh."
            )
    finally:
        os.unlink(name)


def _uv_settings() -> dict[str, str] | None:
    """uv reads none of pip's settings, so tell it of a mirror. None if pip may use no index."""
    listing = _ask("-m", "pip", "config", "list") or ""
    pip: dict[str, str] = {}
    for section in ("global", "install", ":env:"):  # each overrides those before it
        pip.update(re.findall(rf"^{section}\.([\w-]+)='(.*)'\r?$", listing, re.MULTILINE))
    if configparser.ConfigParser.BOOLEAN_STATES.get(pip.get("no-index", "").lower()):
        return None
    names = {"index-url": "UV_DEFAULT_INDEX", "proxy": "ALL_PROXY"}
    return {ours: os.environ.get(ours, pip[its]) for its, ours in names.items() if its in pip}
