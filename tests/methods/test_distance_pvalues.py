"""P-values of the distance tests. Simulated figures are held to four standard errors."""

import tracemalloc
from itertools import combinations

import numpy as np
import pytest
from scipy import stats

import likelab as ll
from likelab._engine.auto import in_an_exercise
from likelab._inference.distance.tables import ad_tail, cvm_tail
from likelab._inference.fits import USUAL_9999, stages_for_a_distance
from likelab.methods.distance_pvalues import bootstrap_tests, distance_of
from likelab.methods.stephens import LEVELS

B = ll.Sample(np.minimum(ll.datasets.load("data_set_b").values, 3476))
TRUNCATED = ll.fit(B.truncate(50), "exponential")
TESTS = ll.ks_test, ll.ad_test, ll.cvm_test
KS, AD, CVM = (distance_of(test, TRUNCATED) for test in (ll.ks_test, ll.ad_test, ll.cvm_test))


def near(p, samples):
    return pytest.approx(p, abs=4 * np.sqrt(p * (1 - p) / samples))


def test_known_parameters():
    ks, ad, cvm = (test(TRUNCATED, method="known") for test in TESTS)
    assert (ks.pvalue, ad.pvalue) == pytest.approx((0.8410, 0.8174), abs=6e-5)
    expected = stats.cramervonmises(TRUNCATED.sample.values, TRUNCATED.corrected_cdf)
    assert cvm.pvalue == pytest.approx(expected.pvalue)
    assert ks.critical_value(0.05) == pytest.approx(stats.kstwo.isf(0.05, 19))
    assert all("conservative" in repr(test) for test in (ks, ad, cvm))
    assert "conservative" not in repr(ll.ks_test(ll.fit(B, "exponential", {"scale": 800}), "known"))


def test_the_series_and_the_crude_rule():
    series, crude = (ll.ks_test(TRUNCATED, "known", approximation=a) for a in ("series", "crude"))
    assert series.pvalue == pytest.approx(stats.kstwobign.sf(np.sqrt(19) * 0.133952), abs=1e-5)
    rule = [np.sqrt(19) * crude.critical_value(alpha) for alpha in (0.10, 0.05, 0.01)]
    assert rule == pytest.approx([1.22, 1.36, 1.63], abs=0.005)


@pytest.mark.parametrize(
    ("family", "d", "p"),
    [
        ("weibull", 0.12704, 0.8638),
        ("generalized_exponential", 0.15732, 0.6489),
        ("burr12", 0.23019, 0.2052),
        ("burr3", 0.22404, 0.2307),
        ("inverse_weibull", 0.23867, 0.1737),
    ],
)
def test_electronic_components(family, d, p):
    test = ll.ks_test(ll.fit(ll.datasets.load("electronic_components"), family), "known")
    assert test.statistic == pytest.approx(d, abs=6e-6)
    assert test.pvalue == pytest.approx(p, abs=6e-5)


@pytest.mark.parametrize("side", ["greater", "less"])
def test_one_sided(side):
    fit = ll.fit(B, "exponential", {"scale": 1000})
    expected = stats.kstest(B.values, fit.cdf, alternative=side)
    test = ll.ks_test(fit, "known", alternative=side)
    assert (test.statistic, test.pvalue) == pytest.approx((expected.statistic, expected.pvalue))
    assert test.location == expected.statistic_location
    assert ll.ks_test(fit, seed=1, alternative=side).pvalue == near(expected.pvalue, 9999)


@pytest.mark.parametrize("n", [1, 5, 30])
def test_known_distributions_against_uniform_samples(n):
    u, j = np.sort(np.random.default_rng(n).random((40_000, n))), np.arange(1, 2 * n, 2)
    ad = -n - np.mean(j * np.log(u * (1 - u[:, ::-1])), axis=1)
    cvm = 1 / (12 * n) + np.sum((u - j / (2 * n)) ** 2, axis=1)
    for values, tail in (ad, ad_tail), (cvm, cvm_tail):
        for p in 0.9, 0.5, 0.05, 0.002:
            assert tail(np.quantile(values, 1 - p), n) == near(p, 40_000)


