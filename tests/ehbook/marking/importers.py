"""What Canvas and Moodle would make of an upload, by the rules in their own source.

Canvas: lib/gradebook_importer.rb, and infer_comment_context_from_filename in its Assignment.
Moodle: importgradeslib.php and locallib.php in mod/assign/feedback/offline, and importziplib.php
in mod/assign/feedback/file.
"""

import csv
import io
import re
import zipfile


def table(path):
    return list(csv.reader(io.StringIO(path.read_bytes().decode("utf-8-sig"), newline="")))


def canvas_grades(path):
    """Each cell that Canvas would take, by user id and heading. A blank erases a mark."""
    header, *rows = table(path)
    assert len(header) > 3 and "Student" in header[0] and "ID" in header[1]
    section = 4 if header[2:4] == ["SIS User ID", "SIS Login ID"] else 2
    assert "Section" in header[section] and {len(row) for row in rows} == {len(header)}
    totals = "(Current|Final) (Score|Points|Grade)"
    columns = [at for at in range(section + 1, len(header)) if not re.search(totals, header[at])]
    students = [
        row
        for row in rows
        if "Points Possible" not in row[0]
        and not all(re.fullmatch(r"\s*(Muted|Manual Posting.*)?\s*", cell) for cell in row)
    ]
    return {(row[1], header[at]): row[at].strip() for row in students for at in columns}


def canvas_feedback(path):
    """Each file, by the first two fields of its name that are all digits."""
    with zipfile.ZipFile(path) as archive:
        return {
            tuple(filter(str.isdigit, name.split("_")))[:2]: archive.read(name).decode("utf-8")
            for name in archive.namelist()
            if not name.split("_")[-1].startswith("link")
        }


ENGLISH = ("Identifier", "Grade", "Last modified (grade)", "Participant ")
GERMAN = ("ID", "Bewertung", "Zuletzt geändert (Bewertung)", "Teilnehmer/in")


def moodle_grades(path, most, language=ENGLISH, records=(), may_update=False):
    """The grades that Moodle would set, by participant. It skips blanks, and any out of range.

    Unless it `may_update`, it skips those whose grade record is newer than the row's date. The
    participants with `records` have one, perhaps with no grade, from before the worksheet's export.
    """
    header, *rows = table(path)
    who, grade, date = map(header.index, language[:3])
    by_number = {int(row[who][len(language[3]) :]): row for row in rows if row[grade]}
    return {
        number: float(row[grade])
        for number, row in by_number.items()
        if 0 <= float(row[grade]) <= most
        if may_update or number not in records or row[date] != "-"
    }


def moodle_feedback(path, groups=None):
    """The file that each participant gets. For team work, give the members by the group's id."""
    files = {}
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            fields = name.split("/")[0].split("_", 4)
            if fields[2:4] == ["assignsubmission", "file"] and name.split("/")[-1][0] not in ".~":
                number = int(fields[1])
                for participant in [number] if groups is None else groups.get(number, []):
                    files[participant] = archive.read(name).decode("utf-8")
    return files
