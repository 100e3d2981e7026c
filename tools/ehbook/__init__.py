"""The book's tools: the commands of run.py, the extensions that make the site, and the marker."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SITE = ROOT / "_build" / "html"
ARCHIVE = "ehlib-notebooks.zip"  # in the site


class StalePatch(Exception):
    """Something that we change in Jupyter Book's or the theme's output is no longer there."""

    def __init__(self, what: str) -> None:
        super().__init__(
            f"The build no longer finds {what}. After an upgrade, see "
            '"Upgrade Jupyter Book or the theme" in docs/developing/contributing.md.'
        )
