"""Due dates, the grace period, extensions and excused students."""

import pytest

from grading_support import EXAMPLE, contents, feedback, grade, likelab, nbgrader, read_rows, write
from likelab.grading.course import Course
from likelab.grading.intake.times import read_seconds

POLICY = ["--due", "2027-03-01 17:00+01:00", "--late-penalty", 10]


def hand_in(folder, text, time):
    write(folder / "exercises.ipynb", text)
    write(folder / "timestamp.txt", f"2027-03-{time}:00 UTC")


def scores(rows):
    return [row["score"] for row in rows.values()]


def test_penalties_follow_the_due_date_the_grace_period_and_extensions(course, work, tmp_path):
    hand_in(tmp_path / "in" / "a", work().text, "01 16:00")
    hand_in(tmp_path / "in" / "b", work().text, "02 16:01")
    write(tmp_path / "in" / "c.ipynb", work().text)
    roster = write(tmp_path / "roster.csv", "id,submitted\na,\nb,\nc,2027-03-01 17:30\nd,\n")
    rows = grade(course, tmp_path / "in", *POLICY, "--roster", roster)
    assert scores(rows) == ["9", "7.2", "8.1", ""]
    assert rows["d"]["status"] == "missing"
    assert "penalty of 1.8" in feedback(course, "b")

    rows = grade(course, "--grace", "30m")
    assert scores(rows) == ["9", "8.1", "9", ""]
    assert "within the grace period" in rows["c"]["note"]
    rows = grade(course, "--grace", "0", "--extend", "b", "2027-03-02 17:00", "--excuse", "c", "d")
    assert "0 h 1 min after an extension: a penalty of 0.9" in rows["b"]["note"]
    assert [row["status"] for row in rows.values()] == ["graded", "graded", "excused", "excused"]
    assert scores(grade(course, "--extend", "B", "2d")) == ["9", "9", "", ""]
    assert scores(grade(course, "--revoke", "b", "c")) == ["9", "7.2", "8.1", ""]
    with Course(course).gradebook() as book:
        book.grant_extension(EXAMPLE, "b", days=2)

    # A time stays in the zone of the due date, and the latest roster alone says who is missing.
    write(roster, "id,submitted\nc,2027-03-02 16:30\ne,\n")
    rows = grade(course, "--roster", roster)
    assert (list(rows), scores(rows)) == (["a", "b", "c", "e"], ["9", "9", "8.1", ""])
    assert "23 h 30 min late" in rows["c"]["note"]


@pytest.mark.release
def test_allowances_hold_under_nbgraders_own_commands(course, work):
    write(course / "roster.csv", "id\na\nb\nc\nd\ne\n")
    assert set(scores(grade(course, *POLICY, "--grace", "1h", "--extend", "a", "3 days"))) == {""}
    roster = "id,extension,extension 00,excused\na,,,\nb,1w,,\nc,1w,2027-03-02,\nd,,,\ne,,,00\n"
    write(course / "roster.csv", roster)
    for student in "abcde":
        time = "01 16:59" if student == "d" else "04 12:00"
        hand_in(course / "submitted" / student / EXAMPLE, work().text, time)
    nbgrader(course, "autograde", EXAMPLE)
    nbgrader(course, "generate_feedback", EXAMPLE, "--student", "e", "--force")
    assert "Excused" in feedback(course, "e")
    nbgrader(course, "export", "--to", "all.csv")
    exported = {row["student_id"]: row["score"] for row in read_rows(course / "all.csv")}
    assert [exported[student] for student in "abcde"] == ["9.0", "9.0", "7.2", "9.0", "EX"]
    assert scores(grade(course)) == ["9", "9", "7.2", "9", ""]

    write(course / "roster.csv", "id,extension,excused\na,,\nb,,\ne,,no\n")
    assert scores(grade(course)) == ["9", "6.3", "7.2", "9", "6.3"]


@pytest.mark.parametrize(
    ("roster", "arguments", "words"),
    [
        ("id,extension\na1,2\n", [], "'2' is not an extension"),
        ("id,extension\na1,2027-03-05\n", [], "a date belongs to one lesson"),
        ("id,extension 07\na1,2d\n", [], "no lesson '07'"),
        ("id,excused\na1,1\n", [], "yes or lesson 1"),
        ("id,excused\na1,ill\n", [], "no lesson 'ill'"),
        ("id\na1\n", ["--extend", "a1", "soon"], "'soon' is not an extension"),
        ("id\na1\n", ["--excuse", "a11"], "Did you mean 'a1'?"),
        ("id,name\na1,A Student\na2,A Student\n", ["--excuse", "A Student"], "'a1' or 'a2'"),
        ("id\na1\n", ["--grace", "15"], "not a length of time"),
    ],
)
def test_an_unclear_allowance_changes_nothing(course, capsys, roster, arguments, words):
    write(course / "roster.csv", roster)
    before = contents(course)
    assert likelab("grade", EXAMPLE, "--course", course, *POLICY, *arguments) == 2
    assert words in capsys.readouterr().err
    assert contents(course) == before


@pytest.mark.parametrize(
    ("text", "seconds"), [("15m", 900), ("1h30min", 5400), ("+1.5 Days", 129_600), ("1w", 604_800)]
)
def test_lengths_of_time(text, seconds):
    assert read_seconds(text) == seconds
