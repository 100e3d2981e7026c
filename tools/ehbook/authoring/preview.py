"""Build just some pages. Links to the pages left out are not checked."""

import argparse
import json
import sys
from pathlib import Path

from ehbook import ROOT
from ehbook.commands.build import jupyter_book


def main() -> int:
    parser = argparse.ArgumentParser(prog="python run.py preview", description=__doc__)
    parser.add_argument("pages", nargs="+", type=Path, metavar="PAGE")
    parser.add_argument("--out", type=Path, default=ROOT / "_build" / "preview", metavar="DIR")
    arguments = parser.parse_args()
    names = []
    for page in arguments.pages:
        if not page.is_file() or page.resolve().parent != ROOT / "book":
            parser.error(f"{page} is not a page in the folder book/")
        names.append(f"book/{page.stem}")
    first, *others = dict.fromkeys(names)

    out = arguments.out.resolve()
    out.mkdir(parents=True, exist_ok=True)
    contents: dict[str, object] = {"format": "jb-book", "root": first}
    if others:
        contents["chapters"] = [{"file": name} for name in others]
    toc = out / "preview-toc.yml"
    toc.write_text(json.dumps(contents), encoding="utf-8")
    if jupyter_book("--toc", toc, "--path-output", out, "--quiet", preview=True):
        return 1
    for name in (first, *others):
        print((out / "_build" / "html" / f"{name}.html").as_uri())
    return 0


if __name__ == "__main__":
    sys.exit(main())
