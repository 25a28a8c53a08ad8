"""From an LMS's download to the upload. The sheets follow Canvas's and Moodle's source code."""

import json
import os
import shutil
import zipfile
from datetime import timedelta, timezone

import nbformat
import pytest
from hypothesis import given
from hypothesis import strategies as st

from grading_support import (
    EXAMPLE,
    EXAMPLE_SOLUTIONS,
    contents,
    grade,
    likelab,
    mark_by_hand,
    read_rows,
    write,
    zipped,
)
from likelab.grading.course import Course
from likelab.grading.intake.roster import read_people, unread_dates
from likelab.grading.results.lms import Upload
from likelab.grading.results.upload_history import Cell
from likelab.grading.spreadsheet import read_spreadsheet

OURS = "00-example (11)"
CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,Notes,Quiz (10),00-example (11),Current Score
,,,,,,,Manual Posting,
    Points Possible,,,,,,5.00,18.00,(read only)
"Un, Étudiant",101,u1,s1,A,,4,{},80
"Two, Student",102,u2,s2,A,ill,3,{},60
"=1+1, Student",103,u3,s3,A,,2,{},40
"Four, Student",104,u4,s4,A,,-1,{},20
"""
GERMAN = """\
ID,Vollständiger Name,Status,Bewertung,Bestwertung,Zuletzt geändert (Abgabe),Zuletzt geändert (Bewertung)
Teilnehmer/in7,Étudiant Un,ok,,"100,00",-,-
Teilnehmer/in8,A Student,ok,,"100,00",-,-
Teilnehmer/in9,A Student,ok,,"100,00",-,-
"""  # noqa: E501
GROUPS = """\
Identifier,Full name,Email address,Status,Group,Grade,Maximum Grade,Last modified (submission),Last modified (grade)
Participant 7,Student One,s1@example.org,Submitted for grading,R&D_1,,9.00,-,-
Participant 8,Student Two,s2@example.org,Submitted for grading,R&D_1,,9.00,-,-
Participant 9,Student Three,s3@example.org,Submitted for grading,Default group,,9.00,-,-
Participant 3,Student Four,s4@example.org,No submission,Blue,,9.00,-,-
"""  # noqa: E501
WORKSHEET = """\
Identifier,Full name,Status,Grade,Maximum Grade,Grade can be changed,Last modified (submission),Last modified (grade),Feedback comments
Participant 7,Student One,"Submitted for grading - Extension granted until: Friday, 5 March 2027, 5:00 PM",,100.00000,Yes,"Thursday, 4 March 2027, 9:30 AM",-,
Participant 8,Student Two,Submitted for grading - 30 mins late,,100.00000,Yes,"Monday, 1 March 2027, 5:30 PM",-,Old
Participant 9,Student Three,Submitted for grading - Graded,55.00000,100.00000,Yes,-,"Tuesday, 2 March 2027, 9:00 AM",
Participant 10,Student Four,Submitted for grading,,100.00000,No,-,-,
"""  # noqa: E501


def uploaded(course, kind="canvas", key="ID", column=OURS):
    rows = read_rows(course / "grades" / f"{EXAMPLE}-{kind}.csv")
    return {row[key]: row[column] for row in rows if row[key]}


@pytest.fixture
def export(tmp_path):
    """Writes Canvas's export with these cells in our column, each newer than the last."""

    def make(*cells):
        number = len(list(tmp_path.glob("export*")))
        path = write(tmp_path / f"export{number}.csv", CANVAS.format(*cells, *[""] * 4))
        os.utime(path, (number, number))
        return path

    return make


@pytest.fixture
def canvas(work, flawed, tmp_path):
    files = {
        "unétudiant_101_7_exercises.ipynb": work("s1").text,
        "twostudent_LATE_102_8_my work.ipynb": flawed("u2"),
    }
    return zipped(tmp_path / "submissions.zip", files)


