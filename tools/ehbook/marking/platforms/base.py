"""What the platforms have in common. `Platform` itself stands for a plain list of students."""

import re
import unicodedata
from dataclasses import dataclass, field

from ..files.tables import tidy, value

# Patterns for headings, which are compared in small letters and with spaces for underscores.
FULL_NAME = (
    r"(student |full |sortable |display )?names?|students?|student'?s name"
    r"|vollständiger name|nom complet|nombre completo|volledige naam"
)
FIRST_NAME = r"(first|given) ?names?|forenames?|vorname|prénom|nombre|voornaam|nome"
LAST_NAME = r"(last|family) ?name|surname|nachname|nom de famille|apellidos?|achternaam|cognome"
ANY_ID = (
    r".*\b(id|number|no|user ?name|login|e-?mail)\b.*|(sis|s|net|user|student|orgdefined)id|matri.*"
)

Cells = list[str]


@dataclass(frozen=True)
class Sender:
    """What a platform says of whose a file is, in the name that it gave the file."""

    platform: str
    name: str  # from Blackboard: the assignment's title and the user name, run together
    id: str  # from Moodle: a number that holds for one assignment only
    box: str = ""  # the folder or zip that holds one platform's download
    late: bool = False
    when: str = ""  # of the attempt, as 2026-10-05 12:05:00, where a download holds several
    upload: str = ""  # Canvas's id for the file
    email: str = ""

    @property
    def anonymous(self) -> bool:
        """Whether Canvas is hiding the names."""
        return (self.platform, self.name) == ("Canvas", "anon")

    @property
    def label(self) -> str:
        """The student's name where there is no roster. The id keeps namesakes apart."""
        return self.id if self.platform == "Blackboard" else f"{self.name} ({self.id})"


@dataclass
class Export:
    """A platform's sheet of students and marks, as the lecturer gave it with --roster."""

    platform: str
    header: Cells
    rows: list[Cells]
    students: list[str] = field(default_factory=list)  # by row; "" if the row is nobody's
    columns: dict[str, str] = field(default_factory=dict)  # the headings chosen, by assignment
    came_with: list[str] = field(default_factory=list)  # the assignments marked when it was given

    def find(self, pattern: str) -> list[int]:
        """The columns whose whole heading matches."""
        headings = (plain(heading).lower().replace("_", " ").strip() for heading in self.header)
        return [at for at, heading in enumerate(headings) if re.fullmatch(pattern, heading)]


@dataclass(frozen=True)
class Outgoing:
    """One finished mark on its way to the platform."""

    student: str  # guarded against being run as a formula
    row: Cells  # the student's, in the export
    mark: str


class Platform:
    """How to read one platform's files, and what to send back.

    The rule for every upload is to send the least: the ids, one column, and only finished marks.
    An importer leaves alone what a sheet leaves out, so such a sheet can erase nothing.
    """

    name = "a plain list"
    encoding = "utf-8-sig"  # of the upload. Excel needs the byte-order mark
    quotes_all = False
    advice = ""  # to print with every sheet
    # The pattern of a mark column's heading, case and all. Its group "title" is the column's title,
    # and its group "most", if it has one, is what the marks are out of.
    mark_heading: str | None = None

    def senders(self, name: str) -> list[Sender]:
        """Each way to read a file's or folder's name as this platform's, the likeliest first."""
        return []

    def recognises(self, export: Export) -> bool:
        """Whether a sheet is this platform's."""
        return True

    def id_column(self, export: Export) -> int | None:
        """The column of the platform's own ids, if it has such."""
        return None

    def own_id(self, cell: str) -> str:
        """The id in a cell of that column, as the names of files give it."""
        return cell

    def name_columns(self, export: Export) -> list[int]:
        """The columns that make up a name, in the order in which it is said."""
        first, last = export.find(FIRST_NAME)[:1], export.find(LAST_NAME)[:1]
        # Beside a given name, a column called "Name" or "Nom" is the family name.
        whole = export.find(FULL_NAME)[:1] or (export.find("nom")[:1] if first else [])
        if first and last:
            return first + last
        return first + whole + last

    def mark_headings(self, export: Export) -> dict[int, re.Match[str]]:
        """The columns whose heading matches `mark_heading`, with what it found."""
        if self.mark_heading is None:
            return {}
        found = (re.fullmatch(self.mark_heading, plain(heading)) for heading in export.header)
        return {at: match for at, match in enumerate(found) if match}

    def mark_columns(self, export: Export) -> dict[int, str]:
        """The columns that an import would take marks from, with their titles."""
        return {at: found["title"] for at, found in self.mark_headings(export).items()}

    def out_of(self, export: Export, column: int) -> float | None:
        """The most that a column's marks can be, if the sheet says."""
        found = self.mark_headings(export).get(column)
        return value(found.groupdict().get("most") or "") if found else None

    def objection(self, export: Export, column: int | None) -> str:
        """Why points cannot be sent to a column, if so. None stands for a new column."""
        return ""

    def new_heading(self, assignment: str) -> str:
        """What to call an assignment's column, where the sheet has none."""
        return assignment

    def bare_export(self, sent: dict[str, Sender]) -> Export | None:
        """What stands in for an export: the ids in a download, or no rows if those will not do."""
        return None

    def upload(self, export: Export, heading: str, lines: list[Outgoing]) -> list[Cells]:
        """The sheet to send, with its header."""
        ids = [at for at in export.find(ANY_ID) if at not in self.name_columns(export)]
        header = ["Student", *(export.header[at] for at in ids), heading]
        return [header, *([x.student, *(x.row[at] for at in ids), x.mark] for x in lines)]


def plain(heading: str) -> str:
    """A heading with ordinary letters, brackets and spaces."""
    return " ".join(unicodedata.normalize("NFKC", tidy(heading)).split())
