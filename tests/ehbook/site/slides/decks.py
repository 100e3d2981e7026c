"""The decks' sources."""

from tests.support.contents import BOOK

DECKS = {path.stem: path.read_text(encoding="utf-8") for path in sorted(BOOK.glob("slides/*.md"))}
