"""The three distances, against published values, SciPy and direct integration."""

import pickle
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

import likelab as ll

B = ll.Sample(np.minimum(ll.datasets.load("data_set_b").values, 3476))
TESTS = ll.ks_test, ll.ad_test, ll.cvm_test


def distances(fit):
    return [test(fit, "none").statistic for test in (ll.ks_test, ll.ad_test, ll.cvm_test)]


def by_integration(n, level_at, cdf, corners):
    """KS, AD and CvM from their definitions, for an F_n that is level between the corners."""
    ks = ad = cvm = 0.0
    for start, end in pairwise(corners):
        c, a, b = level_at((start + end) / 2 if end < np.inf else start + 1), cdf(start), cdf(end)
        ks = max(ks, abs(c - a), abs(c - b))
        ad += integrate.quad(lambda z, c=c: (c - z) ** 2 / (z * (1 - z)), a, b)[0]
        cvm += integrate.quad(lambda z, c=c: (c - z) ** 2, a, b)[0]
    return [ks, n * ad, n * cvm]


@pytest.mark.parametrize(
    ("sample", "family", "ks", "ad"),
    [
        (B.truncate(50), "exponential", 0.133952, 0.429235),
        (B.truncate(50), "weibull", 0.088732, 0.163138),
        (B.censor(1000), "exponential", 0.099128, 0.171287),
        (B.censor(1000), "weibull", 0.099086, 0.171192),
    ],
)
def test_data_set_b(sample, family, ks, ad):
    assert distances(ll.fit(sample, family))[:2] == pytest.approx([ks, ad], abs=6e-7)


def test_one_point_far_in_the_tail():
    assert ll.ad_test(ll.fit([1] * 13 + [10], "weibull"), "none").statistic == pytest.approx(
        4.49234, abs=6e-6
    )


@pytest.mark.parametrize("x", [[-60.0, 0.0, 1.0], [-1.0, 0.0, 60.0]])
def test_anderson_darling_is_finite_where_the_cdf_rounds_to_0_or_1(x):
    logs = stats.norm.logcdf(x) + stats.norm.logsf(x[::-1])
    fit = ll.fit(x, "normal", {"mu": 0, "sigma": 1})
    assert ll.ad_test(fit, "none").statistic == pytest.approx(-3 - np.mean([1, 3, 5] * logs))


@given(st.lists(st.integers(1, 60), min_size=2, max_size=30))
def test_complete_data_with_ties_agree_with_scipy(values):
    x, model = np.sort(values) / 10, stats.gamma(2, scale=1.5)
    fit, n = ll.fit(x[::-1], "gamma", {"shape": 2, "scale": 1.5}), len(x)
    ad = -n - np.mean(np.arange(1, 2 * n, 2) * (model.logcdf(x) + model.logsf(x[::-1])))
    expected = (
        stats.kstest(x, model.cdf).statistic,
        ad,
        stats.cramervonmises(x, model.cdf).statistic,
    )
    assert distances(fit) == pytest.approx(expected)


@given(st.lists(st.tuples(st.integers(3, 14), st.booleans()), min_size=1, max_size=15))
def test_random_censoring_and_truncation_agree_with_integration(units):
    x, censored = map(np.array, zip((5, False), *units, strict=True))
    sample = ll.Sample(x, censored=censored, left_truncation=2)
    estimate = stats.ecdf(stats.CensoredData.right_censored(x, censored)).cdf
    corners = [2, *np.unique(x)] + [np.inf] * bool(estimate.evaluate(x.max()) == 1)
    expected = by_integration(len(x), estimate.evaluate, stats.expon(2, 6).cdf, corners)
    assert distances(ll.fit(sample, "exponential", {"scale": 6})) == pytest.approx(expected)


def test_delayed_entry_starts_once_a_tenth_have_entered():
    sample = ll.datasets.load("channing_house")
    fit, start = ll.fit(sample, "weibull"), np.sort(sample.left_truncation)[46]
    entry, exit_, died = sample.left_truncation, sample.lower, sample.exact
    times = np.unique(exit_[died & (exit_ > start)])
    hazards = [np.sum(died & (exit_ == y)) / np.sum((entry < y) & (y <= exit_)) for y in times]
    levels = np.append(0, 1 - np.cumprod(1 - np.array(hazards)))
    expected = by_integration(
        462,
        lambda x: levels[np.searchsorted(times, x)],
        lambda x: 1 - fit.sf(x) / fit.sf(start),
        [start, *times, exit_.max()],
    )
    assert distances(fit) == pytest.approx(expected)


def test_a_failure_at_its_own_entry_is_counted_as_the_plots_count_it():
    sample = ll.Sample([1, 2, 2, 3, 4, 5, 6], left_truncation=[0, 0, 2, 2, 0, 3, 0])
    table = ll.ks_test(ll.fit(sample, "exponential"), resamples=9).table
    assert table["Fn(x)"] == pytest.approx(ll.empirical(sample).cdf(table["x"]))