@pytest.fixture
def groups(work, flawed, tmp_path):
    files = {
        "Ramp;D 1_3_assignsubmission_file/exercises.ipynb": flawed("s2"),
        "Default group_assignsubmission_file/exercises.ipynb": work("s3").text,
    }
    return zipped(tmp_path / "groups.zip", files)


def test_canvas_gets_only_settled_marks_in_our_column(course, canvas, work, export):
    with zipfile.ZipFile(canvas, "a") as download:
        download.writestr("11student_103_9_exercises.ipynb", work("s1").text)
    sheet = export()
    rows = grade(course, canvas, "--lms", sheet)
    assert {key: (row["score"], row["status"]) for key, row in rows.items()} == {
        "unétudiant_101": ("9", "graded"),
        "twostudent_102": ("7", "graded"),
        "11student_103": ("9", "needs-attention"),
        "fourstudent_104": ("", "missing"),
    }
    assert "late" in rows["twostudent_102"]["note"]
    assert uploaded(course) == {"101": "18", "102": "14"}

    grade(course, "--lms", sheet, "--accept", "s3", "--excuse", "s4")
    assert (course / "grades" / f"{EXAMPLE}-canvas.csv").read_text("utf-8").splitlines() == [
        "Student,ID,SIS User ID,SIS Login ID,Section,00-example (11)",
        "Points Possible,,,,,18.00",
        '"Un, Étudiant",101,u1,s1,A,18',
        '"Two, Student",102,u2,s2,A,14',
        '"\'=1+1, Student",103,u3,s3,A,18',
        '"Four, Student",104,u4,s4,A,EX',
    ]
    upload = course / "grades" / f"{EXAMPLE}-canvas.csv"
    assert likelab("grade", EXAMPLE, "--course", course, "--lms", upload) == 2
    assert sheet.read_text(encoding="utf-8") == CANVAS.format(*[""] * 4)


def test_a_decision_in_canvas_is_kept_until_it_is_overwritten(course, canvas, export, capsys):
    stale, decided = export(), export("EX", "16.00", "5.00")
    rows = grade(course, canvas, "--lms", decided)
    assert (uploaded(course), rows["unétudiant_101"]["status"]) == ({}, "excused")
    assert "unétudiant_101 (EX), twostudent_102 (16.00; likelab has 14)" in capsys.readouterr().out
    grade(course, "--lms", stale)
    assert uploaded(course) == {}

    grade(course, "--lms", decided, "--overwrite", "s2")
    grade(course, "--lms", decided)
    assert uploaded(course) == {"102": "14"}
    rows = grade(course, "--lms", decided, "--overwrite")
    assert uploaded(course) == {"101": "18", "102": "14"}
    assert rows["unétudiant_101"]["status"] == "graded"


def test_likelab_corrects_its_own_marks_and_no_others(course, canvas, export, capsys):
    grade(course, canvas, "--lms", export())
    for student in ("unétudiant_101", "twostudent_102"):
        mark_by_hand(course, student, loglik=1)
    after = export("18.00", "15.00")
    grade(course, "--lms", after)
    assert uploaded(course) == {"101": "16"}
    assert "older than the last upload" in capsys.readouterr().out

    # The 16 may have been uploaded, so the 18 in this export proves nothing.
    mark_by_hand(course, "unétudiant_101", loglik=None)
    grade(course, "--lms", after)
    assert uploaded(course) == {"101": "18"}

    # Without a record, as in a course of format 1, no cell is known to be likelab's.
    (course / "records" / EXAMPLE / "lms.json").unlink()
    grade(course, "--lms", export("16.00", "16.00"))
    assert uploaded(course) == {}


@given(st.lists(st.tuples(st.booleans(), st.sampled_from(["1", "2", "3", "EX"]))))
def test_a_value_that_likelab_never_wrote_is_a_decision(events):
    cell, ours = Cell("column"), set()
    for time, (is_written, value) in enumerate(events):
        if is_written:
            cell.written.append(value)
            ours.add(value)
        else:
            cell.see(value, time)
            assert cell.is_decision or value in ours


