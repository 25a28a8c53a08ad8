"""Plant copies among independent answers to every lesson, and count what the class report lists.

python benchmarks/similarity.py [FOLDER OF ANSWERS]
"""

import random
import re
import sys
import tempfile
from collections import Counter
from pathlib import Path

from likelab.classroom.authoring.new_course import init_course
from likelab.classroom.grading.results.similarity import comparison_for

TESTS = Path(__file__).resolve().parents[1] / "tests"
sys.path.insert(0, str(TESTS))
from disguise import DISGUISES  # noqa: E402

CLASS_SIZE, ROUNDS = 60, 3


def answer_pools(lesson, folder):
    """For each exercise, the author's alternatives and the right answers written without the key.

    The wrong answers are left out, since many are edits of the right ones.
    """
    pools = {exercise.id: list(exercise.alternatives) for exercise in lesson.exercises}
    text = (folder / f"{lesson.name[:2]}.py").read_text(encoding="utf-8")
    for cell in re.split(r"^# %% ", text, flags=re.MULTILINE)[1:]:
        header, _, code = cell.partition("\n")
        exercise, verdict, *_ = header.split()
        pools[exercise] += [code] * (verdict == "right")
    return pools


def trials(comparison, pools, rng):
    """Pairs of what was counted and whether it was listed."""

    def listed(students):
        return {frozenset([each.first, each.second]) for each in comparison.likenesses(students)}

    for pool in pools.values():
        rng.shuffle(pool)
    size = max(map(len, pools.values()))
    small = {f"s{n}": {e: p[n] for e, p in pools.items() if n < len(p)} for n in range(size)}
    large = {
        f"s{n}": {e: rng.choice(p[1:]) for e, p in pools.items()} for n in range(1, CLASS_SIZE)
    }
    large["s0"] = small["s0"]
    for kind, students in [("small", small), ("large", large)]:
        named = set().union(*listed(students))
        yield from (((kind, "independent students"), key in named) for key in students)
        for source, original in [("s0", students["s0"]), (None, comparison.reference)]:
            what = "a classmate" if source else "the reference"
            copies = {
                f"whole, {name}": {e: disguise(code) for e, code in original.items()}
                for name, disguise in DISGUISES.items()
            }
            part = {e: copies["whole, renamed"][e] for e in rng.sample(list(pools), 3)}
            copies["three answers, renamed"] = students["s1"] | part
            for name, copy in copies.items():
                is_found = frozenset(["s1", source]) in listed(students | {"s1": copy})
                yield (kind, f"copy of {what}: {name}"), is_found


def main(folder=TESTS / "answers"):
    hits, totals, rng = Counter(), Counter(), random.Random(1)
    with tempfile.TemporaryDirectory() as scratch:
        for lesson in init_course(Path(scratch, "course")):
            comparison, pools = comparison_for(lesson), answer_pools(lesson, Path(folder))
            for _ in range(ROUNDS):
                for counted, is_listed in trials(comparison, pools, rng):
                    hits[counted] += is_listed
                    totals[counted] += 1
    for (kind, what), total in totals.items():
        print(f"{kind} class, {what}: {hits[kind, what]} of {total} listed")


if __name__ == "__main__":
    main(*sys.argv[1:2])
