"""Tables 1 to 5 of Assane, Pereira and Pereira (2018), rerun."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from likelab._engine.posterior.moments import match_moments
from likelab._engine.posterior.prior import Prior
from likelab.arrays import Array
from likelab.course.papers import fbst_printed as printed
from likelab.course.papers.page import Section, with_error
from likelab.display import Table
from likelab.families import get_family
from likelab.methods.cox import cox_statistics
from likelab.methods.fbst import fbst
from likelab.results.evalues import evalue_threshold
from likelab.results.evidence import Evidence
from likelab.simulation.study import Study, simulate_each

#: Samples in each cell of a full run and of a quick one.
COX_SAMPLES, PAIR_SAMPLES, TRIPLE_SAMPLES = (10_000, 100), (1000, 3), (500, 2)

INTRODUCTION = f"""\
Assane, Pereira and Pereira (2018), *Model choice in separate families: a comparison between the
FBST and the Cox test*, Tables 1 to 5.

Tables 1 to 4 draw from the lognormal(0, 1) and the Weibull(1, 1), and test each family against the
other at the 5% level. Cox's test rejects if |T\\*| > 1.96, and the FBST on the two-family mixture
if the e-value is below 0.28. The paper has 500 samples a cell, so its rates have standard errors
of up to 0.022. A full run of ours has {COX_SAMPLES[0]:,} for Cox's test and {PAIR_SAMPLES[0]:,} for
the FBST, each e-value with a Monte Carlo error of at most 0.01.

Our FBST uses the prior that the paper states: gamma(shape 0.01, scale 100) for the mean and for the
variance of the data as they stand, and uniform weights.
"""

FAMILIES = ("lognormal", "gamma", "weibull")
_PAIR = ("lognormal", "weibull")
_STANDARD = {"lognormal": (0.0, 1.0), "weibull": (1.0, 1.0)}
_TIE = 1e-7
_STATED_PRIOR = Prior(mean=(0.01, 100), variance=(0.01, 100))


def cox_trial(rng: np.random.Generator, size: int, truth: str, n: int) -> dict[str, Array]:
    """Whether Cox's test rejects each of the lognormal and the Weibull."""
    samples = get_family(truth).random(rng, (size, n), *_STANDARD[truth])
    statistics = {f: cox_statistics(samples, f, g) for f, g in (_PAIR, _PAIR[::-1])}
    return {f: np.where(np.isnan(t), np.nan, np.abs(t) > 1.96) for f, t in statistics.items()}


def pair_trial(rng: np.random.Generator, size: int, truth: str, n: int) -> dict[str, Array]:
    """Whether the FBST rejects each of the lognormal and the Weibull."""
    samples = get_family(truth).random(rng, (size, n), *_STANDARD[truth])
    posteriors = [_posterior(sample, _PAIR, rng) for sample in samples]
    threshold = evalue_threshold(t=3, h=2)
    return {
        f: np.array([post.evalue(f) <= threshold if post else np.nan for post in posteriors])
        for f in _PAIR
    }


def triple_trial(rng: np.random.Generator, size: int, truth: str, n: int) -> dict[str, Array]:
    """The posterior means of the three-family mixture, and whether it points to the truth."""
    params = match_moments(truth, mean=20, variance=50).values()
    samples = get_family(truth).random(rng, (size, n), *params)
    names = ("mean", "variance", *FAMILIES, "correct", "heaviest")
    outcomes = np.full((size, len(names)), np.nan)
    for row, sample in zip(outcomes, samples, strict=True):
        if post := _posterior(sample, FAMILIES, rng):
            heaviest = max(FAMILIES, key=post.mean.__getitem__) == truth
            row[:] = [*(post.mean[name] for name in names[:5]), _is_correct(post, truth), heaviest]
    return dict(zip(names, outcomes.T, strict=True))


def _posterior(sample: Array, families: Sequence[str], rng: Any) -> Evidence | None:
    """The posterior, or None if its own diagnostics are poor."""
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always")
        post = fbst(sample, families, _STATED_PRIOR, rng, error=0.01)
    return None if doubts else post


