import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import likelab as ll

positive = st.floats(0.01, 1000)


@given(st.lists(positive, min_size=1, max_size=20))
def test_complete_ttt_is_the_textbook_sum(values):
    x, points = np.array(values), ll.scaled_ttt(values)
    np.testing.assert_allclose(points["failed"], [np.mean(x <= t) for t in points["time"]])
    expected = [np.minimum(x, t).sum() / x.sum() for t in points["time"]]
    np.testing.assert_allclose(points["ttt"], expected)


def test_a_constant_hazard_is_found_under_censoring_and_delayed_entry():
    rng = np.random.default_rng(1)
    entry = 5 + rng.random(20_000) * (np.arange(20_000) % 2)
    life, withdrawal = entry + rng.exponential(2, (2, 20_000))
    sample = ll.Sample(np.minimum(life, withdrawal), life > withdrawal, left_truncation=entry)
    points = ll.scaled_ttt(sample.censor(8))
    assert np.abs(points["ttt"] - points["failed"]).max() < 0.02
    np.testing.assert_allclose(ll.pexe(sample).sf([6, 7]), np.exp([-0.5, -1]), atol=0.015)


def test_pexe_on_a_worked_example():
    # Time on test: 5 units for 2 hours, then 1 + 4 + 4 hours.
    estimate = ll.pexe(ll.Sample([2, 3, 6, 9], censored=[0, 1, 0, 1], counts=[2, 1, 1, 1]))
    np.testing.assert_allclose(estimate.rates, [2 / 10, 1 / 9])
    expected = [1, 1, np.exp(-0.2), np.exp(-0.4), np.exp(-0.4 - 4 / 9), np.nan]
    np.testing.assert_allclose(estimate.sf([-1, 0, 1, 2, 6, 7]), expected)
    np.testing.assert_allclose(estimate.hazard([1, 2, 2.5, 7]), [0.2, 0.2, 1 / 9, np.nan])
    assert "time on test" in repr(estimate)


@given(st.lists(st.tuples(positive, st.booleans()), max_size=15), positive)
def test_pexe_exposure_is_each_units_overlap(rows, failure):
    x, censored = map(np.array, zip(*rows, (failure, False), strict=True))
    estimate = ll.pexe(ll.Sample(x, censored))
    run = np.minimum(x[:, None], estimate.edges[1:]) - estimate.edges[:-1]
    np.testing.assert_allclose(estimate.exposure, run.clip(0).sum(axis=0))
    assert estimate.failures.sum() == (~censored).sum()


def test_pexe_at_the_failures_is_the_nelson_aalen_curve_for_complete_data():
    x = ll.datasets.load("electronic_components").values
    np.testing.assert_allclose(ll.pexe(x).sf(x), np.exp(-np.cumsum(1 / np.arange(20, 0, -1))))


def test_values_on_their_truncation_point_are_kept():
    assert ll.pexe(ll.datasets.load("danish_fire")).failures.sum() == 2167


@pytest.mark.parametrize("summary", [ll.pexe, ll.scaled_ttt])
@pytest.mark.parametrize(
    ("data", "message"),
    [
        (ll.Sample([1, 2], censored=[1, 1]), "Every unit is censored"),
        (ll.Sample.grouped([0, 1, 2], [3, 3]), "likelab.empirical"),
        (ll.Sample([1, 2], right_truncation=5), "right truncation"),
        ([1, -2], "Row 2.*negative"),
        ([0, 0], "no time on test"),
    ],
)
def test_refusals(summary, data, message):
    with pytest.raises(ll.DataError, match=message):
        summary(data)
