"""Resamples follow the fitted model and repeat the sample's design."""

import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import likelab as ll
from likelab._engine.resampling import bootstrap as resampling
from likelab._engine.rounding import grid_of


def draws(sample, family="exponential", size=2000, fixed=None, **options):
    fit = ll.fit(sample, family, fixed)
    return fit, ll.resample(fit, size, 1, **options)


def test_each_unit_keeps_its_window():
    left, right = np.array([0, 2, 5]), np.array([3, np.inf, 9])
    sample = ll.Sample([1, 4, 6], left_truncation=left, right_truncation=right)
    _, batch = draws(sample, "gamma", fixed={"shape": 2, "scale": 3})
    cdf = stats.gamma(2, scale=3).cdf
    uniform = (cdf(batch.lower) - cdf(left)) / (cdf(right) - cdf(left))
    assert stats.kstest(uniform, "uniform", axis=0).pvalue.min() > 0.001
    assert (batch.left_truncation == left).all() and (batch.right_truncation == right).all()


def test_a_window_whose_probability_underflows():
    fit, batch = draws(ll.Sample([5001, 5002, 5006], left_truncation=5000), size=500)
    assert fit.sf(5000) == 0
    assert stats.kstest(batch.lower.ravel(), stats.expon(5000, 3).cdf).pvalue > 0.001


@pytest.mark.parametrize(
    "sample", [ll.Sample([1, 2, 5]).censor(6), ll.Sample([1, 2, 6, 6], censored=[0, 0, 1, 1])]
)
def test_a_fixed_censoring_point(sample):
    fit, batch = draws(sample)
    censored = batch.upper == np.inf
    assert (batch.lower[censored] == 6).all() and batch.lower.max() == 6
    assert censored.mean() == pytest.approx(np.exp(-6 / fit.mean), abs=0.025)


@pytest.mark.parametrize(
    "sample",
    [ll.Sample([1, 2, 4, 4, 4], censored=[0, 0, 0, 1, 1]), ll.TypeII(r=3).apply([1, 2, 4, 7, 9])],
)
def test_a_test_that_stops_at_a_failure(sample):
    _, batch = draws(sample)
    assert ((batch.upper < np.inf).sum(axis=1) == 3).all()


def test_random_censoring_follows_the_reversed_kaplan_meier_estimate():
    sample = ll.Sample([1, 2, 3, 4, 5], censored=[0, 1, 0, 1, 0])
    _, batch = draws(sample, size=8000, fixed={"scale": 1e12})  # so long-lived that limits show
    assert batch.lower[:, -1].mean() == pytest.approx(5 + 1, abs=0.05)  # the last gaps are 1
    limits = np.where(batch.lower > 5, np.inf, batch.lower)
    shares = np.array([(limits == time).mean(axis=0) for time in (2, 4, np.inf)]).T
    expected = [[1 / 4, 3 / 8, 3 / 8], [1, 0, 0], [0, 1 / 2, 1 / 2], [0, 1, 0], [0, 0, 1]]
    assert shares == pytest.approx(np.array(expected), abs=0.025)


def test_delayed_entry_repeats_the_length_of_follow_up():
    sample = ll.datasets.load("channing_house")
    _, batch = draws(sample, "weibull", size=100)
    followed = batch.lower - sample.left_truncation
    assert followed.min() >= 0 and followed.max() == (sample.lower - sample.left_truncation).max()
    assert (batch.upper == np.inf).sum(axis=1).mean() == pytest.approx(286, abs=10)


def test_grouped_data_keep_their_classes_and_gain_the_empty_ones():
    fit, batch = draws(ll.Sample.grouped([1, 2, 4], [60, 40], left_truncation=1))
    assert list(batch.upper[0]) == [2, 4, np.inf] and (batch.counts.sum(axis=1) == 100).all()
    expected = 100 * np.diff(stats.expon(1, fit.mean).cdf([1, 2, 4, np.inf]))
    assert batch.counts.mean(axis=0) == pytest.approx(expected, abs=0.5)


