"""Teams, statuses, languages and columns: where a platform's files could mislead."""

import pytest

from ehbook.marking.platforms.senders import sender_of
from tests.ehbook.marking.cohort import Work, read_rows, run, save

from . import importers
from .test_nothing_lost import POOR
from .test_upload import CANVAS, CANVAS_FILES, HW1, HW3, MOODLE, first_run, sent

TEAMS = """\
Identifier,Full name,Status,Group,Grade,Maximum Grade,Last modified (grade)
Participant 71,Ann Example,Submitted,Team A,,20.00,-
Participant 72,Bo Example,Submitted,Team A,,20.00,-
Participant 73,Cy Example,Submitted,Team B,,20.00,-
"""
NO_WORKSHEET = "nothing is sent to Moodle without this assignment's grading worksheet"
BLACKBOARD = '"Last Name","First Name","Username","{}"\n"Example","Ann","aexample",""\n'
ATTEMPT = {"hw1_aexample_attempt_2026-10-05-12-05-00_hw1.ipynb": HW1}


def test_a_moodle_teams_number_is_no_participants(tmp_path):
    files = {
        "Team A_73_assignsubmission_file/hw1.ipynb": HW1,
        "Team B_71_assignsubmission_file/hw1.ipynb": POOR,
    }
    marked = first_run(tmp_path, files, TEAMS)
    assert marked.totals() == {"Ann Example": "17", "Bo Example": "17", "Cy Example": "4"}
    assert "is identical to" not in marked.printed
    marked.type("Bo Example", q7="2")
    run(marked.out)
    assert importers.moodle_grades(marked.out / "upload" / "hw1-grades.csv", 20) == {72: 19}


@pytest.mark.parametrize("team", ["Team A", "The Shannons"])
def test_a_moodle_team_that_the_worksheet_lacks_is_nobodys(tmp_path, team):
    marked = first_run(tmp_path, {f"{team}_73_assignsubmission_file/hw1.ipynb": HW1}, MOODLE)
    marked.type(f"{team} (73)", q7="2")
    assert f'"{team} (73)", hw1' in run(marked.out).printed.partition("Not on the roster")[2]
    assert marked.row("Dee Example")["total"] == ""
    assert not (marked.out / "upload").exists()


@pytest.mark.parametrize("match", [[], ["--match", "Falcons (3)", "Ann Example"]])
def test_an_earlier_worksheet_does_not_make_a_team_a_participant(tmp_path, match):
    marked = first_run(tmp_path, {"Ann Example_71_assignsubmission_file/a.ipynb": HW1}, MOODLE)
    run(marked.out, save(tmp_path / "3", {"Falcons_3_assignsubmission_file/a.ipynb": HW3}))
    marked.type("Falcons (3)", "hw3", q6="2")
    assert NO_WORKSHEET in run(marked.out, *match).printed
    assert not (marked.out / "upload").exists()


@pytest.mark.parametrize("name", ["Relay Rangers", "Ann Example"])
def test_nothing_is_sent_to_moodle_without_the_worksheet(tmp_path, name):
    marked = first_run(tmp_path, {f"{name}_12_assignsubmission_file/a.ipynb": HW1})
    marked.type(f"{name} (12)", q7="2")
    assert NO_WORKSHEET in run(marked.out).printed
    assert not (marked.out / "upload").exists()


@pytest.mark.parametrize(
    ("name", "user"),
    [
        ("team_1_1001_50001_hw1.ipynb", "1001"),
        ("team_12_LATE_1001_50001_hw1.ipynb", "1001"),
        ("lab_2_team_3_1001_50001_hw1.ipynb", "1001"),
        ("exampleann_1001_50001_2_hw1.ipynb", "1001"),
        ("exampleann_7_50001_hw1.ipynb", "7"),
    ],
)
def test_a_number_in_a_canvas_groups_name_is_no_user(name, user):
    assert sender_of(name).id == user


def test_a_canvas_team_shares_the_marks_of_the_one_who_handed_in(tmp_path):
    files = {"project_2026_1001_50001_hw1.ipynb": HW1}  # only the roster can tell these numbers
    marked = first_run(tmp_path, files, CANVAS, "--team", "1001", "Example, Dee")
    marked.type("Example, Ann (1001)", q7="2")
    run(marked.out)
    assert [(row[1], row[3]) for row in sent(marked)[1:]] == [("1001", "19"), ("1004", "19")]


def test_a_numbered_title_is_only_a_guess_and_no_column_is_shared(tmp_path):
    export = (
        "Student,ID,Section,Coursework 1: water-filling (11),Coursework 2: referee (12)\n"
        "Ann Example,1001,A,,\n"
    )
    hw2, hw4 = Work("hw2").set("q6-written", "So."), Work("hw4").set("q5-written", "Reject.")
    marked = first_run(tmp_path, {"Ann Example/a.ipynb": hw2, "Ann Example/b.ipynb": hw4}, export)
    marked.type("Ann Example", "hw2", q6="1")
    marked.type("Ann Example", "hw4", q5="2")
    assert "Is 'Coursework 2: referee (12)' the column for hw2?" in run(marked.out).printed
    assert not list(marked.out.glob("upload/*.csv"))

    both = ["--column", "hw2=referee", "--column", "hw4=referee"]
    assert "cannot share a column" in run(marked.out, *both, status=1).errors
    run(marked.out, "--column", "hw2=referee")
    run(marked.out, "--column", "hw4=referee")  # takes it from hw2, whose sheet goes
    assert [path.name for path in marked.out.glob("upload/*.csv")] == ["hw4-grades.csv"]
    run(marked.out, "--column", "hw2=water")
    assert [sent(marked, name)[0][3][:12] for name in ("hw2", "hw4")] == [
        "Coursework 1",
        "Coursework 2",
    ]


