import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import likelab as ll

HOURS = ll.datasets.load("aircondit7").values
DERIVATIVES = {"score": lambda rate: 24 / rate - 1539, "information": lambda rate: 24 / rate**2}


def exponential(rate):
    return 24 * math.log(rate) - 1539 * rate


def weibull(params):
    return stats.weibull_min.logpdf(HOURS, params[0], scale=params[1]).sum()


@pytest.mark.parametrize("derivatives", [{}, DERIVATIVES])
@pytest.mark.parametrize("safeguard", [True, False])
def test_iterates(derivatives, safeguard):
    result = ll.newton_raphson(exponential, 0.005, safeguard=safeguard, **derivatives)
    expected = [0.005, 0.008396875, 0.012272456, 0.014886842, 0.015562426, 0.015594476]
    assert_allclose(result.trace.estimates[:6], expected, atol=6e-10)
    assert result.converged
    assert result.estimate == pytest.approx(24 / 1539)


def test_the_plain_method_overshoots_from_beyond_twice_the_estimate():
    result = ll.newton_raphson(exponential, 0.04, safeguard=False, **DERIVATIVES)
    assert not result.converged
    assert result.estimate == pytest.approx(2 * 0.04 - 0.04**2 * 1539 / 24)
    assert "left the region" in repr(result)


@given(st.floats(-6, 3))
def test_the_safeguarded_method_always_climbs(log_start):
    result = ll.newton_raphson(exponential, 10**log_start)
    assert result.converged
    assert result.estimate == pytest.approx(24 / 1539)
    assert (np.diff(result.trace.logliks) > -1e-10).all()


@pytest.mark.parametrize("start", [[1, 1], [3, 300]])
def test_two_parameters(start):
    result = ll.newton_raphson(weibull, start)
    assert result.converged
    assert_allclose(result.estimate, [1.024919, 64.79237], rtol=1e-6)


@pytest.mark.parametrize("function", [lambda x: -np.exp(-x), np.log, lambda x: x, lambda x: x**2])
def test_a_function_without_a_maximum_does_not_converge(function):
    assert not ll.newton_raphson(function, 1.0).converged


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_observed_information_in_any_units(unit):
    information = ll.observed_information(lambda rate: exponential(rate * unit), 24 / 1539 / unit)
    assert information == pytest.approx(98688.375 * unit**2, rel=1e-8)


@pytest.mark.parametrize("at", [0.0, 1e-14, 1e6])
def test_observed_information_of_a_location(at):
    information = ll.observed_information(lambda m: -np.log1p((m - at) ** 2) - 50, at)
    assert information == pytest.approx(2, rel=1e-6)


def test_observed_information_matrix():
    information = ll.observed_information(weibull, [1.02491926, 64.7923738])
    assert_allclose(information, [[41.55289, -0.1605989], [-0.1605989, 0.006005411]], rtol=5e-7)


def test_mistakes_are_named():
    with pytest.raises(ll.FitError, match="not finite at the start"):
        ll.newton_raphson(exponential, -1)
    with pytest.raises(ValueError, match="sum missing"):
        ll.newton_raphson(lambda rate: np.log(rate) - rate * HOURS, 1)
    with pytest.raises(ValueError, match="score returned shape"):
        ll.newton_raphson(weibull, [1, 60], score=lambda params: 0.0)


@pytest.mark.parametrize("start", [[0.1, 0.1], [0.3, 0.02], [1.0, 0.01], [0.05, 0.5]])
def test_a_curved_level_ridge_is_no_maximum(start):
    result = ll.newton_raphson(lambda p: 24 * np.log(p[0] * p[1]) - 1539 * p[0] * p[1], start)
    assert not result.converged


@pytest.mark.parametrize(
    ("total", "sign", "cause"), [(2000, 1, "Check the score"), (1539, -1, "lost sign")]
)
def test_a_wrong_derivative_is_named(total, sign, cause):
    result = ll.newton_raphson(
        lambda rate: 24 * np.log(rate) - 1539 * rate,
        0.005,
        lambda rate: 24 / rate - total,
        lambda rate: sign * 24 / rate**2,
    )
    assert not result.converged and cause in result.message


def test_a_loose_tolerance_still_converges():
    result = ll.newton_raphson(lambda rate: 24 * np.log(rate) - 1539 * rate, 0.005, tolerance=0.05)
    assert result.converged and abs(result.estimate - 24 / 1539) < 0.05 * 0.0032


