"""The simulations of Sayyareh and Panahi (2018), and the coverage of the tracking interval."""

from __future__ import annotations

from typing import Any

import numpy as np

from likelab._engine.distribution import Distribution
from likelab.arrays import Array
from likelab.classroom.papers.page import Section, with_error
from likelab.classroom.papers.tracking_printed import PRINTED, RANKS
from likelab.data.schemes import Scheme, TypeI, UnifiedHybrid
from likelab.display import Table
from likelab.errors import FitError
from likelab.methods.maximum_likelihood import fit
from likelab.methods.tracking import tracking_interval
from likelab.simulation.study import Study, simulate_each
from likelab.simulation.tracking_trials import Z_95, Design, Rival, covers, intervals_trial

INTRODUCTION = """\
Sayyareh and Panahi (2018) draw 50 lifetimes from a Weibull distribution with shape 1 and rate 2,
censor them by a unified hybrid scheme, and print one 95% tracking interval for each design. We read
that as the mean interval over their 10,000 samples. The model f is the generalized exponential, so
negative values favour it. We give the mean limits with the per-unit variance, the mean limits with
the paper's formula 3.14, and the share of per-unit intervals that contain 0.
"""

_EXPONENTIAL = Distribution("exponential", rate=2)
_GAMMA = Distribution("gamma", shape=2, scale=1)
_GENERALIZED, _WEIBULL = Rival("generalized_exponential"), Rival("weibull")
_LOGNORMAL, _SLOW = Rival("lognormal"), Rival("weibull", {"shape": 1, "scale": 2})

_VARYING_T1 = ((0.5, 3), (1.5, 3), (2.5, 3))
_VARYING_T2 = ((0.25, 0.7), (0.25, 1.75), (0.25, 3.5))
_BOTH_TRUE = """\
The truth is exponential, and so lies in both rival families. The difference of risks is then 0, and
the normal limit behind the interval fails. The printed intervals, most of which favour the Weibull,
do not reproduce with either variance."""
_ONE_WRONG = """\
Here g is fully specified, with rate 0.5 where the truth has 2, so nothing is estimated in it. The
paper's conclusion, that the generalized exponential is closer in nearly every design, holds. Its
figures do not reproduce.
"""
#: The number, title, text, rival g and times (T1, T2) of each table.
_TABLES = (
    (1, "a fitted Weibull, T2 = 3", _BOTH_TRUE, _WEIBULL, _VARYING_T1),
    (2, "a fitted Weibull, T1 = 0.25", "As Table 1, with T2 varying.", _WEIBULL, _VARYING_T2),
    (3, "a fixed Weibull, T2 = 3", _ONE_WRONG, _SLOW, _VARYING_T1),
    (4, "a fixed Weibull, T1 = 0.25", "As Table 3, with T2 varying.", _SLOW, _VARYING_T2),
)


def sections(*, quick: bool, jobs: int | None, progress: bool) -> list[Section]:
    """Run every study."""
    running = {"jobs": jobs, "progress": progress}
    samples = 40 if quick else 10_000
    return [
        *(_printed_table(table, samples, running) for table in _TABLES),
        _coverage(samples, running),
        _bootstrap_coverage(*((4, 19) if quick else (1000, 199)), running),
    ]


def _printed_table(table: tuple[Any, ...], samples: int, running: dict[str, Any]) -> Section:
    number, title, text, g, times = table
    schemes = [UnifiedHybrid(k, r, t1, t2) for r, k in RANKS for t1, t2 in times]
    settings = [{"design": Design(_EXPONENTIAL, 50, s, _GENERALIZED, g)} for s in schemes]
    studies = simulate_each(_limits_trial, settings, samples, seed=number, **running)
    printed = [interval for line in PRINTED[number] for interval in line]
    rows = [
        (
            *(scheme.r, scheme.k, scheme.t1, scheme.t2),
            "{:.4f} to {:.4f}".format(*interval),
            *(_figure(study, name, 4) for name in _LIMITS),
            _figure(study, "contains 0"),
        )
        for scheme, interval, study in zip(schemes, printed, studies, strict=True)
    ]
    return Section(
        f"Tracking Table {number}: against {title}",
        f"{text.strip()}\n\n{_count(studies)}",
        Table(("r", "k", "T1", "T2", "printed", *_LIMITS, "contains 0"), rows),
    )


_LIMITS = ("lower", "upper", "3.14 lower", "3.14 upper")


def _limits_trial(rng: np.random.Generator, size: int, design: Design) -> dict[str, Array]:
    found = intervals_trial(rng, size, design)
    limits = (
        found["D"] + sign * Z_95 * found[method]
        for method in ("per-unit", "paper")
        for sign in (-1, 1)
    )
    contains = covers(found["D"], found["per-unit"], 0.0)
    return {**dict(zip(_LIMITS, limits, strict=True)), "contains 0": contains}


