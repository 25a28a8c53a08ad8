"""Fill in the sheet that the instructor exported from Canvas or Moodle. All else in it is kept."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from likelab.classroom.grading.intake.names import letters
from likelab.classroom.grading.intake.roster import kind_of, moodle_grade_column
from likelab.classroom.grading.results.pages import number
from likelab.classroom.grading.spreadsheet import Spreadsheet, to_csv

_CANVAS_ASSIGNMENT = re.compile(r"(.*) \(\d+\)")


@dataclass(frozen=True)
class Upload:
    """A sheet and the column that takes the marks, which for Canvas may be a new one."""

    sheet: Spreadsheet
    kind: str
    column: int
    heading: str

    @classmethod
    def plan(cls, sheet: Spreadsheet, lesson: str, heading: str | None) -> "Upload":
        """Find the column, before any time is spent on grading."""
        kind = kind_of(sheet)
        if kind == "plain":
            raise ValueError(
                f"{sheet.path} is neither a Canvas gradebook export (columns Student, ID, ...) nor "
                "a Moodle grading worksheet (columns Identifier, ..., Grade)."
            )
        if kind == "canvas":
            column = _canvas_column(sheet, lesson, heading)
        else:
            column = sheet.column(heading) if heading else moodle_grade_column(sheet)
            if column is None and heading:
                raise ValueError(f"{sheet.path} has no column {heading!r}.")
            if column is None:
                raise ValueError(f"{sheet.path} has no grade column. Name it with --column.")
        if column is None:
            return cls(sheet, kind, len(sheet.header), lesson)
        return cls(sheet, kind, column, sheet.header[column])

    def filled(self, scores: Mapping[int, float], max_score: float) -> bytes:
        """The sheet with these rows' marks, scaled to the maximum that the LMS expects."""
        header, rows = list(self.sheet.header), [list(row) for row in self.sheet.rows]
        if self.column == len(header):
            header.append(self.heading)
            for row in rows:
                row.insert(self.column, number(max_score) if _is_points_row(row) else "")
        for position, score in scores.items():
            stated = self._maximum(rows, position)
            mark = number(score * (_number(stated) or max_score) / max_score)
            has_comma = re.search(r",\d\d?$", stated)
            rows[position][self.column] = mark.replace(".", ",") if has_comma else mark
        text = to_csv([header, *rows], self.sheet.delimiter)
        return text.encode(self.sheet.encoding, errors="replace")

    def _maximum(self, rows: list[list[str]], position: int) -> str:
        if self.kind == "canvas":
            return next((row[self.column].strip() for row in rows if _is_points_row(row)), "")
        # In any language, Moodle puts the maximum grade straight after the grade.
        named = self.sheet.column("Maximum Grade")
        return "".join(rows[position][self.column + 1 if named is None else named :][:1]).strip()


def _canvas_column(sheet: Spreadsheet, lesson: str, heading: str | None) -> int | None:
    matches = {i: _CANVAS_ASSIGNMENT.fullmatch(text) for i, text in enumerate(sheet.header)}
    assignments = {i: match[1] for i, match in matches.items() if match}
    if heading:
        named = [i for i, title in assignments.items() if title.casefold() == heading.casefold()]
        found = named if sheet.column(heading) is None else [sheet.column(heading) or 0]
    elif sheet.column(lesson) is not None or not assignments:
        return sheet.column(lesson)
    else:
        found = [i for i, title in assignments.items() if letters(lesson) in letters(title)]
        topic = letters(lesson.lstrip("0123456789"))
        # A looser match must not overwrite the marks of some other assignment.
        empty = [
            i for i in assignments if not any(r[i].strip() for r in sheet.rows if r[1].strip())
        ]
        found = found or [i for i in empty if topic in letters(assignments[i])]
        found = found or (empty if len(assignments) == 1 else [])
    if len(found) != 1:
        titles = ", ".join(repr(sheet.header[i]) for i in assignments) or "none"
        raise ValueError(
            f"Which column of {sheet.path} is for {lesson}? Name it with --column. "
            f"The assignments are: {titles}."
        )
    return found[0]


def _is_points_row(row: list[str]) -> bool:
    return row[0].strip().casefold() == "points possible"


def _number(text: str) -> float | None:
    """A number with a decimal point or comma, and perhaps a separator of thousands."""
    match = re.fullmatch(r"(\d[\d.,\s]*?)(?:[.,](\d\d?))?", text)
    return float(re.sub(r"\D", "", match[1]) + "." + (match[2] or "0")) if match else None
