"""The term in one sheet. The example lesson stands for three weeks."""

import os
import shutil

import pytest
from hypothesis import given
from hypothesis import strategies as st

from awkward_class import Work
from grading_support import (
    EXAMPLE,
    EXAMPLE_SOLUTIONS,
    WRITTEN,
    course_with,
    likelab,
    mark_by_hand,
    read_rows,
    write,
    zipped,
)
from likelab.course.authoring.new_course import init_course
from likelab.grading.results.totals import weighted_percentage

WEEKS = ["01-a", "02-b", "03-c"]


@pytest.fixture(scope="module")
def pristine(tmp_path_factory):
    root = tmp_path_factory.mktemp("term")
    for week in WEEKS:
        shutil.copytree(EXAMPLE_SOLUTIONS / EXAMPLE, root / "solutions" / week)
    init_course(root / "course", root / "solutions")
    return root / "course"


@pytest.fixture
def term(pristine, tmp_path):
    return shutil.copytree(pristine, tmp_path / "term")


def grade_week(term, week, files, *arguments):
    download = zipped(term.parent / "download.zip", files)
    assert likelab("grade", week, download, "--course", term, *arguments) == 0


def totals(term, *arguments):
    assert likelab("totals", "--course", term, *arguments) == 0
    return {row["student"]: row for row in read_rows(term / "grades" / "totals.csv")}


def test_weights_drops_excusals_and_missing_or_unsettled_work(term, work, flawed):
    write(term / "roster.csv", "id,excused\na,\nb,02\nc,\nd,\ne,all\n")
    full = work().text
    grade_week(term, 1, {"a.ipynb": full, "b.ipynb": flawed(), "c.ipynb": "{"})
    grade_week(term, 2, {"a.ipynb": flawed()})
    assert totals(term)["a"]["total"] == "88.89"
    late = ["--due", "2020-01-01", "--extend", "d", "2999-01-01"]
    grade_week(term, 3, {"b.ipynb": full, "c.ipynb": full}, *late)

    rows = totals(term, "--weights", "3=2")
    assert [rows["b"][f"{week} (of 9)"] for week in WEEKS] == ["7", "EX", "9"]
    assert {key: (row["total"], row["so_far"], row["status"]) for key, row in rows.items()} == {
        "a": ("44.44", "44.44", "final"),  # (9 + 7 + 2 * 0) / (4 * 9)
        "b": ("92.59", "92.59", "final"),  # (7 + 2 * 9) / (3 * 9)
        "c": ("", "66.67", "open"),
        "d": ("", "0", "open"),
        "e": ("", "", "excused"),
    }
    assert rows["c"]["note"] == "01-a: needs-attention. 02-b: missing."
    assert rows["d"]["03-c (of 9)"] == "not due"
    rows = totals(term, "--weights", "3=2", "--drop", 1)
    assert [(rows[key]["total"], rows[key]["dropped"]) for key in "ab"] == [
        ("88.89", "03-c"),
        ("100", "01-a"),
    ]


def test_a_lesson_that_awaits_grading_is_named_once(term, work, capsys):
    for student in "ab":
        write(term / "submitted" / student / "02-b" / "exercises.ipynb", work().text)
    rows = totals(term).values()
    assert {(row["02-b (of 9)"], row["total"]) for row in rows} == {("not graded", "")}
    said = "".join(capsys.readouterr())
    assert "Not graded yet: 02-b. Run likelab grade for each.\nTotals" in said


@pytest.mark.release
def test_moodles_namesakes_are_followed_from_week_to_week(term, work, flawed, tmp_path):
    header = "Identifier,Full name,Email address,Grade,Maximum Grade,Last modified (grade)\n"
    for week, (one, two) in [(1, (7, 8)), (2, (18, 17))]:
        text = f"P{one},A Student,one@example.org,,9,-\nP{two},A Student,two@example.org,4,9,-\n"
        files = {f"A Student_{one}_assignsubmission_file/a.ipynb": flawed()}
        grade_week(term, week, files, "--lms", write(tmp_path / "sheet.csv", header + text))
    rows = {row["id"]: row for row in totals(term).values()}
    assert {key: row["total"] for key, row in rows.items()} == {
        "one@example.org": "77.78",
        "two@example.org": "44.44",
    }
    assert "the LMS holds 4" in rows["two@example.org"]["note"]

    grade_week(term, 3, {f"A Student_{n}_assignsubmission_file/a.ipynb": "" for n in (27, 28)})
    assert {row["status"] for row in totals(term).values()} == {"open"}


