"""A course's title and its lessons in order, as a folder's ``syllabus.toml`` gives them."""

import dataclasses
import json
import re
import tomllib
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from likelab import paths, progress

SYLLABUS = "syllabus.toml"
HAND_OUT = Path(".likelab", "hand-out")
"""Where a work folder keeps the hand-out that it was last opened with."""
_SETTINGS = {"title": str, "lessons": list, "parts": dict, "front_page": str}
_SOURCES, _BUILT = ".py", ".ipynb"


@dataclass(frozen=True)
class Syllabus:
    """``folders`` has each lesson's folder by id, and ``parts`` the headings by their first lesson.

    ``is_listed`` is false for a folder that has no list, whose lessons go in the order of names.
    """

    root: Path
    title: str
    folders: dict[str, Path]
    parts: dict[str, str] = field(default_factory=dict)
    front_page: Path | None = None
    is_listed: bool = True

    @classmethod
    def of_sources(cls, folder: Path | None = None) -> "Syllabus":
        """A solutions folder: by default the current one if it has a syllabus, or else our own."""
        ours = paths.checkout()
        if folder is None and Path(SYLLABUS).is_file() and not _lessons_in(Path(), _BUILT):
            folder = Path()
        folder = folder or ours
        if folder is None:
            raise ValueError(
                "An installed likelab holds no solutions. Name your own folder of them with "
                f"--solutions; `likelab new` starts one. {paths.how_to_get_sources()}"
            )
        for root in (folder.resolve() / "solutions", folder.resolve()):
            if (root / SYLLABUS).is_file() or _lessons_in(root, _SOURCES):
                return _read(
                    root, _SOURCES, _lessons_in(ours / "solutions", _SOURCES) if ours else {}
                )
        raise ValueError(
            f"{folder} has no {SYLLABUS}, <lesson>/lesson.py or <lesson>/exercises.py."
        )

    @classmethod
    def of_hand_out(cls, folder: Path) -> "Syllabus":
        """A folder of the students' notebooks."""
        return _read(folder.resolve(), _BUILT, {})

    @classmethod
    def of_work_folder(cls, folder: Path | None) -> "Syllabus":
        """The hand-out that a work folder follows, which by default came with likelab."""
        is_own = folder and (folder / HAND_OUT).is_dir()
        return cls.of_hand_out(folder / HAND_OUT if folder and is_own else paths.bundled("lessons"))

    @classmethod
    def current(cls) -> "Syllabus":
        """The course of the running notebook."""
        work, here = progress.work_folder(), Path.cwd()
        if not work and _holds(here, _BUILT) and (here.parent / SYLLABUS).is_file():
            return cls.of_hand_out(here.parent)
        course = cls.of_work_folder(work)
        if is_lesson(here) and (here / "practice.py").is_file():
            # A lesson that came alone, as through nbgrader's exchange, takes its number's place.
            number = here.name.partition("-")[0]
            kept = {
                k: v for k, v in course.folders.items() if _number(k) != (_number(number) or -1)
            }
            return dataclasses.replace(course, folders=kept | {here.name: here})
        return course

    @property
    def build_folder(self) -> Path:
        """For what is made from the sources: in the clone, or in a lecturer's own folder."""
        return (self.root.parent if self.root.name == "solutions" else self.root) / "_build"

    @cached_property
    def pages(self) -> set[str]:
        """Its notebooks, as ``<id>/lesson`` and ``<id>/exercises``."""
        return {
            f"{name}/{stem}"
            for name, folder in self.folders.items()
            for stem in ("lesson", "exercises")
            if any((folder / f"{stem}{suffix}").is_file() for suffix in (_SOURCES, _BUILT))
        }

    def find(self, name: int | str) -> Path:
        """The folder of the lesson with this id or number."""
        return self.folders[paths.find_lesson(str(name), list(self.folders))]

    def chosen(self, names: Iterable[str]) -> list[Path]:
        """The folders meant by words such as ``1-4,7``, in the course's order. None means all."""
        wanted = set()
        for word in filter(None, map(str.strip, ",".join(names).replace("–", "-").split(","))):
            span = re.fullmatch(r"(\d{1,3})\s*-\s*(\d{1,3})", word)
            if not span or word in self.folders:
                wanted.add(self.find(word).name)
                continue
            low, high = (_number(self.find(end).name) for end in span.groups())
            if low > high:
                raise ValueError(f"Write the lower lesson first, as in {high}-{low}.")
            wanted |= {name for name in self.folders if low <= _number(name) <= high}
        return [folder for name, folder in self.folders.items() if name in wanted or not wanted]

    def only(self, names: Collection[str]) -> "Syllabus":
        """The course without its other lessons. A part starts at the first one that is left."""
        parts, heading = {}, None
        for name in self.folders:
            heading = self.parts.get(name, heading)
            if heading and name in names:
                parts[name], heading = heading, None
        folders = {name: folder for name, folder in self.folders.items() if name in names}
        return dataclasses.replace(self, folders=folders, parts=parts)

    def as_toml(self) -> str:
        """The title, the order and the parts, as `syllabus.toml` has them."""
        lines = [f"title = {quoted(self.title)}", "", "lessons = ["]
        lines += [*(f"    {quoted(name)}," for name in self.folders), "]"]
        if self.parts:
            lines += ["", "[parts]", *(f"{quoted(v)} = {quoted(k)}" for k, v in self.parts.items())]
        return "\n".join(lines) + "\n"


