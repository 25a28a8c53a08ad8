"""The workbench in a running notebook: a file, the reader's options, families and a report."""

import ast
import base64
import io
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets

from likelab import datasets
from likelab.analysis.analyse import analyse
from likelab.data.reading.options import OPTION_NAMES, Options, Question, Reading
from likelab.data.reading.reader import read_sample
from likelab.families import FAMILIES
from likelab.plots.report import report

_NO_EXAMPLE = "none"
#: The course's files, with what their columns do not say.
_EXAMPLES = {
    "yarn": "",
    "danish_fire": "left_truncation=1",
    "channing_house": "",
    "salinity": "",
    "leukaemia_6mp": 'where={"treatment": "6-MP"}',
    "data_set_c": "",
    "horse_kicks": 'value="deaths", count="corps_years"',
}
_OF_THE_ANALYSIS = (
    *("families", "fixed", "percentiles", "return_periods", "survival_at"),
    *("resamples", "seed", "title"),
)
_BUSY = '<progress aria-label="Working"></progress>'
_INVITATION = (
    "Upload a CSV, TSV or .xlsx file, or pick an example. Tick families, or leave them all blank "
    "for the usual ones."
)
# A Jupyter server that `likelab lab` did not start drops a larger message without a word.
_UPLOAD_LIMIT = (
    "If a file above 10 MB does not arrive, put it in the notebook's folder, and type its name."
)


class LiveWorkbench:
    """The ipywidgets of the workbench, in ``box``."""

    def __init__(self) -> None:
        self._file: tuple[str, bytes | Path] | None = None
        self._shown: object = None
        #: Whether the options and ticks belong to a file. Those made before any file stay.
        self._are_choices_used = False
        self.upload = ipywidgets.FileUpload(description="Your file", multiple=False)
        self.example = ipywidgets.Dropdown(options=[_NO_EXAMPLE, *_EXAMPLES], description="Example")
        self.path = ipywidgets.Text(
            description="File name", placeholder="losses.csv", continuous_update=False
        )
        self.options = ipywidgets.Text(
            description="Options",
            placeholder='such as event="status", percentiles=[1, 10], survival_at=500',
            continuous_update=False,
            layout={"width": "98%"},
        )
        self.families = {
            name: ipywidgets.Checkbox(description=name, indent=False, layout={"width": "14em"})
            for name in FAMILIES
        }
        self.result = ipywidgets.HTML(_message(_INVITATION), layout={"width": "98%"})
        #: A button for each reading of a doubtful file.
        self.readings = ipywidgets.VBox()
        #: Progress bars, which would otherwise go to Jupyter's log.
        self._progress = ipywidgets.Output()
        wrapping = {"flex_flow": "row wrap"}
        self.box = ipywidgets.VBox(
            [
                ipywidgets.HTML("<strong>Workbench</strong>"),
                ipywidgets.HBox([self.upload, self.path, self.example], layout=wrapping),
                ipywidgets.HTML(_message(_UPLOAD_LIMIT, role="note")),
                self.options,
                ipywidgets.HBox(list(self.families.values()), layout=wrapping),
                self.result,
                self._progress,
                self.readings,
            ]
        ).add_class("likelab-workbench")
        self.upload.observe(self._take_upload, "value")
        self.path.observe(self._take_path, "value")
        self.example.observe(self._take_example, "value")
        for control in (self.options, *self.families.values()):
            control.observe(self._update, "value")
        # Enter on unchanged text changes no value, but the file may have been saved again.
        for text_box in self.path, self.options:
            text_box.on_msg(self._update)

    def _take_upload(self, _change: object) -> None:
        files = self.upload.value
        if isinstance(files, dict):  # ipywidgets 7, as in Colab
            files = [{"name": name, **file} for name, file in files.items()]
        if files:
            self._load(files[-1]["name"], bytes(files[-1]["content"]))

    def _take_path(self, _change: object) -> None:
        if name := self.path.value.strip():
            self._load(name, Path(name))

    def _take_example(self, _change: object) -> None:
        if (name := self.example.value) != _NO_EXAMPLE:
            path = datasets.path(name)
            self._load(path.name, path.read_bytes(), name)

    def _load(self, name: str, content: bytes | Path, example: str = _NO_EXAMPLE) -> None:
        """Start afresh: what was chosen for one file could silently misread the next."""
        self._file = self._shown = None  # so that clearing the choices starts no analysis
        if self._are_choices_used:
            for box in self.families.values():
                box.value = False
        if self._are_choices_used or example != _NO_EXAMPLE:
            self.options.value = _EXAMPLES.get(example, "")
        if not isinstance(content, Path):
            self.path.value = ""
        self.example.value = example
        self._file, self._are_choices_used = (name, content), False
        self._update()

    def _update(self, *_event: object) -> None:
        if self._file is None:
            return
        name, content = self._file
        ticked = [family for family, box in self.families.items() if box.value]
        version = _version(content)
        if self._shown == (asked := (version, self.options.value, ticked)):
            return
        self._shown, self.readings.children = asked, ()
        self.result.value = _message(f"Working on {name}…") + _BUSY
        with self._progress:
            try:
                if version is None:
                    raise ValueError(f"There is no file {name} in {Path.cwd()}.")
                self._are_choices_used = True
                self.result.value = _report(name, content, self.options.value, ticked)
            except Question as question:
                self.result.value = _message(f"{name}: {question.doubt}", role="alert")
                self.readings.children = [self._offer(reading) for reading in question.readings]
            except Exception as error:  # it must not seem to be working still
                self.result.value = _message(str(error), role="alert")

    def _offer(self, reading: Reading) -> ipywidgets.HBox:
        def choose(_button: object) -> None:
            options = parse_options(self.options.value) | reading.options
            self.options.value = Options().spelt(options)

        button = ipywidgets.Button(description="Read it so", layout={"flex": "0 0 8em"})
        button.on_click(choose)
        text = f"If {reading.condition}: {Options().spelt(reading.options)}"
        return ipywidgets.HBox(
            [button, ipywidgets.HTML(_message(text, role="note"))], layout={"align_items": "center"}
        )


