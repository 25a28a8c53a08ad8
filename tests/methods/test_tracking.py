from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import likelab as ll

COMPONENTS = ll.datasets.load("electronic_components").values
YARN = ll.datasets.load("yarn").values
vuong_test = partial(ll.vuong_test, method="per-unit")
tracking_interval = partial(ll.tracking_interval, method="per-unit")


def rivals(sample, f="weibull", g="generalized_exponential"):
    return ll.fit(sample, f), ll.fit(sample, g)


def in_scipy(fit):
    a, b = fit.arguments
    if fit.family.name == "lognormal":
        return stats.lognorm(b, scale=np.exp(a))
    return {"weibull": stats.weibull_min, "gamma": stats.gamma}[fit.family.name](a, scale=b)


@pytest.mark.parametrize(
    ("design", "logliks", "estimate", "limits"),
    [
        (None, None, -0.016162, (-0.07183, 0.03950)),
        ((7, 10, 1.9, 2.8), (-20.89438, -20.86802), 0.001318, (-0.00662, 0.00926)),
        ((7, 13, 1.9, 2.8), (-24.28897, -24.26881), 0.001008, (-0.01138, 0.01340)),
        ((7, 17, 1.9, 2.8), (-26.21954, -26.19921), 0.001016, (-0.00981, 0.01184)),
        ((11, 14, 1.7, 2.8), (-25.16851, -25.18748), -0.000948, (-0.02474, 0.02284)),
        ((11, 18, 1.7, 2.6), (-25.71665, -25.70894), 0.000386, (-0.01621, 0.01698)),
        ((16, 19, 1.7, 2.3), (-28.25569, -28.31324), -0.002877, (-0.03378, 0.02803)),
    ],
)
def test_the_components(design, logliks, estimate, limits):
    f, g = rivals(ll.UnifiedHybrid(*design).apply(COMPONENTS) if design else COMPONENTS)
    found = tracking_interval(f, g)
    assert logliks is None or (f.loglik, g.loglik) == pytest.approx(logliks, abs=5e-6)
    assert found.estimate == pytest.approx(estimate, abs=5e-7)
    assert (found.lower, found.upper) == pytest.approx(limits, abs=6e-6)
    assert found.nearly_coincide and found.closer is None
    assert "cannot tell" in found.verdict and "nearly coincide" in found._repr_html_()


@pytest.mark.parametrize(
    ("family", "to_paper", "p", "b", "aic", "ks", "pvalue"),
    [
        ("weibull", lambda a, s: (s**-a, a), 0.42648, 1.19609, 69.57396, 0.12704, 0.8638),
        ("generalized_exponential", lambda a, s: (a, 1 / s),
            1.13918, 0.55964, 70.22044, 0.15732, 0.6489),
        ("burr12", lambda c, k: (k, c), 0.86994, 1.45317, 77.48070, 0.23019, 0.2052),
        ("burr3", lambda c, k: (k, c), 1.16060, 1.31908, 77.41353, 0.22404, 0.2307),
        ("inverse_weibull", lambda a, s: (s**a, a), 0.71170, 0.62795, 87.43622, 0.23867, 0.1737),
    ],
)  # fmt: skip
def test_the_five_fits_to_the_components(family, to_paper, p, b, aic, ks, pvalue):
    fit = ll.fit(COMPONENTS, family)
    test = ll.ks_test(fit, method="known")
    found = (*to_paper(*fit.arguments), fit.aic, test.statistic)
    assert found == pytest.approx((p, b, aic, ks), abs=6e-6)
    assert test.pvalue == pytest.approx(pvalue, abs=5e-5)


