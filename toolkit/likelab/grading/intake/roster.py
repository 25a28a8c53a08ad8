"""Read who is in the class from a list of ids, a Canvas gradebook or a Moodle worksheet."""

import re
from collections import Counter
from collections.abc import Collection
from datetime import tzinfo

from likelab.grading.intake.names import Student, group_label, letters, safe_key
from likelab.grading.intake.times import in_utc, read_extension, read_moment
from likelab.grading.spreadsheet import EMAILS, IDS, NAMES, Spreadsheet

LMS = "the LMS"
"""As the source of an extension or an excusal."""

_TIMES = ["submitted", "submitted at", "submitted on", "submission time", "submission date"]
_TIMES += ["timestamp", "Last modified (submission)"]
_FOOTER = re.compile(r"(?i)total( students)?:?[ \d]*|\d+ (students|rows|records)|[^:]+: .*")
_HEADING = re.compile(r"\b(id|students?|name|extensions?|roster|list)(?![\w.@-])", re.IGNORECASE)
_MOODLE_DRAFT = re.compile(
    r"(Draft|Entwurf|Brouillon|Borrador|Bozza|Rascunho|Kladwerk|مسودة|草稿|下書き) ?[(（]"
)
_MOODLE_EXTENSION = re.compile(r"Extension granted until:?\s*(.*?)(?: - |[\s-]*$)", re.MULTILINE)
_YEAR, _CLOCK = re.compile(r"(?<!\d)\d{4}(?!\d)"), re.compile(r"\s\D*\d+\s?[:.h時]\s?\d\d")


def kind_of(sheet: Spreadsheet) -> str:
    """Which of "canvas", "moodle" and "plain" a file is."""
    if sheet.column("Student") == 0 and sheet.column("ID") == 1:
        return "canvas"
    if sheet.header[:3] == ["LastName", "FirstName", "ID"]:
        return "canvas"
    if sheet.column("ID") is not None and any(map(is_points_row, sheet.rows[:3])):
        return "canvas"
    if sheet.column("Identifier") and sheet.column("Last modified (grade)") is not None:
        raise ValueError(f"The columns of {sheet.path} have been moved. Give Moodle's own file.")
    is_worksheet = sheet.column("Identifier") == 0 or (
        moodle_grade_column(sheet) is not None
        and any("(" in heading for heading in sheet.header)
        and all(re.fullmatch(r"\D+\d+", row[0]) for row in sheet.rows)
    )
    return "moodle" if is_worksheet else "plain"


def is_points_row(row: list[str]) -> bool:
    """Whether it is the row in which Canvas gives each assignment's maximum."""
    return "points possible" in map(str.casefold, row)


def moodle_grade_column(sheet: Spreadsheet) -> int | None:
    """In every language, the grade's heading recurs in brackets, as in "Last modified (grade)"."""
    bracketed = [word for heading in sheet.header for word in re.findall(r"\((.+)\)", heading)]
    return sheet.column("Grade", *reversed(bracketed))


def read_people(
    sheet: Spreadsheet, zone: tzinfo | None = None, folders: Collection[str] = ()
) -> dict[int, Student]:
    """The students by row. Times that name no time zone are in ``zone``, or local.

    ``folders`` are the names on Moodle's folders, by which its column of groups is known.
    """
    kind = kind_of(sheet)
    reader = {"canvas": _from_canvas, "moodle": _from_moodle, "plain": _from_list}[kind]
    groups = _group_column(sheet, folders) if kind == "moodle" else None
    people = {}
    for number, row in enumerate(rows_of(sheet)):
        if kind == "plain" and any(row[len(sheet.header) :]):
            raise ValueError(
                f"In {sheet.path}, the row of {row[0]} has more cells than there are headings. "
                "Give every column a heading, and put a name with a comma in quotes."
            )
        if person := reader(sheet, row):
            person.emails = sheet.cells(row, *EMAILS) or person.emails
            person.group = "" if groups is None else row[groups].strip()
            try:
                _read_times(sheet, row, person, zone)
            except ValueError as error:
                raise ValueError(f"{sheet.path}, in the row of {person.key}: {error}") from None
            people[number] = person
    counts = Counter(person.canvas or person.moodle or person.key for person in people.values())
    if repeated := [key for key, count in counts.items() if count > 1]:
        raise ValueError(f"{sheet.path} lists {repeated[0]} more than once.")
    if not people:
        raise ValueError(f"{sheet.path} lists no students.")
    return people


