"""How often Cox's test rejects a true model at the 5% level, for each kind of sample.

    python benchmarks/cox_calibration.py [SAMPLES]

Each sample is tested as a user would test it, with 199 resamples for a bootstrap.
"""

import sys

import numpy as np

import likelab as ll
from likelab.simulation import simulate_each

TRUTHS = {
    "lognormal": ll.Distribution("lognormal", mu=0, sigma=1),
    "weibull": ll.Distribution("weibull", shape=1.5, scale=1.4),
}
DESIGNS = {
    "complete, n = 15, asymptotic": (15, "asymptotic"),
    "complete, n = 15, bootstrap": (15, "bootstrap"),
    "truncated, n = 100, asymptotic": (100, "asymptotic"),
    "censored at a point, n = 60, bootstrap": (60, "bootstrap"),
    "randomly censored, n = 60, bootstrap": (60, "bootstrap"),
}


def draw(rng: np.random.Generator, truth: ll.Distribution, design: str, n: int) -> ll.Sample:
    if design.startswith("truncated"):
        return ll.Sample(
            truth.quantile(rng.uniform(0.1, 1, n)), left_truncation=truth.quantile(0.1)
        )
    x = truth.random(rng, n)
    if design.startswith("censored"):
        return ll.Sample(x).censor(truth.quantile(0.7))
    limit = rng.exponential(4, n) if design.startswith("randomly") else np.inf
    return ll.Sample(np.minimum(x, limit), censored=x > limit)


def trial(rng: np.random.Generator, size: int, null: str, design: str) -> dict[str, np.ndarray]:
    (rival,), (n, method) = set(TRUTHS) - {null}, DESIGNS[design]
    rejected = np.full(size, np.nan)
    for index in range(size):
        sample = draw(rng, TRUTHS[null], design, n)
        try:
            fits = ll.fit(sample, null), ll.fit(sample, rival)
            test = ll.cox_test(*fits, method=method, resamples=199, seed=rng)
        except (ll.DataError, ll.FitError):
            continue
        rejected[index] = test.pvalue <= 0.05
    return {"rejected": rejected}


if __name__ == "__main__":
    samples = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
    settings = [{"null": null, "design": design} for design in DESIGNS for null in TRUTHS]
    studies = simulate_each(trial, settings, samples, seed=1, batch_size=50)
    for setting, study in zip(settings, studies, strict=True):
        rate, se, refused = study.mean["rejected"], study.se["rejected"], study.failed["rejected"]
        print(f"{setting['design']:40}{setting['null']:11}{rate:.3f} ({se:.3f}), {refused} refused")
