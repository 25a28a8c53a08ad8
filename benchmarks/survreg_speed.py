"""Fits and intervals beside R's survreg, the fastest peer.

    python benchmarks/survreg_speed.py

Needs Rscript with the survival package. Both sides start from the arrays and end with standard
errors, and both are timed in CPU time. It fails if a ratio is below its floor.
"""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np
from fit_speed import Race, cpu_seconds, report

import likelab as ll
from likelab.arrays import Array

TRUTHS = {"weibull": (1.5, 100.0), "lognormal": (4.5, 0.8), "loglogistic": (2.0, 100.0)}
#: The family, whether its values are intervals, and the floors at n = 100 and 100,000.
FITS = [
    ("weibull", False, 3, 15),
    ("lognormal", False, 3, 15),
    ("loglogistic", False, 3, 15),
    ("weibull", True, 3, 8),
]
#: The most that an interval may cost at n = 25, in fits by survreg.
INTERVALS = {"profile": 3, "bootstrap": 250}

# It reads the data, and then times a round of fits for each line that it is sent.
R_PROGRAM = """
library(survival)
family <- commandArgs(TRUE)[1]; input <- file("stdin", "r")
lower <- scan(input, nlines = 1, quiet = TRUE); upper <- scan(input, nlines = 1, quiet = TRUE)
failed <- lower == upper
model <- if (any(failed)) Surv(lower, failed) ~ 1 else Surv(lower, upper, type = "interval2") ~ 1
clock <- function() sum(proc.time()[1:2])
while (length(readLines(input, 1))) {
  calls <- 0; start <- clock()
  while ((spent <- clock() - start) < 0.1) {
    fit <- survreg(model, dist = family); sqrt(diag(fit$var)); calls <- calls + 1
  }
  cat(sprintf("%.12g", c(spent / calls, fit$loglik[1])), fill = TRUE); flush(stdout())
}
"""
ROUNDS = 15


def bounds(family: str, n: int, intervals: bool) -> tuple[Array, Array]:
    """Every unit has an interval of its own, or 30% are censored, each at a time of its own."""
    rng = np.random.default_rng(n)
    x = ll.get_family(family).random(rng, n, *TRUTHS[family])
    earlier = x * rng.uniform(0.2, 1, n)
    if intervals:
        return earlier, x * rng.uniform(1, 2, n)
    censored = rng.random(n) < 0.3
    return np.where(censored, earlier, x), np.where(censored, np.inf, x)


@contextmanager
def one_core() -> Iterator[None]:
    """Cores can differ in speed by a factor of two, from one second to the next."""
    if sys.platform != "linux":
        yield
        return
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def take_turns(work: Callable[[], object], family: str, lower: Array, upper: Array) -> Array:
    """The median times of ``work`` and of survreg's fit, which must reach our log-likelihood.

    They take turns on one core, so that a busy spell of the machine slows both.
    """
    loglik, times = ll.fit(ll.Sample.intervals(lower, upper), family).loglik, []
    command, pipe = ["Rscript", "-e", R_PROGRAM, family], subprocess.PIPE
    with one_core(), subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as r:
        for column in lower, upper:
            print(*column.tolist(), file=r.stdin)
        for _ in range(ROUNDS):
            print("go", file=r.stdin, flush=True)
            theirs, reached = map(float, r.stdout.readline().split())
            np.testing.assert_allclose(reached, loglik)
            times.append([cpu_seconds(work, rounds=1), theirs])
    return np.median(times, axis=0)


def fit_race(family: str, intervals: bool, n: int, floor: float) -> Race:
    lower, upper = bounds(family, n, intervals)
    censored = upper == np.inf

    def work() -> object:
        sample = ll.Sample.intervals(lower, upper) if intervals else ll.Sample(lower, censored)
        return ll.fit(sample, family).se

    name = f"Fit, {family}, {'intervals' if intervals else '30% censored'}, n = {n:,}"
    ours, theirs = take_turns(work, family, lower, upper)
    return Race(name, ours, "survreg", theirs, floor)


def interval_races(family: str) -> Iterator[Race]:
    lower, upper = bounds(family, 25, False)
    fit = ll.fit(ll.Sample(lower, upper == np.inf), family)
    spread = "sigma" if family == "lognormal" else "shape"
    for method, most in INTERVALS.items():
        for what, work in [
            (spread, lambda method=method: fit.interval(spread, method=method)),
            ("B10", lambda method=method: fit.quantile_interval(0.1, method=method)),
        ]:
            name = f"{method.capitalize()} interval, {family} {what}, n = 25"
            ours, theirs = take_turns(work, family, lower, upper)
            yield Race(name, ours, f"{most} fits by survreg", most * theirs, 1)


def calibrated_races(family: str, is_complete: bool) -> Iterator[Race]:
    """The default calls, which simulate at this size."""
    lower, upper = bounds("weibull", 25, False)
    upper = lower if is_complete else upper
    f, g = (ll.fit(ll.Sample(lower, upper == np.inf), name) for name in ("lognormal", family))
    works = {
        "Vuong's test": lambda: ll.vuong_test(f, g),
        "Tracking interval": lambda: ll.tracking_interval(f, g),
        "Cox's test": lambda: ll.cox_test(f, g),
        "Anderson-Darling test": lambda: ll.ad_test(g),
    }
    if is_complete:
        works["Chi-square test"] = lambda: ll.chi_square_test(g)
    for what, work in works.items():
        name = f"{what}, {family}, {'complete' if is_complete else '30% censored'}, n = 25"
        ours, theirs = take_turns(work, "weibull", lower, upper)
        yield Race(name, ours, "250 fits by survreg", 250 * theirs, 1)


def races() -> Iterator[Race]:
    for family, intervals, small, large in FITS:
        yield fit_race(family, intervals, 100, small)
        yield fit_race(family, intervals, 100_000, large)
    for family in "weibull", "lognormal":
        yield from interval_races(family)
    for family in "weibull", "gamma":
        for is_complete in True, False:
            yield from calibrated_races(family, is_complete)


if __name__ == "__main__":
    raise SystemExit(report(races()))