def _is_correct(post: Evidence, truth: str) -> bool:
    """The paper's rule: the truth has the top e-value for weight 1 and the lowest for weight 0."""
    # E-values rank as the values of q* do, and those are free of Monte Carlo error.
    return all(
        post._log_q_star(truth, 1) > post._log_q_star(other, 1) + _TIE
        and post._log_q_star(truth, 0) < post._log_q_star(other, 0) - _TIE
        for other in FAMILIES
        if other != truth
    )


def sections(*, quick: bool, jobs: int) -> list[Section]:
    """Run the studies, and set each beside its printed table."""

    def run(trial: Any, cells: list[tuple[str, int]], samples: int, seed: int, batch: int) -> Any:
        settings = [{"truth": truth, "n": n} for truth, n in cells]
        studies = simulate_each(trial, settings, samples, seed=seed, batch_size=batch, jobs=jobs)
        return dict(zip(cells, studies, strict=True))

    cells = [(truth, n) for truth in _PAIR for n in printed.SIZES]
    cox = run(cox_trial, cells, COX_SAMPLES[quick], 1, 1000)
    pairs = run(pair_trial, cells, PAIR_SAMPLES[quick], 2, 50)
    triples = run(triple_trial, list(printed.TABLE_5), TRIPLE_SAMPLES[quick], 3, 50)
    return [*(_rates(table, cox, pairs) for table in printed.RATES), *_three_families(triples)]


Studies = dict[tuple[str, int], Study]


def _rates(table: printed.Rates, cox: Studies, pairs: Studies) -> Section:
    def ours(study: Study) -> str:
        rejected = study.mean[table.null]
        return with_error(
            1 - rejected if table.null == table.truth else rejected, study.se[table.null]
        )

    rows = (
        (n, ours(cox[table.truth, n]), f"{c:.3f}", ours(pairs[table.truth, n]), f"{f:.3f}")
        for n, c, f in zip(printed.SIZES, table.cox, table.fbst, strict=True)
    )
    used = [studies[table.truth, n] for studies in (cox, pairs) for n in printed.SIZES]
    columns = ("n", "Cox, ours", "Cox, printed", "FBST, ours", "FBST, printed")
    return Section(table.title, table.text + _left_out(used, table.null), Table(columns, rows))


def _three_families(studies: Studies) -> list[Section]:
    estimates, decisions = [], []
    for (truth, n), (*means, correct) in printed.TABLE_5.items():
        study = studies[truth, n]
        ours = (with_error(study.mean[k], study.se[k], 2) for k in ("mean", "variance", *FAMILIES))
        estimates += [(truth, n, "ours", *ours), ("", "", "printed", *(f"{m:.2f}" for m in means))]
        rates = (
            with_error(100 * study.mean[k], 100 * study.se[k], 0) for k in ("correct", "heaviest")
        )
        decisions.append((truth, n, *rates, correct))
    return [
        Section(
            "FBST Table 5: posterior means",
            "Each family in turn generates data with mean 20 and variance 50, and we fit the "
            "three-family mixture. The figures are averages of posterior means; the last three "
            "columns are the weights, and an error shown as 0.00 is below 0.005. "
            f"The paper has 200 samples a cell, and a full run of ours "
            f"{TRIPLE_SAMPLES[0]}." + _left_out(list(studies.values()), "mean"),
            Table(("truth", "n", "source", "mean", "variance", *FAMILIES), estimates),
        ),
        Section(
            "FBST Table 5: correct decisions",
            printed.DECISIONS,
            Table(("truth", "n", "stated rule, %", "largest weight, %", "printed, %"), decisions),
        ),
    ]


def _left_out(studies: list[Study], outcome: str) -> str:
    failed = sum(study.failed[outcome] for study in studies)
    return f" Samples left out because a computation was in doubt: {failed}." if failed else ""
