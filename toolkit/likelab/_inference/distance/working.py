"""The tables that show how a distance was calculated."""

import numpy as np

from likelab._inference.distance.steps import Steps
from likelab.arrays import Array
from likelab.display import Table


def gap_table(steps: Steps) -> Table:
    """The working of a widest gap: one row for each distinct value."""
    first, last = steps.distinct()
    if steps.levels[0, 0] > 0:  # a detection limit
        first, last = np.append(1, first), np.append(0, last)
    if steps.levels[0, -1] < 1:  # a censored end
        first, last = np.append(first, steps.n + 1), np.append(last, steps.n)
    model, before, after = steps.cdf[0, first], steps.levels[0, first - 1], steps.levels[0, last]
    return Table.from_columns(
        {
            "x": steps.knots[0, first],
            "F*(x)": model,
            "Fn(x)": after,
            "Fn(x-)": before,
            "D+": np.maximum(after - model, 0),
            "D-": np.maximum(model - before, 0),
        }
    )


def stretch_table(steps: Steps, parts: Array) -> Table:
    """The working of an integral: one row for each stretch between distinct values."""
    distinct = np.flatnonzero(np.diff(steps.cdf[0]) > 0)
    starts = distinct if np.ndim(steps.rises) else np.append(0, steps.distinct()[1])
    ends = np.append(starts[1:], len(parts))
    return Table.from_columns(
        {
            "from": steps.knots[0, starts],
            "to": steps.knots[0, ends],
            "Fn": steps.levels[0, starts],
            "F*(from)": steps.cdf[0, starts],
            "F*(to)": steps.cdf[0, ends],
            "contribution": np.add.reduceat(parts, starts),
        }
    )


def two_sample_table(x: Array, y: Array) -> Table:
    """The two empirical distribution functions at each distinct value that was seen."""
    points = np.setdiff1d(np.concatenate([x, y]), np.inf)
    f, g = (np.searchsorted(np.sort(v), points, side="right") / len(v) for v in (x, y))
    return Table.from_columns({"x": points, "first": f, "second": g, "difference": f - g})
