"""Wald's test, which needs only the wider fit, and the score test, which needs only the null."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy import special

from likelab._engine.scores import slopes_at_null
from likelab._engine.surface import is_positive, scaled_axes
from likelab.errors import FitError
from likelab.results.likelihood_fit import LikelihoodFit, Target, require_fit
from likelab.results.parameters import ParameterTest

__all__ = ["score_test", "wald_test"]


def wald_test(fit: LikelihoodFit, hypothesis: Mapping[Target, Any]) -> ParameterTest:
    """Test values by how far the estimates lie from them: W = d' V^-1 d.

    d is estimate - value, and V is its covariance. Under the hypothesis W is close to chi-square,
    with one degree of freedom for each value. A key may be a function of the parameters. Unlike
    the likelihood ratio, W depends on how the hypothesis is written.

    Examples
    --------
    >>> import likelab as ll
    >>> test = ll.wald_test(ll.fit(ll.datasets.load("aircondit7"), "weibull"), {"shape": 1})
    >>> round(test.statistic, 4), test.df, round(test.pvalue, 3)
    (0.0231, 1, 0.879)
    """
    tested, values = require_fit(fit, "wald_test")._hypothesis(hypothesis)
    G = fit._gradients(*(g.value for g in tested))

    d = np.array([fit._finite_estimate(g) for g in tested]) - values
    V = G @ fit._spread @ G.T
    if not scaled_axes(V)[1].min() > 1e-10:
        raise ValueError("Part of the hypothesis is fixed in this fit, or follows from the rest.")
    W, nu = float(d @ np.linalg.solve(V, d)), len(d)

    pvalue, notes = float(special.chdtrc(nu, W)), tuple[str, ...]()
    if any(x in fit.bounds.get(g.name, ()) for g, x in zip(tested, values, strict=True)):
        pvalue, notes = _on_a_bound(W, nu)
    statement = ", ".join(f"{g.name} = {x:.6g}" for g, x in zip(tested, values, strict=True))
    return ParameterTest(W, nu, pvalue, "Wald", statement, notes)


def score_test(null_fit: LikelihoodFit, names: str | Sequence[str] | None = None) -> ParameterTest:
    """Test what a fit holds fixed, by the slope of the log-likelihood there: S = U' J^-1 U.

    U is the score and J the observed information of all the parameters, at the null fit. Under the
    hypothesis S is close to chi-square, with one degree of freedom for each value tested. J depends
    on how the parameters are written, so S does too. ``names`` chooses among the fixed values.

    Examples
    --------
    >>> import likelab as ll
    >>> null = ll.fit(ll.datasets.load("aircondit7"), "weibull", fixed={"shape": 1})
    >>> round(ll.score_test(null).statistic, 4)
    0.0231
    """
    tested = require_fit(null_fit, "score_test")._tested(names)
    with np.errstate(all="ignore"):
        U, J, inward = slopes_at_null(null_fit._likelihood, null_fit._maximum.coordinates, tested)
    if not is_positive(J, 0):
        raise FitError(
            "The observed information at the null fit is not positive, so there is no score test. "
            "That happens far from the estimate.",
            "Use the likelihood ratio test.",
        )

    step = np.linalg.solve(J, U)
    S, nu = float(U @ step), len(tested)

    pvalue, notes = float(special.chdtrc(nu, S)), tuple[str, ...]()
    if inward.any():
        # A slope that points out of the range is no evidence, so that part of S is taken out.
        outward = min(float(inward @ step), 0) ** 2 / (inward @ np.linalg.solve(J, inward))
        S = float(S - outward) if S - outward > 1e-9 * S else 0.0
        pvalue, notes = _on_a_bound(S, nu)
    statement = ", ".join(f"{name} = {null_fit.fixed[name]:.6g}" for name in tested)
    return ParameterTest(S, nu, pvalue, "Score", statement, notes)


def _on_a_bound(statistic: float, nu: int) -> tuple[float, tuple[str, ...]]:
    """An equal mixture of chi-square on nu - 1 and on nu (Self and Liang 1987)."""
    fewer = special.chdtrc(nu - 1, statistic) if nu > 1 else statistic == 0
    note = "A value tested is on its bound, so the test is one-sided there."
    return float(fewer + special.chdtrc(nu, statistic)) / 2, (note,)
