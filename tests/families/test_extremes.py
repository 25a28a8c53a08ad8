"""weibull3, gumbel, gev and geometric. Expected values are from SciPy or a closed form."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import likelab as ll
from stress_cases import SWEEP_SIZES, run_case

rng = np.random.default_rng(3)
LIVES = 500 + 300 * rng.weibull(2.5, 60)
MAXIMA = stats.genextreme(-0.2, 50, 10).rvs(80, random_state=rng)
SKEWED = np.array([101, 102, 104, 105, 109, 113, 118, 127, 140, 163, 198, 270])


def test_estimates_agree_with_scipy():
    shape, location, scale = stats.weibull_min.fit(LIVES, 2.5, loc=500, scale=300)
    three = ll.fit(LIVES, "weibull3")
    assert_allclose(three.arguments, [shape, scale, location], rtol=1e-4)
    assert "interior peak" in three.notes[0]
    c, location, scale = stats.genextreme.fit(MAXIMA, -0.2, loc=50, scale=10)
    assert_allclose(ll.fit(MAXIMA, "gev").arguments, [location, scale, -c], rtol=1e-3)
    assert_allclose(ll.fit(MAXIMA, "gumbel").arguments, stats.gumbel_r.fit(MAXIMA), rtol=1e-6)
    assert ll.fit(ll.Sample([1, 2, 6], censored=[0, 0, 1]), "geometric").params[
        "p"
    ] == pytest.approx(2 / 8)


def test_a_return_level_has_its_profile_interval():
    fit = ll.fit(MAXIMA, "gev")
    for level in fit.quantile_interval(0.99):

        def loss(rest, level=level):
            location = level - stats.genextreme.ppf(0.99, -rest[1], 0, rest[0])
            return min(stats.genextreme.nnlf((-rest[1], location, rest[0]), MAXIMA), 1e9)

        lowest = optimize.minimize(loss, [(level - 50) / 7.5, 0.2], method="Nelder-Mead").fun
        assert 2 * (fit.loglik + lowest) == pytest.approx(stats.chi2.ppf(0.95, 1), abs=1e-2)


def test_the_simpler_families_are_nested_in_them():
    for narrow, wide, held in (
        ("gumbel", "gev", {"shape": 0}),
        ("weibull", "weibull3", {"location": 0}),
    ):
        null = ll.fit(MAXIMA, narrow)
        assert ll.fit(MAXIMA, wide, held).loglik == pytest.approx(null.loglik)
        assert ll.likelihood_ratio_test(null, ll.fit(MAXIMA, wide)).df == 1


@pytest.mark.parametrize(
    ("values", "family"), [(SKEWED, "pearson3"), (-SKEWED, stats.pearson3), (SKEWED, "weibull3")]
)
def test_an_unbounded_likelihood_is_no_maximum(values, family):
    with pytest.raises(ll.FitError, match="grows without limit"):
        ll.fit(values, family)


def test_the_geometric_starts_at_one():
    with pytest.raises(ll.DataError, match="1, 2, 3"):
        ll.fit([0, 2], "geometric")
    with pytest.raises(ll.FitError, match="p runs away to 1"):
        ll.fit([1, 1], "geometric")


def test_scipy_families_by_name():
    assert ll.get_family("genpareto") == ll.get_family(stats.genpareto)
    assert ll.get_family("scipy.stats.gamma").parameters == ("a", "loc", "scale")
    with pytest.raises(ValueError, match="There is no family"):
        ll.get_family("binom")


@pytest.mark.release
def test_each_on_every_kind_of_sample():
    outcomes = [run_case(number, [12, 50, 300], "special") for number in range(48)]
    assert [case for case in outcomes if case[0] not in ("fitted", "no maximum", "no data")] == []
    assert sum(outcome == "fitted" for outcome, _ in outcomes) > 35


def test_a_peak_just_above_the_gumbel_limit_is_found():
    outcome, description = run_case(592, SWEEP_SIZES, "special")
    assert outcome == "fitted", description


def test_a_shape_that_the_data_cannot_bound_has_open_ends():
    x = 30 + 100 * np.random.default_rng(0).weibull(2.5, 12)
    fit = ll.fit(x, "weibull3")
    # The limits are the shifted exponential, at a shape of 1, and the Gumbel law of minima.
    for limit in stats.expon, stats.gumbel_l:
        assert 2 * (fit.loglik - limit.logpdf(x, *limit.fit(x)).sum()) < stats.chi2.ppf(0.95, 1)
    assert fit.interval("shape") == (0, np.inf)


def test_an_end_just_short_of_the_unbounded_shapes_is_kept():
    x = 30 + 100 * np.random.default_rng(2).weibull(2.5, 30)
    fit = ll.fit(x, "weibull3")
    lower, _ = fit.interval("shape")
    held = stats.weibull_min.fit(x, fc=lower, loc=x.min() - 1, scale=100)
    fall = fit.loglik - stats.weibull_min.logpdf(x, *held).sum()
    assert lower > 1 and 2 * fall == pytest.approx(stats.chi2.ppf(0.95, 1), abs=1e-3)


def test_a_spike_on_the_only_exact_value_is_no_maximum():
    sample = ll.Sample.intervals([5.67e-4, -np.inf], [5.67e-4, 5.41e-4], counts=[1, 4])
    with pytest.raises(ll.FitError, match="no finite maximum"):
        ll.fit(sample, "gev")