def test_right_truncation_mirrors_delayed_entry():
    rng = np.random.default_rng(1)
    x, entry = rng.normal(size=(2, 120)) - [[0], [1]]
    x, entry, standard = x[x > entry], entry[x > entry], {"mu": 0, "sigma": 1}
    forwards = ll.fit(ll.Sample(x, left_truncation=entry), "normal", standard)
    backwards = ll.fit(ll.Sample(-x, right_truncation=-entry), "normal", standard)
    assert distances(backwards) == pytest.approx(distances(forwards))


def test_a_window_closed_on_both_sides():
    x, model = np.array([-0.5, 0.1, 0.2, 1.7]), stats.truncnorm(-1, 2)
    sample = ll.Sample(x, left_truncation=-1, right_truncation=2)
    expected = by_integration(4, lambda v: np.mean(x <= v), model.cdf, [-1, *x, 2])
    assert distances(ll.fit(sample, "normal", {"mu": 0, "sigma": 1})) == pytest.approx(expected)


def test_the_comparison_starts_at_a_detection_limit():
    x = np.array([1, 1, 1, 1.4, 2.2, 5])
    fit = ll.fit(ll.Sample.intervals([0, 0, 0, *x[3:]], x), "exponential", {"scale": 4})
    corners = [1, *x[3:], np.inf]
    expected = by_integration(6, lambda v: np.mean(x <= v), stats.expon(scale=4).cdf, corners)
    assert distances(fit) == pytest.approx(expected)
    ks, ad, _ = (test(fit, resamples=9) for test in TESTS)
    assert max(*ks.table["D+"], *ks.table["D-"]) == pytest.approx(ks.statistic)
    assert ad.table["contribution"].sum() == pytest.approx(ad.statistic)


def test_counts_stand_for_repeated_values():
    counted = ll.fit(ll.Sample([4, 1, 9, 2.5], counts=[3, 2, 0, 1]), "weibull")
    assert distances(counted) == pytest.approx(distances(ll.fit([1, 1, 2.5, 4, 4, 4], "weibull")))


def test_the_working_table_is_that_of_the_lecture():
    test = ll.ks_test(ll.fit(B.truncate(50), "exponential"), "known")
    assert (len(test.table), test.location) == (19, 161)
    row = [855, 0.63335, 0.63158, 0.57895, 0, 0.05440]
    assert test.table.rows[11] == pytest.approx(row, abs=6e-6)


@pytest.mark.parametrize("sample", [B, B.censor(1000), ll.datasets.load("leukaemia_6mp")])
def test_the_tables_add_up_and_results_can_be_stored(sample):
    fit = ll.fit(sample, "weibull")
    ks, ad, cvm = (pickle.loads(pickle.dumps(test(fit, resamples=19))) for test in TESTS)
    assert max(*ks.table["D+"], *ks.table["D-"]) == pytest.approx(ks.statistic)
    for test in ad, cvm:
        assert test.table["contribution"].sum() == pytest.approx(test.statistic)
        assert test.name in test._repr_html_()


def test_the_gap_at_the_censoring_point_counts():
    fit = ll.fit(ll.Sample([1, 50, 60, 70]).censor(40), "exponential", {"scale": 10})
    test = ll.ks_test(fit, "known")
    assert (test.statistic, test.location) == pytest.approx((0.75 - np.exp(-4), 40))


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize(
    ("name", "family", "message"),
    [
        ("data_set_c", "weibull", "grouped.*chi_square_test"),
        ("horse_kicks", "poisson", "counts. Use chi_square_test"),
    ],
)
def test_data_without_a_staircase_are_refused(test, name, family, message):
    with pytest.raises(ll.DataError, match=message):
        test(ll.fit(ll.datasets.load(name), family))


def test_values_on_the_truncation_point_stop_only_anderson_darling():
    fit = ll.fit(ll.datasets.load("danish_fire"), "pareto")
    with pytest.raises(ll.DataError, match=r"11 values sit on the truncation point.*ks_test"):
        ll.ad_test(fit)
    expected = stats.kstest(fit.sample.values, fit.corrected_cdf).statistic
    assert ll.ks_test(fit, "none").statistic == pytest.approx(expected)


def test_other_refusals():
    fixed = {"scale": 3}
    both = ll.Sample([1, 2, 3], left_truncation=[0, 1, 2], right_truncation=[4, 5, 6])
    with pytest.raises(ll.DataError, match="no product-limit"):
        ll.ks_test(ll.fit(both, "exponential", fixed))
    with pytest.raises(ll.DataError, match="Every value is censored"):
        ll.ad_test(ll.fit(ll.Sample([2, 2], censored=[True, True]), "exponential", fixed))
    with pytest.raises(ll.DataError, match="more than its limit"):
        ll.ks_test(ll.fit(ll.Sample([1.5, 2.5], counts=[1e9, 3e9]), "exponential"))
    for test in TESTS:
        with pytest.raises(ll.DataError, match=r"call likelab\.fit first"):
            test([1, 2, 3])


@pytest.mark.parametrize(
    "bad",
    [
        {"method": "exact"},
        {"resamples": 0},
        {"resamples": 9.5},
        {"alternative": "both"},
        {"approximation": "series"},
        {"resolution": -1},
    ],
)
def test_bad_options_are_named(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        ll.ks_test(ll.fit(B, "exponential"), **bad)
