"""Write files so that a crash leaves the old content or the new, and never a part."""

import contextlib
import json
import os
from pathlib import Path
from typing import Any

from .errors import describe


def replace_file(path: Path, content: bytes, precious: bool = False) -> None:
    """Write a file whole or not at all. A `precious` one is on the disk when this returns."""
    if holds(path, content):
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{path.name}.{os.getpid()}.part")
    try:
        with draft.open("wb") as stream:
            stream.write(content)
            if precious:
                stream.flush()
                os.fsync(stream.fileno())
        os.replace(draft, path)
    except OSError as error:  # the lecturer knows nothing of the draft
        raise OSError(error.errno, describe(error), str(path)) from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def holds(path: Path, content: bytes) -> bool:
    """Whether a file already has this content."""
    return path.is_file() and path.read_bytes() == content


def write_json(path: Path, value: object) -> None:
    """Store plain data, or dataclasses of it."""
    replace_file(path, json.dumps(value, default=vars).encode("ascii"))


def read_json(path: Path) -> Any:
    """What `write_json` stored, or None if it is gone or damaged."""
    try:
        return json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None
