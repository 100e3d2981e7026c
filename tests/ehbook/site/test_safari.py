"""Our style sheets, held against the published record of what each Safari supports."""

import json
import re

import pytest

from ehbook import ROOT, javascript

OLDEST = (16, 4)
# What it lacks, wholly or in part, and nobody needs.
NICETIES = (
    "css.properties.text-wrap",  # lines break less evenly
    "css.properties.accent-color",  # sliders and ticks may have the system's colour
    "css.properties.field-sizing",  # the marker's comment box scrolls rather than grows
    "css.selectors.marker",  # it can colour a list's numbers, which is all that we ask
    "css.at-rules.page",  # a handout has the printer's margins
)
# The record's names for shorthands with several values, where Safari knew a single value first.
SEVERAL_VALUES = ("includes_color-and-style", "shorthand_values", "multiple_keywords")
IN_TEMPLATE = re.compile(r"(?s)(?:<style>|{% block style %})(.*?)(?:</style>|{% endblock)")
DECLARATION = re.compile(r"(?<=[{;])\s*([a-z][a-z-]*)\s*:([^;{}]+)(?=[;}])")


@pytest.fixture(scope="module")
def too_new():
    """The record's name for each thing that the oldest Safari lacks."""
    folder = javascript.package("web-features")
    features = json.loads((folder / "data.json").read_bytes())["features"].values()
    return {
        name
        for feature in features
        for name, status in feature.get("status", {}).get("by_compat_key", {}).items()
        if not name.startswith(NICETIES)
        and tuple(map(int, re.findall(r"\d+", status["support"].get("safari", "999")))) > OLDEST
    }


def used(css):
    """The record's names for the properties, values, selectors and at-rules in a style sheet."""
    css = re.sub(r"/\*.*?\*/", "", css, flags=re.DOTALL)
    names = {f"css.at-rules.{rule}" for rule in re.findall(r"@([a-z-]+)", css)}
    for function in re.findall(r"([a-z-]+)\(", css):
        names |= {f"css.types.{function}", f"css.types.color.{function}"}
    for name, value in DECLARATION.findall(css):
        words = value.replace("!important", "").split()
        words += SEVERAL_VALUES if len(words) > 1 else []
        names |= {f"css.properties.{name}", *(f"css.properties.{name}.{word}" for word in words)}
    selectors = re.findall(r":([a-z][a-z-]*)", DECLARATION.sub("", css))
    return names | {f"css.selectors.{selector}" for selector in selectors}


def test_the_oldest_safari_knows_all_our_styles(too_new):
    sheets = {}
    for path in [*(ROOT / "tools/ehbook").rglob("*.*"), *(ROOT / "ehlib").rglob("*.*")]:
        if path.suffix == ".css":
            sheets[path] = path.read_text(encoding="utf-8")
        elif path.suffix in (".html", ".py"):
            text = path.read_text(encoding="utf-8")
            inline = [f"{{{style}}}" for style in re.findall(r'style="([^"]*)"', text)]
            sheets[path] = " ".join(IN_TEMPLATE.findall(text) + inline)
    assert {"textbook.css", "screen.css", "report.html"} <= {p.name for p in sheets if sheets[p]}
    assert {path: new for path, css in sheets.items() if (new := used(css) & too_new)} == {}


@pytest.mark.parametrize(
    "css",
    [
        "a { color: red; text-decoration: underline dotted grey }",
        "a { white-space: preserve nowrap; }",
        "a { color: light-dark(black, white); }",
        "a { align-content: safe center; }",
        "a { scrollbar-gutter: stable; }",
        "input:user-invalid { color: red; }",
        "@starting-style { a { color: red; } }",
    ],
)
def test_a_newer_style_is_found(css, too_new):
    assert used(css) & too_new
