"""`python run.py exam`, as a lecturer uses it."""

import re
import shlex
import shutil
import sys

import pytest

from ehbook import ROOT
from ehbook.exam import folder, printing, setting
from ehbook.exam.__main__ import main
from ehlib.exercises._bank.catalogue import QUESTIONS, for_exam
from ehlib.exercises._bank.figures import n
from tests.ehbook.pdf.reading import Printed, squeezed
from tests.support.contents import NO_UTF8, succeed

SEED = "larch-kettle-9041-moon"
SHORT = ["--questions", "ramp"]


def exam(out, *options, seed=SEED):
    return main(["--out", str(out), *(["--seed", seed] if seed else []), *options])


def files(out):
    return {path.name: path.read_bytes() for path in out.iterdir()}


def stream_text(printed):
    return "\n".join(page.get_textpage().get_text_range() for page in printed.pages)


def printed_options(scheme):
    """The options of a scheme's command, as they are typed on one line."""
    text = " ".join(stream_text(Printed(scheme)).split())
    return re.search(r"python run\.py exam (.*?) Each line of a solution", text)[1]


@pytest.fixture(scope="module")
def whole_bank(tmp_path_factory):
    out = tmp_path_factory.mktemp("exam")
    assert exam(out, "--questions", *QUESTIONS) == 0
    assert sorted(files(out)) == ["paper.pdf", "scheme.pdf"]
    return [Printed(files(out)[name]) for name in ("paper.pdf", "scheme.pdf")]


@pytest.mark.slow
def test_the_paper_has_every_task_and_the_scheme_every_step(whole_bank):
    paper, scheme = whole_bank

    def phrases(texts):
        words = (squeezed(piece) for text in texts for piece in text.split("$")[::2])
        return {piece for piece in words if len(piece) > 30}

    problems = [for_exam(question, SEED, 1)[0] for question in QUESTIONS.values()]
    parts = [part for problem in problems for part in problem.parts]
    tasks = phrases(
        [text for problem in problems for text in problem.stem] + [p.task for p in parts]
    )
    steps = phrases(step.printed for part in parts for step in part.steps)
    assert len(tasks) > 50 and len(steps) > 50
    assert not [task for task in tasks if task not in paper.text or task not in scheme.text]
    assert not [step for step in steps if step not in scheme.text or step in paper.text]
    assert all(n(x) in paper.text for x in problems[0].given["source"])
    marks = 10 * len(QUESTIONS)
    assert f"{marks}marks" in paper.text and f"{15 * len(QUESTIONS)}minutes" in paper.text
    assert sum(map(int, re.findall(r"\[(\d)\]", paper.text))) == marks
    assert len(re.findall(r"[MAR]1\r?$", stream_text(scheme), re.MULTILINE)) == marks


@pytest.mark.slow
def test_only_the_scheme_shows_the_seed(whole_bank):
    paper, scheme = whole_bank
    assert squeezed(SEED) in scheme.texts[0]
    assert squeezed(SEED) not in paper.text + squeezed(str(paper.document.get_metadata_dict()))
    assert b"<x:xmpmeta" in paper.data  # the other metadata is not compressed, so it is searched
    assert SEED.encode() not in paper.data


@pytest.mark.slow
def test_every_regime_can_be_typeset_within_the_margins():

    problems = {}
    for question in QUESTIONS.values():
        for seed in range(40):
            if not all((question.name, regime) in problems for regime in question.regimes):
                (problem,) = for_exam(question, str(seed), 1)
                problems[question.name, problem.regime] = question, problem
    assert len(problems) == sum(len(question.regimes) for question in QUESTIONS.values())
    version = printing.Version("Every regime", "", 60, list(problems.values()))
    scheme = Printed(printing.scheme(version, SEED, "", "1"))
    edge = int(24 / 25.4 * 72) - 3  # points, as in exam.typ
    for page in scheme.pages:
        grey = page.render(grayscale=True).to_numpy().squeeze()
        assert grey[:, :edge].min() == grey[:, -edge:].min() == 255


