"""Read who is in the class from a list of ids, a Canvas gradebook or a Moodle worksheet."""

import re
from collections import Counter
from datetime import UTC, datetime, tzinfo

import dateutil.parser

from likelab.classroom.grading.intake.names import Person, letters, safe_key
from likelab.classroom.grading.spreadsheet import Spreadsheet

_IDS = ("id", "student", "student id", "username", "login", "ID number", "SIS User ID")
_NAMES = ("name", "full name", "first name", "last name")
_EMAILS = ("email", "email address")


def kind_of(sheet: Spreadsheet) -> str:
    """Which of "canvas", "moodle" and "plain" a file is."""
    if sheet.column("Student") == 0 and sheet.column("ID") == 1:
        return "canvas"
    is_worksheet = sheet.column("Identifier") == 0 or (
        moodle_grade_column(sheet) is not None
        and all(re.fullmatch(r"\D+\d+", row[0]) for row in sheet.rows)
    )
    return "moodle" if is_worksheet else "plain"


def moodle_grade_column(sheet: Spreadsheet) -> int | None:
    """In every language, the grade's heading recurs in brackets, as in "Last modified (grade)"."""
    bracketed = [word for heading in sheet.header for word in re.findall(r"\((.+)\)", heading)]
    return sheet.column("Grade", *reversed(bracketed))


def read_people(sheet: Spreadsheet, zone: tzinfo | None = None) -> dict[int, Person]:
    """The students by row. Times of submission that name no time zone are in ``zone``, or local."""
    reader = {"canvas": _from_canvas, "moodle": _from_moodle, "plain": _from_list}[kind_of(sheet)]
    people = {}
    for number, row in enumerate(_rows(sheet)):
        if person := reader(sheet, row):
            person.emails = sheet.cells(row, *_EMAILS) or person.emails
            times = sheet.cells(row, "submitted", "timestamp", "Last modified (submission)")
            person.time = _in_utc(times[0], zone, sheet) if times else ""
            people[number] = person
    counts = Counter(person.canvas or person.moodle or person.key for person in people.values())
    if repeated := [key for key, count in counts.items() if count > 1]:
        raise ValueError(f"{sheet.path} lists {repeated[0]} more than once.")
    if not people:
        raise ValueError(f"{sheet.path} lists no students.")
    return people


def read_moment(text: str, zone: tzinfo | None = None) -> datetime:
    """A date and time, which is local if it has no zone. A date alone means the end of that day."""
    has_year = re.search(r"\d{4}", text)
    if not has_year or re.match(r"\s*\d{1,2}[/.-]\d{1,2}[/.-]", text):
        raise ValueError(f"{text!r} is not a clear time. Write it as 2027-03-01 17:00.")
    try:
        is_timed = re.search(r"\d:\d\d|\d\s*[ap]m", text, re.IGNORECASE)
        default = datetime(2000, 1, 1) if is_timed else datetime(2000, 1, 1, 23, 59, 59)
        moment = dateutil.parser.parse(text, default=default)
    except (ValueError, OverflowError):
        raise ValueError(f"{text!r} is not a time. Write it as 2027-03-01 17:00.") from None
    return moment if moment.tzinfo else moment.replace(tzinfo=zone)


def _rows(sheet: Spreadsheet) -> list[list[str]]:
    """A bare list of ids has no heading, so its first line is a student too."""
    is_bare = len(sheet.header) == 1 and sheet.column(*_IDS, *_NAMES, *_EMAILS) is None
    return [sheet.header, *sheet.rows] if is_bare else sheet.rows


def _from_canvas(sheet: Spreadsheet, row: list[str]) -> Person | None:
    name, user = row[0].strip(), row[1].strip()
    if not user or name in ("Student, Test", "Test Student"):
        return None
    ids = sheet.cells(row, "SIS Login ID", "SIS User ID")
    emails = [each for each in ids if "@" in each]
    return Person(safe_key(f"{letters(name)}_{user}"), name, ids, emails, canvas=user)


def _from_moodle(sheet: Spreadsheet, row: list[str]) -> Person | None:
    number = re.search(r"\d+$", row[0].strip())
    if not number:
        return None
    is_english = sheet.column("Identifier") == 0
    name = "".join(sheet.cells(row, "Full name")) if is_english else row[1].strip()
    emails = [cell for cell in row[:5] if re.fullmatch(r"\S+@\S+", cell)]
    ids = sheet.cells(row, "ID number", "Username")
    return Person(safe_key(name or row[0]), name, ids, emails, moodle=number[0])


def _from_list(sheet: Spreadsheet, row: list[str]) -> Person | None:
    if len(sheet.header) > 1 and sheet.column(*_IDS, *_NAMES, *_EMAILS) is None:
        raise ValueError(f"{sheet.path} needs a column headed id, student, name or email.")
    ids, name = sheet.cells(row, *_IDS), " ".join(sheet.cells(row, *_NAMES))
    if len(sheet.header) == 1 and not name:
        ids = [row[0].strip()] if row[0].strip() else []
    key = next(filter(None, [*ids, name, *sheet.cells(row, *_EMAILS)]), "")
    name = name or (key if " " in key else "")
    canvas = "".join(sheet.cells(row, "lms_user_id"))
    ids = [each for each in ids if " " not in each]
    return Person(safe_key(key), name, ids, canvas=canvas) if key else None


def _in_utc(text: str, zone: tzinfo | None, sheet: Spreadsheet) -> str:
    try:
        return read_moment(text, zone).astimezone(UTC).replace(tzinfo=None).isoformat(" ")
    except ValueError as error:
        if text == "-" or kind_of(sheet) == "moodle":  # the grades file says when a time is unknown
            return ""
        raise ValueError(f"{sheet.path}: {error}") from None
