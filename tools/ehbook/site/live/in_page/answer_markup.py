"""An answer box's HTML. It stays hidden until live-answers.js wakes it."""

import json
import re
from html import escape

from ehlib.exercises._checking import Part
from ehlib.exercises._text import guidance, placeholder, rich

PLAIN_TEXT = 'autocomplete="off" autocapitalize="off" autocorrect="off" spellcheck="false"'
SIGNS = {"le": "≤", "ge": "≥", "ne": "≠", "to": "→", "infty": "∞", "left": "", "right": ""}
GROUPING = str.maketrans("{}_", "() ")


def spoken(option: str) -> str:
    """An option as plain text, since typeset mathematics gives its tick box no name."""
    text = re.sub(r"\\([A-Za-z]+)", lambda name: f" {SIGNS.get(name[1], name[1])} ", option)
    return " ".join(re.sub(r"[$`]|\\.", "", text).translate(GROUPING).split())


def for_page(part: Part) -> Part:
    """What the page needs to check a part, with its hints as HTML."""
    needed = {k: v for k, v in part.items() if k not in ("samples", "offered", "options")}
    slips = [slip | {"hint": rich(slip["hint"])} for slip in part["slips"]]
    return needed | {"hint": rich(part["hint"]), "slips": slips}


def _options(part: Part, key: str) -> str:
    kind = "checkbox" if part["several"] else "radio"
    return "".join(
        f'<label class="answer-option"><input type="{kind}" name="{key}" autocomplete="off" '
        f'aria-label="{escape(spoken(option))}">'
        f"<span>{rich(option)}</span></label>"
        for option in part["options"]
    )


def _field(part: Part, position: int, key: str) -> str:
    field, name = part["fields"][position], f"{key}-{position}"
    label = f'<label for="{name}">{escape(field["name"])}</label>' if field["name"] else ""
    named = "" if label else f'aria-labelledby="{key}-prompt {name}-unit" '
    return (
        f'<div class="answer-field">{label}<input type="text" id="{name}" {named}'
        f'aria-describedby="{key}-guide {name}-echo" enterkeyhint="go" {PLAIN_TEXT} '
        f'placeholder="{placeholder(part, position)}">'
        f'<span id="{name}-unit">{escape(field["unit"])}</span>'
        f'<div class="answer-echo" id="{name}-echo" tabindex="-1"></div></div>'
    )


def _part(part: Part, key: str) -> str:
    if part["kind"] == "choice":
        inputs = _options(part, key)
    else:
        inputs = "".join(_field(part, i, key) for i in range(len(part["fields"])))
    return f"""
  <form class="answer" data-kind="{part["kind"]}">
    <fieldset>
      <legend id="{key}-prompt">{rich(part["prompt"])}</legend>
      <div class="answer-guide" id="{key}-guide">{guidance(part)}</div>
      <div class="answer-entry"><div>{inputs}</div><button>Check</button></div>
      <div class="answer-verdict" role="status"></div>
    </fieldset>
  </form>"""


def answers_html(exercise: str, parts: list[Part], name: str = "") -> str:
    """`name` is what a screen reader calls the question, if it is not a numbered exercise."""
    name = name or f"Exercise {exercise}"
    key = f"answer-{exercise.replace('.', '-')}"
    forms = "".join(_part(part, f"{key}-{i}") for i, part in enumerate(parts))
    data = json.dumps([for_page(part) for part in parts], separators=(",", ":"))
    data = data.replace("<", r"\u003c")  # so that no text can end the script
    return f"""
<div class="answers" id="{key}" data-exercise="{exercise}" role="group"
     aria-label="Your answer to {name}" hidden>
  <div class="answers-head">
    <b>Your answer</b><span class="answers-score"></span>
    <button type="button" aria-label="Clear your answer to {name}">Clear</button>
  </div>{forms}
  <script type="application/json">{data}</script>
</div>
"""
