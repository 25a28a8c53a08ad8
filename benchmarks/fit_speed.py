"""One fit with standard errors, beside scipy, lifelines, surpyval and reliability.

Needs the ``peers`` dependency group. Every library starts from the same two arrays.
"""

import time
import warnings
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

import likelab as ll
from likelab.arrays import Array

#: Returns (shape, scale).
Fitter = Callable[[Array, Array, str], tuple[float, float]]


class Race(NamedTuple):
    work: str
    ours: float
    peer: str
    theirs: float
    floor: float

    @property
    def ratio(self) -> float:
        return self.theirs / self.ours


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


def report(races: Iterable[Race]) -> int:
    """Print the table of docs/speed.md, and return 1 if a ratio is below its floor."""
    print("| work | likelab | fastest peer | its time | ratio | floor |\n|---|--:|---|--:|--:|--:|")
    slow = False
    for race in races:
        slow |= race.ratio < race.floor
        print(
            f"| {race.work} | {duration(race.ours)} | {race.peer} | {duration(race.theirs)} "
            f"| {race.ratio:.3g}× | {race.floor}× |",
            flush=True,
        )
    return int(slow)


class Timing(NamedTuple):
    seconds: dict[str, float]

    @property
    def fastest_peer(self) -> str:
        return min((name for name in self.seconds if name != "likelab"), key=self.seconds.get)

    @property
    def ratio(self) -> float:
        return self.seconds[self.fastest_peer] / self.seconds["likelab"]


def with_likelab(x: Array, censored: Array, family: str) -> tuple[float, float]:
    fit = ll.fit(ll.Sample(x, censored=censored), family)
    assert fit.se["shape"] > 0
    return fit.params["shape"], fit.params["scale"]


def with_scipy(x: Array, censored: Array, family: str) -> tuple[float, float]:
    # SciPy gives no standard errors, so it is timed without them.
    data = stats.CensoredData.right_censored(x, censored) if censored.any() else x
    shape, _, scale = {"weibull": stats.weibull_min, "gamma": stats.gamma}[family].fit(data, floc=0)
    return shape, scale


def with_lifelines(x: Array, censored: Array, family: str) -> tuple[float, float]:
    from lifelines import WeibullFitter

    fit = WeibullFitter().fit(x, ~censored)
    return fit.rho_, fit.lambda_


def with_surpyval(x: Array, censored: Array, family: str) -> tuple[float, float]:
    import surpyval

    first, second = getattr(surpyval, family.title()).fit(x, censored.astype(int)).params
    return (second, first) if family == "weibull" else (first, 1 / second)


def with_reliability(x: Array, censored: Array, family: str) -> tuple[float, float]:
    from reliability import Fitters

    fit = getattr(Fitters, f"Fit_{family.title()}_2P")(
        x[~censored], x[censored], show_probability_plot=False, print_results=False
    )
    return fit.beta, fit.alpha


def cpu_seconds(work: Callable[[], Any], rounds: int = 5) -> float:
    """The least CPU time of one call, over rounds that each last at least 0.1 s."""
    best = np.inf
    for _ in range(rounds):
        calls, start = 0, time.process_time()
        while (spent := time.process_time() - start) < 0.1:
            work()
            calls += 1
        best = min(best, spent / calls)
    return best


def lifetimes(family: str, n: int, censored_fraction: float) -> tuple[Array, Array]:
    """Shape 1.5 and scale 100. Censored units stop at different times, so nothing can be merged."""
    rng = np.random.default_rng(n)
    x = ll.get_family(family).random(rng, n, 1.5, 100.0)
    censored = np.arange(n) < censored_fraction * n
    return np.where(censored, x * rng.uniform(0.2, 1, n), x), censored


def measure(family: str, n: int, censored_fraction: float) -> Timing:
    """Time each library, after checking that its estimate agrees with ours to 0.1%."""
    x, censored = lifetimes(family, n, censored_fraction)
    fitters: dict[str, Fitter] = {
        "likelab": with_likelab,
        "scipy": with_scipy,
        "surpyval": with_surpyval,
        "reliability": with_reliability,
    }
    if family == "weibull":
        fitters["lifelines"] = with_lifelines
    ours, seconds = with_likelab(x, censored, family), dict.fromkeys(fitters, np.inf)
    with warnings.catch_warnings(action="ignore"):
        for name, fitter in fitters.items():
            np.testing.assert_allclose(fitter(x, censored, family), ours, rtol=1e-3, err_msg=name)
        # The libraries take turns, so that a busy spell of the machine does not fall on one.
        for name in [*fitters] * 5:
            spent = cpu_seconds(partial(fitters[name], x, censored, family), rounds=1)
            seconds[name] = min(seconds[name], spent)
    return Timing(seconds)


def seconds_alone(n: int) -> float:
    """The cost of our Weibull fit to n units, 30% of them censored."""
    x, censored = lifetimes("weibull", n, 0.3)
    return cpu_seconds(lambda: with_likelab(x, censored, "weibull"))
