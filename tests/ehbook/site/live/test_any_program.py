"""Seeded programs, run and edited in the page, against plain Python.

A cell that runs when it should not, or does not when it should, changes what a later one prints.
"""

import random

import pytest

from .cells import book_cells, edit, shown
from .programs import START, PlainNotebook, draw_cell, printed_by
from .test_homework import add_cell

CELLS = 6


def test_a_chapter_gives_what_plain_python_does(page, site_url):
    page.goto(f"{site_url}book/02-quick-start.html")
    names = book_cells(page)[:CELLS]
    for seed in range(12):
        dice = random.Random(seed)
        plain = PlainNotebook([f"{START}  # {seed}", *(draw_cell(dice) for _ in names[1:])])
        for name, source in zip(names, plain.sources, strict=True):
            edit(page, name, source)
        for step in range(15):
            index = dice.randrange(1, CELLS)
            if dice.random() < 0.4:
                plain.sources[index] = draw_cell(dice)
                edit(page, names[index], plain.sources[index])
                index = dice.choice([index, dice.randrange(CELLS)])
            assert shown(page, names[index]) == plain.run(index), (seed, step, plain.sources)


@pytest.mark.parametrize("seed", range(2))
def test_a_verdict_is_that_of_a_run_from_the_top(seed, page, site_url):
    """The answer is right only if the cells above it leave exactly what they do from the top."""
    page.goto(f"{site_url}book/handouts/hw1.html")
    dice = random.Random(seed)
    plain = PlainNotebook([START, *(draw_cell(dice) for _ in range(3))])
    names = [add_cell(page, source).get_attribute("data-id") for source in plain.sources]
    answer = add_cell(page, "").get_attribute("data-id")
    edit(page, "hw1-q1-answer", "# The answer is below.")
    state = "repr([N, s, best, r, beta, powers, link, source, table])"
    for is_right in dice.sample([True, True, False], 3):
        index = dice.randrange(1, len(names))
        plain.sources[index] = draw_cell(dice)
        edit(page, names[index], plain.sources[index])
        for name in dice.choices(names, k=4):
            shown(page, name)  # which a run from the top knows nothing of
        from_the_top = {}
        printed_by("\n".join(plain.sources), from_the_top)
        wanted = eval(state, from_the_top) + " " * (not is_right)
        edit(page, answer, f"throughput = lambda *_: 2 * ({state} == {wanted!r})")
        assert (shown(page, "hw1-q1-check") == "Passed.\n") == is_right, plain.sources
