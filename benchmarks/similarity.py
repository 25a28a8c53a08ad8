"""Plant copies among independent answers to lessons 1 to 12, and count what the class report lists.

python benchmarks/similarity.py

In a small class no answer is used twice. In a large one, each student draws from the same few.
"""

import random
import re
import sys
import tempfile
from collections import Counter
from pathlib import Path

from likelab.course.authoring.new_course import init_course
from likelab.grading.results.similarity import comparison_for

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))
from disguise import DISGUISES

CLASS_SIZE, ROUNDS = 40, 3
LESSONS = ["1-12"]  # those for which there are independent answers


def answer_pools(lesson):
    """For each exercise, the author's alternatives and the answers written without the key."""
    pools = {exercise.id: list(exercise.alternatives) for exercise in lesson.exercises}
    text = Path(__file__).with_name("independent_answers.txt").read_text(encoding="utf-8")
    for number, exercise, code in re.findall(r"(?s)# %% (\S+) (\S+)\n(.*?)(?=# %%|$)", text):
        if lesson.name.startswith(number):
            pools[exercise].append(code)
    return pools


def trials(comparison, pools, rng):
    """Pairs of what was counted and whether it was listed."""

    def listed(students):
        return {frozenset([each.first, each.second]) for each in comparison.similar_pairs(students)}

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


def main():
    hits, totals, rng = Counter(), Counter(), random.Random(1)
    with tempfile.TemporaryDirectory() as scratch:
        for lesson in init_course(Path(scratch, "course"), names=LESSONS):
            comparison, pools = comparison_for(lesson), answer_pools(lesson)
            for _ in range(ROUNDS):
                for counted, is_listed in trials(comparison, pools, rng):
                    hits[counted] += is_listed
                    totals[counted] += 1
    for (kind, what), total in totals.items():
        print(f"{kind} class, {what}: {hits[kind, what]} of {total} listed")


if __name__ == "__main__":
    main()