def test_a_mark_that_is_put_back_by_hand_is_a_decision():
    cell = Cell("column", written=["14", "16"])
    cell.see("16.00", 1)
    assert not cell.is_decision
    cell.see("14.00", 2)
    assert cell.is_decision


def test_a_decision_counts_even_in_an_export_that_seems_older():
    cell = Cell("column", written=["14"])
    for value, exported, is_decision in [("14", 2, False), ("EX", 1, True), ("14", 2, False)]:
        cell.see(value, exported)
        assert cell.is_decision == is_decision


@pytest.mark.parametrize("is_export_later", [False, True])
def test_a_roster_of_ids_reaches_canvass_students(course, work, export, tmp_path, is_export_later):
    write(course / "roster.csv", "id,excused\ns1,yes\ns2,\n")
    files = {"unetudiant_101_1_a.ipynb": work("s1").text, "two_102_2_a.ipynb": work("s2").text}
    download = zipped(tmp_path / "download.zip", files)
    if is_export_later:
        grade(course, download)
    for _ in range(2):
        rows = grade(course, download, "--lms", export())
        statuses = sorted(row["status"] for row in rows.values())
        assert statuses == ["excused", "graded", "missing", "missing"]
        assert uploaded(course) == {"101": "EX", "102": "18"}
    assert is_export_later or {"s1", "s2"} <= set(rows)


def test_a_canvas_group_shares_its_mark_and_gets_feedback_that_opens(
    course, flawed, work, export, tmp_path, capsys
):
    own = zipped(tmp_path / "own.zip", {"a.ipynb": work("s4").text}).read_bytes()
    files = {
        "team_1_101_7_a.ipynb": flawed("s2"),
        "team_1_101_8_b.pdf": "",
        "four_104_9_a.zip": own,
    }
    grade(course, zipped(tmp_path / "download.zip", files), "--lms", export())
    assert "give it as --roster: team1_101\n" in capsys.readouterr().out
    text = "name,canvas_user_id,login_id,group_name\n"
    text += "Un,101,s1,Team_1\nTwo,102,s2,Team_1\nThree,103,s3,Blue\nFour,104,s4,Blue\n"
    rows = grade(course, "--lms", export(), "--roster", write(tmp_path / "groups.csv", text))
    assert uploaded(course) == {"101": "14", "102": "14", "104": "18"}
    assert "Handed in by the group Team_1." in rows["twostudent_102"]["note"]
    with zipfile.ZipFile(course / "grades" / f"{EXAMPLE}-feedback.zip") as returned:
        assert returned.namelist() == ["four_104_9_a.zip", "team1_101_7_a.ipynb"]
        assert zipfile.ZipFile(returned.open("four_104_9_a.zip")).namelist() == ["feedback.html"]
        notebook = nbformat.reads(returned.read("team1_101_7_a.ipynb").decode(), 4)
    nbformat.validate(notebook)
    assert "Feedback on" in notebook.cells[0].outputs[0].data["text/html"]


def test_a_roster_of_addresses_extends_one_of_moodles_namesakes(course, work, tmp_path):
    write(course / "roster.csv", "id,email,extension\na1,a@x.org,2d\nb1,b@x.org,\n")
    text = "Identifier,Full name,Email address,Grade,Maximum Grade,submitted,Last modified (grade)"
    for who in ("P7,A Student,a@x.org", "P8,A Student,b@x.org"):
        text += f"\n{who},,9,2027-03-02 09:00,-"
    files = {f"A Student_{n}_assignsubmission_file/a.ipynb": work().text for n in (7, 8)}
    download, sheet = zipped(tmp_path / "download.zip", files), write(tmp_path / "sheet.csv", text)
    rows = grade(course, download, "--lms", sheet, "--due=2027-03-01 17:00", "--late-penalty=10")
    assert set(rows) == {"a1", "b1"}
    assert uploaded(course, "moodle", "Identifier", "Grade") == {"P7": "9", "P8": "8.1"}


