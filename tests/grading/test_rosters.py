"""A roster is read as people save it, or refused. No extension is dropped."""

from datetime import date

import openpyxl
import pytest

from grading_support import EXAMPLE, write
from likelab.grading.course import Course
from likelab.grading.intake.enrolment import current_class, enrol
from likelab.grading.spreadsheet import read_spreadsheet

DAY = 86_400


def extensions(course):
    students = current_class(Course(course), EXAMPLE).students
    return {key: each.extensions.get("roster.csv", 0) for key, each in students.items()}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_lists_of_students(course, encoding):
    for text in [
        "é1\né2\n",
        "# Exported: today\né1\né2\n",
        "Statistics 101\n\nstudent\r\né1\r\n\r\né2\r\nTotal: 2\r\n",
        "ID;First name;Last name\né1;Student;One\né2;Student;Two\n",
        "id,first_name,last_name,email\né1,Student,One,\né2,Student,Two,\n",
    ]:
        (course / "roster.csv").write_bytes(text.encode(encoding))
        assert list(extensions(course)) == ["é1", "é2"], text


def test_extensions_in_any_layout_and_spelling(course):
    texts = [
        "# Exported: 2027-03-01, 17:00\nid,extension\na,2d\nb,\n",
        "Statistics, spring, group 1;;\n;;\nid;name;extension\na;A, B;2d\nb;;n/a\n",
        "sep=;\nid;extension (days)\na;2,0\nb;0\n",
        ",,\n,Student ID,Extension\n,a,48 hrs\n,b,\n",
        "id | extension\na | 2 days\nid | extension\nb |\n",
        '# id\textension\n"a"\t+2d\n# b has none\nb\n',
        "id,extension,extension reason,section\na,2d,ill,2D\nb,,,3H\n",
        "id,extension,Extension 00 (hours)\na,1w,48\nb,,\n",
    ]
    headings = ["Extension (days)", "extension_days", "ExtensionDays", "Days of extension"]
    headings += ["Extra days", "EXTENTION [d]", "Ext. days", "00-example extension (days)"]
    headings += ["Extension in days, week 0", "Extensión (days)"]
    for text in texts + [f'id,"{heading}"\na,2\nb,\n' for heading in headings]:
        write(course / "roster.csv", text)
        assert extensions(course) == {"a": 2 * DAY, "b": 0}, text


def test_a_roster_that_begins_like_canvass_export(course):
    write(course / "roster.csv", "Student,ID,Extra days\nA,17,2\n")
    assert extensions(course) == {"a_17": 2 * DAY}
    write(
        course / "roster.csv", "ID,Section,Student,Extra days (5)\n,,Points Possible,\n17,1,A,2\n"
    )
    assert extensions(course) == {"a_17": 0}


def test_a_workbook(course):
    book = openpyxl.Workbook()
    for row in [["Class list"], [], ["id", "Extension (days)", "Deadline 00"], [17, 1.5]]:
        book.active.append(row)
    book.active.append([18, None, date(2027, 3, 5)])
    book.create_sheet("Plan").append(["Week 1"])
    book.save(course / "Roster.xlsx")
    opened = Course(course)
    opened.settings.utc_offsets[EXAMPLE] = 0
    students = current_class(opened, EXAMPLE).students
    assert {key: [*each.extensions.values()] for key, each in students.items()} == {
        "17": [1.5 * DAY],
        "18": ["2027-03-05 23:59:59"],
    }


def test_another_roster_does_not_hide_the_courses_extensions(course, tmp_path):
    write(course / "roster.csv", "id,extension\na,2d\n")
    other = read_spreadsheet(write(tmp_path / "section.csv", "id\na\nb\n"))
    students = enrol(Course(course), EXAMPLE, other).students.students
    assert students["a"].extensions == {"roster.csv": 2 * DAY}


def test_what_may_lose_a_student_or_an_extension_is_refused(course):
    for text, words in {
        "id\na\na\n": "more than once",
        "": "empty",
        "x,y\n1,2\n": "needs a column",
        "\xd0\xcf\x11" + "\0" * 500: "not a CSV",
        "PK\3\4": "not a CSV",
        "Spring term\na\nb\n": "begins with 'Spring term'",
        "id extension\na 2d\n": "begins with 'id extension'",
        "id,name,extension\na,Student, One,2d\n": "more cells",
        "id,extension\n,2d\na,\n": "names no student",
        "id,Aufschub\na,2d\n": "'2d' under 'Aufschub'",
        "id,Allowance (days)\na,2\n": "head the column",
        "id,extension project\na,2d\n": "head the column",
        "id,extension days,extension hours\na,2,3\n": "Keep one",
    }.items():
        write(course / "roster.csv", text)
        with pytest.raises(ValueError, match=words):
            extensions(course)
