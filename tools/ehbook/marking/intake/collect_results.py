"""Turn a download into one result for each student and assignment, ready to mark."""

import copy
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from ehbook.coursework.assignments import Assignment

from ..files.download import find_files
from ..files.errors import MarkingError
from ..files.text import digest, listed
from ..people.file_owners import Owner, Sent, by_owner
from ..people.names_in_paths import UNKNOWN, assignment_named
from ..people.roster import Roster
from ..platforms.senders import sender_of
from ..records.results import NAMELESS, NOTHING, Code, Decision, Result
from .choose_notebook import Handed, Version, contenders, may_be_for, sort_files
from .make_scheme import scheme_of
from .match_cells import Submission

_MOST_REFUSED, _MOST_VERSIONS = 10, 5  # of one student's files, to name and to run


@dataclass
class Collected:
    """What a download holds. Its results have no marks until `to_mark` has been run."""

    results: list[Result] = field(default_factory=list)
    to_mark: list[tuple[Result, Submission]] = field(default_factory=list)
    owners: dict[str, Owner] = field(default_factory=dict)
    meant_for: list[str] = field(default_factory=list)  # the assignments that it is a download of
    skipped: list[str] = field(default_factory=list)  # each file passed over, and why
    doubt: str = ""  # about who the students are
    files: set[str] = field(default_factory=set)  # their names, and their ids
    executed: int = 0  # notebooks that had to be run


def collect(
    folder: Path,
    assignments: dict[str, Assignment],
    size_limit: float,
    roster: Roster | None = None,
    student: str = "",
    only: str = "",
) -> Collected:
    """Read a class's work or one `student`'s, for every assignment or `only` one."""
    roster = roster or Roster()
    found = find_files(folder, size_limit)
    owners, strays = by_owner(found, assignments, roster, student)
    if not owners:
        raise MarkingError(f"{folder} holds no submission: no notebook, zip or student's folder.")
    collected = Collected(owners=owners, files={n for f in found for n in (f.shown, f.id)})
    collected.skipped = [f"{f.shown}: it is not a notebook, and is nobody's." for f in strays]
    disowned = owners.pop("", Owner()).sent
    collected.skipped += [f"{sent.file.shown}: you said that it is nobody's." for sent in disowned]
    everyones = {name: sort_files(owner, assignments) for name, owner in owners.items()}
    collected.meant_for = [only] if only else _meant_for(folder, everyones, assignments)
    for name, handed in everyones.items():
        for assignment in _wanted(handed, collected, only):
            _add(collected, name, assignment, handed[assignment], assignments)
    collected.doubt = _doubt(collected)
    _record_guesses(collected)
    if not student:
        _add_absentees(collected, roster, assignments)
    return collected


def _meant_for(
    folder: Path, everyones: dict[str, dict[str, Handed]], assignments: dict[str, Assignment]
) -> list[str]:
    """The assignments that over half as many students worked on as on the commonest."""
    pairs = [pair for handed in everyones.values() for pair in handed.items() if pair[0]]
    counts = Counter(name for name, own in pairs if own.has_work)
    counts = counts or Counter(name for name, _ in pairs)
    common = sorted(name for name in counts if 2 * counts[name] > max(counts.values()))
    return common or list(filter(None, [assignment_named(folder.name, assignments)]))


def _wanted(handed: dict[str, Handed], collected: Collected, only: str) -> list[str]:
    """The assignments for which a student gets a result. The files of the rest are skipped."""
    if len(collected.meant_for) == 1 and "" in handed:  # a file of no assignment is that one's
        handed.setdefault(collected.meant_for[0], Handed()).refused += handed.pop("").refused
    did_the_set_work = any(handed[name].versions for name in handed.keys() & collected.meant_for)
    wanted = []
    for name, own in sorted(handed.items()):
        is_spare = did_the_set_work and name not in collected.meant_for
        if only and name != only:
            collected.skipped += [f"{file}: it is {name}, not {only}." for file in own.files]
        elif is_spare and own.versions and not own.has_work:
            collected.skipped += [f"{s.file.shown}: it is a blank {name}." for s, _ in own.versions]
        else:
            wanted.append(name)
    return wanted


