"""What a reader can take away: each notebook with its figures, and one zip of them all."""

import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import Any

import nbformat
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError

from ehbook import ARCHIVE, StalePatch
from ehbook.edition.wording import DECK_LINK
from ehbook.notebooks.reader import for_reader
from ehbook.site.edition import for_edition
from ehbook.site.handouts import handout_files

from . import api_text
from .execution import executed_notebook
from .scripts import write_data

# pins.txt, which goes in as the constraints, gives these and all they need a version with wheels.
REQUIREMENTS = "-c constraints.txt\n./{wheel}[notebooks,variants]\njupyterlab\n"
# Only the site has an assignment's page.
_PAGE_LINK = re.compile(r'<a href="[\w/-]+\.html">[^<]*</a>, or download ')
README = """\
{title}

These are the book's notebooks and ehlib, the solver that they use. ehlib is
not on PyPI: install it from the .whl file here.

You need Python 3.11 to 3.14, on Linux, macOS, or Windows on Intel. Windows on
ARM lacks some of the libraries, so use Colab there. In this folder:

    python -m venv .venv
    .venv/bin/python -m pip install -r requirements.txt
    .venv/bin/python -m jupyterlab index.ipynb

On Windows, write .venv\\Scripts\\python for .venv/bin/python.

On Colab, open a notebook, upload the .whl file in the Files pane, and run:

    %pip install "./{wheel}[notebooks,variants]"

The notebooks are yours: change anything, and run them again. Each exercise
has an empty cell to work in. Its solution is folded until you click it, and
you can copy the solution's code into that cell. What you type in an answer
box is kept in the folder my-answers, so keep that with the notebooks. api.md
is the reference for ehlib, and the folder handouts holds the coursework.
"""


def build_wheel(root: Path, folder: Path) -> Path:
    """Build ehlib's wheel in `folder`, from a copy of its sources and with no network."""
    source = folder / "source"
    shutil.copytree(root / "ehlib", source / "ehlib", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "LICENSE"):
        shutil.copy(root / name, source)
    script = "from setuptools.build_meta import build_wheel; build_wheel('dist')"
    build = subprocess.run([sys.executable, "-c", script], cwd=source, capture_output=True)
    if build.returncode:
        raise ExtensionError(f"ehlib's wheel failed:\n{build.stderr.decode('utf-8', 'replace')}")
    return next((source / "dist").glob("*.whl"))


def _source(app: Sphinx, name: str) -> str:
    return for_edition(app, name, Path(app.env.doc2path(name)).read_text(encoding="utf-8"))


def _notebook(app: Sphinx, name: str) -> bytes:
    """The reader's edition of a notebook, with the pictures that this build drew."""
    stored = nbformat.reads(_source(app, name), 4)
    executed = {cell.get("id"): cell for cell in executed_notebook(app, name).cells}
    for cell in stored.cells:
        if "alt" in cell.metadata and cell.get("id") in executed:
            cell.outputs = executed[cell.id].outputs
            for output in cell.outputs:
                if "image/png" in output.get("data", {}):
                    output.data = {"image/png": output.data["image/png"]}
                    output.data["text/plain"] = cell.metadata.alt
    return f"{nbformat.writes(for_reader(stored))}\n".encode()


def _download(app: Sphinx, name: str) -> bytes:
    path = Path(app.env.doc2path(name))
    if path.suffix == ".ipynb":
        return _notebook(app, name)
    if name != "book/api":
        return DECK_LINK.sub(r"\g<words>", _PAGE_LINK.sub("", _source(app, name))).encode()
    sources = [Path(app.env.doc2path(page)) for page in app.env.found_docs]
    html = Path(app.outdir, f"{name}.html").read_text(encoding="utf-8")
    return api_text.as_markdown(html, {f"{s.stem}.html": s.name for s in sources}).encode()


def write_downloads(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.name != "html":
        return
    root, out = Path(app.srcdir), Path(app.outdir)
    pages = {}
    for name in sorted(app.env.found_docs):
        path = Path(app.env.doc2path(name))
        pages[path.name] = _download(app, name)
        (out / "_sources" / f"{name}{path.suffix}").write_bytes(pages[path.name])
    with (
        tempfile.TemporaryDirectory() as folder,
        zipfile.ZipFile(out / ARCHIVE, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        wheel = build_wheel(root, Path(folder))
        files = {
            "README.txt": README.format(title=app.config.html_title, wheel=wheel.name).encode(),
            "LICENSE": (root / "LICENSE").read_bytes(),
            "requirements.txt": REQUIREMENTS.format(wheel=wheel.name).encode(),
            "constraints.txt": (root / "tools/pins.txt").read_bytes(),
            wheel.name: wheel.read_bytes(),
        }
        for name, content in (files | pages | handout_files(app)).items():
            archive.writestr(name, content)


def wrap_downloads(app: Sphinx, error: Exception | None) -> None:
    """From file://, a browser shows a text file rather than save it, unless a script holds it."""
    if error or app.builder.name != "html":
        return
    out = Path(app.outdir)
    for path in [*out.glob("_sources/**/*.*"), *out.glob("book/**/*.ipynb")]:
        name = path.relative_to(out).as_posix()
        write_data(app, f"files/{name}", path.read_text(encoding="utf-8"))


def offer_downloads(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object
) -> None:
    """Say in words what the theme's download menu holds, and add the zip to it."""
    archive = context["pathto"](ARCHIVE, 1)
    buttons = context.get("header_buttons", [])
    menu = next((group for group in buttons if group.get("label") == "download-buttons"), None)
    if menu:
        *_, source, printer = menu["buttons"]
        source["text"] = f"This page ({source['text']})"
        printer["text"] = "Print or save as PDF"
        everything = {
            "type": "link",
            "url": archive,
            "text": "All notebooks and ehlib (.zip)",
            "icon": "fas fa-file-zipper",
            "label": "download-zip-button",
        }
        source["tooltip"] = printer["tooltip"] = None
        menu["buttons"] = [source, everything, printer]
    elif doctree:
        raise StalePatch("the theme's download menu")
    context["theme_extra_footer"] = (
        f'<p><a href="{archive}" download>Download all the notebooks, with ehlib</a></p>'
    )
