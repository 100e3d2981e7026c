"""What the stored boxes say agrees with their verdicts, and with the units that they ask for."""

import re

import pytest

from ehlib.exercises._checking import check_entry, unit_of
from ehlib.exercises._typed import units
from ehlib.exercises._typed.tokens import replace
from tests.ehlib.exercises.written_answers import STORED


def at_the_border(part, entry, right, wrong):
    """The messages for two close entries, one right and one wrong. # marks the value that moves."""

    def verdict(x):
        return check_entry(part, entry.replace("#", repr(x)).split(" | "))

    for _ in range(25):
        middle = (right + wrong) / 2
        right, wrong = (middle, wrong) if verdict(middle).status == "right" else (right, middle)
    assert (verdict(right).status, verdict(wrong).status) == ("right", "wrong")
    return verdict(right).message, verdict(wrong).message


@pytest.mark.parametrize(
    ("exercise", "position", "entry", "right", "wrong", "meets"),
    [
        ("8.5", 0, "16 | 0 | 0.1 | 0.1 | #", 0.8, 0.68, lambda percent: percent >= 3),
        ("10.1", 1, "1 | #", 0.01, 0.1, lambda percent: percent >= 90),
        ("12.4", 0, "#", 3, 9, lambda percent: percent >= 90),
        ("14.3", 0, "0.9 | # | 1", 0.01, 0.5, lambda percent: percent < 70),
    ],
)
def test_a_quoted_share_is_on_its_verdicts_side(exercise, position, entry, right, wrong, meets):
    messages = at_the_border(STORED[exercise][position], entry, right, wrong)
    shares = [float(re.search(r"([\d.]+)%", message)[1]) for message in messages]
    assert list(map(meets, shares)) == [True, False], messages


def test_a_right_source_is_not_said_to_forward_equal_powers():
    message, _ = at_the_border(STORED["8.3"][0], "#", 1, 1.2)
    assert float(re.search(r"forwards (\S+) more in phase 1", message)[1]) > 0


def test_a_harvest_within_the_margin_is_not_said_to_fall_short():
    near, short = (check_entry(STORED["2.4"][1], [beta]).message for beta in ("0.43", "0.42"))
    assert near == "Right. That is within 0.01 of the least harvest fraction."
    assert re.fullmatch(r"Not yet\. That link delivers only 0\.6[0-4]\d\d bits\.", short)


def test_no_hint_sends_the_reader_to_another_unit():
    checked = 0
    for part in (part for parts in STORED.values() for part in parts if part["kind"] == "number"):
        if own := unit_of(part, 0):
            words = re.findall(units.WORD, replace(part["hint"], units.SPELLINGS))
            named = {word for word in words if word in units.UNITS} - {own}
            assert all(units.UNITS[u].quantity != units.UNITS[own].quantity for u in named), part
            checked += 1
    assert checked


def test_watts_in_a_box_for_milliwatts_get_a_hint_about_the_unit():
    assert "asks for mW" in check_entry(STORED["12.3"][0], ["0.01"]).hint
