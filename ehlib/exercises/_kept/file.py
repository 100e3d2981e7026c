"""One file of the reader's, which is changed an entry at a time and never written over blindly."""

from __future__ import annotations

import json
import os
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any

from IPython.core.getipython import get_ipython

from ehlib._widgets import KEEP_NOTHING

FOLDER = "my-answers"
FORMAT = 1

Entries = dict[str, Any]

# Changes that could not be written. They last as long as the kernel, and go with the next change.
_unwritten: dict[Path, Entries] = {}


class LaterFormat(Exception):
    """A later release wrote the file."""


def readers_folder() -> Path | None:
    """Where answers are kept, if they are. A kernel starts beside its notebook, and may move."""
    shell = get_ipython()
    if shell is None or os.environ.get(KEEP_NOTHING):
        return None
    return Path(shell.starting_dir, FOLDER)


def _changed(entries: Entries, changes: Entries) -> Entries:
    return {key: value for key, value in (entries | changes).items() if value is not None}


class KeptFile:
    """The entries of a JSON file in `folder`. With no folder, nothing is read or written.

    A file with an entry that fails `is_sound` is damaged.
    """

    def __init__(self, folder: Path | None, name: str, is_sound: Callable[[str, Any], bool]):
        self.path = folder / f"{name}.json" if folder else None
        self.name = f"{FOLDER}/{name}.json"
        self.is_sound = is_sound
        self.fault = ""  # why changes are not reaching the file
        self.rescue = ""  # what was done with a damaged one

    def read(self) -> Entries:
        return self.change({})

    def change(self, changes: Entries) -> Entries:
        """Set some entries, or remove those set to None, and return them all.

        The file is read afresh, so what another notebook has put in it stays.
        """
        if self.path is None:
            return {}
        changes = _unwritten.pop(self.path, {}) | changes
        entries: Entries = {}
        try:
            entries = self._load(self.path)
            if (changed := _changed(entries, changes)) != entries:
                self._write(self.path, changed)
            self.fault = ""
        except LaterFormat:
            self.fault = f"{self.name} is from a later ehlib, and is left as it is. Upgrade ehlib."
        except OSError as error:
            self.fault = (
                f"{self.name} cannot be used ({error.strerror}). "
                "Work in a folder that you can write to."
            )
        if self.fault:
            _unwritten[self.path] = changes
        return _changed(entries, changes)

    def _load(self, path: Path) -> Entries:
        try:
            content = json.loads(path.read_bytes())
        except FileNotFoundError:
            return {}
        except ValueError:
            content = None
        match content:
            case {"format": int(number)} if number > FORMAT:
                raise LaterFormat
            case {"format": 1, "entries": dict(entries)} if all(
                self.is_sound(key, value) for key, value in entries.items()
            ):
                return entries
        aside = path.rename(path.with_suffix(f".damaged-{uuid.uuid4().hex[:8]}.txt"))
        self.rescue = f"{self.name} could not be read, so it was renamed {aside.name}."
        return {}

    def _write(self, path: Path, entries: Entries) -> None:
        """A crash leaves the old file or the new, and never a part."""
        if not entries:
            path.unlink()
            return
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_name(f".{uuid.uuid4().hex}.part")
        try:
            with draft.open("w", encoding="utf-8", newline="\n") as stream:
                print(json.dumps({"format": FORMAT, "entries": entries}, indent=1), file=stream)
                stream.flush()
                os.fsync(stream.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
