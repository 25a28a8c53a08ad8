import pickle

import numdifftools
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import optimize, stats

import likelab as ll
from stress_cases import SWEEP_SIZES, run_case

INF = np.inf
HOURS = ll.datasets.load("aircondit7").values
LIFETIMES = [name for name, family in ll.FAMILIES.items() if family.regular and not family.discrete]
WITH_SCALE = [name for name in LIFETIMES if not name.startswith("burr")]


def mixed_sample(unit=1.0):
    """Every kind of row and of window at once."""
    x = np.random.default_rng(4).lognormal(0, 1, 40) + 0.05
    lower = np.r_[x, 2, 3, -INF, -INF, 0.5, 1]
    upper = np.r_[x, INF, INF, 0.4, 1, 0.9, 4]
    left, right = np.full(46, -INF), np.full(46, INF)
    left[:10], right[5:15] = x[:10] / 3, x[5:15] * 4
    return ll.Sample.intervals(unit * lower, unit * upper, None, unit * left, unit * right)


@pytest.mark.parametrize("family", LIFETIMES)
def test_score_and_information_agree_with_numdifftools_at_every_iterate(family):
    fit = ll.fit(mixed_sample(), family)

    def loglik(params):
        return fit.loglik_at(**dict(zip(fit.free, np.ravel(params), strict=True)))

    step = numdifftools.MaxStepGenerator(base_step=0.02, num_steps=5)
    assert_allclose(fit.information, ll.observed_information(loglik, fit.arguments), rtol=1e-4)
    for estimate, value, score, information in fit.trace:
        assert value == pytest.approx(loglik(estimate))
        assert_allclose(score, numdifftools.Gradient(loglik, step=step)(estimate), 1e-5, 1e-5)
        assert_allclose(information, ll.observed_information(loglik, estimate), 1e-3, 1e-3)


@pytest.mark.parametrize("family", WITH_SCALE)
@pytest.mark.parametrize("unit", [1e-6, 1e9])
def test_units_change_only_the_scale(family, unit):
    plain, rescaled = ll.fit(mixed_sample(), family), ll.fit(mixed_sample(unit), family)
    levels = [0.1, 0.5, 0.9]
    assert_allclose(rescaled.quantile(levels), unit * plain.quantile(levels), rtol=1e-6)
    assert rescaled.loglik == pytest.approx(plain.loglik - 40 * np.log(unit), abs=1e-8)
    expected = unit * np.array(plain.quantile_interval(0.5, method="wald"))
    assert_allclose(rescaled.quantile_interval(0.5, method="wald"), expected, rtol=1e-4)


@given(
    st.integers(0, 999),
    st.floats(0.2, 50),
    st.sampled_from([(3, 3), (20, 20), (100, 5), (400, 20)]),
)
def test_weibull_solves_its_profile_equation(seed, true_shape, design):
    n, failures = design
    x = np.sort(np.random.default_rng(seed).weibull(true_shape, n))
    x = np.minimum(x / x[failures - 1], 1)

    def equation(shape):
        return 1 / shape + np.log(x[:failures]).mean() - np.average(np.log(x), weights=x**shape)

    fit = ll.fit(ll.Sample(x, censored=np.arange(n) >= failures), "weibull")
    assert fit.params["shape"] == pytest.approx(optimize.brentq(equation, 0.01, 1e6), rel=1e-7)


@pytest.mark.parametrize(
    ("sample", "family", "message"),
    [
        ([5, 5, 5], "weibull", "shape runs away to infinity"),
        ([5, 5, 5], "gamma", "shape runs away to infinity"),
        ([7], "normal", "sigma runs away to 0"),
        (ll.Sample([1, 2], censored=[1, 1]), "exponential", "scale runs away to infinity"),
        (ll.Sample([1, 2], censored=[1, 1]), "lognormal", "mu runs away to infinity"),
        (ll.Sample.intervals([0, 0], [1, 2]), "gamma", "scale runs away to 0"),
        (ll.Sample([13760, 13467, 12011, 7798], [0, 1, 1, 1]), "weibull", "shape runs away"),
        (ll.Sample.grouped([0, 1, INF], [4, 6]), "weibull", "no single finite maximum"),
        (ll.Sample.grouped([0, 1, INF], [4, 6]), "gamma", "no single finite maximum"),
        (ll.Sample.intervals([1, 2], [3, 4]), "lognormal", "sigma runs away to 0"),
        (HOURS, "pareto", "fit 'exponential'"),
        ([0, 0, 0], "poisson", "mean runs away to 0"),
        (ll.datasets.load("horse_kicks"), "negative_binomial", "fit 'poisson'"),
        (ll.datasets.load("danish_fire"), "gamma", "shape runs away to 0"),
        (np.linspace(0, 1, 20), stats.t, "df runs away to infinity"),
    ],
)
def test_no_finite_maximum(sample, family, message):
    with pytest.raises(ll.FitError, match=message):
        ll.fit(sample, family)


