"""Typeset an exam with fresh numbers, as a question paper and a mark scheme."""

import argparse
import sys
from string import ascii_uppercase

import ehlib
from ehbook.pdf import UnprintableError
from ehlib.exercises._bank.catalogue import QUESTIONS, for_exam
from ehlib.exercises._bank.problem import MARKS, BankQuestion

from . import ExamError, folder, printing, setting

TITLE = "Power allocation for an energy-harvesting relay link"
USUAL_MINUTES = 90
MOST_MINUTES = 24 * 60
GUESSABLE = 16  # characters: a shorter seed draws a warning


def _parser() -> argparse.ArgumentParser:
    bank = (f"  {q.chapter_number:>2}  {q.name:<15}{q.title}" for q in QUESTIONS.values())
    parser = argparse.ArgumentParser(
        prog="python run.py exam",
        description=__doc__,
        epilog="\n".join(["the questions, by chapter:", *bank]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add, either = parser.add_argument, parser.add_mutually_exclusive_group().add_argument
    add("--out", required=True, metavar="DIR", help="a private folder for the PDFs")
    add("--seed", metavar="SECRET", help="fixes the exam (default: a strong new one)")
    either("--chapters", nargs="+", metavar="N", help="draw from these, as in 1 4-9 (default: all)")
    either("--questions", nargs="+", metavar="NAME", help="set just these, in this order")
    add(
        "--minutes",
        type=int,
        metavar="M",
        help=f"the length, at {setting.MINUTES} for a question (default: up to {USUAL_MINUTES}); "
        "with --questions, only the time that the paper allows",
    )
    add("--versions", type=int, default=1, metavar="V", help="how many sets of numbers, up to 26")
    add("--title", default=TITLE, help="the paper's heading")
    add("--replace", action="store_true", help="delete a different exam that is in the folder")
    return parser


def _questions(asked: argparse.Namespace, seed: str) -> tuple[list[BankQuestion], int]:
    """The questions, and the minutes that are allowed for them."""
    if asked.minutes is not None and not 1 <= asked.minutes <= MOST_MINUTES:
        raise ExamError(
            f"--minutes must be positive, and at most {MOST_MINUTES} (a day), not {asked.minutes}."
        )
    if asked.questions:
        questions = setting.named(asked.questions)
        return questions, asked.minutes or setting.MINUTES * len(questions)
    pool = setting.in_chapters(asked.chapters) if asked.chapters else list(QUESTIONS.values())
    minutes = asked.minutes or min(USUAL_MINUTES, setting.MINUTES * len(pool))
    return setting.spread(pool, minutes, seed), minutes


def _set_exam(asked: argparse.Namespace) -> None:
    seed = setting.checked_seed(asked.seed)
    questions, minutes = _questions(asked, seed)
    if not 1 <= asked.versions <= len(ascii_uppercase):
        raise ExamError(f"--versions must be from 1 to 26, not {asked.versions}.")
    title = setting.checked_title(asked.title)
    if seed.casefold() in title.casefold():
        raise ExamError("The title holds the seed, so the paper would show it. Change either.")
    letters = list(ascii_uppercase[: asked.versions]) if asked.versions > 1 else [""]
    endings = [f"-{letter}.pdf" if letter else ".pdf" for letter in letters]
    out = folder.located(asked.out)
    folder.check_private(out, [kind + end for end in endings for kind in ("paper", "scheme")])

    # The scheme names the questions, so that its command outlasts additions to the bank.
    names = " ".join(question.name for question in questions)
    options = f"--questions {names} --minutes {minutes} --versions {asked.versions}"
    drawn = [for_exam(question, seed, asked.versions) for question in questions]
    files = {}
    for letter, end, problems in zip(letters, endings, zip(*drawn, strict=True), strict=True):
        pairs = list(zip(questions, problems, strict=True))
        version = printing.Version(title, letter, minutes, pairs)
        files[f"paper{end}"] = printing.paper(version)
        files[f"scheme{end}"] = printing.scheme(version, seed, options, ehlib.__version__)
    if replaced := folder.write(out, files, asked.replace):
        print(f"Deleted a different exam: {', '.join(replaced)}.")
    print(f"Wrote {', '.join(files)} in {out}.")
    print(f"{MARKS * len(questions)} marks in {minutes} minutes: {names}.")
    print("The seed is on the first page of the scheme. Keep both private.")
    if len(seed) < GUESSABLE:
        print("Warning: a seed this short can be guessed. Leave out --seed to have one made.")


def main(arguments: list[str] | None = None) -> int:
    try:
        _set_exam(_parser().parse_args(arguments))
    except (ExamError, UnprintableError, OSError) as error:
        print(f"The exam was not written. {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
