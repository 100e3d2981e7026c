"""Use a page's cells as a reader does."""

from playwright.sync_api import expect

# Type into a cell, unless the code is null, and press Run if asked. This skips Playwright's waits.
USE = """async ([id, code, runs]) => {
  const cell = [...Cell.all].find((other) => other.id === id);
  const until = async (test) => { while (!test()) await new Promise((go) => setTimeout(go, 5)); };
  await cell.open();
  if (code !== null) {
    await cell.reveal();
    getSelection().selectAllChildren(cell.editor.field);
    document.execCommand(code ? "insertText" : "delete", false, code);
  }
  if (runs) cell.runner.click();
  await until(() => cell.root.dataset.run === "idle");
  return [cell.status.textContent, cell.result.items];
}"""


def as_text(items):
    kinds = "note", "error", "printed", "tex", "markdown", "text"
    return "".join(next(i[k] for k in kinds if k in i) for i in items if "chart" not in i)


def edit(page, name, code):
    page.evaluate(USE, [name, code, False])


def shown(page, name, code=None):
    """Run a cell, with this code if any is given, and return all that it shows."""
    return as_text(page.evaluate(USE, [name, code, True])[1])


def book_cells(page):
    """The ids of the chapter's own cells that run in the page."""
    return page.evaluate("[...Cell.all].filter((c) => c.isBooks && !c.scope).map((c) => c.id)")


def cell(page, name):
    return page.locator(f"xpath=//*[@data-id='{name}']")


def editor(root):
    """The cell's editor, opened if need be."""
    root.evaluate("root => root.querySelector('.run-opener')?.click()")
    return root.get_by_role("textbox")


def write(root, text):
    editor(root).focus()
    root.page.keyboard.press("ControlOrMeta+a")
    root.page.keyboard.insert_text(text)


def run(root, button="Run"):
    """Press Run, wait, and return what the cell then says."""
    root.evaluate("root => root.querySelector('.run-opener')?.click()")
    root.get_by_role("button", name=button, exact=True).press("Enter")
    expect(root).to_have_attribute("data-run", "idle")
    return root.locator(".run-status").inner_text()
