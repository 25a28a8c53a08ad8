import copy
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import likelab as ll

INF = np.inf


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: ll.Sample([]), "empty"),
        (lambda: ll.Sample([1, 2], counts=[0, 0]), "empty"),
        (lambda: ll.Sample([1, np.nan, 3]), r"Row 2 .*missing"),
        (lambda: ll.Sample([1, 2, None]), r"Row 3 .*missing"),
        (lambda: ll.Sample(np.ma.array([1, 2], mask=[0, 1])), r"Row 2 .*missing"),
        (lambda: ll.Sample(pd.Series([1, pd.NA], dtype="Int64")), r"Row 2 "),
        (lambda: ll.Sample([1, "two", 3]), r"Row 2 .*'two' is text"),
        (lambda: ll.Sample("times.csv"), "read_sample"),
        (lambda: ll.Sample([1, INF]), r"Row 2 .*infinite"),
        (lambda: ll.Sample([[1, 2], [3, 4]]), "table"),
        (lambda: ll.Sample({1, 2}), "set"),
        (lambda: ll.Sample(pd.to_timedelta([1, 2], unit="D")), "durations"),
        (lambda: ll.Sample([1, 2], censored=[0, 2]), r"Row 2 .*True or False"),
        (lambda: ll.Sample([1, 2], censored=[True]), "2 rows, got 1"),
        (lambda: ll.Sample([1, 2], counts=[1, 0.5]), r"Row 2 .*whole number"),
        (lambda: ll.Sample([1, 2], counts=[-1, 3]), r"Row 1 .*whole number"),
        (lambda: ll.Sample([5, 1], left_truncation=2), r"Row 2 .*outside its truncation"),
        (lambda: ll.Sample([5, 1], right_truncation=[4, 4]), r"Row 1 .*outside its truncation"),
        (lambda: ll.Sample([5], censored=[1], right_truncation=5), "outside its truncation"),
        (lambda: ll.Sample([5], left_truncation=5, right_truncation=5), "is empty"),
        (lambda: ll.Sample.intervals([1, 4], [2, 3]), r"Row 2 .*above the upper"),
        (lambda: ll.Sample.intervals([-INF], [INF]), "both bounds"),
        (lambda: ll.Sample.grouped([0, 1, 2], [3]), "need 2 edges"),
        (lambda: ll.Sample.grouped([0, 2, 1], [3, 4]), "must increase"),
        (lambda: ll.Sample.grouped([0, 2, 4], [3, 4]).truncate(1), "class edge"),
        (lambda: ll.Sample.grouped([0, 2, 4], [3, 4]).censor(3), "class edge"),
        (lambda: ll.Sample([1, 2]).truncate(3), "no data"),
        (lambda: np.asarray(ll.Sample([1, 2], censored=[0, 1])), "not exact"),
    ],
)
def test_bad_data_are_refused_with_the_cause(build, message):
    with pytest.raises(ll.DataError, match=message):
        build()


def test_a_sample_is_immutable_and_owns_its_data():
    values = np.array([1.0, 2.0])
    sample = ll.Sample(values)
    values[0] = 9
    for twin in sample, pickle.loads(pickle.dumps(sample)), copy.deepcopy(sample):
        assert twin.values.tolist() == [1, 2]
        with pytest.raises(ValueError, match="read-only"):
            twin.lower[0] = 5
    with pytest.raises(AttributeError):
        sample.counts = None


def test_censoring_grouped_data_merges_the_top_classes():
    sample = ll.Sample.grouped([0, 1, 2, 3, INF], [5, 4, 3, 2]).censor(2)
    assert sample.edges.tolist() == [0, 1, 2, INF]
    assert sample.counts.tolist() == [5, 4, 5]


@given(st.lists(st.integers(1, 20), min_size=1, max_size=30), st.integers(1, 20))
def test_truncating_and_censoring_keep_the_right_units(values, at):
    censored = ll.Sample(values).censor(at, inclusive=False)
    assert censored.values.tolist() == [min(value, at) for value in values]
    assert censored.censored.tolist() == [value > at for value in values]
    if max(values) >= at:
        assert ll.Sample(values).truncate(at).values.tolist() == [v for v in values if v >= at]


