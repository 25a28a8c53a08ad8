import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import likelab as ll
from likelab._inference.nesting import nesting

PAYMENTS = ll.datasets.load("data_set_b")
SMALL = ll.Sample(np.random.default_rng(4).pareto(1.5, 60))
COUNTS = ll.Sample(np.random.default_rng(4).negative_binomial(6, 0.6, 150))


def fitted(model, sample=SMALL):
    return ll.fit(sample, *model) if isinstance(model, tuple) else ll.fit(sample, model)


def run(null, alternative, sample=SMALL, method="asymptotic", **options):
    fits = fitted(null, sample), fitted(alternative, sample)
    return ll.likelihood_ratio_test(*fits, method=method, **options)


@pytest.mark.parametrize(
    ("sample", "null", "alternative", "statistic", "pvalue", "tolerance"),
    [
        (PAYMENTS, ("gamma", {"mean": 1200}), "gamma", 0.34433, 0.55734, 1e-5),
        (PAYMENTS, "exponential", "gamma", 5.87343, 0.015371, 5e-6),
        (ll.datasets.load("aircondit7"), "exponential", "weibull", 0.023438, 0.87832, 1e-5),
        (
            ll.Sample(PAYMENTS.values.clip(max=3476)).truncate(50),
            "exponential",
            "weibull",
            0.7585,
            0.3838,
            5e-5,
        ),
    ],
)
def test_independently_computed_values(sample, null, alternative, statistic, pvalue, tolerance):
    test = run(null, alternative, sample)
    assert (test.statistic, test.pvalue) == pytest.approx((statistic, pvalue), abs=tolerance)
    assert (test.df, test.on_boundary) == (1, False)


@given(seed=st.integers(0, 10_000), n=st.integers(3, 50), mean=st.floats(-2, 2))
def test_a_normal_mean_gives_a_function_of_students_t(seed, n, mean):
    x = np.random.default_rng(seed).normal(size=n)
    t = stats.ttest_1samp(x, mean).statistic
    test = run(("normal", {"mean": mean}), "normal", x)
    assert test.statistic == pytest.approx(n * np.log1p(t**2 / (n - 1)), abs=1e-7)


@pytest.mark.parametrize(
    ("null", "alternative", "df"),
    [
        ("exponential", "generalized_exponential", 1),
        (("weibull", {"shape": 1}), "gamma", 1),
        (("exponential", {"rate": 0.5}), "weibull", 2),
        (("exponential", {"scale": 2}), ("weibull", {"mean": 2}), 1),
        (("exponential", {"mean": 2}), ("gamma", {"scale": 2}), 1),
        (("gamma", {"shape": 2, "scale": 1}), ("gamma", {"mean": 2}), 1),
        (("gamma", {"shape": 1, "mean": 2}), "exponential", 1),
        (("loglogistic", {"scale": 1}), "burr12", 1),
        (("loglogistic", {"scale": 1}), "burr3", 1),
        (("burr12", {"k": 1}), "loglogistic", 1),
        (("burr3", {"k": 1}), "burr12", 1),
        (("pareto", {"scale": 1}), "burr12", 1),
        (("burr12", {"c": 1}), "pareto", 1),
        (("pareto", {"shape": 1}), "loglogistic", 1),
        (("loglogistic", {"shape": 1}), "pareto", 1),
        (("burr3", {"c": 1, "k": 1}), "pareto", 2),
        (("pareto", {"shape": 0.5, "scale": 1}), "pareto", 2),
        ("exponential", (stats.exponweib, {"loc": 0}), 2),
    ],
)
def test_special_cases(null, alternative, df):
    test = run(null, alternative)
    assert (test.df, test.on_boundary) == (df, False)
    assert test.pvalue == pytest.approx(stats.chi2.sf(test.statistic, df))


