"""Names, archives and rosters."""

import stat
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from grading_support import EXAMPLE, grades, likelab, write, zipped
from likelab.grading.intake import archive
from likelab.grading.intake.attempts import choose_attempt
from likelab.grading.intake.class_list import ClassList
from likelab.grading.intake.filing import sort_by_student
from likelab.grading.intake.names import Student, owner_of, safe_key
from likelab.grading.intake.times import read_moment


def chosen(lesson, path):
    with archive.opened(path) as files:
        download = sort_by_student(files, EXAMPLE, [EXAMPLE])
        attempts = [choose_attempt(each, lesson.template) for each in download.files]
    return dict(zip((person.key for person in download.people), attempts, strict=True))


@pytest.mark.parametrize(
    ("path", "key", "number", "is_late"),
    [
        ("student-017.ipynb", "student-017", "", False),
        ("student-017 (2).ipynb", "student-017", "", False),
        ("Étudiant Un/work/exercises.ipynb", "Étudiant Un", "", False),
        ("student-017/exercises_2027_03_01.ipynb", "student-017", "", False),
        ("student-017/my_work_2027_03_01.ipynb", "student-017", "", False),
        ("onestudent_4411_90210_exercises-1.ipynb", "onestudent_4411", "4411", False),
        ("onestudent_LATE_4411_90210_my_2_3_work.ipynb", "onestudent_4411", "4411", True),
        ("anon_x7Kq2_4411_90210_exercises.ipynb", "anon_x7Kq2_4411", "4411", False),
        ("anon_x7Kq2_90210_exercises.ipynb", "anon_x7Kq2", "anon_x7Kq2", False),
        ("Étudiant Un_77_assignsubmission_file_/exercises.ipynb", "Étudiant Un", "77", False),
        ("Étudiant Un_77_assignsubmission_file/exercises.ipynb", "Étudiant Un", "77", False),
        ("Étudiant Un_77_assignsubmission_file_a_1_2_b.ipynb", "Étudiant Un", "77", False),
        (f"s17+{EXAMPLE}+2027-03-01 10:00:00.0 UTC+abc/exercises.ipynb", "s17", "", False),
    ],
)
def test_whose_file_it_is(path, key, number, is_late):
    person = owner_of(tuple(path.split("/")), EXAMPLE, [EXAMPLE])
    assert (person.key, person.canvas or person.moodle, person.is_late) == (key, number, is_late)


@pytest.mark.parametrize("path", ["notes.txt", "student-017/01-other/exercises.ipynb"])
def test_strays_and_other_lessons_are_nobodys(path):
    assert owner_of(tuple(path.split("/")), EXAMPLE, [EXAMPLE, "01-other"]) is None


@given(st.text())
def test_any_name_becomes_one_harmless_folder_name(name):
    key = safe_key(name)
    assert key.strip(". ") == key != ""
    assert not set(key) & set('/\\:*?"<>|\0\n')
    assert len(key.encode()) <= 121


@pytest.mark.parametrize(
    "name", ["../out.ipynb", "/out.ipynb", "a\\..\\..\\out.ipynb", "C:/o.ipynb"]
)
def test_a_path_outside_the_archive_is_refused_before_anything_is_filed(
    course, tmp_path, capsys, name
):
    download = zipped(tmp_path / "in.zip", {"student-001.ipynb": "{}", name: "{}"})
    assert likelab("grade", EXAMPLE, download, "--course", course) == 2
    assert "leads outside" in capsys.readouterr().err
    assert not (course / "submitted").exists()


def test_a_link_in_an_archive_is_refused(lesson, tmp_path):
    link = zipfile.ZipInfo("student-001.ipynb")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    with pytest.raises(ValueError, match="leads outside"):
        chosen(lesson, zipped(tmp_path / "in.zip", {link: "../solutions"}))


@pytest.mark.parametrize(("limit", "words"), [("MOST_FILES", "3 files"), ("MOST_BYTES", "unpack")])
def test_an_archive_past_a_limit_is_refused(lesson, tmp_path, monkeypatch, limit, words):
    monkeypatch.setattr(archive, limit, 2)
    with pytest.raises(ValueError, match=words):
        chosen(lesson, zipped(tmp_path / "in.zip", {f"{n}.ipynb": "{}" for n in range(3)}))


def test_one_oversized_file_concerns_only_its_student(lesson, work, tmp_path, monkeypatch):
    monkeypatch.setattr(archive, "LARGEST_FILE", 50_000)
    files = {"a.ipynb": work().text, "b.ipynb": work().text + " " * 50_000}
    attempts = chosen(lesson, zipped(tmp_path / "in.zip", files))
    assert not attempts["a"].problem
    assert "larger than" in attempts["b"].problem


def test_a_link_to_the_solutions_is_not_followed(lesson, tmp_path):
    try:
        (tmp_path / "a.ipynb").symlink_to(lesson.course.notebook("source", ".", EXAMPLE))
    except OSError:
        pytest.skip("This account may not make links.")
    assert "link" in chosen(lesson, tmp_path)["a"].problem


def test_a_zipped_folder_and_a_students_own_zip_are_opened(lesson, work, tmp_path):
    own = zipped(tmp_path / "own.zip", {"work/exercises.ipynb": work().text}).read_bytes()
    files = {"all/a/exercises.ipynb": work().text, "all/b/own.zip": own, "__MACOSX/._a": ""}
    attempts = chosen(lesson, zipped(tmp_path / "in.zip", files))
    assert {key: each.data for key, each in attempts.items()} == dict.fromkeys(
        "ab", work().text.encode()
    )


