"""Data for the site's scripts. It is written as scripts, since file:// allows no other request."""

import json
from pathlib import Path

from sphinx.application import Sphinx


def write_data(app: Sphinx, name: str, value: object) -> None:
    """Write what `await bookData(name)` gives in a page; textbook.js defines that function."""
    path = Path(app.outdir, "_static", "data", f"{name}.js")
    path.parent.mkdir(parents=True, exist_ok=True)
    data = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    path.write_text(f"document.currentScript.data = {data};\n", encoding="utf-8")
