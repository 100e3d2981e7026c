"""The two kinds of trouble: one stops the command, the other costs only one file."""


class MarkingError(Exception):
    """The command cannot go on. The message tells the lecturer what to change."""


class Unreadable(Exception):
    """One submitted file cannot be marked. The message completes "FILE ..."."""


def describe(error: BaseException) -> str:
    """Give an error's cause without the machine's paths."""
    return getattr(error, "strerror", None) or str(error) or type(error).__name__
