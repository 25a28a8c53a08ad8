"""``likelab new``, and building what it makes. tests/packaging takes such a course to its end."""

import json
import re
import tomllib

import pytest

import likelab as ll
from grading_support import contents, likelab, write
from likelab.course.authoring.references import require_references
from likelab.grading.links import linked, stranded
from likelab.grading.notebooks import lesson_notebook
from likelab.paths import checkout
from likelab.syllabus import Syllabus


@pytest.fixture
def own(tmp_path):
    assert likelab("new", tmp_path / "own", "--lesson", "claims") == 0
    write(tmp_path / "own" / "syllabus.toml", 'lessons = ["claims"]')
    return tmp_path / "own"


def test_a_new_folder_lists_our_lessons_and_holds_none(tmp_path):
    assert likelab("new", tmp_path / "loss-models") == 0
    course = Syllabus.of_sources(tmp_path / "loss-models")
    assert (course.title, course.folders) == ("Loss models", Syllabus.of_sources().folders)
    assert not list(course.root.glob("*/"))


@pytest.mark.parametrize(
    "listing", ['lessons = ["claims"]', 'title = "[a]"\nlessons = [\n "claims" # [b]\n]\n[parts]']
)
def test_a_lesson_is_added_to_a_list_however_it_is_written(own, listing):
    write(own / "syllabus.toml", listing)
    assert likelab("new", own, "--lesson", "fires", "--lesson", "4") == 0
    settings = tomllib.loads((own / "syllabus.toml").read_text(encoding="utf-8"))
    assert settings == tomllib.loads(listing) | {
        "lessons": ["claims", "fires", "04-incomplete-data"]
    }


@pytest.mark.parametrize("lesson", ["claims", "../up", "99-mine", "a b"])
def test_new_overwrites_nothing(own, lesson):
    before = contents(own.parent)
    assert likelab("new", own, "--lesson", "fires", "--lesson", lesson) == 2
    assert contents(own.parent) == before


def test_the_first_lesson_builds_and_a_dropped_one_leaves_no_file(own, monkeypatch, capsys):
    monkeypatch.chdir(own)
    assert likelab("build", "--verify") == 0
    built = own / "_build" / "lessons"
    monkeypatch.chdir(built / "claims")
    assert (ll.datasets.load("pumps").n, ll.practice("claims").kind) == (16, "pump-life")
    with pytest.raises(ValueError, match="no lesson '9'"):
        ll.practice(9)
    monkeypatch.chdir(own)
    write(own / "syllabus.toml", 'lessons = ["fires"]')
    write(own / "fires" / "lesson.py", "# %% [markdown]\n# # Fires\n# As in lessons 2 and 5.")
    assert likelab("build", "--check") == 1
    assert likelab("build") == 0
    assert sorted(path.name for path in built.rglob("*")) == [
        "fires",
        "lesson.ipynb",
        "syllabus.toml",
    ]
    assert "not in this course: 2 (1x), 5 (1x)" in capsys.readouterr().out


def test_a_data_file_beside_the_lesson_is_found_and_handed_out(own):
    (own / "claims" / "data" / "pumps.csv").rename(own / "claims" / "pumps.csv")
    assert likelab("build", "--solutions", own) == 0
    assert (own / "_build" / "lessons" / "claims" / "pumps.csv").is_file()


@pytest.mark.parametrize(
    ("missing", "cause"),
    [
        ("data/pumps.csv", "loads the data set 'pumps'"),
        ("practice.py", "shows practice problems"),
        ("exercises.py", "links to exercises.ipynb"),
    ],
)
@pytest.mark.parametrize("command", ["build", "book", "course init term"])
def test_a_missing_file_is_named_before_any_work(own, missing, cause, command, capsys, monkeypatch):
    monkeypatch.chdir(own.parent)
    (own / "claims" / missing).unlink()
    before = contents(own.parent)
    assert likelab(*command.split(), "--solutions", own) == 2
    assert cause in capsys.readouterr().err
    assert contents(own.parent) == before


def test_a_renumbered_lesson_cannot_show_anothers_practice(tmp_path, capsys):
    assert likelab("new", tmp_path, "--lesson", "5", "--lesson", "6") == 0
    (tmp_path / "05-distance-tests").rename(tmp_path / "06-distance-tests")
    (tmp_path / "06-chi-square").rename(tmp_path / "05-chi-square")
    (tmp_path / "syllabus.toml").unlink()
    assert likelab("build", "--solutions", tmp_path) == 2
    assert 'Write ll.practice("05-chi-square")' in capsys.readouterr().err


@pytest.mark.parametrize(
    ("order", "closing"),
    [
        ("1, 2", "(exercises.ipynb). Then [lesson 2](../02-newton-raphson/lesson.ipynb) finds"),
        ("1, 4, 2", "(exercises.ipynb). The next lesson is [4. Incomplete data](../04-inc"),
        ("2, 1", "(exercises.ipynb).\\n"),
    ],
)
def test_the_link_to_the_next_lesson_follows_the_order(tmp_path, order, closing):
    write(tmp_path / "syllabus.toml", f"lessons = [{order}]")
    course = Syllabus.of_sources(tmp_path)
    notebook = linked(lesson_notebook(course.find(1) / "lesson.py"), course, leads_on=True)
    assert closing in json.dumps(notebook)
    assert stranded("Lessons 1, 2 and 9, or lesson 10.", course) == {9: 1, 10: 1}


@pytest.mark.parametrize("name", ["loss-models", "likelihood-inference"])
def test_a_term_plan_has_twelve_weeks_on_its_own_lessons(name):
    course = Syllabus.of_sources(checkout() / "solutions" / "plans" / name)
    require_references(course, list(course.folders.values()))
    plan = course.front_page.read_text(encoding="utf-8")
    assert re.findall(r"^\| (\d+) \|", plan, re.M) == [str(week) for week in range(1, 13)]
    assert list(dict.fromkeys(re.findall(r"\(lessons/(.*?)/", plan))) == list(course.folders)
