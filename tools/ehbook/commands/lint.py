"""Check the style of all code and notebooks, the source's types, and which way imports point."""

import argparse
import subprocess
import sys
from itertools import groupby
from pathlib import Path

from ehbook import ROOT, javascript

PYTHON_CHECKS = (
    ["ruff", "check", "."],
    ["ruff", "format", "--check", "."],
    ["mypy"],
    ["lint-imports", "--no-logo"],
)
# Each is a package, its program, and that program's arguments.
BIOME = ["@biomejs/biome", "biome", "check", "--error-on-warnings"]
BIOME += ["--indent-style=space", "--line-width=100"]
TSC = ["typescript", "tsc", "--allowJs", "--checkJs", "--noEmit", "--strict"]
TSC += ["--target", "es2023", "--module", "esnext"]

# Scripts that are older than the two checks of JavaScript, and are not held to them.
UNCHECKED = {
    "answer-checking.js",
    "answer-reader.js",
    "compile.mjs",
    "faults.js",
    "live-answers.js",
    "live-runtime.js",
    "live-worker.js",
    "live.js",
    "previews.js",
    "search.js",
    "textbook.js",
}


def scripts(folder: str) -> list[str]:
    """The JavaScript under a folder that is checked, and the files that declare its types."""
    found = (ROOT / folder).rglob("*")
    return sorted(
        path.relative_to(ROOT).as_posix()
        for path in found
        if path.suffix in (".js", ".mjs", ".ts") and path.name not in UNCHECKED
    )


def main() -> int:
    parser = argparse.ArgumentParser(prog="python run.py lint", description=__doc__)
    parser.add_argument("--format", action="store_true", help="let Biome lay out the JavaScript")
    biome = [*BIOME, "--write"] if parser.parse_args().format else BIOME
    programs = Path(sys.executable).parent
    failed = [
        name for name, *rest in PYTHON_CHECKS if subprocess.call([programs / name, *rest], cwd=ROOT)
    ]
    source = scripts("tools/ehbook")
    if javascript.run_program(*biome, *source, *scripts("tests")):
        failed.append("biome")
    # The scripts under one folder static/ share a page, and so their global names.
    for _, together in groupby(source, key=lambda path: path.partition("/static/")[0]):
        if javascript.run_program(*TSC, *together):
            failed.append("tsc")
    if failed:
        print(f"Failed: {', '.join(failed)}.")
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
