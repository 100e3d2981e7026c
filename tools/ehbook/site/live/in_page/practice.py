"""One practice question as HTML. The build makes each one's first, and the page all the others."""

import json

from ehlib.exercises._bank import showing
from ehlib.exercises._bank.catalogue import find, for_practice

from .answer_markup import answers_html


def question_html(name: str, seed: int) -> str:
    problem = for_practice(find(name), seed)
    html = showing.stem_html(problem)
    for letter, part in showing.lettered(problem):
        html += showing.task_html(letter, part)
        if part.answers:
            key = f"practice-{name}-{seed}-{letter}"
            html += answers_html(key, showing.box_parts(part), f"part ({letter})")
    return (
        f'{html}<details class="solution"><summary>Worked solution</summary>'
        f"<div>{showing.solution_html(problem)}</div></details>"
    )


def question_json(request: str) -> str:
    """`question_html`, for the page's worker."""
    name, seed = json.loads(request)
    return json.dumps(question_html(name, int(seed)))
