import pickle
from math import inf

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import likelab as ll

load = ll.datasets.load
PAYMENTS = ll.Sample(np.minimum(load("data_set_b").values, 3476))
TRUNCATED, CENSORED = PAYMENTS.truncate(50), PAYMENTS.censor(1000)
GROUPED = load("data_set_c").truncate(7500)
EDGES = [50, 150, 250, 500, 1000, 2000, inf]
CENSORED_EDGES = [0, 150, 250, 500, 1000, inf]


def run(sample, family, *args, fixed=None, method="asymptotic", **options):
    return ll.chi_square_test(ll.fit(sample, family, fixed), *args, method=method, **options)


@pytest.mark.parametrize(
    ("sample", "family", "edges", "statistic", "df", "pvalue"),
    [
        (TRUNCATED, "exponential", EDGES, 1.40345, 4, 0.84360),
        (TRUNCATED, "weibull", EDGES, 0.36152, 3, 0.94807),
        (CENSORED, "exponential", CENSORED_EDGES, 0.59507, 3, 0.89756),
        (CENSORED, "weibull", CENSORED_EDGES, 0.59467, 2, 0.74279),
        (GROUPED, "weibull", None, 0.36982, 3, 0.94640),
    ],
)
def test_independently_computed_values(sample, family, edges, statistic, df, pvalue):
    test = run(sample, family, edges=edges)
    assert (test.statistic, test.pvalue) == pytest.approx((statistic, pvalue), abs=1e-5)
    assert test.df == df
    assert test.table["contribution"].sum() == pytest.approx(statistic, abs=1e-5)


def test_grouped_data_keep_their_classes_and_the_broken_rule_is_reported():
    test = run(GROUPED, "exponential")
    assert test.statistic == pytest.approx(61.9132, abs=1e-4)
    assert test.pvalue == pytest.approx(1.15e-12, abs=5e-15)
    assert (test.df, test.unmerged, test.meets_rule) == (4, None, False)
    assert "break the rule" in test.notes[0]
    assert "(300000, inf) contributes most" in test.verdict


def test_count_table_with_an_open_class():
    test = run(load("count_table"), "poisson")
    assert (test.statistic, test.df) == (pytest.approx(141.494, abs=1e-3), 2)
    assert list(test.table["class"]) == ["0", "1", "2", "3 or more"]
    assert test.notes == ()


def test_a_table_of_counts_keeps_its_rows_until_asked():
    table = ll.Sample.intervals([0, 1, 2, 3, 5], [0, 1, 2, 4, inf], [109, 65, 22, 4, 0])
    assert list(run(table, "poisson").table["class"]) == ["0", "1", "2", "3 to 4", "5 or more"]
    assert list(run(table, "poisson", merge=True).observed) == [109, 65, 26]


def test_estimates_from_the_classes():
    test = run(TRUNCATED, "exponential", EDGES, estimate="grouped")
    assert test.fit.params["scale"] == pytest.approx(733.615, abs=1e-3)
    assert (test.statistic, test.pvalue) == pytest.approx((1.28211, 0.86440), abs=1e-5)
    assert test.pvalue_bounds == (test.pvalue, test.pvalue)


def test_individual_estimates_give_two_bounds():
    test = run(TRUNCATED, "exponential", EDGES)
    assert test.pvalue_bounds == pytest.approx(stats.chi2.sf(1.40345, [4, 5]), abs=1e-5)
    # This X^2 lies between the 5% points on one and on two degrees of freedom.
    values = np.repeat([0.2, 0.7, 1.99], [16, 31, 20])
    doubtful = run(values, "exponential", [0, 0.4, 1.1, inf])
    assert doubtful.pvalue_bounds[0] < 0.05 < doubtful.pvalue_bounds[1]
    assert "in doubt" in doubtful.notes[-1]


def test_merging_on_request_is_shown():
    test = run(TRUNCATED, "exponential", EDGES, merge=True)
    expected = 19 * np.diff(stats.expon.cdf([50, 500, 1000, inf], 50, 802.3158))
    peer = stats.chisquare([10, 4, 5], expected, ddof=1)
    assert (test.statistic, test.pvalue) == pytest.approx(tuple(peer), abs=1e-6)
    assert list(test.unmerged["observed"]) == [3, 3, 4, 4, 3, 2]
    assert "6 classes were merged into 3" in repr(test)
    assert test.meets_rule


