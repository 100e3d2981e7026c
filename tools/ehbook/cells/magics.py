"""What a line that starts with % or ! does. IPython's reader turns it into a call of one of these.

One that only wraps Python code, as ``%time`` does, runs that code, and ``%%writefile`` writes its
file. Any other is passed over, so ``!pip install`` installs nothing and ``%reset`` forgets nothing.
"""

import importlib
import shlex
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

_WRAPPERS = ("time", "capture", "prun")


class Magics:
    """Stands where a notebook has ``get_ipython()``. `run` takes code and its local names."""

    def __init__(self, run: Callable[[str, Any], object]) -> None:
        self._run = run
        self.passed_over: list[str] = []

    def run_line_magic(self, name: str, line: str) -> object:
        """A line such as ``%time x = f()``."""
        if name == "run":
            line = Path(shlex.split(line)[0]).read_text(encoding="utf-8")
        if name in ("run", *_WRAPPERS):
            return self._wrapped(name, line)
        self.passed_over.append(f"%{name} {line}".strip())
        return None

    def run_cell_magic(self, name: str, line: str, body: str) -> object:
        """A cell whose first line is such as ``%%time``."""
        if name in _WRAPPERS:
            return self._wrapped(name, f"\n{body}")  # its lines keep their numbers
        if name in ("writefile", "file"):
            *options, path = shlex.split(line)
            with open(
                path, "a" if options else "w", encoding="utf-8"
            ) as file:  # -a is the only one
                file.write(body)
            importlib.invalidate_caches()
        else:
            self.passed_over.append(f"%%{name} and the rest of its cell")
        return None

    def _wrapped(self, name: str, code: str) -> object:
        began = time.perf_counter()
        value = self._run(code, sys._getframe(2).f_locals)
        if name == "time":
            print(f"Wall time: {time.perf_counter() - began:.3g} s")
        return value

    def getoutput(self, command: str) -> list[str]:
        """A line such as ``files = !ls``."""
        self.system(command)
        return []

    def system(self, command: str) -> None:
        """A line such as ``!ls``."""
        self.passed_over.append(f"!{command}")
