"""The npm packages that the pages run on: their pins, and how the build fetches them."""

import base64
import hashlib
import shutil
import subprocess
import tarfile
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from ehbook import ROOT

CACHE = ROOT / "_build" / "npm"
CDN = "https://cdn.jsdelivr.net/npm/"  # serves each file as it is in the package
NPM_SECONDS = 180


class Unavailable(Exception):
    """A package could not be fetched. The message says why."""


def checksum(algorithm: str, content: bytes) -> str:
    """A hash as npm and the browsers' integrity checks write it."""
    digest = hashlib.new(algorithm, content).digest()
    return f"{algorithm}-{base64.b64encode(digest).decode('ascii')}"


@dataclass(frozen=True)
class Package:
    """A pinned npm package."""

    name: str
    version: str
    integrity: str  # what `npm view NAME@VERSION dist.integrity` prints
    files: Mapping[str, str]  # what the page loads, each with the checksum that a CDN must match
    notice: str = "LICENSE"  # the file that gives its licence

    @property
    def folder(self) -> str:
        return f"{self.name}-{self.version}"

    def is_intact(self, archive: Path) -> bool:
        return archive.is_file() and self.integrity == checksum("sha512", archive.read_bytes())

    def fetch(self) -> Path:
        """The package's archive, from the cache or else from npm."""
        archive = CACHE / f"{self.folder}.tgz"
        if self.is_intact(archive):
            return archive
        npm = shutil.which("npm")
        if npm is None:
            raise Unavailable("npm was not found")
        CACHE.mkdir(parents=True, exist_ok=True)
        command = [npm, "pack", f"{self.name}@{self.version}", "--fetch-retries=0"]
        with tempfile.TemporaryDirectory(dir=CACHE, ignore_cleanup_errors=True) as folder:
            try:
                subprocess.run(
                    command, cwd=folder, capture_output=True, timeout=NPM_SECONDS, check=True
                )
            except (OSError, subprocess.SubprocessError) as error:
                raise Unavailable(f"`npm pack {command[2]}` failed") from error
            fetched = Path(folder, archive.name)
            if not self.is_intact(fetched):
                raise Unavailable(f"what npm fetched for {command[2]} fails its checksum")
            fetched.replace(archive)
        return archive

    def unpack(self, parent: Path) -> Path:
        """Copy the package's files and licence into a folder under `parent`, and return it."""
        target = parent / self.folder
        with tarfile.open(self.fetch()) as archive:
            target.mkdir(parents=True, exist_ok=True)
            for member in archive:
                wanted = member.name.removeprefix("package/") in (*self.files, self.notice)
                if wanted and (content := archive.extractfile(member)):
                    (target / Path(member.name).name).write_bytes(content.read())
        return target


PYODIDE = Package(
    "pyodide",
    "314.0.8",
    "sha512-74Wq1kXOC+CCEzAfxuRAO701nAcCMLjf8NrwvWpu8S41dVMXwXmLQ05dYB+F4e46AdnGo0oq7YHSVUpHsoarLQ==",
    {
        "pyodide.mjs": "sha256-G7jMFPlAWqp81OAMEu3QqFOd6cwCZhjW7lqWY/Nn3HA=",
        "pyodide.asm.mjs": "sha256-IlFLi+aYDiigLIsdY4fOjf5mb8Tt+NVHz/Xc4p/02XI=",
        "pyodide.asm.wasm": "sha256-4U1JzsqbSg4nTqkY86iY3i04gLblVzps/hoiZ+zHAyk=",
        "pyodide-lock.json": "sha256-XcL8EZEIvBSMdFfchudnW1yH4cr9QgucNMHq73s2wBA=",
        "python_stdlib.zip": "sha256-K9M5ShRb+75bvJ2darkTaru5hsb+9sFCs6KWIieqXCg=",
    },
    "package.json",  # names its licence and where its source is
)
CHART = Package(
    "chart.js",
    "4.6.3",
    "sha512-KbF9XJ3USE/eqhh5yNJh5fNIu/yDtVabYaNk2SueG86wpmN4XPAp+EAiOsTMQWdvnhUEDfvqd3RJuM37cWEKXg==",
    {"dist/chart.umd.min.js": "sha256-qnKBpGsr7nLVfYf3EP99TghbbERoGw63lVbdJRPJbqg="},
    "LICENSE.md",
)
JSEP = Package(
    "jsep",
    "1.6.0",
    "sha512-Y8Tr54CX7B5YGAwo7/n8eumidEX3Opx98RyyQVnlHqUaZcPA8uUzL2v1rshr9ypW9Q6hNjfJtg3sL+8kaNE7TA==",
    {"dist/iife/jsep.iife.min.js": "sha256-kBzMtlqN76CCou7JyaaN6xHRpV4Te4+rekhTlyifT+c="},
)
CODEJAR = Package(
    "codejar",
    "4.3.0",
    "sha512-A7BlrtD2oHR4xsABs/lLvDNxiPxkx71SuyHhcilBHbPMASpQs4d1AG2XjDSAm7y40RmfXbSGbMBhllGy//CDOA==",
    {"dist/codejar.js": "sha256-+szEQYneOMLjYoh0nixNtz18OkMi6jxCcEOI/M2C+W4="},
)
PRISM = Package(
    "prismjs",
    "1.30.0",
    "sha512-DEvV2ZF2r2/63V+tK8hQvrR2ZGn10srHbXviTlcv7Kpzw8jWiNTqbVgjO3IY8RxrrOUF8VPMQQFysYYYv0YZxw==",
    {
        "components/prism-core.min.js": "sha256-bKrTFt2ZHyT4AE4LnBnAVctYKf9l6XP77kBvltgbjn4=",
        "components/prism-python.min.js": "sha256-7UOFaFvPLUk1yNu6tL3hZgPaEyngktK/NsPa3WfpqFw=",
    },
)
MARKDOWN = Package(
    "markdown-it",
    "15.0.3",
    "sha512-+Az7Ojz3iRGu8KYMvJ6xVhvrxP3eE+vEtJX75Ow88XBpcQNV/0lGX5ZynIIBftREo4DC2jsveAMDaeltmm8QvQ==",
    {"dist/browser/markdown-it.umd.min.js": "sha256-OR8qpjjnXmx4WdClxWUO8JVnIqRZmPF+Bbg7xlV3jh4="},
)
REVEAL = Package(
    "reveal.js",
    "6.0.2",
    "sha512-JYIg5D9aoxoaLeb84O+OvAwsKWdIavVgEDScxtYEXFCT6t6TQrhNtSgogcjdCpdLsWglhJn3zyE3fUOwiH5KEg==",
    {
        "dist/reveal.js": "sha256-qhu78mF7I6YjsjYSyzxb22PeUS5lK/IPz6gysEXTeEQ=",
        "dist/reveal.css": "sha256-YV7oUMu7mKD2iLYO03shgZo/VMnz5vIOM+Y2k6t0oMA=",
        "dist/plugin/notes.js": "sha256-RHxC82WHbkGFPegUU9DFPFgMWyCZEy6PYSAN5KC6KvM=",
    },
)
PACKAGES = (PYODIDE, CHART, JSEP, CODEJAR, PRISM, MARKDOWN, REVEAL)
