"""`python run.py serve` shows the site that was asked for, as it is now."""

import http.client
import mimetypes
import os
import sys
import threading

import pytest

from ehbook import edition
from ehbook.commands import serve
from ehbook.edition import outputs


@pytest.fixture
def served(tmp_path):
    """The port on which the test's folder is served."""
    with serve.server(tmp_path) as running:
        threading.Thread(target=running.serve_forever, args=[0.02], daemon=True).start()
        yield running.server_port
        running.shutdown()


@pytest.mark.parametrize(
    ("ending", "kind"),
    [
        (".html", "text/html"),
        (".css", "text/css"),
        (".js", "/javascript"),
        (".mjs", "/javascript"),
        (".wasm", "application/wasm"),
        (".svg", "image/svg+xml"),
        (".pdf", "application/pdf"),
        (".ipynb", "application/octet-stream"),
    ],
)
def test_a_files_type_is_not_the_computers_guess(ending, kind, served, tmp_path, monkeypatch):
    monkeypatch.setitem(mimetypes.types_map, ending, "text/plain")  # as Windows' registry may say
    assert mimetypes.guess_type(f"file{ending}")[0] == "text/plain"
    (tmp_path / f"file{ending}").touch()
    connection = http.client.HTTPConnection("127.0.0.1", served)
    connection.request("GET", f"/file{ending}?v=1")
    with connection.getresponse() as reply:
        assert reply.headers["Content-Type"].endswith(kind)


def test_an_older_site_on_the_same_port_replaces_a_newer(served, tmp_path, page):
    def publish(name, seconds):
        for file, text in [
            ("index.html", f'<title>{name}</title><script src="name.js"></script>'),
            ("name.js", f"var edition = '{name}';"),
        ]:
            (tmp_path / file).write_text(text, encoding="utf-8")
            os.utime(tmp_path / file, (seconds, seconds))

    for name, seconds in ("newer", 1_600_000_000), ("older", 1_500_000_000):
        publish(name, seconds)
        page.goto("about:blank")
        page.goto(f"http://127.0.0.1:{served}/")
        assert page.evaluate("[document.title, edition]") == [name, name]
    publish("oldest", 1_400_000_000)
    page.reload()
    assert page.evaluate("[document.title, edition]") == ["oldest", "oldest"]


def test_a_site_that_was_built_from_anything_else_is_built_again(tmp_path, monkeypatch, capsys):
    built = []

    def build(course):
        built.append(course.name)
        course.site.mkdir(parents=True, exist_ok=True)
        outputs.finish_site(course, outputs.fingerprint(course, for_site=True))
        return 0

    def builds_to_serve(file, name):
        (tmp_path / file).parent.mkdir(exist_ok=True)
        (tmp_path / file).write_text(f'name = "{name}"', encoding="utf-8")
        monkeypatch.setattr(sys, "argv", ["serve", "0", "--edition", str(tmp_path / file)])
        built.clear()
        assert serve.main() == 0
        assert ("out of date" in capsys.readouterr().out) == bool(built)
        return built

    monkeypatch.setattr(edition, "SITE", tmp_path / "_build/html")
    monkeypatch.setattr(outputs, "ROOT", tmp_path)
    monkeypatch.setattr(serve, "build_first", build)
    monkeypatch.setattr(serve._Server, "serve_forever", lambda running: None)
    assert builds_to_serve("spring/course.toml", "Spring") == ["Spring"]
    assert builds_to_serve("spring/course.toml", "Spring") == []
    assert builds_to_serve("spring/course.toml", "Renamed") == ["Renamed"]
    assert builds_to_serve("autumn/course.toml", "Autumn") == ["Autumn"]  # into the same folder
    (tmp_path / "_toc.yml").touch()
    assert builds_to_serve("autumn/course.toml", "Autumn") == ["Autumn"]
