"""Time the marking screen in Chromium: ``python -m tests.ehbook.marking.screen.benchmark``.

A class of 30 is set beside one of 600, after one assignment and after all five. Each student has a
written answer of their own, with formulas and a plot. They share two versions of the code, so that
few notebooks need run; that makes far more flags than a real class would.
"""

import os
import platform
import random
import statistics
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.conftest import QUIET_BROWSER, find_chromium
from tests.ehbook.coursework.answers import MISTAKES, edited
from tests.ehbook.marking.cohort import FULL, run, save

from .serving import command

PLOT = "import matplotlib.pyplot as plt\nplt.plot([1, 3, 2])\nplt.show()"
WORDS = "the relay sends energy early so that its source can spend more of it later"
FORMULAS = [r"$P_{1,0} = 0.25$", r"$\beta\gamma < 1$", r"$\frac{B}{2}\sum_j \log_2(1 + x_j)$"]
SHOWN = "document.querySelector('#answer .written svg')"
SAVED = "document.getElementById('status').textContent.startsWith('Saved')"
# The milliseconds from a key to a condition, by the page's own clock.
TIMED = """key => new Promise((done) => {
  const began = performance.now();
  document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  const look = () => (CONDITION ? done(performance.now() - began) : setTimeout(look));
  look();
})"""


def make_course(folder, size, names):
    rng = random.Random(0)
    roster = ["Student,ID,Section", *(f"Person {n:03},{1000 + n},A" for n in range(size))]
    save(folder, {"roster.csv": "\n".join(roster).encode()})
    for name, _, slips in (case for case in MISTAKES["slips"] if case[0] in names):
        files, last = {}, f"q{len(FULL[name]) + 1}"
        for n in range(size):
            work = edited(name, slips if n % 3 == 0 else []).set(f"{last}-work", PLOT)
            text = " ".join(rng.choices(WORDS.split() * 3 + FORMULAS, k=180))
            files[f"person_{1000 + n}_{5000 + n}_a.ipynb"] = work.set(f"{last}-written", text)
        run(folder / "out", save(folder / name, files), "--roster", folder / "roster.csv")
    return folder / "out"


def timed(action):
    began = time.perf_counter()
    action()
    return 1000 * (time.perf_counter() - began)


def measure(page, course):
    with command(course) as (process, address):
        page.goto(f"{address}question?assignment=hw1&question=q7")  # so that MathJax is cached
        page.wait_for_function(shown := f"() => {SHOWN}")
        times = {"open a question": timed(lambda: (page.reload(), page.wait_for_function(shown)))}
        saves, steps = [], []
        for _ in range(25):
            saves.append(page.evaluate(TIMED.replace("CONDITION", SAVED), "2"))
            page.wait_for_timeout(300)  # the quickest of readers
            steps.append(page.evaluate(TIMED.replace("CONDITION", SHOWN), "j"))
        times["save a mark"] = statistics.median(saves)
        times["show the next answer"] = statistics.median(steps)
        times["publish, and open the overview"] = timed(lambda: page.goto(address))
        times["finish"] = timed(lambda: (page.get_by_text("Finish").first.click(), process.wait()))
    return times


def main():
    print(f"{platform.system()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    classes = {"30": (30, ["hw1"]), "600": (600, ["hw1"]), "600 x 5": (600, list(FULL))}
    with tempfile.TemporaryDirectory() as top, sync_playwright() as playwright:
        courses = [make_course(Path(top, label), *made) for label, made in classes.items()]
        browser = playwright.chromium.launch(
            executable_path=find_chromium(playwright), args=QUIET_BROWSER
        )
        found = [measure(browser.new_page(), course) for course in courses]
    print(f"{'Milliseconds (and ratio to 30)':32}", *(f"{label:>14}" for label in classes))
    for what, small in found[0].items():
        cells = (f"{times[what]:.0f} ({times[what] / small:.1f})" for times in found)
        print(f"{what:32}", *(f"{cell:>14}" for cell in cells))


if __name__ == "__main__":
    main()
