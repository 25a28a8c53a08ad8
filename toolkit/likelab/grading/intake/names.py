"""Whose file is this? The naming schemes of Canvas, Moodle, the exchange and plain folders."""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass, field

from likelab.checks.identity import normal_id
from likelab.grading.intake.times import Extension

GROUP = "group "
"""In place of a participant number, a Moodle group has this and its name."""

_CANVAS = re.compile(
    r"(?P<name>anon_[^_]+|.*?)(?P<late>_(?:LATE|late))?_(?P<user>\d+)_"
    r"(?:(?P<file>\d+)_(?P<own>.+)|(?:text|link)\.html)"
)
_CANVAS_ANONYMOUS = re.compile(r"(?P<late>LATE_)?(?P<name>anon_[^_]+)_(?P<file>\d+)_(?P<own>.+)")
_CANVAS_GROUP = re.compile(r"(?P<name>.*?)_(?P<number>\d+)(?P<rest>_(?P<user>\d+)_[1-9]\d*_.+)")
_MOODLE = re.compile(r"(?P<name>.*?)(?:_(?P<number>\d+))?_assignsubmission_[a-z]+_?(?P<own>.*)")
_EXCHANGE = re.compile(r"(?P<name>[^+]+)\+(?P<lesson>[^+]+)\+\d{4}-\d\d-\d\d.*")
_COPY = re.compile(r"\s*\((\d+)\)$")
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


@dataclass
class Student:
    """What is known of a student or a group: from a file's name, a roster's row, or all of them.

    ``ids`` are what the student may have typed as an id. ``return_as`` is the name under which
    the LMS takes feedback back. ``extensions`` and ``excusals`` are by who granted them. ``group``
    is Moodle's. ``canvas_group`` is a roster's, and counts only if Canvas names a file after it.

    The fields from ``file`` on are set by filing. ``problem`` and ``notes`` concern the file with
    that digest, ``sent`` is its time as the download spelled it, and ``received`` has a digest of
    each submission so far.
    """

    key: str
    name: str = ""
    ids: list[str] = field(default_factory=list)
    emails: list[str] = field(default_factory=list)
    canvas: str = ""
    moodle: str = ""
    is_late: bool = False
    return_as: str = ""
    time: str = ""
    brightspace: str = ""
    group: str = ""
    extensions: dict[str, Extension] = field(default_factory=dict)
    excusals: dict[str, bool] = field(default_factory=dict)
    canvas_group: str = ""
    is_draft: bool = False
    on_roster: bool = False
    file: str = ""
    problem: str = ""
    notes: list[str] = field(default_factory=list)
    sent: str = ""
    received: list[str] = field(default_factory=list)

    @property
    def aliases(self) -> set[str]:
        """Everything by which this student may identify themselves."""
        mailboxes = [email.partition("@")[0] for email in self.emails]
        known = [self.key, self.name, self.canvas, self.moodle, *self.ids, *self.emails, *mailboxes]
        return {normal_id(alias) for alias in known} - {""}

    @property
    def numbers(self) -> dict[str, str]:
        """The number by which each LMS knows this person."""
        known = {"canvas": self.canvas, "moodle": self.moodle, "brightspace": self.brightspace}
        return {lms: number for lms, number in known.items() if number}

    @property
    def folder(self) -> str:
        """The name on this person's folder in a Moodle download."""
        found = _MOODLE.match(self.return_as)
        return found["name"] if found else ""

    @property
    def name_in_canvas(self) -> str:
        """The letters of the name on this person's file in a Canvas download."""
        found = _CANVAS.fullmatch(self.return_as) if self.canvas else None
        return letters(found["name"]) if found else ""

    @property
    def is_group(self) -> bool:
        return self.moodle.startswith(GROUP)

    @property
    def is_excused(self) -> bool:
        return any(self.excusals.values())


