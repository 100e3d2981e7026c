"""The lock of tools/package.json, and what a script may reach."""

import shutil

import pytest

from ehbook import javascript


def test_the_lock_names_no_registry():
    """deno writes a mirror's addresses in it, and nobody else could then install."""
    assert "://" not in (javascript.FOLDER / "deno.lock").read_text(encoding="utf-8")


def test_a_package_json_that_disagrees_with_the_lock_is_refused(tmp_path, monkeypatch):
    lock = shutil.copyfile(javascript.FOLDER / "deno.lock", tmp_path / "deno.lock")
    before = lock.read_bytes()
    (tmp_path / "package.json").write_text('{"dependencies": {}}', encoding="utf-8")
    monkeypatch.setattr(javascript, "FOLDER", tmp_path)
    with pytest.raises(SystemExit, match="(?s)update its lock.*lockfile is out of date"):
        javascript.package("jsep")
    assert lock.read_bytes() == before


def test_a_script_reads_only_its_own_folder(tmp_path):
    script, folder = tmp_path / "read.mjs", tmp_path / "folder"
    script.write_text("console.log(Deno.readTextFileSync(Deno.args[0]))", encoding="utf-8")
    folder.mkdir()
    (folder / "inside.txt").write_text("βγ", encoding="utf-8")
    assert javascript.run_script(script, "inside.txt", folder) == "βγ\n"
    with pytest.raises(SystemExit, match="Requires read access"):
        javascript.run_script(script, "../read.mjs", folder)
