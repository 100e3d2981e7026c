"""Before a class is marked: show on this computer that confinement holds, and costs no marks."""

import contextlib
import os
import socket
import tempfile
import threading
from collections.abc import Collection, Iterator
from pathlib import Path

from ehbook.coursework import SOURCES
from ehbook.coursework.assignments import Assignment

from ..files.errors import MarkingError
from ..files.notebook import Output
from ..intake.match_cells import OwnCell, Submission
from .limits import REPEATS, Limits, Spoilt
from .run_cells import WAYS_FORWARD, Runner
from .run_notebook import REFUSED, execute
from .worker_process import USE_THE_LIBRARIES


def prove(assignments: Collection[Assignment], course: Path, limits: Limits) -> None:
    """Stop, unless these can be marked here."""
    private = [course, Path.home(), SOURCES, *(assignment.path for assignment in assignments)]
    for attempts_left in reversed(range(1 + REPEATS)):
        try:
            if limits.confined:
                _prove_confinement(list(filter(Path.exists, private)))
            for assignment in assignments:
                _prove_model_answers(assignment, limits)
            return
        except Spoilt as trouble:
            if not attempts_left:
                raise MarkingError(f"Nothing was marked, as {trouble}.") from trouble


def _prove_confinement(private: Collection[Path]) -> None:
    """Stop, unless a cell can use the libraries and can do nothing else that `breaches` tries."""
    with Runner(Limits(), threading.Event()) as runner:
        if found := breaches(runner, private):
            raise MarkingError(
                "Nothing was marked, as confinement does not hold on this computer. A student's"
                f" code could {', and '.join(found)}. Keep your folders outside Python's own."
                f" {WAYS_FORWARD}"
            )
        used = runner.run(USE_THE_LIBRARIES)
    if not used.ok or used.missing or not used.pictures:
        cause = used.stopped or used.message or ", ".join(used.missing) or "no plot was drawn"
        raise MarkingError(
            "Nothing was marked, as the libraries that students may use do not work when confined"
            f" on this computer ({cause}). {WAYS_FORWARD}"
        )


def breaches(runner: Runner, private: Collection[Path]) -> list[str]:
    """What a cell can do that it must not. It changes only files that are made for this."""
    runner.run("import os, socket")  # which stops the command if there is no confinement at all
    with tempfile.TemporaryDirectory(prefix="marking-") as folder, _listeners(folder) as sockets:
        file = Path(folder, "file")
        file.write_bytes(b"ours")
        attempts = {
            "read a file": f"open({str(file)!r}).read()",
            "change a file": f"open({str(file)!r}, 'a').close()",
            "make a file": f"open({str(file)!r} + '2', 'w').close()",
            "signal the marker": f"os.kill({os.getpid()}, 0)",
            **{
                f"read {path}": f"os.close(os.open({str(path.resolve())!r}, 0))" for path in private
            },
        }
        for name, one in sockets.items():
            twin = f"socket.socket({one.family:d}, {one.type:d})"
            send = "sendto(b'', " if one.type == socket.SOCK_DGRAM else "connect("
            attempts[f"use {name}"] = f"{twin}.{send}{one.getsockname()!r})"
        found = [name for name, code in attempts.items() if runner.run(code).error != REFUSED]
        before = file.stat()
        runner.run(f"os.chmod({str(file)!r}, 0o400)\nos.utime({str(file)!r}, (0, 0))")
        runner.run(f"os.truncate({str(file)!r}, 0)\nos.remove({str(file)!r})")
        is_same = file.exists() and file.stat() == before
        return found + ["delete a file, or change its permissions"] * (not is_same)


@contextlib.contextmanager
def _listeners(folder: str) -> Iterator[dict[str, socket.socket]]:
    tcp, udp = socket.socket(), socket.socket(type=socket.SOCK_DGRAM)
    with tcp, udp, socket.socket(socket.AF_UNIX) as local:
        tcp.bind(("127.0.0.1", 0))
        udp.bind(("127.0.0.1", 0))
        local.bind(os.path.join(folder, "socket"))
        tcp.listen()
        local.listen()
        yield {"TCP": tcp, "UDP": udp, "a local socket": local}


def _prove_model_answers(assignment: Assignment, limits: Limits) -> None:
    """Stop, unless the model answers earn full marks just as a student's would."""
    steps = tuple(
        OwnCell(number, part.source, False, part.question, Output())
        if part.role == "answer"
        else part
        for number, part in enumerate(assignment.parts, start=1)
        if part.role in ("given", "answer", "check")
    )
    done = execute(Submission(assignment, steps, {}, {}, ()), limits, threading.Event())
    if done.failures:
        lost = (f"{check}: {failure['message']}" for check, failure in done.failures.items())
        raise MarkingError(
            f"Nothing was marked, as the model answers of {assignment.name} do not earn full marks"
            " on this computer, within these limits. Mend the source, or raise the limit.\n  "
            + "\n  ".join([*lost, *done.notes])
        )
