"""The site offers the PDF when, and only when, there is one that matches it."""

import shutil
import sys

import pytest

from ehbook import StalePatch, edition
from ehbook.edition import WHOLE_BOOK, outputs
from ehbook.pdf import UnprintableError
from ehbook.pdf import __main__ as command

MENU = '<li><a href="all.zip" class="btn-download-zip-button">All</a></li>'
PAGE = f'{MENU}<div class="extra_footer"></div>'


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """A small checkout, in which building and typesetting take no time. It counts its builds."""
    site = tmp_path / "_build/html"
    monkeypatch.setattr(edition, "SITE", site)
    monkeypatch.setattr(outputs, "ROOT", tmp_path)

    class Checkout:
        builds, status, pdf = 0, 0, site.parent / "book.pdf"

        def write(self, name, text):
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text, encoding="utf-8")

        def build(self, *arguments):
            self.builds += 1
            shutil.rmtree(site, ignore_errors=True)
            self.write("_build/html/book/one.html", PAGE)
            if not self.status:
                outputs.finish_site(WHOLE_BOOK, outputs.fingerprint(WHOLE_BOOK, for_site=True))
            return self.status

        def links(self):
            count = (site / "book/one.html").read_text(encoding="utf-8").count("../book.pdf")
            assert (site / "book.pdf").exists() == bool(count)
            return count // 2  # one in the menu, and one in the footer

    checkout = Checkout()
    checkout.write("book/one.md", "One")
    monkeypatch.setattr(sys, "argv", ["pdf"])
    monkeypatch.setattr(command, "build_first", checkout.build)
    monkeypatch.setattr(command, "typeset", lambda site, root, report: b"%PDF")
    return checkout


def test_the_site_is_built_only_when_it_is_missing_or_out_of_date(checkout):
    for name, builds in [
        ("README.md", 1),
        ("book/__pycache__/x.pyc", 1),
        ("book/.ipynb_checkpoints/x.ipynb", 1),
        ("tools/ehbook/pdf/template.typ", 1),
        ("tools/ehbook/marking/grade.py", 1),
        ("book/one.md", 2),
        ("ehlib/new.py", 3),
        ("tools/ehbook/site/new.py", 4),
        ("tools/pins.txt", 5),
    ]:
        checkout.write(name, "changed")
        assert command.main() == 0
        assert (checkout.builds, checkout.links()) == (builds, 1), name


def test_a_later_build_offers_the_pdf_until_the_sources_change(checkout, capsys):
    checkout.build()
    assert checkout.links() == 0
    command.main()
    checkout.build()
    assert checkout.links() == 1
    checkout.write("book/one.md", "Two")
    checkout.build()
    assert checkout.links() == 0
    assert "The PDF is out of date" in capsys.readouterr().out


def test_a_failed_build_is_never_printed(checkout):
    checkout.status = 1
    assert command.main() == command.main() == 1
    assert checkout.builds == 2 and not checkout.pdf.exists()


def test_a_failure_is_explained_and_leaves_the_last_pdf(checkout, monkeypatch, capsys):
    def refuse(site, root, report):
        raise UnprintableError("one: no rule prints <video>")

    command.main()
    monkeypatch.setattr(command, "typeset", refuse)
    assert command.main() == 1
    assert "<video>" in capsys.readouterr().err and checkout.pdf.read_bytes() == b"%PDF"


@pytest.mark.parametrize("renamed", ["zip-button", "extra_footer"])
def test_a_link_that_finds_no_place_is_an_error(renamed):
    with pytest.raises(StalePatch, match="docs/developing/contributing.md"):
        outputs.with_pdf_links(PAGE.replace(renamed, "other"), "book.pdf")


def test_every_real_page_gains_a_link_in_its_menu_and_its_footer(site, tmp_path):
    copy = tmp_path / "html"
    shutil.copytree(site, copy, ignore=shutil.ignore_patterns("_*", "*.zip"))
    (tmp_path / "book.pdf").write_bytes(b"%PDF")
    outputs.offer(tmp_path / "book.pdf", copy)
    pages = list(copy.glob("book/*.html"))
    assert pages and (copy / "book.pdf").exists()
    for page in pages:
        menu, footer = page.read_text(encoding="utf-8").split("</article>")
        assert menu.count('href="../book.pdf"') == footer.count('href="../book.pdf"') == 1, page
