"""The workbench in a running notebook: a file, the reader's options, families and a report."""

from __future__ import annotations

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
from likelab.data.reading.source import FileSample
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
_OF_THE_ANALYSIS = ("families", "fixed", "percentiles", "return_periods", "survival_at", "seed")
_INVITATION = (
    "Upload a CSV, TSV or .xlsx file, or pick an example. Tick families, or leave them all blank "
    "for the usual ones."
)
# Jupyter drops a larger message before the kernel sees it, so we can only warn beforehand.
_UPLOAD_LIMIT = (
    "Jupyter may ignore an upload above 10 MB. Put such a file in the notebook's folder, and type "
    "its name."
)


class LiveWorkbench:
    """The ipywidgets of the workbench, in ``box``."""

    def __init__(self) -> None:
        self._file: tuple[str, bytes | Path] | None = None
        self._is_updating = False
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
        wrapping = {"flex_flow": "row wrap"}
        self.box = ipywidgets.VBox(
            [
                ipywidgets.HTML("<strong>Workbench</strong>"),
                ipywidgets.HBox([self.upload, self.path, self.example], layout=wrapping),
                ipywidgets.HTML(_message(_UPLOAD_LIMIT, role="note")),
                self.options,
                ipywidgets.HBox(list(self.families.values()), layout=wrapping),
                self.result,
                self.readings,
            ]
        ).add_class("likelab-workbench")
        self.upload.observe(self._take_upload, "value")
        self.path.observe(self._take_path, "value")
        self.example.observe(self._take_example, "value")
        for control in (self.options, *self.families.values()):
            control.observe(self._update, "value")

    def _take_upload(self, _change: object) -> None:
        if self.upload.value:
            uploaded = self.upload.value[0]
            self._load_own(uploaded["name"], bytes(uploaded["content"]))

    def _take_path(self, _change: object) -> None:
        if (name := self.path.value.strip()) and not self._is_updating:
            self._load_own(name, Path(name))

    def _load_own(self, name: str, content: bytes | Path) -> None:
        # An example's options must not pass to the student's file, but their own stay.
        options = self.options.value if self.example.value == _NO_EXAMPLE else ""
        self._load(name, content, _NO_EXAMPLE, options)

    def _take_example(self, _change: object) -> None:
        if (name := self.example.value) != _NO_EXAMPLE and not self._is_updating:
            path = datasets.path(name)
            self._load(path.name, path.read_bytes(), name, _EXAMPLES[name])

    def _load(self, name: str, content: bytes | Path, example: str, options: str) -> None:
        self._file, self._is_updating = (name, content), True
        self.example.value, self.options.value = example, options
        if not isinstance(content, Path):
            self.path.value = ""
        self._is_updating = False
        self._update()

    def _update(self, _change: object = None) -> None:
        if self._file is None or self._is_updating:
            return
        self.result.value, self.readings.children = _message(f"Fitting {self._file[0]}…"), ()
        try:
            ticked = [name for name, box in self.families.items() if box.value]
            options = parse_options(self.options.value)
            asked = {name: options.pop(name) for name in _OF_THE_ANALYSIS if name in options}
            families = asked.pop("families", ticked or None)
            page, body = report(analyse(_read(*self._file, options), families, **asked))
            self.result.value = body + _download_link(page)
        except Question as question:
            self.result.value = _message(
                f"Cannot read {self._file[0]}. {question.doubt}", role="alert"
            )
            self.readings.children = [self._offer(reading) for reading in question.readings]
        except Exception as error:  # Jupyter would hide it in a log, and leave "Fitting…"
            self.result.value = _message(str(error), role="alert")

    def _offer(self, reading: Reading) -> ipywidgets.HBox:
        def choose(_button: object) -> None:
            self.options.value = Options().spelt(
                parse_options(self.options.value) | reading.options
            )

        button = ipywidgets.Button(description="Read it so", layout={"flex": "0 0 8em"})
        button.on_click(choose)
        text = f"If {reading.condition}: {Options().spelt(reading.options)}"
        return ipywidgets.HBox(
            [button, ipywidgets.HTML(_message(text, role="note"))], layout={"align_items": "center"}
        )


def _read(name: str, content: bytes | Path, options: dict[str, Any]) -> FileSample:
    if isinstance(content, Path):
        if not content.expanduser().is_file():
            raise ValueError(f"There is no file {name} in {Path.cwd()}.")
        return read_sample(content, quiet=True, **options)
    file = io.BytesIO(content)
    file.name = name
    return read_sample(file, quiet=True, **options)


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
    style = (
        "line-height:1.5;white-space:pre-line"
        + ";border-left:4px solid #D55E00;padding:0.5em 1em" * (role == "alert")
    )
    return (
        f'<p role="{role}" class="tex2jax_ignore mathjax_ignore" style="{style}">{escape(text)}</p>'
    )


def _download_link(page: str) -> str:
    address = f"data:text/html;base64,{base64.b64encode(page.encode('utf-8')).decode('ascii')}"
    style = "text-decoration:underline"
    return f'<p><a download="report.html" href="{address}" style="{style}">Save this report</a></p>'