def unread_dates(sheet: Spreadsheet) -> dict[str, list[str]]:
    """The cells of a Moodle worksheet that may grant time but cannot be read, and whose they are.

    In every language, the status and any overridden dates stand before the grade.
    """
    if kind_of(sheet) != "moodle":
        return {}
    is_english = sheet.column("Identifier") == 0
    found: dict[str, list[str]] = {}
    for column in range(1, moodle_grade_column(sheet) or len(sheet.header)):
        if is_english and column != sheet.column("Status"):
            continue
        is_shared = len({row[column] for row in sheet.rows}) == 1
        for row in sheet.rows:
            cell, person = row[column], _from_moodle(sheet, row)
            is_dated = _YEAR.search(cell) and _CLOCK.search(cell)
            is_unread = is_dated and not _MOODLE_EXTENSION.search(cell)
            # A date that all share is the assignment's own, unless a dash joins it to a status.
            if person and is_unread and (" - " in cell or not is_shared):
                found.setdefault(f"{sheet.header[column]}: {cell}", []).append(person.key)
    return found


def rows_of(sheet: Spreadsheet) -> list[list[str]]:
    """A bare list of ids has no heading, so its first line is a student too."""
    is_bare = len(sheet.header) == 1 and sheet.column(*IDS, *NAMES, *EMAILS) is None
    if not is_bare:
        return sheet.rows
    [first] = sheet.header
    is_odd = " " in first and sheet.rows and not any(" " in row[0] for row in sheet.rows)
    if is_odd or _HEADING.search(first):
        raise ValueError(
            f"{sheet.path} begins with {first!r}, which is neither a student nor a known heading. "
            "Head the list with id or name, and part any further columns by commas."
        )
    return [sheet.header, *sheet.rows]


def _from_canvas(sheet: Spreadsheet, row: list[str]) -> Student | None:
    name = ", ".join(sheet.cells(row, "Student", "LastName", "FirstName"))
    user = "".join(sheet.cells(row, "ID"))
    if not user or name in ("Student, Test", "Test Student"):
        return None
    ids = sheet.cells(row, "SIS Login ID", "SIS User ID")
    emails = [each for each in ids if "@" in each]
    return Student(safe_key(f"{letters(name)}_{user}"), name, ids, emails, canvas=user)


def _from_moodle(sheet: Spreadsheet, row: list[str]) -> Student | None:
    number = re.search(r"\d+$", row[0].strip())
    if not number:
        return None
    is_english = sheet.column("Identifier") == 0
    name = "".join(sheet.cells(row, "Full name")) if is_english else row[1].strip()
    emails = [cell for cell in row[:5] if re.fullmatch(r"\S+@\S+", cell)]
    ids = sheet.cells(row, "ID number", "Username")
    is_draft = any(map(_MOODLE_DRAFT.match, row))
    return Student(safe_key(name or row[0]), name, ids, emails, moodle=number[0], is_draft=is_draft)


def _from_list(sheet: Spreadsheet, row: list[str]) -> Student | None:
    if len(sheet.header) > 1 and sheet.column(*IDS, *NAMES, *EMAILS) is None:
        raise ValueError(f"{sheet.path} needs a column headed id, student, name or email.")
    if _FOOTER.fullmatch(row[0]):
        return None
    # Brightspace puts # before an id.
    ids = [each.removeprefix("#") for each in sheet.cells(row, *IDS) if each != "#"]
    name = " ".join(sheet.cells(row, *NAMES))
    if len(sheet.header) == 1 and not name:
        ids = [row[0].strip()] if row[0].strip() else []
    key = next(filter(None, [*ids, name, *sheet.cells(row, *EMAILS)]), "")
    name = name or (key if " " in key else "")
    canvas = "".join(sheet.cells(row, "lms_user_id", "canvas_user_id")[:1])
    group = "".join(sheet.cells(row, "group name", "group", "team")[:1])
    ids = [each for each in ids if " " not in each]
    return Student(safe_key(key), name, ids, canvas=canvas, canvas_group=group) if key else None


def _group_column(sheet: Spreadsheet, folders: Collection[str]) -> int | None:
    """In any language, the group is between the status and the grade, perhaps with a marker."""
    grade, labels = moodle_grade_column(sheet) or 0, set(map(group_label, folders)) - {""}
    if sheet.column("Identifier") == 0:
        return sheet.column("Group")
    for column in range(grade - 1, max(grade - 3, 1), -1):
        if any(group_label(row[column]) in labels for row in sheet.rows):
            return column
    return None


def _read_times(sheet: Spreadsheet, row: list[str], person: Student, zone: tzinfo | None) -> None:
    times = sheet.cells(row, *_TIMES)
    try:
        if times and times[0] != "-":
            person.time = in_utc(read_moment(times[0], zone)).isoformat(" ")
    except ValueError:
        if not person.moodle:  # for Moodle, the grades file says that the time is unknown
            raise
    if person.moodle:
        granted = _MOODLE_EXTENSION.search("".join(sheet.cells(row, "Status")))
        # Once anyone's dates are overridden, Moodle gives everyone's due date, or a blank.
        own = "".join(sheet.cells(row, "Due date"))
        dates = {LMS: granted[1] if granted else "", "Moodle's due date": own}
        # A worksheet without one takes none back, since it may be an old worksheet.
        person.extensions = {by: read_extension(date, zone) for by, date in dates.items() if date}
