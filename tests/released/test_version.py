"""The version rises whenever what a notebook may ask of ehlib changes, so that pip upgrades it."""

import hashlib
import json
import tomllib
from pathlib import Path

import pytest

import ehlib
from ehlib.exercises import _store
from ehlib.explorers._catalogue import NAMES
from tests.released import surface

RECORD = Path(__file__).with_name("versions.toml")


def digest():
    """Of every public name with its parameters, every explorer, and every answer box."""
    offered = [surface.names(), sorted(NAMES), sorted(_store.everything())]
    return hashlib.sha256(json.dumps(offered, sort_keys=True).encode()).hexdigest()[:16]


def check_version():
    recorded = tomllib.loads(RECORD.read_text(encoding="utf-8"))
    newest = max(recorded, key=lambda version: [int(part) for part in version.split(".")])
    assert (ehlib.__version__, digest()) == (newest, recorded[newest]), (
        f"ehlib is not what version {newest} was. Raise __version__ in ehlib/__init__.py, add "
        f'"NEW VERSION" = "{digest()}" to {RECORD.name}, and run: python run.py refresh'
    )


def test_the_version_stands_for_the_public_surface():
    check_version()


def test_a_new_name_or_argument_needs_a_new_version(monkeypatch):
    for name, value in ("__all__", [*ehlib.__all__, "plain"]), ("solve", lambda s, fast=True: 0):
        with monkeypatch.context() as patch:
            patch.setattr(ehlib, name, value)
            with pytest.raises(AssertionError, match="Raise __version__"):
                check_version()