def owner_of(
    parts: tuple[str, ...], lesson: str, lessons: list[str], roster: Collection[str] = ()
) -> Student | None:
    """The student who handed in a file, or None for a stray file or another lesson's."""
    for part in parts:
        if moodle := _MOODLE.fullmatch(part):
            name = moodle["name"]
            number = moodle["number"] or GROUP + group_label(name)  # the default group has none
            back = f"{part.partition('_assignsubmission_')[0]}_assignsubmission_file_/feedback.html"
            return Student(safe_key(name), name, moodle=number, return_as=back)
    is_folder = len(parts) > 1
    if not is_folder and (canvas := _canvas(parts[0])):
        user = canvas.groupdict().get("user") or ""
        key = safe_key(f"{canvas['name']}_{user}".strip("_"))
        back = parts[0] if canvas["own"] else ""
        is_late = bool(canvas["late"])
        return Student(key, canvas["name"], canvas=user or key, is_late=is_late, return_as=back)
    if exchange := _EXCHANGE.fullmatch(parts[0]):
        return _named(exchange["name"]) if exchange["lesson"] == lesson else None
    if is_folder:
        return None if parts[1] != lesson and parts[1] in lessons else _named(parts[0])
    stem = re.fullmatch(r"(.+?)\.(ipynb(\.\w+)?|zip)", parts[0], re.IGNORECASE)
    if stem:
        return _named(_COPY.sub("", stem[1]))
    other = parts[0].rpartition(".")[0]
    return _named(other) if other in roster else None


def without_group_number(name: str, known: Collection[str]) -> str:
    """``team_1_103_9_x`` is user 103's file for Team_1, or user 1's file called ``9_x``.

    The known Canvas ids decide, and failing them the size of the first number. A group's number is
    joined to its name, which Canvas takes back just as well.
    """
    found = _CANVAS_GROUP.fullmatch(name)
    if not found or name.startswith("anon_") or _CANVAS.fullmatch(found["name"] + "_x"):
        return name
    is_group = len(found["number"]) <= 2
    if (found["number"] in known) != (found["user"] in known):
        is_group = found["user"] in known
    return f"{found['name']}{found['number']}{found['rest']}" if is_group else name


def own_name(parts: tuple[str, ...]) -> str:
    """A file's name without what the LMS put before it."""
    name = parts[-1]
    match = _MOODLE.fullmatch(name) or (_canvas(name) if len(parts) == 1 else None)
    return match["own"] if match and match["own"] else name


def attempt_number(parts: tuple[str, ...]) -> tuple[int, int]:
    """Later attempts have a higher Canvas file number, or a name such as ``exercises (2)``."""
    canvas = _canvas(parts[0])
    stem = parts[-1].partition(".ipynb")[0]
    copy = _COPY.search(stem) or re.search(r"exercises[-_ ]v?(\d+)$", stem)
    return int(canvas["file"] or 0) if canvas else 0, int(copy[1]) if copy else 0


def safe_key(name: str) -> str:
    """A name that is safe as a folder on any system, and in nbgrader's file patterns."""
    printable = "".join(letter if letter.isprintable() else " " for letter in name)
    key = re.sub(r'[/\\:*?"<>|\[\]{}]', "_", printable).encode()[:120].decode(errors="ignore")
    key = key.strip(". ") or "unnamed"
    return f"_{key}" if _RESERVED.fullmatch(key) else key


def letters(name: str) -> str:
    """A name without accents, case, spaces or punctuation, much as Canvas writes it."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name).casefold()))


def group_label(name: str) -> str:
    """A group's name without the characters that Moodle keeps out of its folder's name."""
    return re.sub(r"""amp;|[\s_&<>"`|':/\\]""", "", unicodedata.normalize("NFC", name))


def spellings(name: str) -> set[str]:
    """The ways in which an LMS might write a name: given name first, or family name first."""
    words = name.replace(",", " ").split()
    return {letters("".join(words[cut:] + words[:cut])) for cut in range(len(words))} - {""}


def _canvas(name: str) -> re.Match[str] | None:
    return _CANVAS.fullmatch(name) or _CANVAS_ANONYMOUS.fullmatch(name)


def _named(name: str) -> Student:
    """A folder's name is an id, unless it looks like a person's name."""
    return (
        Student(safe_key(name), name)
        if " " in name.strip()
        else Student(safe_key(name), ids=[name])
    )
