"""One run of ``mark``: the open course, and whether its uploads and feedback are up to date."""

from ..course import Course
from ..files.errors import MarkingError, describe


class Sitting:
    """What the pages share."""

    def __init__(self, course: Course) -> None:
        self.course = course
        self.upload_notes: dict[str, list[str]] = {}  # by assignment
        self.trouble = ""  # why the last attempt to publish fell short, if it did
        self.publish()

    def publish(self) -> None:
        """Bring the files up to date. Trouble with them is shown, and stops no marking."""
        try:
            self.upload_notes, self.trouble = self.course.publish(), ""
        except MarkingError as error:
            self.trouble = str(error)
        except OSError as error:
            self.trouble = f"{error.filename or 'A file'} cannot be written: {describe(error)}."
