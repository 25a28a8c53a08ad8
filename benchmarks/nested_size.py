"""How often the chi-square and likelihood ratio tests reject a true model at the 5% level.

Run ``python benchmarks/nested_size.py [SAMPLES]``. It prints the tables of docs/chi-square.md
and docs/nested-models.md.
"""

import sys

import numpy as np
from scipy import stats

import likelab as ll

ALPHA = 0.05
CHI_SQUARE_OPTIONS = {
    "default": {},
    'estimate="grouped"': {"estimate": "grouped"},
    'method="bootstrap"': {"method": "bootstrap", "resamples": 99},
}
CHI_SQUARE_CASES = {
    "exponential, n = 20": ("exponential", lambda rng: rng.exponential(size=20)),
    "Weibull, n = 20": ("weibull", lambda rng: rng.weibull(1.5, 20)),
    "Weibull, n = 100": ("weibull", lambda rng: rng.weibull(1.5, 100)),
    "Weibull, n = 100, 27% censored": (
        "weibull",
        lambda rng: ll.Sample(rng.weibull(1.5, 100)).censor(1.2),
    ),
    "Poisson, mean 2.5, n = 100": ("poisson", lambda rng: rng.poisson(2.5, 100)),
}
RATIO_CASES = [
    ("exponential", "weibull"),
    ("exponential", "gamma"),
    ("exponential", "pareto"),
    ("poisson", "negative_binomial"),
]


def chi_square_sizes(family: str, draw, samples: int) -> list[float]:
    """Each sample is fitted and tested from scratch, with classes of its own."""
    rng, rejected = np.random.default_rng(1), []
    for _ in range(samples):
        fit = ll.fit(draw(rng), family)
        row = []
        for options in CHI_SQUARE_OPTIONS.values():
            try:
                row.append(ll.chi_square_test(fit, seed=rng, **options).pvalue <= ALPHA)
            except (ll.DataError, ll.FitError):
                row.append(np.nan)
        rejected.append(row)
    return list(np.nanmean(rejected, axis=0))


def ratio_size(null: str, alternative: str, n: int, samples: int) -> float:
    rng = np.random.default_rng(2)
    values = (
        rng.poisson(2.5, (samples, n)) if null == "poisson" else rng.exponential(size=(samples, n))
    )
    w = 2 * (ll.fit_batch(values, alternative).loglik - ll.fit_batch(values, null).loglik)
    is_limit = alternative in ("pareto", "negative_binomial")
    return float(np.mean(w > stats.chi2.isf(2 * ALPHA if is_limit else ALPHA, 1)))


def show(*cells: object) -> None:
    print(
        "|",
        " | ".join(f"{c:.1%}" if isinstance(c, float) else str(c) for c in cells),
        "|",
        flush=True,
    )


def main(samples: int = 2000) -> None:
    print(f"{samples} samples a cell: standard error {np.sqrt(ALPHA * (1 - ALPHA) / samples):.1%}")
    show("null in alternative", "n = 20", "n = 100")
    for null, alternative in RATIO_CASES:
        show(
            f"{null} in {alternative}",
            *(ratio_size(null, alternative, n, samples) for n in (20, 100)),
        )
    show("true model", *CHI_SQUARE_OPTIONS)
    for name, (family, draw) in CHI_SQUARE_CASES.items():
        show(name, *chi_square_sizes(family, draw, samples))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
