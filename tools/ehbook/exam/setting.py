"""Choose an exam's seed, its title and its questions."""

import re
import secrets
import unicodedata
from itertools import zip_longest

from ehlib.exercises._bank.catalogue import QUESTIONS, find
from ehlib.exercises._bank.dice import Dice
from ehlib.exercises._bank.problem import BankQuestion

from . import ExamError, printing

MINUTES = 15  # for one question
LONGEST_TITLE, LONGEST_WORD = 120, 40  # characters. A word is never broken across lines


def checked_seed(seed: str | None) -> str:
    """The lecturer's seed, or a new one of 96 random bits.

    It is limited to what every shell and locale passes on unchanged, and a PDF gives back.
    """
    if seed is None:
        return "-".join(secrets.token_hex(2) for _ in range(6))
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9._-]{0,63}", seed):
        raise ExamError(
            "--seed must start with a letter or a digit, and have at most 64 characters from "
            "A-Z, a-z, 0-9, '.', '_' and '-'. Leave it out to have a strong one made."
        )
    return seed


def checked_title(typed: str) -> str:
    """The title in the one form that a person gets by copying it from the scheme's command.

    So it has single spaces, accents that are joined to their letters, and nothing invisible.
    """
    words = unicodedata.normalize("NFC", typed).split()
    title = " ".join(words)
    if not words:
        raise ExamError("--title is empty. Leave it out to have the usual one.")
    if len(title) > LONGEST_TITLE or max(map(len, words)) > LONGEST_WORD:
        raise ExamError(
            f"--title can have at most {LONGEST_TITLE} characters, and {LONGEST_WORD} in a word."
        )
    if not printing.can_print(title):
        lacking = (character for character in title if not printing.can_print(character))
        raise ExamError(
            f"The exam's fonts cannot print {next(lacking, title)!r} in --title. "
            "Write the title in Latin, Greek or Cyrillic letters."
        )
    return title


def _items(words: list[str]) -> list[str]:
    """The items of a list that was typed with spaces, commas or both."""
    return " ".join(words).replace(",", " ").split()


def named(words: list[str]) -> list[BankQuestion]:
    names = _items(words)
    if not names or len(set(names)) < len(names):
        raise ExamError("--questions must name at least one question, and none twice.")
    try:
        return [find(name) for name in names]
    except ValueError as error:
        raise ExamError(f"In --questions, {error}.") from None


def in_chapters(words: list[str]) -> list[BankQuestion]:
    """The questions of chapters such as "1 4-9". A range may include chapters that have none."""
    chosen: set[int] = set()
    offered = sorted({question.chapter_number for question in QUESTIONS.values()})
    for item in _items(words) or [""]:
        if not (ends := re.fullmatch(r"([0-9]{1,3})(?:[-–]([0-9]{1,3}))?", item)):
            raise ExamError(f"--chapters takes numbers and ranges, such as 1 4-9, not {item!r}.")
        if not (found := [c for c in offered if int(ends[1]) <= c <= int(ends[2] or ends[1])]):
            raise ExamError(
                f"--chapters {item} has no questions. These have: {', '.join(map(str, offered))}."
            )
        chosen.update(found)
    return [question for question in QUESTIONS.values() if question.chapter_number in chosen]


def spread(pool: list[BankQuestion], minutes: int, seed: str) -> list[BankQuestion]:
    """As many questions as fit the time, in the book's order.

    No chapter has a second question until each has had a first.
    """
    count = minutes // MINUTES
    if not 1 <= count <= len(pool):
        raise ExamError(
            f"A question takes {MINUTES} minutes, and those chapters have {len(pool)}. "
            f"So --minutes can be from {MINUTES} to {MINUTES * len(pool)}, not {minutes}."
        )
    dice = Dice("choice of questions", seed)
    chapters = dice.shuffled(sorted({question.chapter for question in pool}))
    piles = [dice.shuffled([q for q in pool if q.chapter == chapter]) for chapter in chapters]
    dealt = [question for turn in zip_longest(*piles) for question in turn if question]
    return [question for question in pool if question in dealt[:count]]
