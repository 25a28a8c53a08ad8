"""The calibrated tests and intervals, and when they are the default."""

import pickle

import numpy as np
import pytest
from scipy import stats

import likelab as ll
from likelab._engine.auto import in_an_exercise

load = ll.datasets.load
X = np.random.default_rng(3).gamma(4, size=20)


def fits(sample, f="lognormal", g="weibull"):
    return ll.fit(sample, f), ll.fit(sample, g)


def estimates_and_errors(samples):
    """For lognormal against Weibull, with SciPy's densities."""
    logs = np.log(samples)
    f = stats.norm.logpdf(logs, logs.mean(1, keepdims=True), logs.std(1, keepdims=True)) - logs
    shape, scale = ll.fit_batch(samples, "weibull").arguments
    a = f - stats.weibull_min.logpdf(samples, shape, scale=scale)
    return -a.mean(axis=1), a.std(axis=1) / np.sqrt(samples.shape[1])


def test_the_interval_is_the_envelope_of_those_under_each_plausible_model():
    # For this pair the errors are free of the parameters, and the divergences are known.
    rng, ends = np.random.default_rng(1), []
    truths = (rng.lognormal(size=(8000, 20)), -0.08106), (rng.weibull(1, (8000, 20)), 0.09057)
    heavier = np.exp(rng.logistic(size=(8000, 20))), -0.13037
    for samples, target in *truths, heavier:
        estimate, se = estimates_and_errors(samples)
        ends += list(np.quantile((estimate - target) / se, [0.025, 0.975]))
    found = ll.tracking_interval(*fits(X), method="calibrated", resamples=7999, seed=1)
    multiples = (found.estimate - np.array([found.upper, found.lower])) / found.se
    assert multiples == pytest.approx([min(ends), max(ends)], rel=0.1)


def test_the_pvalue_is_that_of_a_truth_equally_close_to_both():
    # The gamma with this shape is one. The normal limit gives 0.03 for these data.
    estimate, se = estimates_and_errors(np.random.default_rng(1).gamma(4.17849, size=(8000, 20)))
    z = np.abs(estimate / se)
    sample = np.random.default_rng(1).gamma(4.17849, size=(8000, 20))[np.abs(z - 2.17).argmin()]
    test = ll.vuong_test(*fits(sample), method="calibrated", seed=1)
    assert test.pvalue == pytest.approx(np.mean(z >= abs(test.statistic)), abs=0.025)
    assert (test.closer, test.monte_carlo_error < 0.01) == (None, True)


@pytest.mark.parametrize(
    ("sample", "f", "g"),
    [
        (ll.TypeII(12).apply(X), "gamma", "weibull"),
        (ll.UnifiedHybrid(8, 14, 3, 5).apply(X), "exponential", "lognormal"),
        (ll.Sample(X, left_truncation=X / 3), "lognormal", "weibull"),
        (load("leukaemia_6mp"), "lognormal", "weibull"),
        (load("salinity"), "loglogistic", "weibull"),
        (load("data_set_c"), "lognormal", "weibull"),
        (load("data_set_b"), "normal", "lognormal"),
        (load("count_table"), "poisson", "negative_binomial"),
    ],
)
def test_every_design_is_calibrated_repeatably_about_the_same_estimate(sample, f, g):
    pair, options = fits(sample, f, g), {"method": "calibrated", "resamples": 99, "seed": 1}
    interval, test = ll.tracking_interval(*pair, **options), ll.vuong_test(*pair, **options)
    assert interval.estimate == pytest.approx((pair[0].aic - pair[1].aic) / (2 * sample.n))
    assert -np.inf < interval.lower < interval.upper < np.inf
    assert test.statistic == ll.vuong_test(*pair, method="per-unit").statistic
    assert test.pvalue == pickle.loads(pickle.dumps(ll.vuong_test(*pair, **options))).pvalue
    assert any("Calibrated on" in note for note in test.notes)


