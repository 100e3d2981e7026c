"""``journal.jsonl``: each entry made through `Course`, with what is needed to undo it.

An entry is stored as the values that it changed in the gradebook's JSON. So any kind of entry is
undone in the same way, and undoing one leaves alone what was entered since about other things.
"""

import json
import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..files.errors import MarkingError
from .gradebook import Gradebook, book_from, reshaped
from .results import WHOLE, Result, columns_for

JOURNAL = "journal.jsonl"

# The keys that lead to a value, from a part of the gradebook down; the value before; and after.
# Each value is in a list, which is empty if there was none.
Edit = tuple[list[str], list[Any], list[Any]]


@dataclass
class Entry:
    """One thing that the lecturer did."""

    number: int  # from 1, through all of the course's life
    time: str  # as 2026-10-05 12:05:00
    text: str  # what it did, in words
    key: str = ""  # of the result, if it is about one
    question: str = ""
    undoes: int = 0  # the number of the entry that this one took back
    edits: list[Edit] = field(default_factory=list)
    wholes: dict[str, str] = field(default_factory=dict)  # of each result that it changed, by key


def read_journal(course: Path) -> list[Entry]:
    """The entries, the oldest first. A line that a crash cut short is passed over."""
    entries = []
    path = course / JOURNAL
    for line in path.read_bytes().splitlines() if path.exists() else ():
        try:
            entries.append(Entry(**json.loads(line, object_hook=reshaped)))
        except (ValueError, TypeError):
            continue
        edits = entries[-1].edits
        edits[:] = [edit for edit in edits if edit[0][1:] != ["work_seen"]]  # a field of format 3
    return entries


def append_entry(course: Path, entry: Entry) -> None:
    """Add an entry. It starts a new line, in case the last was cut short."""
    with (course / JOURNAL).open("ab") as stream:
        stream.write(b"\n" * bool(stream.tell()) + json.dumps(vars(entry)).encode("ascii"))
        stream.flush()
        os.fsync(stream.fileno())


def edits_between(before: dict[str, str], after: dict[str, str]) -> list[Edit]:
    """What differs between two sets of `Gradebook.parts`."""
    changed = {key for key in before | after if before.get(key) != after.get(key)}
    old, new = ({k: json.loads(p[k]) for k in sorted(changed & p.keys())} for p in (before, after))
    return list(_differences([], old, new))


def _differences(path: list[str], old: dict[str, Any], new: dict[str, Any]) -> Iterator[Edit]:
    for key in old | new:
        if isinstance(old.get(key), dict) and isinstance(new.get(key), dict):
            yield from _differences([*path, key], old[key], new[key])
        elif _at(old, key) != _at(new, key):
            yield [*path, key], _at(old, key), _at(new, key)


def undone(book: Gradebook, entry: Entry) -> Gradebook:
    """The gradebook without an entry. It is refused if something later rests on that entry."""
    stored = {key: json.loads(text) for key, text in book.parts().items()}
    for (*outer, last), before, after in entry.edits:
        place: Any = stored
        for key in outer:
            place = None if place is None else place.get(key)
        if place is None or _at(place, last) != after:
            raise MarkingError(f"'{entry.text}' cannot be undone, as that has changed since.")
        if before:
            place[last] = before[0]
        else:
            del place[last]
    rest = stored.pop("rest")
    without = book_from(rest | {"results": list(stored.values())})
    results = {result.key: result for result in without.results}
    if any(_misplaces(entry, now, results[now.key]) for now in book.results if now.key in results):
        raise MarkingError(
            f"'{entry.text}' cannot be undone, as that would give one answer's entry to another."
        )
    return without


def _misplaces(entry: Entry, now: Result, undone: Result) -> bool:
    """Whether an undoing would bring an entry to other work, or other work to an entry."""
    paths = (path for path, _, _ in entry.edits if path[0] == now.key)
    columns = {path[2] for path in paths if path[1:2] in (["by_hand"], ["typed"])}
    if any(now.holder(entry.wholes.get(now.key, ""), column) is not now for column in columns):
        return True
    left = [
        q
        for q in (WHOLE, *now.questions)
        if {*columns_for(q)} & ({*now.by_hand, *now.typed} - columns)
    ]
    return now.whole != undone.whole and not all(now.same_answer(undone, q) for q in left)


def _at(place: dict[str, Any], key: str) -> list[Any]:
    return [place[key]] if key in place else []