def test_canvas_with_split_names_semicolons_and_a_new_column(tmp_path):
    text = (
        "\ufeffLastName;FirstName;ID;SIS Login ID;Section\n    Points Possible;;;;\n"
        "Un;Étudiant;101;s1;A\nStudent;Test;9;x;A\n"
    )
    sheet = read_spreadsheet(write(tmp_path / "export.csv", text))
    [(row, person)] = read_people(sheet).items()
    assert (person.key, person.name, person.ids) == ("unetudiant_101", "Un, Étudiant", ["s1"])
    assert Upload.plan(sheet, EXAMPLE, None).filled({row: "7"}, 9).decode().splitlines() == [
        "LastName;FirstName;ID;SIS Login ID;Section;00-example",
        "Points Possible;;;;;9",
        "Un;Étudiant;101;s1;A;7",
    ]


def test_an_unclear_canvas_column_is_asked_for_once(tmp_path):
    text = CANVAS.format(*"1234").replace(EXAMPLE, "Week 1")
    sheet = read_spreadsheet(write(tmp_path / "export.csv", text))
    for heading in (None, "ID"):
        with pytest.raises(ValueError, match="--column"):
            Upload.plan(sheet, EXAMPLE, heading)
    upload = Upload.plan(sheet, EXAMPLE, "week 1")
    assert (
        upload.heading == Upload.plan(sheet, EXAMPLE, None, upload.title).heading == "Week 1 (11)"
    )


def test_moodle_in_german_with_namesakes_and_a_shared_id(course, work, flawed, tmp_path):
    files = {
        "Étudiant Un_7_assignsubmission_file_/exercises.ipynb": flawed("x1"),
        "A Student_8_assignsubmission_file_/exercises.ipynb": work("x2").text,
        "A Student_9_assignsubmission_file_/exercises.ipynb": work("x2").text,
    }
    sheet = write(tmp_path / "worksheet.csv", GERMAN)
    rows = grade(course, zipped(tmp_path / "download.zip", files), "--lms", sheet)
    assert "same id" in rows["A Student_8"]["note"]
    assert rows["A Student_9"]["status"] == "needs-attention"
    assert grade(course, "--lms", sheet, "--accept", "A Student_9") == grade(course, "--force")
    marks = uploaded(course, "moodle", "ID", "Bewertung")
    assert marks == {"Teilnehmer/in7": "77,78", "Teilnehmer/in9": "100"}
    with zipfile.ZipFile(course / "grades" / f"{EXAMPLE}-feedback.zip") as returned:
        assert {name.split("/")[0] for name in returned.namelist()} == {
            name.split("/")[0] for name in files
        }


def test_a_worksheets_extensions_maximum_locks_and_marks_are_respected(
    course, work, tmp_path, capsys
):
    names = {7: "One", 8: "Two", 9: "Three", 10: "Four"}
    files = {
        f"Student {n}_{i}_assignsubmission_file/a.ipynb": work().text for i, n in names.items()
    }
    sheet = write(tmp_path / "worksheet.csv", WORKSHEET)
    policy = ["--due", "2027-03-01 17:00+01:00", "--late-penalty", 10, "--lms", sheet]
    rows = grade(course, zipped(tmp_path / "download.zip", files), *policy)
    assert (rows["Student One"]["score"], rows["Student Two"]["score"]) == ("9", "8.1")
    with Course(course).gradebook() as book:
        book.find_grade("loglik", "exercises", EXAMPLE, "Student One").extra_credit = 1
        book.db.commit()
    assert grade(course, "--lms", sheet)["Student One"]["score"] == "10"
    assert (course / "grades" / f"{EXAMPLE}-moodle.csv").read_text("utf-8").splitlines() == [
        "Identifier,Full name,Grade,Last modified (grade)",
        "Participant 7,Student One,100,-",
        "Participant 8,Student Two,90,-",
    ]
    said = capsys.readouterr().out
    assert "skips a mark above it: Student One" in said
    assert "Student Three (55.00000; likelab has 100)" in said
    assert "would skip them: Student Four" in said
    people = read_people(read_spreadsheet(sheet), timezone(timedelta(hours=1)))
    assert people[1].time == "2027-03-01 16:30:00"

    stale = write(tmp_path / "stale.csv", WORKSHEET.replace("Extension granted until", "Other"))
    assert grade(course, "--lms", stale)["Student One"]["score"] == "10"
    assert grade(course, "--lms", stale, "--revoke", "Student One")["Student One"]["score"] == "7"


