import re

import pytest

import likelab as ll
from likelab.cli import main
from likelab.paths import checkout


def exam(out, *options):
    assert main(["exam", str(out), *options]) == 0
    return {path.name: path.read_text(encoding="utf-8") for path in out.iterdir()}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return exam(tmp_path_factory.mktemp("exam"), "--lessons=1-3,5", "--versions=3", "--seed=8")


def test_papers_are_offline_typeset_and_give_nothing_away(files):
    assert len(files) == 5
    for page in files.values():
        assert "<math" in page
        assert not re.search(r'<script|<link|https?:|src="(?!data:)|\$|\\', page)
    assert not re.search(r"seed[= ]|Answers|ll\.practice", files["all-papers.html"])


def test_no_two_papers_share_a_question(files):
    questions = re.findall("<h2>Question.*?</section>", files["all-papers.html"], re.DOTALL)
    assert len(set(questions)) == len(questions) == 3 * 9


def test_the_key_answers_the_papers(files):
    calls = re.findall(r'practice\("(.*?)", "(.*?)", seed=(\d+)\)', files["key.html"])
    answers = iter(re.findall("<td><strong>(.*?)</strong>", files["key.html"]))
    assert {lesson[:2] for lesson, _, _ in calls} == {"01", "02", "03", "05"}
    for position, (lesson, kind, seed) in enumerate(calls):
        problem = ll.practice(lesson, kind, int(seed))
        assert problem.check(**{name: next(answers) for name in problem.answer}).status == "right"
        words = re.split(r"[$\n]", problem.statement)[0]
        assert words in files[f"paper-0{3 * position // len(calls) + 1}.html"]


def test_a_seed_repeats_the_papers_however_many_are_asked_for(files, tmp_path):
    again = exam(tmp_path, "--lessons=5,1-3", "--seed=8")
    assert again["paper-01.html"] == files["paper-01.html"]


def test_without_a_seed_the_key_says_how_to_repeat_the_exam(tmp_path):
    options = "--lessons=5", "--kinds=stephens-table", "--title=<i>Resit</i>"
    first = exam(tmp_path, *options)
    assert (
        exam(tmp_path, *options, *re.search(r"--seed \d+", first["key.html"])[0].split()) == first
    )
    assert "Stephens's table</strong>" in first["paper-01.html"]
    assert "&lt;i&gt;Resit" in first["paper-01.html"]
    assert exam(tmp_path / "other", *options)["paper-01.html"] != first["paper-01.html"]


def test_a_file_of_the_same_name_is_kept_and_nothing_is_written(tmp_path, capsys):
    (tmp_path / "key.html").write_text("mine")
    assert main(["exam", str(tmp_path), "--lessons=1", "--kinds=two-rates"]) == 2
    assert "key.html is there already" in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_an_instructors_own_problems(tmp_path):
    own = tmp_path / "solutions" / "13-mine"
    own.mkdir(parents=True)
    (own / "lesson.py").touch()
    manual = (checkout() / "docs" / "exams.md").read_text(encoding="utf-8")
    (own / "practice.py").write_text(re.search("```python(.*?)```", manual, re.DOTALL)[1], "utf-8")
    files = exam(tmp_path / "out", "--lessons=13", f"--solutions={own.parent}")
    assert "median" in files["paper-01.html"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--lessons 7-1", "as in 1-7"),
        ("--lessons 11-13", "no lesson '13'"),
        ("--lessons 1 --versions 0", "at least 1"),
        ("--lessons 3 --kinds weibull-fit", "no kind 'weibull-fit' that can be done on paper"),
        ("--lessons 7 --kinds nested-or-not --versions 200", "too few variants"),
    ],
)
def test_a_bad_request_writes_nothing(tmp_path, capsys, options, message):
    assert main(["exam", str(tmp_path / "out"), *options.split()]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
