"""Walk a folder or zip of submissions. Zips are read in memory and never unpacked."""

import contextlib
import io
import os
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import IO

from ehbook.text import decode

from .errors import MarkingError, Unreadable, describe
from .notebook import Notebook, read_notebook
from .text import digest, printable

MEGABYTE = 2**20
MAX_INNER_ZIP = 200 * MEGABYTE  # a zip inside a zip is held in memory
MAX_UNPACKED = 2000 * MEGABYTE  # of the notebooks and zips in one zip
MAX_ENTRIES = 20_000
MAX_DEPTH = 2  # the class's zip, then a student's
_CLUTTER = {"__macosx", "__pycache__", "site-packages", "thumbs.db", "desktop.ini"}

GRADESCOPE_LIST = "submission_metadata.yml"
_RECEIPT = re.compile(r".+_\d{4}(-\d\d){5}\.txt")  # Blackboard's

Opener = Callable[[], IO[bytes]]


@dataclass(frozen=True)
class File:
    """A notebook, a file that should have been readable, or (with neither) anything else."""

    path: tuple[str, ...]  # a zip counts as a folder, and an empty folder ends in ""
    notebook: Notebook | None = None
    problem: str = ""
    text: str = ""  # of a file in which a platform says whose work is whose
    checksum: int = 0  # of its content: CRC-32, which a zip has at hand

    @property
    def shown(self) -> str:
        """The path as the lecturer is told it."""
        return "/".join(self.path)

    @property
    def id(self) -> str:
        """The same only for the same content under the same name."""
        return digest([self.shown, self.checksum])


def find_files(root: Path, size_limit: float) -> list[File]:
    """Read everything in `root`. Notebooks may be up to `size_limit` megabytes."""
    if root.is_dir():
        return list(_folder(root, (), size_limit))
    if not root.exists():
        raise MarkingError(f"{root} does not exist. Name a folder or a zip of submissions.")
    if root.suffix.lower() != ".zip":
        return list(_on_disk(root, (_name_on_disk(root),), size_limit))
    try:
        with root.open("rb") as stream:
            return list(_zip(stream, (), size_limit, 1))
    except Unreadable as error:
        raise MarkingError(f"{root} {error}.") from error


def _folder(folder: Path, path: tuple[str, ...], limit: float) -> Iterator[File]:
    try:
        children = [child for child in sorted(folder.iterdir()) if not _clutter(child.name)]
    except OSError as error:
        yield File((*path, ""), problem=f"cannot be opened ({describe(error)})")
        return
    if path and not children:
        yield File((*path, ""))
    for child in children:
        inside = (*path, _name_on_disk(child))
        if child.is_symlink():
            inside += ("",) if child.is_dir() else ()
            yield File(inside, problem="is a link, and links are not followed")
        elif child.is_dir():
            yield from _folder(child, inside, limit)
        elif child.is_file():
            yield from _on_disk(child, inside, limit)


def _on_disk(found: Path, path: tuple[str, ...], limit: float) -> Iterator[File]:
    checksum = 0
    with contextlib.suppress(OSError), found.open("rb") as stream:
        while block := stream.read(MEGABYTE):
            checksum = zlib.crc32(block, checksum)
    return _file(File(path, checksum=checksum), lambda: found.open("rb"), limit, 0)


def _file(file: File, opener: Opener, limit: float, depth: int) -> Iterator[File]:
    """One file, or what it holds if it is a zip. Whatever is wrong with it costs only itself."""
    path = file.path
    if not _wanted(path[-1]):
        yield file
        return
    try:
        with opener() as stream:
            if is_record(path[-1]):
                content = _read(stream, MAX_INNER_ZIP if path[-1] == GRADESCOPE_LIST else MEGABYTE)
                yield replace(file, text=decode(content))
            elif not path[-1].lower().endswith(".zip"):
                yield replace(file, notebook=read_notebook(_read(stream, int(limit * MEGABYTE))))
            elif depth >= MAX_DEPTH:
                raise Unreadable("is a zip inside two other zips")
            else:
                seekable = io.BytesIO(_read(stream, MAX_INNER_ZIP)) if depth else stream
                yield from list(_zip(seekable, path, limit, depth + 1)) or [File((*path, ""))]
    except Unreadable as error:
        yield replace(file, problem=str(error))
    except UnicodeError:
        yield replace(file, problem="is not Unicode text: save it as UTF-8")
    except Exception as error:  # a damaged zip raises almost anything
        yield replace(file, problem=f"cannot be read ({printable(describe(error))})")


