"""The BibTeX entries on the references page name this book, at this version."""

import re

import yaml

import ehlib
from tests.support.contents import ROOT, markdown


def entries():
    """Each entry's fields, by its key, with every value on one line."""
    blocks = re.findall(r"```bibtex\n@\w+\{(\w+),\n(.*?)\n\}\n```", markdown("references"), re.S)
    return {
        key: dict(re.findall(r"(\w+) = \{(.*?)\},(?= \w+ = |$)", " ".join(body.split())))
        for key, body in blocks
    }


def test_the_books_entry_has_its_title_author_and_version():
    config = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))
    book = entries()["ehlib"]
    assert book["title"] == config["title"]
    assert book["author"] == f"{{{config['author']}}}"  # braced, or BibTeX finds a surname in it
    assert book["note"] == f"Version {ehlib.__version__}", "update book/references.ipynb"


def test_the_papers_entry_agrees_with_its_reference():
    paper, prose = entries()["huang2014optimal"], markdown("references").partition("```")[0]
    for field in ("title", "institution", "number", "year", "eprint"):
        assert paper[field] in prose