OVERRIDES = """\
Identifier,Full name,Status,Allow submissions from,Due date,Cut-off date,Grade,Maximum Grade,Last modified (submission),Last modified (grade)
Participant 7,One,Submitted for grading,,"Friday, 5 March 2027, 5:00 PM",,,9.00,"Thursday, 4 March 2027, 9:30 AM",-
Participant 8,Two,Submitted for grading,,"Monday, 1 March 2027, 5:00 PM",,,9.00,"Thursday, 4 March 2027, 9:30 AM",-
Participant 9,Three,"Submitted for grading - Extension granted until: Friday, 5 March 2027, 5:00 PM -  - ",,"Monday, 1 March 2027, 5:00 PM",,,9.00,"Thursday, 4 March 2027, 9:30 AM",-
Participant 10,Four,Submitted for grading,"Monday, 1 February 2027, 9:00 AM",,,,9.00,"Thursday, 4 March 2027, 9:30 AM",-
"""  # noqa: E501
LATE = ["--due", "2027-03-01 17:00+01:00", "--late-penalty", 10]


def test_a_due_date_in_a_new_zone_needs_the_worksheet_again(course, work, tmp_path, capsys):
    files = {"Student Two_8_assignsubmission_file/a.ipynb": work().text}
    sheet = ["--lms", write(tmp_path / "sheet.csv", WORKSHEET)]
    grade(course, zipped(tmp_path / "download.zip", files), *sheet)
    policy = ["--due=2027-03-01 17:45+11:17", "--late-penalty=10"]  # nobody's local zone
    assert likelab("grade", EXAMPLE, "--course", course, *policy) == 2
    assert "Give their sheet again" in capsys.readouterr().err
    assert grade(course, *policy, *sheet)["Student Two"]["score"] == "9"  # handed in at 17:30
    assert grade(course, "--due=2027-03-01 17:15+11:17")["Student Two"]["score"] == "8.1"


def test_an_overridden_due_date_counts_and_takes_no_extension_back(course, work, tmp_path, capsys):
    names = {7: "One", 8: "Two", 9: "Three", 10: "Four"}
    files = {f"{n}_{i}_assignsubmission_file/a.ipynb": work().text for i, n in names.items()}
    sheet = write(tmp_path / "worksheet.csv", OVERRIDES)
    rows = grade(course, zipped(tmp_path / "download.zip", files), "--lms", sheet, *LATE)
    assert [rows[name]["score"] for name in names.values()] == ["9", "6.3", "9", "6.3"]
    said = capsys.readouterr().out
    assert said.count("has until 2027-03-05 17:00") == said.count("has until") == 2
    assert "only in English" not in said
    write(sheet, OVERRIDES.replace("Extension granted until: Friday, 5 March 2027, 5:00 PM", ""))
    assert grade(course, "--lms", sheet) == rows


def test_an_extension_in_german_is_reported_with_advice_that_works(course, work, tmp_path, capsys):
    status = "Zur Bewertung abgegeben - Verlängert bis: Freitag, 5. März 2027, 17:00"
    sheet = write(tmp_path / "worksheet.csv", GERMAN.replace("ok", f'"{status}"', 1))
    roster = write(tmp_path / "roster.csv", "name,submitted\nÉtudiant Un,2027-03-04 09:30\n")
    files = {"Étudiant Un_7_assignsubmission_file/a.ipynb": work().text}
    sheets = ["--lms", sheet, "--roster", roster]
    rows = grade(course, zipped(tmp_path / "download.zip", files), *sheets, *LATE)
    said = capsys.readouterr().out
    assert rows["Étudiant Un"]["score"] == "6.3"
    assert '--extend STUDENT "2027-03-05 17:00"' in said
    assert f"  Étudiant Un (Status: {status})" in said
    rows = grade(course, *sheets, "--extend", "Étudiant Un", "2027-03-05 17:00")
    assert rows["Étudiant Un"]["score"] == "9"


