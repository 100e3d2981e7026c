"""Running a notebook, as the build and `refresh` do."""

import subprocess
import sys

import pytest

# The client tells an Output widget what it shows. The pause lets the cell's reply arrive first.
PROGRAM = """
import pathlib, time
from nbclient.output_widget import OutputWidget
from nbformat import v4
from ehbook.notebooks.kernels import execute

send = OutputWidget.send
OutputWidget.send = lambda *given, **named: (time.sleep(0.5), send(*given, **named))
cell = v4.new_code_cell("import ipywidgets\\nwith ipywidgets.Output(): print(1)")
execute(v4.new_notebook(cells=[cell]), pathlib.Path(), timeout=10**6)
"""


@pytest.mark.slow
def test_a_reply_that_arrives_while_a_widget_is_updated_is_not_missed(tmp_path):
    """A missed reply is found only when the cell's time is up, which here is never."""
    subprocess.run([sys.executable, "-c", PROGRAM], cwd=tmp_path, check=True, timeout=180)
