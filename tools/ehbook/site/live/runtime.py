"""Put what the live pages run on into the site, and tell the pages where each part is."""

import hashlib
import io
import json
import shutil
import zipfile
from pathlib import Path, PurePosixPath

import IPython

import ehlib
from ehbook import cells
from ehlib.exercises._typed.language import TABLE

from . import bytecode, numpy_wheel
from .packages import PACKAGES

MANIFEST = "live/manifest.js"
WORKER = Path(__file__).parents[1] / "static" / "runtime" / "live-worker.js"


def ehlib_sources() -> dict[str, Path]:
    """Each of ehlib's modules, by its path in an archive."""
    package = Path(ehlib.__file__).parent
    return {p.relative_to(package.parent).as_posix(): p for p in sorted(package.rglob("*.py"))}


def _page_modules() -> dict[str, bytes]:
    """ehlib and what runs cells, with the two modules of IPython that read % and ! lines."""
    in_page, ipython = Path(__file__).with_name("in_page"), Path(IPython.__file__).parent
    sources = ehlib_sources() | {f"in_page/{p.name}": p for p in sorted(in_page.glob("*.py"))}
    for path in sorted(Path(cells.__file__).parent.glob("*.py")):
        sources[f"ehbook/cells/{path.name}"] = path
    for name in "core/inputtransformer2.py", "utils/tokenutil.py":
        sources[f"IPython/{name}"] = ipython / name
    sources["IPython/display.py"] = sources.pop("in_page/ipython_display.py")
    folders = [folder for name in sources for folder in PurePosixPath(name).parents[:-1]]
    empty = {f"{folder}/__init__.py": b"" for folder in folders}
    return empty | {name: path.read_bytes() for name, path in sources.items()}


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]


def _zip_ehlib() -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in _page_modules().items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def publish_own_code(live: Path) -> dict[str, Path]:
    """Write the worker and its Python, in a folder that is named by their content.

    A server ignores a query. So a page that stayed open while the site was replaced would get
    the new code, and may not understand it. This way it gets nothing, and asks to be reloaded.
    """
    files = {WORKER.name: WORKER.read_bytes(), "ehlib.zip": _zip_ehlib()}
    folder = live / f"book-{_digest(b''.join(files.values()))}"
    folder.mkdir(exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return {name: folder / name for name in files}


def publish(static: Path) -> None:
    """Write every part, and the manifest: their addresses, and the language of typed answers."""
    live = static / "live"
    live.mkdir(parents=True, exist_ok=True)
    files = publish_own_code(live)
    for package in PACKAGES:
        files |= package.publish(live)
    files["numpy.zip"] = numpy_wheel.publish(live)
    for name, archive in bytecode.archives().items():
        files[name] = shutil.copyfile(archive, live / archive.name)
    # Each file has a version of its own, so Python stays cached from release to release.
    addresses = {
        name: f"{path.relative_to(live).as_posix()}?v={_digest(path.read_bytes())}"
        for name, path in files.items()
    }
    content = json.dumps({"files": addresses, "language": TABLE})
    script = f"const Live = {{ ...{content}, base: document.currentScript.src }};\n"
    (static / MANIFEST).write_text(script, encoding="utf-8")
