"""Read a submitted notebook, however it was saved or damaged."""

import ast
import contextlib
import functools
import json
import re
from dataclasses import dataclass
from typing import Any

from likelab.checks.slicing import names_bound, names_read, statements
from likelab.text import decode

MOST_CELLS = 2000
_LONGEST_ANALYSED = 50_000
_NOT_A_NOTEBOOK = "The file is damaged, or is not a notebook."
_STUB = re.compile(
    r"\w+ = \.\.\."
    r'|def .*:\n( *"{3}[^"]*"{3}\n)?( *(#.*)?\n)* *raise NotImplementedError(\(\))?'
)


class Unreadable(ValueError):
    """The file cannot be graded. The message says why."""


@dataclass(eq=False)
class Cell:
    """``label`` is the nbgrader id that the cell carries, or failing that its own id."""

    is_code: bool
    source: str
    label: str = ""

    def become_code(self) -> "Cell":
        """Turn a text cell into code, without any Markdown fence around it."""
        self.is_code, self.source = True, re.sub(r"^```\w* *$\n?", "", self.source, flags=re.M)
        return self

    @property
    def names(self) -> tuple[set[str], set[str]]:
        """The global names that the cell reads, and those that it sets."""
        return _names(self.source) if len(self.source) < _LONGEST_ANALYSED else (set(), set())


@dataclass(frozen=True)
class Submitted:
    """``lesson`` is what the notebook says of itself, which may be nothing."""

    cells: list[Cell]
    lesson: str = ""
    is_damaged: bool = False

    @property
    def typed_id(self) -> str:
        """The last id given to ``STUDENT_ID``, with or without its quotes."""
        typed = self._last_given("STUDENT_ID")
        # STUDENT_ID = me may name a variable, or be an id that lacks its quotes.
        variable = typed.partition("#")[0].strip()
        return _id_in((variable.isidentifier() and self._last_given(variable)) or typed)

    def _last_given(self, name: str) -> str:
        pattern = rf"^[ \t]*{name}[ \t]*(?::[ \t]*\w+[ \t]*)?=(?!=)(.{{0,200}})"
        texts = [text for cell in self.cells for text in re.findall(pattern, cell.source, re.M)]
        return next(filter(_id_in, reversed(texts)), "")


def read_notebook(data: bytes) -> Submitted:
    """The cells of a notebook. Of a file that is not valid JSON, the cells that are still whole."""
    try:
        text = decode(data.replace(bytes(8), b""))  # a crash can leave a stretch of zeros
    except UnicodeError:
        raise Unreadable(_NOT_A_NOTEBOOK) from None
    if not text.strip():
        raise Unreadable("The file is empty.")
    try:
        content, is_damaged = json.loads(text, strict=False), False
    except (ValueError, RecursionError):
        content, is_damaged = {"cells": _salvaged(text)}, True
        if not content["cells"]:
            raise Unreadable(_NOT_A_NOTEBOOK) from None
    cells = _field(content, "cells", list) or [
        cell
        for sheet in _field(content, "worksheets", list)
        for cell in _field(sheet, "cells", list)
    ]
    if not cells:
        raise Unreadable("The file holds no notebook cells.")
    if len(cells) > MOST_CELLS:
        raise Unreadable(f"The notebook has more than {MOST_CELLS} cells.")
    lesson = _field(_field(_field(content, "metadata", dict), "likelab", dict), "lesson", str)
    return Submitted([_cell(cell) for cell in cells], lesson, is_damaged)


def _salvaged(text: str) -> list[Any]:
    decoder, cells = json.JSONDecoder(strict=False), []
    starts = re.finditer(r'\{\s*"(?:attachments|cell_type|id)"\s*:', text)
    for _, start in zip(range(2 * MOST_CELLS), starts, strict=False):
        with contextlib.suppress(ValueError, RecursionError):
            cell = decoder.raw_decode(text, start.start())[0]
            cells += [cell] if "cell_type" in cell else []
    return cells


def _field(container: Any, name: str, kind: type) -> Any:
    value = container.get(name) if isinstance(container, dict) else None
    return value if isinstance(value, kind) else kind()


def _cell(raw: Any) -> Cell:
    source = "".join(
        _field(raw, name, str) + "".join(map(str, _field(raw, name, list)))
        for name in ("source", "input")
    )
    source = source.encode(errors="replace").decode().replace("\r\n", "\n").replace("\0", "")
    nbgrader = _field(_field(raw, "metadata", dict), "nbgrader", dict)
    label = _field(nbgrader, "grade_id", str) or _field(raw, "id", str)
    return Cell(_field(raw, "cell_type", str) == "code", source, label)


@functools.lru_cache(maxsize=256)  # most cells are the same in every notebook
def _names(source: str) -> tuple[set[str], set[str]]:
    code = re.sub(r"^([ \t]*)%time +|^([ \t]*)[%!].*$", _without_magic, source, flags=re.M)
    try:
        bound = names_bound(code)
        return names_read(code) - bound, bound - _placeholders(code)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return set(), set()


def _without_magic(line: re.Match[str]) -> str:
    return line[1] if line[1] is not None else f"{line[2]}pass"


def _placeholders(code: str) -> set[str]:
    """Names that this code sets only to a stub: ``...``, or a function that is not implemented."""
    stubs: set[str] = set()
    written: set[str] = set()
    for statement in statements(code) if "..." in code or "NotImplemented" in code else []:
        is_stub = _STUB.fullmatch(statement)
        (stubs if is_stub else written).update(names_bound(statement))
    return stubs - written


def _id_in(text: str) -> str:
    text = re.sub(r"^\s*(?:str)?\((.*?)\)", r"\1", text)
    if quoted := re.match(r"""\s*[fru]?(["'])(.*?)\1\s*([#;].*)?$""", text):
        with contextlib.suppress(SyntaxError, ValueError):
            return str(ast.literal_eval(text.strip())).strip()
        return quoted[2].strip()
    bare = text.partition("#")[0].strip().strip("\"'“”‘’ ")
    return "" if bare in ("...", "None") else bare
