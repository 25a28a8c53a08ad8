import re
import shutil
import subprocess
import zipfile

import pytest

import likelab as ll
from browser_support import unavailable
from likelab.cli import main
from likelab.course.exam import papers
from likelab.paths import checkout
from likelab.practice.text import to_html
from likelab.syllabus import Syllabus


def exam(out, *options):
    assert main(["exam", str(out), *options]) == 0
    return {path.name: path.read_text("utf-8", "replace") for path in out.iterdir()}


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


def test_a_new_lesson_works_in_every_format_and_may_share_a_kinds_name(tmp_path, capsys):
    own = tmp_path / "mine"
    assert main(["new", str(own), "--lesson", "pumps", "--lesson", "fans"]) == 0
    options = f"--solutions={own}", "--lessons=pumps,fans", "--versions=3", "--total=10"
    for form in ("html", "markdown", "moodle", "canvas"):
        exam(tmp_path / form, *options, f"--format={form}")
        assert "pumps/pump-life,fans/pump-life\n" in capsys.readouterr().out
    assert main(["exam", str(tmp_path / "no"), *options, "--kinds=pump-life"]) == 2
    assert "Write pumps/pump-life or fans/pump-life" in capsys.readouterr().err
    assert "<td>fans</td>" in exam(tmp_path / "one", *options, "--kinds=fans/pump-life")["key.html"]


def test_a_fixed_question_repeats_and_so_do_few_variants_in_a_quiz(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(papers, "_TRIES", 100)
    own = tmp_path / "solutions" / "mine"
    own.mkdir(parents=True)
    (own / "lesson.py").touch()
    (own / "exam.py").write_text(
        "from likelab.practice.authoring import *\n"
        "@kind('Fixed')\n"
        "def fixed(rng):\n"
        "    return Draft({}, '', 'Think.', [Choice('a', 'Is it?', 'y', {'y': '', 'n': 'No.'})])\n"
        "@kind('Few')\n"
        "def few(rng):\n"
        "    n = rng.randint(1, 4)\n"
        "    return Draft(locals(), 'n', 'Take @n.', [Number('x', 'Double it.', 2 * n)])\n"
    )
    options = f"--solutions={own.parent}", "--versions=5"
    assert exam(tmp_path / "quiz", *options, "--format=moodle")["quiz.xml"].count("Take 2.") in (
        1,
        2,
    )
    assert "few repeats, as its variants number only 3" in capsys.readouterr().out
    assert "Think." in exam(tmp_path / "paper", *options, "--kinds=fixed")["paper-05.html"]
    assert main(["exam", str(tmp_path / "no"), *options]) == 2
    assert "too few variants: 3" in capsys.readouterr().err


@pytest.fixture(scope="module")
def sources():
    offered = papers.offered(Syllabus.of_sources().chosen([]), seed=2)
    return [each for each in offered if not each.kind.needs_python]


def test_versions_differ_only_in_numbers_and_not_always_in_the_conclusion(sources):
    names = ["new-model", "halve-the-step", "stephens-table", "poisson-test", "contribution"]
    drawn = papers.draw(papers.named(sources, names, ""), 12, None)
    for problems in zip(*drawn, strict=True):
        assert len({re.sub(r"[\d.]+", "", each.statement) for each in problems}) == 1
        assert len({each.working.count("|") for each in problems}) == 1
        assert len({each.statement for each in problems}) == 12
    assert {paper[2].answer["reject"] for paper in drawn} == {"yes", "no"}


@pytest.mark.parametrize("marks", [None, 10, 150])
def test_a_paper_has_the_main_goals_and_a_written_question_and_fills_its_time(sources, marks):
    chosen = papers.choose(sources, 5, marks)
    assert {each.lesson for each in chosen if each.kind.main} == {each.lesson for each in sources}
    names = {each.kind.name for each in chosen}
    assert {"two-intervals", "deductible-and-limit", "likelihood-ratio"} <= names
    assert any(each.is_written for each in chosen)
    if marks == 150:
        assert 147 <= sum(each.model.marks for each in chosen) <= 150


def test_every_lesson_has_something_to_show_and_explain(sources):
    written = [each for each in sources if each.is_written]
    assert {each.lesson for each in written} == {each.lesson for each in sources}
    for problem in (each.fresh() for each in written for _ in range(4)):
        labels = " ".join(part.label for part in problem.parts).lower()
        assert "show that" in labels and "explain" in labels
        page = to_html(f"{problem!r}\n\n{problem.working_and_answers}")
        assert not re.search(r"[$\\@]|\*\*", page), problem.kind


@pytest.mark.parametrize("total", [1, 7, 20, 21, 37, 100])
def test_marks_add_up_to_the_total_in_proportion_to_the_work(sources, total):
    chosen = papers.named(sources, ["newton-step", "derive-profile", "pearson-statistic"], "")
    plain, scaled = (
        [
            mark
            for problem in papers.draw(chosen, 1, each)[0]
            for part in problem.parts
            for mark in part.marks
        ]
        for each in (None, total)
    )
    assert sum(scaled) == total and min(scaled) > 0
    assert scaled == pytest.approx([mark * total / sum(plain) for mark in plain], abs=0.999)


def test_the_paper_states_its_time_and_total_and_too_little_time_is_reported(tmp_path, capsys):
    paper = exam(tmp_path, "--lessons=4,7", "--duration=10", "--total=50")["paper-01.html"]
    assert "10 minutes" in paper and "50 marks in all" in paper
    assert sum(map(float, re.findall(r'"marks">\[(.*?)\]', paper))) == 50
    assert re.search(r"work for about \d\d minutes, not 10", capsys.readouterr().out)


def test_pandoc_keeps_the_tables_formulas_and_figure(tmp_path):
    if not shutil.which("pandoc"):
        unavailable("pandoc was not found.")
    exam(tmp_path, "--format=markdown", "--kinds=both-directions,information-matrix,read-qq")
    for name, tables in ("paper-01", 3), ("key", 1):
        subprocess.run(["pandoc", f"{name}.md", "-o", f"{name}.docx"], cwd=tmp_path, check=True)
        with zipfile.ZipFile(tmp_path / f"{name}.docx") as word:
            body = word.read("word/document.xml").decode()
        assert body.count("<w:tbl>") == tables and "<m:m>" in body  # a matrix
        assert not re.search(r"[$|\\]|Caption", body)
        assert ("<w:drawing>" in body) == (name != "key")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--lessons 7-1", "as in 1-7"),
        ("--lessons 11-16", "no lesson '16'"),
        ("--lessons 1 --versions 0", "at least 1"),
        ("--lessons 1 --total 0", "--total must be at least 1"),
        ("--lessons 1 --format canvas --kinds derive-estimate", "that can be done in a quiz"),
        ("--lessons 3 --kinds weibull-fit", "no kind 'weibull-fit' that can be done on paper"),
        ("--lessons 7 --kinds nested-or-not --versions 200", "too few variants"),
    ],
)
def test_a_bad_request_writes_nothing(tmp_path, capsys, options, message):
    assert main(["exam", str(tmp_path / "out"), *options.split()]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_figures_drawn_on_other_cores_are_the_same(monkeypatch):
    def figures():
        sources = papers.offered([Syllabus.of_sources().find(1)], seed=1)
        chosen = [next(each for each in sources if each.example.has_figure)]
        return [problem.png for (problem,) in papers.draw(chosen, 2, None)]

    here = figures()
    monkeypatch.setattr(papers, "_FEW_FIGURES", 0)
    assert figures() == here and here[0] != here[1]
