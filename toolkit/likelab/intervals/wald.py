"""Wald's interval: the estimate is taken to be normal (lesson 2)."""

from scipy import special


def wald_interval(estimate: float, se: float, level: float) -> tuple[float, float]:
    """estimate +- z se, where a standard normal variable lies within +- z with chance ``level``.

    For a positive quantity or a probability, `Fit` passes the logarithm or the log-odds and
    transforms the ends back, so that they stay in range.
    """
    z = special.ndtri((1 + level) / 2)
    return estimate - z * se, estimate + z * se
