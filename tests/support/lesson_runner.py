"""Run a lesson in a real kernel and list what is wrong with it.

    python tests/support/lesson_runner.py 04

also writes the lesson with its outputs, its figures and its widget frames to a folder for viewing.
"""

import argparse
import base64
import json
import os
import re
import shutil
import tempfile
from dataclasses import dataclass
from pathlib import Path

import jupytext
from nbclient import NotebookClient
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from lesson_times import stretch_minutes

HERE = Path(__file__).resolve().parent
LESSONS = sorted((HERE.parents[1] / "solutions").glob("*/lesson.py"))
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
DECIMAL = re.compile(r"(?<![\w.])\d[\d,]*\.\d+")
FOLDED = re.compile(r"<details><summary>Show the answer</summary>\n\n.+?\n\n</details>", re.S)
STRAY_REPR = re.compile(r"<Axes|<matplotlib\.|\bText\(|np\.(float|int)64\(|np\.(True|False)_")


@dataclass
class Run:
    """An executed lesson, and what lesson_probe.report found inside its kernel."""

    cells: list[NotebookNode]
    report: dict

    @property
    def prose(self):
        text = "\n\n".join(cell.source for cell in self.cells if cell.cell_type == "markdown")
        return text.split("\n## References")[0]


def is_author(cell):
    return "author" in cell.metadata.get("tags", [])


def run_lesson(path, preview=None):
    notebook = jupytext.read(path)
    cells = list(notebook.cells)
    for cell in cells:
        if is_author(cell) and cell.cell_type == "code":
            cell.source = f"_probe.run_author_cell({cell.source!r}, globals())"
    start = f"import sys; sys.path.append({str(HERE)!r}); import lesson_probe as _probe"
    report = new_code_cell(f"_probe.report({str(preview) if preview else None!r})")
    notebook.cells = [new_code_cell(f"{start}; _probe.start()"), *cells, report]
    environment = {key: value for key, value in os.environ.items() if key != "MPLBACKEND"}
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(path.parent, Path(scratch, path.parent.name))
        client = NotebookClient(
            notebook,
            timeout=600,
            resources={"metadata": {"path": str(folder)}},
            extra_arguments=["--log-level=ERROR"],
        )
        client.execute(env=environment)
    printed = "".join(out.text for out in report.outputs if out.get("name") == "stdout")
    return Run([cell for cell in cells if not is_author(cell)], json.loads(printed))


def output_problems(cell):
    where = f"cell {cell.source[:50]!r}"
    outputs = cell.get("outputs", [])
    pictures = [out for out in outputs if "image/png" in out.get("data", {})]
    figures = [out for out in pictures if WIDGET_VIEW not in out.data]
    if figures and len(cell.metadata.get("alt", "")) < 30:
        yield f'{where} draws a figure and needs a sentence of alt="..." in its header'
    if len(figures) > 1:
        yield f"{where} draws {len(figures)} figures, but has one alt text"
    if "alt" in cell.metadata and not figures:
        yield f"{where} has an alt text but shows no figure"
    for out in outputs:
        if out.get("name") == "stderr":
            yield f"{where} writes to stderr: {out.text}"
        elif stray := STRAY_REPR.search(shown_text(out)):
            yield f"{where} prints {stray[0]}..."


def number_problems(text, vouched):
    def plain(words):
        return words.replace("−", "-").replace("{,}", ",").replace(r"\%", "%")

    text = plain(re.sub(r"\]\([^)]*\)", "]", text))
    mantissas = {re.sub(r"e[-+]?\d+$|%$", "", plain(number)) for number in vouched}
    unsigned = {number.lstrip("+-") for number in mantissas}
    for number in sorted(set(DECIMAL.findall(text)) - unsigned):
        yield f"{number} stands in the prose but is neither quoted nor given"
    for number in sorted(mantissas):
        if not re.search(rf"(?<![\d.]){re.escape(number)}(?!\.?\d)", text):
            yield f"{number} is quoted or given but does not stand in the prose"


