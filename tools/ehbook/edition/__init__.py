"""Which edition of the book is being made: the whole of it, or a course's own.

docs/teaching/editions.md describes the file in which a course makes its choices.
"""

from dataclasses import dataclass
from pathlib import Path

from ehbook import SITE


@dataclass(frozen=True)
class Edition:
    """A course's choices. With none, it is the whole book."""

    file: Path | None = None
    name: str = ""
    left_out: tuple[str, ...] = ()  # chapters, by their files' stems, such as 13-beyond
    released: tuple[str, ...] | None = None  # None for every assignment
    private: Path | None = None  # a folder of assignments that replace ours, or add to them

    @property
    def folder(self) -> Path:
        """Where it is built. A course has its own, so the whole book is never published for it."""
        return SITE.parent / "editions" / self.file.stem / "_build" if self.file else SITE.parent

    @property
    def site(self) -> Path:
        return self.folder / SITE.name

    @property
    def pdf(self) -> Path:
        return self.folder / "book.pdf"

    @property
    def options(self) -> list[str]:
        """What tells another command to use this edition."""
        return ["--edition", str(self.file)] if self.file else []

    def has_released(self, assignment: str) -> bool:
        return self.released is None or assignment in self.released

    def command(self, name: str) -> str:
        """A command for this edition, as the lecturer would type it."""
        return f"python run.py {name}" + (f' --edition "{self.file}"' if self.file else "")


WHOLE_BOOK = Edition()
