"""How long does a user wait? Every feature through every way in, the longest wait first.

    python benchmarks/waiting.py [PART ...] [--against CHECKOUT] [--seed 1] [--only TEXT]

With ``--against``, a checkout of release 1.1 takes turns with this one on the same inputs, and the
run fails if a ratio is below its floor. The part "targets" is only the work that has a floor.
"""

import os

# One thread for every library. This must be set before NumPy loads.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import argparse
import json
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import NamedTuple

from fit_speed import duration
from waiting_features import FEATURES, as_csv, draw

HERE = Path(__file__).resolve().parent
SIZES = (18, 1000)
DESIGNS = (
    *("complete", "Type I", "Type II", "hybrid", "random censoring", "detection limit"),
    *("inspections", "current status", "grouped", "truncated", "delayed entry", "right-truncated"),
)
FIT_COMMANDS = {
    "likelab fit": (),
    "likelab fit --json": ("--json",),
    "likelab fit --report": ("--report", "report.html"),
}
#: In this order, since each may use what an earlier one made.
COURSE_COMMANDS = (
    "--help",
    "new own --lesson claims",
    "build --solutions own",
    "course init small --lessons 1 --demo",
    "course init whole",
    "totals --course small",
    "exam paper --seed 1",
    "exam papers --seed 1 --versions 100 --duration 60",
    "exam quiz --seed 1 --versions 100 --duration 60 --format moodle",
    "slides deck --lessons 1 --cache cache",
)
FLOORS = {
    ("likelab fit", "random censoring", 18): 2,
    ("likelab fit", "delayed entry", 1000): 3,
    ("likelab fit", "inspections", 1000): 3,
    ("fbst", "inspections", 1000): 3,
    ("fbst", "delayed entry", 1000): 3,
}
_LEAST_SECONDS, _MOST_TURNS = 4.0, 5


class Wait(NamedTuple):
    work: str
    input: str
    seconds: float
    against: str = "1.1"
    its_seconds: float | None = None
    floor: float | None = None

    @property
    def is_too_slow(self) -> bool:
        return (
            bool(self.floor and self.its_seconds) and self.its_seconds < self.floor * self.seconds
        )

    def __str__(self) -> str:
        cells = [self.work, self.input, duration(self.seconds), "", "", "", ""]
        if self.its_seconds:
            cells[3:6] = self.against, duration(self.its_seconds), f"{self.ratio:.1f}×"
            cells[6] = (
                f"{self.floor:g}×{', missed' if self.is_too_slow else ''}" if self.floor else ""
            )
        return f"| {' | '.join(cells)} |"

    @property
    def ratio(self) -> float:
        return (self.its_seconds or 0) / self.seconds


class Release:
    """A checkout, run in a scratch folder of its own."""

    def __init__(self, checkout: Path, scratch: Path, seed: int) -> None:
        self.checkout, self.seed = checkout, seed
        self.folder = Path(tempfile.mkdtemp(dir=scratch))
        self.environment = os.environ | {"PYTHONPATH": str(checkout / "toolkit")}

    @cached_property
    def _worker(self) -> subprocess.Popen:
        command = [sys.executable, HERE / "waiting_features.py"]
        pipe = subprocess.PIPE
        return subprocess.Popen(command, stdin=pipe, stdout=pipe, env=self.environment, text=True)

    def command(self, *arguments: str) -> float | None:
        """CPU seconds, with those of its children. None if the command fails."""
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        command = [sys.executable, "-m", "likelab", *arguments]
        run = subprocess.run(command, cwd=self.folder, env=self.environment, capture_output=True)
        spent = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
        return None if run.returncode else spent

    def live_site(self) -> Path:
        """The course in JupyterLite, built by the checkout's own helper."""
        folders = ("toolkit", "tests", "tests/support")
        path = os.pathsep.join(str(self.checkout / folder) for folder in folders)
        build = (
            "from live_support import *; build_live_alone(Path.cwd() / 'course', pyodide_folder())"
        )
        environment = os.environ | {"PYTHONPATH": path}
        subprocess.run([sys.executable, "-c", build], cwd=self.folder, env=environment, check=True)
        return self.folder / "course"

    def feature(self, feature: str, design: str, n: int) -> float | None:
        file = self.folder / "data.csv"
        file.write_text(as_csv(draw(design, n, self.seed)))
        if feature in FIT_COMMANDS:
            return self.command("fit", str(file), *FIT_COMMANDS[feature])
        print(
            json.dumps([feature, design, n, self.seed, str(file)]),
            file=self._worker.stdin,
            flush=True,
        )
        return json.loads(self._worker.stdout.readline())


