"""Time the marking of a made-up class: ``python -m tests.ehbook.marking.class_of_30 [hw1 ...]``.

Of every six students, three hand in the model answers, one makes typical mistakes, one fits
constants to the visible checks and one hands in the notebook untouched. Each adds a cell of their
own, since identical notebooks would be run only once.
"""

import os
import platform
import sys
import tempfile
import time
from copy import deepcopy
from pathlib import Path

from ..coursework.answers import MISTAKES, edited, fitted
from .cohort import FULL, Work, grade, model, save


def main():
    print(f"{platform.system()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for name, due, edits in MISTAKES["slips"]:
        if sys.argv[1:] and name not in sys.argv[1:]:
            continue
        nothing = [0] * len(due)
        kinds = [(model(name), FULL[name])] * 3
        kinds += [(edited(name, edits), due), (fitted(name), nothing), (Work(name), nothing)]
        students = {f"student {number + 1}": kinds[number % 6] for number in range(30)}
        with tempfile.TemporaryDirectory() as folder:
            files = {
                f"{who}/{name}.ipynb": deepcopy(work).add("tools", f"# {who}")
                for who, (work, _) in students.items()
            }
            submissions = save(Path(folder, "class"), files)
            runs = []
            for _ in range(2):
                began, used = time.perf_counter(), sum(os.times()[:4])
                marked = grade(submissions, Path(folder, "marks"))
                clock, processor = time.perf_counter() - began, sum(os.times()[:4]) - used
                runs.append(f"{clock:.0f} s ({processor:.0f} s of processor time)")
            assert all(marked.marks(who, name) == marks for who, (_, marks) in students.items())
        print(f"{name}: 30 students in {runs[0]}, and again in {runs[1]}", flush=True)


if __name__ == "__main__":
    main()
