"""A progress bar for long loops."""

from collections.abc import Iterable
from typing import Any

_QUIET_SECONDS = 2.0


def with_bar(items: Iterable[Any], total: int, wanted: bool) -> Iterable[Any]:
    """Show a bar once a loop over ``items`` has run for two seconds."""
    try:
        from tqdm import tqdm
    except ModuleNotFoundError:  # the book's pages have no tqdm
        return items
    return tqdm(items, total=total, delay=_QUIET_SECONDS, leave=False) if wanted else items