def _zip(stream: IO[bytes], path: tuple[str, ...], limit: float, depth: int) -> Iterator[File]:
    """The files in a zip. `depth` counts this zip and those around it."""
    try:
        archive = zipfile.ZipFile(stream, metadata_encoding="utf-8")  # macOS does not declare it
    except UnicodeError:  # Windows may use a code page, and does not say which
        raise Unreadable("has a file's name in it that is not UTF-8: unzip it first") from None
    except Exception as error:  # as above
        raise Unreadable(f"is not a readable zip ({describe(error)})") from error
    with archive:
        budget = MAX_UNPACKED if depth == 1 else MAX_INNER_ZIP
        for at, entry in _entries(archive):
            inside = (*path, *at)
            if entry.is_dir():
                yield File((*inside, ""))
                continue
            if _wanted(at[-1]):
                most = MAX_INNER_ZIP if at[-1].lower().endswith(".zip") else limit * MEGABYTE
                budget -= int(min(entry.file_size, most))
                if budget < 0:
                    yield File(inside, problem="is in a zip too large to read: unzip it first")
                    continue
            file = File(inside, checksum=entry.CRC)
            yield from _file(file, partial(_open_entry, archive, entry), limit, depth)


def _entries(archive: zipfile.ZipFile) -> list[tuple[tuple[str, ...], zipfile.ZipInfo]]:
    """A zip's files and empty folders, in order of their paths, without the clutter."""
    if len(archive.infolist()) > MAX_ENTRIES:
        raise Unreadable(f"holds more than {MAX_ENTRIES:,} files")
    entries = [(_entry_path(entry), entry) for entry in archive.infolist()]
    entries = [(at, entry) for at, entry in entries if at and not any(map(_clutter, at))]
    parents = {at[:end] for at, _ in entries for end in range(len(at))}
    kept = [(at, entry) for at, entry in entries if not (entry.is_dir() and at in parents)]
    return sorted(kept, key=lambda pair: pair[0])


def _open_entry(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> IO[bytes]:
    if entry.flag_bits & 0x1:
        raise Unreadable("is protected by a password")
    # Only these two can be unpacked a little at a time, which the size limit needs.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise Unreadable("is compressed by an unusual method: unzip it first")
    return archive.open(entry)


def _entry_path(entry: zipfile.ZipInfo) -> tuple[str, ...]:
    """An entry's path, with nothing in it that leads out of the zip."""
    parts = re.split(r"[/\\]", re.sub(r"^[A-Za-z]:", "", entry.filename))
    return tuple(_tidy(part) for part in parts if part not in ("", ".", ".."))


def _name_on_disk(path: Path) -> str:
    try:
        return as_utf8(path.name)
    except UnicodeError:
        raise MarkingError(f"The name of {path} is not UTF-8. Rename it.") from None


def as_utf8(name: str) -> str:
    """Read a name from the system or the command line as UTF-8, whatever the locale."""
    return _tidy(decode(os.fsencode(name)))


def _tidy(name: str) -> str:
    return printable(" ".join(unicodedata.normalize("NFC", name).split())) or "_"


def _read(stream: IO[bytes], most: int) -> bytes:
    content = stream.read(most + 1)
    if len(content) > most:
        raise Unreadable(f"is larger than the limit of {most / MEGABYTE:.3g} MB")
    return content


def _wanted(name: str) -> bool:
    """Browsers sometimes save a notebook as hw1.ipynb.txt or hw1.ipynb.json."""
    return is_record(name) or bool(re.search(r"\.(zip|ipynb(\.txt|\.json)?)$", name.lower()))


def is_record(name: str) -> bool:
    """Whether a platform wrote this file, to say whose work is whose."""
    return name == GRADESCOPE_LIST or bool(_RECEIPT.fullmatch(name))


def _clutter(name: str) -> bool:
    """Whether an operating system or an editor left this behind."""
    return name.startswith(".") or name.lower() in _CLUTTER
