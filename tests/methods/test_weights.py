"""Sampling weights. Expected values are from R's survreg, with survival 3.5-3.

With weights they are crossprod(residuals(fit, "dfbeta", weighted = TRUE)). That version's
robust = TRUE leaves the weights out of that product, so its errors change with their unit.
"""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import likelab as ll

SAMPLE = ll.Sample([14, 3, 41, 27, 8, 55, 19, 33, 6, 48], censored=[0, 0, 1, 0, 0, 1, 0, 1, 0, 1])
WEIGHTS = np.array([1, 4, 2, 1, 3, 0.5, 2, 1, 6, 1.5])


@pytest.mark.parametrize("unit", [1, 1000])
def test_errors_are_the_sandwich(unit):
    fit = ll.fit(SAMPLE.weighted(unit * WEIGHTS), "lognormal")
    assert_allclose(fit.arguments, [2.5011286031, 1.1921962576], rtol=1e-7)
    to_log = np.array([1, fit.params["sigma"]])
    expected = [[0.2088592863, 0.0832708643], [0.0832708643, 0.0679705464]]
    assert_allclose(fit.cov / np.outer(to_log, to_log), expected, rtol=1e-5)
    assert_allclose(ll.sandwich_covariance(fit), fit.cov)
    assert fit.se["mu"] == pytest.approx(ll.delta_method(fit, "mu").se)


def test_without_weights_the_sandwich_is_that_of_robust_true():
    fit = ll.fit(SAMPLE, "lognormal")
    to_log = np.array([1, fit.params["sigma"]])
    expected = [[0.2955426899, 0.0871826442], [0.0871826442, 0.0672968073]]
    assert_allclose(ll.sandwich_covariance(fit) / np.outer(to_log, to_log), expected, rtol=1e-5)


def test_units_that_share_a_row_each_have_its_weight():
    tallied = ll.Sample([2, 5, 9], counts=[3, 1, 2]).weighted([1, 4, 2])
    listed = ll.Sample([2, 2, 2, 5, 9, 9]).weighted([1, 1, 1, 4, 2, 2])
    assert_allclose(ll.fit(tallied, "gamma").cov, ll.fit(listed, "gamma").cov, rtol=1e-6)


def test_equal_weights_change_nothing():
    assert ll.fit(SAMPLE.weighted([0.3] * 10), "weibull").se == ll.fit(SAMPLE, "weibull").se


def test_intervals_hold_their_level():
    rng, hits = np.random.default_rng(2), 0
    for _ in range(300):
        sample = ll.Sample(rng.weibull(1.5, 60)).weighted(rng.lognormal(0, 0.8, 60))
        lower, upper = ll.fit(sample, "weibull").interval("shape")
        hits += lower < 1.5 < upper
    assert 0.92 < hits / 300 < 0.985  # the standard error is 0.013
