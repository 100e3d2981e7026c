"""Every name, argument, command, flag and address of each release still works."""

import json
from pathlib import Path

import pytest

from run import COMMANDS
from tests.released import surface

RELEASES = {
    path.stem: json.loads(path.read_text(encoding="utf-8"))
    for path in sorted(Path(__file__).parent.glob("*.json"))
}
each_release = pytest.mark.parametrize("release", RELEASES.values(), ids=RELEASES)


def accepts(now, then):
    """Whether every call that fitted the old parameters means the same with the new ones."""
    by_position = [parameter for parameter in then if parameter.startswith("POSITIONAL")]
    added = set(now) - set(then)
    return (
        now[: len(by_position)] == by_position
        and set(then) <= set(now)
        and all("=" in parameter or parameter.startswith("VAR") for parameter in added)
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
    old = surface.parameters(lambda a, b=1: None)
    assert accepts(surface.parameters(changed), old) == compatible


@each_release
def test_names_and_arguments(release):
    now = surface.names()
    assert not release["names"].keys() - now.keys()
    for name, then in release["names"].items():
        assert then is None or accepts(now[name], then), name


@pytest.mark.slow
@each_release
def test_commands_and_flags(release):
    for name, flags in release["commands"].items():
        assert name in COMMANDS
        assert not flags or set(flags) <= set(surface.flags(*COMMANDS[name])), name


@each_release
def test_pages_and_anchors(release, site):
    now = surface.addresses(site)
    assert not release["addresses"].keys() - now.keys()
    lost = {
        page: missing
        for page, anchors in release["addresses"].items()
        if (missing := set(anchors.split()) - set(now[page].split()))
    }
    assert not lost