@pytest.mark.parametrize(
    "date",
    [
        "viernes, 5 de marzo de 2027, 17:00",
        "perjantaina 5. maaliskuuta 2027, 17.00",
        "vendredi 5 mars 2027, 17 h 00",
        "2027年 03月 5日(金曜日) 17:00",
    ],
)
def test_unread_dates_are_found_in_any_language(tmp_path, date):
    usual = date.replace("5", "1")
    text = (
        "ID;Name;Nr;State;From;Due;Note;Max;At (work);At (note)\n"
        f"P7;One;2027.15;ok - {date};{usual};{usual};;9;{date};-\n"
        f"P8;Two;2027.16;ok - 2 d 16 h;{usual};{date};;9;{date};-\n"
    )
    assert unread_dates(read_spreadsheet(write(tmp_path / "worksheet.csv", text))) == {
        f"State: ok - {date}": ["One"],
        f"Due: {usual}": ["One"],
        f"Due: {date}": ["Two"],
    }


@pytest.mark.parametrize("order", ["together", "worksheet later, in German"])
def test_each_member_of_a_moodle_group_gets_its_mark(course, groups, tmp_path, order):
    text, columns = GROUPS, ["Identifier", "Grade"]
    if order != "together":
        assert list(grade(course, groups)) == ["Default group", "Ramp;D 1"]
        header = "ID,Name,E-Mail,Status,Gruppe,Bewertung,Bestwertung,Am (Abgabe),Am (Bewertung)"
        text, columns = "\n".join([header, *GROUPS.splitlines()[1:]]), ["ID", "Bewertung"]
    sheet = write(tmp_path / "worksheet.csv", text)
    rows = grade(course, *[groups] * (order == "together"), "--lms", sheet)
    assert {key: (row["score"], row["status"]) for key, row in rows.items()} == {
        "Student One": ("7", "graded"),
        "Student Two": ("7", "graded"),
        "Student Three": ("9", "graded"),
        "Student Four": ("", "missing"),
    }
    marks = {"Participant 7": "7", "Participant 8": "7", "Participant 9": "9"}
    assert uploaded(course, "moodle", *columns) == marks
    assert grade(course, groups) == rows
    with zipfile.ZipFile(course / "grades" / f"{EXAMPLE}-feedback.zip") as returned:
        assert len(returned.namelist()) == 2
    rows = grade(course, "--excuse", "Ramp;D 1")
    assert [key for key in rows if rows[key]["status"] == "excused"] == [
        "Student One",
        "Student Two",
    ]


def test_an_older_moodle_gives_each_member_a_copy(course, flawed, tmp_path):
    folders = ["Ramp;D 1-Student One_7", "Ramp;D 1-Student Two_8"]
    files = {f"{each}_assignsubmission_file_/a.ipynb": flawed("s2") for each in folders}
    grade(course, zipped(tmp_path / "old.zip", files), "--lms", write(tmp_path / "w.csv", GROUPS))
    marks = uploaded(course, "moodle", "Identifier", "Grade")
    assert marks == {"Participant 7": "7", "Participant 8": "7"}


