"""The marking scheme: what a course keeps of an assignment, so that it needs no source."""

from dataclasses import dataclass, field

from .results import Question


@dataclass
class Asked:
    """One question, as it is set for everyone. Its texts are in Markdown."""

    title: str
    out_of: float
    written: bool = False  # a person marks it
    prompt: str = ""  # what the student read
    model: str = ""  # the model answer: text if it is written, and otherwise Python
    guide: str = ""  # its part of the marking guide, less the numbered points
    points: list[str] = field(default_factory=list)  # those, which share `out_of` equally


@dataclass
class Scheme:
    """An assignment's questions. Every result of that assignment is out of the same points."""

    questions: dict[str, Asked]
    checks: str = ""  # a digest of all that decides a mark
    voided: list[str] = field(default_factory=list)  # by the lecturer
    source: str = ""  # its notebook's path, from the checkout if it is inside; empty if not known

    def counts(self, question: str) -> bool:
        """A question is void if the lecturer said so, or the source drops it or gives it 0."""
        asked = self.questions.get(question)
        return bool(asked and asked.out_of and question not in self.voided)

    def blank_questions(self) -> dict[str, Question]:
        """The questions of a result that has no marks yet."""
        return {
            name: Question(asked.title, asked.out_of, void=not self.counts(name))
            for name, asked in self.questions.items()
        }
