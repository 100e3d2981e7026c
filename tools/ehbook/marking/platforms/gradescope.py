"""Gradescope. Folders are only numbered, and a list beside them says who handed in each."""

import yaml

from ..files.download import File
from ..files.errors import MarkingError
from ..files.text import printable
from .base import Sender


def submitters(listing: File) -> dict[tuple[str, ...], list[Sender]]:
    """Who handed in each folder, by its path. A group's folder has several."""
    if listing.problem:
        raise MarkingError(f"{listing.shown} {listing.problem}.")
    box, folders = listing.path[:-1], {}
    try:  # this loader makes only text, so an id keeps its zeros and no tag is acted on
        for folder, details in yaml.load(listing.text, yaml.BaseLoader).items():
            people = details.get(":submitters") or details["submitters"]
            folders[(*box, folder)] = [_sender(person, folder, "/".join(box)) for person in people]
    except (yaml.YAMLError, AttributeError, KeyError, TypeError, RecursionError) as error:
        raise MarkingError(
            f"{listing.shown} does not list each folder's submitters as Gradescope does"
            f" ({type(error).__name__}), so there is no telling whose work is whose."
        ) from error
    return folders


def _sender(person: dict[str, object], folder: str, box: str) -> Sender:
    fields = {key.lstrip(":"): printable(str(text)).strip() for key, text in person.items()}
    email = fields.get("email", "")
    code = fields.get("sid") or email or folder
    return Sender("Gradescope", fields["name"], code, box, email=email)
