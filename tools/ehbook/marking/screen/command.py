"""The ``mark`` command: open the course, serve it until the lecturer stops, and publish."""

import signal
import threading
import webbrowser
from pathlib import Path
from tempfile import TemporaryDirectory

from ehbook.coursework.assignments import Assignment

from ..course import open_course
from .server import serve


def mark(
    folder: Path,
    assignments: dict[str, Assignment],
    port: int,
    opens_browser: bool,
    stop: threading.Event,
) -> None:
    """Finish on the screen, Ctrl-C and closing the terminal all set `stop`, and end alike."""

    def ready(address: str, redirect: str) -> None:
        for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), lambda *_: stop.set())
        print(f"The marking screen is at {address}")
        print("To stop, press Finish there or Ctrl-C here.", flush=True)
        if opens_browser:  # on a file, as other users can read a command line
            (page := Path(private, "marking.html")).write_text(redirect, encoding="utf-8")
            # In a thread, as some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=(page.as_uri(),), daemon=True).start()

    with (
        open_course(folder, assignments) as course,
        # In the course, as Ubuntu's browsers cannot read the system's temporary folder.
        TemporaryDirectory(prefix="screen-", dir=folder.resolve()) as private,
    ):
        if course.news:
            print("Since the last run", *course.news, sep="\n  ")
        serve(course, port, ready, stop)
    files = sorted(path.name for path in folder.glob("upload/*")) or ["nothing yet"]
    print(f"\nEvery entry is saved. To upload, in {folder / 'upload'}:", *files, sep="\n  ")
