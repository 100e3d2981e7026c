"""A page runs the scripts of its own release, on any web server."""

import hashlib
import json
import re
from urllib.parse import urlsplit

import pytest
from bs4 import BeautifulSoup, SoupStrainer
from playwright.sync_api import expect

from ehbook.commands.serve import _Handler
from ehbook.site.live import runtime
from ehbook.site.live.explorer_markup import explorer_html
from ehbook.site.textbook import mathjax
from ehbook.site.textbook.release import stamp
from ehlib.explorers._catalogue import find

from .checks import BARE, bare_page, wait_until_drawn


def code_in(page):
    """The addresses of a page's scripts and style sheets."""
    only = SoupStrainer(["script", "link"])
    tags = BeautifulSoup(page.read_text(encoding="utf-8"), "html.parser", parse_only=only)
    found = tags.select("script[src], link[rel=stylesheet], link[as=script]")
    return [tag.get("src") or tag["href"] for tag in found]


def runtime_in(site):
    manifest = (site / "_static" / runtime.MANIFEST).read_text(encoding="utf-8")
    content, _ = json.JSONDecoder().raw_decode(manifest.partition("...")[2])
    return content["files"]


def test_every_script_and_style_sheet_has_the_one_release_in_its_address(site):
    pages = set(site.rglob("*.html")) - set(site.glob("_static/*-macros.html"))  # not pages
    addresses = {address for page in pages for address in code_in(page)}
    for sheet in site.rglob("*.css"):
        addresses |= set(re.findall(r"@import ([^;]+);", sheet.read_text(encoding="utf-8")))
    assert any("slides.js" in address for address in addresses)
    (release,) = {urlsplit(address.strip('"')).query for address in addresses}
    assert re.fullmatch("v=[0-9a-f]{12}", release)


def test_every_part_of_the_runtime_has_its_content_in_its_address(site):
    files = runtime_in(site)
    assert {"live-worker.js", "ehlib.zip", "pyodide.asm.wasm", "sympy.zip"} <= set(files)
    for address in files.values():
        path, version = address.split("?v=")
        content = (site / "_static/live" / path).read_bytes()
        assert hashlib.sha256(content).hexdigest()[:12] == version, path


@pytest.mark.parametrize("changed", ["a.js", "a.css", "data/search.js", "live/manifest.js"])
def test_a_change_to_any_file_makes_a_new_release(changed, tmp_path):
    page, file = tmp_path / "page.html", tmp_path / "_static" / changed
    file.parent.mkdir(parents=True)
    shown = '<pre>&lt;script src="a.js"&gt;</pre><a href="a.js">'
    page.write_text(f'<script defer src="_static/a.js?digest=1"></script>{shown}', "utf-8")
    addresses = []
    for content in "one", "one", "two":
        file.write_text(content, encoding="utf-8")
        stamp(tmp_path)
        addresses += code_in(page)
    assert addresses[0] == addresses[1] != addresses[2]
    assert page.read_text(encoding="utf-8").endswith(shown)


def test_whatever_a_page_or_its_worker_loads_later_has_a_version(page, site_url):
    asked = set()
    page.context.on("request", lambda request: asked.add(request.url))
    page.goto(f"{site_url}search.html?q=ramp")
    page.locator("#search-results li").first.wait_for()
    page.goto(f"{site_url}slides/05-equal-split.html")
    page.evaluate("Live.session().ready")
    page.goto(f"{site_url}book/05-equal-split.html")
    page.locator("a.has-preview").first.hover()
    expect(page.locator("#link-preview")).to_be_visible()
    for part in "data/search", "data/mathml", "data/previews", "live-worker", "ehlib.zip", ".wasm":
        assert any(part in address for address in asked), part
    has_version = rf"\?v=\w+$|/{mathjax.FOLDER}/|/fontawesome/[\d.]+/"
    is_exempt = r"^blob:|\.html\b|/_static/[\w-]+\.svg$"  # pages, and icons
    assert [a for a in asked if not re.search(f"{has_version}|{is_exempt}", a)] == []


@pytest.mark.parametrize("part", ["WORKER", "ehlib_sources"])
def test_a_page_left_open_cannot_be_sent_a_later_worker_or_python(part, tmp_path, monkeypatch):
    source, paths = tmp_path / "live-worker.js", []
    monkeypatch.setattr(runtime, part, source if part == "WORKER" else lambda: {"a.py": source})
    for content in "one", "one", "two":
        source.write_text(content, encoding="utf-8")
        paths.append(set(runtime.publish_own_code(tmp_path).values()))
    assert len(paths[0]) == 2 and paths[0] == paths[1] and paths[1].isdisjoint(paths[2])


def test_python_runs_from_a_server_that_knows_neither_modules_nor_webassembly(
    page, serve, monkeypatch
):
    known = _Handler.guess_type

    def old_server(handler, path):
        is_new = path.endswith((".mjs", ".wasm"))
        return "application/octet-stream" if is_new else known(handler, path)

    monkeypatch.setattr(_Handler, "guess_type", old_server)
    page.goto(serve({BARE: bare_page("explorers", explorer_html(find("regimes")))})[0] + BARE)
    wait_until_drawn(page.locator("#explorer-regimes"))
