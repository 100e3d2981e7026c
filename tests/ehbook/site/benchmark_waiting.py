"""How long a reader waits for a chapter's last cell, over that chapter's time on this computer.

usage: python run.py test tests/ehbook/site/benchmark_waiting.py -s

Both sides run the cells that the page runs, from the first, in a Python that has just imported
numpy and SymPy. It prints a table and judges nothing, so an ordinary run does not collect it.
"""

import json
import statistics
import subprocess
import sys

from tests.support.contents import NOTEBOOKS

ROUNDS = 3
CHAPTER = "[...Cell.all].filter((cell) => cell.isBooks && !cell.scope)"
IN_THE_PAGE = f"""async () => {{
  const last = {CHAPTER}.at(-1);
  await Promise.all([last.open(), cellRunner.python().ready, formulas.ready]);
  const began = performance.now();
  last.runner.click();
  while (last.root.dataset.run !== "idle") await new Promise((go) => setTimeout(go, 5));
  return [(performance.now() - began) / 1000, last.status.textContent];
}}"""
NATIVELY = """
import json, sys, time, numpy, sympy
from IPython.display import display
sources, began = json.load(sys.stdin), time.perf_counter()
names = {"display": lambda *values: None}
for source in sources:
    exec(source, names)
print(f"\\n{time.perf_counter() - began}")
"""


def one_round(page, address):
    page.goto(address)
    sources = json.dumps(page.evaluate(f"{CHAPTER}.map((cell) => cell.text)"))
    waited, said = page.evaluate(IN_THE_PAGE)
    assert said == "Done."
    page.context.close()
    printed = subprocess.check_output(
        [sys.executable, "-Xutf8", "-c", NATIVELY], input=sources.encode()
    )
    return waited, float(printed.split()[-1])


def test_waiting(new_page, site_url):
    print()
    for name in (name for name in NOTEBOOKS if name[0].isdigit()):
        rounds = [one_round(new_page(), f"{site_url}book/{name}.html") for _ in range(ROUNDS)]
        waited, native = map(statistics.median, zip(*rounds, strict=True))
        print(f"{name:20} {waited:5.1f} s, against {native:4.1f} s: {waited / native:.1f} times")
