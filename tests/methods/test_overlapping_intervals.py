"""The test of fit for intervals that overlap, and the inspections that its resamples repeat."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import likelab as ll

SALINITY = ll.fit(ll.datasets.load("salinity"), "lognormal")


def inspected(x, rng, gap=0.5):
    """Visits at even gaps, with a phase for each unit."""
    phase = rng.uniform(0, gap, len(x))
    upper = phase + gap * np.ceil((x - phase) / gap)
    return ll.Sample.intervals(np.maximum(upper - gap, 0), upper)


def test_the_statistic_is_the_integral_of_the_expected_gap():
    sample, u = SALINITY.sample, (np.arange(200_000) + 0.5) / 200_000
    model = stats.lognorm(SALINITY.params["sigma"], scale=np.exp(SALINITY.params["mu"]))
    expected = sum(
        count * (u >= a if a == b else np.clip((u - a) / (b - a), 0, 1))
        for a, b, count in zip(
            model.cdf(sample.lower), model.cdf(sample.upper), sample.counts, strict=True
        )
    )
    test = ll.cvm_test(SALINITY, resamples=19, seed=1)
    assert test.statistic == pytest.approx(108 * np.mean((expected / 108 - u) ** 2), rel=1e-3)
    assert test.table["contribution"].sum() == pytest.approx(test.statistic)
    assert "unseen ones imputed" in test.notes[0]


def test_narrow_intervals_give_the_classical_statistic():
    x = np.random.default_rng(1).exponential(size=30)
    sample = ll.Sample.intervals([*x - 1e-6, x[0]], [*x + 1e-6, x[0] + 2e-6])
    found = ll.cvm_test(ll.fit(sample, "exponential", {"scale": 1}), "none").statistic
    assert found == pytest.approx(stats.cramervonmises([*x, x[0]], "expon").statistic, rel=1e-4)


@pytest.mark.parametrize("test", [ll.ks_test, ll.ad_test, ll.chi_square_test])
def test_the_other_tests_point_to_it(test):
    with pytest.raises(ll.DataError, match="cvm_test"):
        test(SALINITY)


def test_it_keeps_a_true_model_and_rejects_a_wrong_one():
    rng = np.random.default_rng(2)
    samples = [inspected(rng.weibull(2, 60), rng) for _ in range(60)]
    true, wrong = (
        [ll.cvm_test(ll.fit(s, family), resamples=39, seed=rng).pvalue for s in samples]
        for family in ("weibull", "exponential")
    )
    assert np.mean(true) == pytest.approx(0.5, abs=0.12)  # three standard errors
    assert np.mean(np.less_equal(wrong, 0.05)) > 0.9


def test_current_status_units_keep_their_one_visit():
    visit, failed = np.array([1, 2, 3, 4, 5.0]), np.array([0, 1, 0, 1, 1], bool)
    sample = ll.Sample.intervals(np.where(failed, 0, visit), np.where(failed, visit, np.inf))
    fit = ll.fit(sample, "exponential")
    batch = ll.resample(fit, 4000, 1)
    assert (np.where(batch.upper < np.inf, batch.upper, batch.lower) == visit).all()
    assert (batch.upper < np.inf).mean(axis=0) == pytest.approx(fit.cdf(visit), abs=0.03)


def test_several_detection_limits_leave_larger_values_exact():
    sample = ll.Sample.intervals([0, 0, 0, 1.5, 3, 4, 7], [1, 1, 2, 1.5, 3, 4, 7])
    batch = ll.resample(ll.fit(sample, "lognormal"), 200, 1)
    assert set(batch.upper[:, 2][batch.lower[:, 2] < batch.upper[:, 2]]) == {2}
    assert ((batch.lower == batch.upper) | (batch.lower == 0)).all()


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(0, 1000), st.sampled_from([0.0, 0.3]))
def test_resampled_intervals_are_proper_and_inside_the_window(seed, entry):
    rng = np.random.default_rng(seed)
    seen = inspected(entry + rng.weibull(2, 25), rng)
    upper = np.where(rng.random(25) < 0.2, np.inf, seen.upper)
    sample = ll.Sample.intervals(np.maximum(seen.lower, entry), upper, left_truncation=entry)
    batch = ll.resample(ll.fit(sample, "exponential"), 50, rng)
    assert ((entry <= batch.lower) & (batch.lower < batch.upper)).all()
