"""Rebuild a submitted notebook on the released one, keeping all of the student's own cells."""

import builtins
import re
from collections import Counter
from dataclasses import dataclass

from likelab.grading.notebook_file import Cell, Submitted
from likelab.grading.template import Slot, Template, is_unchanged, without_spaces

_REPAIRS = {
    "unlabelled": "Recognised the exercises' cells by their contents",
    "duplicated": "Merged duplicated cells",
    "deleted": "Restored deleted cells",
    "changed": "Restored locked cells that had been changed",
    "retyped": "Turned cells back into code",
    "reordered": "Put cells back in order",
    "moved": "Ran cells earlier than they stand, because an answer needs them",
    "elsewhere": "Found answers outside their answer cells",
}


@dataclass(eq=False)
class RepairedCell:
    """A cell of the repaired notebook, in a released slot or as one of the student's own."""

    cell: Cell
    slot: Slot | None = None
    is_stub: bool = False

    @property
    def kind(self) -> str:
        return self.slot.kind if self.slot else "own"

    @property
    def reads(self) -> set[str]:
        if self.slot and self.slot.exercise and self.kind == "test":
            return set(self.slot.exercise.declared.names)
        return self.cell.names[0] if self.cell.is_code else set()

    @property
    def binds(self) -> set[str]:
        return self.cell.names[1] if self.cell.is_code and not self.is_stub else set()


def repair(notebook: Submitted, template: Template) -> tuple[list[RepairedCell], list[str]]:
    """The cells in the order in which to run them, and a note on each kind of repair."""
    work = _Repair(notebook, template)
    return work.cells, work.notes()


def written_answer(cells: list[RepairedCell], label: str) -> list[RepairedCell]:
    """A question's cell if it was changed, and the student's cells between its two neighbours."""
    at = next(i for i, placed in enumerate(cells) if placed.slot and placed.slot.label == label)
    ends = [i for i, placed in enumerate(cells) if placed.kind in ("answer", "test", "written")]
    start = max((i + 1 for i in ends if i < at), default=0)
    stop = min((i for i in ends if i > at), default=len(cells))
    return [
        placed
        for placed in cells[start:stop]
        if not placed.slot
        or (placed.kind == "written" and not is_unchanged(placed.cell, placed.slot))
    ]


