"""nbval's settings. pyproject.toml loads them, so they hold in whichever folder pytest runs."""

import functools
import os
from contextlib import nullcontext
from pathlib import Path
from unittest import mock

import pytest

from tests.support import forked_kernel

_LAUNCHER = "jupyter_client.provisioning.local_provisioner.launch_kernel"


def pytest_configure(config):
    config.option.nbval_sanitize_with = str(Path(__file__).with_name("nbval.cfg"))


@functools.cache
def _count_notebooks(session):
    return len({item.path for item in session.items if item.path.suffix == ".ipynb"})


@pytest.hookimpl(wrapper=True)
def pytest_runtest_setup(item):
    """Start a notebook's kernel with the build's settings, and by a fork if others will follow."""
    if item.path.suffix != ".ipynb":
        return (yield)
    from book._tools.kernels import prepare_kernels

    forks = forked_kernel.AVAILABLE and _count_notebooks(item.session) > 1
    launcher = mock.patch(_LAUNCHER, forked_kernel.ForkedKernel) if forks else nullcontext()
    with mock.patch.dict(os.environ), launcher:
        prepare_kernels()
        return (yield)
