"""Fit every family to every kind of sample, and compare with an independent optimiser.

python benchmarks/stress_sweep.py [--group usual|special] [--fits N] [--first 0] [--jobs 2]
"""

import argparse
import sys
from collections import Counter
from pathlib import Path

from joblib import Parallel, delayed

SUPPORT = str(Path(__file__).resolve().parents[1] / "tests" / "support")
FITS = {"usual": 10_140, "special": 1200}
ACCEPTABLE = ("fitted", "no maximum", "no data")


def judge(number: int, group: str) -> tuple[str, str]:
    # The cases live with the tests, which run a few hundred of them.
    if SUPPORT not in sys.path:
        sys.path.append(SUPPORT)
    from stress_cases import SWEEP_SIZES, run_case

    return run_case(number, SWEEP_SIZES, group)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--group", choices=FITS, help="special: weibull3, gumbel, gev, geometric")
    parser.add_argument("--fits", type=int, help="in each group")
    parser.add_argument("--first", type=int, default=0, help="the first case, which is its seed")
    parser.add_argument("--jobs", type=int, default=-1)
    arguments = parser.parse_args()
    cases = [
        (arguments.first + step, group)
        for group in ([arguments.group] if arguments.group else FITS)
        for step in range(arguments.fits or FITS[group])
    ]
    outcomes: Counter[str] = Counter()
    for outcome, description in Parallel(arguments.jobs, return_as="generator")(
        delayed(judge)(*case) for case in cases
    ):
        outcomes[outcome] += 1
        if outcome not in ACCEPTABLE:
            print(f"{outcome}: {description}", flush=True)
    print(", ".join(f"{count} {outcome}" for outcome, count in outcomes.most_common()))
    return int(any(outcome not in ACCEPTABLE for outcome in outcomes))


if __name__ == "__main__":
    raise SystemExit(main())
