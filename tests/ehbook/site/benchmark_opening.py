"""How long a page holds the browser's main thread as it opens, over the coursework page's time.

usage: python run.py test tests/ehbook/site/benchmark_opening.py -s

The time is the processor time of all that thread's tasks, from the request until it has gone quiet,
with an empty cache. It prints a table and judges nothing, so an ordinary run does not collect it.
"""

import statistics

ROUNDS = 15
PAGES = ["coursework", "06-ramp", "07-four-cases", "09-optimum"]


def busy_seconds(page, address):
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})
    page.goto(address)
    page.evaluate("formulas.ready")
    before, now = -1, 0
    while now - before > 0.005:
        page.wait_for_timeout(1000)
        metrics = session.send("Performance.getMetrics")["metrics"]
        before, now = now, next(m["value"] for m in metrics if m["name"] == "TaskDuration")
    page.context.close()
    return now


def test_opening(new_page, site_url):
    times = {name: [] for name in PAGES}
    for _ in range(ROUNDS):
        for name in PAGES:
            times[name].append(busy_seconds(new_page(), f"{site_url}book/{name}.html"))
    medians = {name: statistics.median(seconds) for name, seconds in times.items()}
    print()
    for name, seconds in medians.items():
        print(f"{name:16} {seconds:5.2f} s, {seconds / medians['coursework']:.1f} times")
