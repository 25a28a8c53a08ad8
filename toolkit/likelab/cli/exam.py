"""``likelab exam``: papers or a quiz, in which each student has other numbers."""

import argparse
import math
import secrets
from pathlib import Path

from likelab import paths
from likelab.syllabus import SYLLABUS, Syllabus

_QUIZ_VERSIONS = 30
# In Canvas each part has its own numbers, so the steps that lead to it must be done again.
_MINUTES_A_MARK = {"html": 1.5, "markdown": 1.5, "moodle": 1.5, "canvas": 2.5}
_NEXT_STEP = {
    "html": "The papers are in {out}. Keep key.html and the seed from the students.",
    "markdown": "The papers are in {out}. Keep key.md and the seed from the students. In that "
    "folder, `pandoc paper-01.md -o paper-01.docx` makes one for Word.",
    "moodle": "Import {out}/quiz.xml into the question bank as Moodle XML. Give a quiz one random "
    "question from each category, with the marks in its name, and set the time limit.",
    "canvas": "Import {out}/quiz.zip into your course as a QTI .zip file, and preview it.",
}


def register(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "exam",
        help="make exam papers with a marking key, or a quiz for Moodle or Canvas",
        description="Make versions with the same questions and different numbers, from the "
        "problems that need only a calculator. No file is overwritten.",
    )
    add = parser.add_argument
    add("out", type=Path, metavar="OUT", help="the folder to write in")
    add("--format", choices=list(_NEXT_STEP), default="html", help="(default: html, to print)")
    add("--lessons", nargs=1, default=[], metavar="N-N,ID", help="such as 1-7 (default: all)")
    add("--versions", type=int, metavar="N", help=f"(default: 1, or {_QUIZ_VERSIONS} in a quiz)")
    add("--duration", type=int, metavar="MINUTES", help="the time allowed, which is then filled")
    add("--total", type=int, metavar="MARKS", help="scale the marks to add up to this")
    add("--seed", type=int, metavar="S", help="repeat an exam (default: a new secret)")
    add("--kinds", default="", metavar="KIND,KIND", help="the questions, in order")
    add("--title", help="the heading of each paper (default: the course's title)")
    add("--solutions", type=Path, metavar="PATH", help="a solutions folder with your own problems")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    for option in ("versions", "duration", "total"):
        if (value := getattr(arguments, option)) is not None and value < 1:
            raise ValueError(f"--{option} must be at least 1, not {value}.")
    out, form, minutes = arguments.out, arguments.format, arguments.duration
    if out.exists() and not out.is_dir():
        raise ValueError(f"{out} is a file. Name a folder.")
    has_sources = arguments.solutions or paths.checkout() or Path(SYLLABUS).is_file()
    syllabus = Syllabus.of_sources(arguments.solutions) if has_sources else Syllabus.current()
    folders = syllabus.chosen(arguments.lessons)
    from likelab.course.exam import pages, papers

    seed = secrets.randbelow(10**12) if arguments.seed is None else arguments.seed
    is_quiz, pace = form in ("moodle", "canvas"), _MINUTES_A_MARK[form]
    where = "in a quiz" if is_quiz else "on paper"
    offered = papers.offered(folders, seed)
    left_out = {
        "need Python": [each for each in offered if each.kind.needs_python],
        "need a marker": [each for each in offered if each.is_written and is_quiz],
    }
    usable = [each for each in offered if not any(each in some for some in left_out.values())]
    if not usable:
        raise ValueError(f"These lessons have no problem that can be done {where}.")
    notes = []
    if names := arguments.kinds.replace(",", " ").split():
        chosen = papers.named(usable, names, where)
    else:
        is_whole_bank = is_quiz and not minutes
        chosen = (
            usable if is_whole_bank else papers.choose(usable, seed, minutes and minutes / pace)
        )
        for reason, sources in left_out.items():
            if is_quiz and (kinds := ", ".join(each.kind.name for each in sources)):
                notes.append(f"Left out, since they {reason}: {kinds}")
        if bare := [f.name for f in folders if all(each.lesson != f.name for each in chosen)]:
            notes.append(f"These lessons have no problem to ask: {', '.join(bare)}")
    needed = 5 * math.ceil(pace * sum(each.model.marks for each in chosen) / 5)
    if minutes and not 0.7 * minutes <= needed < minutes + 5:
        notes.append(
            f"These questions are work for about {needed} minutes, not {minutes}. "
            "To change that, choose other --lessons or --kinds."
        )
    versions = arguments.versions or (_QUIZ_VERSIONS if is_quiz else 1)
    title = arguments.title or (
        "Probability models" if syllabus.title == "likelab" else syllabus.title
    )
    drawn = papers.draw(chosen, versions, arguments.total, may_repeat=is_quiz)
    for each in chosen:
        if each.repeats and not each.is_written:
            notes.append(
                f"{each.kind.name} repeats, as its variants number only {len(each.seeds)}."
            )
    exam = pages.Exam(" ".join(title.split()), seed, minutes or needed, drawn)
    pages.write(pages.render(exam, form), out)
    print(f"Questions: {','.join(papers.shortest_name(each, usable) for each in chosen)}")
    print(f"Seed: {seed}", f"{exam.marks:g} marks in {exam.minutes} minutes", *notes, sep="\n")
    print(_NEXT_STEP[form].format(out=out))