def form_problems(run, path):
    everything = "\n".join(cell.source for cell in run.cells if cell.cell_type == "markdown")
    wanted = ["**Goals", "## Summary", "## References", "](exercises.ipynb)"]
    yield from (f"the lesson lacks {text!r}" for text in wanted if text not in everything)
    if not any("source" in cell.metadata.get("tags", []) for cell in run.cells):
        yield 'the lesson lacks a cell with tags=["source"] that names the function to read'
    if f"ll.practice({int(path.parent.name[:2])})" not in [cell.source for cell in run.cells]:
        yield "the lesson lacks its practice cell"
    widgets = len(run.report["widgets"])
    if widgets < 2:
        yield f"a lesson needs two widgets, and this has {widgets}"


def question_problems(run):
    """Each widget has a question before it, a folded answer after it, and the frames to try."""
    places = [i for i, cell in enumerate(run.cells) if "tries" in cell.metadata]
    if len(places) != len(run.report["widgets"]):
        yield "the cell of each widget needs tries=[...], the positions that its question needs"
        return
    for i, widget in zip(places, run.report["widgets"], strict=True):
        where = f"widget {widget['title']!r}"
        if "**Predict.**" not in run.cells[i - 1].source:
            yield f"{where} needs a **Predict.** paragraph before it"
        if not FOLDED.fullmatch(run.cells[i + 1].source):
            yield f"{where} needs a folded answer after it, in a cell of its own"
        for position in run.cells[i].metadata["tries"]:
            for name, value in position.items():
                if value not in widget["in_book"].get(name, []):
                    yield f"{where} lacks {name} = {value} in the book; add it to keep="


def problems(run, path):
    alts = " ".join(cell.metadata.get("alt", "") for cell in run.cells)
    return [
        *run.report["untrue"],
        *(problem for cell in run.cells for problem in output_problems(cell)),
        *number_problems(f"{run.prose} {alts}", run.report["vouched"]),
        *form_problems(run, path),
        *question_problems(run),
        *(problem for widget in run.report["widgets"] for problem in widget["problems"]),
    ]


def shown_text(output):
    return output.get("text") or output.get("data", {}).get("text/plain", "")


def write_transcript(run, folder):
    parts, figures = [], 0
    for cell in run.cells:
        parts.append(f"```python\n{cell.source}\n```" if "outputs" in cell else cell.source)
        for out in cell.get("outputs", []):
            if "image/png" in out.get("data", {}) and WIDGET_VIEW not in out.data:
                figures += 1
                name = f"figure-{figures}.png"
                (folder / name).write_bytes(base64.b64decode(out.data["image/png"]))
                parts.append(f"![{cell.metadata.get('alt', '')}]({name})")
            else:
                parts.append(f"```text\n{shown_text(out).rstrip()}\n```")
    (folder / "lesson.md").write_text("\n\n".join(parts), encoding="utf-8")


def preview(path):
    folder = Path(tempfile.gettempdir(), "likelab-preview", path.parent.name)
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    run = run_lesson(path, folder)
    write_transcript(run, folder)
    stretches = " + ".join(f"{minutes:.0f}" for minutes in stretch_minutes(path))
    print(f"{folder}: {stretches} minutes to study, {run.report['seconds']:.1f} CPU seconds")
    for widget in run.report["widgets"]:
        print("  {title}: {milliseconds:.0f} ms a frame, {frames} in the book".format(**widget))
    found = problems(run, path)
    print(*(found or ["No problems."]), sep="\n")
    return not found


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("lesson", help="part of the lesson's folder name, such as 04")
    name = parser.parse_args().lesson
    chosen = [path for path in LESSONS if name in path.parent.name]
    if not chosen:
        parser.error(f"no lesson matches {name!r}")
    passed = [preview(path) for path in chosen]
    raise SystemExit(not all(passed))
