"""Submissions that share unusual code, and copies of the reference. No mark depends on this."""

import ast
import builtins
import contextlib
import functools
import itertools
import math
import re
import warnings
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from likelab.grading.lesson import Lesson
from likelab.grading.notebook_file import Cell, Unreadable, read_notebook
from likelab.grading.notebooks import without_solution
from likelab.grading.source import without_answers

# Tuned with benchmarks/similarity.py on the odd-numbered lessons.
_SHORTEST = 5  # anyone might write an answer with fewer unusual fragments than this
_ALIKE, _COPIED = 0.8, 0.85  # the overlap of two answers, and of an answer and the reference
_HALVING = 2  # so many shared fragments are taken to halve the chance of a coincidence
_FALSE_PAIRS = 0.01  # allowed in a whole class
_REFERENCE_CHANCE = 1e-5
_RUN = 5  # syntax nodes in one fragment
_SILENT = (ast.Import, ast.ImportFrom, ast.FunctionDef, ast.Pass)

Fingerprint = frozenset[int]
"""What is left of some code when names, comments and layout are taken away."""
Answers = Mapping[str, str]
Pair = tuple[str, str | None]


@dataclass(frozen=True)
class SimilarPair:
    """``second`` is None for the reference. ``code`` has the two answers to each like exercise."""

    first: str
    second: str | None
    code: dict[str, tuple[str, str]]
    chance: float


class Comparison:
    """Compares answers, by exercise id, without the code that the course gives to everyone."""

    def __init__(self, reference: Answers, given: Iterable[str]) -> None:
        self.reference = reference
        self._given = frozenset().union(*map(fingerprint, given))

    def similar_pairs(self, students: Mapping[str, Answers]) -> list[SimilarPair]:
        """What chance would hardly bring about in a class of this size, the least likely first."""
        chances: dict[Pair, dict[str, float]] = defaultdict(dict)
        for exercise, reference in self.reference.items():
            prints = {key: fingerprint(each.get(exercise, "")) for key, each in students.items()}
            for pair, chance in self._coincidences(prints, fingerprint(reference)).items():
                chances[pair][exercise] = chance
        found, pairs = [], math.comb(len(students), 2)
        for (first, second), alike in chances.items():
            chance = math.prod(alike.values()) * math.comb(len(self.reference), len(alike))
            if chance < (_REFERENCE_CHANCE if second is None else _FALSE_PAIRS / pairs):
                other = self.reference if second is None else students[second]
                code = {each: (students[first][each], other[each]) for each in alike}
                found.append(SimilarPair(first, second, code, chance))
        return sorted(found, key=lambda pair: pair.chance)

    def _coincidences(
        self, prints: Mapping[str, Fingerprint], reference: Fingerprint
    ) -> dict[Pair, float]:
        """For like answers to one exercise, a rough chance that they were written independently."""
        copiers = {key for key, each in prints.items() if _overlap(each, reference) >= _COPIED}
        found: dict[Pair, float] = {
            (key, None): self._chance(prints[key] & reference) for key in sorted(copiers)
        }
        alike: dict[str, set[str]] = {key: set() for key in prints}
        for first, second in itertools.combinations(prints, 2):
            if _overlap(prints[first], prints[second]) >= _ALIKE:
                alike[first].add(second)
                alike[second].add(first)
        for first, seconds in alike.items():
            for second in sorted(each for each in seconds if each > first):
                if not {first, second} <= copiers:
                    popularity = (max(len(seconds), len(alike[second])) - 1) / len(prints)
                    found[first, second] = popularity + self._chance(prints[first] & prints[second])
        return {pair: chance for pair, chance in found.items() if chance < 0.5}

    def _chance(self, shared: Fingerprint) -> float:
        unusual = len(shared - self._given)
        return 0.5 ** (unusual / _HALVING) if unusual >= _SHORTEST else 1.0


def comparison_for(lesson: Lesson) -> Comparison:
    shown = [cell for cell in lesson.key.cells if cell.role in ("given", "student id", "written")]
    given = [*map(without_answers, shown), *map(without_solution, lesson.exercises)]
    given += [cell.source for cell in _code_cells(lesson.reading)]
    return Comparison({exercise.id: exercise.reference for exercise in lesson.exercises}, given)


