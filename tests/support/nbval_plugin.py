"""nbval's settings. pyproject.toml loads them, so they hold in whichever folder pytest runs."""

import os
from pathlib import Path
from unittest import mock

import pytest

from ehlib._widgets import KEEP_NOTHING


def pytest_configure(config):
    config.option.nbval_sanitize_with = str(Path(__file__).with_name("nbval.cfg"))
    os.environ[KEEP_NOTHING] = "1"  # so that no test meets the answers of whoever runs it


@pytest.hookimpl(wrapper=True)
def pytest_runtest_setup(item):
    """Start a notebook's kernel with the build's settings. It is an ordinary, new one."""
    if item.path.suffix != ".ipynb":
        return (yield)
    from ehbook.notebooks.kernels import prepare_kernels

    with mock.patch.dict(os.environ):
        prepare_kernels()
        return (yield)
