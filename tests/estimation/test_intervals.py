import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import likelab as ll

HOURS = ll.datasets.load("aircondit7").values
DROP = stats.chi2.ppf(0.95, 1) / 2


def test_normal_mean_has_a_closed_form():
    fit, n = ll.fit(HOURS, "normal"), len(HOURS)
    margin = HOURS.std() * np.sqrt(np.expm1(2 * DROP / n)) * np.array([-1, 1])
    assert_allclose(fit.interval("mean"), HOURS.mean() + margin)
    assert_allclose(fit.interval("mu"), HOURS.mean() + margin)
    wald = stats.norm.interval(0.9, HOURS.mean(), HOURS.std() / np.sqrt(n))
    assert_allclose(fit.interval("mu", 0.9, "wald"), wald)


def test_exponential_intervals_are_images_of_that_of_the_rate():
    fit, rates = ll.fit(HOURS, "exponential"), np.array([0.02269187, 0.01015831])
    assert_allclose(fit.interval("mean"), 1 / rates, rtol=1e-6)
    assert_allclose(fit.quantile_interval(0.5), np.log(2) / rates, rtol=1e-6)
    assert_allclose(fit.survival_interval(100), np.exp(-100 * rates), rtol=1e-6)
    factor = np.exp(np.array(stats.norm.interval(0.95)) / np.sqrt(24))
    assert_allclose(fit.interval("scale", method="log-wald"), HOURS.mean() * factor)


@pytest.mark.parametrize("family", ["weibull", "gamma", "lognormal", "burr12"])
def test_profile_ends_are_the_extremes_over_the_likelihood_region(family):
    fit = ll.fit(HOURS / 40, family)
    angles = np.linspace(0, 2 * np.pi, 240)
    rays = np.linalg.cholesky(fit.cov) @ [np.cos(angles), np.sin(angles)]
    inside, outside = np.zeros(240), np.full(240, 8.0)
    for _ in range(30):
        middle = (inside + outside) / 2
        edge = np.array(fit.arguments)[:, None] + middle * rays
        within = fit.loglik_at(**dict(zip(fit.free, edge, strict=True))) > fit.loglik - DROP
        inside, outside = np.where(within, middle, inside), np.where(within, outside, middle)
    for interval, around in [
        (fit.quantile_interval(0.9), fit.family.quantile(0.9, *edge)),
        (fit.survival_interval(2), fit.family.sf(2, *edge)),
    ]:
        assert_allclose(interval, [around.min(), around.max()], rtol=1e-3)


@pytest.mark.parametrize("method", ["profile", "wald"])
def test_derived_intervals_stay_in_range_with_three_values(method):
    fit = ll.fit([0.1, 2, 30], "weibull")
    assert 0 < fit.interval("mean", method=method)[0] < fit.mean
    assert 0 < fit.quantile_interval(0.01, method=method)[0] < fit.quantile(0.01)
    for x in (1e-4, 100):
        lower, upper = fit.survival_interval(x, method=method)
        assert 0 <= lower < fit.sf(x) < upper <= 1


def test_an_end_that_the_data_cannot_bound_is_infinite():
    # The exponential, which is the Pareto's limit, lies within the interval's reach.
    sample = ll.datasets.load("aircondit")
    fit = ll.fit(sample, "pareto")
    assert fit.loglik - ll.fit(sample, "exponential").loglik < DROP
    assert fit.interval("shape")[1] == fit.interval("mean")[1] == np.inf


def test_count_intervals_follow_that_of_the_poisson_mean():
    counts = np.array([8, 12, 15, 9, 11])
    fit = ll.fit(counts, "poisson")

    def excess(mean):
        return stats.poisson.logpmf(counts, mean).sum() - fit.loglik + DROP

    means = [optimize.brentq(excess, 1, 11), optimize.brentq(excess, 11, 30)]
    assert_allclose(fit.interval("mean"), means)
    assert_allclose(fit.survival_interval(12), stats.poisson.sf(12, means), rtol=1e-6)
    assert_allclose(fit.quantile_interval(0.9), stats.poisson.ppf(0.9, means))


def test_bad_requests():
    fit = ll.fit(HOURS, "weibull", fixed={"shape": 1})
    for request, message in [
        (lambda: fit.interval("shape"), "is fixed"),
        (lambda: fit.interval("mu"), "choose from"),
        (lambda: fit.interval("scale", level=95), "between 0 and 1"),
        (lambda: fit.interval("scale", method="exact"), "'profile'"),
        (lambda: fit.quantile(50), "probability"),
        (lambda: ll.fit(HOURS, "inverse_weibull").interval("mean"), "mean is inf"),
    ]:
        with pytest.raises(ValueError, match=message):
            request()
