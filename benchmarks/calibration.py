"""How often does each 5% test reject a true hypothesis, and each 95% interval cover its target?

    python benchmarks/calibration.py [TABLE ...] [--effort 1] [--jobs 1]

It prints the tables of docs/calibration.md. Each sample is fitted and tested through the public
functions, but with few resamples. A sample that a method refuses is left out of its rate.
"""

import argparse
import time
import warnings
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from calibration_designs import DESIGNS
from scipy import optimize

import likelab as ll
from likelab.methods.distance_pvalues import bootstrap_tests, distance_of
from likelab.simulation import simulate

TRUTHS = {
    "exponential": ll.Distribution("exponential", scale=1),
    "weibull": ll.Distribution("weibull", shape=1.5, scale=1),
    "lognormal": ll.Distribution("lognormal", mu=0, sigma=0.7),
    "gamma": ll.Distribution("gamma", shape=2, scale=1),
    "loglogistic": ll.Distribution("loglogistic", shape=3, scale=1),
    "poisson": ll.Distribution("poisson", mean=2.5),
}
# With these numbers of resamples, a p-value can be exactly 0.05: in one tail, and in two.
FEW, MORE = 99, 199
REFUSALS = ll.DataError, ll.FitError

#: For one sample, each column's outcome, worked out when called.
Outcomes = dict[str, Callable[[], bool]]


class Row(NamedTuple):
    """One setting, and how many samples it gets."""

    truth: str
    design: str
    n: int
    samples: int
    #: What else the table needs to know: the rival models, or the quantity.
    about: str = ""

    def rivals(self, sample: ll.Sample) -> list[ll.Fit]:
        return [ll.fit(sample, family) for family in self.about.split(", ")]


def tests_of_fit(row: Row, sample: ll.Sample, rng: Any, _: float) -> Outcomes:
    fit, tests = ll.fit(sample, row.truth), {"KS": ll.ks_test, "AD": ll.ad_test, "CvM": ll.cvm_test}
    distances = {name: attempt(partial(distance_of, test, fit)) for name, test in tests.items()}
    distances = {name: distance for name, distance in distances.items() if distance is not np.nan}
    found = bootstrap_tests(fit, list(distances.values()), FEW, rng) if distances else []
    pvalues = dict.fromkeys(tests, np.nan) | {
        name: test.pvalue <= 0.05 for name, test in zip(distances, found, strict=True)
    }
    chi_square = partial(ll.chi_square_test, fit, resamples=FEW, seed=rng)
    return {name: partial(pvalues.get, name) for name in tests} | {
        "chi-square": lambda: chi_square().pvalue <= 0.05,
        "textbook chi-square": lambda: chi_square(method="asymptotic").pvalue <= 0.05,
    }


def rejections(test: Callable[..., Any], textbook: str) -> Outcomes:
    return {
        "default": lambda: test().pvalue <= 0.05,
        textbook: lambda: test(method=textbook).pvalue <= 0.05,
    }


def likelihood_ratio(row: Row, sample: ll.Sample, rng: Any, _: float) -> Outcomes:
    try:
        fits = ll.fit(sample, row.truth), ll.fit(sample, row.about)
    except ll.FitError:  # the wider model has run to its boundary, where W = 0
        return dict.fromkeys(("default", "asymptotic"), bool)
    return rejections(
        partial(ll.likelihood_ratio_test, *fits, resamples=FEW, seed=rng), "asymptotic"
    )


def cox(row: Row, sample: ll.Sample, rng: Any, _: float) -> Outcomes:
    fits = ll.fit(sample, row.truth), ll.fit(sample, row.about)
    return rejections(partial(ll.cox_test, *fits, resamples=MORE, seed=rng), "asymptotic")


def vuong(row: Row, sample: ll.Sample, rng: Any, _: float) -> Outcomes:
    return rejections(
        partial(ll.vuong_test, *row.rivals(sample), resamples=MORE, seed=rng), "per-unit"
    )


