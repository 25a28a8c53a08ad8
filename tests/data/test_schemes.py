import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import likelab as ll

COMPONENTS = ll.datasets.load("electronic_components").values
SCHEMES = [
    ll.TypeI(4),
    ll.TypeII(4),
    ll.HybridI(4, 4),
    ll.HybridII(4, 4),
    ll.GeneralizedHybridI(2, 5, 4),
    ll.GeneralizedHybridII(4, 3, 6),
    ll.UnifiedHybrid(2, 5, 3, 6),
]
# Halves make ties with each other and with the fixed times likely.
lifetimes = st.lists(st.integers(1, 18).map(lambda i: i / 2), min_size=5, max_size=12)


@pytest.mark.parametrize(
    ("design", "case", "stop", "failures"),
    [
        ((7, 10, 1.9, 2.8), 1, 1.9, 11),
        ((7, 13, 1.9, 2.8), 2, 2.38, 13),
        ((7, 17, 1.9, 2.8), 3, 2.8, 14),
        ((11, 14, 1.7, 2.8), 4, 2.4, 14),
        ((11, 18, 1.7, 2.6), 5, 2.6, 14),
        ((16, 19, 1.7, 2.3), 6, 2.99, 16),
    ],
)
def test_the_six_cases_on_the_components(design, case, stop, failures):
    scheme = ll.UnifiedHybrid(*design)
    sample = scheme.apply(COMPONENTS[::-1])
    assert (sample.n, sample.exact.sum(), sample.scheme) == (20, failures, scheme)
    assert set(sample.lower[sample.censored]) == {stop}
    for data in COMPONENTS, sample:
        assert (scheme.case(data).number, scheme.stopping_time(data)) == (case, stop)


def watch(values, should_stop):
    """Run the clock forward, as a technician would, until the rule says stop."""
    for now in np.arange(0.5, 10, 0.5):
        if should_stop(now, sum(value <= now for value in values)):
            return now
    raise AssertionError("the test never stopped")


@given(lifetimes)
def test_each_formula_matches_its_rule_in_words(values):
    rules = [
        lambda now, failed: now >= 4,
        lambda now, failed: failed >= 4,
        lambda now, failed: failed >= 4 or now >= 4,
        lambda now, failed: failed >= 4 and now >= 4,
        lambda now, failed: failed >= 5 or (now >= 4 and failed >= 2),
        lambda now, failed: now >= 6 or (now >= 3 and failed >= 4),
        lambda now, failed: (now >= 3 and failed >= 5) or (now >= 6 and failed >= 2),
    ]
    for scheme, rule in zip(SCHEMES, rules, strict=True):
        assert scheme.stopping_time(values) == watch(values, rule)


@given(lifetimes)
def test_a_batch_a_sample_and_a_recorded_test_agree(values):
    for scheme in SCHEMES:
        sample, batch = scheme.apply(values), scheme.censor_batch([values, values[::-1]])
        assert sample == ll.Sample(values).censor(scheme.stopping_time(values), inclusive=False)
        assert sample == scheme.apply(sample)
        np.testing.assert_array_equal(batch.upper, [sample.upper, sample.upper[::-1]])
        np.testing.assert_array_equal(batch.lower[0], sample.lower)


@given(lifetimes)
def test_the_case_names_the_stop(values):
    scheme, y = SCHEMES[-1], sorted(values)
    stops = {"T1": 3, "T2": 6, "Y_k": y[1], "Y_r": y[4]}
    assert stops[scheme.case(values).stops_at] == scheme.stopping_time(values)


def test_a_bootstrap_repeats_the_scheme():
    fit = ll.fit(ll.TypeII(r=13).apply(COMPONENTS), "weibull")
    batch = ll.resample(fit, 50, 1)
    assert set((batch.counts * (batch.upper < np.inf)).sum(axis=1)) == {13}
    assert np.ptp(batch.lower.max(axis=1)) > 0


def test_counted_rows_and_pickling():
    sample = ll.TypeII(3).apply(ll.Sample([1, 2, 5], counts=[2, 1, 4]))
    assert sample == ll.Sample([1, 2, 2], censored=[0, 0, 1], counts=[2, 1, 4])
    assert pickle.loads(pickle.dumps(sample)).scheme == ll.TypeII(3)


def test_with_k_zero_the_deadline_always_holds():
    assert ll.UnifiedHybrid(0, 2, 1, 2).stopping_time([5, 6]) == 2


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: ll.UnifiedHybrid(5, 5, 1, 2), "k must be less than r"),
        (lambda: ll.UnifiedHybrid(1, 5, 2, 1), "t1 must be less than t2"),
        (lambda: ll.TypeII(0), "whole number, 1 or more"),
        (lambda: ll.TypeII(2.5), "whole number"),
        (lambda: ll.TypeI(float("nan")), "positive, finite"),
        (lambda: ll.TypeI("3"), "positive, finite"),
    ],
)
def test_bad_settings(build, message):
    with pytest.raises(ValueError, match=message):
        build()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ([1, 2], "only 2 units"),
        ([1, -2, 3], "Row 2.*negative"),
        ([1, np.nan, 3], "Row 2.*missing"),
        (ll.Sample([1, 2, 3, 4], censored=[0, 1, 0, 0]), "Row 2.*left the test"),
        (ll.Sample([1, 2, 3], left_truncation=0.5), "truncated"),
        (ll.Sample.grouped([0, 1, 2], [3, 3]), "intervals"),
    ],
)
def test_bad_data(data, message):
    with pytest.raises(ll.DataError, match=message):
        ll.TypeII(3).apply(data)
