"""Put what the live pages run on into the site, and tell the pages where each part is."""

import hashlib
import io
import json
import shutil
import zipfile
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path, PurePosixPath

import IPython
from sphinx.util import logging

import ehlib
from ehbook import cells
from ehlib.exercises._typed.language import TABLE

from . import bytecode, numpy_wheel, packages
from .packages import PACKAGES, Package, Unavailable

logger = logging.getLogger(__name__)

MANIFEST = "live/manifest.js"
WORKER = Path(__file__).parents[1] / "static" / "runtime" / "live-worker.js"
Addresses = dict[str, dict[str, str]]  # for each file's name, its `url` and any `integrity`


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


def from_cdn(package: Package) -> Addresses:
    base = f"{packages.CDN}{package.name}@{package.version}/"
    return {Path(f).name: {"url": base + f, "integrity": c} for f, c in package.files.items()}


def manifest(addresses: Addresses) -> str:
    """The script that gives the pages these addresses, and the language of typed answers."""
    content = json.dumps({"files": addresses, "language": TABLE})
    return f"const Live = {{ ...{content}, base: document.currentScript.src }};\n"


class Publication:
    """Fills the site's static folder in the background, while the notebooks run."""

    def __init__(self, static: Path) -> None:
        self.static, self.live = static, static / "live"
        self.live.mkdir(parents=True, exist_ok=True)
        self.notes: list[str] = []
        pool = ThreadPoolExecutor()
        self.jobs = [pool.submit(self._package, package) for package in PACKAGES]
        self.jobs.append(pool.submit(self._numpy))
        self.jobs.append(pool.submit(self._libraries, self.jobs[0]))
        pool.shutdown(wait=False)

    def _address(self, path: Path) -> dict[str, str]:
        """Each file has a version of its own, so Python stays cached from release to release."""
        return {"url": f"{path.relative_to(self.live).as_posix()}?v={_digest(path.read_bytes())}"}

    def _own_code(self) -> Addresses:
        """The worker and its Python, in a folder that is named by their content.

        A server ignores a query. So a page that stayed open while the site was replaced would get
        the new code, and may not understand it. This way it gets nothing, and asks to be reloaded.
        """
        files = {WORKER.name: WORKER.read_bytes(), "ehlib.zip": _zip_ehlib()}
        folder = self.live / f"book-{_digest(b''.join(files.values()))}"
        folder.mkdir(exist_ok=True)
        for name, content in files.items():
            (folder / name).write_bytes(content)
        return {name: self._address(folder / name) for name in files}

    def _package(self, package: Package) -> Addresses:
        try:
            folder = package.unpack(self.live)
        except Unavailable as reason:
            self.notes.append(
                f"{reason}, so the pages will load {package.name} from {packages.CDN} and need a "
                "network. Build with a working npm to make the book self-contained."
            )
            return from_cdn(package)
        names = (Path(file).name for file in package.files)
        return {name: self._address(folder / name) for name in names}

    def _numpy(self) -> Addresses:
        try:
            return {"numpy.zip": self._address(numpy_wheel.publish(self.live))}
        except Unavailable as reason:
            self.notes.append(f"{reason}, so the cells that need numpy will not run in the page.")
            return {}

    def _libraries(self, pyodide: Future[Addresses]) -> Addresses:
        """The last job, so that its standard library takes the place of Pyodide's."""
        try:
            if "integrity" in pyodide.result()["pyodide.mjs"]:
                raise Unavailable("Pyodide could not be fetched")
            archives = bytecode.archives(compiled=True)
        except Unavailable as reason:
            self.notes.append(f"{reason}, so Python and SymPy go in as source, and start slowly.")
            archives = bytecode.archives(compiled=False)
        for archive in archives.values():
            shutil.copyfile(archive, self.live / archive.name)
        return {name: self._address(self.live / path.name) for name, path in archives.items()}

    def finish(self) -> Addresses:
        """Wait for every part, and write the manifest."""
        addresses = self._own_code()
        for job in self.jobs:
            addresses |= job.result()
        for note in self.notes:
            logger.info("Note: %s", note)  # not a warning, since those fail the build
        (self.static / MANIFEST).write_text(manifest(addresses), encoding="utf-8")
        return addresses