@pytest.mark.parametrize(
    ("values", "family"),
    [([3, 0, 1], "weibull"), ([3, -2], "gamma"), ([1, 2.5], "poisson"), ([1, -1], "poisson")],
)
def test_impossible_values_name_their_row(values, family):
    with pytest.raises(ll.DataError, match="Row 2"):
        ll.fit(values, family)


@pytest.mark.parametrize(
    ("fixed", "message"),
    [
        ({"mu": 1}, "Cannot fix 'mu'"),
        ({"shape": -1}, "must be positive"),
        ({"shape": "one"}, "finite number"),
        ({"shape": 1, "scale": 1, "mean": 1}, "Too much"),
    ],
)
def test_bad_fixed_values(fixed, message):
    with pytest.raises(ValueError, match=message):
        ll.fit(HOURS, "weibull", fixed=fixed)


@pytest.mark.parametrize("family", LIFETIMES)
def test_fixing_the_mean_at_its_estimate_changes_nothing(family):
    free = ll.fit(mixed_sample(), family)
    held = ll.fit(mixed_sample(), family, fixed={"mean": free.mean})
    assert_allclose(held.arguments, free.arguments, rtol=1e-5)
    assert len(held.free) == len(free.free) - 1


def test_a_fully_specified_model():
    fit = ll.fit(HOURS, "weibull", fixed={"shape": 2, "scale": 70})
    assert fit.loglik == pytest.approx(stats.weibull_min.logpdf(HOURS, 2, scale=70).sum())
    assert fit.aic == fit.bic == -2 * fit.loglik
    assert "Nothing was estimated" in fit._repr_html_()


def test_zero_truncated_poisson():
    counts = [1, 1, 1, 2, 2, 4]
    expected = optimize.brentq(lambda m: m / -np.expm1(-m) - np.mean(counts), 0.1, 5)
    assert ll.fit(ll.Sample(counts, left_truncation=1), "poisson").mean == pytest.approx(expected)


def test_other_containers():
    assert ll.fit(pd.Series(HOURS), "exponential").mean == pytest.approx(HOURS.mean())
    data = stats.CensoredData(HOURS, left=[10], right=[50, 300], interval=[[20, 40]])
    shape, _, scale = stats.weibull_min.fit(data, floc=0)
    assert_allclose(ll.fit(data, "weibull").arguments, [shape, scale], rtol=1e-4)


@pytest.mark.parametrize("unit", [1e-6, 1, 1e9])
@pytest.mark.parametrize("twin", [stats.cauchy, stats.gumbel_r, stats.genextreme, stats.lognorm])
def test_scipy_families(twin, unit):
    yarn = ll.datasets.load("yarn").values
    *shapes, loc, scale = twin.fit(yarn / 100)
    expected = [*shapes, 100 * unit * loc, 100 * unit * scale]
    assert_allclose(ll.fit(unit * yarn, twin).arguments, expected, rtol=2e-3)


def test_a_scipy_family_on_incomplete_data_matches_the_built_in_one():
    ours = ll.fit(mixed_sample(), "weibull")
    theirs = ll.fit(mixed_sample(), stats.weibull_min, fixed={"loc": 0})
    assert theirs.loglik == pytest.approx(ours.loglik)
    assert theirs.se["c"] == pytest.approx(ours.se["shape"], rel=1e-4)
    assert_allclose(theirs.quantile_interval(0.5), ours.quantile_interval(0.5), rtol=1e-5)


def test_a_maximum_on_the_edge_of_the_support_has_no_standard_errors():
    fit = ll.fit(HOURS, stats.uniform)
    assert_allclose(fit.arguments, [3, 207], rtol=1e-6)
    assert np.isnan(fit.se["loc"])
    assert "edge of the support" in repr(fit)
    with pytest.raises(ll.FitError, match="irregular"):
        ll.fit(HOURS, stats.laplace).interval("loc")


@pytest.mark.parametrize("n", [5, 6, 23, 301])
def test_a_corner_is_not_taken_for_a_smooth_peak(n):
    x = np.random.default_rng(n).laplace(size=n)
    fit = ll.fit(x, stats.laplace)
    assert fit.loglik == pytest.approx(stats.laplace.logpdf(x, *stats.laplace.fit(x)).sum())
    assert np.isnan(fit.se["loc"])


