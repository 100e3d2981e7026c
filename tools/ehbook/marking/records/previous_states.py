"""``previous/``: the marks as they stood before each run that changed them. None is deleted."""

import re
import shutil
import time
from pathlib import Path

from ..files.errors import MarkingError
from ..files.saving import replace_file
from .gradebook import BOOK, SHEET, WORKBOOKS

_KEPT = (BOOK, SHEET, *WORKBOOKS)
_NO_SHEET = "no-sheet"  # an empty file, in a state that is whole without a spreadsheet


def keep_state(course: Path) -> None:
    """Copy the marks to a numbered folder, and to ``previous/`` itself for the latest."""
    previous = course / "previous"
    if not states(course):  # the first release kept one state, with no number
        _add(course, _contents(previous))
    contents = _contents(course)
    _add(course, contents)
    for name in contents.keys() & {BOOK, SHEET}:
        replace_file(previous / name, contents[name])


def restore_state(course: Path, number: int) -> None:
    """Go back to a state. The present one is kept first, so this too can be undone."""
    contents = _contents(state(course, number))
    keep_state(course)
    for name in _KEPT:
        if name in contents:
            replace_file(course / name, contents[name], precious=True)
        else:
            (course / name).unlink(missing_ok=True)


def state(course: Path, number: int) -> Path:
    """The folder of one state."""
    found = states(course)
    if number not in found:
        names = "".join(f"\n  {path.name}" for path in found.values()) or " none"
        raise MarkingError(f"{course / 'previous'} has no whole state {number}. It has:{names}")
    return found[number]


def states(course: Path) -> dict[int, Path]:
    """The folders by number, the oldest first, less any that an earlier release left unfinished."""
    return {number: path for number, path in _numbered(course).items() if _is_whole(path)}


def _numbered(course: Path) -> dict[int, Path]:
    found = ((re.match(r"\d+(?=_)", path.name), path) for path in course.glob("previous/*_*"))
    return dict(sorted((int(match[0]), path) for match, path in found if match))


def _is_whole(folder: Path) -> bool:
    """The gradebook was written first, and each file by way of a draft."""
    has_last = (folder / SHEET).exists() or (folder / _NO_SHEET).exists()
    return has_last and not any(folder.glob("*.part"))


def _contents(folder: Path) -> dict[str, bytes]:
    return {name: (folder / name).read_bytes() for name in _KEPT if (folder / name).is_file()}


def _add(course: Path, contents: dict[str, bytes]) -> None:
    """Make a new state, whole or not at all, unless it would be the same as the last."""
    found, draft = states(course), course / "previous" / "draft"
    if not contents or (found and _contents(found[max(found)]) == contents):
        return
    shutil.rmtree(draft, ignore_errors=True)
    for name, content in (contents if SHEET in contents else contents | {_NO_SHEET: b""}).items():
        replace_file(draft / name, content, precious=True)
    number = max(_numbered(course), default=0) + 1
    draft.rename(draft.with_name(f"{number:03}_{time.strftime('%Y-%m-%d_%H%M')}"))
