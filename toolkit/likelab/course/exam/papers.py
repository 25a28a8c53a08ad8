"""Choose an exam's questions, draw each version's own numbers, and share out the marks."""

import copy
import itertools
import math
import re
import statistics
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path

import joblib
import numpy as np

from likelab.practice.authoring import Kind, generator
from likelab.practice.catalogue import EXAM_SOURCE, kinds_in
from likelab.practice.problem import Problem
from likelab.practice.questions import Choice, Number, Written
from likelab.progress_bar import with_progress

_SAMPLE = 12
_TRIES = 3000
_FEW_FIGURES = 30


class Source:
    """One kind of one lesson, as a supply of problems that are equal in work."""

    def __init__(self, folder: Path, kind: Kind, seed: int) -> None:
        self.lesson, self.kind = folder.name, kind
        self.name = f"{self.lesson}/{kind.name}"
        self._rng = generator("numbers", seed, self.name)
        self.seeds: dict[str, int] = {}  # of the problems given out, by their text
        self.repeats = 0
        self.example = self._draw()
        self.is_written = any(isinstance(part.question, Written) for part in self.example.parts)
        self.is_calculation = any(isinstance(q, Number) for q in self.example.questions.values())

    def _draw(self) -> Problem:
        return Problem(self.lesson, self.kind, int(self._rng.randint(10**9)))

    @cached_property
    def model(self) -> Problem:
        """The problem whose work all versions share. It is a common sort, so others are found."""
        sample = [self._draw() for _ in range(_SAMPLE)]
        works = list(map(work, sample))
        return sample[works.index(statistics.mode(works))]

    def fresh(self, may_repeat: bool = False) -> Problem:
        """A problem with new numbers. If there are no more, a derivation or a fixed one repeats."""
        wanted, seen_again = work(self.model), 0
        for _ in range(0 if self.repeats else _TRIES):
            problem = self._draw() if self.seeds else copy.copy(self.model)
            if work(problem) != wanted:
                continue
            if (text := repr(problem) + problem.working) not in self.seeds:
                self.seeds[text] = problem.seed
                return problem
            seen_again += 1
            if seen_again > 20 * (len(self.seeds) + 1):  # Another variant would have come up.
                break
        seeds = list(self.seeds.values())
        if not (may_repeat or self.is_written or len(seeds) == 1):
            raise ValueError(
                f"The kind {self.kind.name!r} has too few variants: {len(seeds)} were found with "
                "the same words and other numbers. Ask for fewer versions, or name other --kinds."
            )
        self.repeats += 1
        return Problem(self.lesson, self.kind, seeds[(self.repeats - 1) % len(seeds)])


def work(problem: Problem) -> tuple[object, ...]:
    """What two problems share if they differ only in their numbers, and so in what these show."""
    marks = tuple(tuple(part.marks) for part in problem.parts)
    has_numbers = not all(isinstance(each, str) for each in problem.data.values())
    if not has_numbers and all(isinstance(part.question, Choice) for part in problem.parts):
        return marks  # only its words can vary
    text = " ".join([problem.statement, *(part.label for part in problem.parts)])
    words = re.findall(r"\w+", re.sub(r"\d+(\.\d+)?(e[-+]\d+)?", "0", text))
    # A longer calculation has more cells in the solution's tables, or more displayed formulas.
    return marks, tuple(words), problem.working.count("|"), problem.working.count("$$")


def offered(folders: Sequence[Path], seed: int) -> list[Source]:
    return [
        Source(folder, kind, seed)
        for folder in folders
        for kind in (kinds_in(folder) | kinds_in(folder, EXAM_SOURCE)).values()
    ]


def named(sources: Sequence[Source], names: Sequence[str], where: str) -> list[Source]:
    """The kinds with these names, each given as ``kind`` or ``lesson/kind``."""
    chosen = []
    for name in names:
        found = [each for each in sources if name in (each.name, each.kind.name)]
        if not found:
            raise ValueError(
                f"These lessons have no kind {name!r} that can be done {where}. "
                f"They have: {', '.join(each.kind.name for each in sources)}."
            )
        if len(found) > 1:
            choices = " or ".join(each.name for each in found)
            raise ValueError(f"More than one lesson has a kind {name!r}. Write {choices}.")
        chosen += found
    return chosen