@pytest.mark.slow
def test_a_new_seed_is_strong_and_the_schemes_command_sets_the_same_exam(tmp_path):
    assert exam(tmp_path / "first", "--minutes", "30", "--versions", "2", seed=None) == 0
    first = files(tmp_path / "first")
    assert sorted(first) == ["paper-A.pdf", "paper-B.pdf", "scheme-A.pdf", "scheme-B.pdf"]
    assert (
        Printed(first["paper-A.pdf"]).texts[2][:200] != Printed(first["paper-B.pdf"]).texts[2][:200]
    )
    options = shlex.split(printed_options(first["scheme-B.pdf"]))
    assert re.fullmatch(r"([0-9a-f]{4}-){5}[0-9a-f]{4}", options[1])
    assert setting.checked_seed(None) != setting.checked_seed(None)
    # Another process, with another locale, time zone and order of sets.
    command = [sys.executable, "-m", "ehbook.exam", *options, "--out", tmp_path / "again"]
    succeed(*command, cwd=ROOT, PYTHONHASHSEED="7", TZ="Asia/Tokyo", **NO_UTF8)
    assert files(tmp_path / "again") == first


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32" or not shutil.which("bash"), reason="needs bash")
@pytest.mark.parametrize(
    ("title", "names_a_shell"),
    [
        ("EE4 Relays, June", False),
        ("-Dr O'Neil’s  final;\n(A & B) * #1 > ~x --versions 2", False),
        ("Re\N{COMBINING ACUTE ACCENT}sume\N{NO-BREAK SPACE}Ωμέγα Экзамен", False),
        ("""It's "100%" of $HOME, `echo a` and $(echo b)! \\""", True),
    ],
)
def test_the_schemes_command_keeps_the_title_through_a_shell(title, names_a_shell, tmp_path):
    assert exam(tmp_path / "first", *SHORT, "--minutes", "20", f"--title={title}") == 0
    first = files(tmp_path / "first")
    command = f"{shlex.quote(sys.executable)} -m ehbook.exam {printed_options(first['scheme.pdf'])}"
    (tmp_path / "typed.sh").write_text(f"{command} --out again", encoding="utf-8")
    succeed("bash", "typed.sh", cwd=tmp_path, PYTHONUTF8="1")
    assert files(tmp_path / "again") == first
    assert ("inbashorzsh" in Printed(first["scheme.pdf"]).text) == names_a_shell


@pytest.mark.slow
def test_the_sheet_fits_one_page_and_the_last_page_holds_a_question():
    for seed in map(str, range(60)):
        questions = setting.spread(list(QUESTIONS.values()), 15 * (2 + int(seed) % 6), seed)
        problems = [(question, for_exam(question, seed, 1)[0]) for question in questions]
        pages = Printed(printing.paper(printing.Version("June", "", 90, problems))).texts
        assert pages[1].startswith("Theformulasheet") and pages[2].startswith("Question1"), seed
        assert f"Question{len(questions)}" in pages[-1] and "Endofthequestions" in pages[-1], seed
        assert "".join(pages).count("Endofthequestions") == 1


@pytest.mark.slow
def test_a_different_exam_is_replaced_only_on_request(tmp_path, capsys):
    (tmp_path / "notes.txt").write_bytes(b"mine")
    assert exam(tmp_path, *SHORT) == 0
    before = files(tmp_path)
    assert exam(tmp_path, *SHORT) == 0
    for change in ["--seed", "a-resit"], ["--versions", "2"]:
        assert exam(tmp_path, *SHORT, *change) == 1
        assert "holds a different exam (paper.pdf, scheme.pdf)" in capsys.readouterr().err
    assert files(tmp_path) == before
    assert exam(tmp_path, *SHORT, "--versions", "2", "--replace", seed="a-resit") == 0
    said = capsys.readouterr().out
    assert "Deleted a different exam: paper.pdf, scheme.pdf" in said and "can be guessed" in said
    assert {name[:7] for name in files(tmp_path)} == {"notes.t", "paper-A", "paper-B", "scheme-"}