def similar_submissions(lesson: Lesson) -> list[SimilarPair]:
    course, name = lesson.course, lesson.name
    paths = {key: course.notebook("autograded", key, name) for key in course.submitters(name)}
    return comparison_for(lesson).similar_pairs(
        {key: _answers(path) for key, path in paths.items()}
    )


def marked_lines(source: str, other: str) -> list[tuple[str, bool]]:
    """Each line to show, and whether the other answer has it too."""
    theirs = fingerprint(other)
    alike = [lines for lines, ours in _statements(source) if 2 * len(ours & theirs) > len(ours)]
    shared = set().union(*alike)
    lines = enumerate(source.split("\n"), start=1)
    return [(line, number in shared) for number, line in lines if " SOLUTION" not in line]


def fingerprint(source: str) -> Fingerprint:
    """Every run of a few syntax nodes within a statement, so that their order does not matter."""
    return frozenset().union(*(fragments for _, fragments in _statements(source)))


def _overlap(first: Fingerprint, second: Fingerprint) -> float:
    return 2 * len(first & second) / max(1, len(first) + len(second))


def _answers(autograded: Path) -> Answers:
    """Each answer cell, after the cells of the student's own that it draws on."""
    cells = _code_cells(autograded)
    own = [cell for cell in cells if cell.label.startswith("_")]
    return {
        cell.label.removesuffix("-answer"): "\n\n".join(
            [*(each.source for each in own if each.names[1] & cell.names[0]), cell.source]
        )[:20_000]
        for cell in cells
        if cell.label.endswith("-answer")
    }


def _code_cells(path: Path) -> list[Cell]:
    with contextlib.suppress(FileNotFoundError, Unreadable):
        return [cell for cell in read_notebook(path.read_bytes()).cells if cell.is_code]
    return []


@functools.lru_cache(1024)  # the report looks at an answer once for each pair that it is in
def _statements(source: str) -> list[tuple[range, Fingerprint]]:
    without_magics = re.sub(r"^([ \t]*)[%!].*$", r"\1pass", source, flags=re.MULTILINE)
    try:
        with warnings.catch_warnings(action="ignore"):
            nodes = ast.walk(ast.parse(without_magics))
        return [_statement(node) for node in nodes if isinstance(node, ast.stmt) and _counts(node)]
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return []


def _counts(statement: ast.stmt) -> bool:
    """Imports, signatures, docstrings and printing say nothing about who did the work."""
    match statement:
        case ast.Expr(ast.Constant() | ast.Call(ast.Name("print" | "check" | "hint"))):
            return False
    return not isinstance(statement, _SILENT)


def _statement(statement: ast.stmt) -> tuple[range, Fingerprint]:
    # A result is the same work whether it is returned at once or given a name first.
    is_value = isinstance(statement, ast.Assign | ast.Return)
    words = list(_words((is_value and getattr(statement, "value", None)) or statement))
    padded = ["", *words, ""] if len(words) > 2 else []
    runs = [padded[start : start + _RUN] for start in range(len(padded) - _RUN + 1)]
    last = statement.lineno if hasattr(statement, "body") else statement.end_lineno or 0
    fragments = frozenset(zlib.crc32(" ".join(run).encode(errors="replace")) for run in runs)
    return range(statement.lineno, last + 1), fragments


def _words(node: ast.AST) -> Iterator[str]:
    match node:
        case ast.Name(name):
            yield name if hasattr(builtins, name) else "name"
        case ast.Attribute(ast.Name(), name):  # np.log is one word, whatever NumPy is called
            yield name
            return
        case ast.Attribute(attr=name) | ast.keyword(str(name)):
            yield name
        case ast.Constant(value):
            yield ascii(value).removesuffix(".0")
        case ast.BinOp(left, ast.Add() | ast.Mult() as operator, right):
            first, second = sorted([list(_words(left)), list(_words(right))])
            yield from [*first, type(operator).__name__, *second]
            return
        case ast.expr_context() | ast.BinOp() | ast.UnaryOp():
            pass
        case _:
            yield type(node).__name__
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.stmt):
            yield from _words(child)