def test_an_unbounded_three_parameter_likelihood_is_refused():
    with pytest.raises(ll.FitError, match="loc runs away"):
        ll.fit(HOURS, stats.gamma)


def test_corrected_distribution_is_the_shifted_exponential():
    fit = ll.fit(ll.Sample(HOURS).truncate(20), "exponential")
    twin, x = stats.expon(20, fit.mean), np.array([5, 20, 30, 400, INF])
    assert_allclose(fit.corrected_cdf(x), twin.cdf(x))
    assert_allclose(fit.corrected_pdf(x), twin.pdf(x))
    assert_allclose(fit.hazard([0, 1e5]), 1 / fit.mean)


def test_a_fit_is_immutable_and_can_be_pickled():
    fit = ll.fit(HOURS, "gamma", fixed={"mean": 60})
    assert pickle.loads(pickle.dumps(fit)).se == fit.se
    with pytest.raises(AttributeError):
        fit.loglik = 0
    with pytest.raises(TypeError):
        fit.params["shape"] = 1


@pytest.mark.parametrize("family", ["weibull", "gamma", "lognormal"])
def test_a_batch_gives_the_same_as_one_fit_at_a_time(family):
    rng = np.random.default_rng(2)
    lifetimes, limits = rng.weibull(1.5, (2, 12, 30)) + 0.1
    limits[0] = INF
    values, censored = np.minimum(lifetimes, limits), lifetimes > limits
    fits = ll.fit_batch(ll.Batch.of(values, censored, left_truncation=0.1), family)
    assert fits.converged.all()
    for estimate, *columns in zip(fits.estimates, values, censored, strict=True):
        alone = ll.fit(ll.Sample(*columns, left_truncation=0.1), family)
        assert_allclose(estimate, alone.arguments, rtol=1e-5)


@pytest.mark.parametrize("number", [4360, 7633, 9660])
def test_rounding_error_in_a_narrow_window_does_not_hide_the_peak(number):
    outcome, description = run_case(number, SWEEP_SIZES)
    assert outcome == "fitted", description


@pytest.mark.release
def test_every_family_on_every_kind_of_sample():
    outcomes = [run_case(number, sizes=[5, 12, 50, 300]) for number in range(20_000, 20_312)]
    acceptable = ("fitted", "no maximum", "no data")
    assert [case for case in outcomes if case[0] not in acceptable] == []
    assert sum(outcome == "fitted" for outcome, _ in outcomes) > 250


def test_the_rate_in_the_table_can_be_read_but_is_no_parameter():
    fit = ll.fit(HOURS, "exponential")
    assert fit.params["rate"] == pytest.approx(24 / 1539)
    assert fit.se["rate"] == pytest.approx(24 / 1539 / np.sqrt(24))
    assert list(fit.params) == list(fit.se) == ["scale"]
    assert ll.Distribution("exponential", **fit.params).params["rate"] == fit.params["rate"]
    assert pickle.loads(pickle.dumps(fit)).params["rate"] == fit.params["rate"]
    with pytest.raises(KeyError, match="shape, scale"):
        ll.fit(HOURS, "weibull").params["rate"]


@pytest.mark.parametrize("family", ["gamma", "lognormal"])
def test_a_long_flat_likelihood_has_the_peak_of_its_tally(family):
    rng = np.random.default_rng(0)
    life, entry = rng.gamma(6, 13, 4000).round() + 1, rng.integers(1, 40, 4000)
    rows = np.array([np.minimum(life, entry + 7), life > entry + 7, entry])[:, life > entry]
    (time, censored, start), counts = np.unique(rows, axis=1, return_counts=True)
    tally = ll.fit(ll.Sample(time, censored, counts, start), family)
    nudged = ll.Sample(rows[0] * rng.uniform(1, 1 + 1e-9, rows.shape[1]), rows[1], None, rows[2])
    assert_allclose(ll.fit(nudged, family).arguments, tally.arguments, rtol=1e-5)


def test_a_long_sorted_sample_reaches_scipys_estimate():
    x = np.sort(np.random.default_rng(0).lognormal(3, 0.5, 30_000))
    assert_allclose(ll.fit(x, "lognormal").arguments, stats.norm.fit(np.log(x)), rtol=1e-9)
    shape, scale = ll.fit(x, "weibull").arguments
    assert np.mean((x / scale) ** shape) == pytest.approx(1, abs=1e-9)
    assert shape * np.mean(np.log(x) * ((x / scale) ** shape - 1)) == pytest.approx(1, abs=1e-8)


def test_a_level_stretch_between_two_middle_values_has_no_standard_error():
    x = np.random.default_rng(77).gamma(3, 10, 60) + 2
    assert np.isnan(ll.fit(x, stats.laplace).se["loc"])
