import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

import likelab as ll
from likelab import Distribution
from likelab._engine.quadrature import quadrature

shapes, scales = st.floats(0.3, 30), st.floats(-6, 9).map(lambda power: 10**power)
GAMMA = Distribution("gamma", shape=2, scale=1)


@given(shapes, shapes, scales)
def test_divergence_between_gammas(a, b, scale):
    h, f = (
        Distribution("gamma", shape=a, scale=scale),
        Distribution("gamma", shape=b, scale=2 * scale),
    )
    expected = (
        (a - b) * special.digamma(a)
        - special.gammaln(a)
        + special.gammaln(b)
        + b * np.log(2)
        - a / 2
    )
    assert ll.kl_divergence(h, f) == pytest.approx(expected, rel=1e-9, abs=1e-11)
    assert ll.kl_divergence(h, h) == 0


def test_divergence_of_censored_counted_and_scipy_models():
    h, f = Distribution("exponential", rate=2), Distribution("exponential", rate=0.5)
    whole = np.log(4) - 0.75
    assert ll.kl_divergence(h, f, censored_at=0.3) == pytest.approx(whole * (1 - np.exp(-0.6)))
    assert ll.kl_divergence(stats.expon(scale=0.5), stats.expon(0, 2)) == pytest.approx(whole)
    three, five = Distribution("poisson", mean=3), Distribution("poisson", mean=5)
    assert ll.kl_divergence(three, five) == pytest.approx(3 * np.log(3 / 5) + 2)


@pytest.mark.parametrize(
    ("truth", "model"),
    [
        (Distribution("pareto", shape=1, scale=1), Distribution("exponential", scale=1)),
        (Distribution("exponential", scale=1), Distribution("inverse_weibull", shape=1, scale=1)),
        (Distribution("normal", mu=1, sigma=1), GAMMA),
        (stats.cauchy(), stats.norm()),
    ],
)
def test_an_infinite_divergence_is_not_cut_off(truth, model):
    assert ll.kl_divergence(truth, model) == np.inf


@given(st.floats(-10, 10), st.floats(0.05, 3))
def test_the_nearest_weibull_to_a_lognormal(mu, sigma):
    truth = Distribution("lognormal", mu=mu, sigma=sigma)
    nearest = ll.pseudo_true(truth, "weibull")
    np.testing.assert_allclose(nearest.arguments, [1 / sigma, np.exp(mu + sigma / 2)], rtol=1e-6)
    assert ll.kl_divergence(truth, nearest) == pytest.approx(1 - np.log(2 * np.pi) / 2)


@given(shapes, scales)
def test_the_nearest_lognormal_to_a_weibull(shape, scale):
    nearest = ll.pseudo_true(Distribution("weibull", shape=shape, scale=scale), "lognormal")
    expected = np.log(scale) - np.euler_gamma / shape, np.pi / 6**0.5 / shape
    np.testing.assert_allclose(nearest.arguments, expected, rtol=1e-6, atol=1e-7)


def test_pseudo_true_values_under_censoring_constraints_and_counts():
    # The mean time on test over the chance of failing, for a gamma with shape 2, stopped at 1.
    scale = (2 - 3 / np.e) / (1 - 2 / np.e)
    assert ll.pseudo_true(GAMMA, "exponential", censored_at=1).arguments == pytest.approx([scale])
    assert ll.pseudo_true(GAMMA, "gamma", censored_at=1).arguments == pytest.approx([2, 1])
    assert ll.pseudo_true(GAMMA, "weibull", fixed={"shape": 2}).params["scale"] == pytest.approx(
        6**0.5
    )
    counts = Distribution("negative_binomial", mean=3, size=2)
    assert ll.pseudo_true(counts, "poisson").params["mean"] == pytest.approx(3)
    fit = ll.fit(ll.datasets.load("yarn"), "weibull")
    assert ll.pseudo_true(fit, "exponential").params["scale"] == pytest.approx(fit.mean)


def test_a_tail_that_overflows_early_still_shows_an_infinite_mean():
    rule = quadrature(ll.get_family("inverse_weibull"), 0.628, 1.0)
    assert rule.mean(rule.points**0.71) == np.inf
    assert rule.mean(rule.points**0.3) == pytest.approx(special.gamma(1 - 0.3 / 0.628))


def test_quadrature_runs_on_many_models_and_windows_at_once():
    scale, lower = np.array([[1e-6], [1.0], [1e9]]), np.array([[0.0], [30.0], [1e9]])
    rule = quadrature(ll.get_family("exponential"), scale, lower=lower)
    np.testing.assert_allclose(rule.mean(rule.points), (scale + lower).ravel(), rtol=1e-12)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: ll.pseudo_true(stats.lomax(0.9), "exponential"), ll.FitError, "infinite"),
        (lambda: ll.pseudo_true(GAMMA, "pareto"), ll.FitError, "runs away"),
        (lambda: ll.pseudo_true(stats.norm(), "gamma"), ll.DataError, "negative"),
        (lambda: ll.pseudo_true(GAMMA, "poisson"), ll.DataError, "counts"),
        (lambda: ll.pseudo_true(GAMMA, "gamma", censored_at=0), ll.DataError, "no unit fails"),
        (lambda: ll.kl_divergence(GAMMA, GAMMA, censored_at=np.nan), ValueError, "one number"),
        (lambda: ll.kl_divergence("gamma", GAMMA), ValueError, "Distribution"),
        (lambda: Distribution("gamma", shape=2), ValueError, "every parameter"),
        (lambda: Distribution("gamma", shape=-2, scale=1), ValueError, "positive"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.parametrize("corner", [0.0, 0.3, -1.7])
def test_a_corner_in_a_scipy_density_does_not_spoil_the_divergence(corner):
    distance = stats.foldnorm(abs(corner)).mean()  # E|X - corner| for a standard normal X
    exact = np.log(2) + distance - stats.norm.entropy()
    assert ll.kl_divergence(stats.norm(), stats.laplace(corner)) == pytest.approx(exact, rel=1e-5)


@pytest.mark.parametrize("start", [0, 3])
def test_a_density_that_vanishes_at_the_ends_of_the_support_is_finitely_far(start):
    truth, model = stats.uniform(start), stats.beta(2, 2, start)
    assert ll.kl_divergence(truth, model) == pytest.approx(2 - np.log(6), rel=1e-5)
