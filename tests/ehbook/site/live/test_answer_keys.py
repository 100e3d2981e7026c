"""Every key on the page, against the answers that tests/ehlib/exercises/keys/ has written down."""

import json

from playwright.sync_api import expect

from ehbook.site.live.in_page.answer_markup import answers_html
from tests.ehlib.exercises.written_answers import STORED, tries

from .checks import BARE, bare_page
from .test_every_page import ANSWER


def test_the_pages_boxes_agree_with_the_written_answers(page, serve):
    boxes = "".join(answers_html(exercise, parts) for exercise, parts in STORED.items())
    page.goto(serve({BARE: bare_page("answers", boxes)})[0] + BARE)
    written = [[exercise, *attempt] for exercise in STORED for attempt in tries(exercise)]
    verdicts = page.evaluate(ANSWER, [attempt[:3] for attempt in written])
    assert [
        (attempt, message)
        for attempt, (status, message, _) in zip(written, verdicts, strict=True)
        if status != attempt[3]
    ] == []


# What Chapter 1 of release 8105cf4 left in a browser: an entry, its verdict and its part's hash.
RELEASED = {
    "1.1 0": (["[2 2 1.75 1]"], ["right", "Right."], -1073456595),
    "1.1 1": ([0, 1], ["right", "Right."], 127971207),
    "1.1 2": (["log2(56)"], ["wrong", "Not yet."], 1909373712),
    "1.2 0": (["B/2 * log2(1 + γ₂ min(a, E))"], ["right", "Right."], 404486347),
    "1.3 0": (
        ["0, 3", "6, 3"],
        ["right", "Right. It is feasible, and delivers 1 bits."],
        2044720086,
    ),
}


def test_what_a_release_stored_in_the_browser_still_loads(page, serve):
    boxes = "".join(answers_html(exercise, STORED[exercise]) for exercise in ("1.1", "1.2", "1.3"))
    page.goto(serve({BARE: bare_page("answers", boxes)})[0] + BARE)
    for key, (entry, verdict, version) in RELEASED.items():
        stored = json.dumps({"entry": entry, "verdict": verdict, "version": version})
        page.evaluate(
            "([key, text]) => localStorage.setItem(key, text)", [f"answers / {key}", stored]
        )
    page.reload()
    forms = dict(zip(RELEASED, page.locator("form").all(), strict=True))
    forms["1.2 0"].get_by_role("button").click()  # its key has changed, so it is marked again
    for key, (entry, (status, message), _) in RELEASED.items():
        expect(forms[key]).to_have_attribute("data-status", status)
        expect(forms[key].get_by_role("status")).to_contain_text(message)
        texts = [field.input_value() for field in forms[key].get_by_role("textbox").all()]
        assert texts == [item for item in entry if isinstance(item, str)]
    assert not page.workers