def _add(
    collected: Collected, student: str, name: str, own: Handed, assignments: dict[str, Assignment]
) -> None:
    """Make a result. If several versions could count, each is marked as an offer."""
    refused = own.refused[:_MOST_REFUSED]
    questions = scheme_of(assignments[name]).blank_questions() if name else {}
    result = Result(student, name, [], questions)
    result.notes = [f"{sent.file.shown} {problem}." for sent, problem in refused]
    result.file_ids = [
        file.id
        for file in (sent.file for sent in collected.owners[student].sent)
        if file.shown in own.files or (not file.notebook and may_be_for(file, name, assignments))
    ]
    collected.results.append(result)
    versions, notes = contenders(own.versions) if own.versions else ([], [])
    result.notes += notes
    if len(versions) == 1:
        _queue(collected, result, versions[0], assignments)
        return
    offers = [copy.deepcopy(result) for _ in versions[:_MOST_VERSIONS]]
    for offer, version in zip(offers, versions, strict=False):
        _queue(collected, offer, version, assignments)
    _name_files(result, [sent for sent, _ in versions or refused])
    if versions:
        result.notes.append(
            f"There are {len(versions)} different versions: {', '.join(result.files)}."
        )
        result.ask(Decision(Code.VERSIONS, offers=offers))


def _queue(
    collected: Collected, result: Result, version: Version, assignments: dict[str, Assignment]
) -> None:
    """Settle that a result is for one notebook, which is to be run."""
    sent, submission = version
    _name_files(result, [sent])
    result.whole = submission.whole
    if submission.enclosures:
        files = listed(list(submission.enclosures), _MOST_REFUSED)
        result.notes.append(f"Handed in with the notebook, and not used by the checks: {files}.")
    if assignment_named(sent.file.path[-1], assignments) not in ("", result.assignment):
        result.notes.append(f"{sent.file.shown} holds {result.assignment}, despite its name.")
    collected.to_mark.append((result, submission))


def _name_files(result: Result, files: list[Sent]) -> None:
    result.files = [sent.file.shown for sent in files]
    result.whole = digest(sorted(sent.file.checksum for sent in files), 8)
    result.sender = files[0].sender or sender_of(result.files[0])
    result.late = bool(result.sender and result.sender.late)


def _doubt(collected: Collected) -> str:
    """Say so if the names that were taken for a class could all be one student's folders."""
    doubtful = {name: o.layout for name, o in collected.owners.items() if o.layout.by_folder}
    outer = {layout.outer for layout in doubtful.values()}
    if len(doubtful) < 2:
        return ""
    if len(outer) == 1 and all(outer):
        reason = f"They are all inside '{outer.pop()}'"
    elif len(doubtful) == len(collected.owners) and _one_each(collected):
        reason = "No two of them hold work on the same assignment"
    else:
        return ""
    return (
        f"{len(doubtful)} names were each taken for a student: {listed(sorted(doubtful))}."
        f" {reason}. If they are one student's, mark again with --student NAME."
    )


def _one_each(collected: Collected) -> bool:
    """Whether there is work, and no assignment has it from two students."""
    worked = {(r.student, r.assignment) for r, submission in collected.to_mark if submission.work}
    return 0 < len(worked) == len({assignment for _, assignment in worked})


def _record_guesses(collected: Collected) -> None:
    """Record which results are under a name that may be no student's."""
    for result in collected.results:
        owner = collected.owners[result.student]
        unknown = result.student.startswith(f"{UNKNOWN} (")
        in_doubt = bool(collected.doubt) and owner.layout.by_folder
        result.guessed = unknown or owner.unmatched or in_doubt
        if unknown:
            result.notes.append(NAMELESS)


def _add_absentees(
    collected: Collected, roster: Roster, assignments: dict[str, Assignment]
) -> None:
    """Give an empty result to each student with no file, unless the names are hidden."""
    senders = (sent.sender for owner in collected.owners.values() for sent in owner.sent)
    if any(sender and sender.anonymous for sender in senders):
        return
    present = {(result.student, result.assignment) for result in collected.results}
    for name in collected.meant_for:
        scheme = scheme_of(assignments[name])
        collected.results += [
            Result(person.label, name, [], scheme.blank_questions(), [NOTHING])
            for person in roster.people
            if person.enrolled and (person.label, name) not in present
        ]
