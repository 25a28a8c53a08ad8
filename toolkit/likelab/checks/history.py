"""Which cells an answer comes from, and whether they are still in the notebook.

Python keeps a variable when the cell that set it is changed or deleted, or fails on a later run.
The grader starts afresh, so such a variable must not pass a check.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from likelab import progress
from likelab.checks.slicing import names_bound, names_read, statements

FAILED, OUT_OF_DATE = "failed to run", "out of date"


@dataclass
class Run:
    """One run of a cell.

    Its functions look up ``late_reads`` when they are called. Its other statements have already
    read their variables, from the runs in ``used``. ``saved`` dates the notebook's file as it was.
    """

    source: str
    digest: str
    saved: int
    sets: set[str] = field(default_factory=set)
    late_reads: set[str] = field(default_factory=set)
    used: dict[str, "Run"] = field(default_factory=dict)


class History:
    """The cells that have run in this kernel. ``notebook`` is the file in which they are saved."""

    def __init__(self, notebook: Path) -> None:
        self.notebook = notebook
        self._setters: dict[str, Run] = {}
        self._by_id: dict[str, str] = {}
        self._replaced: set[str] = set()
        self._failed: set[str] = set()

    def begin(self, source: str, cell_id: str | None, deleted: Iterable[str] = ()) -> Run:
        """Note a cell that is about to run. Not every editor tells us its id, or of deletions."""
        run = Run(source, progress.cell_digest(source), progress.saved_at(self.notebook))
        self._replaced |= {self._by_id.pop(i) for i in (cell_id, *deleted) if i in self._by_id}
        if cell_id:
            self._by_id[cell_id] = run.digest
        self._replaced -= {run.digest, *self._by_id.values()}
        self._failed.discard(run.digest)
        reads: set[str] = set()
        for statement in statements(source):
            if statement.startswith(("import ", "from ")):
                for name in names_bound(statement):
                    self._setters.pop(name, None)
            elif statement.startswith(("def ", "class ", "@")):
                run.late_reads |= names_read(statement)
            else:
                reads |= names_read(statement)
        run.sets = names_set(source)
        run.used = self.sources(reads - run.sets)
        self._setters |= dict.fromkeys(run.sets, run)
        return run

    def fail(self, run: Run) -> None:
        self._failed.add(run.digest)

    def sources(self, names: Iterable[str]) -> dict[str, Run]:
        """The runs on which these variables rest, by digest."""
        found: dict[str, Run] = {}
        waiting, seen = list(names), set()
        while waiting:
            if (name := waiting.pop(0)) not in seen and (run := self._setters.get(name)):
                found |= {run.digest: run} | run.used
                waiting += sorted(run.late_reads)
            seen.add(name)
        return found

    def fault(self, names: Iterable[str]) -> tuple[str, Run] | None:
        """The first run behind these variables that has `FAILED` or is `OUT_OF_DATE`."""
        for digest, run in self.sources(names).items():
            if digest in self._failed:
                return FAILED, run
            is_saved = progress.has_cells(self.notebook, [digest], run.saved)
            if digest in self._replaced or not is_saved:
                return OUT_OF_DATE, run
        return None


def names_set(source: str) -> set[str]:
    """The names that a cell assigns or defines or, if it is not valid Python, seems to."""
    if found := statements(source):
        own = [each for each in found if not each.startswith(("import ", "from "))]
        return {name for each in own for name in names_bound(each)}
    targets = re.findall(r"^def +(\w+)|^(\w[\w, ]*)=(?!=)", source, re.MULTILINE)
    return set(re.findall(r"\w+", " ".join(map(" ".join, targets))))
