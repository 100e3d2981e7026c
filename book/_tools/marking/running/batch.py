"""Mark a whole download. ``cache/`` keeps what each notebook did, so that it need not run again."""

import sys
import sysconfig
import threading
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import cache
from pathlib import Path

from tqdm import tqdm

from book._tools import cells

from ..files.saving import read_json, write_json
from ..files.text import digest
from ..intake.collect import Collected
from ..intake.matching import OwnCell, Submission
from ..records.evidence import store_evidence
from .copying import copied_model, copied_source, library_files, likeness
from .execution import Execution, execute
from .runner import Limits
from .scoring import evidence_of, fill


def mark_all(collected: Collected, course: Path, limits: Limits, jobs: int, fresh: bool) -> None:
    """Fill in the results. A notebook runs only if it has not before, or if `fresh`."""
    keys = [execution_key(submission, limits) for _, submission in collected.to_mark]
    distinct = {key: pair[1] for key, pair in zip(keys, collected.to_mark, strict=True)}
    done = {key: found for key in distinct if not fresh and (found := _cached(course, key))}
    new = {key: submission for key, submission in distinct.items() if key not in done}
    done |= _run_all(new, course, limits, jobs)
    collected.executed = len(new)
    for key, (result, submission) in zip(keys, collected.to_mark, strict=True):
        fill(result, submission, done[key])
        result.flags += [*copied_source(submission), *copied_model(submission)]
        result.likeness = likeness(submission)
        result.evidence = store_evidence(course, evidence_of(submission, done[key]))


def _run_all(
    submissions: dict[str, Submission], course: Path, limits: Limits, jobs: int
) -> dict[str, Execution]:
    """Run `jobs` notebooks at a time. Each is cached as it ends, so a stopped run resumes."""
    cancelled, pool, done = threading.Event(), ThreadPoolExecutor(jobs), {}
    try:
        tasks = {pool.submit(execute, s, limits, cancelled): key for key, s in submissions.items()}
        ended = as_completed(tasks)
        for task in tqdm(ended, "Marking", len(tasks), unit="notebook", disable=not tasks):
            done[tasks[task]] = task.result()
            write_json(course / "cache" / f"{tasks[task]}.json", task.result())
    finally:
        cancelled.set()
        pool.shutdown(cancel_futures=True)
    return done


def _cached(course: Path, key: str) -> Execution | None:
    try:
        return Execution(**read_json(course / "cache" / f"{key}.json"))
    except TypeError:
        return None


def execution_key(submission: Submission, limits: Limits) -> str:
    """A digest of everything on which a run depends. Written answers are not among it."""
    steps = [
        (step.number, step.text, step.question) if isinstance(step, OwnCell) else step.id
        for step in submission.steps
    ]
    ours = [(p.id, p.points, p.source) for p in submission.assignment.parts if p.role != "prose"]
    bounds = float(limits.seconds), float(limits.memory)
    return digest([steps, submission.unanswered, ours, bounds, _software()], 32)


@cache
def _software() -> str:
    """The sources of ehlib and of what runs cells, and the versions of Python and its packages."""
    folders = Path(__file__).parent, Path(cells.__file__).parent
    sources = [*library_files(), *sorted(path for f in folders for path in f.glob("*.py"))]
    packages = sorted(path.name for path in Path(sysconfig.get_path("purelib")).glob("*-info"))
    return digest([[path.read_text(encoding="utf-8") for path in sources], packages, sys.version])