def tracking(row: Row, sample: ll.Sample, rng: Any, target: float) -> Outcomes:
    interval = partial(ll.tracking_interval, *row.rivals(sample), resamples=MORE, seed=rng)

    def covers(method: str) -> bool:
        found = interval(method=method)
        return found.lower <= target <= found.upper

    return {"default": partial(covers, "auto"), "per-unit": partial(covers, "per-unit")}


def intervals(row: Row, sample: ll.Sample, rng: Any, _: float) -> Outcomes:
    fit, truth = ll.fit(sample, row.truth), TRUTHS[row.truth]
    if row.about == "B10":
        interval, target = partial(fit.quantile_interval, 0.1), truth.quantile(0.1)
    elif row.about == "S(median)":
        interval, target = partial(fit.survival_interval, truth.quantile(0.5)), 0.5
    else:
        interval, target = partial(fit.interval, row.about), truth.params[row.about]

    def covers(method: str) -> bool:
        low, high = interval(method=method, resamples=MORE, seed=rng)
        return low <= target <= high

    methods = {"default": "auto", "profile": "profile", "wald": "wald"}
    return {name: partial(covers, method) for name, method in methods.items()}


def fbst(row: Row, sample: ll.Sample, rng: Any, _: float) -> Outcomes:
    hypothesis = {row.about: TRUTHS[row.truth].params[row.about]}
    test = ll.fbst_sharp(ll.fit(sample, row.truth), hypothesis, seed=rng, error=0.01)
    return {"rejected": lambda: test.evalue <= test.threshold}


def rows(truth: str, about: str, n: int, samples: int, *designs: str) -> list[Row]:
    return [Row(truth, design, n, samples, about) for design in designs or ["complete"]]


PAIR = "lognormal, weibull"
TABLES: dict[str, tuple[Callable[..., Outcomes], str, list[Row]]] = {
    "fit": (
        tests_of_fit,
        "",
        rows("weibull", "", 20, 2000, "complete", "Type II, half", "inspections")
        + rows("weibull", "", 20, 1000, "Type I", "hybrid", "random censoring", "truncated")
        + rows("lognormal", "", 20, 1000, "detection limit", "several limits")
        + rows("gamma", "", 20, 1000)
        + rows("poisson", "", 20, 1000)
        + rows("weibull", "", 40, 600)
        + rows("weibull", "", 50, 600, "delayed entry", "right-truncated", "grouped")
        + rows("weibull", "", 50, 600, "current status")
        + rows("weibull", "", 100, 600, "complete", "rounded", "rounded up"),
    ),
    "ratio": (
        likelihood_ratio,
        "alternative",
        rows("exponential", "weibull", 20, 3000)
        + rows("exponential", "weibull", 20, 1500, "random censoring")
        + rows("exponential", "gamma", 20, 1500)
        + rows("exponential", "pareto", 20, 1000)
        + rows("poisson", "negative_binomial", 20, 1000)
        + rows("exponential", "weibull", 100, 1000),
    ),
    "cox": (
        cox,
        "rival",
        rows("lognormal", "weibull", 20, 1000, "complete", "Type I")
        + rows("weibull", "lognormal", 20, 1000, "complete", "random censoring")
        + rows("gamma", "weibull", 20, 400)
        + rows("lognormal", "weibull", 100, 500),
    ),
    "vuong": (
        vuong,
        "models",
        rows("between", PAIR, 20, 2000)
        + rows("between", PAIR, 20, 1000, "Type I", "Type II", "random censoring")
        + rows("between", PAIR, 20, 500, "hybrid", "inspections")
        + rows("between", "loglogistic, weibull", 20, 1000)
        + rows("lognormal", "inverse_weibull, weibull", 20, 1000)
        + rows("exponential", "gamma, weibull", 20, 500)
        + rows("between", PAIR, 50, 600)
        + rows("lognormal", "inverse_weibull, weibull", 50, 600)
        + rows("between", PAIR, 200, 400),
    ),
    "tracking": (
        tracking,
        "models",
        rows("lognormal", PAIR, 20, 800, "complete", "Type I")
        + rows("weibull", PAIR, 20, 800, "complete", "Type II", "random censoring")
        + rows("gamma", PAIR, 20, 800)
        + rows("gamma", "exponential, lognormal", 20, 500)
        + rows("loglogistic", PAIR, 20, 500)
        + rows("loglogistic", PAIR, 100, 300)
        + rows("gamma", PAIR, 200, 400),
    ),
    "intervals": (
        intervals,
        "quantity",
        rows("weibull", "shape", 20, 1500, "complete", "Type II, half")
        + rows("weibull", "B10", 20, 700, "random censoring")
        + rows("lognormal", "sigma", 20, 700, "Type I")
        + rows("poisson", "mean", 20, 700)
        + rows("lognormal", "S(median)", 20, 500)
        + rows("gamma", "shape", 20, 400)
        + rows("weibull", "shape", 20, 400, "hybrid", "grouped", "inspections", "truncated"),
    ),
    "fbst": (fbst, "parameter", rows("weibull", "shape", 20, 600, "complete", "Type I")),
}