def shortest_name(source: Source, sources: Sequence[Source]) -> str:
    is_shared = sum(each.kind.name == source.kind.name for each in sources) > 1
    return source.name if is_shared else source.kind.name


def choose(sources: Sequence[Source], seed: int, marks: float | None) -> list[Source]:
    """Each lesson's main goal and a written question, then as much else as ``marks`` has room for.

    With no limit, there is a written question and a figure for every three lessons.
    """
    lessons = list(dict.fromkeys(each.lesson for each in sources))
    chosen = []
    for lesson in lessons:
        own = [each for each in sources if each.lesson == lesson]
        first = next((each for each in own if each.is_calculation), own[0])
        chosen += [each for each in own if each.kind.main] or [first]
    shuffled = [sources[i] for i in generator("questions", seed).permutation(len(sources))]
    rest = [each for each in shuffled if each not in chosen]
    written = _in_turns([each for each in rest if each.is_written])
    figures = _in_turns([each for each in rest if each.example.has_figure])
    share = math.ceil(len(lessons) / 3)
    chosen += written[:1]
    extras = [*figures[:1], *written[1:share], *figures[1:share]]
    for each in extras if marks is None else [*extras, *_in_turns(rest)]:
        fits = marks is None or sum(one.model.marks for one in [*chosen, each]) <= marks
        if fits and each not in chosen:
            chosen.append(each)
    return [each for each in sources if each in chosen]


def _in_turns(sources: Sequence[Source]) -> list[Source]:
    """Every lesson's first, then every lesson's second, and so on."""
    turns: dict[str, Iterator[int]] = {each.lesson: itertools.count() for each in sources}
    return sorted(sources, key=lambda each: next(turns[each.lesson]))


def draw(
    sources: Sequence[Source], versions: int, total: int | None, may_repeat: bool = False
) -> list[list[Problem]]:
    """The problems of each version. Asking for more versions leaves the first ones as they were."""
    papers = [
        [each.fresh(may_repeat) for each in sources]
        for _ in with_progress(range(versions), "Drawing the numbers")
    ]
    # The figures take most of the time, and are worth starting a process on each core if many.
    pairs = (pair for paper in papers for pair in zip(sources, paper, strict=True))
    figures = [(source.kind, problem) for source, problem in pairs if problem.has_figure]
    jobs = [joblib.delayed(_figure)(each.lesson, kind, each.seed) for kind, each in figures]
    drawn = joblib.Parallel(-1 if len(jobs) > _FEW_FIGURES else 1, return_as="generator")(jobs)
    for png, (_, problem) in zip(with_progress(drawn, "Plotting", len(jobs)), figures, strict=True):
        problem.png = png
    if total is not None:
        for paper in papers:
            _scale(paper, total)
    return papers


def _figure(lesson: str, kind: Kind, seed: int) -> bytes:
    return Problem(lesson, kind, seed).png


def _scale(paper: Sequence[Problem], total: int) -> None:
    """Share the total among the parts, and each part's marks among the points of its scheme."""
    steps = [sum(part.marks) for problem in paper for part in problem.parts]
    unit = 2.0 ** min(0, math.floor(math.log2(total / sum(steps))))  # so that each step gets one
    shares = iter(_apportion(round(total / unit), steps))
    for problem in paper:
        problem.parts = [
            part._replace(marks=[unit * each for each in _apportion(next(shares), part.marks)])
            for part in problem.parts
        ]


def _apportion(total: int, weights: Sequence[float]) -> list[int]:
    """Whole numbers in proportion to the weights, by largest remainders."""
    shares, remainders = np.divmod(total * np.array(weights), sum(weights))
    shares[np.argsort(-remainders, kind="stable")[: total - int(shares.sum())]] += 1
    return [int(each) for each in shares]
