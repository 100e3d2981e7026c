"""Brightspace. A file is called ``501-88 - Ann Example - Oct 5, 2026 1205 PM - hw1.ipynb``."""

import contextlib
import re
from datetime import datetime

from .base import Cells, Export, Outgoing, Platform, Sender

_FILE = re.compile(r"(?P<id>\d+)-\d+ ?- (?P<name>.+?) ?- (?P<when>.*?\d{4}.*?)( ?- .+)?")
_HEADING = r"(?P<title>.+) Points Grade( *<(.*?MaxPoints:(?P<most>[\d.,]+))?.*>)?"
_END = "End-of-Line Indicator"
_TIMES = [
    f"{day} {hour}"
    for day in ("%b %d %Y", "%B %d %Y", "%d %b %Y", "%d %B %Y", "%Y-%m-%d")
    for hour in ("%I%M %p", "%H%M")
]


class Brightspace(Platform):
    """Its importer takes several other kinds of column too, and wants no names."""

    name = "Brightspace"
    encoding = "utf-8"
    mark_heading = _HEADING

    def senders(self, name: str) -> list[Sender]:
        if not (found := _FILE.fullmatch(name)):
            return []
        return [Sender(self.name, found["name"], found["id"], when=_time(found["when"]))]

    def recognises(self, export: Export) -> bool:
        return bool(export.find(f"{_END.lower()}|orgdefinedid|.* points grade.*"))

    def objection(self, export: Export, column: int | None) -> str:
        if not _ids(export):
            return "the export has neither OrgDefinedId nor Username. Export it again with one"
        is_points = column in self.mark_columns(export)
        if not is_points and (column is not None or export.find(".* (grade|scheme) symbol.*")):
            return "its column does not hold points. Export the grades again with 'Points grade'"
        return ""

    def new_heading(self, assignment: str) -> str:
        return f"{assignment} Points Grade"

    def upload(self, export: Export, heading: str, lines: list[Outgoing]) -> list[Cells]:
        ids = _ids(export)
        rows = ([*(line.row[at] for at in ids), line.mark, "#"] for line in lines)
        return [[*(export.header[at] for at in ids), heading, _END], *rows]


def _ids(export: Export) -> list[int]:
    return export.find("org ?defined ?id|user ?name")


def _time(text: str) -> str:
    """The time of an attempt, or nothing if its date is not in English."""
    text = re.sub(r"(?<=\d)[:_](?=\d\d\b)|[,.]", "", text).replace("Sept ", "Sep ")
    text = re.sub(r" (\d{3})\b", r" 0\1", text)  # 105 PM is five past one
    for layout in _TIMES:
        with contextlib.suppress(ValueError):
            return str(datetime.strptime(text, layout))
    return ""
