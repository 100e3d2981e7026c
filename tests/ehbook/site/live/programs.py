"""Small programs in a student's style, and plain Python to run them on."""

import contextlib
import io

# Names that the book's own cells use too, figures among them.
NUMBERS, LISTS = ["N", "s", "best", "r", "beta"], ["powers", "link", "source"]
START = """\
import random
import numpy as np
N, s, best, r, beta = 1, 2, 3, 4, 5
powers, link, source = [1], [2], [3]
rng, stream, table = np.random.default_rng(1), iter(range(10**6)), {}
random.seed(1)
np.random.seed(1)
def grow(values, x):
    values.append(x)
def level():
    return N"""
STATEMENTS = [
    "{n} = {m} + {k}",
    "{n} += {k}",
    "{n} = level() % 97",
    "{n} = next(stream)",
    "{n} = int(rng.integers(100))",
    "{n} = random.randrange(100)",
    "{n} = int(np.random.randint(100))",
    "{n} = int((np.array([{k}, 5800]) * 10**6).sum()) % 997",
    "{n} = {a}.pop(0) if len({a}) > 1 else {k}",
    "{n} = table.setdefault({k}, {m})",
    "grow({a}, {n})",
    "{a} = {b}",
    "{a} = [{n} + {k} for {n} in {b}[:3]]",
    "{a}[0] += {k}",
    "{a}.sort(reverse=True)",
    "for {n} in range({k}):\n    grow({a}, {n})",
    "while {n} < {k}:\n    {n} += 2",
    "if {n} % 2:\n    {m} = {k}",
    "def level():\n    return {n} + {k}",
    "def level():\n    global {n}\n    {n} += 1\n    return {n}",
    "def grow(values, x):\n    values.insert(0, x + {n})",
    "def count():\n    for step in range(10**6):\n        yield step + {n}\nstream = count()",
    "stream = (step * {k} for step in range(10**6))",
    "random.seed({k})",
    "table.clear()",
]
REPORT = f"print({', '.join(NUMBERS + LISTS)}, table)"


def draw_cell(dice):
    """One to three statements, and a line that prints all that they could have changed."""
    lines = []
    for _ in range(dice.randint(1, 3)):
        (n, m), (a, b) = dice.sample(NUMBERS, 2), dice.sample(LISTS, 2)
        lines.append(dice.choice(STATEMENTS).format(n=n, m=m, a=a, b=b, k=dice.randint(1, 5)))
    return "\n".join([*lines, REPORT])


def printed_by(code, names):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(code, names)
    return printed.getvalue()


class PlainNotebook:
    """Plain Python, with a reader who runs a cell only after those above it are up to date."""

    def __init__(self, sources):
        self.sources, self.names, self.current = list(sources), {}, []

    def run(self, index):
        """What the cell prints. `current` is the code of the first cells, as it last ran."""
        pairs = enumerate(zip(self.current, self.sources[:index], strict=False))
        first = next((i for i, (ran, now) in pairs if ran != now), min(len(self.current), index))
        self.current[first:] = self.sources[first : index + 1]
        return [printed_by(code, self.names) for code in self.current[first:]][-1]