def test_far_tails_keep_falling():
    for tail, values in (ad_tail, np.linspace(3, 80, 40)), (cvm_tail, np.linspace(0.5, 30, 40)):
        p = np.array([tail(value, 1000) for value in values])
        assert (np.diff(p) < 0).all() and 0 < p[-1] < 1e-30


@pytest.mark.parametrize("name", ["leukaemia_6mp", "channing_house"])
@pytest.mark.parametrize("method", ["known", "stephens"])
def test_tables_are_refused_where_they_would_be_wrong(name, method):
    with pytest.raises(ll.DataError, match="bootstrap"):
        ll.ks_test(ll.fit(ll.datasets.load(name), "weibull"), method)


def test_stephens_on_the_five_failures():
    fit = ll.fit(ll.datasets.load("equipment_failures"), "exponential")
    test = ll.ks_test(fit, method="stephens")
    assert (test.statistic, test.adjusted) == pytest.approx((0.216856, 0.48099), abs=6e-6)
    assert test.pvalue > 0.15 and test.pvalue == ll.ks_test(fit, method="stephens").pvalue


def test_stephens_uses_the_sample_deviation_for_the_normal():
    logs = np.log(B.values)
    d = stats.kstest(logs, stats.norm(logs.mean(), logs.std(ddof=1)).cdf).statistic
    for fit in ll.fit(logs, "normal"), ll.fit(B, "lognormal"):
        adjusted = ll.ks_test(fit, "stephens", 99).adjusted
        assert adjusted == pytest.approx(d * (20**0.5 - 0.01 + 0.85 / 20**0.5))


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize(
    ("family", "fixed"), [("exponential", {"scale": 9}), ("normal", None), ("exponential", None)]
)
def test_each_row_of_stephens_has_its_levels(test, family, fixed):
    result = test(ll.fit(B, family, fixed), "stephens", 20_000)
    for alpha in LEVELS:
        rate = np.mean(result.null_distribution > result.critical_value(alpha))
        # The table itself is good to about a tenth of the level.
        assert rate == pytest.approx(alpha, abs=0.1 * alpha + 4 * np.sqrt(alpha / 20_000))
        assert (result.pvalue <= alpha) == (result.statistic > result.critical_value(alpha))


@pytest.mark.parametrize("family", ["weibull", "loglogistic"])
def test_simulated_critical_values_are_free_of_the_parameters(family):
    first, second = (ll.ks_test(ll.fit(x, family), "stephens", 999) for x in (B, B.values**0.2))
    assert first.adjusted == pytest.approx(np.sqrt(20) * first.statistic)
    assert first.critical_value() == pytest.approx(second.critical_value(), abs=1e-6)


def test_stephens_has_no_table_for_the_gamma():
    with pytest.raises(ll.DataError, match="depend on the unknown parameters"):
        ll.ks_test(ll.fit(B, "gamma"), "stephens")


def test_the_bootstrap_on_data_set_b():
    ks, ad = bootstrap_tests(TRUNCATED, [KS, AD], 50_000, seed=1)
    # The reference came from 100,000 resamples, so together the two weigh as 33,000.
    assert (ks.pvalue, ad.pvalue) == (near(0.695, 33_000), near(0.592, 33_000))
    assert np.mean(ks.null_distribution > 1.36 / np.sqrt(19)) == near(0.003, 33_000)
    assert ks.monte_carlo_error == pytest.approx(np.sqrt(0.695 * 0.305 / 50_000), rel=0.01)


def test_fixed_parameters_stay_fixed():
    as_weibull = ll.ad_test(ll.fit(B.truncate(50), "weibull", {"shape": 1}), seed=2)
    assert as_weibull.pvalue == near(0.592, 9000)
    known = ll.fit(B.truncate(50), "exponential", TRUNCATED.params)
    assert ll.ad_test(known, seed=2).pvalue == near(0.8174, 9999)


