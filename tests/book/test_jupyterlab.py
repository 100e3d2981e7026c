"""The reader's notebooks in real JupyterLab, held against the site."""

import zipfile
from itertools import zip_longest

import nbformat
import pytest
from playwright.sync_api import expect

from ehbook import ARCHIVE
from tests.ehlib.explorers.front_ends import draw_every_cell, jupyterlab
from tests.support.contents import NOTEBOOKS, markdown, read

# What a reader is shown under a root element, with every solution unfolded. A formula is the
# sequence of MathJax's glyphs, and of the shapes that arrange them.
READING = """async (root) => {
  const shapes = "mjx-mfrac, mjx-script, mjx-over, mjx-mtr, mjx-msqrt, mjx-merror, mjx-utext";
  const parts = `mjx-c[class*=mjx-c]:not(mjx-stretchy-h *), ${shapes}`;
  const alike = { "ˆ": "^", "˜": "~", "’": "'" }; // the two have different versions of MathJax
  const glyph = (part) => {
    const [, code] = part.className.match(/mjx-c([0-9A-F]+)/) ?? [];
    const character = code && String.fromCodePoint(parseInt(code, 16));
    return alike[character] ?? character ?? `<${part.localName.slice(4)}>`;
  };
  const ours = (selector) => [...root.querySelectorAll(selector)].filter(
    (part) => !part.closest(".answers, .explorer, .practice, #link-preview"),
  );
  const words = (part) => {
    const copy = part.cloneNode(true);
    const others = "mjx-container, .headerlink, .jp-InternalAnchorLink, .run-tools";
    copy.querySelectorAll(others).forEach((other) => other.remove());
    return copy.textContent.replace(/[^\\p{L}\\p{N}$\\\\*]/gu, "");
  };
  return {
    formulas: ours("mjx-container").map((f) => [...f.querySelectorAll(parts)].map(glyph).join("")),
    headings: ours("h1, h2, h3").map(words),
    boxes: ours("blockquote, .box:not(.box-aside)").map(words), // no quote can span cells
    tables: ours("th, td").filter((cell) => !cell.closest(".jp-OutputArea, .cell")).map(words),
  };
}"""


@pytest.fixture(scope="module")
def server(site, tmp_path_factory):
    """JupyterLab on the unpacked zip."""
    folder = tmp_path_factory.mktemp("lab")
    with zipfile.ZipFile(site / ARCHIVE) as archive:
        archive.extractall(folder)
    draw_every_cell(folder)
    link = nbformat.v4.new_markdown_cell("[the claim](05-equal-split.ipynb#remark-1)")
    start = nbformat.v4.new_notebook(cells=[link], metadata=read("05-equal-split").metadata)
    (folder / "start.ipynb").write_text(nbformat.writes(start), encoding="utf-8")
    with jupyterlab(folder) as found:
        yield found


@pytest.fixture
def open_in_lab(server, new_page, request):
    address, token = server
    page = new_page(viewport={"width": 1280, "height": 900})

    def open_notebook(name):
        workspace = f"w{abs(hash(request.node.name))}"  # or the last test's tabs open again
        page.goto(f"{address}lab/workspaces/{workspace}/tree/{name}.ipynb?token={token}")
        page.locator(".jp-Notebook .jp-MarkdownOutput").first.wait_for()
        return page

    yield open_notebook
    page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_page_reads_as_it_does_on_the_site(name, open_in_lab, page, site_url):
    page.goto(f"{site_url}book/{name}.html")
    page.evaluate("formulas.all()")
    on_site = page.locator("article.bd-article").evaluate(READING)
    assert len(on_site["formulas"]) >= markdown(name).count("$$") // 2

    notebook = open_in_lab(name).locator(".jp-Notebook")
    expect(notebook.locator("mjx-container")).to_have_count(len(on_site["formulas"]))
    expect(notebook.locator("h1, h2, h3")).to_have_count(len(on_site["headings"]))
    for kind, in_lab in notebook.evaluate(READING).items():
        pairs = zip_longest(in_lab, on_site[kind])
        assert not [(ours, theirs) for ours, theirs in pairs if ours != theirs], kind
    expect(notebook.locator("mjx-merror, details[open]")).to_have_count(0)
    assert "<a id" not in "".join(notebook.locator(".jp-MarkdownOutput").all_text_contents())


def test_shift_enter_passes_a_solution_and_a_click_opens_it(open_in_lab):
    lab = open_in_lab("01-model")
    lab.get_by_text("| Idle").wait_for()
    lab.locator(".jp-MarkdownCell:has(h3:has-text('Exercise 1.2')) .jp-InputPrompt").click()
    for _ in range(4):  # the question, the empty cell, the answer box and the solution
        lab.keyboard.press("Shift+Enter")
    expect(lab.locator(".jp-Cell.jp-mod-active h3")).to_contain_text("Exercise 1.3")
    expect(lab.get_by_role("button", name="Check").first).to_be_visible()
    solution = lab.locator(".jp-MarkdownOutput > details").nth(1)
    expect(solution.locator("p").first).to_be_hidden()
    solution.get_by_text("Solution", exact=True).click()
    expect(solution.locator("mjx-container").first).to_be_visible()


def test_a_solution_says_where_its_code_ends_and_its_output_begins(open_in_lab):
    lab = open_in_lab("14-fading")
    solution = lab.locator(".jp-MarkdownOutput > details", has_text="def charger")
    label = solution.locator("p:has(> em:text-is('Output:'))")
    expect(label).to_have_count(1)  # the cell that only defines `charger` prints nothing
    expect(label.locator("+ pre")).to_contain_text("Means over 200 draws")


def test_a_link_lands_on_its_box(open_in_lab):
    lab = open_in_lab("start")
    lab.wait_for_selector(".jp-MarkdownOutput a[href*='/files/']")  # now it is a live link
    lab.get_by_role("link", name="the claim").click()
    box = lab.locator("blockquote:has([data-jupyter-id='remark-1'])")
    # JupyterLab looks for an anchor only in cells that it has drawn, so the first click opens
    # the chapter at its top.
    expect(box.locator("mjx-container").first).to_be_attached()
    lab.get_by_role("tab", name="start.ipynb").click()
    lab.get_by_role("link", name="the claim").click()
    expect(box).to_be_in_viewport()
