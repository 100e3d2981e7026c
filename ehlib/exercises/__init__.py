"""Answer boxes for the book's exercises, and questions to practise on."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ehlib._widgets import show_widget as _show_widget

# The page's worker imports this package for its judge alone, so the rest is imported when used.
if TYPE_CHECKING:
    from ehlib.exercises._authoring.questions import Questions

__all__ = ["answer_box", "practice", "questions"]


def answer_box(exercise: str) -> None:
    """Show, in a notebook, the box that checks answers to one of the book's exercises.

    What you type is kept in the folder ``my-answers``, beside the notebook, and is there again
    the next time that the cell is run.

    Parameters
    ----------
    exercise
        Its number, such as ``"1.1"``.

    Raises
    ------
    ValueError
        If the exercise has no answer box.
    ImportError
        If ipywidgets is missing. It is in ehlib's ``notebooks`` extra.
    """

    def make() -> object:
        from ehlib.exercises import _store

        parts = _store.find(exercise)
        try:
            from ehlib.exercises._kept.answers import answers_file
            from ehlib.exercises._kept.file import readers_folder
            from ehlib.exercises._notebook import AnswerBox
        except ModuleNotFoundError as error:
            raise ImportError(
                f"answer_box() needs {error.name}, which is missing: run `pip install ipywidgets`"
            ) from error
        return AnswerBox(label, parts, answers_file(readers_folder(), exercise))

    label = f"Answer box for Exercise {exercise}"
    _show_widget(make, label)


def practice(*, leave_out: Collection[int] = ()) -> None:
    """Show, in a notebook, exam questions with fresh numbers, answer boxes and worked solutions.

    It opens at the question and the numbers that you left. Those and your answers are kept in the
    folder ``my-answers``, beside the notebook.

    Parameters
    ----------
    leave_out : collection of int
        The numbers of the chapters whose questions are not to be offered.

    Raises
    ------
    ImportError
        If ipywidgets is missing. It is in ehlib's ``notebooks`` extra.
    """

    def make() -> object:
        try:
            from ehlib.exercises._kept.file import readers_folder
            from ehlib.exercises._practice import PracticeView
        except ModuleNotFoundError as error:
            raise ImportError(
                f"practice() needs {error.name}, which is missing: run `pip install ipywidgets`"
            ) from error
        return PracticeView(label, leave_out, readers_folder())

    label = "Practice questions"
    _show_widget(make, label)


@contextmanager
def questions(exercise: str) -> Iterator[Questions]:
    """Define, beside a solution, what its answer box asks. This is for the book's authors.

    Use it as ``with questions("1.1") as ask:``, and call ``ask.number``, ``ask.formula``,
    ``ask.choice``, ``ask.schedule``, ``ask.scenario`` or ``ask.example`` for each question.
    ``docs/developing/exercises.md``, in the book's repository, describes them.

    Parameters
    ----------
    exercise
        Its number, such as ``"1.1"``.
    """
    from IPython.display import display

    from ehlib.exercises import _store
    from ehlib.exercises._authoring.questions import Questions

    ask = Questions()
    yield ask
    if not ask.parts:
        raise ValueError(f"Exercise {exercise} asks nothing")
    status = _store.status(exercise, _store.is_current(exercise, ask.parts))
    definition = {"exercise": exercise, "parts": ask.parts}
    display({"text/plain": status}, metadata={_store.KEY: definition}, raw=True)
