"""Where an exam may be written: never where it would be published, committed or lost."""

import os
import re
import subprocess
from pathlib import Path

from ehbook import ROOT

from . import ExamError

_OURS = re.compile(r"(paper|scheme)(-[A-Z])?\.pdf")


def located(typed: str) -> Path:
    """The folder that --out names, with its links resolved."""
    if not typed.strip():
        raise ExamError("--out is empty. Name a private folder.")
    try:
        return Path(typed).expanduser().resolve()
    except RuntimeError as error:  # an unknown user after ~, or links that go round in a circle
        raise ExamError(f"--out {typed} leads to no folder. {error}") from None


def _git_would_track(folder: Path, names: list[str]) -> bool:
    """Whether git would offer to commit any of these files. If git cannot say, assume so."""
    top = next((place for place in (folder, *folder.parents) if (place / ".git").exists()), None)
    if top is None:
        return False
    paths = b"".join(os.fsencode(folder / name) + b"\0" for name in names)
    command = ["git", "check-ignore", "--stdin", "-z"]  # it lists no file that is tracked already
    try:
        ignored = subprocess.run(command, cwd=top, input=paths, capture_output=True).stdout
    except OSError:
        return True
    return ignored.count(b"\0") < len(names)


def check_private(folder: Path, names: list[str]) -> None:
    """Refuse a folder, given with its links resolved, from which these files could get out."""
    advice = "Choose a private folder, outside the book and outside any repository."
    for place in folder, *folder.parents:
        if place.exists() and not place.is_dir():
            raise ExamError(f"--out must be a folder, and {place} is a file.")
        # The build copies from book/ and publishes _build/. A site elsewhere is known by its files.
        is_site = (place / "_static").is_dir() and (place / "index.html").is_file()
        if is_site or place in (ROOT / "_build", ROOT / "book"):
            raise ExamError(f"--out is inside {place}, so the exam could be published. {advice}")
    if _git_would_track(folder, names):
        raise ExamError(f"--out is in a git repository that does not ignore {folder}. {advice}")


def write(folder: Path, files: dict[str, bytes], replace: bool) -> list[str]:
    """Write the files, and return the names of another exam's that made way for them."""
    folder.mkdir(parents=True, exist_ok=True, mode=0o700)
    there = sorted(path for path in folder.iterdir() if _OURS.fullmatch(path.name))
    others = [path for path in there if path.read_bytes() != files.get(path.name)]
    names = [path.name for path in others]
    if others and not replace:
        raise ExamError(
            f"{folder} holds a different exam ({', '.join(names)}), whose scheme may be the only "
            "record of its seed. Choose another folder, or add --replace."
        )
    for path in others:
        path.unlink()
    for name, data in files.items():
        (folder / name).write_bytes(data)
    return names
