import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import optimize, stats

import likelab as ll

INF = np.inf
units = st.lists(st.tuples(st.integers(1, 12), st.booleans()), min_size=1, max_size=30)


@given(st.lists(st.integers(-5, 5), min_size=1, max_size=30))
def test_the_ecdf_counts_values_at_or_below(values):
    points = np.arange(-6, 6.5, 0.5)
    estimate = ll.empirical(values)
    assert estimate.method == "ECDF"
    assert_allclose(estimate.cdf(points), np.mean(np.array(values) <= points[:, None], axis=1))


@given(units)
def test_kaplan_meier_agrees_with_scipy(rows):
    times, censored = map(np.array, zip(*rows, strict=True))
    expected = stats.ecdf(stats.CensoredData.right_censored(times, censored)).sf
    points = np.arange(0, times.max() + 0.5, 0.5)
    estimate = ll.empirical(ll.Sample(times, censored))
    assert_allclose(estimate.sf(points), expected.evaluate(points), atol=1e-12)


def test_nothing_is_claimed_beyond_the_last_censored_time():
    estimate = ll.empirical(ll.Sample([1, 2, 3, 4], censored=[0, 1, 0, 1]))
    assert_allclose(estimate.sf([4, 4.1, INF, np.nan]), [3 / 8, np.nan, 0, np.nan])


def test_delayed_entry_follows_the_product_over_risk_sets():
    sample = ll.datasets.load("channing_house")
    entry, leave, died = sample.left_truncation, sample.lower, sample.exact
    ages = np.unique(leave[died])
    hazards = [np.sum(died & (leave == a)) / np.sum((entry < a) & (a <= leave)) for a in ages]
    assert_allclose(ll.empirical(sample).sf(ages), np.cumprod(1 - np.array(hazards)), atol=1e-12)


def test_values_on_the_truncation_point_are_ordinary():
    sample = ll.Sample([1, 1, 2, 3, 4], censored=[0, 0, 1, 0, 0], left_truncation=1)
    assert_allclose(ll.empirical(sample).cdf([0.9, 1, 3, 4]), [0, 0.4, 0.7, 1])


def test_a_risk_set_that_empties_is_reported():
    estimate = ll.empirical(ll.Sample([2, 8, 9], left_truncation=[1, 5, 5]))
    assert "Narrow the truncation window" in estimate.notes[0]
    assert not ll.empirical(ll.datasets.load("channing_house")).notes


def test_right_truncation_follows_the_product_in_reverse_time():
    sample = ll.datasets.load("aids_transfusion")
    x, limit = sample.values, sample.right_truncation
    times = np.unique(x)
    factors = np.array([1 - np.sum(x == t) / np.sum((x <= t) & (t <= limit)) for t in times])
    expected = [np.prod(factors[times > t]) for t in times]
    assert_allclose(ll.empirical(sample).cdf(times), expected)


def test_the_ogive_joins_the_cumulative_proportions():
    estimate = ll.empirical(ll.datasets.load("data_set_c").truncate(7500))
    assert estimate.method == "ogive"
    assert_allclose(estimate.cdf([7500, 12500, 17500, 32500]), np.array([0, 21, 42, 71]) / 128)


def test_an_open_class_of_counts_includes_its_bound():
    sample = ll.Sample([0, 1, 2, 2], censored=[0, 0, 0, 1])
    assert_allclose(ll.empirical(sample, discrete=True).cdf([0.5, 1, 2]), [0.25, 0.5, 1])
    assert_allclose(ll.empirical(sample).cdf([0.5, 1, 2]), [0.25, 0.5, 0.75])


def test_current_status_data_give_the_isotonic_regression():
    rng = np.random.default_rng(0)
    visits = np.sort(rng.uniform(0, 3, 300))
    failed = rng.exponential(size=300) <= visits
    sample = ll.Sample.intervals(np.where(failed, 0, visits), np.where(failed, visits, INF))
    expected = optimize.isotonic_regression(failed.astype(float)).x
    assert_allclose(ll.empirical(sample).cdf(visits), expected, atol=1e-6)


