"""Use a page's cells as a reader does."""

from playwright.sync_api import expect


def cell(page, name):
    return page.locator(f"xpath=//*[@data-id='{name}']")


def editor(root):
    """The cell's editor, opened if need be."""
    root.evaluate("root => root.querySelector('.run-opener')?.click()")
    return root.get_by_role("textbox")


def write(root, text):
    editor(root).focus()
    root.page.keyboard.press("Control+a")
    root.page.keyboard.insert_text(text)


def run(root, button="Run"):
    """Press Run, wait, and return what the cell then says."""
    root.evaluate("root => root.querySelector('.run-opener')?.click()")
    root.get_by_role("button", name=button, exact=True).press("Enter")
    expect(root).to_have_attribute("data-run", "idle")
    return root.locator(".run-status").inner_text()
