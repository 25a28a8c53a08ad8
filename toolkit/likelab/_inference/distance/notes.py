"""What a distance test says about how its p-value was found, and when to doubt it."""

from collections.abc import Iterator

import numpy as np

from likelab._engine.resampling.design import Rows, design_of
from likelab._engine.rounding import tied_units
from likelab._inference.distance.steps import Steps
from likelab._inference.distance.tables import ks_tail
from likelab.arrays import Array
from likelab.results.fit import Fit


def bootstrap_notes(
    fit: Fit, steps: Steps, ties: Array, resamples: int, resolution: float | None
) -> Iterator[str]:
    """``ties`` holds the number of tied values in each usable resample."""
    design = str(design_of(fit, resolution))
    note = f"{resamples} samples were drawn from the model{' and refitted' if fit.free else ''}."
    yield f"{note} They repeat the design: {design}." if design else note
    if np.ndim(steps.rises):
        yield "In F_n, each unit is spread over its interval as the fitted model expects."
        return
    yield from _truncation_notes(fit, steps)
    if (end := steps.knots[0, -1]) < min(fit.sample.lower.max(), steps.window[1]):
        yield (
            f"The comparison ends at {end:g}. Beyond that point censoring leaves under a tenth of "
            "the units in view, too few to estimate F."
        )
    if (tied := tied_units(fit.sample)) > max(1, 2 * ties.max()):
        yield (
            f"{tied} values repeat an earlier one, far more than in any resample. Such ties count "
            "against a continuous model. If they come from rounding, give its step as "
            "resolution, or group the data and use chi_square_test."
        )


def _truncation_notes(fit: Fit, steps: Steps) -> Iterator[str]:
    rows, knots, levels = Rows.of(fit), steps.knots[0], steps.levels[0]
    if rows.share_a_window:
        return
    left, right = steps.window
    trimmed = left > max(rows.left.min(), fit.family.lower_limit), right < rows.right.max()
    if any(trimmed):
        yield (
            f"F_n and F* are both conditional on a value {'above' if trimmed[0] else 'below'} "
            f"{left if trimmed[0] else right:g}. Beyond that point under a tenth of the units "
            "could be seen, too few to estimate F."
        )
    inside = (knots[0] < knots[1:-1]) & (knots[1:-1] < knots[-1])
    runs_backwards = rows.right.min() < rows.right.max()
    if (levels[1:] == 0 if runs_backwards else levels[:-1] == 1)[inside].any():
        yield (
            "So few units are in view at once that F_n uses up all its probability before the "
            "data end. The p-value is valid, but the test can detect little."
        )


def known_cautions(fit: Fit) -> Iterator[str]:
    """Why a p-value for known parameters and complete data may be wrong here."""
    if fit.free:
        yield (
            f"This p-value treats {' and '.join(fit.free)} as known. Estimation from the same "
            "data makes the test conservative: the p-value is too large, and a wrong model is "
            "rejected too seldom. Use method='bootstrap'."
        )
    if not fit.sample.exact.all():
        yield (
            "Censoring shortens the range compared, but the p-value is for a complete sample, "
            "which makes it too large. method='bootstrap' allows for the censoring."
        )
    yield from rounding_caution(fit)


def rounding_caution(fit: Fit) -> Iterator[str]:
    """Tables are for continuous data. Say so if these have ties."""
    if ties := tied_units(fit.sample):
        yield (
            f"The tables assume no ties, and these data have {ties}. Coarse rounding makes the "
            "p-value too small; method='bootstrap' allows for it."
        )


def ks_approximations(d: float, n: int, two_sided: bool) -> str:
    """The three p-values of the Kolmogorov-Smirnov statistic, side by side."""
    exact, series, crude = (ks_tail(name, two_sided, d, n) for name in ("exact", "series", "crude"))
    rule = np.sqrt(-np.log(0.05 / (1 + two_sided)) / 2)
    return (
        f"The exact p-value is {exact:.4g}, Kolmogorov's series gives {series:.4g} and its first "
        f"term {crude:.4g}. The crude rule rejects at 5% above {rule:.2f} / sqrt(n) = "
        f"{rule / np.sqrt(n):.3f}."
    )