@pytest.mark.slow
def test_a_title_stays_text(tmp_path):
    title = 'Résumé: #panic("x") $5 *and* [more] \\'
    assert exam(tmp_path, *SHORT, "--title", title) == 0
    assert Printed(files(tmp_path)["paper.pdf"]).text.startswith(squeezed(title))


def test_questions_are_spread_over_the_chapters_asked_for():
    pool = setting.in_chapters(["1,4–6", "11-12"])
    assert {question.chapter_number for question in pool} == {1, 4, 5, 6, 12}
    exams = [setting.spread(pool, 89, str(seed)) for seed in range(40)]
    assert all([q.chapter_number for q in exam] == [1, 4, 5, 6, 12] for exam in exams)
    assert {q.name for exam in exams for q in exam} == {question.name for question in pool}
    assert setting.spread(pool, 15 * len(pool), SEED) == pool


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--seed", ""], "--seed must start"),
        (["--seed", "clé secrète"], "--seed must start"),
        (["--seed", "2026", "--title", "June 2026"], "the paper would show it"),
        (["--chapters", "13"], "13 has no questions. These have: 1, 2,"),
        (["--chapters", "9-4"], "9-4 has no questions"),
        (["--chapters", "four"], "not 'four'"),
        (["--chapters", "5", "--minutes", "60"], "from 15 to 15, not 60"),
        (["--minutes", "10"], "not 10"),
        ([*SHORT, "--minutes", "0"], "must be positive"),
        ([*SHORT, "--minutes", "1000000000000"], "at most 1440"),
        (["--title", "EE4 无线通信"], "cannot print '无' in --title"),
        (["--title", "EE4\N{ZERO WIDTH SPACE}June"], r"cannot print '\u200b'"),
        (["--title", "Caf\udce9"], r"cannot print '\udce9'"),  # from a terminal in Latin-1
        (["--title", " "], "--title is empty"),
        (["--title", "June " * 25], "at most 120 characters"),
        (["--title", "x" * 41], "40 in a word"),
        (["--questions", "rump"], "no question 'rump'. Choose from: battery,"),
        (["--questions", "ramp,ramp"], "none twice"),
        (["--versions", "0"], "from 1 to 26"),
        (["--versions", "27"], "from 1 to 26"),
        (["--out", " "], "--out is empty"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(options, message, tmp_path, capsys):
    assert exam(tmp_path / "out", *options) == 1
    (said,) = capsys.readouterr().err.splitlines()
    assert message in said and not (tmp_path / "out").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows guesses a home for any name")
def test_a_home_that_does_not_exist_is_named(capsys):
    assert exam("~nobody-of-this-name/june", *SHORT) == 1
    assert "leads to no folder" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("out", "message"),
    [
        ("clone/_build/html/exam", "could be published"),
        ("clone/_build/exam", "could be published"),
        ("clone/book/exam", "could be published"),
        ("www/course/exam", "could be published"),
        ("clone/exams", "does not ignore"),
        ("clone", "does not ignore"),
        ("clone/half", "does not ignore"),
        ("clone/private/added", "does not ignore"),
        ("clone/.gitignore/exam", "is a file"),
        ("clone/private/june", None),
        ("elsewhere", None),
    ],
)
def test_where_an_exam_may_be_written(out, message, tmp_path, monkeypatch, capsys):
    clone = tmp_path / "clone"
    for made in clone / "private/added", tmp_path / "www/course/_static":
        made.mkdir(parents=True)
    (tmp_path / "www/course/index.html").touch()
    (clone / "private/added/scheme.pdf").touch()
    (clone / ".gitignore").write_bytes(b"_build/\nbook/\nprivate/\nhalf/paper.pdf\n")
    succeed("git", "init", cwd=clone)
    succeed("git", "add", "--force", "private/added/scheme.pdf", cwd=clone)
    monkeypatch.setattr(folder, "ROOT", clone)
    monkeypatch.chdir(tmp_path)
    assert exam(out, *SHORT) == (1 if message else 0)
    assert (message or "") in capsys.readouterr().err
    assert (tmp_path / out / "paper.pdf").exists() == (message is None)