class _Repair:
    def __init__(self, notebook: Submitted, template: Template) -> None:
        self.template = template
        self.repairs: dict[str, list[str]] = {}
        found = [(cell, template.slot_of(cell)) for cell in notebook.cells]
        self._note_differences(found)
        self._convert_text_answers(found)
        groups = self._grouped(found)
        self.cells = [RepairedCell(cell) for cell in groups[None]]
        for slot in template.slots:
            self.cells += self._filled(slot, groups[slot])
        self._order_by_dependencies()
        self._label_answers()

    def notes(self) -> list[str]:
        notes = []
        for kind, sentence in _REPAIRS.items():
            if kind in self.repairs:
                names = list(dict.fromkeys(filter(None, self.repairs[kind])))
                notes.append(f"{sentence} ({', '.join(names)})." if names else f"{sentence}.")
        return notes

    def _note(self, kind: str, slot: Slot | None = None) -> None:
        self.repairs.setdefault(kind, []).append(slot.exercise.id if slot and slot.exercise else "")

    def _note_differences(self, found: list[tuple[Cell, Slot | None]]) -> None:
        code = [(cell, slot) for cell, slot in found if slot and slot.is_code]
        counts = Counter(slot for _, slot in code)
        for cell, slot in code:
            if not cell.is_code:
                cell.become_code()
                self._note("retyped", slot)
            if counts[slot] > 1:
                self._note("duplicated", slot)
            elif cell.label != slot.label:
                self._note("unlabelled")
            is_locked = slot.kind in ("locked", "test") and slot.label != "setup"
            if is_locked and not is_unchanged(cell, slot):
                self._note("changed", slot)
        for slot in self.template.slots:
            if slot.kind in ("locked", "test") and slot not in counts:
                self._note("deleted", slot)
        order = [self.template.slots.index(slot) for slot in counts]
        if order != sorted(order):
            self._note("reordered")

    def _convert_text_answers(self, found: list[tuple[Cell, Slot | None]]) -> None:
        """An answer in a text cell counts if no code cell gives one."""
        written = [
            cell
            for cell, slot in found
            if not (slot and (slot.kind == "written" or is_unchanged(cell, slot)))
        ]
        missing = {name for e in self.template.exercises for name in e.declared.names}
        missing -= {name for cell in written if cell.is_code for name in cell.names[1]}
        for cell in written:
            if not cell.is_code and Cell(False, cell.source).become_code().names[1] & missing:
                cell.become_code()
                self._note("retyped")

    def _grouped(self, found: list[tuple[Cell, Slot | None]]) -> dict[Slot | None, list[Cell]]:
        """The student's cells, each filed under the released cell that it is or follows."""
        groups: dict[Slot | None, list[Cell]] = {s: [] for s in [None, *self.template.slots]}
        last_copy = {slot: index for index, (_, slot) in enumerate(found)}
        current = None
        for index, (cell, slot) in enumerate(found):
            if slot and slot.kind == "answer":
                # As in the student's own run, a second answer below the last check comes too late.
                test = self.template.by_label[slot.label.removesuffix("-answer")]
                is_late = index > last_copy.get(test, index)
                if is_late and any(each.label == slot.label for each in groups[slot]):
                    slot, cell.label = None, ""
                    if is_unchanged(cell, self.template.by_label[f"{test.label}-answer"]):
                        continue
            if slot and (slot.kind != "test" or index == last_copy[slot]):
                current = slot
            cell.label = slot.label if slot else ""
            if without_spaces(cell.source) and not self._is_released(cell, slot):
                groups[current].append(cell)
        return groups

    def _is_released(self, cell: Cell, slot: Slot | None) -> bool:
        if slot is None:
            return self.template.is_released_text(cell)
        if slot.label == "setup":  # it may be from an earlier release, or have an import added
            cell.source = re.sub(r"^.*load_practice.*$|^#.*$", "", cell.source, flags=re.MULTILINE)
        return is_unchanged(cell, slot) or not without_spaces(cell.source)

    def _filled(self, slot: Slot, group: list[Cell]) -> list[RepairedCell]:
        """The slot's cell, among the student's cells that belong with it."""
        own = [RepairedCell(cell) for cell in group]
        versions = [placed for placed in own if placed.cell.label == slot.label]
        released = RepairedCell(Cell(slot.is_code, slot.source), slot, slot.kind == "answer")
        if slot.kind in ("answer", "student id", "written") and versions:
            versions[-1].slot = slot
            return own
        # An edited locked cell runs first: what it adds survives, and what it alters is restored.
        return [*versions, released, *(placed for placed in own if placed not in versions)]

    def _order_by_dependencies(self) -> None:
        """Bring forward a cell that sets a name which an earlier cell would not find."""
        waiting, ordered, known = self.cells, [], {*vars(builtins), "STUDENT_ID", "_"}

        def place(placed: RepairedCell, depth: int) -> None:
            for name in sorted(placed.reads if depth < 50 else []):
                definer = (
                    None if name in known else next((p for p in waiting if name in p.binds), None)
                )
                if definer:
                    waiting.remove(definer)
                    place(definer, depth + 1)
                    if placed.slot and placed.slot.exercise and "reordered" not in self.repairs:
                        self._note("moved", placed.slot)
            ordered.append(placed)
            known.update(placed.binds)

        while waiting:
            place(waiting.pop(0), 0)
        self.cells = ordered

    def _label_answers(self) -> None:
        """Where the answer is in a cell of the student's own, that cell takes the stub's place."""
        for stub in [placed for placed in self.cells if placed.is_stub]:
            assert stub.slot and stub.slot.exercise
            exercise = stub.slot.exercise
            end = next(
                i for i, p in enumerate(self.cells) if p.slot and p.slot.label == exercise.id
            )
            definers = [p for p in self.cells[:end] if p.binds & set(exercise.declared.names)]
            if own := [placed for placed in definers if placed.slot is None]:
                own[-1].slot = stub.slot
                self.cells.remove(stub)
                if "unlabelled" not in self.repairs:
                    self._note("elsewhere", stub.slot)
            elif any(placed.kind == "answer" for placed in definers):
                stub.cell = Cell(True, "# This answer is in another cell.")
