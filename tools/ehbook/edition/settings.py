"""The book's contents and configuration, as an edition changes them."""

from typing import Any

import yaml

from ehbook import ROOT

from . import Edition


def contents(edition: Edition) -> dict[str, Any]:
    """_toc.yml, without the chapters that are left out, or a part that they leave empty."""
    toc: dict[str, Any] = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
    absent = {f"book/{stem}" for stem in edition.left_out}
    for part in toc["parts"]:
        part["chapters"] = [entry for entry in part["chapters"] if entry["file"] not in absent]
    toc["parts"] = [part for part in toc["parts"] if part["chapters"]]
    return toc


def configuration(edition: Edition) -> dict[str, Any]:
    """_config.yml, with the course's name in the title, and its file for the extensions to read."""
    config: dict[str, Any] = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))
    config["title"] = f"{edition.name} — {config['title']}"
    config["sphinx"]["config"]["edition_file"] = str(edition.file)
    return config


def write(edition: Edition) -> None:
    """Write both files in a course's folder, where Jupyter Book and the PDF read them."""
    edition.folder.mkdir(parents=True, exist_ok=True)
    for name, settings in ("_toc.yml", contents), ("_config.yml", configuration):
        text = yaml.safe_dump(settings(edition), sort_keys=False)
        (edition.folder / name).write_text(text, encoding="utf-8")
