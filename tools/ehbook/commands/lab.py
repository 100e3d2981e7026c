"""Open your own copies of the notebooks in JupyterLab. Other options go to JupyterLab itself."""

import argparse
import hashlib
import json
import os
import sys
import zipfile
from pathlib import Path

from ehbook import ARCHIVE, ROOT, SITE
from ehbook.edition import WHOLE_BOOK, outputs
from ehlib._widgets import KEEP_NOTHING

from .build import build_first

COPIES = ROOT / "notebooks"
_RECORD = ".as-unpacked.json"  # each file's digest, which tells whether the reader has changed it


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def unpack(archive: Path, folder: Path) -> list[str]:
    """Bring the pages in `folder` up to date. Returns those left old, as they hold changes."""
    try:
        unpacked = json.loads((folder / _RECORD).read_text(encoding="utf-8"))
    except (OSError, ValueError):
        unpacked = {}
    outdated = []
    with zipfile.ZipFile(archive) as pages:
        for name in (name for name in pages.namelist() if name.endswith((".ipynb", ".md"))):
            content, path = pages.read(name), folder / name
            untouched = unpacked.get(name), _digest(content)
            if not path.exists() or _digest(path.read_bytes()) in untouched:
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content)
                unpacked[name] = _digest(content)
            elif unpacked.get(name) != _digest(content):
                outdated.append(name)
    (folder / _RECORD).write_text(json.dumps(unpacked), encoding="utf-8")
    return outdated


def _prepare_copies() -> None:
    if not outputs.site_is_current(WHOLE_BOOK):
        print("The notebooks come from the built book, so that is built first.", flush=True)
        if build_first(WHOLE_BOOK):
            sys.exit("To mend the book's own notebooks, run: python run.py lab --sources")
    if outdated := unpack(SITE / ARCHIVE, COPIES):
        print(
            f"The book has newer versions of {', '.join(outdated)}. Yours hold changes, so they "
            f"are kept. For a new one, rename yours in {COPIES}, and run this command again."
        )


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python run.py lab", description=__doc__, allow_abbrev=False
    )
    parser.add_argument("--sources", action="store_true", help="open the authors' notebooks")
    arguments, others = parser.parse_known_args()
    if arguments.sources:
        os.environ[KEEP_NOTHING] = "1"  # in book/, answers would count as a change to the sources
    else:
        _prepare_copies()
    folder = "book" if arguments.sources else COPIES.name
    from jupyterlab.labapp import LabApp

    start = f"--LabApp.default_url=/lab/tree/{folder}/01-model.ipynb"
    LabApp.launch_instance([f"--ServerApp.root_dir={ROOT}", start, *others])
    return 0


if __name__ == "__main__":
    sys.exit(main())
