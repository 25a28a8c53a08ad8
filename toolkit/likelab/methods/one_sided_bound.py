"""What can be said of a sample in which nothing has failed, or nothing was detected."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from likelab._engine.arguments import check_probability
from likelab._engine.base_distribution import BaseDistribution, label_of, named_parameters
from likelab._engine.likelihood import SampleLikelihood
from likelab._engine.model import Model
from likelab._engine.no_maximum import censored_side, one_sided_limit
from likelab.data.sample import as_sample
from likelab.display import Named, Result, Summary, Table
from likelab.errors import DataError, FitError
from likelab.families import Family

__all__ = ["Bound", "one_sided_bound"]


@dataclass(frozen=True, repr=False, eq=False)
class Bound(BaseDistribution, Result):
    """The member of a family at a one-sided confidence bound, from `likelab.one_sided_bound`.

    Its ``quantile``, ``sf`` and ``mean`` are bounds at the same level, on the same ``side``.

    Examples
    --------
    >>> import likelab as ll
    >>> bound = ll.one_sided_bound(ll.Sample([1000] * 20, censored=[1] * 20))
    >>> bound.side, round(float(bound.sf(100)), 3)
    ('lower', 0.985)
    """

    family: Family
    params: Named
    fixed: Named
    #: "lower" if the truth has longer lives than this, and "upper" if it has smaller values.
    side: str
    level: float
    #: The bound in symbols, such as "scale >= 6676.16".
    statement: str

    @property
    def label(self) -> str:
        """The family's name, with whatever was fixed."""
        return label_of(self.family, self.fixed)

    def _summary(self) -> Summary:
        verdict = f"With {100 * self.level:g}% confidence, {self.statement} for the {self.label}."
        table = Table(("parameter", "at the bound"), self.params.items())
        return Summary(f"One-sided bound for the {self.label} model", table, verdict)


def one_sided_bound(
    sample: Any,
    family: Any = "exponential",
    fixed: Mapping[str, float] | None = None,
    level: float = 0.95,
) -> Bound:
    """The exact confidence bound when every value is censored on the same side.

    There is no estimate then, but we can rule out each scale under which such a sample has a
    chance below 1 - level. Every other parameter must be assumed, in ``fixed``.

    Examples
    --------
    >>> import likelab as ll
    >>> survivors = ll.Sample([1000] * 20, censored=[1] * 20)
    >>> ll.one_sided_bound(survivors).statement
    'scale >= 6676.16'
    >>> ll.one_sided_bound(survivors, "weibull", {"shape": 2}).statement
    'scale >= 2583.83'
    """
    check_probability("level", level, 0.95)
    sample, model = as_sample(sample), Model.of(family, fixed)
    sample.require_unweighted()
    data, family = model.checked(sample), model.family
    likelihood = SampleLikelihood.of(data, family)
    if (side := censored_side(likelihood)) is None:
        raise DataError("Not every value is censored on one side. Use fit and its intervals.")
    with np.errstate(all="ignore"):
        limit = one_sided_limit(likelihood, model.coordinates(model.guess(data)), level)
    if limit is None:
        raise FitError(
            f"These data bound the {family} model only if {family.size_parameter} is its one free "
            "parameter, and some unit was watched for a while."
        )
    params, statement = named_parameters(family, limit[0]), limit[1]
    end = "lower" if side == "right" else "upper"
    return Bound(family, params, Named(model.fixed), end, level, statement)