@pytest.mark.parametrize(
    ("rule", "observed"), [("strict", [109, 65, 26]), (4, [109, 65, 22, 4]), (0.5, None)]
)
def test_counts_are_merged_in_the_tail(rule, observed):
    test = run(load("horse_kicks"), "poisson", rule=rule, merge=True)
    observed = observed or [109, 65, 22, 3, 1]
    below = stats.poisson.pmf(range(len(observed) - 1), 0.61)
    peer = stats.chisquare(observed, 200 * np.append(below, 1 - below.sum()), ddof=1)
    assert list(test.observed) == observed
    assert (test.statistic, test.pvalue) == pytest.approx(tuple(peer))


@pytest.mark.parametrize(
    ("expected", "strict", "relaxed"),
    [
        ([5, 5, 5, 5, 80], True, True),
        ([1, 5, 5, 5, 84], False, True),
        ([0.9, 5, 5, 5, 84.1], False, False),
        ([4, 4, 5, 5, 82], False, False),
    ],
)
def test_both_rules(expected, strict, relaxed):
    edges = stats.expon.isf(1 - np.cumsum([0, *expected]).round(6) / 100)
    fit = ll.fit(ll.Sample.grouped(edges, [20] * 5), "exponential", {"scale": 1})
    assert ll.chi_square_test(fit).meets_rule == strict
    assert ll.chi_square_test(fit, rule="relaxed").meets_rule == relaxed


def test_fixed_parameters_cost_no_freedom():
    assert run(TRUNCATED, "weibull", EDGES, fixed={"shape": 1}).df == 4
    assert run(TRUNCATED, "gamma", EDGES, fixed={"mean": 800}).df == 4
    assert run(TRUNCATED, "exponential", EDGES, fixed={"scale": 800}).df == 5


@pytest.mark.parametrize("edges", [EDGES[:-1], EDGES[1:-1], [0, *EDGES], [-inf, *EDGES[1:]]])
def test_edges_are_completed_and_cut_to_the_window(edges):
    assert run(TRUNCATED, "exponential", edges).statistic == pytest.approx(1.40345, abs=1e-5)


def test_an_empty_remainder_widens_the_end_class():
    test = run(TRUNCATED, "exponential", [*EDGES[:-1], 10_000])
    assert (test.statistic, test.df) == (pytest.approx(1.40345, abs=1e-5), 4)
    assert "widened" in test.notes[0]


def test_a_scipy_family_gains_no_class_outside_its_support():
    test = run(PAYMENTS, stats.expon, [-5, *CENSORED_EDGES], fixed={"loc": 0})
    own = run(PAYMENTS, "exponential", CENSORED_EDGES)
    assert (test.statistic, test.df) == (pytest.approx(own.statistic, rel=1e-5), own.df)


def test_a_value_on_an_edge_belongs_below_it_and_one_on_the_truncation_point_counts():
    sample = ll.Sample([1, 1, 2, 2.5, 3, 9], left_truncation=1)
    assert list(run(sample, "exponential", [1, 2, 3, inf]).observed) == [3, 2, 1]


def test_zero_truncated_counts():
    sample = ll.Sample([1, 2, 3, 4], counts=[50, 30, 14, 6], left_truncation=1)
    test = run(sample, "poisson", [0, 1, 2, 3, inf], estimate="grouped")

    def shares(mean):
        return np.append(stats.poisson.pmf([1, 2, 3], mean), stats.poisson.sf(3, mean)) / (
            1 - np.exp(-mean)
        )

    best = optimize.minimize_scalar(lambda m: -sample.counts @ np.log(shares(m)), bounds=(0.1, 5))
    assert test.expected == pytest.approx(100 * shares(best.x), rel=1e-4)


def test_both_ends_censored_and_right_truncation():
    x = np.random.default_rng(3).lognormal(size=400)
    lower, upper = np.where(x < 0.4, -inf, x.clip(max=3)), np.where(x > 3, inf, x.clip(min=0.4))
    test = run(ll.Sample.intervals(lower, upper), "lognormal", classes=8)
    assert (test.edges[1], test.edges[-2], len(test.observed)) == (0.4, 3, 8)
    assert list(test.observed) == list(np.histogram(x, test.edges)[0])
    capped = run(ll.Sample(x[x < 3], right_truncation=3), "lognormal", classes=5)
    assert capped.expected == pytest.approx([(x < 3).sum() / 5] * 5)


