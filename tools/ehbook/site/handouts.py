"""Write the students' versions of the coursework into the site, where its page links to them."""

from pathlib import Path

from sphinx.application import Sphinx
from sphinx.errors import ExtensionError
from sphinx.util.typing import ExtensionMetadata

from ehbook.coursework import AssignmentError
from ehbook.coursework.assignments import Assignment, load_assignments
from ehbook.edition import WHOLE_BOOK, Edition, choices

PAGE = "book/coursework"


def edition_of(app: Sphinx) -> Edition:
    """The edition that this build is making."""
    file = app.config.edition_file
    return choices.read(Path(file)) if file else WHOLE_BOOK


def _released(app: Sphinx) -> dict[str, Assignment]:
    edition = edition_of(app)
    try:
        assignments = load_assignments(private=edition.private)
    except AssignmentError as error:
        raise ExtensionError(str(error)) from error
    return {name: found for name, found in assignments.items() if edition.has_released(name)}


def own_titles(app: Sphinx) -> dict[str, str]:
    """The title of each released assignment that comes from the course's private folder."""
    private = edition_of(app).private
    return {
        name: assignment.parts[0].heading or name
        for name, assignment in _released(app).items()
        if private and (private / name / f"{name}.ipynb").exists()
    }


def handout_files(app: Sphinx) -> dict[str, bytes]:
    """The handouts, by their paths from the coursework page. None if that page is not built."""
    if PAGE not in app.env.found_docs:
        return {}
    return {f"handouts/{name}.ipynb": a.handout.encode() for name, a in _released(app).items()}


def _write(app: Sphinx, failure: Exception | None) -> None:
    if failure or app.builder.format != "html":
        return
    page = Path(app.outdir, app.builder.get_target_uri(PAGE) or ".")
    folder = page if page.is_dir() else page.parent
    for name, content in handout_files(app).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def setup(app: Sphinx) -> ExtensionMetadata:
    app.connect("build-finished", _write)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
