"""Bring a gradebook from an earlier release up to today's format, one step at a time.

Every release must read them all. tests/ehbook/marking/samples/ has a frozen sample of each.
"""

import re
from typing import Any

from ..files.text import digest
from ..platforms.senders import sender_of

FORMAT = 4
Json = dict[str, Any]

# Format 2 stored a waiting decision as its message. These are that release's words.
_HELD = {
    "other-work": r"Other work came in (?P<file>.*), and earns (?P<earns>\S+) automatic points"
    r"(, against (?P<earned>\S+))?\. The marks were kept.*",
    "lower-mark": r"Marked afresh, the same work earns (?P<earns>\S+) automatic points,"
    r" not (?P<earned>\S+)\. The marks were kept.*",
    "second-row": r"This is (?P<student>.*)'s, who has another row for it.*",
    "two-names": r"This work is also under another name.*",
}
_CAME_IN = r"It came in the download of (.+)\."
_VERSIONS = "To mark one, give that file alone"


def upgraded(stored: Json) -> Json:
    """The same gradebook in today's format."""
    for step in (_from_1, _from_2, _from_3)[stored["format"] - 1 :]:
        step(stored)
    return stored


def _from_1(stored: Json) -> None:
    """Format 2 added the roster, and keys that survive a change of name."""
    for result in stored["results"]:
        result["key"] = "k" + digest([result["student"], result["assignment"]])
    stored["roster"] = {"people": [], "exports": []}


def _from_2(stored: Json) -> None:
    """Format 3 added the schemes, stores each file's sender, and has codes for decisions."""
    stored["schemes"], stored["last_read"] = {}, stored.pop("workbooks", {})
    for export in stored["roster"]["exports"]:
        export["came_with"] = export.pop("fresh_for")
    for result in stored["results"]:
        sender = sender_of(result["files"][0]) if result["files"] else None
        result["sender"], result["late"] = sender and vars(sender), bool(sender and sender.late)
        result["evidence"] = result.pop("experiments", "")
        _codes_for_messages(result)


def _from_3(stored: Json) -> None:
    """Format 4 stores an entry with the work that it was given for."""
    for result in stored["results"]:
        for one in (result, *(offer for found in result["decisions"] for offer in found["offers"])):
            result_from_3(one)


def result_from_3(result: Json) -> None:
    """Marks that were given for other work still stand, and are noted as that work's too."""
    seen = result.pop("work_seen", "")
    marks = {name: mark for name, mark in result["by_hand"].items() if name != "adjustment"}
    if marks and seen != result["work"]:
        questions = {
            name: {"title": question["title"], "out_of": question["out_of"]}
            for name, question in result["questions"].items()
        }
        old = {"student": result["student"], "assignment": result["assignment"], "files": []}
        old |= {"questions": questions, "sender": None, "decisions": [], "by_hand": marks}
        result["earlier"] = [old | {"whole": seen or "earlier"}]


def _codes_for_messages(result: Json) -> None:
    held, flags = result.pop("held", ""), result.get("flags", [])
    found = {code: re.fullmatch(words, held) for code, words in _HELD.items()}
    facts = {code: match.groupdict("") for code, match in found.items() if match}
    result["flags"] = [held] if held and not facts else []
    for flag in flags:
        if came_in := re.fullmatch(_CAME_IN, flag):
            result["came_with"] = came_in[1].split(" and ")
        elif flag.startswith(_VERSIONS):
            facts["versions"] = {}
        else:
            result["flags"].append(flag)
    result["decisions"] = [{"code": code, "facts": facts[code], "offers": []} for code in facts]
