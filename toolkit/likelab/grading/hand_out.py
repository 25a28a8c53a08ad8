"""What students get of a lesson, and a course's ``lessons/``, which is the whole hand-out.

A course keeps a copy of each lesson's sources in ``keys/``, and makes the hand-out from that.
"""

from __future__ import annotations

import dataclasses
import json
from collections.abc import Collection
from pathlib import Path
from typing import TYPE_CHECKING

from likelab.grading.key import AnswerKey
from likelab.grading.links import linked
from likelab.grading.notebooks import Notebook, lesson_notebook, to_text
from likelab.grading.storage import set_aside, write_file
from likelab.lesson_files import all_files, needed_by
from likelab.syllabus import SYLLABUS, Syllabus

if TYPE_CHECKING:  # a build needs no course, and nbgrader is slow to import
    from likelab.grading.course import Course

_READING, _EXERCISES, _PRACTICE = "lesson.ipynb", "exercises.ipynb", "practice.py"


def students_files(
    folder: Path, syllabus: Syllabus, exercises: tuple[AnswerKey, Notebook] | None = None
) -> dict[str, bytes]:
    """A lesson as students get it, from its sources. ``exercises`` is the key and notebook."""
    files, texts = {}, []
    if reading := _reading(folder, syllabus):
        files[_READING] = to_text(reading).encode()
        texts += [cell["source"] for cell in reading["cells"]]
    if (folder / _PRACTICE).is_file():
        texts.append((folder / _PRACTICE).read_text(encoding="utf-8-sig"))
        files[_PRACTICE] = texts[-1].encode()
    if exercises:
        files[_EXERCISES] = to_text(linked(exercises[1], syllabus)).encode()
        texts.append(exercises[0].students_text)
    return files | needed_by("\n".join(texts), folder)


def take_sources(course: Course, syllabus: Syllabus, names: Collection[str]) -> None:
    """Copy these lessons into the course, and bring its order of lessons up to date."""
    for name in names:
        source, kept = syllabus.folders[name], course.key(name).parent
        files = {path: (source / path).read_bytes() for path in all_files(source)}
        for path in set(all_files(kept)) - set(files):
            set_aside(kept / path, course.superseded("keys", name))
            _withdraw(course, name, path)
        for path, content in files.items():
            _write(kept / path, content, course.superseded("keys", name))
    if not syllabus.is_listed:  # Without a list there is no telling that a lesson was dropped.
        before = taught(course)
        order = [*before.folders, *(name for name in names if name not in before.folders)]
        order = sorted(order) if [*before.folders] == sorted(before.folders) else order
        syllabus = dataclasses.replace(before, folders={n: course.key(n).parent for n in order})
    held = [name for name in syllabus.folders if course.key(name).parent.is_dir()]
    write_file(course.root / "keys" / SYLLABUS, syllabus.only(held).as_toml())


def taught(course: Course) -> Syllabus:
    """The lessons that the course hands out. It may hold marks for others, which were dropped."""
    return Syllabus.of_sources(course.root / "keys")


def release(course: Course, name: str, exercises: tuple[AnswerKey, Notebook] | None) -> None:
    """Hand out one lesson, unless the course has dropped it."""
    syllabus = taught(course)
    if name in syllabus.folders:
        files = students_files(course.key(name).parent, syllabus, exercises)
        for path in set(all_files(course.key(name).parent)) - set(files):
            _withdraw(course, name, path)
        for path, content in files.items():
            _write(_released(course, name) / path, content, course.superseded("lessons", name))
    _renew(course, syllabus)


def _renew(course: Course, syllabus: Syllabus) -> None:
    """When the list of lessons has changed, so have their links, and dropped ones are withdrawn."""
    path = _released(course, ".") / SYLLABUS
    if path.is_file() and path.read_text(encoding="utf-8") == syllabus.as_toml():
        return
    for name in (folder.name for folder in course.root.glob("keys/*/")):
        released, aside = _released(course, name), course.superseded("lessons", name)
        if name not in syllabus.folders and released.is_dir():
            set_aside(released, aside)
        elif released.is_dir() and (reading := _reading(course.key(name).parent, syllabus)):
            _write(released / _READING, to_text(reading).encode(), aside)
    write_file(path, syllabus.as_toml())


def _released(course: Course, name: str) -> Path:
    return course.folder("release", ".", name)


def _reading(folder: Path, syllabus: Syllabus) -> Notebook | None:
    if (folder / "lesson.py").is_file():
        return linked(lesson_notebook(folder / "lesson.py"), syllabus, leads_on=True)
    if (folder / _READING).is_file():  # as a course of format 2 keeps it
        return linked(json.loads((folder / _READING).read_bytes()), syllabus)
    return None


def _withdraw(course: Course, name: str, path: str) -> None:
    if (_released(course, name) / path).is_file():
        set_aside(_released(course, name) / path, course.superseded("lessons", name))


def _write(path: Path, content: bytes, aside: Path) -> None:
    """What is replaced may have been edited, so it is kept."""
    if path.is_file() and path.read_bytes() != content:
        set_aside(path, aside, copy=True)
    write_file(path, content)
