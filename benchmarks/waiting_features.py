"""What waiting.py times in Python and in the workbench.

Run as a script, it answers each line of its input, which names a feature and a sample, with the CPU
seconds. So one copy can time this checkout, and another an earlier release.
"""

import contextlib
import io
import json
import sys
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from calibration_designs import DESIGNS

import likelab as ll

TRUTH = ll.Distribution("weibull", shape=1.8, scale=900)


class Case(NamedTuple):
    sample: ll.Sample
    #: The same sample as a CSV file.
    file: Path

    def fit(self, family: str = "weibull") -> ll.Fit:
        return ll.fit(self.sample, family)

    def two_fits(self) -> tuple[ll.Fit, ll.Fit]:
        return self.fit(), self.fit("lognormal")


def draw(design: str, n: int, seed: int) -> ll.Sample:
    return DESIGNS[design](TRUTH, n, np.random.default_rng([seed, n]))


def as_csv(sample: ll.Sample) -> str:
    """With the plainest layout that holds the sample. Right truncation has none."""
    columns = {"hours": sample.lower}
    if sample.has_intervals:
        columns = {"lower": np.maximum(sample.lower, 0), "upper": sample.upper}
    elif sample.censored.any():
        columns["failed"] = ~sample.censored
    if (sample.counts != 1).any():
        columns["count"] = sample.counts
    if sample.is_truncated:
        columns["entry"] = sample.left_truncation
    rows = (",".join(f"{cell:.7g}" for cell in row) for row in np.column_stack([*columns.values()]))
    return "\n".join([",".join(columns), *rows]).replace("inf", "") + "\n"


def own_likelihood(case: Case) -> Any:
    loglik = partial(ll.loglik_terms, case.sample, "weibull")
    positive = dict.fromkeys(["shape", "scale"], (0, None))
    fit = ll.fit_likelihood(
        loglik, {"shape": 1, "scale": 500}, bounds=positive, counts=case.sample.counts
    )
    return fit.interval("shape")


def plot(case: Case) -> None:
    from matplotlib import pyplot

    ll.plots.cdf(case.fit()).figure.canvas.draw()
    pyplot.close("all")


def workbench(case: Case) -> None:
    """From typing the file's name until the report is ready to be sent."""
    from likelab.widgets.workbench_live import LiveWorkbench

    bench = LiveWorkbench()
    bench.path.value = str(case.file)
    if "Save this report" not in bench.result.value:
        raise ll.DataError(bench.result.value)


FEATURES: dict[str, Callable[[Case], Any]] = {
    "read_sample": lambda case: ll.read_sample(case.file, quiet=True),
    "fit": lambda case: case.fit().se,
    "fit, gamma": lambda case: case.fit("gamma").se,
    "interval": lambda case: case.fit().interval("shape"),
    "fit_likelihood": own_likelihood,
    "empirical": lambda case: ll.empirical(case.sample),
    "ks_test": lambda case: ll.ks_test(case.fit()),
    "ad_test": lambda case: ll.ad_test(case.fit()),
    "cvm_test": lambda case: ll.cvm_test(case.fit()),
    "chi_square_test": lambda case: ll.chi_square_test(case.fit()),
    "likelihood_ratio_test": lambda c: ll.likelihood_ratio_test(c.fit("exponential"), c.fit()),
    "cox_test": lambda case: ll.cox_test(*case.two_fits()),
    "vuong_test": lambda case: ll.vuong_test(*case.two_fits()),
    "tracking_interval": lambda case: ll.tracking_interval(*case.two_fits()),
    "fbst": lambda case: ll.fbst(case.sample, seed=1),
    "compare": lambda case: ll.compare(case.sample),
    "analyse": lambda case: str(ll.analyse(case.sample)),
    "plots.cdf": plot,
    "workbench": workbench,
}


def cpu_seconds(feature: str, case: Case) -> float | None:
    """None if the feature refuses the sample, or release 1.1 is timed and lacks it."""
    if feature in ("fit_likelihood", "workbench") and not hasattr(ll, "fit_likelihood"):
        return None
    started = time.process_time()
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            FEATURES[feature](case)
    except (ll.DataError, ll.FitError):
        return None
    return time.process_time() - started


def serve() -> None:
    matplotlib.use("Agg")
    warnings.simplefilter("ignore")
    loaded = set()
    for line in sys.stdin:
        feature, design, n, seed, file = json.loads(line)
        if feature not in loaded:  # imports are counted in the commands, and not here
            cpu_seconds(feature, Case(draw("complete", 20, seed + 1), Path(file)))
            loaded.add(feature)
        print(json.dumps(cpu_seconds(feature, Case(draw(design, n, seed), Path(file)))), flush=True)


if __name__ == "__main__":
    serve()
