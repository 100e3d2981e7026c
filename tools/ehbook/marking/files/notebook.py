"""Read a submitted notebook, whichever editor saved it."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import quote

import nbformat
from nbgrader.utils import compute_checksum

from ehbook.text import decode

from .errors import Unreadable
from .text import digest, printable

MAX_CELLS = 1000
MAX_TEXT = 1_000_000  # characters, in all the cells together
MAX_OUTPUT = 6000  # characters shown for one cell
_PASTED_PICTURE = re.compile(r"data:image/[\w.+-]+;base64,[A-Za-z0-9+/=]+")
_SAFE_PICTURE = re.compile(r"data:image/(png|jpeg|gif|webp);base64,[A-Za-z0-9+/=]+")  # no SVG


@dataclass(frozen=True)
class Output:
    """What a code cell printed and drew."""

    text: str = ""
    pictures: tuple[str, ...] = ()  # PNG, in base 64


@dataclass(frozen=True)
class Cell:
    """One cell as the student saved it."""

    is_code: bool
    text: str
    ids: tuple[str, ...]  # nbgrader's, then Jupyter's, then Colab's
    untouched: bool  # it still matches its checksum, whichever edition it is from
    saved: Output  # to show, and never to mark
    illustrated: str = ""  # the text, in which each picture's address is "attachment:NAME"
    pictures: dict[str, str] = field(default_factory=dict)  # each NAME's "data:" address
    ran_well: bool = False  # it was saved after a run that raised nothing


@dataclass(frozen=True)
class Notebook:
    """A notebook's cells, and its version of Python."""

    cells: tuple[Cell, ...]
    python: str  # that it was last run on, such as "3.14"; or "" if it does not say


def read_notebook(content: bytes) -> Notebook:
    """Parse a notebook, or raise `UnicodeError`, or `Unreadable` with the cause."""
    text = decode(content)
    if not text.strip():
        raise Unreadable("is empty")
    try:
        document = json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        if text.lstrip().startswith("<"):
            raise Unreadable("is a web page, not a notebook") from error
        raise Unreadable(
            f"is corrupt or not a notebook (bad JSON at line {error.lineno})"
        ) from error
    except (RecursionError, ValueError) as error:
        raise Unreadable("is corrupt (its JSON cannot be read)") from error

    found = document.get("cells") if isinstance(document, dict) else None
    if not isinstance(found, list):
        raise Unreadable("is not a notebook of format 4 (it has no list of cells)")
    if len(found) > MAX_CELLS:
        raise Unreadable(f"has {len(found)} cells, and the limit is {MAX_CELLS}")
    cells = tuple(_cell(cell, number) for number, cell in enumerate(found, start=1))
    if sum(len(cell.text) for cell in cells) > MAX_TEXT:
        raise Unreadable(f"has more than {MAX_TEXT:,} characters of code and text")
    python = re.match(r"3\.\d\d?", str(_field(document, "metadata", "language_info", "version")))
    return Notebook(cells, python[0] if python else "")


def _cell(cell: Any, number: int) -> Cell:
    kind, source = _field(cell, "cell_type"), _field(cell, "source")
    if isinstance(source, list) and all(isinstance(line, str) for line in source):
        source = "".join(source)
    if kind not in ("code", "markdown", "raw") or not isinstance(source, str):
        raise Unreadable(f"is corrupt (cell {number} has no type or no text)")
    text = printable(re.sub(r"\r\n?|\f", "\n", source).removeprefix("\ufeff"))
    illustrated, pictures = text, dict[str, str]()
    if kind != "code":
        illustrated, pictures = _illustrated(text, _field(cell, "attachments"))
        text = _PASTED_PICTURE.sub("picture: see the notebook", text)
    ids = (
        _field(cell, "metadata", "nbgrader", "grade_id"),
        _field(cell, "id"),
        _field(cell, "metadata", "id"),
    )
    names = tuple(name for name in ids if isinstance(name, str))
    untouched, saved = _untouched(cell, text), _saved(cell)
    return Cell(
        kind == "code", text, names, untouched, saved, illustrated, pictures, _ran_well(cell)
    )


def _ran_well(cell: Any) -> bool:
    outputs = _field(cell, "outputs")
    if not isinstance(outputs, list) or _field(cell, "execution_count") is None:
        return False
    return all(_field(output, "output_type") != "error" for output in outputs)


def _illustrated(text: str, attachments: Any) -> tuple[str, dict[str, str]]:
    """Name each picture in a text after its content, as two cells may both hold "image.png".

    Jupyter attaches a pasted picture to the cell, and Colab writes it into the text.
    """
    pictures: dict[str, str] = {}

    def link(address: str) -> str:
        if not _SAFE_PICTURE.fullmatch(address):
            return "picture: see the notebook"
        pictures[name := digest(address)] = address
        return f"attachment:{name}"

    text = _PASTED_PICTURE.sub(lambda found: link(found[0]), text)
    for name, kinds in attachments.items() if isinstance(attachments, dict) else ():
        for kind, content in kinds.items() if isinstance(kinds, dict) else ():
            address = f"data:{kind};base64,{''.join(_joined(content).split())}"
            spellings = "|".join(map(re.escape, (name, quote(printable(name)))))
            text = re.sub(rf"attachment:({spellings})(?![\w.])", link(address), text)
    return text, pictures


def _saved(cell: Any) -> Output:
    """The output that is stored with a cell."""
    outputs = _field(cell, "outputs")
    text, pictures = "", []
    for output in outputs if isinstance(outputs, list) else []:
        if picture := "".join(_joined(_field(output, "data", "image/png")).split()):
            pictures.append(picture)
        elif words := _joined(_field(output, "text") or _field(output, "data", "text/plain")):
            text += words.removesuffix("\n") + "\n"
    return shown(text, pictures)


def shown(text: str, pictures: Iterable[str]) -> Output:
    """As much of a cell's output as a page can safely hold."""
    safe = [p for p in pictures if len(p) <= 1_000_000 and re.fullmatch("[A-Za-z0-9+/=]+", p)]
    text = re.sub(r"\x1b\[[\d;]*m|\r", "", text[:MAX_OUTPUT]) + "\n..." * (len(text) > MAX_OUTPUT)
    return Output(printable(text).rstrip(), tuple(safe[:8]))


def _joined(text: Any) -> str:
    """A notebook holds text as one string or as a list of lines."""
    lines = text if isinstance(text, list) else [text]
    return "".join(line for line in lines if isinstance(line, str))


def _untouched(cell: Any, text: str) -> bool:
    try:
        metadata = {"nbgrader": cell["metadata"]["nbgrader"]}
        node = nbformat.from_dict(
            {"cell_type": cell["cell_type"], "source": text, "metadata": metadata}
        )
        return bool(compute_checksum(node) == metadata["nbgrader"]["checksum"])
    except Exception:  # the metadata may be gone, or hold anything
        return False


def _field(value: Any, *path: str) -> Any:
    """Follow keys into JSON that may have any shape. None if they lead nowhere."""
    for key in path:
        value = value.get(key) if isinstance(value, dict) else None
    return value