@pytest.mark.parametrize(
    "name", ["yarn", "leukaemia_6mp", "salinity", "data_set_c", "channing_house"]
)
def test_any_kind_of_sample_against_scipy(name):
    sample = ll.datasets.load(name)
    f, g = rivals(sample, "weibull", "lognormal")

    def terms(model):
        with np.errstate(divide="ignore"):
            between = np.log(model.sf(sample.lower) - model.sf(sample.upper))
        logs = np.where(sample.exact, model.logpdf(sample.lower), between)
        return np.repeat(logs - model.logsf(sample.left_truncation), sample.counts.astype(int))

    a = terms(in_scipy(f)) - terms(in_scipy(g))
    z = a.mean() / a.std() * np.sqrt(len(a))
    test, interval = vuong_test(f, g), tracking_interval(f, g, 0.9)
    assert (test.statistic, test.pvalue) == pytest.approx((z, 2 * stats.norm.sf(abs(z))))
    expected = stats.norm.interval(0.9, -a.mean(), a.std() / np.sqrt(len(a)))
    assert (interval.lower, interval.upper) == pytest.approx(expected)


def test_a_fully_specified_model_and_the_corrections():
    f = ll.fit(YARN, "lognormal")
    g = ll.fit(YARN, "gamma", fixed={"shape": 2, "scale": 150})
    a = in_scipy(f).logpdf(YARN) - in_scipy(g).logpdf(YARN)
    assert tracking_interval(f, g).estimate == pytest.approx((2 - a.sum()) / 100)
    for correction, penalty in ("aic", 2), ("bic", np.log(100)), ("none", 0):
        z = vuong_test(f, g, correction=correction).statistic
        assert z == pytest.approx((a.sum() - penalty) / 10 / a.std())
    both = vuong_test(ll.fit(YARN, "gamma", fixed={"shape": 2, "scale": 110}), g)
    assert both.closer == "gamma (shape = 2, scale = 110)"


@given(st.integers(0, 10**6), st.sampled_from([1e-6, 1, 1e9]))
def test_order_of_rows_order_of_models_and_units_do_not_matter(seed, unit):
    x = np.random.default_rng(seed).gamma(3, size=60)
    f, g = rivals(x, "weibull", "lognormal")
    one = tracking_interval(f, g)
    other = tracking_interval(ll.fit(x[::-1] * unit, "lognormal"), ll.fit(x * unit, "weibull"))
    assert (other.lower, other.upper) == pytest.approx((-one.upper, -one.lower), abs=1e-6)
    assert other.closer == one.closer == vuong_test(f, g).closer


def test_formula_3_14():
    sample = ll.TypeII(60).apply(YARN)
    f, g = rivals(sample, "weibull", "lognormal")
    b = in_scipy(f).logpdf(np.sort(YARN)) - in_scipy(g).logpdf(np.sort(YARN))
    hidden = b[sample.exact.sum() :]
    found = ll.tracking_interval(f, g, method="paper", complete=YARN)
    assert found.omega**2 == pytest.approx(b.var() + len(hidden) / 100 * hidden.var())
    for wrong in YARN[:-1], YARN * 1.01, np.where(YARN.max() == YARN, 1, YARN):
        with pytest.raises(ll.DataError, match="100 lifetimes"):
            ll.tracking_interval(f, g, method="paper", complete=wrong)
    f, g = rivals(YARN)
    whole = ll.vuong_test(f, g, method="paper", complete=YARN)
    assert whole.statistic == pytest.approx(vuong_test(f, g).statistic)


@pytest.mark.parametrize("name", ["yarn", "salinity", "data_set_c"])
def test_the_bootstrap_is_seeded_and_near_the_formula_in_large_samples(name):
    s = ll.datasets.load(name)
    large = ll.Sample.intervals(s.lower, s.upper, 50 * s.counts, s.left_truncation.clip(0))
    f, g = rivals(large, "exponential", "lognormal")
    first, again = (
        ll.tracking_interval(f, g, method="bootstrap", resamples=800, seed=1) for _ in range(2)
    )
    assert first.se == again.se
    # 800 resamples fix a standard error to 2.5%.
    assert first.se == pytest.approx(tracking_interval(f, g).se, rel=0.08)


