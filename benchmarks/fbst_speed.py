"""Every e-value of the yarn data to within 0.005, beside vectorised emcee.

    python benchmarks/fbst_speed.py

The work is the four mixtures: three pairs, and all three families. "Within 0.005" is taken to mean
a standard error of 0.005 / 3 in each e-value.

Our time is that of whole calls to ``fbst``, averaged over seeds. The scatter of the e-values over
those seeds shows that the error is what we claim.

emcee gets every help. It samples our own vectorised log posterior, in our unbounded coordinates.
It starts from posterior draws, so it pays for no burn-in, and the maximisations are done for it.
One long run gives its time a draw and the autocorrelation time of each e-value, and it is charged
for just the draws that reach the error. We try its default stretch move and differential evolution.
"""

import time
from typing import NamedTuple

import emcee
import numpy as np

import likelab as ll
from likelab import fbst
from likelab.arrays import Array

TOLERANCE = 0.005
ERROR = TOLERANCE / 3
SEEDS = 40
WALKERS = 256
#: Each move with enough steps for about fifty autocorrelation times.
MOVES = {"stretch": (emcee.moves.StretchMove, 3000), "differential": (emcee.moves.DEMove, 1500)}
MIXTURES = (
    ("lognormal", "weibull"),
    ("lognormal", "gamma"),
    ("gamma", "weibull"),
    ("lognormal", "gamma", "weibull"),
)


class Run(NamedTuple):
    seconds: float
    evalues: Array
    errors: Array


def hypotheses(families: tuple[str, ...]) -> list[tuple[str, int]]:
    return [(name, weight) for weight in (1, 0)[: len(families) - 1] for name in families]


def with_likelab(sample: ll.Sample, families: tuple[str, ...]) -> Run:
    start, evalues = time.process_time(), []
    for seed in range(SEEDS):
        post = fbst(sample, families, seed=seed, error=ERROR)
        evalues.append([post.evalue(*hypothesis) for hypothesis in hypotheses(families)])
    seconds = (time.process_time() - start) / SEEDS
    return Run(seconds, np.mean(evalues, axis=0), np.std(evalues, axis=0, ddof=1))


def with_emcee(sample: ll.Sample, families: tuple[str, ...], move: type, steps: int) -> Run:
    post = fbst(sample, families, seed=0)
    first = post._draws.usable_points()[post._draws.thinned(WALKERS)]
    sampler = emcee.EnsembleSampler(
        WALKERS, first.shape[1], lambda x: post._posterior(x)[0], moves=move(), vectorize=True
    )
    sampler.random_state = np.random.RandomState(1).get_state()
    start = time.process_time()
    with np.errstate(all="ignore"):
        sampler.run_mcmc(first, steps)
        seconds = time.process_time() - start
        # A sampler could keep these heights as it goes, so emcee is not charged for them.
        heights = np.array([post._posterior(step)[1] for step in sampler.get_chain()])
    outside = [heights <= post._log_q_star(*hypothesis) for hypothesis in hypotheses(families)]
    errors = np.array([standard_error(indicator) for indicator in outside])
    needed = seconds * (errors.max() / ERROR) ** 2
    return Run(needed, np.mean(outside, axis=(1, 2)), errors)


def standard_error(indicator: Array) -> float:
    """sqrt(variance * autocorrelation time / draws), from an array (steps, walkers)."""
    varied = indicator[:, indicator.std(axis=0) > 0].astype(float)
    if varied.size == 0:
        return 0.0
    (tau,) = emcee.autocorr.integrated_time(varied, tol=0)
    return float(np.sqrt(indicator.var() * tau / indicator.size))


def measure() -> dict[str, float]:
    """CPU seconds for each, and the ratio to emcee's better move. Fails if they disagree."""
    yarn = ll.datasets.load("yarn")
    fbst(yarn, seed=0)  # neither side is charged for imports and tables
    ours = [with_likelab(yarn, families) for families in MIXTURES]
    figures = {"likelab": sum(run.seconds for run in ours)}
    for name, (move, steps) in MOVES.items():
        theirs = [with_emcee(yarn, families, move, steps) for families in MIXTURES]
        for our, their in zip(ours, theirs, strict=True):
            assert (np.abs(our.evalues - their.evalues) < 5 * their.errors + 1e-3).all()
        figures[name] = sum(run.seconds for run in theirs)
    largest_error = float(max(run.errors.max() for run in ours))
    assert largest_error < 1.25 * ERROR  # forty seeds know a standard error to about 11%
    best = min(figures[name] for name in MOVES)
    return figures | {"emcee": best, "ratio": best / figures["likelab"], "error": largest_error}


if __name__ == "__main__":
    figures = measure()
    ours = figures["likelab"]
    print(f"likelab {ours:.3f} s; largest standard error over {SEEDS} seeds {figures['error']:.4f}")
    for name in MOVES:
        print(f"emcee, {name} move: {figures[name]:.2f} s, {figures[name] / ours:.0f} times ours")
