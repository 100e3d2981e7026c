"""Mark a whole download. ``cache/`` keeps what each notebook did, so that it need not run again."""

import sys
import sysconfig
import threading
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import cache
from pathlib import Path

from tqdm import tqdm

from ehbook import cells

from ..files.saving import read_json, write_json
from ..files.text import digest
from ..intake.collect_results import Collected
from ..intake.match_cells import OwnCell, Submission
from ..records.evidence import store_evidence
from .flag_copying import EHLIB, copied_model, copied_source, likeness
from .limits import REPEATS, Limits, Spoilt
from .prove_confinement import prove
from .run_notebook import Execution, execute
from .score_result import evidence_of, fill

Runs = dict[str, Execution | Spoilt]  # by `execution_key`


def mark_all(collected: Collected, course: Path, limits: Limits, jobs: int, fresh: bool) -> None:
    """Fill in the results. A notebook runs only if it has not before, or if `fresh`."""
    keys = [execution_key(submission, limits) for _, submission in collected.to_mark]
    distinct = {key: pair[1] for key, pair in zip(keys, collected.to_mark, strict=True)}
    done: Runs = {key: found for key in distinct if not fresh and (found := _cached(course, key))}
    if new := {key: submission for key, submission in distinct.items() if key not in done}:
        prove({submission.assignment for submission in new.values()}, course, limits)
        done |= _run_all(new, course, limits, jobs)
    for _ in range(REPEATS):  # one at a time, so that they are not in each other's way
        done |= _run_all({k: new[k] for k in new if isinstance(done[k], Spoilt)}, course, limits, 1)
    collected.executed = len(new)
    for key, (result, submission) in zip(keys, collected.to_mark, strict=True):
        if isinstance(run := done[key], Spoilt):
            result.work_notes.append(f"It is still to be run, as each time {run}.")
            collected.skipped.append(f"{result.files[0]}: {run}. Give the download again.")
            continue
        fill(result, submission, run)
        result.flags += [*copied_source(submission), *copied_model(submission)]
        result.likeness = likeness(submission)
        result.evidence = store_evidence(course, evidence_of(submission, run))


def _run_all(submissions: dict[str, Submission], course: Path, limits: Limits, jobs: int) -> Runs:
    """Run `jobs` notebooks at a time. Each is cached as it ends, so a stopped run resumes."""
    cancelled, pool, done = threading.Event(), ThreadPoolExecutor(jobs), Runs()
    try:
        tasks = {pool.submit(execute, s, limits, cancelled): key for key, s in submissions.items()}
        ended = as_completed(tasks)
        for task in tqdm(ended, "Marking", len(tasks), unit="notebook", disable=not tasks):
            try:
                done[tasks[task]] = task.result()
                write_json(course / "cache" / f"{tasks[task]}.json", task.result())
            except Spoilt as trouble:
                done[tasks[task]] = trouble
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
    bounds = float(limits.seconds), float(limits.memory), limits.confined
    return digest([steps, submission.unanswered, ours, bounds, _software()], 32)


@cache
def _software() -> str:
    """The sources of ehlib and of what runs cells, and the versions of Python and its packages."""
    folders = EHLIB, Path(__file__).parent, Path(cells.__file__).parent
    sources = sorted(path for folder in folders for path in folder.rglob("*.py"))
    packages = sorted(path.name for path in Path(sysconfig.get_path("purelib")).glob("*-info"))
    return digest([[path.read_text(encoding="utf-8") for path in sources], packages, sys.version])