def difference_of_risks(row: Row, truth: ll.Distribution) -> float:
    """From the fits to a sample so large that they are the pseudo-true models."""
    f, g = row.rivals(DESIGNS[row.design](truth, 200_000, np.random.default_rng(0)))
    return (g.loglik - f.loglik) / f.n + (len(f.free) - len(g.free)) / (2 * row.n)


def truth_of(row: Row) -> ll.Distribution:
    """The truth named "between" is the gamma to which the two models are equally close."""
    if row.truth != "between":
        return TRUTHS[row.truth]
    gamma = partial(ll.Distribution, "gamma", scale=1)
    shape = optimize.brentq(lambda k: difference_of_risks(row, gamma(shape=k)), 1.2, 30, xtol=0.02)
    return gamma(shape=shape)


def attempt(function: Callable[[], Any]) -> Any:
    try:
        return function()
    except REFUSALS:
        return np.nan


def table(name: str, effort: float, jobs: int) -> Iterator[list[str]]:
    """The heading and the lines of one table."""
    measure, about, settings = TABLES[name]
    for row in settings:
        truth = truth_of(row)
        target = difference_of_risks(row, truth) if measure is tracking else np.nan

        def trial(rng: Any, size: int, row: Row = row, truth: Any = truth, target: Any = target):
            found: list[dict[str, Any]] = []
            while len(found) < size:
                sample = DESIGNS[row.design](truth, row.n, rng)
                with warnings.catch_warnings(action="ignore"):
                    outcomes = attempt(partial(measure, row, sample, rng, target))
                    if outcomes is not np.nan:
                        found.append({key: attempt(each) for key, each in outcomes.items()})
            return {key: np.array([each[key] for each in found], float) for key in found[0]}

        samples, seed = max(int(effort * row.samples), 20), zlib.crc32(repr(row[:3]).encode())
        study = simulate(trial, samples, seed=seed, batch_size=100, jobs=jobs, progress=False)
        if row is settings[0]:
            heading = ["truth", *[about] * bool(about), "design", "n", *study.mean]
            yield from (heading, ["---"] * len(heading))
        cells = (
            ""
            if study.failed[key] > samples / 2
            else f"{100 * rate:.1f} ({100 * study.se[key]:.1f})"
            for key, rate in study.mean.items()
        )
        yield [row.truth, *[row.about] * bool(about), row.design, str(row.n), *cells]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"of {', '.join(TABLES)}")
    parser.add_argument("--effort", type=float, default=1.0, help="multiplies the samples")
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    for name in options.tables or TABLES:
        started = time.process_time()
        print(f"## {name}\n")
        for line in table(name, options.effort, options.jobs):
            print(f"| {' | '.join(line)} |", flush=True)
        print(f"\n{time.process_time() - started:.0f} CPU-seconds\n")


if __name__ == "__main__":
    main()
