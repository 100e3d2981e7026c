"""Read a cell that was written for a newer Python than the marker's.

Ruff parses every Python that the README names. Its formatter also respells what it can for an older
one, such as the quotes in ``f"{result["relay"]}"``.
"""

import ast
import subprocess
import sys

from ruff import find_ruff_bin


class NewerSyntaxError(Exception):
    """The cell is Python, but only a newer one can read it."""


def readable(code: str) -> str:
    """The code, respelt if need be. What no Python can read is left for the parser to explain."""
    if not _why_unreadable(code):
        return code
    target = "py{}{}".format(*sys.version_info)
    command = [find_ruff_bin(), "format", "--isolated", "--target-version", target, "-"]
    ruff = subprocess.run(command, input=code, capture_output=True, encoding="utf-8")
    if ruff.returncode:
        return code
    if why := _why_unreadable(ruff.stdout):
        raise NewerSyntaxError(why)
    return ruff.stdout


def _why_unreadable(code: str) -> str:
    try:
        ast.parse(code)
    except SyntaxError as error:
        return error.msg
    return ""