def test_every_shared_model_is_one_distribution_in_all_its_families():
    from likelab._inference.nesting import _SHARED_MODELS

    letters, x = {"a": 1.7, "b": 2.3, "c": 0.8, "k": 3.1, "m": 1.4, "s": 0.6}, np.array([1, 2, 5])
    for shared in _SHARED_MODELS:
        curves = []
        for name, template in shared.items():
            params = {"mu": 0, "scale": 1}  # the lognormal's two forms write this differently
            params |= {key: letters.get(value, value) for key, value in template.items()}
            far = {key: 1e7 for key, value in params.items() if value == np.inf}
            if "scale" in far:  # the scale must keep pace with the shape
                far["scale"] = letters["b"] * 1e7 ** (1 / params.get("c", 1))
            family = ll.get_family(getattr(stats, name[12:]) if "." in name else name)
            curves.append(family.sf(x, *((params | far)[key] for key in family.parameters)))
        assert np.ptp(curves, axis=0).max() < 1e-5, shared


def test_the_only_nestings_between_whole_families():
    names = [name for name, family in ll.FAMILIES.items() if family.regular and not family.discrete]
    fits = {name: fitted(name) for name in names}
    found = {(a, b): nesting(fits[a], fits[b]) for a, b in itertools.permutations(names, 2)}
    assert {pair: where for pair, where in found.items() if where} == {
        ("exponential", "weibull"): "interior",
        ("exponential", "gamma"): "interior",
        ("exponential", "generalized_exponential"): "interior",
        ("exponential", "pareto"): "boundary",
        **{(name, "burr12_scaled"): "interior" for name in ("burr12", "loglogistic", "pareto")},
        **{(name, "burr12_scaled"): "boundary" for name in ("exponential", "weibull")},
    }


@pytest.mark.parametrize(
    ("null", "alternative", "sample"),
    [
        ("poisson", "negative_binomial", COUNTS),
        (("poisson", {"mean": 4}), ("negative_binomial", {"mean": 4}), COUNTS),
        ("exponential", "pareto", PAYMENTS),
        (("gamma", {"shape": 1}), "pareto", PAYMENTS),
    ],
)
def test_a_limit_halves_the_pvalue(null, alternative, sample):
    test = run(null, alternative, sample)
    assert test.on_boundary
    assert test.pvalue == pytest.approx(stats.norm.sf(np.sqrt(test.statistic)))
    assert "mixture" in test.notes[0]


def test_a_limit_and_a_fixed_mean_mix_one_and_two_degrees_of_freedom():
    test = run(("poisson", {"mean": 4}), "negative_binomial", COUNTS)
    assert test.pvalue == pytest.approx(stats.chi2.sf(test.statistic, [1, 2]).mean())


def test_the_geometric_is_an_inner_point():
    assert not run(("negative_binomial", {"size": 1}), "negative_binomial", COUNTS).on_boundary


@pytest.mark.parametrize(
    ("null", "alternative", "message"),
    [
        ("gamma", "weibull", "not nested.*vuong_test.*cox_test"),
        ("exponential", "lognormal", "not nested"),
        ("lognormal", "exponential", "not nested"),
        (("gamma", {"shape": 2}), "weibull", "not nested"),
        (("gamma", {"mean": 2}), "weibull", "not nested"),
        (("exponential", {"scale": 2}), ("gamma", {"mean": 3}), "not nested"),
        (("exponential", {"scale": 2}), ("pareto", {"scale": 2}), "not nested"),
        (("weibull", {"shape": 2}), ("weibull", {"shape": 3}), "not nested"),
        ("gamma", "exponential", "swapped"),
        ("pareto", "exponential", "swapped"),
        ("gamma", ("gamma", {"mean": 2}), "swapped"),
        ("weibull", "weibull", "same model"),
        ("exponential", ("gamma", {"shape": 1}), "same model"),
        ("exponential", (stats.nakagami, {"loc": 0}), "assume_nested"),
    ],
)
def test_pairs_that_have_no_such_test(null, alternative, message):
    with pytest.raises(ll.DataError, match=message):
        run(null, alternative)


@pytest.mark.parametrize(
    "other", [PAYMENTS.censor(1000), PAYMENTS.truncate(10), ll.Sample(PAYMENTS.values + 1)]
)
def test_different_samples_are_refused(other):
    with pytest.raises(ll.DataError, match="different samples"):
        ll.likelihood_ratio_test(ll.fit(PAYMENTS, "exponential"), ll.fit(other, "gamma"))