@pytest.mark.parametrize("unit", [1e-6, 1 / 7, 1e9])
def test_a_seed_gives_the_same_pvalue_in_any_unit(unit):
    trial = ll.datasets.load("leukaemia_6mp")
    weeks, other = (
        ll.ad_test(
            ll.fit(ll.Sample(trial.values * c, trial.censored), "weibull"), "bootstrap", 499, 1
        )
        for c in (1, unit)
    )
    assert other.pvalue == pytest.approx(weeks.pvalue, abs=0.005)


def lifetimes(rng):
    return 100 * rng.weibull(1.5, 30)


def randomly_censored(rng):
    x, limit = lifetimes(rng), rng.exponential(200, 30)
    return ll.Sample(np.minimum(x, limit), censored=x > limit)


@pytest.mark.parametrize(
    ("draw", "family"),
    [
        (lambda rng: ll.Sample(lifetimes(rng)).censor(120), "weibull"),
        (randomly_censored, "weibull"),
        (lambda rng: np.rint(rng.normal(0, 2, 100)), "normal"),
    ],
    ids=["fixed censoring", "random censoring", "rounding"],
)
def test_pvalues_are_uniform_under_a_true_model(draw, family):
    rng, p = np.random.default_rng(1), []
    for _ in range(250):
        tests = bootstrap_tests(ll.fit(draw(rng), family), [KS, AD, CVM], 19, rng)
        p.append([test.pvalue for test in tests])
    for level in 0.2, 0.5:
        assert list(np.mean(np.array(p) <= level, axis=0)) == [near(level, 250)] * 3


def test_delayed_entry_keeps_its_power():
    residents = ll.datasets.load("channing_house")
    wrong, right = (
        ll.ad_test(ll.fit(residents, family), resamples=299, seed=1)
        for family in ("exponential", "weibull")
    )
    assert wrong.pvalue < 0.02 and right.pvalue > 0.2
    assert "conditional on a value above" in " ".join(right.notes)


def test_resamples_that_run_away_are_counted():
    test = ll.ks_test(ll.fit(ll.datasets.load("data_set_b"), "pareto"), resamples=999, seed=1)
    assert 0 < test.failed == 999 - len(test.null_distribution)
    assert f"{test.failed} of 999 resamples could not be refitted" in " ".join(test.notes)


def test_no_pvalue_if_almost_nothing_can_be_refitted():
    fit = ll.fit([1.0, 2.0, 3.0], "normal")
    with pytest.raises(ll.FitError, match="Only 0 of 50 resamples"):
        ll.ks_test(fit, resamples=50, resolution=1000)


def test_a_maximum_at_a_corner_is_refitted():
    test = ll.ks_test(ll.fit([0.3, 1.1, 1.9, 2.4, 5.2], stats.laplace), resamples=4, seed=1)
    assert test.failed == 0 and (test.null_distribution >= 0.1).all()


def test_ties_that_rounding_does_not_explain_are_reported():
    x = np.repeat(np.random.default_rng(1).exponential(size=10), 3)
    assert "20 values repeat" in " ".join(ll.ks_test(ll.fit(x, "exponential"), resamples=19).notes)


def test_memory_does_not_grow_with_the_resamples():
    fit = ll.fit(np.random.default_rng(1).weibull(2, 10_000), "weibull")
    tracemalloc.start()
    try:
        ll.ad_test(fit, resamples=600, seed=1)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 600 * 10_000 * 8 / 3  # a third of one array of all the resamples


@pytest.mark.parametrize("side", ["two-sided", "greater", "less"])
def test_two_samples_agree_with_scipy(side):
    x, y = np.random.default_rng(1).normal(size=17), np.random.default_rng(2).normal(0.4, 1, 11)
    test, expected = ll.ks_test(x, y, alternative=side), stats.ks_2samp(x, y, alternative=side)
    assert (test.statistic, test.pvalue) == pytest.approx((expected.statistic, expected.pvalue))
    assert test.location == expected.statistic_location


