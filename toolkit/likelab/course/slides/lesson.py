"""What a deck takes from its lesson by name: figures, widgets, tables, code and numbers."""

import ast
import mimetypes
import pickle
import re
from base64 import b64encode
from pathlib import Path

from markupsafe import Markup
from nbformat import NotebookNode

from likelab.course.book.frames import FRAMES, VARIABLES
from likelab.course.slides.deck import Slide
from likelab.lesson_files import inside
from likelab.practice.text import show
from likelab.syllabus import as_markdown

_CODE = "code:"
_FRAME = re.compile(rf"{FRAMES}/\w+\.webp")
_NUMBER = r"(?<![\w@])@(?:(?P<name>[^\W\d]\w*)|\{(?P<expression>[^{}]+)\})"
_SPAN = re.compile(rf"(?P<code>`+[^`]*`+)|(?P<math>\$\$.+?\$\$|\$[^$\n]+\$)|{_NUMBER}", re.DOTALL)


class Lesson:
    """A lesson that has all that these slides name. ``results`` are the files that its run left."""

    def __init__(self, folder: Path, notebook: NotebookNode, slides: list[Slide]) -> None:
        self.folder, self.notebook = folder, notebook
        self.results: dict[str, bytes] = {}
        self.cells: dict[str, NotebookNode] = {}
        for cell in (cell for cell in notebook.cells if "name" in cell.metadata):
            if self.cells.setdefault(cell.metadata.name, cell) is not cell:
                raise ValueError(f"{folder / 'lesson.py'} names two cells {cell.metadata.name!r}.")
        for place, name in ((slide.place, name) for slide in slides for name in slide.pictures):
            is_image = _media_type(name).startswith("image/") and (folder / name).is_file()
            if name.removeprefix(_CODE) not in self.cells and not is_image:
                raise ValueError(
                    f"{place}: the lesson has no cell or picture file named {name!r}. Its "
                    f"named cells are: {', '.join(self.cells) or 'none'}. Name one in its header, "
                    'as in # %% name="curve".'
                )

    def picture(self, name: str, alt: str) -> Markup:
        """A cell's last output, or its code, or a file in the lesson's folder."""
        if name.removeprefix(_CODE) not in self.cells:
            return _image(_embedded(name, (self.folder / name).read_bytes()), alt)
        cell = self.cells[name.removeprefix(_CODE)]
        if name.startswith(_CODE):
            return Markup("<pre>{}</pre>").format(cell.source)
        shown = [
            out.get("data", {"text/plain": out.get("text")}) for out in cell.get("outputs", [])
        ]
        for data in reversed(shown):
            if "image/png" in data:
                address = f"data:image/png;base64,{data['image/png']}"
                return _image(address, alt or cell.metadata.get("alt", ""))
            if "text/html" in data:  # as the library or the lesson's own code wrote it
                return Markup(
                    _FRAME.sub(lambda m: _embedded(m[0], self.results[m[0]]), data["text/html"])
                )
        if not shown:
            raise ValueError(f"the cell {name!r} shows nothing. For its code, write {_CODE}{name}.")
        return Markup("<pre>{}</pre>").format("".join(data["text/plain"] for data in shown))

    def fill(self, text: str) -> str:
        """Put in each ``@name`` and ``@{expression:format}``, as it is at the end of the lesson."""

        def replace(span: re.Match[str]) -> str:
            if span["math"]:
                return re.sub(_NUMBER, lambda m: _as_tex(self._value(m)), span[0])
            return span["code"] or re.sub(r"^-(?=\d)", "−", as_markdown(self._value(span)))

        return _SPAN.sub(replace, text)

    def _value(self, place: re.Match[str]) -> str:
        source = place["name"] or place["expression"]
        formatted = re.fullmatch(r"(.+):([+(,]*(?:\.\d+)?[a-z%]?)", source.strip(), re.DOTALL)
        expression, spec = formatted.groups() if formatted else (source.strip(), "")
        variables = pickle.loads(self.results[VARIABLES])
        try:
            names = {n.id for n in ast.walk(ast.parse(expression)) if isinstance(n, ast.Name)}
            with inside(self.folder):
                scope = {name: pickle.loads(variables[name]) for name in names & {*variables}}
                return show(eval(expression, scope), spec)
        except Exception as error:
            raise ValueError(f"{place[0]} raised {type(error).__name__}: {error}") from error


def _as_tex(value: str) -> str:
    value = re.sub(r"(?<=\d),(?=\d)", "{,}", value).replace("%", r"\%")
    return re.sub(r"(?<=\d)e([-+]\d+)", lambda m: rf"\times10^{{{int(m[1])}}}", value)


def _image(address: str, alt: str) -> Markup:
    if not alt:
        raise ValueError("a picture has no description. Write one between its square brackets.")
    return Markup('<img class="figure" src="{}" alt="{}">').format(address, alt)


def _media_type(name: str) -> str:
    return "image/webp" if name.endswith(".webp") else mimetypes.guess_type(name)[0] or ""


def _embedded(name: str, content: bytes) -> str:
    return f"data:{_media_type(name)};base64,{b64encode(content).decode()}"