def test_moodles_rounding_is_no_decision_and_a_draft_is_noted(course, flawed, tmp_path, capsys):
    text = "Identifier,Full name,Status,Grade,Maximum Grade,Last modified (grade)\n"
    text += "Participant 7,One,Draft (not submitted),{},100,-\n"
    download = zipped(tmp_path / "in.zip", {"One_7_assignsubmission_file/a.ipynb": flawed()})
    sheet = write(tmp_path / "sheet.csv", text.format(""))
    assert "draft" in grade(course, download, "--lms", sheet)["One"]["note"]
    assert uploaded(course, "moodle", "Identifier", "Grade") == {"Participant 7": "77.78"}
    assert "before the feedback zip" in capsys.readouterr().out
    grade(course, "--lms", write(sheet, text.format("78")))
    assert uploaded(course, "moodle", "Identifier", "Grade") == {}
    mark_by_hand(course, "One", loglik=1)
    grade(course, "--lms", sheet)
    assert uploaded(course, "moodle", "Identifier", "Grade") == {"Participant 7": "88.89"}
    grade(course, "--lms", write(sheet, text.format("88")))
    assert "One (88; likelab has 88.89)" in capsys.readouterr().out


def test_moodle_gets_commas_and_a_time_that_it_can_read(tmp_path):
    text = 'ID;Name;Bewertung;Bestwertung;Am (Bewertung)\nT7;One;5;9;"1. März 2027, 17:00"\n'
    os.utime(path := write(tmp_path / "worksheet.csv", text), (86_400, 86_400))
    filled = Upload.plan(read_spreadsheet(path), EXAMPLE, None).filled({0: "7"}, 9)
    assert filled.decode().splitlines()[1] == "T7,One,7,1970-01-02 00:00:00+00:00"


NO_GROUPS = GROUPS.replace(",Group,", ",Other,")
BAD_SHEETS = {
    "participant 3 is Student Four": NO_GROUPS,
    "lists none of the students": GERMAN,
    "graded on a scale": GROUPS.replace("Maximum Grade", "Scale"),
    "Last modified (grade)": GROUPS.replace("(grade)", ""),
    "Maximum Grade of Participant 7": GROUPS.replace("9.00", "#REF!", 1),
    "have been moved": GROUPS.replace("Identifier,Full name", "Full name,Identifier"),
    "has 4 cells": GROUPS.partition(",Blue")[0],
    "has 10 cells": GROUPS.replace("Student Two", "Two, Student"),
    "'soon' is not an extension": GROUPS.replace("No submission", "Extension granted until: soon"),
    "neither a Canvas": "First name,Last name,Grade\nStudent,One,\n",
}


@pytest.mark.parametrize("words", BAD_SHEETS)
def test_a_bad_sheet_changes_nothing(course, groups, tmp_path, capsys, words):
    before, sheet = contents(course), write(tmp_path / "worksheet.csv", BAD_SHEETS[words])
    assert likelab("grade", EXAMPLE, groups, "--course", course, "--lms", sheet) == 2
    assert words in capsys.readouterr().err
    assert contents(course) == before


def test_a_bad_download_changes_nothing(course, work, tmp_path, capsys):
    cells = [{"cell_type": "code", "source": "check('other')"}]
    other = json.dumps({"cells": cells, "metadata": {"likelab": {"lesson": "01-other"}}})
    twins = {f"Blue_{n}_assignsubmission_file/a.ipynb": work().text for n in (1, 2)}
    damaged = zipped(tmp_path / "damaged.zip", {"a.ipynb": work().text})
    damaged.write_bytes(damaged.read_bytes()[:200] + b"\0" * 9 + damaged.read_bytes()[209:])
    sheet = ["--lms", write(tmp_path / "worksheet.csv", GROUPS)]
    before = contents(course)
    for words, arguments in {
        "It belongs to 01-other": [zipped(tmp_path / "other.zip", {"a.ipynb": other})],
        "Two groups are called Blue": [zipped(tmp_path / "twins.zip", twins), *sheet],
        "damaged at a.ipynb": [damaged],
    }.items():
        assert likelab("grade", EXAMPLE, *arguments, "--course", course) == 2
        assert words in capsys.readouterr().err
    assert contents(course) == before


