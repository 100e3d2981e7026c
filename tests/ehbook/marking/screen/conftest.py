"""One small class, with something in it for every page of the screen."""

import shutil

import pytest

from tests.ehbook.coursework.answers import MISTAKES, edited
from tests.ehbook.marking.cohort import run, save
from tests.ehbook.marking.test_report import DOT
from tests.ehbook.site.live.conftest import axe  # noqa: F401

from .serving import screen

ANN, BO, CY, DEE, ED = (f"{name} Example" for name in ("Ann", "Bo", "Cy", "Dee", "Ed"))
EXPORT = "Student,ID,Section,hw1 (11)\nPoints Possible,,,20\n" + "".join(
    f"{name},{1001 + at},A,\n" for at, name in enumerate([ANN, BO, CY, DEE, ED])
)
RUNS = "window.ran = 1"
MARKUP = f'<img src=x onerror="{RUNS}"><script>{RUNS}</script>'
MARKUP_AND_TEX = rf"""{MARKUP} [a link](javascript:{RUNS}) <https://example.invalid>
![far away](https://example.invalid/p.png) ![a drawing](attachment:s.svg)

$\href{{javascript:{RUNS}}}{{x}}$ $\require{{html}}\style{{position:fixed}}{{y}}\class{{bar}}{{z}}$
$\mmlToken{{mi}}[href="javascript:{RUNS}" style="position:fixed" id="student"]{{w}}$
$\def\loop{{\loop\loop}}\loop$ $\frac{{</span>{MARKUP}$ $\renewcommand{{\le}}{{>}} a \le b$"""
PLOT = "import matplotlib.pyplot as plt\nprint(6 * 7)\nplt.plot([1, 2])\nplt.show()"
WITH_FORMULAS = r"""**GRE** wins, as $a_1 * b_1 \le c$ and \(x^2\). So
\begin{align} a &= b \\ c &= d \end{align}
![my sketch](attachment:w.png)

| Policy | Bits |
|---|--:|
| GRE | 1.75 |"""


def files():
    """Ann and Cy earn 17, and Bo 4. Dee hands in a PDF, and Ed nothing."""
    ann = edited("hw1", []).set("q7-work", f"print({MARKUP!r})  # {MARKUP}")
    ann.set("q7-written", MARKUP_AND_TEX)
    ann.cell("q7-written")["attachments"] = {"s.svg": {"image/svg+xml": "PHN2Zz4="}}
    bo = edited("hw1", MISTAKES["slips"][0][2]).set("q7-work", PLOT)
    bo.set("q7-written", WITH_FORMULAS)
    bo.cell("q7-written")["attachments"] = {"w.png": {"image/png": DOT}}
    cy = edited("hw1", []).set("q7-work", "print('Mine.')").set("q7-written", "EQ.")
    return {
        "annexample_1001_501_hw1.ipynb": ann,
        "boexample_1002_502_hw1.ipynb": bo,
        "cyexample_1003_503_hw1.ipynb": cy,
        "deeexample_1004_504_scan.pdf": b"",
    }


@pytest.fixture(scope="session")
def marked_class(tmp_path_factory):
    top = save(tmp_path_factory.mktemp("screen"), {"export.csv": EXPORT.encode()})
    return run(top / "out", save(top / "in", files()), "--roster", top / "export.csv").out


@pytest.fixture
def out(marked_class, tmp_path):
    return shutil.copytree(marked_class, tmp_path / "out")


@pytest.fixture
def address(out):
    with screen(out) as served:
        yield served
