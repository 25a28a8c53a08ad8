"""The simulations of Sayyareh and Panahi (2018)."""

from typing import Any

import numpy as np

from likelab._engine.distribution import Distribution
from likelab.arrays import Array
from likelab.course.papers.page import Section, with_error
from likelab.course.papers.tracking_printed import PRINTED, RANKS
from likelab.data.schemes import UnifiedHybrid
from likelab.display import Table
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
_GENERALIZED, _WEIBULL = Rival("generalized_exponential"), Rival("weibull")
_SLOW = Rival("weibull", {"shape": 1, "scale": 2})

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


def sections(*, quick: bool, jobs: int) -> list[Section]:
    """Run every study."""
    return [_printed_table(table, 40 if quick else 10_000, jobs) for table in _TABLES]


def _printed_table(table: tuple[Any, ...], samples: int, jobs: int) -> Section:
    number, title, text, g, times = table
    schemes = [UnifiedHybrid(k, r, t1, t2) for r, k in RANKS for t1, t2 in times]
    settings = [{"design": Design(_EXPONENTIAL, 50, s, _GENERALIZED, g)} for s in schemes]
    studies = simulate_each(_limits_trial, settings, samples, seed=number, jobs=jobs)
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


def _figure(study: Study, name: str, digits: int = 3) -> str:
    return with_error(study.mean[name], study.se[name], digits)


def _count(studies: list[Study]) -> str:
    failed = sum(max(study.failed.values()) for study in studies)
    lost = (
        f"{failed} in all are left out: a fit had no maximum" if failed else "Every fit converged"
    )
    return f"Each row is from {studies[0].replicates:,} samples. {lost}."