def test_an_empty_folder_and_a_listed_students_pdf_need_attention(course, tmp_path):
    (tmp_path / "in" / "a").mkdir(parents=True)
    for name in ("b.pdf", "syllabus.pdf"):
        write(tmp_path / "in" / name, "%PDF")
    write(course / "roster.csv", "a\nb\nc\n")
    assert likelab("grade", "0", "--course", course, tmp_path / "in") == 0
    statuses = {student: row["status"] for student, row in grades(course).items()}
    assert statuses == {"a": "needs-attention", "b": "needs-attention", "c": "missing"}


def test_the_latest_canvas_attempt_counts(lesson, work, tmp_path):
    first, second = work("first").text, work("second").text
    files = {"a_1_99_exercises.ipynb": first, "a_1_100_exercises-1.ipynb": second}
    assert chosen(lesson, zipped(tmp_path / "in.zip", files))["a_1"].data == second.encode()


def test_a_damaged_attempt_is_not_passed_over_for_an_untouched_copy(lesson, tmp_path):
    untouched = lesson.course.notebook("release", ".", EXAMPLE).read_bytes()
    files = {"a/exercises.ipynb": untouched, "a/exercises (1).ipynb": "", "b/x.pdf": ""}
    assert "empty" in chosen(lesson, zipped(tmp_path / "in.zip", files))["a"].problem


@pytest.mark.parametrize(
    ("name", "known", "user"),
    [
        ("team_1_103_9_x.ipynb", [], "103"),
        ("team_1_LATE_103_9_x.ipynb", [], "103"),
        ("class_2027_103_9_x.ipynb", ["103"], "103"),
        ("student_1_103_9_x.ipynb", ["1"], "1"),
        ("student_4411_90210_1_exercises.ipynb", [], "4411"),
        ("student_4411_90210_v_1_2_3_x.ipynb", [], "4411"),
        ("student_41_90210_01_exercises.ipynb", [], "41"),
    ],
)
def test_a_number_in_a_groups_name_is_not_a_canvas_id(name, known, user):
    download = sort_by_student([archive.File((name,), 0, bytes)], EXAMPLE, [EXAMPLE], known)
    assert [person.canvas for person in download.people] == [user]


@pytest.mark.parametrize(
    ("when", "sent"),
    [
        ("Mar 1, 2027 1159 PM", "03-01 23:59"),
        ("Mar 1, 2027 530 p.m.", "03-01 17:30"),
        ("1 mars 2027 11 h 59", "03-01 11:59"),
        ("2 févr. 2027 9h05", "02-02 09:05"),
        ("1 de abril de 2027 1659", "04-01 16:59"),
        ("1. März 2027 16_59 Uhr", "03-01 16:59"),
        ("2027-03-01 1659", "03-01 16:59"),
    ],
)
def test_brightspaces_times(when, sent):
    names = [f"51-9 - A Student - {when} - a - b.ipynb", f"51-9 - B Student - {when} - c.ipynb"]
    download = sort_by_student([archive.File((n,), 0, bytes) for n in names], EXAMPLE, [EXAMPLE])
    assert [person.key for person in download.people] == ["A Student", "B Student"]
    assert [(file.name, file.sent) for file in download.files[0]] == [
        ("a - b.ipynb", f"2027-{sent}:00")
    ]


@pytest.mark.parametrize("text", ["03/04/2027 10:00", "tomorrow", "March 1"])
def test_an_unclear_time_is_refused(text):
    with pytest.raises(ValueError, match="Write it as"):
        read_moment(text)


def test_a_file_named_after_a_canvas_student_keeps_their_way_back_to_canvas(lesson):
    students = ClassList(lesson.course, EXAMPLE)
    for name in ("astudent_101_7_exercises.ipynb", "astudent_101.ipynb"):
        students.enrol([owner_of((name,), EXAMPLE, [EXAMPLE])], on_roster=False)
    [student] = students.students.values()
    assert student.return_as == "astudent_101_7_exercises.ipynb"
    assert not students.identify(student.key, "s1").attention


def test_namesakes_and_ids_that_differ_only_in_case_stay_apart(lesson):
    students = ClassList(lesson.course, EXAMPLE)
    twins = [Student("A Student", "A Student", moodle=number) for number in "12"]
    people = [*twins, Student("ab", ids=["ab"]), Student("AB", ids=["AB"])]
    keys = ["A Student_1", "A Student_2", "ab", "AB~2"]
    assert [s.key for s in students.enrol(people, on_roster=False)] == keys
    assert [s.key for s in students.enrol(people[1::2], on_roster=False)] == keys[1::2]


def test_whose_sample_a_notebook_is_graded_on(lesson):
    students = ClassList(lesson.course, EXAMPLE)
    roster = [Student("s1", "Student One", ["s1"], ["one@example.org"]), Student("s2", ids=["s2"])]
    students.enrol(roster, on_roster=True)
    [found] = students.enrol([Student("onestudent_7", "onestudent", canvas="7")], on_roster=False)
    assert found.key == "s1"
    for typed, sample, is_flagged in [
        ("", "s1", False),
        ("S1", "S1", False),
        ("one@example.org", "one@example.org", False),
        ("s2", "s1", True),
        ("s9", "s9", True),
    ]:
        identity = students.identify("s1", typed)
        assert (identity.sample_id, bool(identity.attention)) == (sample, is_flagged)
