"""Shorten a long log-likelihood, so that a search or an integral costs the same for any size.

Rows with the same value become one. If many remain, those in each narrow class of log x are
replaced by the two points that have the same count, mean, variance and third moment. This is
Gauss's quadrature rule: it sums a cubic in log x exactly, and a log-density almost so.
"""

import numpy as np

from likelab._engine.likelihood import SampleLikelihood, Term
from likelab.arrays import Array

_MOST_EXACT_ROWS = 500
_CLASSES_PER_SPREAD = 12


def condensed(likelihood: SampleLikelihood, spread: float | None = None) -> SampleLikelihood:
    """Nearly the same function over far fewer rows, or itself if that cannot be had."""
    family, terms = likelihood.family, likelihood.terms
    if likelihood.rows <= _MOST_EXACT_ROWS:
        return likelihood
    if family.discrete or family.lower_limit != 0:
        spread = None  # the log-density is no smooth function of log x
    elif spread is None:
        spread = min(float(np.log(terms[0].points[-1]).std()), 1.0)
    short = SampleLikelihood(family, [condense(term, spread) for term in terms])
    return short if short.rows < likelihood.rows / 2 else likelihood


def condense(term: Term, spread: float | None) -> Term:
    """The same sum over fewer rows, if log x has about this ``spread``. None only merges ties."""
    if len(term.points) == 1:
        values, position = np.unique(term.points[0][0], return_inverse=True)
        distinct = values[np.newaxis]
    else:
        distinct, position = np.unique(np.vstack(term.points), axis=1, return_inverse=True)
    weights = np.bincount(position.ravel(), term.weights[0])
    if spread and len(distinct) == 1 and len(weights) > _MOST_EXACT_ROWS:
        width = spread / _CLASSES_PER_SPREAD
        nodes, masses = _two_points_a_class(np.log(distinct[0]), np.abs(weights), width)
        if len(nodes) < len(weights):
            distinct, weights = np.exp(nodes)[np.newaxis], np.copysign(masses, weights[0])
    return term._replace(points=tuple(distinct[:, np.newaxis]), weights=weights[np.newaxis])


def _two_points_a_class(y: Array, counts: Array, width: float) -> tuple[Array, Array]:
    _, member = np.unique(np.floor(y / width), return_inverse=True)
    total = np.bincount(member, counts)
    centre = np.bincount(member, counts * y) / total
    second, third = (
        np.bincount(member, counts * (y - centre[member]) ** k) / total for k in (2, 3)
    )
    spread_out = second > (1e-6 * width) ** 2
    lean = third[spread_out] / second[spread_out] / 2
    reach = np.sqrt(second[spread_out] + lean**2)
    middle, half = centre[spread_out] + lean, total[spread_out] / 2
    return (
        np.concatenate([centre[~spread_out], middle - reach, middle + reach]),
        np.concatenate([total[~spread_out], half * (1 + lean / reach), half * (1 - lean / reach)]),
    )