def test_models_that_are_far_apart_are_told_apart_from_the_units():
    test = ll.vuong_test(*fits(load("yarn"), "inverse_weibull"), method="calibrated", seed=1)
    assert (test.closer, "of the units" in test.notes[0]) == ("weibull", True)


SMALL = [
    (ll.vuong_test, fits(X), "calibrated", "per-unit"),
    (ll.tracking_interval, fits(X), "calibrated", "per-unit"),
    (ll.cox_test, fits(X), "bootstrap", "asymptotic"),
    (ll.chi_square_test, fits(X)[:1], "bootstrap", "asymptotic"),
    (ll.likelihood_ratio_test, fits(X[:12], "exponential"), "bootstrap", "asymptotic"),
    (ll.likelihood_ratio_test, fits(X**4, "exponential", "pareto"), "bootstrap", "asymptotic"),
]


@pytest.mark.parametrize(("function", "given", "calibrated", "textbook"), SMALL)
def test_a_small_sample_is_calibrated_and_shows_the_textbook(function, given, calibrated, textbook):
    found, book = function(*given, resamples=199), function(*given, method=textbook)
    assert repr(found) == repr(function(*given, method=calibrated, resamples=199))
    assert (found.method, book.method) == (calibrated, textbook)
    assert calibrated in repr(found) and "textbook" in repr(found)
    if function is ll.tracking_interval:
        assert found.textbook == (book.lower, book.upper)
    else:
        assert found.textbook_pvalue == book.pvalue and f"{book.pvalue:.4g}" in repr(found)
    assert f"method='{calibrated}'" in " ".join(book.notes)
    with in_an_exercise():
        assert repr(function(*given)) == repr(book)
    with pytest.raises(ValueError, match="at most 10,000,000"):
        function(*given, resamples=10**12)


def test_a_large_sample_gets_the_textbook_method():
    x = np.random.default_rng(1).weibull(1.5, 1500)
    tests = ll.vuong_test, ll.tracking_interval, ll.cox_test
    assert [test(*fits(x)).method for test in tests] == ["per-unit", "per-unit", "asymptotic"]
    assert ll.chi_square_test(ll.fit(x, "weibull")).method == "asymptotic"
    assert ll.likelihood_ratio_test(*fits(x, "exponential")).method == "asymptotic"


def test_a_design_that_cannot_be_resampled_gets_the_textbook_method():
    ranges = ll.Sample.intervals([0, 1, 2, 5, 9], [2, 3, 6, 9, 20], [8, 4, 3, 2, 2])
    assert ll.likelihood_ratio_test(*fits(ranges, "poisson", "negative_binomial")).resamples == 0


@pytest.mark.parametrize("test", [ll.ks_test, ll.ad_test, ll.cvm_test])
def test_without_a_seed_the_same_call_gives_the_same_answer(test):
    first, again = (test(ll.fit(X, "weibull"), resamples=99) for _ in range(2))
    assert np.array_equal(first.null_distribution, again.null_distribution)


def test_an_outlier_does_not_hide_a_plain_difference():
    pair = fits(load("data_set_b"), "lognormal", "normal")
    assert ll.vuong_test(*pair, method="calibrated", seed=1).closer == "lognormal"


def test_an_outlier_among_many_units_does_not_hide_it_either():
    x = np.append(stats.norm.ppf((np.arange(800) + 0.5) / 800, 60, 16), 3)
    test = ll.vuong_test(*fits(x, "normal", "lognormal"), resamples=399)
    assert test.closer == "normal"
    assert np.mean(abs(test.null_distribution) >= test.statistic) > 0.05  # by both tails it is not


def test_a_model_that_is_ruled_out_does_not_widen_the_interval():
    assert ll.tracking_interval(*fits(load("yarn"), "inverse_weibull")).closer == "weibull"


def test_too_few_resamples_to_reach_the_tails_are_refused():
    with pytest.raises(ValueError, match="at least 199 resamples"):
        ll.tracking_interval(*fits(X), 0.99, method="calibrated", resamples=99)