def test_a_count_table_keeps_its_open_class():
    fit, batch = draws(ll.datasets.load("count_table"), "poisson")
    expected = 1e5 * np.append(
        stats.poisson.pmf([0, 1, 2], fit.mean), stats.poisson.sf(2, fit.mean)
    )
    assert batch.counts.mean(axis=0) == pytest.approx(expected, rel=0.02)
    assert fit.refit(batch).params["mean"].mean() == pytest.approx(fit.mean, rel=0.001)


@pytest.mark.parametrize("each", [1, 100])
def test_zero_truncated_and_censored_counts(each):
    sample = ll.Sample([1, 2, 3, 4], censored=[0, 0, 0, 1], counts=[each] * 4, left_truncation=1)
    fit, batch = draws(sample, "poisson", size=8000 // each)
    model, units = stats.poisson(fit.mean), np.broadcast_to(batch.counts, (batch.size, 4))
    shares = [units[np.broadcast_to(batch.upper == k, units.shape)].sum() for k in (1, 3, np.inf)]
    expected = np.array([model.pmf(1), model.pmf(3), model.sf(3)]) / model.sf(0)
    assert np.array(shares) / 32_000 == pytest.approx(expected, abs=0.012)


def test_a_detection_limit():
    fit, batch = draws(ll.Sample.intervals([0, 0, 2, 5], [1, 1, 2, 5]))
    below = batch.lower < batch.upper
    assert batch.upper.min() == 1 and (batch.upper[below] == 1).all()
    assert below.mean() == pytest.approx(1 - np.exp(-1 / fit.mean), abs=0.025)


def test_overlapping_ranges_of_counts_have_no_design():
    with pytest.raises(ll.DataError, match="overlap"):
        draws(ll.Sample.intervals([0, 1, 2, 3], [2, 4, 2, 7]), "poisson")


@given(st.sampled_from([1e-6, 0.1, 0.25, 1 / 12, 5, 1e9]), st.sampled_from([0, 0.5]))
def test_the_step_of_rounding_is_found(step, offset):
    values = step * (np.array([3, 3, 5, 8, 13, 21, 400]) + offset)
    assert grid_of(ll.Sample(values), None).step == pytest.approx(step)
    assert grid_of(ll.Sample(values[1:]), None) is None  # no ties, so no sign that it matters


def test_rounded_values_stay_inside_the_window():
    _, batch = draws(ll.Sample([2.5, 2.5, 3, 4.5], left_truncation=2), resolution=None)
    assert batch.lower.min() == 2.5 and (batch.lower % 0.5 == 0).all()


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(
    ("stream", "long_run", "shown"),
    [(Terminal, -1, True), (Terminal, 10, False), (io.StringIO, -1, False)],
)
def test_the_progress_bar_is_for_long_runs_in_a_terminal(monkeypatch, stream, long_run, shown):
    monkeypatch.setattr("sys.stderr", stderr := stream())
    monkeypatch.setattr("likelab.progress_bar.DELAY_SECONDS", long_run)
    source = resampling.from_model(ll.fit([1, 2, 4], "exponential"))
    assert len(resampling.bootstrap(lambda batch: batch.lower, source, 4500, 1)) == 4500
    assert ("Resampling" in stderr.getvalue()) == shown


def test_the_bootstrap_keeps_the_usable_resamples_and_refuses_too_few():
    source = resampling.Source(lambda size, rng: rng.random((size, 2)), at_once=7)
    drawn = np.random.default_rng(1).random((100, 2))
    kept = resampling.bootstrap(lambda u: np.where(u < 0.5, u, np.nan), source, 100, 1)
    np.testing.assert_array_equal(kept, drawn[(drawn < 0.5).all(axis=1)])
    with pytest.raises(ll.FitError, match=r"Only 0 of 100 .* Give up"):
        resampling.bootstrap(lambda u: u[:0], source, 100, 1, advice="Give up.")
