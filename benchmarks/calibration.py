"""How often does each bootstrap distance test reject a true model at the 5% level?

    python benchmarks/calibration.py [--samples 2000] [--resamples 199] [--only WORD]

The data are made here with NumPy alone, so the tests must read each design from the sample.
A sample with no maximum likelihood estimate cannot be tested, and is drawn again.
"""

import argparse
import sys
import zlib
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from likelab._engine.distance.pvalues import bootstrap_tests
from scipy import stats

from likelab import FitError, Sample, UnifiedHybrid, fit
from likelab.methods.anderson_darling import AD
from likelab.methods.cramer_von_mises import CVM
from likelab.methods.kolmogorov_smirnov import KS

ALPHA = 0.05
Generator = np.random.Generator


def lifetimes(rng: Generator, n: int) -> np.ndarray:
    """Weibull with shape 1.5 and scale 100."""
    return 100 * rng.weibull(1.5, n)


def seen(rng: Generator, n: int, left: Callable, right: Callable) -> np.ndarray:
    """The first n lifetimes that fall inside their windows, with those windows."""
    x, t, r = lifetimes(rng, 40 * n), left(40 * n), right(40 * n)
    return np.array([x, t, r])[:, (t < x) & (x < r)][:, :n]


def censored(x: np.ndarray, at: Any, **truncation: Any) -> Sample:
    return Sample(np.minimum(x, at), censored=x > at, **truncation)


def truncated(rng: Generator) -> Sample:
    x = lifetimes(rng, 1000)
    return Sample(x[x > 40][:50], left_truncation=40)


def delayed_entry(rng: Generator) -> Sample:
    x, t, _ = seen(rng, 100, lambda m: rng.uniform(0, 100, m), lambda m: np.full(m, np.inf))
    return censored(x, t + np.minimum(rng.exponential(150, 100), 90), left_truncation=t)


def right_truncated(rng: Generator) -> Sample:
    x, _, r = seen(rng, 100, np.zeros, lambda m: rng.uniform(50, 300, m))
    return Sample(x, right_truncation=r)


def detection_limit(rng: Generator) -> Sample:
    x = rng.lognormal(0, 1, 50)
    return Sample.intervals(np.where(x < 0.5, 0, x), np.maximum(x, 0.5))


def small_trial(rng: Generator) -> Sample:
    x, c = 34 * rng.weibull(1.35, 21), rng.uniform(5, 36, 21)
    return Sample(np.maximum(np.rint(np.minimum(x, c)), 1), censored=x > c)


class Design(NamedTuple):
    family: str
    draw: Callable[[Generator], Any]
    fixed: dict[str, float] | None = None


DESIGNS = {
    "complete, n = 50": Design("weibull", lambda rng: lifetimes(rng, 50)),
    "truncated at 40, n = 50": Design("weibull", truncated),
    "censored at 120 (27%), n = 50": Design(
        "weibull", lambda rng: censored(lifetimes(rng, 50), 120)
    ),
    "randomly censored (33%), n = 50": Design(
        "weibull", lambda rng: censored(lifetimes(rng, 50), rng.exponential(210, 50))
    ),
    "stopped at failure 30, n = 50": Design(
        "weibull", lambda rng: censored(x := lifetimes(rng, 50), np.sort(x)[29])
    ),
    "unified hybrid scheme, n = 50": Design(
        "weibull", lambda rng: UnifiedHybrid(k=20, r=35, t1=90, t2=120).apply(lifetimes(rng, 50))
    ),
    "delayed entry, randomly censored, n = 100": Design("weibull", delayed_entry),
    "right-truncated unit by unit, n = 100": Design("weibull", right_truncated),
    "whole weeks, randomly censored, n = 21": Design("weibull", small_trial),
    "rounded to the nearest 10, n = 100": Design(
        "weibull", lambda rng: 10 * np.maximum(np.rint(lifetimes(rng, 100) / 10), 1)
    ),
    "rounded up to a multiple of 10, n = 100": Design(
        "weibull", lambda rng: 10 * np.ceil(lifetimes(rng, 100) / 10)
    ),
    "rounded to sigma / 2, n = 100": Design("normal", lambda rng: np.rint(rng.normal(20, 2, 100))),
    "detection limit (24%), n = 50": Design("lognormal", detection_limit),
    "complete, mean fixed, n = 30": Design("gamma", lambda rng: rng.gamma(2, 5, 30), {"mean": 10}),
    "complete, shape 4, n = 30": Design("pareto", lambda rng: rng.pareto(4, 30)),
}


def pvalues(name: str, samples: int, resamples: int) -> np.ndarray:
    """The p-values of KS, AD and CvM, one line a sample."""
    design, rng = DESIGNS[name], np.random.default_rng(zlib.crc32(name.encode()))
    lines: list[list[float]] = []
    while len(lines) < samples:
        try:
            model = fit(design.draw(rng), design.family, design.fixed)
        except FitError:
            continue
        lines.append(
            [test.pvalue for test in bootstrap_tests(model, [KS, AD, CVM], resamples, rng)]
        )
    return np.array(lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--samples", type=int, default=2000)
    parser.add_argument("--resamples", type=int, default=199)
    parser.add_argument("--only", default="", help="run the designs whose name holds this text")
    options = parser.parse_args()
    names = [name for name in DESIGNS if options.only in name]
    low, high = np.array(stats.binom.interval(0.99, options.samples, ALPHA)) / options.samples
    print("| family | design | KS | AD | CvM |\n|---|---|---|---|---|")
    for name in names:
        rates = (pvalues(name, options.samples, options.resamples) <= ALPHA).mean(axis=0)
        cells = (f"{rate:.1%}" + ("" if low <= rate <= high else " \\*") for rate in rates)
        print(f"| {DESIGNS[name].family} | {name} | {' | '.join(cells)} |")
        sys.stdout.flush()
    print(f"\n\\* Outside {low:.1%} to {high:.1%}, where an exact test falls 99 times in 100.")


if __name__ == "__main__":
    main()