def canvas_export(term, *rows):
    """Weeks 1 and 2 are out of 18 in Canvas. Each export is newer than the last."""
    text = "Student,ID,Section,01-a (1),02-b (2)\nPoints Possible,,,18,18\n"
    text += "".join(
        f"{name},{n},A,{row}\n" for n, (name, row) in enumerate(zip("ab", rows, strict=True), 1)
    )
    number = len([*term.parent.glob("export*")]) + 1
    os.utime(path := write(term.parent / f"export{number}.csv", text), (number, number))
    return path


def test_no_final_total_disagrees_with_the_export(term, work, flawed):
    def outcomes(*arguments):
        return [row["total"] for row in totals(term, "--lessons", 1, *arguments).values()]

    files = {"a_1_5_x.ipynb": work().text, "b_2_6_x.ipynb": flawed()}
    grade_week(term, 1, files, "--lms", canvas_export(term, ",", ","))
    assert outcomes() == outcomes("--lms", canvas_export(term, "18,", "14,")) == ["100", "77.78"]
    assert outcomes("--lms", canvas_export(term, "EX,", "B+,")) == ["", ""]

    # Canvas's late policy has taken a tenth, which next week's export shows.
    grade_week(term, 2, files, "--lms", canvas_export(term, "16.20,", "14,"))
    assert outcomes() == ["90", "77.78"]

    # A correction that Canvas does not hold yet.
    grade_week(term, 1, {"b_2.ipynb": work().text}, "--lms", canvas_export(term, "16.2,", "14,"))
    gradebook = (term / "gradebook.db").read_bytes()
    assert outcomes() == ["90", ""]
    assert outcomes("--lms", canvas_export(term, "16.2,", "18,")) == ["90", "100"]
    assert (term / "gradebook.db").read_bytes() == gradebook
    other = write(term.parent / "other.csv", "Student,ID,Section,Quiz (9)\na,1,A,\n")
    assert likelab("totals", "--course", term, "--lms", other) == 2


def test_brightspaces_namesakes_are_called_as_in_the_lesson(term, work):
    files = {f"{n}-5 - A Student - Mar 1, 2027 459 PM/a.ipynb": work().text for n in (7, 8)}
    grade_week(term, 1, files)
    assert set(totals(term)) == {"A Student_7", "A Student_8"}
    grade_week(term, 2, {"7-6 - A Renamed - Mar 8, 2027 459 PM/a.ipynb": work().text})
    assert [row["total"] for row in totals(term).values()] == ["100", "50"]


def test_a_pending_written_mark_holds_back_the_total_and_the_upload(tmp_path):
    lesson = course_with(tmp_path, WRITTEN, written=True)
    term, notebook = lesson.course.root, Work(lesson, "")
    notebook.cell("interpret")["source"] = "An answer."
    export = write(tmp_path / "export.csv", "Student,ID,Section\nA Student,1,A\n")
    grade_week(term, 0, {"astudent_1_2_a.ipynb": notebook.text}, "--lms", export)
    assert read_rows(term / "grades" / f"{EXAMPLE}-canvas.csv") == []
    [row] = totals(term).values()
    assert (row[f"{EXAMPLE} (of 12)"], row["total"], row["status"]) == ("pending", "", "open")
    mark_by_hand(term, "astudent_1", interpret=1.5)
    assert totals(term)["astudent_1"]["total"] == "87.5"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "Grade a lesson first"),
        (["--lessons", 1, "--drop", 1], "would leave none"),
        (["--lessons", 1, "--weights", "2=1"], "is not counted"),
        (["--lessons", 1, "--weights", "1=-1"], "Write it as 12=3"),
    ],
)
def test_an_unclear_request_is_refused(pristine, capsys, arguments, words):
    assert likelab("totals", "--course", pristine, *arguments) == 2
    assert words in capsys.readouterr().err


@given(st.lists(st.tuples(st.floats(0, 1), st.integers(1, 5)), min_size=1), st.integers(0, 4))
def test_dropping_never_lowers_a_total(lessons, drop):
    shares, weights = (dict(enumerate(column)) for column in zip(*lessons, strict=True))
    total, dropped = weighted_percentage(shares, weights, drop)
    assert len(dropped) == min(drop, len(lessons) - 1)
    assert total <= weighted_percentage(shares, weights, drop + 1)[0] + 1e-6
    assert 100 * min(shares.values()) - 1e-6 <= total <= 100 * max(shares.values()) + 1e-6
