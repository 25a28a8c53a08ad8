"""The notebook that was released, and how to recognise its cells in one that comes back."""

import re
from dataclasses import dataclass
from typing import Any

from likelab.grading.key import AnswerKey, Exercise
from likelab.grading.notebook_file import Cell, Submitted
from likelab.grading.notebooks import Notebook

_CHECK = re.compile(r"""^[ \t]*check\(\s*["']([a-z0-9-]+)["']""", re.MULTILINE)
_LONE_CHECK = re.compile(r"""check\(["']([a-z0-9-]+)["'][\w,]*\)""")


@dataclass(frozen=True, eq=False)
class Slot:
    """A released cell, of kind "text", "locked", "student id", "answer", "test" or "written"."""

    kind: str
    label: str
    cell: dict[str, Any]
    exercise: Exercise | None = None

    @property
    def source(self) -> str:
        return self.cell["source"]

    @property
    def is_code(self) -> bool:
        return self.cell["cell_type"] == "code"


class Template:
    """The released notebook's cells, in order."""

    def __init__(self, key: AnswerKey, released: Notebook) -> None:
        self.lesson, self.exercises = key.lesson, key.exercises
        roles: dict[str, tuple[str, Exercise | None]] = {e.id: ("test", e) for e in key.exercises}
        roles |= {f"{e.id}-answer": ("answer", e) for e in key.exercises}
        roles |= {question.id: ("written", None) for question in key.questions}
        self.slots = []
        for cell in released["cells"]:
            plain = "locked" if cell["cell_type"] == "code" else "text"
            kind, exercise = roles.get(cell["id"], (plain, None))
            kind = "student id" if cell["id"] == "student-id" else kind
            self.slots.append(Slot(kind, cell["id"], cell, exercise))
        self.by_label = {slot.label: slot for slot in self.slots}
        self._by_source: dict[str, list[Slot]] = {}
        for slot in self.slots:
            self._by_source.setdefault(without_spaces(slot.source), []).append(slot)

    def slot_of(self, cell: Cell) -> Slot | None:
        """The released cell that this one is, by its label or else by its contents."""
        labelled = self.by_label.get(cell.label)
        # A text cell that now holds other words or code is the student's own.
        if labelled and (labelled.kind != "text" or is_unchanged(cell, labelled)):
            return labelled
        squeezed = without_spaces(cell.source)
        if len(same := self._by_source.get(squeezed, [])) == 1:
            return same[0]
        if (test := _LONE_CHECK.fullmatch(squeezed)) and test[1] in self.by_label:
            return self.by_label[test[1]]
        if 'load_practice("' in cell.source:
            return self.by_label["setup"]
        return self.by_label.get("student-id") if re.fullmatch("STUDENT_ID=.*", squeezed) else None

    def is_released_text(self, cell: Cell) -> bool:
        return any(
            slot.kind == "text" for slot in self._by_source.get(without_spaces(cell.source), [])
        )

    def recognises(self, notebook: Submitted) -> bool:
        """Whether this is an attempt at these exercises, rather than some other notebook."""
        slots = [self.slot_of(cell) for cell in notebook.cells]
        ours = {slot.exercise.id for slot in slots if slot and slot.exercise}
        checked = {name for cell in notebook.cells for name in _CHECK.findall(cell.source)}
        foreign = checked - {exercise.id for exercise in self.exercises}
        if ours or foreign or notebook.lesson:
            return len(ours) > len(foreign)
        bound = {name for cell in notebook.cells if cell.is_code for name in cell.names[1]}
        answered = sum(bool(bound & set(e.declared.names)) for e in self.exercises)
        return 2 * answered >= len(self.exercises)

    def is_worked_on(self, notebook: Submitted) -> bool:
        """Whether the student has written any code or answer in it."""
        pairs = (
            (cell, self.slot_of(cell)) for cell in notebook.cells if without_spaces(cell.source)
        )
        return any(
            slot.kind in ("answer", "written") and not is_unchanged(cell, slot)
            if slot
            else cell.is_code
            for cell, slot in pairs
        )


def without_spaces(source: str) -> str:
    """A cell's text without white space, which editors change at will."""
    return "".join(source.split())


def is_unchanged(cell: Cell, slot: Slot) -> bool:
    return without_spaces(cell.source) == without_spaces(slot.source)
