"""Every registered explorer's function, and what each one claims to show."""

import itertools
import json
import math
import random
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import ehlib
from ehlib import Scenario, solve
from ehlib.explorers import explore
from ehlib.explorers._catalogue import NAMES, find
from ehlib.explorers._machinery.definition import Explorer, log_slider, menu, slider
from ehlib.explorers._machinery.page import frame, heading_html, readouts_html
from ehlib.explorers._machinery.picture import INK, Axis, Panel, Picture, fixed, line

every_explorer = pytest.mark.parametrize("name", NAMES)


def settings(explorer):
    """The defaults, the presets, every corner of the controls, and a seeded sample within."""
    yield from (explorer.positions(changes) for changes in ({}, *explorer.presets.values()))
    counts = [len(control.stops) for control in explorer.controls]
    ends = [
        range(n) if c.is_menu else (0, n - 1)
        for c, n in zip(explorer.controls, counts, strict=True)
    ]
    yield from itertools.product(*ends)
    for i, positions in enumerate(ends):
        for position in positions:
            start = explorer.positions({})
            yield [*start[:i], position, *start[i + 1 :]]
    generator = random.Random(0)
    for _ in range(30):
        yield [generator.randrange(count) for count in counts]


def preset(name, label):
    explorer = find(name)
    return explorer.picture(**explorer.presets[label])


def mark(picture, label):
    return next(m for panel in picture.panels for m in panel.marks if m.label == label)


def heights(bars):
    return [path[1][1] - path[0][1] for path in bars.paths]


@every_explorer
def test_no_setting_gives_an_error_or_a_blank_panel(name):
    explorer = find(name)
    start = explorer.picture()
    assert len(start.panels) in (1, 2)
    for positions in settings(explorer):
        picture = explorer.picture_at(positions)
        assert len(picture.panels) == len(start.panels), positions
        assert list(picture.readouts) == list(start.readouts), positions
        words = " ".join([picture.message, *picture.readouts.values()]).split()
        assert picture.message and not {"nan", "inf", "−inf"} & set(words), positions
        for panel in picture.panels:
            corners = [point for m in panel.marks for path in m.paths for point in path]
            assert corners, (panel.title, positions)
            for scale, values in zip(panel.scales(), zip(*corners, strict=True), strict=True):
                where = (panel.title, scale.label, positions)
                slack = 1e-9 * (scale.high - scale.low)
                assert slack > 0 and scale.ticks and scale.label, where
                assert all(scale.low - slack <= v <= scale.high + slack for v in values), where


@every_explorer
def test_every_control_and_preset_changes_the_picture(name):
    explorer = find(name)
    start = explorer.picture()
    assert explorer.name == name and explorer.picture() == start
    for control in explorer.controls:
        ends = control.stops[0], control.stops[-1]
        assert any(explorer.picture(**{control.name: end}) != start for end in ends), control.name
    for label in explorer.presets:
        assert preset(name, label) != start, label


def test_every_explorer_runs_on_the_standard_library_alone():
    code = (
        "import sys; sys.path.insert(0, sys.argv[1])\n"
        "from ehlib.explorers._page import find, frame_json, json\n"
        "for name in sys.argv[2:]:\n"
        "    for changes in ({}, *find(name).presets.values()):\n"
        "        drawn = frame_json(json.dumps([name, find(name).positions(changes)]))\n"
        "    print(drawn)"
    )
    root = Path(ehlib.__file__).parents[1]
    command = [sys.executable, "-I", "-S", "-c", code, root, *NAMES]
    output = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
    last = [find(name).positions([{}, *find(name).presets.values()][-1]) for name in NAMES]
    assert list(map(json.loads, output.splitlines())) == [
        json.loads(frame(find(name).picture_at(positions)))
        for name, positions in zip(NAMES, last, strict=True)
    ]


def test_water_filling_opens_on_the_published_example():
    assert find("water-filling").picture().readouts["Powers"] == "0.533, 0.333, 0.133"
    assert preset("water-filling", "One bad channel").message.startswith("Channel 3 stays dry")
    assert preset("water-filling", "Scarce power").message.startswith("Channels 2 and 3 stay dry")


