"""Read a student's name from a path that no platform made, such as ``Ann Example/hw1.ipynb``."""

import os
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from ..files.download import File

# A name made of these words alone, such as "week 2" or "final version", is not a person's.
_WORK_WORDS = re.compile(
    "(assignment|attempt|backup|copy|coursework|done|draft|final|fixed|homework|hw|notebook|old|"
    "part|solution|submission|submitted|untitled|v|version|week|work)s?|my|new|of"
)
UNKNOWN = "unknown student"


@dataclass(frozen=True)
class Named:
    """Whose a file seems to be from its place among the others, and how that was judged."""

    name: str  # empty for a stray: no notebook, and in nobody's folder
    by_folder: bool = False
    outer: str = ""  # the folder that was taken to hold a class


def names_in(file: File, assignments: Collection[str]) -> list[str]:
    """Each part of a path that may be a person, from the outermost in."""
    return [*_folders(file, assignments), *filter(None, [_stem(file, assignments)])]


def by_layout(files: Sequence[File], assignments: Collection[str]) -> list[Named]:
    """With no roster, a student is the first folder in which paths differ, or else the file."""
    folders = [_folders(file, assignments) for file in files]
    work = [(f, at) for f, at in zip(files, folders, strict=True) if f.notebook or f.problem]
    inside: dict[tuple[str, ...], list[File]] = {}
    for file, at in work:
        inside.setdefault(at, []).append(file)
    shared = {at for at in inside if at and _is_shared(at, inside[at], len(inside), assignments)}
    wrapper = _wrapper(list(inside))
    return [
        _named(file, at, wrapper, at in shared, assignments)
        for file, at in zip(files, folders, strict=True)
    ]


def _named(
    file: File,
    folders: tuple[str, ...],
    wrapper: tuple[str, ...],
    is_shared: bool,
    assignments: Collection[str],
) -> Named:
    """In a shared folder the file's name tells. Otherwise the first folder inside the wrapper."""
    own = folders[len(wrapper) :] if folders[: len(wrapper)] == wrapper else folders
    stem = _stem(file, assignments)
    if is_shared and stem:
        return Named(stem, by_folder=not _is_full_name(stem), outer="/".join(folders))
    if own and not is_shared:
        return Named(own[0], by_folder=True, outer="/".join(wrapper))
    if file.notebook or file.problem:
        return Named(stem or f"{UNKNOWN} ({file.shown})")
    return Named(stem if assignment_named(file.path[-1], assignments) else "")


def assignment_named(text: str, assignments: Collection[str]) -> str:
    """Find the last assignment that a path names, as in ``HW 1 (2).ipynb``."""
    found = [(match.end(), name) for name in assignments for match in _pattern(name).finditer(text)]
    return max(found)[1] if found else ""


def less_work_words(name: str) -> str:
    """A name without such words as "final" and "v2"."""
    words = re.findall(r"[^\W_]+", name)
    kept = (w for w in words if not _WORK_WORDS.fullmatch(w.lower().rstrip("0123456789") or "v"))
    return " ".join(kept)


def _is_shared(
    folder: tuple[str, ...], files: list[File], folders: int, assignments: Collection[str]
) -> bool:
    """Whether a folder holds several people's files, named after them, for one assignment."""
    groups: dict[str, set[str]] = {}
    owner = set(less_work_words(folder[-1]).lower().split())
    for file in files:
        stem = _stem(file, assignments)
        words = set(less_work_words(stem).lower().split())
        if stem and (folders == 1 or _is_full_name(stem)) and not (owner and owner <= words):
            groups.setdefault(assignment_named(file.path[-1], assignments), set()).add(stem)
    return any(len(stems) > 1 for stems in groups.values())


def _is_full_name(stem: str) -> bool:
    """Two words or more, of which the first and last have capitals."""
    words = less_work_words(stem).split()
    return len(words) > 1 and words[0][0].isupper() and words[-1][0].isupper()


def _pattern(assignment: str) -> re.Pattern[str]:
    """For hw1, this matches "HW 1" and "hw_1", but not "hw12"."""
    words = map(re.escape, re.findall(r"\d+|[^\W\d_]+", assignment))
    return re.compile("[ _-]?".join(words) + r"(?!\d)", re.IGNORECASE)


def _folders(file: File, assignments: Collection[str]) -> tuple[str, ...]:
    """The folders above a file, less those that cannot be a student's."""
    names = (
        _less_assignment(part[:-4], assignments) if part.lower().endswith(".zip") else part
        for part in file.path[:-1]
    )
    return tuple(name for name in names if _may_be_a_person(_less_assignment(name, assignments)))


def _stem(file: File, assignments: Collection[str]) -> str:
    """A file's name without its ending and its assignment, if what is left may be a person."""
    stem = re.sub(r"\.(ipynb.*|\w{1,5})$", "", file.path[-1], flags=re.IGNORECASE)
    stem = _less_assignment(stem, assignments)
    return stem if _may_be_a_person(stem) else ""


def _may_be_a_person(name: str) -> bool:
    """A number may be a student's, and so may "My" or "V123456"."""
    words = re.findall(r"[^\W\d_]+|\d{3,}", name.lower())
    found = [_WORK_WORDS.fullmatch(word) for word in words]
    return bool(name) and not (all(found) and any(match and match[1] for match in found))


def _wrapper(paths: Sequence[tuple[str, ...]]) -> tuple[str, ...]:
    """The outer folders that hold the whole class, as zipping a folder leaves."""
    shared = tuple(os.path.commonprefix(paths))
    inside = {path[len(shared)] for path in paths if path != shared}
    return shared if len(inside) > 1 else ()


def _less_assignment(name: str, assignments: Collection[str]) -> str:
    for assignment in assignments:
        name = _pattern(assignment).sub("", name)
    return re.sub(r"\(\d{1,2}\)$", "", name.strip(" _-")).strip(" _-")
