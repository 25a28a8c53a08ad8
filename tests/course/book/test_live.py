"""Lesson 1 in JupyterLite, from a static server, as a student uses it."""

import csv
import json
import re
import zipfile
import zlib

import nbformat
import pytest

from accessibility import violations
from browser_support import chromium, watch
from likelab import cli, progress
from live_support import Student, build_live_alone, pyodide_folder, right_answers, serving

pytestmark = pytest.mark.release

LESSON = "01-likelihood"
EXERCISES = f"{LESSON}/exercises.ipynb"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("served") / "course"
    return build_live_alone(folder, pyodide_folder(), [LESSON])


@pytest.fixture
def student(site):
    with serving(site) as host, chromium() as browser:
        yield Student(browser, host)


def move_a_slider(student):
    widget = next(student.widgets())
    picture = widget.locator("img")
    assert len(picture.get_attribute("alt").split()) > 4
    before = picture.get_attribute("src")
    widget.locator(".noUi-handle").first.press("ArrowRight")
    widget.locator(f"img:not([src='{before}'])").wait_for()


def every_output_is_accessible(student):
    assert "0.00" in student.page.get_by_role("slider", name="Rate").first.get_attribute(
        "aria-valuetext"
    )
    for cell in student.cells():
        if any("data" in output for output in cell.get("outputs", ())):
            outputs = student.select(cell["id"]).locator(".jp-Cell-outputArea")
            if "alt" in cell["metadata"]:
                assert outputs.locator("img").get_attribute("alt") == cell["metadata"]["alt"]
            assert violations(outputs) == []


def solve_a_practice_problem(student):
    cell = student.append("problem = ll.practice(1, seed=1)\nproblem")
    shown = student.append("import json; print(json.dumps(problem.answer))")
    answers = json.loads(student.run(cell, shown))
    form = student.select(cell)
    for letter, (name, value) in zip("abcd", answers.items(), strict=False):
        if isinstance(value, str):
            form.get_by_label(f"({letter})").select_option(label=value)
        else:
            form.get_by_placeholder(name, exact=True).fill(str(value))
    form.get_by_role("button", name="Check").click()
    form.get_by_text("You have solved 1 of").wait_for()


def upload_to_the_workbench(student, file):
    file.write_text("hours\n10\n20\n60\n", encoding="utf-8")
    cell = student.append("widgets.workbench()")
    student.run(cell)
    bench = student.select(cell)
    bench.get_by_label("exponential", exact=True).check()
    with student.page.expect_file_chooser() as chooser:
        bench.get_by_role("button", name="Your file").click()
    chooser.value.set_files(file)
    bench.locator(".answer, [role=alert]").first.wait_for()
    assert "Half fail by about 21 hours" in bench.inner_text()  # 30 log 2


def test_a_lesson_runs_with_its_widgets_practice_and_workbench(student, tmp_path):
    faults = watch(student.page)
    student.page.goto(f"{student.host.address}/live/lab/index.html?path={LESSON}/lesson.ipynb")
    assert "Loading Python" in student.page.inner_text("#likelab-python")
    student.wait_for(f"{LESSON}/lesson.ipynb")
    student.wait_for_python()
    student.command("notebook:run-all-cells")
    assert student.faults() == []
    move_a_slider(student)
    every_output_is_accessible(student)
    assert sum(student.host.sent.values()) < 45e6
    solve_a_practice_problem(student)
    upload_to_the_workbench(student, tmp_path / "pumps.csv")
    # The library imports pandas, which the site sends only then.
    assert student.run(student.append('ll.datasets.table("aircondit7").size')) == "24"
    assert "100 units" in student.run(student.append('ll.read_sample("../data/yarn.csv");'))
    assert "Source:" in student.run(student.append("ll.fit??"))
    # These files come only when they are opened.
    assert "def mean(" in student.run(student.append("import inspect; inspect.getsource(np.mean)"))
    filtered = "from scipy import signal; signal.medfilt([1, 9, 2]).tolist()"
    assert student.run(student.append(filtered)) == "[1, 2, 2]"
    assert student.faults() == []
    assert (faults.outside_requests, faults.console_errors) == ([], [])


