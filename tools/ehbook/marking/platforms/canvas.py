"""Canvas. A file is called ``exampleann_LATE_1001_50001_hw1.ipynb``: name, user id, file id."""

import re

from ..files.tables import value
from .base import Cells, Export, Outgoing, Platform, Sender

_LATE = "(?P<late>(?:LATE|late)_)?"
_TYPED = r"(text|link)\.html"  # what was typed into the page instead of uploaded
_ANONYMOUS = re.compile(rf"{_LATE}anon_(?P<id>[^\W_]+)_((?P<upload>\d+)_.+|{_TYPED})")
_DATE = r"\d\d_(\d\d|\d{4})[._]"
_AFTER_NAME = re.compile(rf"_{_LATE}(?P<id>[1-9]\d*)_((?!{_DATE})(?P<upload>\d+)_.+|{_TYPED})")


class Canvas(Platform):
    """Its importer posts every cell that it is sent, blanks and custom columns included."""

    name = "Canvas"
    mark_heading = r"(?P<title>.+) \(\d+\)"
    encoding = "utf-8"  # it would read a byte-order mark as part of the first heading

    def senders(self, name: str) -> list[Sender]:
        """A group's name may end in a number, and a student's file may start with one.

        So ``team_1_1001_50001_hw1.ipynb`` has two readings. The first is the likelier, unless
        its id is as short as a team's number.
        """
        if found := _ANONYMOUS.fullmatch(name):
            return [self._sender("anon", found)]
        if re.match(r"(?i)hw[ _-]?\d+_", name):  # such as hw1_20261005_1200_final.ipynb
            return []
        first_word = name.split(" ")[0]
        ends = [at for at, letter in enumerate(first_word) if letter == "_" and at]
        matches = [(at, found) for at in ends if (found := _AFTER_NAME.fullmatch(name, at))]
        readings = [
            self._sender(name[:at], found)
            for at, found in matches
            if not name[:at].lower().endswith("_late")
        ]
        return sorted(readings, key=lambda sender: len(sender.id) < 3)

    def _sender(self, name: str, found: re.Match[str]) -> Sender:
        late, upload = bool(found["late"]), found["upload"] or ""
        return Sender(self.name, name, found["id"], late=late, upload=upload)

    def recognises(self, export: Export) -> bool:
        return all(map(export.find, ("student|lastname", "id", "section")))

    def id_column(self, export: Export) -> int:
        return export.find("id")[0]

    def out_of(self, export: Export, column: int) -> float | None:
        """Only the row "Points Possible" has numbers and no id, however it is spelt."""
        ids = self.id_column(export)
        most = (value(row[column]) for row in export.rows if not row[ids].strip())
        return next(filter(None, most), None)

    def bare_export(self, sent: dict[str, Sender]) -> Export:
        """An id that is under two names gets one row, for the last."""
        students = {sender.id: student for student, sender in sent.items()}
        rows = [[student, code, ""] for code, student in students.items()]
        return Export(self.name, ["Student", "ID", "Section"], rows, list(students.values()))

    def upload(self, export: Export, heading: str, lines: list[Outgoing]) -> list[Cells]:
        """The importer insists on the first three headings, and matches by the id."""
        ids = self.id_column(export)
        rows = ([line.student, line.row[ids], "", line.mark] for line in lines)
        return [["Student", "ID", "Section", heading], *rows]
