"""What the explorers of the front page and of Chapters 4 and 7 say is true."""

import random

import pytest

from ehlib import Scenario, paper_opt
from ehlib.explorers._catalogue import find


def settings(name, count):
    generator, controls = random.Random(1), find(name).controls
    return [{c.name: generator.choice(c.stops) for c in controls} for _ in range(count)]


def heights(panel, label):
    (mark,) = (mark for mark in panel.marks if mark.label == label)
    return [y for _, y in mark.paths[0]]


def test_tidying_keeps_the_throughput_and_lowers_no_slack():
    for setting in settings("tidying", 100):
        picture = find("tidying").picture(**setting)
        assert picture.readouts["As given"] == picture.readouts["Now"]
        before, after = (heights(picture.panels[1], label) for label in ("As given", "Now"))
        assert all(new >= old for old, new in zip(before, after, strict=True)), setting


def test_tidying_ends_on_the_schedule_of_the_chapter():
    picture = find("tidying").picture(steps=3)
    assert heights(picture.panels[0], "Source") == [1, 2, 1]
    assert (picture.readouts["Supplement in phase 1"], picture.readouts["Relay's leftover"]) == (
        "6.0",
        "0.0",
    )


def test_tidying_can_make_a_late_supplement_feasible():
    explorer = find("tidying")
    late = explorer.presets["A supplement that comes too late"]
    feasible = [explorer.picture(**late, steps=n).message.endswith(" Feasible.") for n in range(4)]
    assert feasible == [False, False, True, True]


def test_the_best_of_the_four_cases_is_opt():
    for setting in settings("four-cases", 150):
        energies = setting["source_energy"], setting["relay_energy"]
        opt = paper_opt(Scenario(setting["phases"], *energies, 1, 1, setting["loop_gain"]))
        shown = find("four-cases").picture(**setting).readouts["The best of them"]
        assert float(shown.split()[0]) == pytest.approx(opt.throughput, abs=1e-6), setting


def test_the_presets_of_the_four_cases_show_what_they_name():
    explorer = find("four-cases")
    winners = [explorer.picture(**preset).panels[1].title for preset in explorer.presets.values()]
    assert winners == ["Case 3", "Case 4", "Case 2"]


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ({}, "falls away at the end. The paper's algorithm falls short."),
        ({"beta": 0.75, "source_energy": 0.01}, "a plateau. The paper's algorithm finds this."),
        ({"beta": 0.02, "source_energy": 0.04}, "misses this, but by too little to show."),
        ({"source_energy": 0.5}, "the same power. The paper's algorithm finds this."),
    ],
)
def test_the_front_page_names_the_shape(setting, words):
    assert find("ramp-or-tail").picture(**setting).message.endswith(words)
