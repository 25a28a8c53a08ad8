"""Links between lessons, which follow the syllabus."""

import re
from collections import Counter
from urllib.parse import quote, unquote

from likelab.grading.notebooks import Notebook, new_cell
from likelab.syllabus import Syllabus, title_of

_LINK = r"\[([^\[\]]*)\]\((?:\.\./|/?lessons/)([^/()]+)/(lesson|exercises)(?:\.ipynb)?(?:#[^)]*)?\)"
_CLOSING = re.compile(rf"(?<=\]\(exercises\.ipynb\)\.) [^\[\n]*{_LINK}.*")
_MENTION = re.compile(r"\b[Ll]essons? (\d+(?:(?:, |,? and |,? or | to )\d+\b)*)")


def without_dead_links(text: str, syllabus: Syllabus) -> str:
    """Markdown in which each link to a lesson outside the course is plain text."""

    def replace(link: re.Match[str]) -> str:
        is_live = f"{unquote(link[2])}/{link[3]}" in syllabus.pages
        return link[0] if is_live else link[1] or link[2]

    return re.sub(_LINK, replace, text)


def linked(notebook: Notebook, syllabus: Syllabus, *, leads_on: bool = False) -> Notebook:
    """The notebook as this course hands it out. If it ``leads_on``, it links to the next lesson."""
    cells = [cell | {"source": "".join(cell["source"])} for cell in notebook["cells"]]
    if leads_on:
        _lead_on(cells, notebook["metadata"]["likelab"]["lesson"], syllabus)
    for cell in cells:
        if cell["cell_type"] == "markdown":
            cell["source"] = without_dead_links(cell["source"], syllabus)
    return notebook | {"cells": cells}


def stranded(text: str, syllabus: Syllabus) -> Counter[int]:
    """How often the text mentions each lesson number that the course lacks."""
    present = {name.partition("-")[0].lstrip("0") for name in syllabus.folders}
    numbers = (each for listed in _MENTION.findall(text) for each in re.findall(r"\d+", listed))
    return Counter(int(number) for number in numbers if number not in present)


def _lead_on(cells: list[dict], lesson: str, syllabus: Syllabus) -> None:
    """What follows "Now try the exercises" and links to a lesson stays only if that is next."""
    order = list(syllabus.folders)
    following = order[order.index(lesson) + 1 :][:1] if lesson in order else []
    pointer = ""
    for name in following:
        page = "lesson" if f"{name}/lesson" in syllabus.pages else "exercises"
        title = re.sub(r"(?<!\\)[\[\]]", "", title_of(syllabus.folders[name]))
        pointer = f"The next lesson is [{title}](../{quote(name)}/{page}.ipynb)."
    for cell in reversed(cells):
        text = cell["source"] if cell["cell_type"] == "markdown" else ""
        if closing := _CLOSING.search(text):
            if [closing[2]] != following:
                cell["source"] = text.replace(closing[0], f" {pointer}".rstrip())
            return
        if line := re.search(r"^Now try the \[exercises\]\(exercises\.ipynb\).*", text, re.M):
            cell["source"] = text.replace(line[0], f"{line[0]} {pointer}".rstrip())
            return
    if pointer:
        cells.append(new_cell("markdown", pointer) | {"id": "next-lesson"})