@pytest.mark.parametrize("truncated", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_turnbull_is_as_likely_as_a_direct_search(seed, truncated):
    rng = np.random.default_rng(seed)
    lower = rng.integers(0, 8, 60)
    upper = lower + rng.integers(0, 4, 60)
    left = lower - rng.integers(1, 8, 60) if truncated else np.full(60, -INF)
    right = upper + rng.integers(0, 8, 60) if truncated else np.full(60, INF)
    atoms = np.arange(0, 10.5, 0.5)
    holds = (atoms <= upper[:, None]) & ((atoms > lower[:, None]) | (atoms == upper[:, None]))
    visible = (atoms > left[:, None]) & (atoms <= right[:, None])

    def loglik(mass):
        return np.sum(np.log(holds @ mass / (visible @ mass)))

    best = optimize.minimize(lambda m: -loglik(m), np.ones(21), bounds=[(1e-10, None)] * 21)
    estimate = ll.empirical(ll.Sample.intervals(lower, upper, None, left, right))
    wide = estimate.upper > estimate.lower
    mass = np.bincount((2 * estimate.upper - wide).astype(int), estimate.mass, 21)
    assert (estimate.method, estimate.notes) == ("Turnbull", ())
    assert loglik(mass) == pytest.approx(-best.fun, abs=1e-3)


@given(st.lists(st.tuples(*[st.integers(0, 4)] * 4), min_size=1, max_size=12), st.booleans())
def test_any_sample_gives_a_distribution_and_counts_act_as_repeats(rows, discrete):
    before, lower, width, count = np.array(rows, dtype=float).T
    upper, count = np.where(width == 4, INF, lower + width), count.astype(int) + 1
    columns = (lower, upper, lower - before)
    counted = ll.empirical(ll.Sample.intervals(lower, upper, count, columns[2]), discrete=discrete)
    low, high, left = (np.repeat(column, count) for column in columns)
    repeated = ll.empirical(ll.Sample.intervals(low, high, None, left), discrete=discrete)
    assert counted.mass.sum() == pytest.approx(1)
    assert (counted.lower[1:] >= counted.upper[:-1]).all()
    assert_allclose(counted.cdf(np.arange(8)), repeated.cdf(np.arange(8)), atol=1e-3)


def test_greenwoods_errors_are_those_of_r():
    estimate = ll.empirical(ll.datasets.load("leukaemia_6mp"))
    expected = [0, 0.0763604, 0.0869353, 0.0963497, 0.1068147, 0.1345915, np.nan]  # survfit
    assert_allclose(estimate.se([5, 6, 7, 12, 13, 35, 36]), expected, atol=1e-7)


def test_the_errors_of_proportions_are_binomial():
    assert_allclose(ll.empirical([1, 2, 2, 5]).se([0, 1, 3, 5]), np.sqrt([0, 3, 3, 0]) / 8)
    # Halfway through the second class, a unit counts 1, 1/2 or 0.
    ogive = ll.empirical(ll.Sample.grouped([0, 10, 30, INF], [5, 4, 1]))
    assert ogive.se(20) == pytest.approx(np.std([1] * 5 + [0.5] * 4 + [0]) / np.sqrt(10))
    assert np.isnan(ll.empirical(ll.datasets.load("salinity")).se(20))


def test_right_truncation_has_the_errors_of_delayed_entry_in_reverse():
    x, limits = np.array([1.0, 2, 3, 4, 5, 6]), np.array([3.5, 7, 4.5, 8, 6.5, 9])
    backwards = ll.empirical(ll.Sample(10 - x, left_truncation=10 - limits))
    found = ll.empirical(ll.Sample(x, right_truncation=limits)).se(x + 0.1)
    assert_allclose(found, backwards.se(9.9 - x))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("ends", [INF, 12])
def test_turnbull_settles_on_many_truncated_intervals(seed, ends):
    rng = np.random.default_rng(seed)
    x, left = 10 * rng.weibull(1.5, 2000), rng.uniform(0, 8, 2000)
    right, lower = left + ends, left + 2 * np.floor((x - left) / 2)
    seen = (left < x) & (x < right)
    sample = ll.Sample.intervals(lower[seen], lower[seen] + 2, None, left[seen], right[seen] + 1e-9)
    assert "did not settle" not in " ".join(ll.empirical(sample).notes)
