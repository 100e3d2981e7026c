"""What several tests of pages look for."""

from pathlib import Path

from ehbook.site.live import ASSETS
from ehbook.site.live.runtime import MANIFEST
from ehlib.explorers._catalogue import find

BARE = "book/bare.html"  # where a test serves its `bare_page`
FAULTS = Path(__file__).with_name("faults.js").read_text(encoding="utf-8")
# axe's serious findings within a selector, in both themes. Only colours change between them.
# Most of its work would be on MathJax's glyphs and on tokens of code, so those are made plain. The
# contrast of text is measured once for each setting that it has: the tags and classes around it.
AXE_FINDINGS = """async (include) => {
  const found = [];
  const article = document.querySelector("article");
  for (const formula of article.querySelectorAll("mjx-container")) {
    if (!formula.closest("a, button, label, summary, legend, th")) formula.replaceWith("x");
  }
  const setting = (part) =>
    part === article ? "" : `${setting(part.parentElement)} ${part.tagName}.${part.className}`;
  const samples = new Map();
  for (const part of article.querySelectorAll(include.map((root) => `${root} *`))) {
    if (![...part.childNodes].some(({ data }) => data?.trim()) || !part.checkVisibility()) continue;
    const { color, backgroundColor } = getComputedStyle(part);
    samples.set(setting(part) + color + backgroundColor, part);
  }
  for (const part of samples.values()) part.dataset.sample = "";
  for (const part of article.querySelectorAll(":is(pre span, span.math):not([data-sample])")) {
    if (!part.childElementCount) part.replaceWith(part.textContent);
  }
  const unseen = "article details:not([open]) > :not(summary), .bd-sidebar-primary, .bd-toc-nav";
  for (const part of document.querySelectorAll(unseen)) part.remove();
  for (const drawing of article.querySelectorAll(".still svg")) drawing.replaceChildren();
  article.normalize();
  axe.configure({ rules: [{ id: "color-contrast", selector: "[data-sample]" }] });
  const colours = ["color-contrast", "link-in-text-block"];
  for (const [theme, runOnly] of [["light", undefined], ["dark", colours]]) {
    document.documentElement.dataset.theme = theme;
    document.getAnimations().forEach((animation) => animation.cancel());
    const options = { resultTypes: ["violations"], preload: false, ...(runOnly && { runOnly }) };
    const { passes, violations } = await axe.run({ include }, options);
    if (!passes.some(({ id }) => id === (runOnly ? "color-contrast" : "button-name"))) {
      found.push(`${theme}: nothing was checked`);
    }
    for (const { id, impact, nodes } of violations) {
      if (impact !== "serious" && impact !== "critical") continue;
      found.push(...nodes.map(({ html }) => `${theme}: ${id}: ${html.slice(0, 120)}`));
    }
  }
  return found;
}"""


def scripts(kind):
    """The tags with which a page in book/ loads one kind of live thing."""
    return "".join(
        f'<link rel="stylesheet" href="../_static/{name}">'
        if name.endswith(".css")
        else f'<script defer src="../_static/{name}"></script>'
        for name in ASSETS[kind]
    )


def bare_page(kind, body):
    """A page with no theme or MathJax, which loads in a fraction of a chapter's time."""
    shared = (f'<script src="../_static/{n}"></script>' for n in (MANIFEST, "live-runtime.js"))
    head = f'<!DOCTYPE html><meta charset="utf-8">{"".join(shared)}{scripts(kind)}'
    return f"{head}<section>{body}</section>".encode()


def route_bare(page, html):
    """Add a bare page to the site that this page sees."""
    page.route(f"**/{BARE}*", lambda route: route.fulfill(body=html, content_type="text/html"))


def by_id(page, name):
    """A locator that is cheap on a long page, where one in CSS visits every glyph at each use."""
    return page.locator(f"xpath=id('{name}')")


def wait_until_drawn(root, **changes):
    """Wait for this setting, and check that its numbers are those that ehlib gives here."""
    explorer = find(root.get_attribute("data-explorer"))
    positions = ",".join(map(str, explorer.positions(changes)))
    root.locator(f"xpath=self::*[@data-drawn='{positions}' or @data-state='failed']").wait_for()
    shown = root.evaluate(
        "root => [root.dataset.state, ...[...root.querySelectorAll("
        "'.live dd, .explorer-message.live')].map(e => e.checkVisibility() && e.innerText)]"
    )
    picture = explorer.picture(**changes)
    assert shown == ["live", *picture.readouts.values(), picture.message]