def feature_waits(releases: list[Release], cases: list[tuple[str, str, int]]) -> Iterator[Wait]:
    """The least of a few turns for work that has a floor, and otherwise one turn."""
    for case in cases:
        feature, design, n = case
        turns = [[release.feature(*case) for release in releases]]
        if turns[0][0] is None:
            continue
        while case in FLOORS and len(turns) < min(_MOST_TURNS, 2 + _LEAST_SECONDS / turns[0][0]):
            turns.append([release.feature(*case) for release in releases])
        ours, *theirs = (
            None if None in times else min(times) for times in zip(*turns, strict=True)
        )
        yield Wait(
            feature, f"{design}, n = {n:,}", ours, "1.1", *theirs or [None], FLOORS.get(case)
        )


def cases_of(features: list[str]) -> list[tuple[str, str, int]]:
    needs_file = ("read_sample", "workbench", *FIT_COMMANDS)
    return [
        (feature, design, n)
        for feature, design, n in product(features, DESIGNS, SIZES)
        if not (design == "right-truncated" and feature in needs_file)
    ]


def course_waits(releases: list[Release]) -> Iterator[Wait]:
    for command in COURSE_COMMANDS:
        ours, *theirs = (release.command(*command.split()) for release in releases)
        assert ours, f"likelab {command} failed."
        yield Wait(f"likelab {command}", "", ours, "1.1", *theirs)


def grading_waits(_: list[Release]) -> Iterator[Wait]:
    import grading_speed

    times = grading_speed.measure()
    yield Wait("likelab grade, wall time", "30", times["likelab"], "nbgrader", times["nbgrader"], 8)


def survreg_waits(_: list[Release]) -> Iterator[Wait]:
    import survreg_speed

    for work, seconds, peer, its_seconds, floor in survreg_speed.races():
        yield Wait("fit", work, seconds, peer, its_seconds, floor)


def browser_waits(releases: list[Release]) -> Iterator[Wait]:
    """Needs Chromium, and Pyodide in LIKELAB_PYODIDE."""
    import live_course

    sites = [release.live_site() for release in releases]
    times = live_course.compare(sites[0], sites[-1], visits=3)
    theirs = times["earlier_first_figure_s"] if len(sites) > 1 else None
    size = f"{times['download_mb']:.0f} MB"
    yield Wait(
        "the site's first figure, wall time", size, times["first_figure_s"], "1.1", theirs, 1.3
    )


FEATURE_PARTS = {
    "targets": list(FLOORS),
    "python": cases_of([feature for feature in FEATURES if feature != "workbench"]),
    "command": cases_of(list(FIT_COMMANDS)),
    "workbench": cases_of(["workbench"]),
}
OTHER_PARTS: dict[str, Callable[[list[Release]], Iterator[Wait]]] = {
    "course": course_waits,
    "grading": grading_waits,
    "survreg": survreg_waits,
    "browser": browser_waits,
}


def main() -> int:
    parts = [*FEATURE_PARTS, *OTHER_PARTS]
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(parts)}")
    parser.add_argument("--against", type=Path, metavar="CHECKOUT")
    parser.add_argument("--seed", type=int, default=1, help="for other samples")
    parser.add_argument("--only", default="", metavar="TEXT", help="features or designs with this")
    options = parser.parse_args()
    waits = []
    with tempfile.TemporaryDirectory() as scratch:
        checkouts = filter(None, [HERE.parent, options.against])
        releases = [Release(path.resolve(), Path(scratch), options.seed) for path in checkouts]
        for part in options.parts or parts[1:]:
            cases = [case for case in FEATURE_PARTS.get(part, ()) if options.only in str(case)]
            found = (
                OTHER_PARTS[part](releases)
                if part in OTHER_PARTS
                else feature_waits(releases, cases)
            )
            for wait in found:
                print(wait, file=sys.stderr)
                waits.append(wait)
    print("| work | input | likelab | against | its time | ratio | floor |")
    print("|---|---|--:|---|--:|--:|--:|")
    print(*sorted(waits, key=lambda wait: -wait.seconds), sep="\n")
    return int(any(wait.is_too_slow for wait in waits))


if __name__ == "__main__":
    raise SystemExit(main())