@pytest.mark.parametrize(
    ("changes", "dry", "wet"),
    [
        ({"total": 0.2}, "Channels 2 and 3", 1),
        ({"total": 0.6}, "Channel 3", 2),
        ({"floor3": 1.4}, "Channel 3", 2),
    ],
)
def test_a_floor_level_with_the_surface_is_dry_despite_round_off(changes, dry, wet):
    picture = find("water-filling").picture(**changes)
    assert picture.message.startswith(dry) and len(mark(picture, "Power").paths) == wet


def test_a_tie_with_the_optimum_is_no_lead_despite_round_off():
    # SNo's SNR is then 2 · 1/(2 + 1) · (2 + 1)/N, and the optimum's is 1/N: SNo leads.
    assert "SNo is ahead" in find("policies").picture(beta=1, source_energy=2).message
    for phases in range(1, 17):  # and with 0.5 for the source, both are 1/N
        tie = find("policies").picture(beta=1, source_energy=0.5, phases=phases)
        assert tie.readouts["SNo"] == tie.readouts["Optimum"] and "SNo" not in tie.message


def test_scheduler_names_the_broken_constraint():
    broken = preset("scheduler", "Equal thirds")
    assert "Phase 1" in broken.message and "causality" in broken.message
    assert broken.readouts["Certified gap"] == "infeasible"
    assert mark(broken, "Overspent").paths[0][0] == (1, 0.165)
    assert "budget" in find("scheduler").picture(relay2=1).message


def test_scheduler_gap_is_the_distance_to_the_optimum():
    best = solve(Scenario(3, 0.1, 1, 2, 1, 0.4)).throughput
    gap = best - 1.5 * math.log2(1.1)
    assert find("scheduler").picture().readouts["Certified gap"] == f"{gap:.6f} bits"
    close = preset("scheduler", "Close to the best").readouts["Certified gap"]
    assert 0 < float(close.removesuffix(" bits")) < 0.02 * best


def test_supplement_curve_peaks_at_the_optimum():
    picture = find("supplement").picture()
    peak = max(mark(picture, "Best for each α").paths[0], key=lambda point: point[1])
    assert peak == pytest.approx(mark(picture, "Optimum").paths[0][0])
    assert picture.readouts["Optimum"] == "0.630776 bits"
    assert picture.message.startswith("Too little")
    assert preset("supplement", "Too generous").message.startswith("Too much")


@pytest.mark.parametrize(("beta", "phases"), [(0, 6), (0.4, 1), (0.05, 12), (0.4, 6), (0.75, 6)])
def test_supplement_marker_stays_on_its_curve(beta, phases):
    for supplement in (0.005, 0.02, 0.1, 0.5, 0.9, 0.99):
        picture = find("supplement").picture(supplement=supplement, beta=beta, phases=phases)
        x, y = zip(*mark(picture, "Best for each α").paths[0], strict=True)
        throughput = mark(picture, "Your α").paths[0][0][1]
        assert np.interp(supplement, x, y) == pytest.approx(throughput, abs=0.03 * max(y))


@pytest.mark.parametrize("phases", [2, 3, 6, 12])
def test_regime_map_agrees_with_the_solver(phases):
    explorer = find("regimes")
    for beta, energy in itertools.product((0.01, 0.2, 0.49, 0.51, 1), (0.01, 0.09, 0.26, 0.55)):
        picture = explorer.picture(beta=beta, source_energy=energy, phases=phases)
        x, y = mark(picture, "You").paths[0][0]
        inside = []
        for region in picture.panels[0].marks:
            if region.fill:  # a point is inside if an odd number of edges pass above it
                edges = itertools.pairwise([*region.paths[0], region.paths[0][0]])
                above = [
                    y0 + (y1 - y0) * (x - x0) / (x1 - x0) > y
                    for (x0, y0), (x1, y1) in edges
                    if (x0 < x) != (x1 < x)
                ]
                inside += [region.label.lower()] * (sum(above) % 2)
        assert inside == [picture.readouts["Regime"]], (beta, energy)


