"""The families that `compare` and `analyse` try unless told: for counts, or for measurements."""

import numpy as np

from likelab.data.reading.source import FileSample
from likelab.data.sample import Sample

# A short list on purpose: among very many families, some fit well by chance.
MEASUREMENT_FAMILIES = (
    "exponential",
    "weibull",
    "gamma",
    "lognormal",
    "loglogistic",
    "pareto",
    "normal",
)
COUNT_FAMILIES = ("poisson", "negative_binomial")
_LARGEST_EVIDENT_COUNT = 50
_LARGEST_SMALL_COUNT = 20


def default_families(sample: Sample) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The families and, for whole numbers that might be of either kind, a note on the choice."""
    if not looks_like_counts(sample):
        return MEASUREMENT_FAMILIES, ()
    if _are_counts(sample):
        note = "The data look like counts. For rounded measurements, name continuous families."
        return COUNT_FAMILIES, (note,)
    note = (
        "These whole numbers were taken as rounded measurements. If they are counts, name the "
        f"families {' and '.join(COUNT_FAMILIES)}."
    )
    return MEASUREMENT_FAMILIES, (note,)


def looks_like_counts(sample: Sample) -> bool:
    """Whether the data are whole numbers that include 0, or that are small and much repeated."""
    bounds = np.r_[sample.lower, sample.upper]
    bounds = bounds[np.isfinite(bounds)]
    values = sample.lower[sample.exact & (sample.counts > 0)]
    if len(values) == 0 or bounds.min() < 0 or (bounds != np.floor(bounds)).any():
        return False
    is_repetitive = 2 * len(np.unique(values)) <= sample.counts[sample.exact].sum()
    return bool(values.min() == 0 or (bounds.max() <= _LARGEST_EVIDENT_COUNT and is_repetitive))


def _are_counts(sample: Sample) -> bool:
    """Lifetimes are often whole numbers too, so it takes a column's name, or a 0.

    Whole days can include a 0 as well, but they are spread thinly or censored along the way.
    """
    kind = sample.source.kind if isinstance(sample, FileSample) else ""
    if kind == "duration":
        return False
    exact = sample.exact & (sample.counts > 0)
    values = np.unique(sample.lower[exact])
    is_thin = values[-1] > _LARGEST_SMALL_COUNT and 2 * len(values) > sample.counts[exact].sum()
    is_censored_early = (sample.lower[sample.censored] < values[-1]).any()
    return kind == "count" or bool(values[0] == 0 and not (is_thin or is_censored_early))