def every_split(pooled, m):
    pooled = np.array(pooled)
    splits = [(pooled[list(c)], np.delete(pooled, c)) for c in combinations(range(len(pooled)), m)]
    gaps = [np.mean(x[:, None] <= pooled, 0) - np.mean(y[:, None] <= pooled, 0) for x, y in splits]
    return np.abs(gaps).max(axis=1)


@pytest.mark.parametrize("alpha", [0.05, 0.2])
def test_the_two_sample_critical_value(alpha):
    null = every_split(range(12), 5)
    critical = ll.ks_test(range(5), range(5, 12)).critical_value(alpha)
    assert np.mean(null > critical + 1e-9) <= alpha < np.mean(null >= critical - 1e-9)


def test_two_samples_with_ties_and_censoring():
    x, y = [1, 1, 2, 2, 9], [2, 3, 3, 7, 8, 8]
    null = every_split(np.minimum(x + y, 5), 5)
    test = ll.ks_test(ll.Sample(x).censor(5), ll.Sample(y).censor(5), seed=1)
    assert (test.method, test.statistic) == ("permutation", pytest.approx(null[0]))
    assert test.pvalue == near(np.mean(null >= null[0] - 1e-9), 9999)
    known = ll.ks_test(x, "known", other=y)
    assert known.pvalue == pytest.approx(stats.ks_2samp(x, y).pvalue)


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (B.truncate(50), "truncated"),
        (ll.datasets.load("leukaemia_6mp"), "logrank"),
        (ll.datasets.load("data_set_c"), "individual values"),
        (TRUNCATED, "not fits"),
    ],
)
def test_two_samples_that_cannot_be_compared(other, message):
    with pytest.raises(ll.DataError, match=message):
        ll.ks_test(B, other)


def test_stephens_result_names_the_scale_of_its_critical_value():
    fit = ll.fit(ll.datasets.load("equipment_failures"), "exponential")
    header = repr(ll.ks_test(fit, "stephens", 99)).splitlines()[1]
    assert header.index("5% critical D") < header.index("adjusted D")


@pytest.mark.parametrize("model", [stats.norm(), stats.norm.cdf])
def test_scipys_way_of_calling_is_pointed_to_fixed_parameters(model):
    with pytest.raises(ll.DataError, match="fix its parameters"):
        ll.ks_test([0.1, -0.4, 1.2], model)


def test_the_null_histogram_starts_at_zero_and_breaks_at_the_observed_value():
    values = np.r_[np.zeros(500), stats.chi2.ppf(np.arange(1, 501) / 501, 1)]
    ax = ll.plots.null_distribution(values, observed=3.3)
    heights, edges, _ = ax.patches[0].get_data()
    assert edges[0] == 0
    assert np.isclose(edges, 3.3).any()
    assert heights[0] * edges[1] == pytest.approx(np.mean(values < edges[1]))


@pytest.mark.parametrize("test", [ll.ks_test, ll.ad_test, ll.cvm_test])
def test_a_few_old_survivors_do_not_hide_a_misfit(test):
    rng = np.random.default_rng(1)
    lives, ages = 4100 * rng.weibull(2.9, 2004), np.r_[rng.uniform(500, 1700, 2000), [4100] * 4]
    sample = ll.Sample(np.minimum(lives, ages), censored=lives > ages)
    wrong, right = (test(ll.fit(sample, name), resamples=39) for name in ("exponential", "weibull"))
    assert wrong.pvalue == 1 / 40 and right.pvalue > 0.05
    assert "The comparison ends at 1" in wrong.notes[1]


