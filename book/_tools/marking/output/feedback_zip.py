"""The zip of feedback that Canvas or Moodle hands out to students."""

import io
import re
import zipfile

from ..people.exports import students_in
from ..platforms import MOODLE
from ..platforms.base import Export
from ..records.results import Result
from .pages import feedback_notebook, feedback_page


def feedback_zip(export: Export, finished: list[Result]) -> bytes:
    """A page for each finished mark, under the name by which the platform finds the student."""
    rows = zip(export.students, students_in(export), strict=True)
    codes = {who: listed.ids[0].partition(":")[2] for who, listed in rows if listed and listed.ids}
    files = {}
    for result in finished:
        sender, stem = result.sender, f"{result.assignment}-feedback"
        if export.platform == MOODLE.name and result.student in codes:
            name = re.sub(r"[\W_]+", " ", result.student).strip() or "Student"
            folder = f"{name}_{codes[result.student]}_assignsubmission_file_"
            files[f"{folder}/{stem}.html"] = feedback_page([result])
        elif sender and sender.upload:
            name = re.sub(r"[\W\d_]+", "", sender.name) or "student"
            handed_in = result.files[0].removeprefix(sender.box).lstrip("/").split("/")[0]
            ending, content = _as_handed_in(handed_in, result)
            files[f"{name}_{sender.id}_{sender.upload}_{stem}.{ending}"] = content
    return _zipped(files) if files else b""


def _as_handed_in(name: str, result: Result) -> tuple[str, bytes]:
    """Canvas shows feedback under the name of the file handed in, so it should open as one."""
    if name.lower().endswith(".ipynb"):
        return "ipynb", feedback_notebook([result])
    if name.lower().endswith(".zip"):
        return "zip", _zipped({"feedback.html": feedback_page([result])})
    return "html", feedback_page([result])


def _zipped(files: dict[str, bytes]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for path, content in files.items():
            entry = zipfile.ZipInfo(path)  # undated, so that the same marks give the same zip
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()
