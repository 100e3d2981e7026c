"""Reach the explorers on the site and in a real JupyterLab."""

import contextlib
import json
import os
import re
import secrets
import subprocess
import sys
import time

import nbformat

from ehlib._widgets import KEEP_NOTHING, STATIC


def explorer_pages(site):
    """The page of the site that holds each explorer."""
    return {
        name: path.relative_to(site).as_posix()
        for path in site.glob("book/*.html")
        for name in re.findall(r'data-explorer="([^"]+)"', path.read_text(encoding="utf-8"))
    }


def draw_every_cell(folder):
    """Have the JupyterLab that will serve `folder` draw every cell, and not only those in view."""
    settings = folder / "jupyterlab_settings_dir/@jupyterlab/notebook-extension"
    settings.mkdir(parents=True)
    (settings / "tracker.jupyterlab-settings").write_text(
        json.dumps({"windowingMode": "none"}), encoding="utf-8"
    )


@contextlib.contextmanager
def jupyterlab(folder):
    """Serve `folder` on loopback, with settings of its own. Yields the address and the token."""
    token = secrets.token_hex()
    environment = dict(os.environ, JUPYTER_TOKEN=token, JUPYTER_RUNTIME_DIR=str(folder / "runtime"))
    for name in ("JUPYTER_CONFIG_DIR", "JUPYTERLAB_SETTINGS_DIR", "JUPYTERLAB_WORKSPACES_DIR"):
        environment[name] = str(folder / name.lower())
    for name in STATIC, KEEP_NOTHING:
        environment.pop(name, None)
    options = [
        "--no-browser",
        "--ip=127.0.0.1",
        "--port=0",
        "--allow-root",
        "--expose-app-in-browser",
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    log = folder / "server.log"
    with log.open("wb") as output:
        command = [sys.executable, "-m", "jupyterlab", *options]
        server = subprocess.Popen(
            command, cwd=folder, env=environment, stdout=output, stderr=output
        )
    try:
        while not (opened := list(folder.glob("runtime/jpserver-*-open.html"))):
            assert server.poll() is None, log.read_text(encoding="utf-8", errors="replace")
            time.sleep(0.2)
        details = opened[0].with_name(opened[0].name.replace("-open.html", ".json"))
        yield json.loads(details.read_text(encoding="utf-8"))["url"], token
    finally:
        server.terminate()
        server.wait()


@contextlib.contextmanager
def explorers_in_jupyterlab(page, folder, names, *others):
    """Run a notebook with a cell for each explorer, and any others. Yields their outputs."""
    sources = [f'from ehlib.explorers import explore\nexplore("{name}")' for name in names]
    sources += others
    notebook = nbformat.v4.new_notebook(
        cells=[nbformat.v4.new_code_cell(source) for source in sources],
        metadata={"kernelspec": {"name": "python3", "display_name": "Python 3"}},
    )
    nbformat.write(notebook, folder / "explore.ipynb")
    with jupyterlab(folder) as (address, token):
        page.set_viewport_size({"width": 1400, "height": 400 + 900 * len(sources)})
        page.goto(f"{address}lab/tree/explore.ipynb?token={token}")
        page.get_by_text("| Idle").wait_for()
        page.evaluate("() => { jupyterapp.commands.execute('notebook:run-all-cells') }")
        outputs = [page.locator(".jp-Cell-outputArea").nth(i) for i in range(len(sources))]
        for output in outputs[: len(names)]:
            output.locator("img").wait_for()
        yield outputs
        page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")