def quoted(text: str) -> str:
    """A TOML string, which is spelled as JSON's is."""
    return json.dumps(text, ensure_ascii=False)


def as_markdown(text: str) -> str:
    """Plain text, spelled so that Markdown, TeX and HTML leave it as it is."""
    return re.sub(r"[\\`*_\[\]<>&$#|~{}]", lambda mark: f"&#{ord(mark[0])};", text)


def is_lesson(folder: Path) -> bool:
    """Whether the folder is one lesson's, as source or as built."""
    return _holds(folder, _SOURCES) or _holds(folder, _BUILT)


def title_of(folder: Path) -> str:
    """A lesson's first heading, as Markdown, or failing that its id."""
    for name in ("lesson.py", "lesson.ipynb", "exercises.py", "exercises.ipynb"):
        if not (folder / name).is_file():
            continue
        text = (folder / name).read_text(encoding="utf-8-sig")
        if name.endswith(_BUILT):
            cells = (cell for cell in json.loads(text)["cells"] if cell["cell_type"] == "markdown")
            text = "\n".join("".join(cell["source"]) for cell in cells)
        if heading := re.search("^# (.+)" if name.endswith(_BUILT) else "^# # (.+)", text, re.M):
            return heading[1].strip()
    return folder.name


def _read(root: Path, suffix: str, others: dict[str, Path]) -> Syllabus:
    path, own = root / SYLLABUS, _lessons_in(root, suffix)
    settings = _settings(path) if path.is_file() else {}
    folders = own
    if "lessons" in settings:
        folders = {}
        for entry in settings["lessons"]:
            name = _lesson(str(entry), root, suffix, own, others)
            if name.casefold() in map(str.casefold, folders):
                raise ValueError(f"{path} lists {name} twice.")
            folders[name] = (others | own)[name]
    parts = {}
    for heading, first in settings.get("parts", {}).items():
        try:
            parts[paths.find_lesson(str(first), list(folders))] = heading
        except ValueError as error:
            raise ValueError(f"{path}: where does the part {heading!r} start? {error}") from None
    front_page = root / settings["front_page"] if "front_page" in settings else None
    if front_page and not front_page.is_file():
        raise ValueError(f"{path} names the front page {front_page}, which does not exist.")
    title = " ".join(settings.get("title", "likelab").split())
    return Syllabus(root, title, folders, parts, front_page, "lessons" in settings)


def _settings(path: Path) -> dict[str, Any]:
    try:
        settings = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except UnicodeDecodeError:
        raise ValueError(f"{path} is not UTF-8 text. Save it again as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise ValueError(
            f"{path} is not valid TOML: {error}. Put text in straight quotes, and commas between "
            'the lessons, as in lessons = ["01-likelihood", "04-incomplete-data"].'
        ) from None
    for name, value in settings.items():
        if name not in _SETTINGS:
            raise ValueError(f"{path} has no setting {name!r}. It takes {', '.join(_SETTINGS)}.")
        if not isinstance(value, _SETTINGS[name]):
            wanted = {str: "text in quotes", list: "a list in [ ]", dict: "a table"}[
                _SETTINGS[name]
            ]
            raise ValueError(f"In {path}, {name} must be {wanted}.")
        if name != "parts" and not (value.strip() if isinstance(value, str) else value):
            raise ValueError(f"In {path}, {name} is empty.")
    return settings


def _lesson(
    entry: str, root: Path, suffix: str, own: dict[str, Path], others: dict[str, Path]
) -> str:
    """The id that an entry of the list means."""
    path = root / SYLLABUS
    if Path(entry).name != entry or "\\" in entry:
        raise ValueError(f"{path} lists {entry!r}. Give a lesson's id, not a path.")
    try:
        name = paths.find_lesson(entry, list(others | own))
    except ValueError as error:
        if not (root / entry).is_dir():
            lacks_ours = suffix == _SOURCES and not others and _number(entry)
            advice = f" {paths.how_to_get_sources()}" if lacks_ours else ""
            raise ValueError(f"{path}: {error}{advice}") from None
        name = entry
    if name not in own and (root / name).is_dir():
        advice = f" `likelab new --lesson {name}` supplies them." if suffix == _SOURCES else ""
        raise ValueError(
            f"{path} lists {name}, but {root / name} has no lesson{suffix} or "
            f"exercises{suffix}.{advice}"
        )
    return name


def _lessons_in(root: Path, suffix: str) -> dict[str, Path]:
    return {folder.name: folder for folder in sorted(root.glob("[!.]*/")) if _holds(folder, suffix)}


def _holds(folder: Path, suffix: str) -> bool:
    return (folder / f"lesson{suffix}").is_file() or (folder / f"exercises{suffix}").is_file()


def _number(name: str) -> int:
    """The number with which an id begins, or 0."""
    first = name.partition("-")[0]
    return int(first) if first.isdecimal() else 0
