"""The likelihood ratio test and Vuong's on likelihoods that the user wrote."""

import numpy as np
import pytest
from scipy import stats

import likelab as ll

YARN = ll.datasets.load("yarn").values
COUNTS = np.repeat(range(5), [40, 25, 18, 10, 7])
POSITIVE = (0, None)


def weibull(shape, scale):
    return stats.weibull_min.logpdf(YARN, shape, scale=scale)


def lognormal(sigma, scale):
    return stats.lognorm.logpdf(YARN, sigma, scale=scale)


def inflated(zeros, mean):
    return np.log(zeros * (COUNTS == 0) + (1 - zeros) * stats.poisson.pmf(COUNTS, mean))


def own(function, **start):
    return ll.fit_likelihood(function, start, bounds=dict.fromkeys(start, POSITIVE))


@pytest.fixture(scope="module")
def wide():
    return own(weibull, shape=1, scale=200)


def test_the_ratio_test_is_that_of_the_families(wide):
    test = ll.likelihood_ratio_test(wide.holding({"shape": 1}), wide)
    exponential = stats.expon.logpdf(YARN, scale=YARN.mean()).sum()
    best = stats.weibull_min.logpdf(YARN, *stats.weibull_min.fit(YARN, floc=0)).sum()
    assert test.statistic == pytest.approx(2 * (best - exponential), abs=1e-4)
    assert (test.df, test.method, test.notes) == (1, "asymptotic", ())
    with pytest.raises(ll.DataError, match="swapped"):
        ll.likelihood_ratio_test(wide, wide.holding({"shape": 1}))


def test_a_value_held_on_its_bound_halves_the_pvalue():
    bounds = {"zeros": (0, 1), "mean": POSITIVE}
    fit = ll.fit_likelihood(inflated, {"zeros": 0.2, "mean": 1}, bounds=bounds)
    test = ll.likelihood_ratio_test(fit.holding({"zeros": 0}), fit)
    assert test.on_boundary and "bootstrap" not in repr(test)
    assert test.pvalue == pytest.approx(stats.norm.sf(np.sqrt(test.statistic)))


def test_different_functions_are_nested_only_on_the_users_word(wide):
    narrow = own(lambda scale: weibull(1, scale).sum(), scale=200)
    with pytest.raises(ll.DataError, match="assume_nested"):
        ll.likelihood_ratio_test(narrow, wide)
    for null in narrow, ll.fit(YARN, "exponential"):
        test = ll.likelihood_ratio_test(null, wide, assume_nested=True)
        assert test.df == 1 and "same constants" in repr(test)


def test_vuongs_test_pairs_the_rows(wide):
    rival = own(lognormal, sigma=1, scale=200)
    a = weibull(*wide.arguments) - lognormal(*rival.arguments)
    for g in rival, ll.fit(YARN, "lognormal"):
        test = ll.vuong_test(wide, g)
        assert test.statistic == pytest.approx(10 * a.mean() / a.std(), rel=1e-4)
        assert not test.nearly_coincide and "calibrated" not in repr(test)
    assert ll.tracking_interval(wide, rival).estimate == pytest.approx(-a.mean())


def test_what_cannot_be_done_is_refused_with_the_reason(wide):
    narrow = wide.holding({"shape": 1})
    for call in (
        lambda: ll.likelihood_ratio_test(narrow, wide, method="bootstrap"),
        lambda: ll.vuong_test(narrow, wide, method="calibrated"),
        lambda: ll.tracking_interval(narrow, wide, method="bootstrap"),
        lambda: ll.cox_test(narrow, wide),
        lambda: ll.chi_square_test(wide),
        lambda: ll.ks_test(wide),
        lambda: ll.cvm_test(wide),
    ):
        with pytest.raises(ll.DataError, match="only a log-likelihood"):
            call()
    with pytest.raises(ll.DataError, match="only a sum"):
        ll.vuong_test(wide, own(lambda scale: weibull(1, scale).sum(), scale=200))
    with pytest.raises(ll.DataError, match="different samples"):
        ll.vuong_test(wide, own(lambda scale: weibull(1, scale)[1:], scale=200))


def test_two_unnamed_scipy_distributions_are_not_nested():
    class First(stats.rv_continuous):
        def _pdf(self, x, k):
            return k * x ** (k - 1) * np.exp(-(x**k))

        def _cdf(self, x, k):
            return -np.expm1(-(x**k))

    class Second(stats.rv_continuous):
        def _pdf(self, x, k):
            return k * x ** (k - 1) / (1 + x**k) ** 2

        def _cdf(self, x, k):
            return x**k / (1 + x**k)

    x = [1.2, 3.4, 4.9, 6.1, 7.0, 7.8, 8.5, 9.3, 9.9, 10.6, 11.4, 12.5]
    f, g = (ll.fit(x, kind(a=0), fixed={"loc": 0}) for kind in (First, Second))
    test = ll.vuong_test(f, g, method="per-unit")
    assert not test.nested and len(set(test.models)) == 2
    with pytest.raises(ll.DataError, match="not nested"):
        ll.likelihood_ratio_test(f, g)
