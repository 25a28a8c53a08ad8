"""Run likelab beside its peers, check that the answers agree, and print the ratios.

    python benchmarks/peers.py

Needs the ``peers`` dependency group, R's survival package and a quiet machine. It fails
if a ratio is below its floor.
"""

import os

# One thread for every library. This must be set before NumPy loads.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import subprocess
import sys
import time
from collections.abc import Iterator

import bootstrap_speed
import fbst_speed
import fit_speed
import grading_speed
import slider_speed
import survreg_speed
from fit_speed import Race, duration, report

FITS = [
    ("Weibull fit, n = 24", ("weibull", 24, 0.0), 10),
    ("Weibull fit, n = 100, 30% censored", ("weibull", 100, 0.3), 25),
    ("Weibull fit, n = 100,000, 30% censored", ("weibull", 100_000, 0.3), 10),
    ("Gamma fit, n = 100, 30% censored", ("gamma", 100, 0.3), 15),
]


def start_up_seconds(statement: str) -> float:
    """The least wall time of a new Python process that runs the statement."""
    times = []
    for _ in range(7):
        start = time.perf_counter()
        subprocess.run([sys.executable, "-c", statement], check=True)
        times.append(time.perf_counter() - start)
    return min(times)


def races() -> Iterator[Race]:
    yield from survreg_speed.races()
    for work, design, floor in FITS:
        timing = fit_speed.measure(*design)
        peer = timing.fastest_peer
        yield Race(work, timing.seconds["likelab"], peer, timing.seconds[peer], floor)
    times = bootstrap_speed.measure()
    yield Race("Bootstrap AD test, a resample", times["likelab"], "scipy", times["scipy"], 100)
    times = fbst_speed.measure()
    yield Race("Every yarn e-value to 0.005", times["likelab"], "emcee", times["emcee"], 10)
    times = slider_speed.measure()
    yield Race(
        "Slider redraw", times["likelab_ms"] / 1e3, "interact", times["interact_ms"] / 1e3, 4
    )
    times = grading_speed.measure()
    yield Race("Grading 30 submissions", times["likelab"], "nbgrader", times["nbgrader"], 8)
    # A bare import loads nothing yet, so count what the first fit has to load.
    ours = start_up_seconds("import likelab; likelab.fit")
    yield Race(
        "Import, ready to fit", ours, "scipy.stats", start_up_seconds("import scipy.stats"), 2
    )


def main() -> int:
    status = report(races())
    print("\n| units | Weibull fit, 30% censored |\n|--:|--:|")
    for n in (10**4, 10**5, 10**6, 10**7):
        print(f"| {n:,} | {duration(fit_speed.seconds_alone(n))} |")
    return status


if __name__ == "__main__":
    raise SystemExit(main())