@pytest.mark.parametrize(
    ("files", "roster", "cause"),
    [
        (ATTEMPT, BLACKBOARD.format("hw1 [Total Pts: 20 Percentage] |12"), "shown as 'Percentage'"),
        (ATTEMPT, BLACKBOARD.format("hw1 [Total Pts: 20 Letter] |12"), "shown as 'Letter'"),
        (ATTEMPT, BLACKBOARD.format("hw1 [Total Pts: 20 Score]"), "without its column's id"),
        (ATTEMPT, None, "without its column's id"),
        (
            {"Ann Example_71_assignsubmission_file/hw1.ipynb": HW1},
            MOODLE.replace("Maximum Grade", "Scale").replace("100.00", '"Fail\nPass"'),
            "graded on a scale",
        ),
        (
            {"501-88 - Ann Example - Oct 5, 2026 1205 PM - hw1.ipynb": HW1},
            "OrgDefinedId,Last Name,First Name,hw1 Grade Symbol\n#7,Example,Ann,\n",
            "does not hold points",
        ),
    ],
)
def test_points_are_not_sent_where_they_would_be_misread(tmp_path, files, roster, cause):
    marked = first_run(tmp_path, files, roster)
    (student,) = [row["student"] for row in read_rows(marked.out) if row["file"]]
    marked.type(student, q7="0")
    assert cause in run(marked.out).printed
    assert not (marked.out / "upload" / "hw1-grades.csv").exists()


@pytest.mark.parametrize(
    ("status", "late"),
    [
        ("Submitted for grading - 2 days 3 hours late", "late"),
        ("Draft (not submitted)", None),
        ("Zur Bewertung abgegeben - 2 Tage zu spät", "late"),
    ],
)
def test_moodles_status_becomes_a_note(tmp_path, status, late):
    files = {"Ann Example_71_assignsubmission_file/hw1.ipynb": HW1}
    marked = first_run(tmp_path, files, MOODLE.replace("Submitted", status, 1))
    row = marked.row("Ann Example")
    assert f"Moodle's status is '{status}'." in row["notes"] and status in marked.printed
    assert (row.get("late"), row["total"]) == (late, "17")


@pytest.mark.parametrize(
    "header",
    ["Vorname,Nachname,Matrikelnr.,Institution,Abteilung", "Prénom,Nom,Matricule,Lieu,Année"],
)
def test_a_gradebook_in_another_language_is_read(tmp_path, header):
    roster = f"{header}\nAnn,Example,4711,TU,ET\nBo,Example,4712,TU,ET\n"
    marked = first_run(tmp_path, {"hw1-4711.ipynb": HW1}, roster)
    assert marked.totals() == {"Ann Example": "17", "Bo Example": ""}


@pytest.mark.parametrize("separator", ",;")
def test_a_gradebook_whose_headings_are_unknown_is_refused(tmp_path, separator):
    roster = "Etunimi,Sukunimi,Tunnus,Laitos,Osasto\nAnn,Example,4711,TU,ET\n"
    save(tmp_path, {"e.csv": roster.replace(",", separator).encode(), "in/a.ipynb": HW1})
    errors = run(tmp_path / "out", tmp_path / "in", "--roster", tmp_path / "e.csv", status=1).errors
    assert "is not a roster" in errors


@pytest.mark.parametrize(
    "name",
    [
        "501-88 - Ann Example- Oct 5, 2026 1205 PM - hw1.ipynb",
        "501-88 - Ann Example- Oct 5, 2026 1205 PM/hw1.ipynb",
        "hw1_aexample_poging_2026-10-05-12-05-00_hw1.ipynb",
        "hw1_aexample_Versuch_2026-10-05-12-05-00_hw1.ipynb",
    ],
)
def test_other_spellings_of_a_platforms_names_are_matched(tmp_path, name):
    marked = first_run(tmp_path, {name: HW1}, "Name,Username\nAnn Example,aexample\n")
    assert marked.totals() == {"Ann Example": "17"}


@pytest.mark.parametrize("label", ["Points\N{NO-BREAK SPACE}Possible", "Mögliche Punkte"])
def test_the_maximum_is_found_however_its_row_is_called(tmp_path, label):
    export = CANVAS.replace("Points Possible", label).replace("5.00,20.00", "5.00,10.00")
    marked = first_run(tmp_path, CANVAS_FILES, export)
    marked.type("Example, Ann (1001)", q7="2.5")
    run(marked.out)
    assert sent(marked)[1][3] == "9.75"
