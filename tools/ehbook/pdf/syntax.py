"""Writing Typst. Text is always a string, so none of it can be taken for markup."""

import re


def string(text: str) -> str:
    escaped = re.sub(r'["\\\x00-\x1f]', lambda found: f"\\u{{{ord(found[0]):x}}}", text)
    return f'"{escaped}"'


def content(markup: str) -> str:
    return f"[{markup}]"


def array(items: list[str]) -> str:
    return f"({''.join(f'{item}, ' for item in items)})"


def call(function: str, *arguments: str, **options: str | int | bool) -> str:
    """A call of one of Typst's functions or template.typ's, as markup."""
    named = [
        f"{name}: {value if isinstance(value, str) else str(value).lower()}"
        for name, value in options.items()
    ]
    return f"#{function}({', '.join([*arguments, *named])})"
