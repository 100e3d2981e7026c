"""Time the explorers' redraws, on the built pages and in JupyterLab.

usage: python run.py test tests/ehlib/explorers/benchmark_explorers.py -s

It prints tables and judges nothing, so an ordinary test run does not collect it.
"""

import statistics
import time

from ehlib.explorers._catalogue import NAMES, find
from ehlib.explorers._machinery.notebook import View
from tests.ehlib.explorers.front_ends import explorer_pages, explorers_in_jupyterlab

STOPS = 6  # visited by each slider, from one end to the other

MOVE_ON_PAGE = """async ([root, name, position]) => {
  const drawn = new Promise((done) =>
    new MutationObserver(done).observe(root, { attributeFilter: ["data-drawn"] }));
  const input = root.querySelector(`[name=${name}]`);
  const start = performance.now();
  input.value = position;
  input.dispatchEvent(new Event("input", { bubbles: true }));
  await drawn;
  for (const canvas of root.querySelectorAll("canvas")) {
    await createImageBitmap(canvas); // makes the browser finish drawing
  }
  return performance.now() - start;
}"""

# A move that leaves the picture as it was loads no image, and is not timed.
MOVE_IN_JUPYTERLAB = """async ([output, key]) => {
  const loaded = new Promise((done) => (output.querySelector("img").onload = done));
  const start = performance.now();
  const press = new KeyboardEvent("keydown", { key, bubbles: true });
  output.querySelector(".noUi-handle").dispatchEvent(press);
  const never = new Promise((done) => setTimeout(done, 5000, null));
  return Promise.race([loaded.then(() => performance.now() - start), never]);
}"""


def moves(explorer):
    """Each slider in turn crosses its range, and then returns to its default."""
    for i, control in enumerate(explorer.controls):
        if not control.is_menu:
            start, last = control.position(control.default), len(control.stops) - 1
            visits = sorted({last * k // (STOPS - 1) for k in range(STOPS)} - {start})
            yield from ((i, position) for position in (*visits, start))


def report(name, times, more=""):
    median, slow = statistics.median(times), statistics.quantiles(times, n=10)[-1]
    print(f"{name:18} median {median:4.0f} ms, 90th percentile {slow:4.0f} ms{more}")


def renderer_seconds(session):
    """The CPU time used so far by Chromium's page processes, their workers included."""
    processes = session.send("SystemInfo.getProcessInfo")["processInfo"]
    return sum(process["cpuTime"] for process in processes if process["type"] == "renderer")


def test_page(browser, page, site, site_url):
    print("\nOn the page, from the input event to finished canvases (wall time, then CPU time):")
    session = browser.new_browser_cdp_session()
    for name in NAMES:
        page.goto(site_url + explorer_pages(site)[name])
        root, start = page.locator(f"#explorer-{name}"), time.perf_counter()
        root.scroll_into_view_if_needed()
        page.wait_for_selector(f"#explorer-{name}[data-drawn]")
        print(f"live after {time.perf_counter() - start:4.1f} s: ", end="")
        controls, handle = find(name).controls, root.element_handle()
        steps = [[handle, controls[i].name, position] for i, position in moves(find(name))]
        before = renderer_seconds(session)
        times = [page.evaluate(MOVE_ON_PAGE, step) for step in steps]
        cpu = 1000 * (renderer_seconds(session) - before) / len(steps)
        report(name, times, f"; mean CPU {cpu:3.0f} ms")


def test_kernel():
    print("\nIn the kernel, from a slider's change to the new PNG (CPU time):")
    for name in NAMES:
        view, times = View(find(name)), []
        for i, position in moves(view.explorer):
            start = time.process_time()
            view.inputs[i].index = position
            times.append(1000 * (time.process_time() - start))
        report(name, times)


def test_jupyterlab(page, tmp_path):
    print("\nIn JupyterLab, from a key press on the first slider to the loaded image (wall time):")
    with explorers_in_jupyterlab(page, tmp_path, NAMES) as outputs:
        page.set_viewport_size({"width": 1400, "height": 900})
        for name, output in zip(NAMES, outputs, strict=True):
            page.evaluate(
                "i => jupyterapp.shell.currentWidget.content.scrollToItem(i)", NAMES.index(name)
            )
            keys, handle = (["ArrowLeft"] * 2 + ["ArrowRight"] * 2) * 3, output.element_handle()
            times = [page.evaluate(MOVE_IN_JUPYTERLAB, [handle, key]) for key in keys]
            report(name, list(filter(None, times)))