@given(st.lists(st.integers(1, 5), min_size=1, max_size=20))
def test_equality_ignores_order_and_tallying(values):
    distinct, counts = np.unique(values, return_counts=True)
    assert ll.Sample(values) == ll.Sample(distinct, counts=counts)
    assert hash(ll.Sample(values)) == hash(ll.Sample(values[::-1]))
    assert ll.Sample(values) != ll.Sample(values, left_truncation=0.5)


def test_every_data_set_loads_with_its_published_size():
    assert {name: ll.datasets.load(name).n for name in ll.datasets.names()} == {
        "beetles": 481,
        "fetal_lamb": 240,
        "motorettes": 40,
        "old_faithful": 272,
        "aids_transfusion": 258,
        "aircondit": 12,
        "aircondit7": 24,
        "channing_house": 462,
        "count_table": 100_000,
        "danish_fire": 2167,
        "data_set_b": 20,
        "data_set_c": 227,
        "electronic_components": 20,
        "equipment_failures": 5,
        "horse_kicks": 200,
        "leukaemia_6mp": 21,
        "salinity": 108,
        "yarn": 100,
    }
    assert ll.datasets.table("aids_transfusion").shape == (295, 3)
    with pytest.raises(ll.DataError, match="Choose from"):
        ll.datasets.load("../pyproject")


def test_text_in_a_table_stays_text():
    html = ll.Table(["<b>"], [["<script>"]])._repr_html_()
    assert "<script>" not in html
    assert "&lt;b&gt;" in html


def test_censoring_at_a_cap_says_how_to_censor_the_capped_values(recwarn):
    capped = ll.Sample([20, 70, 150, 150])
    assert ll.fit(capped.censor(150, inclusive=True), "exponential").mean == pytest.approx(390 / 2)
    assert not capped.censor(150, inclusive=False).censored.any()
    assert not capped.censor(200).censored.any()
    assert capped.censor(70).censored.tolist() == [False, False, True, True]
    assert len(recwarn) == 0
    with pytest.raises(ll.DataError, match=r"may be capped.*censor\(150, inclusive=True\)"):
        capped.censor(150)


def test_a_count_capped_at_the_point_is_that_count_or_more():
    capped = ll.Sample([0, 1, 3, 3]).censor(3, inclusive=True)
    flagged = ll.Sample([0, 1, 3, 3], censored=[0, 0, 1, 1])
    assert ll.fit(capped, "poisson").mean == ll.fit(flagged, "poisson").mean


def test_pandas_columns_are_paired_by_label():
    table = pd.DataFrame({"x": [14.0, 3, 41, 27], "on": [0, 0, 1, 0], "k": [1, 2, 3, 4]})
    x, right = table.x.sort_values(), ll.Sample(table.x, table.on, table.k, table.x / 2)
    assert ll.Sample(x, table.on, table.k, table.x / 2) == right
    assert ll.Sample.intervals(x, table.x + 1) == ll.Sample.intervals(table.x, table.x + 1)
    assert ll.Sample(x).truncate(10).weighted(table.k[table.x > 10]).counts[1] == 1.5
    assert ll.Batch.of(x, table.on).upper.tolist() == [[3, 14, 27, np.inf]]
    terms = ll.loglik_terms(ll.Sample(x), "exponential", scale=table.x)
    np.testing.assert_allclose(terms, -np.log(x) - 1)
    fit = ll.fit_likelihood(lambda m: -((x - m) ** 2), {"m": 0}, counts=table.k)
    assert fit.params["m"] == pytest.approx(25.1)
    with pytest.raises(ll.DataError, match="different indexes"):
        ll.Sample(table.x[1:], table.on[1:].reset_index(drop=True))


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: ll.fit_batch(np.ma.masked_greater([[1, 2, 99]], 50), "exponential"), "masked"),
        (lambda: ll.TypeII(1).censor_batch(np.ma.masked_less([[1, 2, 9]], 2)), "masked"),
        (lambda: ll.Sample([1, 2], counts=[1, 10**19]), "too large"),
        (lambda: ll.Sample([0, 1e-310, 3e-310]), "Change the units"),
        (lambda: ll.Sample([1e200, 3e200]), "Change the units"),
    ],
)
def test_what_arithmetic_would_get_wrong_is_refused(build, cause):
    with pytest.raises(ll.DataError, match=cause):
        build()