@pytest.mark.parametrize(
    ("name", "label", "optimum", "paper"),
    [
        ("paper-vs-optimum", "Proposition 4 fails", "0.527689", "0.524551"),
        ("paper-vs-optimum", "GRE beats OPT", "0.613747", "0.606458"),
        ("paper-vs-optimum", "OPT is optimal", "0.630776", "0.630776"),
        ("direct-link", "γ* falls short", "1.397930", "1.169925"),
    ],
)
def test_presets_are_the_books_counterexamples(name, label, optimum, paper):
    readouts = preset(name, label).readouts
    assert readouts["Optimum"] == f"{optimum} bits"
    assert readouts["The paper's OPT"] == f"{paper} bits"


def test_remark_3_preset_shows_the_larger_first_phase():
    picture = preset("paper-vs-optimum", "Remark 3 fails")
    assert heights(mark(picture, "Optimum")) == pytest.approx([2 / 3, 1 / 3])
    assert picture.readouts["Optimum"] == "0.500000 bits"


def test_direct_link_opens_on_all_three_kinds_of_phase():
    picture = find("direct-link").picture()
    snrs = [heights(mark(picture, kind)) for kind in ("Relayed", "Mixed", "Direct only")]
    assert all(snrs)
    bits = sum(math.log2(1 + snr) for kind in snrs for snr in kind) / 2
    assert picture.readouts["Optimum"] == f"{bits:.6f} bits"
    assert preset("direct-link", "γ* is exact").message.count("is exact.") == 1


@pytest.mark.parametrize("against", ["N", "β"])
def test_policies_mark_the_throughputs_that_they_report(against):
    picture = find("policies").picture(against=against)
    known = {"Optimum": 0.619556, "OPT": 0.605069, "GRE": 0.498374, "EQ": 0.281602, "SNo": 0.256727}
    assert picture.readouts == {name: f"{bits} bits" for name, bits in known.items()}
    for name, bits in known.items():
        here = 6 if against == "N" else 0.4
        assert mark(picture, name).paths[0][0] == pytest.approx((here, bits), abs=1e-6)


def test_an_unknown_name_lists_the_explorers():
    with pytest.raises(ValueError, match="no explorer called 'waterfilling'.*water-filling"):
        explore("waterfilling")
    with pytest.raises(TypeError, match="name is 3"):
        explore(3)


def test_a_faulty_definition_says_what_is_wrong():
    with pytest.raises(ValueError, match="beta has no stop at 0.25"):
        slider("beta", "β", 0, 1, step=0.1, default=0.25)
    with pytest.raises(ValueError, match="no control 'axes': it has axis"):
        Explorer("x", "X", "X", (menu("axis", "Axis", ["N"]),), print, {"Typo": {"axes": "N"}})
    with pytest.raises(ValueError, match="colour is 'red'"):
        line("", "red", [0], [0])


def test_stops_and_ticks_are_round_numbers():
    assert slider("x", "x", -0.2, 0.3, step=0.1, default=0).stops == (-0.2, -0.1, 0, 0.1, 0.2, 0.3)
    assert log_slider("x", "x", 0.08, 0.15, default=0.1).stops == (0.08, 0.09, 0.1, 0.12, 0.15)
    assert [text for _, text in Axis("y", 0).fit([0.29]).ticks][-3:] == ["0.2", "0.25", "0.3"]
    assert [text for _, text in Axis("y", log=True).fit([0.3, 4]).ticks] == ["0.1", "1", "10"]
    assert fixed(-1e-17, 2) == "0.00"


def test_labels_stay_text_on_the_page():
    panel = Panel("a < b", Axis("x"), Axis("y"), [line("<i>", INK, [0], [0])])
    assert "a &lt; b" in heading_html(panel) and "&lt;i&gt;" in heading_html(panel)
    assert "<dd>&lt;1 &amp;</dd>" in readouts_html(Picture([panel], {"r": "<1 &"}, ""))
