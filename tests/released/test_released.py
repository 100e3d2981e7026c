"""All that the last release offered is still there. surface.py says how to record the next."""

import tomllib
from itertools import takewhile
from pathlib import Path

import pytest

from tests.released import surface

RECORD = tomllib.loads(Path(__file__).with_name("ab735cf.toml").read_text(encoding="utf-8"))


def lost(table, now):
    """What a table of the record has and `now` lacks, such as ["grade: --roster"]."""
    missing = [key for key in RECORD[table] if key not in now]
    for key in RECORD[table].keys() & now.keys():
        missing += [f"{key}: {word}" for word in RECORD[table][key].split() if word not in now[key]]
    return sorted(missing)


def accepts(now, then):
    """Whether every call that fitted the old arguments means the same with the new ones."""
    by_position = list(takewhile(lambda word: not word.startswith("*"), then))
    return (
        now[: len(by_position)] == by_position
        and set(then) - {"*"} <= set(now)
        and all("=" in word or word.startswith("*") for word in set(now) - set(then))
    )


@pytest.mark.parametrize(
    ("changed", "compatible"),
    [
        (lambda a, b=1, c=2, *, d=3: None, True),
        (lambda b=1, a=0: None, False),
        (lambda a, b=2: None, False),
        (lambda a, c=2, b=1: None, False),
        (lambda a, *, b=1: None, False),
        (lambda a, b=1, *, c: None, False),
    ],
)
def test_what_counts_as_a_break(changed, compatible):
    assert accepts(surface.arguments(surface.parameters(changed)), ["a", "b=1"]) == compatible


def test_no_name_is_lost():
    assert lost("members", surface.members()) == []


def test_every_call_still_fits():
    now = surface.calls()
    for name, then in RECORD["calls"].items():
        assert accepts(now[name], then.split()), name


@pytest.mark.slow
def test_no_command_or_flag_is_lost():
    assert lost("commands", surface.commands()) == []


@pytest.mark.parametrize("find", [surface.files, surface.anchors, surface.cells])
def test_nothing_on_the_site_is_lost(find, site):
    assert lost(find.__name__, find(site)) == []