def _schemes(n: int) -> dict[str, Scheme | None]:
    return {
        "none": None,
        "at the median": TypeI(_GAMMA.quantile(0.5)),
        "unified hybrid": UnifiedHybrid(k=3 * n // 10, r=6 * n // 10, t1=1.5, t2=2.2),
    }


def _coverage(samples: int, running: dict[str, Any]) -> Section:
    designs = {
        (name, n): Design(_GAMMA, n, _schemes(n)[name], _LOGNORMAL, _WEIBULL)
        for name in _schemes(50)
        for n in (50, 100, 400, 1600)
    }
    targets = [design.target() for design in designs.values()]
    settings = [{"design": d, "target": t} for d, t in zip(designs.values(), targets, strict=True)]
    studies = simulate_each(_coverage_trial, settings, samples, seed=5, batch_size=250, **running)
    rows = [
        (
            *key,
            *(f"{x:.4f}" for x in (target, study.sd["D"], study.mean["per-unit"])),
            _figure(study, "per-unit covers"),
            f"{study.mean['paper']:.4f}",
            _figure(study, "paper covers"),
        )
        for key, target, study in zip(designs, targets, studies, strict=True)
    ]
    columns = ("censoring", "n", "target", "sd of D", "mean se", "coverage", "3.14 mean se")
    text = """\
This study is not in the paper. The truth is gamma with shape 2 and scale 1, f is lognormal and g is
Weibull, so both are wrong and they do not coincide. The target is the difference of their
Kullback-Leibler divergences at the pseudo-true values, by quadrature. The unified hybrid scheme has
k = 0.3 n, r = 0.6 n, T1 = 1.5 and T2 = 2.2. The stated level is 0.95. The per-unit interval
reaches it slowly, from below. Under censoring, formula 3.14 is several times too wide."""
    return Section(
        "Coverage where the assumptions hold",
        f"{text}\n\n{_count(studies)}",
        Table((*columns, "3.14 coverage"), rows),
    )


def _coverage_trial(
    rng: np.random.Generator, size: int, design: Design, target: float
) -> dict[str, Array]:
    found = intervals_trial(rng, size, design)
    methods = ("per-unit", "paper")
    return found | {f"{m} covers": covers(found["D"], found[m], target) for m in methods}


def _bootstrap_coverage(samples: int, resamples: int, running: dict[str, Any]) -> Section:
    designs = {
        ("gamma", name, n): Design(_GAMMA, n, _schemes(n)[name], _LOGNORMAL, _WEIBULL)
        for name in _schemes(50)
        for n in (50, 400)
    }
    designs["exponential", "Table 1", 50] = Design(
        _EXPONENTIAL, 50, UnifiedHybrid(k=19, r=33, t1=1.5, t2=3), _GENERALIZED, _WEIBULL
    )
    settings = [
        {"design": d, "target": d.target(), "resamples": resamples} for d in designs.values()
    ]
    studies = simulate_each(_bootstrap_trial, settings, samples, seed=6, batch_size=50, **running)
    rows = [
        (*key, *(_figure(study, name) for name in _BOOTSTRAP_OUTCOMES))
        for key, study in zip(designs, studies, strict=True)
    ]
    text = f"""\
Here `tracking_interval` runs on one sample at a time, with {resamples} resamples for the bootstrap.
The gamma rows repeat designs of the table above. The last row is the design r = 33, k = 19,
T1 = 1.5 of Table 1, where the assumptions fail. The last column is the share of samples that get
the warning that the two fits nearly coincide."""
    return Section(
        "Coverage of the bootstrap, and how often the warning appears",
        f"{text}\n\n{_count(studies)}",
        Table(("truth", "censoring", "n", *_BOOTSTRAP_OUTCOMES), rows),
    )


_BOOTSTRAP_OUTCOMES = ("per-unit coverage", "bootstrap coverage", "warned")


def _bootstrap_trial(
    rng: np.random.Generator, size: int, design: Design, target: float, resamples: int
) -> dict[str, Array]:
    outcomes = np.full((size, len(_BOOTSTRAP_OUTCOMES)), np.nan)
    for line, lifetimes in zip(outcomes, design.truth.random(rng, (size, design.n)), strict=True):
        sample = lifetimes if design.scheme is None else design.scheme.apply(lifetimes)
        try:
            f, g = (fit(sample, *rival) for rival in (design.f, design.g))
        except FitError:
            continue
        plain = tracking_interval(f, g)
        resampled = tracking_interval(f, g, method="bootstrap", resamples=resamples, seed=rng)
        line[:2] = [found.lower <= target <= found.upper for found in (plain, resampled)]
        line[2] = plain.nearly_coincide
    return dict(zip(_BOOTSTRAP_OUTCOMES, outcomes.T, strict=True))


def _figure(study: Study, name: str, digits: int = 3) -> str:
    return with_error(study.mean[name], study.se[name], digits)


def _count(studies: list[Study]) -> str:
    failed = sum(max(study.failed.values()) for study in studies)
    lost = (
        f"{failed} in all are left out: a fit had no maximum" if failed else "Every fit converged"
    )
    return f"Each row is from {studies[0].replicates:,} samples. {lost}."