def test_the_bootstrap_repeats_the_scheme():
    # With rates 2 and 1/2, the difference is r log 4 - 1.5 (time on test), and under Type II
    # censoring the time on test is gamma with shape r and scale 1/2.
    sample = ll.TypeII(500).apply(np.random.default_rng(2).exponential(0.5, 1000))
    f, g = (ll.fit(sample, "exponential", fixed={"rate": rate}) for rate in (2, 0.5))
    found = ll.tracking_interval(f, g, method="bootstrap", resamples=800, seed=1)
    assert found.se == pytest.approx(0.75 * 500**0.5 / 1000, rel=0.1)
    assert tracking_interval(f, g).se > 1.4 * found.se


@pytest.mark.parametrize(
    ("shape", "f", "g", "least", "most"),
    [
        (1, "weibull", "gamma", 38, 40),
        (1, "exponential", "weibull", 37, 40),
        (2, "lognormal", "weibull", 0, 1),
    ],
)
def test_the_warning_tells_coinciding_fits_from_distinct_ones(shape, f, g, least, most):
    samples = np.random.default_rng(3).gamma(shape, size=(40, 400))
    warned = sum(vuong_test(*rivals(x, f, g)).nearly_coincide for x in samples)
    assert least <= warned <= most


def test_a_very_poor_rival_is_not_mistaken_for_a_close_one():
    assert vuong_test(*rivals(YARN, "inverse_weibull", "weibull")).closer == "weibull"


def test_nested_pairs_are_pointed_to_the_likelihood_ratio_test():
    for pair in ("exponential", "weibull"), ("weibull", "exponential"):
        test = vuong_test(*rivals(YARN, *pair))
        assert test.nested and "likelihood_ratio_test" in repr(test)
    assert not vuong_test(*rivals(YARN)).nested


def test_one_distribution_fitted_twice():
    f, g = ll.fit(YARN, "exponential"), ll.fit(YARN, "gamma", fixed={"shape": 1})
    test, interval = vuong_test(f, g), ll.tracking_interval(f, g, method="bootstrap")
    assert (test.statistic, test.pvalue, test.nearly_coincide) == (0, 1, True)
    assert (interval.lower, interval.upper, interval.closer) == (0, 0, None)


def test_counts_are_compared_with_a_density_only_in_classes():
    with pytest.raises(ll.DataError, match=r"Sample\.grouped"):
        vuong_test(*rivals([1, 2, 2, 5], "poisson", "normal"))
    classes = ll.Sample.grouped([-np.inf, 1.5, 3.5, 5.5, np.inf], [20, 42, 27, 11])
    f, g = rivals(classes, "poisson", "normal")
    assert tracking_interval(f, g).estimate == pytest.approx((f.aic - g.aic) / 200)


@pytest.mark.parametrize("compare", [ll.vuong_test, ll.tracking_interval])
def test_refusals(compare):
    f, g = rivals(YARN)
    with pytest.raises(ll.DataError, match="different samples"):
        compare(f, ll.fit(ll.Sample(YARN).censor(300), "gamma"))
    with pytest.raises(ValueError, match="takes a fit"):
        compare(f, "gamma")
    with pytest.raises(ll.DataError, match="alike"):
        compare(*(ll.fit([3, 3], "exponential", fixed={"scale": scale}) for scale in (1, 2)))
    for options, message in (
        ({"method": "wald"}, "per-unit"),
        ({"method": "paper"}, "complete="),
        ({"complete": YARN}, "method='paper'"),
        ({"method": "bootstrap", "resamples": 0}, "positive whole"),
        ({"method": "bootstrap", "resamples": 1}, "Too few"),
    ):
        with pytest.raises(ValueError, match=message):
            compare(f, g, **options)


def test_bad_level_and_correction():
    f, g = rivals(YARN)
    with pytest.raises(ValueError, match="between 0 and 1"):
        tracking_interval(f, g, level=95)
    with pytest.raises(ValueError, match="'aic'"):
        vuong_test(f, g, correction="sbc")