def test_a_location_far_from_zero():
    x = 1e9 + HOURS / 61

    def loglik(mu):
        return -0.5 * np.sum((x - mu) ** 2)

    result = ll.newton_raphson(loglik, 1e9)
    assert result.converged and abs(result.estimate - x.mean()) < 1e-6
    assert_allclose(ll.observed_information(loglik, x.mean()), 24, rtol=1e-9)
    assert_allclose(
        ll.observed_information(lambda p: np.exp(-((p - 1e3) ** 2)) / 20, 1e3), 0.1, 1e-6
    )


def test_a_corner_has_no_information():
    with pytest.raises(ll.FitError, match="corner"):
        ll.observed_information(lambda loc: -np.abs(HOURS[1:] - loc).sum(), np.median(HOURS[1:]))


def test_a_forgotten_return_is_named():
    with pytest.raises(ValueError, match="return missing"):
        ll.newton_raphson(lambda rate: None, 1.0)


def test_rounding_in_the_function_does_not_hide_convergence():
    x = np.random.default_rng(0).gamma(1e4, 2, 30)
    start = [x.mean() ** 2 / x.var(), x.var() / x.mean()]
    result = ll.newton_raphson(lambda p: stats.gamma.logpdf(x, p[0], scale=p[1]).sum(), start)
    assert result.converged
    assert_allclose(result.estimate, stats.gamma.fit(x, floc=0)[::2], rtol=1e-4)


@settings(derandomize=True, max_examples=25, deadline=None)
@given(
    st.sampled_from(["weibull", "gamma", "lognormal", "loglogistic", "inverse_weibull", "normal"]),
    st.sampled_from(["censored", "intervals", "truncated"]),
    st.integers(0, 999),
)
def test_the_taught_and_the_batched_loops_agree(family, design, seed):
    x = np.random.default_rng(seed).weibull(3, 40) * 10 + 1
    sample = {
        "censored": ll.Sample(np.minimum(x, 11), censored=x > 11),
        "intervals": ll.Sample.intervals(np.floor(x), np.floor(x) + 2),
        "truncated": ll.Sample(x, left_truncation=x.min() / 2),
    }[design]
    # Fifty copies or more take the batched loop's own way with 2 by 2 matrices.
    batch = ll.Batch(*(np.repeat(column, 50, axis=0) for column in ll.Batch.from_sample(sample)))
    batched, fit = ll.fit_batch(batch, family), ll.fit(sample, family)
    assert batched.converged.all()
    assert_allclose(batched.estimates[0], fit.arguments, rtol=1e-6)
    assert_allclose(batched.loglik, fit.loglik, rtol=1e-11)

    def loglik(params):
        return fit.loglik_at(**dict(zip(fit.free, params, strict=True)))

    by_hand = ll.newton_raphson(loglik, 1.05 * batched.estimates[0])
    assert_allclose(by_hand.estimate, batched.estimates[0], rtol=1e-6)


@pytest.mark.parametrize("family", ["exponential", "weibull", "gamma", "lognormal"])
def test_fit_is_the_taught_loop(monkeypatch, family):
    runs = []

    def recorded(*arguments, **options):
        runs.append(ll.newton_raphson(*arguments, **options))
        return runs[-1]

    monkeypatch.setattr("likelab.methods.maximum_likelihood.newton_raphson", recorded)
    monkeypatch.setattr("likelab._engine.maximise.maximise", None)
    fit = ll.fit(ll.Sample(HOURS).censor(100), family)
    assert_allclose(fit.trace.logliks, runs[0].trace.logliks)


def test_fit_runs_the_formula_that_it_shows(monkeypatch):
    from likelab.methods import maximum_likelihood

    monkeypatch.setattr(maximum_likelihood, "log_S", maximum_likelihood.log_f)
    sample = ll.Sample(HOURS).censor(100)
    for family in "exponential", "weibull", "gamma":
        assert ll.fit(sample, family).loglik == pytest.approx(ll.fit(sample.values, family).loglik)


def test_a_maximum_on_a_bound_has_no_zero_score():
    def loglik(p):
        return 10 * np.log(1 - p) if 0 <= p < 1 else -np.inf

    result = ll.newton_raphson(loglik, 0.5)
    assert not result.converged and "against a bound" in result.message
    with pytest.raises(ll.FitError, match="on a bound"):
        ll.observed_information(loglik, result.estimate)


def test_a_faint_curvature_beside_a_steep_slope():
    information = ll.observed_information(lambda t: 5 * t - np.exp(t), -20)
    assert information == pytest.approx(np.exp(-20), rel=1e-3)
