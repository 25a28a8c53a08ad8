"""The quizzes, marked by small readers that follow the rules of Moodle and of Canvas.

Moodle's are in question/type/multianswer/questiontype.php and question/type/numerical/question.php.
Canvas's are in the qti_exporter gem's numeric_interaction.rb and in numerical_question.rb.
"""

import base64
import html
import io
import re
import zipfile
from decimal import ROUND_HALF_UP, Decimal
from urllib.parse import unquote
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from likelab.cli import main
from likelab.course.exam import pages, papers
from likelab.practice.authoring import Choice, Draft, Number, kind
from likelab.practice.problem import Problem
from likelab.syllabus import Syllabus

VERSIONS = 8
SOURCES = [
    each
    for each in papers.offered(Syllabus.of_sources().chosen([]), seed=1)
    if not (each.kind.needs_python or each.is_written)
]
GAP = re.compile(r"\{(\d*):(NUMERICAL|MULTICHOICE_V|SA):(.+?)(?<!\\)\}", re.DOTALL)
OPTION = re.compile(r"(=|%\d+%)?(.+?)(?:(?<![\\&])(?<!&amp;)#(.*))?", re.DOTALL)


def quiz(problems, form, title="Quiz"):
    exam = pages.Exam(title, 1, 20, [[each] for each in problems])
    return next(iter(pages.render(exam, form).values()))


def as_seen(text):
    """Moodle decodes a gap's text once, and the browser then reads it as HTML."""
    decoded = html.unescape(text or "").replace(r"\}", "}").replace(r"\#", "#")
    assert "<" not in decoded
    return html.unescape(decoded)


def moodle_gaps(question):
    for weight, sort, body in GAP.findall(question.findtext("questiontext/text")):
        options = [OPTION.fullmatch(each).groups() for each in re.split(r"(?<!\\)~", body)]
        yield int(weight), sort, options


def moodle_marks(sort, options, typed):
    """Whether the answer is right, and the feedback. The first option that matches decides."""
    for credit, answer, feedback in options:
        if sort == "NUMERICAL" and answer != "*":
            assert re.fullmatch(r"-?\d+\.\d+:\d+\.\d+", answer)
            value, tolerance = map(float, answer.split(":"))
            matches = abs(float(typed) - value) <= tolerance + 1e-14 * max(1, abs(value))
        else:
            matches = sort == "NUMERICAL" or as_seen(answer) == typed
        if matches:
            return credit == "=", as_seen(feedback)
    raise AssertionError(f"{typed} is not on offer")


def canvas_groups(content):
    archive = zipfile.ZipFile(io.BytesIO(content))
    manifest = ElementTree.fromstring(archive.read("imsmanifest.xml"))
    listed = {each.get("href") for each in manifest.iterfind(".//{*}file")}
    assert listed == set(archive.namelist()) - {"imsmanifest.xml"}
    items = manifest.find(".//{*}resource[@type='imsqti_xmlv1p2']/{*}file").get("href")
    return archive, ElementTree.fromstring(archive.read(items)).findall(".//{*}section/{*}section")


def canvas_marks(item, answer):
    """Whether a student who has this answer, and does as the item says, gets the marks."""
    rules = item.findall(".//{*}respcondition[{*}setvar]")
    options = {
        e.findtext(".//{*}mattext"): e.get("ident") for e in item.iterfind(".//{*}render_choice/*")
    }
    if options:
        return any(rule.findtext(".//{*}varequal") == options[answer] for rule in rules)
    scale = re.search(r"Multiply your answer by (\d+)", item.findtext(".//{*}mattext"))
    typed = Decimal(answer) * int(scale[1] if scale else 1)
    typed = typed.quantize(Decimal("0.0001"), ROUND_HALF_UP)
    ends = (
        [Decimal(rule.findtext(f".//{{*}}{end}")) for end in ("vargte", "varlte")] for rule in rules
    )
    return any(low <= typed <= high for low, high in ends)


def attempts(question, outside):
    """The answer and each slip, in full and rounded, and both sides of each end of its range."""
    if isinstance(question, Choice):
        return list(question.options)
    found = ["-12345.6"]
    for value in [question.value, *question.slips.values()]:
        margin = 0.01 * abs(value) if question.within is None else question.within
        found += [f"{value:.{digits}g}" for digits in (3, 4, 12)]
        found += [f"{value:.2g}"] if question.within is None else []
        found += [f"{value + side * 0.9999 * margin:.12g}" for side in (-1, 1)]
        found += [f"{value + side * (outside * margin or 0.01):.12g}" for side in (-1, 1)]
    return found


def assert_moodle_marks_alike(problems):
    questions = ElementTree.fromstring(quiz(problems, "moodle")).findall("question[@type='cloze']")
    for problem, question in zip(problems, questions, strict=True):
        text = question.findtext("questiontext/text")
        for part, (weight, sort, options) in zip(problem.parts, moodle_gaps(question), strict=True):
            assert weight == sum(part.marks)
            for typed in attempts(part.question, outside=1.0001):
                fault = problem.fault(part.question.name, typed)
                assert moodle_marks(sort, options, typed) == (not fault, fault), problem.seed
        figures = [base64.b64decode(each.text) for each in question.iter("file")]
        assert figures == [problem.png] * text.count("@@PLUGINFILE@@/figure.png")
        assert len(figures) == problem.has_figure
        assert "Answers." in question.findtext("generalfeedback/text")
    return questions