@pytest.mark.parametrize("folder", ["course", "new"])
def test_solutions_are_installed_only_once_the_input_is_good(course, groups, tmp_path, folder):
    key = shutil.copytree(EXAMPLE_SOLUTIONS, tmp_path / "fork") / EXAMPLE / "exercises.py"
    write(key, key.read_text("utf-8").replace('"survival",', '"survival", points=4,'))
    root, update = course.with_name(folder), ["--solutions", tmp_path / "fork"]
    bad, good = write(tmp_path / "bad.csv", NO_GROUPS), write(tmp_path / "good.csv", GROUPS)
    before = contents(tmp_path)
    for arguments in [groups, "--lms", bad], [good], [groups, "--excuse", "nobody"]:
        assert likelab("grade", EXAMPLE, *arguments, "--course", root, *update) == 2
        assert contents(tmp_path) == before
    assert grade(root, groups, "--lms", good, *update)["Student Three"]["score"] == "11"
    assert grade(root)["Student Three"]["max_score"] == "11"


RECEIPT = "Name: Student One (s_1)\r\nAssignment: Week_1_2\r\nDate Submitted: {}\r\n"


def test_blackboard_gives_the_student_and_the_time_of_the_attempt_graded(
    course, work, flawed, tmp_path
):
    first, second = (f"Week_1_2_s_1_attempt_2027-03-0{day}-09-00-00" for day in (1, 2))
    files = {
        f"{first}_exercises.ipynb": flawed("s_1"),
        f"{second}_mine.ipynb": work("s_1").text,
        f"{second}.txt": RECEIPT.format("Tuesday, March 2, 2027 5:01:00 PM EST"),
        f"{second}_timestamp.txt": "2027-01-01 00:00:00 UTC",
        "Week_1_2_t2_attempt_2027-03-01-16-59-59_exercises.ipynb": work("t2").text,
        "Week_1_2_t2_attempt_2027-03-09-10-00-00_notes.pdf": "",
        "Week_1_2_u3_attempt_2027-03-01-10-00-00.txt": "",
    }
    rows = grade(course, zipped(tmp_path / "gradebook.zip", files))
    assert list(rows) == ["s_1", "t2", "u3"]
    rows = grade(course, "--due", "2027-03-01 17:00-05:00", "--late-penalty", 10)
    assert [row["score"] for row in rows.values()] == ["7.2", "9", ""]
    assert "24 h 1 min late" in rows["s_1"]["note"]


def test_brightspace_gives_the_student_and_the_time_of_the_attempt_graded(
    course, work, flawed, tmp_path
):
    files = {
        "index.html": "",
        "51-9 - Student One - Mar 1, 2027 1201 AM - exercises.ipynb": flawed("s1"),
        "51-9 - Student One - Mar 1, 2027 530 PM - my - work.ipynb": work("s1").text,
        "52-9 - A Student - 1 March, 2027 1659/exercises.ipynb": work().text,
        "53-9 - A Student - 2027年3月1日 1659/exercises.ipynb": flawed(),
        "54-9 - Étudiant Un - 28 février 2027 9 h 00 - a.ipynb": flawed(),
        "54-9 - Étudiant Un - 1 mars 2027 11 h 59 - a.ipynb": work().text,
        "54-9 - Student Two - 1 mars 2027 11 h 59 - a.ipynb": flawed(),
    }
    roster = write(tmp_path / "roster.csv", "Username,Last Name,First Name\n#s1,One,Student\n")
    policy = ["--due", "2027-03-01 17:00+01:00", "--late-penalty", 10, "--roster", roster]
    rows = grade(course, zipped(tmp_path / "download.zip", files), *policy)
    scores = {key: row["score"] for key, row in rows.items()}
    assert (scores.pop("Étudiant Un"), scores.pop("Student Two")) == ("9", "7")
    assert scores == {"s1": "8.1", "A Student_52": "9", "A Student_53": "7"}
    assert grade(course, tmp_path / "download.zip", *policy) == rows
    assert "0 h 30 min late" in rows["s1"]["note"]
    assert "time of handing in is unknown" in rows["A Student_53"]["note"]
