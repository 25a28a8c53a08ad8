import pytest
from hypothesis import given
from hypothesis import strategies as st

from likelab import paths
from likelab.lesson_files import needed_by
from likelab.syllabus import Syllabus, title_of


def write(path, text=""):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def syllabus_of(folder, text):
    write(folder / "claims" / "lesson.py", "# %% [markdown]\n# # Motor claims\n")
    write(folder / "syllabus.toml", text)
    return Syllabus.of_sources(folder)


def test_a_lesson_is_the_lecturers_if_they_have_it_and_otherwise_ours(tmp_path):
    write(tmp_path / "04-incomplete-data" / "exercises.py")
    course = syllabus_of(tmp_path, '\ufefflessons = [7, "claims", "04", "01-likelihood"]')
    ours = paths.checkout() / "solutions"
    assert list(course.folders.values()) == [
        ours / "07-nested-models",
        tmp_path / "claims",
        tmp_path / "04-incomplete-data",
        ours / "01-likelihood",
    ]
    assert [title_of(course.find(each)) for each in ("claims", 1)] == [
        "Motor claims",
        "1. Likelihood",
    ]
    assert [folder.name[:2] for folder in course.chosen(["1-7"])] == ["07", "04", "01"]
    assert [folder.name[:2] for folder in course.chosen(["1,claims"])] == ["cl", "01"]


def test_without_a_list_the_lessons_are_the_folders_own_by_name(tmp_path):
    for name in ("b", "a"):
        write(tmp_path / name / "lesson.py")
    assert list(Syllabus.of_sources(tmp_path).folders) == ["a", "b"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('lessons = ["01-likelihod"]', "no lesson '01-likelihod'"),
        ('lessons = ["01-likelihood", 1]', "01-likelihood twice"),
        ('lessons = ["claims" "01"]', "not valid TOML.*line 1"),
        ("title = “Loss”", "straight quotes"),
        ('lesson = ["claims"]', "no setting 'lesson'"),
        ('lessons = "claims"', "must be a list"),
        ("lessons = []", "is empty"),
        ('lessons = ["../claims"]', "not a path"),
        ('lessons = ["empty"]', "has no lesson.py or exercises.py"),
        ('front_page = "front.md"', "front.md, which does not exist"),
        ('lessons = ["claims"]\n[parts]\nOne = "01"', "part 'One'"),
    ],
)
def test_a_mistake_is_named(tmp_path, text, cause):
    (tmp_path / "empty").mkdir()
    with pytest.raises(ValueError, match=cause):
        syllabus_of(tmp_path, text)


@given(st.text(st.characters(exclude_categories=["Cs", "Cc", "Zs", "Zl", "Zp"]), min_size=1))
def test_any_title_and_heading_survive_being_written(tmp_path_factory, title):
    folder = tmp_path_factory.mktemp("course")
    written = Syllabus(folder, title, {"claims": folder}, {"claims": title}).as_toml()
    course = syllabus_of(folder, written)
    assert (course.title, course.parts) == (title, {"claims": title})


def test_a_part_starts_at_its_first_lesson_that_is_left(tmp_path):
    course = syllabus_of(tmp_path, "lessons = [1, 2, 3, 4]\n[parts]\nA = 1\nB = 3\nC = 4")
    left = course.only(["02-newton-raphson", "04-incomplete-data"])
    assert left.parts == {"02-newton-raphson": "A", "04-incomplete-data": "C"}


def test_only_data_and_what_is_named_go_with_a_lesson(tmp_path):
    names = [
        "data/a.csv",
        "b.csv",
        "c.png",
        "inner.py",
        "marks.csv",
        "notes.md",
        "exam.py",
        "model.py",
    ]
    for name in [*names, "data/.DS_Store"]:
        write(tmp_path / name)
    write(tmp_path / "explorers.py", "import inner")
    text = """from explorers import one\nimport exam\nll.datasets.load("b")\n![A curve](c.png)
    The model gives the marks; see your notes."""
    assert set(needed_by(text, tmp_path)) == {*names[:4], "explorers.py"}