def test_nondetects_of_two_samples_tie_at_their_limit():
    def below(values, limit):
        return ll.Sample.intervals(np.where(np.array(values) <= limit, -np.inf, values), values)

    first, second = (
        [2] * 5 + [2.4, 2.9, 3.3, 4.1, 5.6],
        [2, 2.7, 3.8, 4.6, 5.2, 6.9, 7.7, 9.4, 12.5],
    )
    test = ll.ks_test(below(first, 2), below(second, 2))
    assert test.statistic == pytest.approx(26 / 45)
    assert test.pvalue == pytest.approx(0.0603, abs=4 * test.monte_carlo_error)  # of all splits
    with pytest.raises(ll.DataError, match="several limits"):
        ll.ks_test(below(first, 2), below(second, 2.7))


@pytest.mark.parametrize("direction", [np.ceil, np.floor])
@pytest.mark.parametrize("test", [ll.ad_test, ll.cvm_test, ll.chi_square_test])
def test_rounding_up_or_down_does_not_count_against_a_true_model(test, direction):
    # The ideal sample of 1,500.
    x = stats.lognorm.ppf((np.arange(1500) + 0.5) / 1500, 0.5, scale=6)
    assert test(ll.fit(direction(x), "lognormal"), resamples=99).pvalue > 0.2
    assert test(ll.fit(direction(x), "weibull"), resamples=99).pvalue == 0.01


@pytest.mark.parametrize("test", [ll.ks_test, ll.ad_test, ll.cvm_test])
@pytest.mark.parametrize("options", [{"resolution": -5}, {"resolution": 1}, {"resamples": 0}])
def test_no_argument_is_ignored(test, options):
    with pytest.raises(ValueError, match=next(iter(options))):
        test(ll.fit([1, 2, 4, 8], "exponential"), "known", **options)


def test_many_young_survivors_do_not_hide_a_misfit_among_the_old():
    rng = np.random.default_rng(1)
    failures = np.r_[rng.normal(1000, 30, 30), rng.normal(2000, 30, 30)]
    values = np.r_[failures, rng.uniform(2100, 2500, 20), rng.uniform(1, 50, 1500)]
    fit = ll.fit(ll.Sample(values, censored=np.arange(len(values)) >= 60), "weibull")
    assert ll.cvm_test(fit, resamples=39).pvalue == 1 / 40


def test_under_right_truncation_the_resamples_lose_their_trend():
    rng = np.random.default_rng(1)
    seen = rng.uniform(0.4, 1, 50)
    x, limits = stats.weibull_min.ppf([rng.uniform(0, seen), seen], 1.5)
    fit = ll.fit(ll.Sample(x, right_truncation=limits), "weibull")
    null = ll.cvm_test(fit, resamples=199, seed=1).null_distribution
    refits = fit.refit(ll.resample(fit, 199, 1))
    visible = fit.family.cdf(limits, *refits.arguments).mean(axis=1)[refits.converged]
    assert np.corrcoef(visible, np.log(null))[0, 1] == pytest.approx(0, abs=1e-6)


def test_a_slow_family_gets_fewer_resamples_unless_a_mark_depends_on_them():
    fit = ll.fit(B.censor(1000), "gamma")
    assert ll.ad_test(fit).resamples == 1999
    assert stages_for_a_distance(9999, fit) == [9999]
    assert stages_for_a_distance(USUAL_9999, ll.fit(fit.sample, "weibull")) == [9999]
    with in_an_exercise():
        assert stages_for_a_distance(USUAL_9999, fit) == [9999]


def test_a_large_sample_stops_early_only_if_the_verdict_is_certain():
    fits = (ll.fit(np.random.default_rng(seed).normal(size=201), "normal") for seed in range(40))
    by_pvalue = {ll.ad_test(fit, resamples=199).pvalue: fit for fit in fits}
    close, clear = (by_pvalue[min(by_pvalue, key=lambda p: abs(p - aim))] for aim in (0.05, 0.5))
    assert ll.ad_test(clear).resamples == 999
    assert ll.ad_test(clear, resamples=1500).resamples == 1500
    assert len(ll.ad_test(close).null_distribution) == 9999
