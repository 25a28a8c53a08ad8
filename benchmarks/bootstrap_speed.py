"""The bootstrap Anderson-Darling test of a Weibull fit, beside scipy.stats.goodness_of_fit.

    python benchmarks/bootstrap_speed.py [--memory]

Both libraries test the same sample of 100, with shape and scale refitted to every resample.
``--memory`` also runs 9,999 resamples of a sample of 10,000, and reports the peak memory.
"""

import argparse
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import psutil
from scipy import stats

import likelab as ll

OUR_RESAMPLES, THEIR_RESAMPLES = 9999, 199
LARGE_RUN = """
import numpy as np, likelab as ll
rng = np.random.default_rng(1)
x, limit = 100 * rng.weibull(1.5, 10_000), rng.exponential(300, 10_000)
ll.ad_test(ll.fit(ll.Sample(np.minimum(x, limit), censored=x > limit), "weibull"), seed=1)
"""


def timed(work: Callable[[], Any], runs: int = 3) -> tuple[float, Any]:
    """The least CPU time of a few runs, and the result."""
    seconds = []
    for _ in range(runs):
        start = time.process_time()
        result = work()
        seconds.append(time.process_time() - start)
    return min(seconds), result


def measure() -> dict[str, float]:
    """CPU seconds a resample for each library, and their ratio. Fails if they disagree."""
    x = 100 * np.random.default_rng(1).weibull(1.5, 100)
    ours, our_test = timed(lambda: ll.ad_test(ll.fit(x, "weibull"), "bootstrap", OUR_RESAMPLES, 1))
    theirs, their_test = timed(
        lambda: stats.goodness_of_fit(
            stats.weibull_min,
            x,
            known_params={"loc": 0},
            statistic="ad",
            n_mc_samples=THEIR_RESAMPLES,
            rng=1,
        )
    )
    error = our_test.monte_carlo_error * np.sqrt(1 + OUR_RESAMPLES / THEIR_RESAMPLES)
    assert abs(our_test.statistic - their_test.statistic) < 1e-3
    assert abs(our_test.pvalue - their_test.pvalue) < 4 * error
    ours, theirs = ours / OUR_RESAMPLES, theirs / THEIR_RESAMPLES
    return {"likelab": ours, "scipy": theirs, "ratio": theirs / ours}


def peak_megabytes() -> float:
    """The most resident memory that a new process holds during the large run."""
    process, peak = psutil.Popen([sys.executable, "-c", LARGE_RUN]), 0
    while process.poll() is None:
        try:
            peak = max(peak, process.memory_info().rss)
        except psutil.NoSuchProcess:
            break
        time.sleep(0.01)
    if process.wait():
        raise subprocess.CalledProcessError(process.returncode, "the large run")
    return peak / 1e6


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--memory", action="store_true")
    wants_memory = parser.parse_args().memory
    figures = measure()
    for name in "likelab", "scipy":
        print(f"{name:8}{1000 * figures[name]:9.4f} ms a resample")
    print(f"likelab is {figures['ratio']:.0f} times as fast")
    if wants_memory:
        print(
            f"9,999 resamples of n = 10,000, randomly censored: {peak_megabytes():.0f} MB at most"
        )