def is_blurred(question, typed):
    """Whether a wrong answer is too near to a right one for Canvas's four decimals."""
    if isinstance(question, Choice) or not question.fault(typed):
        return False
    rights = [*question.bounds(question.value), float(f"{question.value:.2g}")]
    blur = min(0.0001, question.margin(question.value) / 2)
    return any(abs(float(typed) - each) <= blur for each in rights)


def assert_canvas_marks_alike(problems):
    archive, groups = canvas_groups(quiz(problems, "canvas"))
    for place, (group, first) in enumerate(zip(groups, problems[0].parts, strict=True)):
        assert group.findtext(".//{*}selection_number") == "1"
        assert float(group.findtext(".//{*}points_per_item")) == sum(first.marks)
        for problem, item in zip(problems, group.findall("{*}item"), strict=True):
            question = problem.parts[place].question
            for typed in attempts(question, outside=1.51):
                is_right = problem.check(**{question.name: typed}).credit > 0
                assert canvas_marks(item, typed) == is_right or is_blurred(question, typed)
            for slip in getattr(question, "slips", {}).values():
                for typed in f"{slip:.12g}", f"{slip:.3g}", f"{slip:.2g}":
                    if problem.fault(question.name, typed) in map(problem.fill, question.slips):
                        assert not canvas_marks(item, typed), problem.seed
            images = re.findall('src="(.*?)"', item.findtext(".//{*}mattext"))
            files = [unquote(each).removeprefix("$IMS-CC-FILEBASE$/") for each in images]
            assert [archive.read(each) for each in files] == [problem.png] * problem.has_figure
    return groups


@pytest.mark.parametrize("source", SOURCES, ids=lambda source: source.name)
def test_every_kind_is_marked_as_in_practice(source):
    problems = [source.fresh() for _ in range(2 if source.example.has_figure else VERSIONS)]
    for question in assert_moodle_marks_alike(problems):
        assert "$" not in question.findtext("questiontext/text")
    assert_canvas_marks_alike(problems)


def only(*questions, statement="Data."):
    def probe(rng):
        return Draft({}, "", statement, questions, "Solved.")

    return [Problem("mine", kind("Probe")(probe), 0)]


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.floats(-6, 7), st.sampled_from([-1, 1]), st.sampled_from([None, 0.002, 0.02]))
def test_numbers_of_any_size(power, sign, share):
    value = sign * 10**power
    slips = {"Just over.": value * 1.11, "Turned.": -value}
    problems = only(Number("x", "Find it.", value, slips, within=share and share * abs(value)))
    assert_moodle_marks_alike(problems)
    assert_canvas_marks_alike(problems)


def test_an_authors_text_stays_text():
    awkward = r"""<script>&amp; a~b #1 {1:SA:=x} \} \ %50% ='"]]> &"""
    options = {awkward: awkward, "=b": awkward, "c\\": "No\\"}
    statement = "<script> {1:SA:=x} {#1} $x^{2:3}$ \x0c"
    problems = only(
        Choice("pick", statement, "=b", options),
        Number("x", "x", 1, {awkward: 2}),
        statement=statement,
    )
    text = assert_moodle_marks_alike(problems)[0].findtext("questiontext/text")
    assert "<script" not in text and "{#1}" not in text
    for group in assert_canvas_marks_alike(problems):
        pieces = group.iterfind(".//{*}mattext[@texttype='text/html']")
        assert not any("<script" in each.text for each in pieces)
    root = ElementTree.fromstring(quiz(problems, "moodle", title="/a & <b>/"))
    path = re.split("(?<!/)/(?!/)", root.findtext("question/category/text"))
    assert len(path) == 3 and "/a & <b>/" in path[1].replace("//", "/")


def test_a_moodle_quiz_has_a_category_for_each_kind_and_names_those_left_out(tmp_path, capsys):
    options = ["--lessons=1", "--format=moodle", "--versions=2"]
    for name in "ab":
        assert main(["exam", str(tmp_path / name), *options]) == 0
    said = capsys.readouterr().out
    assert "need Python: broadcasting" in said and "need a marker: derive-estimate" in said
    first, second = (
        [
            each.text
            for each in ElementTree.parse(tmp_path / name / "quiz.xml").iterfind("*/category/*")
        ]
        for name in "ab"
    )
    assert [each.split("/")[-1] for each in first[:2]] == [
        *("01 exponential-fit (4 marks)", "02 two-rates (5 marks)")
    ]
    assert len(first) == 5 and not set(first) & set(second)


def test_a_canvas_quiz_has_its_time_and_total_and_can_be_made_again(tmp_path):
    options = ["--kinds=life-test", "--format=canvas", "--duration=15", "--total=10", "--seed=4"]
    for _ in range(2):
        assert main(["exam", str(tmp_path), *options]) == 0
    archive, groups = canvas_groups((tmp_path / "quiz.zip").read_bytes())
    name = next(each for each in archive.namelist() if each.endswith("assessment_meta.xml"))
    meta = ElementTree.fromstring(archive.read(name))
    assert (meta.findtext("{*}time_limit"), meta.findtext("{*}points_possible")) == ("15", "10")
    assert [group.findtext(".//{*}points_per_item") for group in groups] == ["4", "2", "2", "2"]
    assert [len(group.findall("{*}item")) for group in groups] == [30] * 4
    asked = groups[2].findtext(".//{*}mattext")
    assert re.search("fans together.*failure rate.*only this part.*its standard error", asked, re.S)
