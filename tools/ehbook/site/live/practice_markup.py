"""The Practice page's HTML, which practice.js wakes and the PDF prints."""

import json
from collections.abc import Collection
from html import escape

from ehlib.exercises._bank.catalogue import QUESTIONS
from ehlib.exercises._bank.showing import formula_sheet_html

from .in_page.practice import question_html

FIRST_SEED = 1  # the numbers that come with the page, and so need no Python


def practice_html(pages: Collection[str]) -> str:
    """The questions of those chapters that are among these pages, such as "book/01-model"."""
    offered = {name: q for name, q in QUESTIONS.items() if f"book/{q.chapter}" in pages}
    if not offered:
        return "<p>This edition has none of the chapters that the questions are about.</p>"
    options = "".join(
        f'<option value="{name}">Chapter {q.chapter_number}: {escape(q.title)}</option>'
        for name, q in offered.items()
    )
    questions = {
        name: {
            "title": q.title,
            "chapter": q.chapter_number,
            "address": f"{q.chapter}.html",
            "seed": FIRST_SEED,
            "html": question_html(name, FIRST_SEED),
        }
        for name, q in offered.items()
    }
    data = json.dumps(questions).replace("<", r"\u003c")  # so that no text can end the script
    return f"""
<div class="practice">
  <details class="solution">
    <summary>The formula sheet</summary><div class="practice-sheet">{formula_sheet_html()}</div>
  </details>
  <noscript><p>The questions need JavaScript. The notebook and the PDF have them too.</p></noscript>
  <div class="work-buttons practice-controls" hidden>
    <select aria-label="Question" autocomplete="off">{options}</select>
    <button type="button" class="practice-new">New numbers</button>
    <button type="button" class="practice-any">Any question</button>
    <div class="work-status" role="status"></div>
  </div>
  <div class="practice-question"></div>
  <script type="application/json">{data}</script>
</div>
"""
