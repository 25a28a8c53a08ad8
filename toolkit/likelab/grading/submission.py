"""Grade one submission, for ``likelab grade``, ``nbgrader autograde`` or the Formgrader."""

import dataclasses
import logging
import threading

from nbgrader.api import Gradebook

from likelab.checks.judge_function import raised
from likelab.checks.pitfalls import pitfall
from likelab.checks.verdict import Verdict, listed
from likelab.grading.autograded import autograded_notebook
from likelab.grading.doubts import doubts, skipped_note
from likelab.grading.gradebook import commit, read_entries
from likelab.grading.intake.class_list import ClassList, Identity
from likelab.grading.intake.filing import filed_attempt
from likelab.grading.isolation.process import Reply, Request
from likelab.grading.isolation.runner import MOST_DEATHS, run_steps
from likelab.grading.isolation.sandbox import Sandbox
from likelab.grading.key import Exercise
from likelab.grading.lateness import lateness_of, set_lateness
from likelab.grading.lesson import Lesson
from likelab.grading.manual_marks import replace_record
from likelab.grading.marking import marks_for
from likelab.grading.notebook_file import Submitted, read_notebook
from likelab.grading.notebooks import to_text
from likelab.grading.record import PENDING, Mark, Record
from likelab.grading.repair import RepairedCell, repair, written_answer
from likelab.grading.source import Question
from likelab.grading.storage import digest, write_file
from likelab.grading.template import without_spaces

_DAMAGED = "The file is damaged. Only the cells that are still whole were graded."
_NO_CELL = (
    "The notebook has no cell for this question, which may have been added after its release."
)


