"""A static server, and a student's hands on the live notebooks. The benchmark uses them too."""

import contextlib
import http.server
import os
import tempfile
import threading
from dataclasses import dataclass, field
from pathlib import Path

from browser_support import unavailable
from likelab.course.authoring.build import write_hand_out
from likelab.course.book.live.site import build_live
from likelab.grading.key import AnswerKey
from likelab.syllabus import Syllabus

ROOT = Path(__file__).resolve().parents[2]
PATIENCE_MS = 900_000
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
_CURRENT = "jupyterapp.shell.currentWidget"


def pyodide_folder():
    if not os.environ.get("LIKELAB_PYODIDE"):
        unavailable("Set LIKELAB_PYODIDE to an unpacked Pyodide release: see docs/book.md.")
    return Path(os.environ["LIKELAB_PYODIDE"])


def build_live_alone(site, pyodide, lessons=()):
    syllabus = Syllabus.of_sources(ROOT / "solutions")
    chosen = syllabus.only([folder.name for folder in syllabus.chosen(lessons)])
    with tempfile.TemporaryDirectory() as scratch:
        write_hand_out(chosen, Path(scratch))
        build_live(site / "live", Path(scratch), ROOT / "jupyter_book" / "_live", pyodide)
    return site


@dataclass
class Host:
    """``replaced`` serves other bytes in place of a file, by name, or a 404 for None."""

    address: str = ""
    sent: dict = field(default_factory=dict)
    replaced: dict = field(default_factory=dict)


@contextlib.contextmanager
def serving(site):
    """Serve the site below a path prefix, as GitHub Pages does, without compression."""
    host = Host()

    class Handler(http.server.SimpleHTTPRequestHandler):
        def __init__(self, *arguments):
            super().__init__(*arguments, directory=site.parent)

        def do_GET(self):
            path = self.path.partition("?")[0].removeprefix(f"/{site.name}/")
            if path not in host.replaced:
                return super().do_GET()
            if host.replaced[path] is None:
                return self.send_error(404)
            self.send_response(200)
            self.end_headers()
            return self.wfile.write(host.replaced[path])

        def send_header(self, name, value):
            if name == "Content-Length":
                host.sent[self.path] = host.sent.get(self.path, 0) + int(value)
            if name != "Last-Modified" or "/files/" not in self.path:  # tests republish at once
                super().send_header(name, value)

        def log_message(self, *_):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        host.address = f"http://127.0.0.1:{server.server_port}/{site.name}"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield host
        finally:
            server.shutdown()


class Student:
    def __init__(self, browser, host):
        self.page = browser.new_page(viewport={"width": 1280, "height": 900})
        self.page.set_default_timeout(PATIENCE_MS)
        self.host = host

    def open(self, path):
        self.page.goto(f"{self.host.address}/live/lab/index.html?path={path}")
        self.wait_for(path)

    def wait_for(self, path):
        context = f"window.{_CURRENT.replace('.', '?.')}?.context"
        is_open = f"p => {context}?.path === p && {context}.isReady"
        self.page.wait_for_function(is_open, arg=path, polling=100)  # not by drawing frames

    def wait_for_python(self):
        status = self.page.wait_for_selector(
            "#likelab-python:is([data-state=ready], [data-state=failed])", state="attached"
        )
        assert status.get_attribute("data-state") == "ready", status.text_content()
        is_idle = f"{_CURRENT}.sessionContext.session?.kernel?.status === 'idle'"
        self.page.wait_for_function(is_idle, polling=100)

    def cells(self):
        return self.page.evaluate(f"{_CURRENT}.context.model.toJSON().cells")

    def select(self, cell_id):
        """Scroll to a cell, since JupyterLab draws only those in sight."""
        index = [cell["id"] for cell in self.cells()].index(cell_id)
        self.page.evaluate(
            f"i => (book => (book.activeCellIndex = i, book.scrollToItem(i)))({_CURRENT}.content)",
            index,
        )
        return self.page.locator(".jp-NotebookPanel:visible .jp-Cell.jp-mod-active")

    def write(self, sources):
        """Replace the text of cells, by id."""
        self.page.evaluate(
            f"""sources => {{ for (const cell of {_CURRENT}.context.model.cells)
                if (cell.id in sources) cell.sharedModel.setSource(sources[cell.id]); }}""",
            sources,
        )

    def append(self, source):
        """Add a cell at the end, and return its id."""
        return self.page.evaluate(
            f"""source => {_CURRENT}.context.model.sharedModel
                .addCell({{cell_type: "code", source, metadata: {{trusted: true}}}}).id""",
            source,
        )

    def widgets(self):
        """Scroll to each of the lesson's live figures in turn."""
        for cell in self.cells():
            if any(
                {WIDGET_VIEW, "image/png"} <= {*o.get("data", ())} for o in cell.get("outputs", ())
            ):
                widget = self.select(cell["id"]).locator(".likelab-widget")
                widget.locator("img").wait_for()
                yield widget

    def command(self, name):
        """Run a command to its end. After an exception JupyterLite drops the waiting cells."""
        self.page.evaluate(
            f"""name => {{
                window.isDone = false;
                const {{ kernel }} = {_CURRENT}.sessionContext.session;
                kernel.iopubMessage.connect((_, m) => (isDone ||= m.header.msg_type === "error"));
                jupyterapp.commands.execute(name).finally(() => (isDone = true));
            }}""",
            name,
        )
        self.page.wait_for_function("isDone", polling=100)

    def run(self, *cell_ids):
        """Run these cells, and return what the last one shows."""
        for cell_id in cell_ids:
            self.select(cell_id)
            self.command("notebook:run-cell")
        return self.shown(cell_ids[-1])

    def shown(self, cell_id):
        outputs = next(cell for cell in self.cells() if cell["id"] == cell_id)["outputs"]
        return "".join(
            out.get("text") or out.get("evalue") or out.get("data", {}).get("text/plain", "")
            for out in outputs
            if WIDGET_VIEW not in out.get("data", ())  # such as a progress bar, which is gone again
        )

    def faults(self):
        """Exceptions, warnings and cells that did not run."""
        cells = [cell for cell in self.cells() if cell["cell_type"] == "code" and cell["source"]]
        found = [
            f"{cell['source'][:200]}\n{out.get('text') or chr(10).join(out['traceback'][-3:])}"
            for cell in cells
            for out in cell["outputs"]
            if out["output_type"] == "error" or out.get("name") == "stderr"
        ]
        return found or [f"not run: {c['source']}" for c in cells if not c["execution_count"]]

    def wait_until_saved(self):
        self.page.wait_for_function(f"!{_CURRENT}.context.model.dirty")

    def download(self, button, folder):
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=button).click()
        started.value.save_as(folder / started.value.suggested_filename)
        return folder / started.value.suggested_filename


def right_answers(lesson, student):
    """The answer key, and the text of each cell that a student fills in, by id."""
    key = AnswerKey(ROOT / "solutions" / lesson / "exercises.py")
    answers = {f"{exercise.id}-answer": exercise.reference for exercise in key.exercises}
    return key, answers | {"student-id": f"STUDENT_ID = {student!r}"}