def test_coarse_rounding_does_not_count_against_a_true_model():
    values = np.random.default_rng(5).normal(50, 4, 3000).round()
    test = run(values, "normal")
    assert np.all(test.edges[1:-1] % 1 == 0.5)
    assert test.pvalue > 0.01


def test_large_counts_get_few_classes():
    test = run(np.random.default_rng(2).poisson(1e6, 500), "poisson")
    assert test.expected == pytest.approx([20] * 25, rel=0.03)


@pytest.mark.parametrize(
    ("sample", "options", "message"),
    [
        (load("leukaemia_6mp"), {}, "scattered points.*ks_test"),
        (load("leukaemia_6mp"), {"edges": [0, 8, 15, 22, inf]}, "censored value 6.*ks_test"),
        (CENSORED, {"edges": EDGES}, "at or below 1000"),
        (load("salinity"), {}, "overlap.*cvm_test"),
        (load("channing_house"), {}, "different truncation points.*ks_test"),
        (GROUPED, {"edges": [7500, 20_000, 67_500, 125_000, inf]}, "17500 to 32500"),
        (GROUPED, {"classes": 4}, "cannot be split"),
        (TRUNCATED, {"edges": [50, 500, 1000, inf]}, "No degrees of freedom.*at least 4"),
        (load("equipment_failures"), {}, "too few data"),
        (TRUNCATED, {"edges": [50, 500, 250, inf]}, "must increase"),
        (TRUNCATED, {"edges": [50, np.nan]}, "missing"),
        (TRUNCATED, {"edges": 5}, "classes=5"),
    ],
)
def test_a_test_that_cannot_be_valid_says_why(sample, options, message):
    with pytest.raises(ll.DataError, match=message):
        run(sample, "weibull", **options)


@pytest.mark.parametrize(
    "options",
    [{"rule": "lax"}, {"rule": -1}, {"estimate": "x"}, {"method": "x"}, {"classes": 2.5}],
    ids=str,
)
def test_bad_options_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        run(TRUNCATED, "exponential", **options)


def test_a_sample_in_place_of_a_fit():
    with pytest.raises(TypeError, match="takes a fit"):
        ll.chi_square_test(TRUNCATED)


def test_the_result_is_immutable_and_can_be_pickled():
    test = run(TRUNCATED, "exponential", EDGES)
    with pytest.raises(ValueError, match="read-only"):
        test.expected[0] = 1
    assert repr(pickle.loads(pickle.dumps(test))) == repr(test)


@given(
    seed=st.integers(0, 10_000),
    n=st.integers(40, 400),
    unit=st.sampled_from([1e-6, 1.0, 1e9]),
    censored=st.booleans(),
)
def test_automatic_classes_partition_the_sample_whatever_the_units(seed, n, unit, censored):
    def result(scale):
        sample = ll.Sample(scale * np.random.default_rng(seed).weibull(1.5, n))
        return run(sample.censor(1.2 * scale) if censored else sample, "weibull")

    test = result(unit)
    assert test.observed.sum() == n
    assert test.expected.sum() == pytest.approx(n)
    assert test.meets_rule
    assert test.statistic == pytest.approx(result(1.0).statistic, rel=1e-5, abs=1e-8)


def test_bootstrap_matches_the_exact_binomial_pvalue():
    fit = ll.fit(ll.Sample.grouped([0, np.log(2), inf], [9, 3]), "exponential", {"scale": 1})
    test = ll.chi_square_test(fit, method="bootstrap", seed=1)
    assert test.pvalue == pytest.approx(
        stats.binomtest(9, 12).pvalue, abs=4 * test.monte_carlo_error
    )
    assert test.pvalue == ll.chi_square_test(fit, method="bootstrap", seed=1).pvalue


