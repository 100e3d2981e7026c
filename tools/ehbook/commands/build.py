"""Build the whole book, with warnings as errors."""

import argparse
import os
import shutil
import subprocess
import sys
from pathlib import Path

from ehbook import ROOT
from ehbook.coursework import AssignmentError
from ehbook.edition import Edition, choices, outputs, settings


def jupyter_book(*options: str | Path, preview: bool = False) -> int:
    """Run `jupyter-book build` on the checkout, reading every page afresh."""
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()", "build"]
    environment = dict(os.environ, PYTHONUTF8="1", EHBOOK_PREVIEW="1" if preview else "")
    return subprocess.call([*command, ROOT, "--all", *options], env=environment)


def _mistake_in_assignments(edition: Edition) -> str:
    from ehbook.coursework.assignments import load_assignments  # only now, as it is slow

    try:
        load_assignments(private=edition.private)
    except AssignmentError as error:
        return str(error)
    return ""


def _build(edition: Edition) -> int:
    shutil.rmtree(edition.site, ignore_errors=True)  # or a page that has left the book is published
    if edition.file is None:
        return jupyter_book("--warningiserror", "--keep-going")
    settings.write(edition)
    files = "--toc", edition.folder / "_toc.yml", "--config", edition.folder / "_config.yml"
    out = edition.folder.parent  # Jupyter Book adds the _build
    return jupyter_book("--warningiserror", "--keep-going", *files, "--path-output", out)


def build_first(edition: Edition) -> int:
    """Build the site for another command, and give the exit status."""
    return subprocess.call(
        [sys.executable, "-m", "ehbook.commands.build", *edition.options], cwd=ROOT
    )


def main() -> int:
    parser = argparse.ArgumentParser(prog="python run.py book", description=__doc__)
    choices.add_option(parser)
    edition = parser.parse_args().edition
    if edition.private and (mistake := _mistake_in_assignments(edition)):
        parser.error(mistake)
    sources = outputs.fingerprint(edition, for_site=True)
    if _build(edition):
        print("The build failed. The lines marked WARNING or ERROR above say why.")
        return 1
    outputs.finish_site(edition, sources)
    print(f"Read the book at {(edition.site / 'index.html').as_uri()}")
    print(f"or, with its explorers live, run: {edition.command('serve')}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
