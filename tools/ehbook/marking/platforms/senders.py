"""Find who sent each file of a download, whichever platform it is from."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ..files.download import GRADESCOPE_LIST, File
from . import PLATFORMS
from .base import Sender
from .blackboard import user_names
from .gradescope import submitters

Folders = dict[tuple[str, ...], list[Sender]]


def readings_of(path: Sequence[str]) -> list[Sender]:
    """Who a path says its sender is, the likeliest reading first.

    The outermost name that a platform gave counts, as students choose the others.
    """
    for depth, part in enumerate(path):
        for platform in PLATFORMS.values():
            # In a student's own folder, a short number is more likely part of a date.
            found = [s for s in platform.senders(part) if not (depth and 0 < len(s.upload) < 3)]
            if found:
                return [replace(sender, box="/".join(path[:depth])) for sender in found]
    return []


def sender_of(path: str) -> Sender | None:
    """The likeliest reading of a path that is written with slashes."""
    return next(iter(readings_of(path.split("/"))), None)


def senders(files: Sequence[File], choose: Callable[[list[Sender]], Sender]) -> list[list[Sender]]:
    """Who sent each file: nobody, if no platform named it, or on Gradescope perhaps a group.

    `choose` picks among the readings of a name.
    """
    named = [choose(found) if (found := readings_of(file.path)) else None for file in files]
    pairs = list(zip(files, named, strict=True))
    folders = _gradescope_folders([file for file, sender in pairs if not sender])
    users = user_names([(s, file.text) for file, s in pairs if s and s.platform == "Blackboard"])
    return [
        _under(file, folders) or ([replace(one, id=users.get(one.name, one.id))] if one else [])
        for file, one in pairs
    ]


def _gradescope_folders(files: list[File]) -> Folders:
    """Read each of Gradescope's lists, but none that a student has put among their own files."""
    folders: Folders = {}
    for file in sorted(files, key=lambda file: len(file.path)):
        if file.path[-1] == GRADESCOPE_LIST and not _under(file, folders):
            folders |= submitters(file)
    return folders


def _under(file: File, folders: Folders) -> list[Sender]:
    outers = (file.path[: end + 1] for end in range(len(file.path)))
    return next((folders[outer] for outer in outers if outer in folders), [])
