"""Make a warning about a notebook name its cell. MyST-NB calls line 3 of cell 12 line 120004."""

import logging
import re

_PLACE = re.compile(r"\.ipynb:(\d+)(\d{4})$")


def _name_the_cell(record: logging.LogRecord) -> bool:
    if isinstance(location := getattr(record, "location", None), str):
        record.location = _PLACE.sub(
            lambda at: f".ipynb, cell {at[1]}, line {int(at[2]) - 1}", location
        )
    return True


def name_cells_in_warnings() -> None:
    """Sphinx's own filters have made each location a string by the time that this one sees it."""
    for handler in logging.getLogger("sphinx").handlers:
        handler.addFilter(_name_the_cell)
