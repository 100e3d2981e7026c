"""Which files of the packages in tools/package.json the site ships."""

import shutil
from dataclasses import dataclass
from pathlib import Path

from ehbook import javascript


@dataclass(frozen=True)
class Package:
    """An npm package that the pages run on."""

    name: str
    files: tuple[str, ...]  # what the pages load
    notice: str = "LICENSE"  # the file that gives its licence

    @property
    def version(self) -> str:
        return javascript.version(self.name)

    @property
    def folder(self) -> str:
        return f"{self.name}-{self.version}"

    def publish(self, parent: Path) -> dict[str, Path]:
        """Copy the files and the licence into a folder under `parent`. Gives the files by name."""
        source, target = javascript.package(self.name), parent / self.folder
        target.mkdir(exist_ok=True)
        shutil.copyfile(source / self.notice, target / self.notice)
        names = {file: Path(file).name for file in self.files}
        return {name: shutil.copyfile(source / file, target / name) for file, name in names.items()}


PYODIDE = Package(
    "pyodide",
    ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "pyodide-lock.json"),
    "package.json",  # names its licence and where its source is
)
CHART = Package("chart.js", ("dist/chart.umd.min.js",), "LICENSE.md")
JSEP = Package("jsep", ("dist/iife/jsep.iife.min.js",))
CODEJAR = Package("codejar", ("dist/codejar.js",))
PRISM = Package("prismjs", ("components/prism-core.min.js", "components/prism-python.min.js"))
MARKDOWN = Package("markdown-it", ("dist/browser/markdown-it.umd.min.js",))
REVEAL = Package("reveal.js", ("dist/reveal.js", "dist/reveal.css", "dist/plugin/notes.js"))
PACKAGES = (PYODIDE, CHART, JSEP, CODEJAR, PRISM, MARKDOWN, REVEAL)
