"""Blackboard. A file is called ``hw1_aexample_attempt_2026-10-05-12-05-00_hw1.ipynb``.

That is the assignment's title, a user name, and the word for "attempt" in the site's language.
"""

import os
import re

from .base import Cells, Export, Outgoing, Platform, Sender

_FILE = re.compile(
    r"(?P<name>.+?_(?P<id>[^_]+))_[^\W\d_]+_(?P<day>\d{4}-\d\d-\d\d)-(?P<time>\d\d-\d\d-\d\d)"
    r"(_.+|\.txt)"
)
# As in "hw1 [Total Pts: 20 Score] |123", where the last number is the column's id.
_HEADING = r"(?P<title>.+?) *(\[[^\]\d]*(?P<most>\d[\d.,]*)?(?P<display>[^\]]*)\]( *\|\d+)?|\|\d+)"
_NOT_POINTS = "%|p[eo]u?rcent|prozent|procent|lett?[er]|buchstabe|text|complet"


class Blackboard(Platform):
    """Its importer finds a student by user name, and a column by the id in its heading."""

    name = "Blackboard"
    quotes_all = True
    mark_heading = _HEADING

    def senders(self, name: str) -> list[Sender]:
        if not (found := _FILE.fullmatch(name)):
            return []
        when = f"{found['day']} {found['time'].replace('-', ':')}"
        return [Sender(self.name, found["name"], found["id"], when=when)]

    def recognises(self, export: Export) -> bool:
        others = export.find(r"last access|availability|.*\[total pts.*")
        return bool(export.find(r".*\|\d+") or (export.find("username") and others))

    def id_column(self, export: Export) -> int:
        return (export.find("user ?name") or [2])[0]

    def name_columns(self, export: Export) -> list[int]:
        """In any language, the family name, the given name and the user name come first."""
        return super().name_columns(export) or ([1, 0] if self.id_column(export) == 2 else [])

    def objection(self, export: Export, column: int | None) -> str:
        if column is None or column not in export.find(r".*\|\d+"):
            return (
                "without its column's id, as in 'hw1 |123', Blackboard would make a new column of"
                " text, worth nothing. Give the Grade Center's download with --roster"
            )
        display = self.mark_headings(export)[column]["display"] or ""
        if re.search(_NOT_POINTS, display, re.IGNORECASE):
            return (
                f"its column is shown as '{display.strip()}', and points would be misread. Set its"
                " primary display to Score, and give a new download with --roster"
            )
        return ""

    def bare_export(self, sent: dict[str, Sender]) -> Export:
        return Export(self.name, [], [])

    def upload(self, export: Export, heading: str, lines: list[Outgoing]) -> list[Cells]:
        at = self.id_column(export)
        return [[export.header[at], heading], *([line.row[at], line.mark] for line in lines)]


def user_names(sent: list[tuple[Sender, str]]) -> dict[str, str]:
    """Part titles from user names, as both may hold "_". Give the user name by `Sender.name`.

    Each sender comes with the text of its file, if that is a receipt. A receipt settles it.
    Otherwise the title is the start that all the names share.
    """
    stems = sorted({sender.name for sender, _ in sent})
    title = os.path.commonprefix(stems).rpartition("_")[0]
    is_one_title = bool(title) and len({sender.box for sender, _ in sent}) == 1
    users = {stem: stem[len(title) + 1 :] for stem in stems if is_one_title}
    for sender, receipt in sent:
        user = re.match(r".*\((\S+)\)", receipt)
        if user and sender.name.endswith(f"_{user[1]}"):
            users[sender.name] = user[1]
    return users