def test_the_file_panel_keeps_bytes_and_enter_works_in_the_workbench(student, tmp_path):
    text = "hours;id\r\n10;Kühler\r\n20;Öl\r\n60;Düse\r\n"
    files = {f"{code}.csv": text.encode(code) for code in ("cp1252", "utf-16", "utf-8-sig")}
    files["chunks.txt"] = bytes(range(256)) * 9000  # above 1 MB it goes in pieces
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    page, execute = student.page, "call => void jupyterapp.commands.execute(...call)"
    page.set_default_timeout(60_000)
    student.open(EXERCISES)
    student.wait_for_python()
    page.evaluate(execute, ["filebrowser:go-to-path", {"path": LESSON}])
    page.locator(".jp-FileBrowser").get_by_text("exercises.ipynb").wait_for()
    with page.expect_file_chooser() as chooser:
        page.locator(".jp-FileBrowser").get_by_title("Upload Files").first.click()
    chooser.value.set_files([tmp_path / name for name in files])
    size = "path => jupyterapp.serviceManager.contents.get(path).then(f => f.size, () => 0)"
    for _ in range(300):  # a wrong size is left for the checksums to show
        if all(page.evaluate(size, f"{LESSON}/{name}") == len(files[name]) for name in files):
            break
        page.wait_for_timeout(100)
    sums = f"import zlib; [zlib.crc32(open(name, 'rb').read()) for name in {list(files)}]"
    assert student.run(student.append(sums)) == str([zlib.crc32(c) for c in files.values()])

    cell = student.append("from likelab import widgets; widgets.workbench()")
    student.run(cell)
    bench = student.select(cell)
    bench.get_by_label("exponential", exact=True).check()
    for box, typed, expected in (
        ("File name", "utf-16.csv", "about 21"),
        ("Options", "percentiles=99", "about 140"),
    ):
        bench.get_by_label(box).click()
        page.keyboard.type(f"{typed}\n")
        bench.locator(".answer").get_by_text(expected).wait_for()

    opening = {"path": f"{LESSON}/utf-8-sig.csv", "factory": "Editor"}
    page.evaluate(execute, ["docmanager:open", opening])
    page.locator(".jp-FileEditor").get_by_text("Kühler").wait_for()


def test_answers_are_checked_kept_downloaded_and_graded(student, tmp_path):
    key, answers = right_answers(LESSON, "student-017")
    exercises = key.exercises
    first, mistake = exercises[0], exercises[0].wrong[0]
    student.open(EXERCISES)
    student.wait_for_python()
    student.select(f"{first.id}-answer").locator(".cm-content").fill(mistake.code)
    student.command("notebook:run-all-cells")
    assert student.faults() == []
    assert mistake.message in student.shown(first.id)
    assert student.run(student.append(f"hint({first.id!r})")).startswith("Hint 1 of")
    student.write(answers)
    student.command("notebook:run-all-cells")
    assert [e.id for e in exercises if not student.shown(e.id).startswith("Right")] == []

    student.wait_until_saved()
    student.page.reload()
    student.wait_for(EXERCISES)
    (tmp_path / "inbox").mkdir()
    handed_in = student.download("Download this notebook", tmp_path)
    handed_in.rename(tmp_path / "inbox" / "student-017.ipynb")
    with zipfile.ZipFile(student.download("Download all my work", tmp_path)) as work:
        assert work.testzip() is None
        assert b"student-017" in work.read(f"likelab-work/{EXERCISES}")
        work.extractall(tmp_path)
    solved = {e.name for e in progress.entries(tmp_path / "likelab-work") if e.status == "right"}
    assert solved == {exercise.id for exercise in exercises}
    student.page.close()

    course = str(tmp_path / "course")
    assert cli.main(["course", "init", course, "--lessons", LESSON]) == 0
    assert cli.main(["grade", LESSON, str(tmp_path / "inbox"), "--course", course]) == 0
    grades = (tmp_path / "course" / "grades" / f"{LESSON}.csv").read_text(encoding="utf-8-sig")
    (row,) = csv.DictReader(grades.splitlines())
    assert float(row["score"]) == sum(exercise.declared.points for exercise in exercises)


def test_work_outlives_a_new_edition_and_a_fresh_start(student, site):
    student.host.replaced["live/course.zip"] = None  # None of this needs Python.
    student.open(EXERCISES)
    student.write({"student-id": "# mine"})
    student.wait_until_saved()
    edition = nbformat.read(site / "live" / "files" / EXERCISES, 4)
    edition.cells[0].source = "# Second edition"
    student.host.replaced[f"live/files/{EXERCISES}"] = json.dumps(edition).encode()
    student.page.reload()
    student.page.get_by_text("a newer version of this notebook").wait_for()
    assert "# mine" in [cell["source"] for cell in student.cells()]

    for copy in (1, 2):
        student.page.get_by_role("button", name="Start afresh").click()
        student.page.get_by_text(f"kept as {LESSON}/exercises-old-{copy}.ipynb").wait_for()
    sources = [cell["source"] for cell in student.cells()]
    assert sources[0] == "# Second edition" and "# mine" not in sources
    student.open(f"{LESSON}/exercises-old-1.ipynb")
    assert "# mine" in [cell["source"] for cell in student.cells()]


@pytest.mark.parametrize(
    ("pattern", "content", "reason"),
    [
        ("pyodide/*.wasm.packed", None, "pyodide.asm.wasm.packed did not arrive.*404"),
        ("pyodide/packages.*", b"Sign in to this network", "packages.*blocked or damaged"),
        ("python.js", None, "python.js"),
    ],
)
def test_a_failure_to_load_says_why(student, site, pattern, content, reason):
    (broken,) = (site / "live").glob(pattern)
    student.host.replaced[broken.relative_to(site).as_posix()] = content
    student.open(EXERCISES)
    alert = student.page.locator("#likelab-bar [role=alert]").inner_text()
    assert re.match(f"Python could not load.*{reason}", alert), alert