@pytest.mark.parametrize("design", ["grouped estimate", "type II"])
def test_bootstrap_null_distribution_lies_where_theory_says(design):
    x = np.sort(np.random.default_rng(8).exponential(size=300))
    sample = ll.Sample(x.clip(max=x[239]), censored=np.arange(300) > 239)
    estimate = "grouped" if design == "grouped estimate" else "individual"
    options = {"classes": 6, "estimate": estimate, "resamples": 1500, "seed": 2}
    null = run(sample, "exponential", method="bootstrap", **options).null_distribution
    # The mean is k - 1 - d = 4, plus the tiny share of information that grouping loses.
    assert null.mean() == pytest.approx(4, abs=4 * np.sqrt(8 / 1500))


@pytest.mark.parametrize("design", ["complete", "truncated and censored", "counts"])
def test_a_true_model_is_rejected_5_percent_of_the_time(design):
    """The resamples are samples of the fitted model, so their tail gives the size of the test."""
    rng, runs = np.random.default_rng(11), 3000
    if design == "counts":
        fit = ll.fit(rng.poisson(2.5, 200), "poisson")
    else:
        sample = ll.Sample(rng.weibull(1.5, 200))
        fit = ll.fit(
            sample if design == "complete" else sample.truncate(0.2).censor(1.5), "weibull"
        )
    test = ll.chi_square_test(fit, method="bootstrap", resamples=runs, seed=rng)
    size = np.mean(test.null_distribution > stats.chi2.isf(0.05, ll.chi_square_test(fit).df))
    assert size == pytest.approx(0.05, abs=3 * np.sqrt(0.05 * 0.95 / runs))


def test_a_histograms_edges_make_no_class_for_the_smallest_value():
    x = stats.weibull_min.ppf(np.r_[1e-4, (np.arange(1, 60) + 0.5) / 60], 1.7)
    counts, edges = np.histogram(x, 5)
    test = run(x, "weibull", edges)
    assert list(test.observed) == list(counts)
    expected = 60 * np.diff(test.fit.cdf(np.r_[0, edges[1:-1], inf]))
    assert (test.statistic, test.pvalue) == pytest.approx(stats.chisquare(counts, expected, ddof=2))


def test_the_smallest_bootstrap_pvalue_rejects_at_its_level_and_is_flagged():
    test = run(GROUPED, "exponential", method="bootstrap", resamples=19, seed=1)
    assert test.pvalue == 0.05
    assert "is rejected" in test.verdict
    assert "may be far smaller" in test.notes[0]


def test_under_type_ii_censoring_each_resample_has_its_own_last_edge():
    sample = ll.TypeII(10).apply([1, 2, 3, 4, 5, 20, 21, 22, 23, 24] + [99] * 10)
    test = ll.chi_square_test(ll.fit(sample, "weibull"), method="bootstrap", seed=1)
    # From other code that chooses the classes anew each time. With fixed edges it is 0.083.
    assert test.pvalue == pytest.approx(0.022, abs=0.006)


def test_minimum_chi_square():
    edges, counts = np.array([0, 1, 2, 4, np.inf]), np.array([30, 10, 25, 5])
    scales = np.arange(1, 3, 1e-5)[:, np.newaxis]
    expected = -70 * np.diff(np.exp(-edges / scales))
    statistics = ((counts - expected) ** 2 / expected).sum(axis=1)
    fit = ll.fit(ll.Sample.grouped(edges, counts), "exponential")
    test = ll.chi_square_test(fit, estimate="minimum")
    assert test.fit.params["scale"] == pytest.approx(scales[statistics.argmin(), 0], abs=1e-4)
    assert (test.statistic, test.df) == pytest.approx((statistics.min(), 2))


@pytest.mark.parametrize(("family", "lowest"), [("poisson", 0), ("geometric", 1)])
def test_the_lowest_count_has_a_class_of_its_own(family, lowest):
    values = lowest + np.repeat(np.arange(8), [52, 51, 35, 20, 12, 6, 3, 1])
    assert list(ll.chi_square_test(ll.fit(values, family)).observed[:2]) == [52, 51]


def test_a_class_that_holds_just_what_it_expects_contributes_zero():
    fit = ll.fit(-np.log((np.arange(30) + 0.5) / 30), "exponential", fixed={"scale": 1})
    test = ll.chi_square_test(fit, classes=6, method="asymptotic")
    assert list(test.table["contribution"]) == [0] * 6 and "e-" not in repr(test.table)