def test_the_order_of_the_rows_does_not_matter():
    null = ll.fit(PAYMENTS.values[::-1], "exponential")
    test = ll.likelihood_ratio_test(null, ll.fit(PAYMENTS, "gamma"))
    assert test.statistic == pytest.approx(5.87343, abs=1e-5)


def test_counts_against_measurements():
    with pytest.raises(ll.DataError, match="probability and a density"):
        run("poisson", "normal", COUNTS)


def test_vouching_for_a_pair():
    # The Weibull of shape 2 is the Nakagami with nu = 1.
    test = run(("weibull", {"shape": 2}), (stats.nakagami, {"loc": 0}), assume_nested=True)
    assert test.df == 1
    exponential = ll.Sample(stats.expon.ppf(np.arange(1, 200) / 200))
    with pytest.raises(ll.FitError, match="lower log-likelihood"):
        run("exponential", "normal", exponential, assume_nested=True)


def test_a_moving_support_gets_a_warning():
    sample = np.random.default_rng(1).weibull(3, 80) + 1
    assert "Wilks" in run("weibull", stats.weibull_min, sample).notes[0]
    assert run("exponential", (stats.gamma, {"loc": 0}), sample).notes == ()


def test_bootstrap_matches_the_exact_t_test_where_wilks_does_not():
    x = [0.3, 1.9, -0.4, 1.1, 2.2]
    exact = stats.ttest_1samp(x, 0).pvalue
    test = run(("normal", {"mu": 0}), "normal", x, method="bootstrap", seed=3)
    assert test.pvalue == pytest.approx(exact, abs=4 * test.monte_carlo_error)
    assert run(("normal", {"mu": 0}), "normal", x).pvalue < 0.6 * exact


def test_bootstrap_is_seeded():
    options = {"method": "bootstrap", "resamples": 99, "seed": 5}
    first, second = (run("exponential", "gamma", **options) for _ in range(2))
    assert np.array_equal(first.null_distribution, second.null_distribution)


@pytest.mark.parametrize("design", ["complete", "censored", "boundary"])
def test_a_true_null_is_rejected_5_percent_of_the_time(design):
    """The resamples are samples of the null model, so their tail gives the size of the test."""
    rng, runs = np.random.default_rng(6), 2000
    if design == "boundary":
        models, sample = ("poisson", "negative_binomial"), rng.negative_binomial(6, 0.6, 1000)
        sample = ll.Sample(np.arange(sample.max() + 1), counts=np.bincount(sample))
    else:
        models, sample = ("exponential", "weibull"), ll.Sample(rng.exponential(size=150))
        sample = sample.truncate(0.1).censor(1.5) if design == "censored" else sample
    null = run(*models, sample, method="bootstrap", resamples=runs, seed=7).null_distribution
    critical = stats.chi2.isf(0.1 if design == "boundary" else 0.05, 1)
    assert len(null) == runs
    assert np.mean(null > critical) == pytest.approx(0.05, abs=3 * np.sqrt(0.05 * 0.95 / runs))
    assert np.mean(null < 1e-6) == pytest.approx(0.5 * (design == "boundary"), abs=0.05)


def test_the_smallest_bootstrap_pvalue_rejects_at_its_level_and_is_flagged():
    fits = (ll.fit(ll.datasets.load("yarn"), family) for family in ("exponential", "weibull"))
    test = ll.likelihood_ratio_test(*fits, method="bootstrap", resamples=19, seed=1)
    assert test.pvalue == 0.05
    assert "is rejected" in test.verdict
    assert "may be far smaller" in test.notes[0]


def test_the_lognormal_is_nested_in_scipys_shifted_one():
    yarn = ll.datasets.load("yarn").values
    test = run("lognormal", stats.lognorm, yarn)
    shifted = stats.lognorm.logpdf(yarn, *stats.lognorm.fit(yarn)).sum()
    assert (test.statistic, test.df) == (pytest.approx(2 * (shifted + 631.76017), abs=1e-3), 1)
