"""numpy for the page: its makers' own WebAssembly wheel, without its tests.

To upgrade, run the command in `_download` without the version, and paste the version and the
SHA-256 of what it fetches. The platform and Python must be those of the pinned Pyodide.
"""

import hashlib
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from ehbook import ROOT

VERSION = "2.6.0"
SHA256 = "25d2d483a1f15de63ea4a840f2ba0995bcf6e752a51394d67d3460632022a7fc"
CACHE = ROOT / "_build" / "wheels"
_UNUSED = {"tests", "f2py", "include", "_pyinstaller"}  # folders


def _is_pinned(wheel: Path) -> bool:
    return wheel.is_file() and hashlib.sha256(wheel.read_bytes()).hexdigest() == SHA256


def _download(wheel: Path) -> None:
    command = [sys.executable, "-m", "pip", "download", "--no-deps", "--retries", "0"]
    command += ["--only-binary", ":all:", "--platform", "pyemscripten_2026_0_wasm32"]
    command += ["--python-version", "3.14", f"numpy=={VERSION}"]
    CACHE.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=CACHE, ignore_cleanup_errors=True) as folder:
        pip = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
        fetched = next(filter(_is_pinned, Path(folder).iterdir()), None)
        if fetched is None:
            cause = f"pip says:\n{pip.stderr}" if pip.returncode else "What pip got fails its hash."
            sys.exit(
                f"ERROR: numpy {VERSION} for the page could not be fetched.\n"
                f"Check the network and any mirror that pip uses, and try again.\n\n{cause}"
            )
        fetched.replace(wheel)


def publish(folder: Path) -> Path:
    """Write numpy's archive in `folder`, and beside it a text file of all its licences."""
    wheel, target = CACHE / f"numpy-{VERSION}.whl", folder / f"numpy-{VERSION}.zip"
    if not _is_pinned(wheel):
        _download(wheel)
    licences = []
    with zipfile.ZipFile(wheel) as whole, zipfile.ZipFile(target, "w") as archive:
        for entry in whole.infolist():
            path = Path(entry.filename)
            if "licenses" in path.parts and not entry.is_dir():
                licences.append(f"== {entry.filename}\n\n".encode() + whole.read(entry))
            if not _UNUSED & set(path.parts) and path.suffix not in (".pyi", ".a", ".pxd"):
                archive.writestr(entry, whole.read(entry))
    target.with_suffix(".txt").write_bytes(b"\n\n".join(licences))
    return target
