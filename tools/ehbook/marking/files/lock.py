"""Let one command at a time use a course's folder."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

from filelock import FileLock, Timeout

from .errors import MarkingError

LOCK = ".lock"


@contextlib.contextmanager
def locked(course: Path) -> Iterator[None]:
    """Hold the folder's lock, or refuse. The system releases it if the command is killed."""
    is_new = not course.exists()
    course.mkdir(parents=True, exist_ok=True)
    lock = FileLock(course / LOCK, timeout=0, thread_local=False)
    try:
        lock.acquire()
    except Timeout as error:
        raise MarkingError(
            f"Another command is using {course}. Let it finish, or stop it, and try again."
            " Nothing was changed."
        ) from error
    try:
        yield
    finally:
        lock.release()
        if is_new and {path.name for path in course.iterdir()} <= {LOCK}:  # a mistyped command
            with contextlib.suppress(OSError):
                (course / LOCK).unlink(missing_ok=True)
                course.rmdir()
