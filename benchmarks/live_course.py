"""The whole course in JupyterLite: every lesson, self-check and kind of practice problem.

    LIKELAB_PYODIDE=DIR python benchmarks/live_course.py [LESSON ...] [--site DIR]

A first visit to the first lesson gives the download and the time to the first figure, from a local
server without compression. The other notebooks then take turns in that kernel, cleared in between.
It ends with status 1 if a cell fails or warns, if a right answer is not called right, or if a
student's own sample gives other values than it does for the grader.
--site keeps the built site, or uses the one that is there.
"""

import argparse
import json
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import psutil

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))
from browser_support import chromium, watch
from likelab.checks.plain import agree, to_plain
from likelab.grading.key import AnswerKey
from likelab.syllabus import Syllabus
from live_support import Student, build_live_alone, pyodide_folder, right_answers, serving

STUDENT = "student-017"
HAS_FIGURE = """() => [...jupyterapp.shell.currentWidget.context.model.cells].some(
    (cell) => cell.outputs?.toJSON().some((output) => output.data?.["image/png"]))"""
# From the key press until the new picture has been decoded.
MOVE = """async (widget, key) => {
    const readout = widget.querySelector("[role=status]").parentNode;
    const pictured = () => widget.querySelector("img").src + readout.textContent;
    const [before, began] = [pictured(), performance.now()];
    widget.querySelector(".noUi-handle").dispatchEvent(new KeyboardEvent("keydown", {key}));
    while (pictured() === before) {
        if (performance.now() - began > 10000) return null;
        await new Promise((resolve) => setTimeout(resolve, 5));
    }
    await widget.querySelector("img").decode();
    return (performance.now() - began) / 1000;
}"""
PRACTICE = """import likelab as ll
for kind in ll.practice("{0}").kinds:
    problem = ll.practice("{0}", kind, seed=1)
    problem._repr_html_()
    assert problem.check(**problem.answer).status == "right", kind"""


def first_visit(student: Student, lesson: str) -> dict[str, float]:
    began = time.perf_counter()
    student.open(f"{lesson}/lesson.ipynb")
    student.wait_for_python()
    student.page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
    student.page.wait_for_function(HAS_FIGURE, polling=200)
    seconds = time.perf_counter() - began
    browser = psutil.Process().children(recursive=True)
    return {
        "download_mb": sum(student.host.sent.values()) / 1e6,
        "first_figure_s": seconds,
        "processor_s": sum(sum(process.cpu_times()[:2]) for process in browser),
    }


def compare(site: Path, earlier: Path, visits: int) -> dict[str, float]:
    """The medians of first visits, each in a new browser."""
    found: dict[str, list[dict[str, float]]] = {"earlier_": [], "": []}
    for _ in range(visits):
        for label, folder in (("earlier_", earlier), ("", site)):
            with serving(folder) as host, chromium() as browser:
                found[label].append(first_visit(Student(browser, host), lessons_of(site)[0].name))
    return {
        label + name: statistics.median(visit[name] for visit in results)
        for label, results in found.items()
        for name in results[0]
    }


def lessons_of(site: Path) -> list[Path]:
    return sorted(path.parent for path in site.glob("live/files/*/lesson.ipynb"))


def take_turn(student: Student, notebook: Path) -> None:
    forget = "import sys; sys.modules.pop('explorers', None)"  # each lesson has its own
    student.run(student.append(f"{forget}\n%reset -f\n%cd -q /drive/{notebook.parent.name}"))
    student.page.evaluate(
        "notebook => jupyterapp.shell.currentWidget.context.model.fromJSON(notebook)",
        json.loads(notebook.read_bytes()),
    )


def redraws(student: Student) -> list[float]:
    """The median time of a few moves, for each widget that has a slider."""
    medians = []
    for widget in student.widgets():
        if widget.locator(".noUi-handle").count():
            moves = [widget.evaluate(MOVE, key) for key in ("ArrowRight", "ArrowLeft") * 2]
            medians += [statistics.median(done)] if (done := list(filter(None, moves))) else []
    return medians


def own_sample_differences(student: Student, key: AnswerKey) -> list[str]:
    found = []
    for exercise in (each for each in key.exercises if each.declared.kind == "own sample"):
        with key.answered(exercise, exercise.reference, student_id=STUDENT) as variables:
            here = {name: to_plain(variables[name]) for name in exercise.declared.names}
        for name, value in here.items():
            show = f"import json, likelab.checks.plain as p; print(json.dumps(p.to_plain({name})))"
            live = json.loads(student.run(student.append(show)))
            if not agree(live, value, exercise.declared.tolerances[name]):
                found.append(f"{exercise.id}: {name} is {live} live, and {value} for the grader")
    return found


def measure(site: Path, lessons: list[str]) -> dict[str, Any]:
    faults, sliders, checks = [], [], 0
    chosen = [folder.name for folder in Syllabus.of_sources().chosen(lessons)]
    folders = [folder for folder in lessons_of(site) if folder.name in chosen]
    with serving(site) as host, chromium() as browser:
        student = Student(browser, host)
        seen = watch(student.page)
        result = first_visit(student, folders[0].name)
        student.run(student.append("pass"))  # which waits for the cells before it
        for folder in folders:
            began = time.perf_counter()
            if folder != folders[0]:
                take_turn(student, folder / "lesson.ipynb")
                student.command("notebook:run-all-cells")
            found, seconds = student.faults(), time.perf_counter() - began
            sliders += (times := redraws(student))

            take_turn(student, folder / "exercises.ipynb")
            key, answers = right_answers(folder.name, STUDENT)
            student.write(answers)
            student.append(PRACTICE.format(folder.name))
            student.command("notebook:run-all-cells")
            verdicts = {exercise.id: student.shown(exercise.id) for exercise in key.exercises}
            found += student.faults()
            found += [f"{k}: {v}" for k, v in verdicts.items() if not v.startswith("Right")]
            found += own_sample_differences(student, key)
            checks += len(verdicts)
            faults += found
            summary = f"{folder.name}: {seconds:.0f} s, redraws {[round(t, 2) for t in times]}"
            print(summary, *found, sep="\n", flush=True)
        faults += seen.outside_requests
    return result | {
        "lessons": len(folders),
        "self_checks": checks,
        "median_redraw_s": statistics.median(sliders),
        "slowest_redraw_s": max(sliders),
        "faults": len(faults),
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("lessons", nargs="*")
    parser.add_argument("--site", type=Path)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        ours = (given.site or Path(scratch, "course")).resolve()
        if not ours.exists():
            build_live_alone(ours, pyodide_folder(), given.lessons)
        figures = measure(ours, given.lessons)
    print(", ".join(f"{name} {value:.3g}" for name, value in figures.items()))
    sys.exit(bool(figures["faults"]))