def _version(content: bytes | Path) -> object:
    """Something that changes when the file does. None if there is no such file."""
    if isinstance(content, bytes):
        return len(content)
    try:
        status = content.expanduser().stat()
    except (OSError, RuntimeError):  # the second for the ~ of an unknown user
        return None
    return status.st_mtime_ns, status.st_size


def _report(name: str, content: bytes | Path, typed: str, ticked: list[str]) -> str:
    options = parse_options(typed)
    file: Any = content
    if isinstance(content, bytes):
        file = io.BytesIO(content)
        file.name = name
    asked = {option: options.pop(option) for option in _OF_THE_ANALYSIS if option in options}
    families, title = asked.pop("families", ticked or None), asked.pop("title", None)
    page, body = report(analyse(read_sample(file, quiet=True, **options), families, **asked), title)
    advice = f"Next time, to read this file in the same way, give {Options().spelt(options)}"
    address = f"data:text/html;base64,{base64.b64encode(page.encode()).decode()}"
    link = f'<a download="report.html" href="{address}" style="text-decoration:underline">'
    return f"{_message(advice) if options else ''}{body}<p>{link}Save this report</a></p>"


def parse_options(text: str) -> dict[str, Any]:
    """Keyword arguments with literal values. The text is parsed and never run."""
    try:
        call = ast.parse(f"f({text})", mode="eval").body
        if not isinstance(call, ast.Call) or call.args or not isinstance(call.func, ast.Name):
            raise SyntaxError
        options = {str(word.arg): ast.literal_eval(word.value) for word in call.keywords}
    except (SyntaxError, ValueError):
        raise ValueError(
            'Write options as in Python, with commas between them: event="status", decimal=","'
        ) from None
    known = (*OPTION_NAMES, *_OF_THE_ANALYSIS)
    if unknown := sorted(options.keys() - known):
        raise ValueError(f"There is no option {unknown[0]}. Choose from {', '.join(known)}.")
    return options


def _message(text: str, role: str = "status") -> str:
    style = "line-height:1.5;white-space:pre-line"
    if role == "alert":
        style += ";border-left:4px solid #D55E00;padding:0.5em 1em"
    return (
        f'<p role="{role}" class="tex2jax_ignore mathjax_ignore" style="{style}">{escape(text)}</p>'
    )
