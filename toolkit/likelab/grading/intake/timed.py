"""Blackboard's and Brightspace's downloads, whose file names carry the time of handing in."""

import contextlib
import dataclasses
import functools
import itertools
import re
from collections.abc import Collection

from babel.dates import get_month_names

from likelab.grading.intake.archive import File
from likelab.grading.intake.names import Student, safe_key
from likelab.grading.intake.times import read_moment
from likelab.grading.notebook_file import Unreadable
from likelab.text import decode

_BLACKBOARD = re.compile(
    r"(?P<stem>.+?)_attempt_(?P<day>\d{4}-\d\d-\d\d)-(?P<time>\d\d-\d\d-\d\d)(?:_(?P<own>.+)|\.txt)"
)
_BRIGHTSPACE = re.compile(
    r"(?P<user>\d+)-\d+ - (?P<name>.+?) ?- (?P<when>(?:[^-]|-(?! ))*?\d{4}(?:[^-]|-(?! ))+?)"
    r"(?: - (?P<own>.+))?"
)
_CLOCK = re.compile(
    r"(?P<day>.*)[\s,T](?P<hour>\d\d?)\s?[-:_.h]?\s?(?P<minute>\d\d)\s?"
    r"(?:(?P<half>[AaPp])\.?\s?[Mm]\.?|[Uu]hr|h)?"
)
# Those of Brightspace's languages that spell a date with the month's name.
_LANGUAGES = ("en", "fr", "fr_CA", "es", "pt", "de", "nl", "sv", "da", "it", "tr", "cy")
_RECEIPT_NAME = re.compile(r"[^:\n]+:\s*(?P<name>.*?)\s*\((?P<user>[^()\n]+)\)\s*$", re.MULTILINE)
_RECEIPT_TIME = re.compile(
    r"^Date Submitted:\s*(.+?\d:\d\d(?::\d\d)?(?:\s[AP]M)?)(?: o'clock)?\s*(?:(UTC|GMT)(\S*))?",
    re.MULTILINE,
)


def timed_owners(files: list[File], roster: Collection[str]) -> dict[File, tuple[Student, File]]:
    """Each file's sender, and the file under the student's own name for it, with its time.

    Most of the download must follow the scheme, since a student may call one file anything.
    """
    for pattern, read in [(_BLACKBOARD, _blackboard), (_BRIGHTSPACE, _brightspace)]:
        found = {file: match for file in files if (match := pattern.fullmatch(file.parts[0]))}
        others = {file.parts[0] for file in files if file not in found} - {"index.html"}
        if len({file.parts[0] for file in found}) > len(others):
            return read(found, roster)
    return {}


def _blackboard(
    found: dict[File, re.Match[str]], roster: Collection[str]
) -> dict[File, tuple[Student, File]]:
    """Both the assignment's title and the username may hold underscores. The receipt tells."""
    receipts = {m.group("stem", "day", "time"): _text(f) for f, m in found.items() if not m["own"]}
    words = zip(*(match["stem"].split("_")[:-1] for match in found.values()), strict=False)
    title = "_".join(same[0] for same in itertools.takewhile(lambda w: len(set(w)) == 1, words))
    owners = {}
    for file, match in found.items():
        receipt = receipts.get(match.group("stem", "day", "time"), "")
        stated = _RECEIPT_NAME.match(receipt)
        users = [stated["user"]] if stated else sorted(roster, key=len, reverse=True)
        fitting = [user for user in users if match["stem"].endswith(f"_{user}")]
        user = fitting[0] if fitting else match["stem"].removeprefix(f"{title}_")
        sent = _iso(f"{match['day']} {match['time'].replace('-', ':')}")
        if dated := _RECEIPT_TIME.search(receipt):
            offset = (dated[3] or "+00:00") if dated[2] else ""
            sent = _iso(f"{dated[1]} {offset}") or sent
        person = Student(safe_key(user), stated["name"] if stated else "", ids=[user])
        owners[file] = person, _renamed(file, match["own"] or "the receipt", sent)
    return owners


def _brightspace(
    found: dict[File, re.Match[str]], roster: Collection[str]
) -> dict[File, tuple[Student, File]]:
    owners = {}
    for file, match in found.items():
        # Some institutions put the username before the name.
        first, _, rest = match["name"].partition(" ")
        is_id = rest and (first in roster or any(map(str.isdigit, first)))
        name, ids = (rest, [first]) if is_id else (match["name"], [])
        person = Student(safe_key(first if is_id else name), name, ids, brightspace=match["user"])
        owners[file] = person, _renamed(file, match["own"], _sent(match["when"]), match["when"])
    return owners


def _sent(when: str) -> str:
    """Brightspace spells a time in the instructor's language, as in "1 mars 2027 11 h 59"."""
    if not (found := _CLOCK.fullmatch(when)):
        return ""
    day, half = found["day"], f"{found['half']}M" if found["half"] else ""
    if months := [_months()[word] for word in _words(day) if word in _months()]:
        day = " ".join([months[-1], *re.findall(r"\d+", day)])
    return _iso(f"{day} {found['hour']}:{found['minute']} {half}")


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W\d]+", text.casefold())


@functools.cache
def _months() -> dict[str, str]:
    """The English for each name of a month."""
    english = get_month_names("wide", locale="en")
    return {
        _words(name)[0]: english[number]
        for language in reversed(_LANGUAGES)
        for width in ("wide", "abbreviated")
        for number, name in get_month_names(width, locale=language).items()
    }


def _renamed(file: File, own: str | None, sent: str, when: str = "") -> File:
    parts = (f"sent {sent or when}", *filter(None, [own]), *file.parts[1:])
    return dataclasses.replace(file, parts=parts, sent=sent)


def _text(file: File) -> str:
    with contextlib.suppress(Unreadable, UnicodeError):
        return decode(file.read())[:2000]
    return ""


def _iso(text: str) -> str:
    """A time in a language that cannot be read is unknown, and the grades file says so."""
    with contextlib.suppress(ValueError):
        return read_moment(text).isoformat(" ")
    return ""
