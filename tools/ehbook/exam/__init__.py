"""Set an exam from the bank of questions. docs/teaching/exams.md is the manual."""


class ExamError(Exception):
    """The exam cannot be set as asked. The message says why, and what to do."""
