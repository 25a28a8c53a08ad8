"""A family with some of its parameters, or its mean, held fixed."""

from __future__ import annotations

import numbers
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from likelab._engine.coordinates import Coordinates, side_by_side
from likelab._engine.likelihood import half_open_bounds
from likelab.arrays import Array, Numbers
from likelab.data.batch import Batch
from likelab.data.columns import by_label, refuse_rows
from likelab.data.sample import Sample, as_sample
from likelab.errors import DataError
from likelab.families import Family, get_family
from likelab.families.base import REAL, Points


class Model(NamedTuple):
    """What is to be fitted."""

    family: Family
    fixed: Mapping[str, float]

    @classmethod
    def of(cls, family: Any, fixed: Mapping[str, float] | None) -> Model:
        """Check the user's arguments."""
        family = get_family(family)
        if fixed is None and not family.known:
            return cls(family, {})
        if fixed is not None and not isinstance(fixed, Mapping):
            raise ValueError(f'fixed maps names to values, as in {{"shape": 1}}. Got {fixed!r}.')
        held = {name: _fixed_value(family, name, value) for name, value in (fixed or {}).items()}
        if len(held) > len(family.parameters):
            raise ValueError(
                f"Too much is fixed ({', '.join(held)}): {family!r} has no parameter left to "
                "satisfy it all. Drop one."
            )
        if {family.mean_parameter, "mean"} <= set(held):
            name = family.mean_parameter
            raise ValueError(f"The mean of the {family} family is {name}. Fix only one of the two.")
        family.check_fixed(held)
        if "mean" in held and len(held) == len(family.parameters):
            _refuse_two_shapes(family, held)
        for name in held.keys() & family.reciprocals.keys():
            held[family.reciprocals[name]] = 1 / held.pop(name)
        return cls(family, held)

    def coordinates(self, origin: Array) -> Coordinates:
        """Coordinates about the starting values ``origin``, of shape (samples, parameters)."""
        names = self.family.parameters
        at = Coordinates(self.family, origin, tuple(range(len(names))))
        for index in [names.index(name) for name in self.fixed if name in names]:
            at = at.holding(index, np.full(len(origin), self.fixed[names[index]]))
        if "mean" in self.fixed and "mean" not in names:
            return at.constrained(self.family.mean, self.fixed["mean"])
        return at

    def guess(self, batch: Batch) -> Array:
        """Starting values, of shape (samples, parameters)."""
        values = batch.lower
        weights = batch.counts / batch.counts.sum(axis=1, keepdims=True)
        failed = np.ones((1, 1))
        if np.count_nonzero(inexact := batch.lower != batch.upper):
            bounded = batch.upper < np.inf
            values = self._typical_values(batch, inexact & bounded)
            failed = np.maximum(np.vecdot(weights, bounded)[:, np.newaxis], 1e-6)
        guess = side_by_side(self.family.start(Points(values, weights, failed, self.fixed)))
        return guess.repeat(batch.size // len(guess), axis=0)

    def _typical_values(self, batch: Batch, is_interval: Array) -> Array:
        """One plausible value for each row."""
        lowest = self.family.lower_limit
        values = np.maximum(batch.lower, np.maximum(batch.left_truncation, lowest))
        if np.count_nonzero(is_interval):
            middle = np.where(values > -np.inf, (values + batch.upper) / 2, batch.upper)
            values = np.where(is_interval, middle, values)
        if lowest == 0 and not self.family.discrete and np.count_nonzero(values <= 0):
            largest = values.max(axis=1, keepdims=True)
            values = np.where(values > 0, values, np.where(largest > 0, largest, 1.0))
        return values

    def checked(self, sample: Sample) -> Batch:
        """The sample as a batch of one, unless this family could never have produced a row."""
        family, batch = self.family, Batch.from_sample(sample)
        lower, upper = sample.lower, sample.upper
        if family.discrete:
            least = int(family.lower_limit)
            counts = f"{least}, {least + 1}, {least + 2}, ..."
            refuse_rows(
                sample.exact & ((lower < least) | (lower != np.floor(lower))) & (sample.counts > 0),
                lambda row: (
                    f"the value {lower[row]:g} is not a count of the {family} family, which needs "
                    f"{counts}"
                ),
                "For measurements choose a continuous family.",
            )
            low, high, _, _ = half_open_bounds(batch, family)
            refuse_rows(
                ((high < least) | (high <= low))[0] & (sample.counts > 0),
                lambda row: f"{sample.describe_row(row)} contains no count {counts}",
            )
        elif family.lower_limit == 0 and lower.min() <= 0:
            allows_zero = family.allows_zero and lower.max() > 0
            is_zero = (upper <= 0) & ~(sample.exact & allows_zero)
            refuse_rows(
                (is_zero | ((lower < 0) & (lower > -np.inf))) & (sample.counts > 0),
                lambda row: (
                    f"{sample.describe_row(row)} is zero or negative, and the {family} family "
                    "needs positive values."
                ),
                "If it means 'too small to measure', give it as an interval with Sample.intervals; "
                "if values can be negative, try 'normal'.",
            )
        if self.fixed:
            self._check_fixed_support(sample)
        return batch

    def _check_fixed_support(self, sample: Sample) -> None:
        """Refuse rows that lie beyond an end which the fixed values give the support."""
        low, high, allows_edge = self.family.fixed_support(self.fixed)
        on_edge = (sample.upper == low) & ~(sample.exact & allows_edge)
        counted, size = sample.counts > 0, self.family.size_parameter
        refuse_rows(
            ((sample.upper < low) | on_edge) & counted,
            lambda row: (
                f"{sample.describe_row(row)} is {'at' if on_edge[row] else 'below'} {size} = "
                f"{low:g}, where {self.family} starts."
            ),
            f"Lower {size}, or leave it free.",
        )
        refuse_rows(
            ((sample.lower > high) | ((sample.lower == high) & sample.excludes_lower)) & counted,
            lambda row: f"{sample.describe_row(row)} is above {high:g}, where {self.family} ends.",
        )


def row_parameters(
    sample: Any, family: Any, params: Mapping[str, Numbers]
) -> tuple[Batch, Family, list[Array], Numbers]:
    """Check the arguments of `loglik_terms`. Also says which rows' parameters are in range."""
    sample, family = as_sample(sample), get_family(family)
    given = {
        name: np.asarray(by_label(x, sample._labels), dtype=float) for name, x in params.items()
    }
    for name in given.keys() & family.reciprocals.keys():
        given[family.reciprocals[name]] = 1 / given.pop(name)
    if given.keys() != set(family.parameters) or len(given) != len(params):
        raise ValueError(f"Give every parameter of {family!r} by name. Got {', '.join(params)}.")
    values, is_possible = [given[name] for name in family.parameters], True
    for name, value, (low, high) in zip(family.parameters, values, family.bounds, strict=True):
        if value.shape not in ((), (1,), sample.lower.shape):
            raise DataError(
                f"{name} is one number, or one for each of the {len(sample.lower)} rows. Got an "
                f"array of shape {value.shape}."
            )
        if np.count_nonzero(is_outside := (value < low) | (value > high)):
            is_possible = is_possible & ~is_outside
    return Model(family, {}).checked(sample), family, values, is_possible


def _refuse_two_shapes(family: Family, held: Mapping[str, float]) -> None:
    """The mean can fall and rise again with a shape, and the solver would take either root."""
    left = [name for name in family.parameters if name not in held]
    if not left or left[0] in (family.size_parameter, "scale"):
        return
    # SciPy may have to integrate for each mean, so it gets fewer points.
    steps = np.sinh(np.linspace(-3.5, 3.5, 701 if family.regular else 71))
    shapes = np.sinh(steps) if left[0] in family.real else np.exp(steps)
    with np.errstate(all="ignore"):
        means = family.mean(*(held.get(name, shapes) for name in family.parameters))
    # Where the mean only tends to its target, rounding decides the side.
    is_clear = np.isfinite(means) & ~np.isclose(means, held["mean"], rtol=1e-7, atol=0)
    if np.count_nonzero(np.diff(np.extract(is_clear, means) > held["mean"])) > 1:
        label = family.name.capitalize() if family.regular else family.name
        raise ValueError(
            f"Two {label} shapes give a mean of {held['mean']:g} with the other fixed values. "
            f"Fix {left[0]} in place of the mean."
        )


def _fixed_value(family: Family, name: str, value: Any) -> float:
    allowed = dict.fromkeys([*family.parameters, "mean", *family.reciprocals])
    if name not in allowed:
        raise ValueError(f"Cannot fix {name!r}: for the {family} family fix {', '.join(allowed)}.")
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if not isinstance(value, numbers.Real) or not np.isfinite(float(value)):
        raise ValueError(f"The fixed {name} must be a finite number, not {value!r}.")
    signed = name in family.real or (name == "mean" and family.lower_limit < 0)
    if float(value) <= 0 and not signed:
        raise ValueError(f"The {name} of the {family} family must be positive, not {value}.")
    _, most = dict(zip(family.parameters, family.bounds, strict=True)).get(name, REAL)
    if float(value) > most:
        raise ValueError(f"The {family} family has {name} <= {most:g}, not {name} = {value}.")
    return float(value)