class Submission:
    """`run` may be called from any thread; the other methods belong to the main one."""

    def __init__(self, lesson: Lesson, students: ClassList, key: str) -> None:
        self.lesson, self.key, self._student = lesson, key, students.students[key]
        self.attempt = filed_attempt(lesson.course, lesson.template, self._student)
        self.problem = self.attempt.problem
        self._notebook = Submitted([]) if self.problem else read_notebook(self.attempt.data)
        self._identity = Identity(key)
        if not self.problem and "student-id" in lesson.template.by_label:
            self._identity = students.identify(key, self._notebook.typed_id)
        facts = [self.attempt.notes, self.attempt.beside, self.problem, self._identity]
        facts.append({name: digest(data) for name, data in self.attempt.companions.items()})
        self.fingerprint = digest(lesson.fingerprint, self.attempt.data, repr(facts))
        self._cells: list[RepairedCell] = []
        self._repairs: list[str] = []
        self._steps: dict[RepairedCell, Request] = {}
        self._replies: dict[RepairedCell, Reply] = {}

    def prepare(self) -> None:
        """Repair the notebook, and list what the student's process is to do."""
        self._cells, self._repairs = repair(self._notebook, self.lesson.template)
        code = [placed for placed in self._cells if placed.cell.is_code and not self.problem]
        self._steps = {placed: self._step(placed, number) for number, placed in enumerate(code)}

    def run(self, sandbox: Sandbox, cancel: threading.Event) -> None:
        """Run the student's cells, and take a record at each test."""
        steps, sample = [*self._steps.values()], self._identity.sample_id
        files = self.attempt.companions | self.lesson.key.files_for_running
        replies = run_steps(steps, sandbox, sample, cancel, files)
        self._replies = dict(zip(self._steps, replies, strict=False))

    def give_up(self, error: Exception) -> None:
        """Record that the grader itself failed, so that the batch can go on."""
        # The details are for the instructor alone, since they could quote the key.
        logging.getLogger(__name__).error("Grading %s failed.", self.key, exc_info=error)
        self.problem = f"The grader failed on this notebook, with a {type(error).__name__}."
        self.fingerprint, self._notebook, self._replies = "failed", Submitted([]), {}
        self.prepare()

    def conclude(self, book: Gradebook) -> None:
        """Judge the records, and store the marks, the autograded notebook and the outcome."""
        course, name, record = self.lesson.course, self.lesson.name, self._record()
        notebook = autograded_notebook(self.lesson, self._cells, self._replies, record)
        write_file(course.notebook("autograded", self.key, name), to_text(notebook))
        for file_name, data in self.attempt.beside.items():
            write_file(course.folder("autograded", self.key, name) / file_name, data)
        entry = read_entries(course, book, name, [self.key])[self.key]
        if entry.record.file not in ("", record.file):
            entry.row.assignment.timestamp = None
        replace_record(entry, record)
        entry.set_marks(record.marks)
        book.db.flush()  # the penalty is a share of these marks
        set_lateness(entry, lateness_of(course, entry, self._student, self.attempt.time))
        commit(book, [entry])

    def _step(self, placed: RepairedCell, number: int) -> Request:
        if placed.slot and placed.slot.exercise and placed.kind == "test":
            return self.lesson.marker.request(placed.slot.exercise)
        return {"source": placed.cell.source, "name": f"<cell {number}>"}

    def _record(self) -> Record:
        record = Record(self.fingerprint, digest(self.attempt.data), self.attempt.name)
        record.typed_id, record.notes = self._notebook.typed_id, list(self.attempt.notes)
        marks = [self._mark(exercise) for exercise in self.lesson.exercises]
        record.marks = marks + [self._written(question) for question in self.lesson.questions]
        if self.problem:
            record.attention, record.is_partial = [self.problem], True
            return record
        record.notes += [*self._repairs, *self._crashes(), *filter(None, [self._identity.note])]
        record.notes += skipped_note(self._replies)
        if self._notebook.is_damaged:
            record.attention.append(_DAMAGED)
        elif any(mark.marks is None for mark in marks):
            deaths = sum("died" in reply for reply in self._replies.values())
            why = f"Python died {deaths} times" if deaths >= MOST_DEATHS else "its time ran out"
            record.attention.append(f"Grading stopped after {why}.")
        else:
            record.attention += doubts(self._replies, [m.id for m in marks if m.status != "right"])
        record.is_partial = bool(record.attention)
        record.attention += filter(None, [self._identity.attention])
        return record

    def _mark(self, exercise: Exercise) -> Mark:
        points = exercise.declared.points
        slots = {placed.slot.label: placed for placed in self._cells if placed.slot}
        answer, reply = slots[f"{exercise.id}-answer"], self._replies.get(slots[exercise.id])
        mark = Mark(
            exercise.id, exercise.title, points, answer=digest(without_spaces(answer.cell.source))
        )
        if reply is None:
            return mark
        verdict = self._verdict(exercise, reply, answer.cell.source)
        if verdict.status != "right" and (failure := self._failure_before(answer)):
            # The failure comes first, since whatever else is wrong may follow from it.
            rest = "" if verdict.status == "not attempted" else verdict.reason
            verdict = Verdict.earning(verdict.credit, failure[0], f"{failure[1]} {rest}".strip())
        reason = verdict.reason
        if verdict.status == "not attempted":
            reason = f"Not attempted. {reason}"
        marks = marks_for(verdict, points)
        code = "" if answer.is_stub or marks == points else answer.cell.source[:8000]
        return dataclasses.replace(
            mark, marks=marks, status=verdict.status, cause=verdict.cause, reason=reason, code=code
        )

    def _failure_before(self, answer: RepairedCell) -> tuple[str, str] | None:
        """The cause and place of an error in the answer's cell, or in a given cell it needs."""
        earlier = self._cells[: self._cells.index(answer)]
        for given in earlier:
            if given.kind == "locked" and given.binds & answer.reads:
                own = [each for each in earlier[: earlier.index(given)] if each.kind != "locked"]
                reused = sorted(given.reads & {name for each in own for name in each.binds})
                if (error := self._error_in(given)) and reused:
                    cause = f"Your code gave a new value to {listed(reused)}."
                    return cause, f"A given cell that this answer needs then {error[0]}."
        if not (error := self._error_in(answer)):
            return None
        place = f"See its line {error[1]}. {pitfall(answer.cell.source)}"
        return f"The answer cell {error[0]}.", place.strip()

    def _error_in(self, placed: RepairedCell) -> tuple[str, int] | None:
        """What went wrong in a cell, in words that complete "The cell ...", and on which line."""
        reply = self._replies.get(placed, {})
        if "died" in reply:
            return reply["died"], reply["line"]
        error = reply.get("error")
        if not error or error["name"] == "NotImplementedError" or error["line"] in reply["skipped"]:
            return None
        return raised(error["name"], error["missing"], placed.cell.source), error["line"]

    def _written(self, question: Question) -> Mark:
        """An answer waits for the instructor, unless the student has plainly left it blank."""
        template, mark = self.lesson.template, Mark(question.id, question.title, question.points)
        text = "\n\n".join(
            f"```\n{placed.cell.source}\n```" if placed.cell.is_code else placed.cell.source
            for placed in written_answer(self._cells, question.id)
        )
        slot = template.by_label[question.id]
        has_cell = any(template.slot_of(cell) is slot for cell in self._notebook.cells)
        if has_cell and question.model and not text:
            return dataclasses.replace(
                mark, marks=0, status="not attempted", reason="Not attempted."
            )
        reason = "" if has_cell or text or self.problem else _NO_CELL
        return dataclasses.replace(
            mark,
            status=PENDING,
            reason=reason,
            code=text[:20_000],
            answer=digest(without_spaces(text)),
        )

    def _verdict(self, exercise: Exercise, reply: Reply, source: str) -> Verdict:
        if "died" in reply:
            return Verdict("wrong", cause=f"When it was tested, your answer {reply['died']}.")
        if not self.lesson.marker.is_record(exercise, reply["record"]):
            return Verdict("wrong", cause="The test left no proper record of your answer.")
        return self.lesson.marker.judge(exercise, reply["record"], self._identity.sample_id, source)

    def _crashes(self) -> list[str]:
        crashes = []
        for placed, reply in self._replies.items():
            if death := reply.get("died") or reply.get("survived"):
                exercise = placed.slot and placed.slot.exercise
                subject = f"The answer to {exercise.id}" if exercise else "A cell"
                crashes.append(f"{subject} {death}; the rest was graded.")
        return list(dict.fromkeys(crashes))
