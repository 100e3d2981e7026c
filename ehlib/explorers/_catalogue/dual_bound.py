"""Weak duality on two slots: any price gives a bound, and the right one closes the gap."""

from __future__ import annotations

from math import log1p

from ehlib.explorers._machinery.definition import Control, Explorer, slider
from ehlib.explorers._machinery.picture import INK, Axis, Panel, Picture, fixed, line, points

PRICE = slider("price", "Price μ", 0.2, 1.2, step=0.01, default=0.25)
MOST = 4.5  # the greatest power that is drawn


def demand(price: float) -> float:
    """The power that makes a slot's profit, ln(1 + x) − μx, greatest."""
    return max(1 / price - 1, 0.0)


def bound(price: float, budget: float) -> float:
    """The greatest value of the Lagrangian: both slots' profits, plus the budget's worth."""
    bought = demand(price)
    return 2 * (log1p(bought) - price * bought) + price * budget


def _advice(left_over: float, share: int) -> str:
    if left_over > 1e-9:
        return "The price is too high: the slots leave some of the budget unbought."
    if left_over < -1e-9:
        return "The price is too low: the slots buy more than the budget holds."
    if share != 50:
        return "No price gives a lower bound. The gap that is left is the fault of your split."
    return "The bound meets your split, which proves that no split earns more."


def draw(price: float, share: int, budget: float) -> Picture:
    bought, limit = demand(price), bound(price, budget)
    earned = log1p(budget * share / 100) + log1p(budget * (100 - share) / 100)
    powers = [MOST * i / 45 for i in range(46)]
    reach = min(MOST, 2 / price)  # where the line of cost leaves the chart
    slot = [
        line("Earnings ln(1 + x)", "optimum", powers, map(log1p, powers)),
        line("Cost μx", "level", (0, reach), (0, price * reach), stroke="dashed"),
        line("Greatest profit", "direct", (bought, bought), (price * bought, log1p(bought))),
        points("What it buys", INK, [bought], [log1p(bought)]),
    ]
    prices = [float(stop) for stop in PRICE.stops]
    bounds = [
        line("Dual bound", "level", prices, [bound(each, budget) for each in prices]),
        line("Your split", "source", (prices[0], prices[-1]), (earned, earned), stroke="dashed"),
        points("Your price", INK, [price], [limit]),
    ]
    return Picture(
        [
            Panel("One slot at your price", Axis("Power x", 0, MOST), Axis("Nats", 0, 2), slot),
            Panel("The bound", Axis("Price μ", prices[0], prices[-1]), Axis("Nats"), bounds),
        ],
        {
            "The slots buy": fixed(2 * bought, 3),
            "Dual bound": fixed(limit, 4, "nats"),
            "Your split earns": fixed(earned, 4, "nats"),
            "Gap": fixed(limit - earned, 4, "nats"),
        },
        _advice(budget - 2 * bought, share),
    )


EXPLORER = Explorer(
    name="dual-bound",
    title="Set a price, and watch the bound (two slots)",
    alt="A slot buys the power at which its earnings lie furthest above its cost. Beside it, the "
    "dual bound is a valley over the price, and lies wholly above what an uneven split earns.",
    controls=(
        PRICE,
        slider("share", "Split to slot 1", 0, 100, step=5, default=20, unit="%"),
        # Budgets whose best price, 2/(2 + E), is one of the stops.
        Control("budget", "Budget E", (0.5, 2, 3, 6), 2),
    ),
    draw=draw,
    presets={"A large budget": {"budget": 6, "share": 50, "price": 0.5}},
)
