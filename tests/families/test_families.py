import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import integrate, special, stats

import likelab as ll

TWINS = {
    "exponential": lambda a, b: ((b,), stats.expon(scale=b)),
    "weibull": lambda a, b: ((a, b), stats.weibull_min(a, scale=b)),
    "gamma": lambda a, b: ((a, b), stats.gamma(a, scale=b)),
    "lognormal": lambda a, b: ((b, a), stats.lognorm(a, scale=np.exp(b))),
    "normal": lambda a, b: ((-b, a), stats.norm(-b, a)),
    "loglogistic": lambda a, b: ((a, b), stats.fisk(a, scale=b)),
    "generalized_exponential": lambda a, b: ((a, b), stats.exponweib(a, 1, scale=b)),
    "inverse_weibull": lambda a, b: ((a, b), stats.invweibull(a, scale=b)),
    "burr12": lambda a, b: ((a, b), stats.burr12(a, b)),
    "burr12_scaled": lambda a, b: ((a, b, 7.0), stats.burr12(a, b, scale=7)),
    "burr3": lambda a, b: ((a, b), stats.burr(a, b)),
    "pareto": lambda a, b: ((a, b), stats.lomax(a, scale=b)),
    "weibull3": lambda a, b: ((a + 1, b, -2), stats.weibull_min(a + 1, -2, b)),
    "gumbel": lambda a, b: ((-b, a), stats.gumbel_r(-b, a)),
    "gev": lambda a, b: ((-b, a, 0.1 * b - 0.4), stats.genextreme(0.4 - 0.1 * b, -b, a)),
    "geometric": lambda a, b: ((1 / (1.01 + b * np.pi),), stats.geom(1 / (1.01 + b * np.pi))),
    "binomial": lambda a, b: ((round(9 * a), b / 8.7), stats.binom(round(9 * a), b / 8.7)),
    "poisson": lambda a, b: ((b,), stats.poisson(b)),
    "negative_binomial": lambda a, b: ((b, a), stats.nbinom(a, a / (a + b))),
}
LEVELS = np.array([0.001, 0.1, 0.45, 0.9, 0.999])
each_family = pytest.mark.parametrize("name", ll.FAMILIES)


@each_family
@given(st.floats(0.3, 8), st.floats(0.3, 8))
def test_formulas_agree_with_scipy(name, a, b):
    family, (params, twin) = ll.get_family(name), TWINS[name](a, b)
    x = twin.ppf(LEVELS)
    assert_allclose(family.quantile(LEVELS, *params), x, rtol=1e-8, atol=1e-12)
    density = twin.pmf if family.discrete else twin.pdf
    assert_allclose(family.pdf(x, *params), density(x), rtol=1e-8)
    assert_allclose(family.cdf(x, *params), twin.cdf(x), rtol=1e-8)
    assert_allclose(family.sf(x, *params), twin.sf(x), rtol=1e-8)
    between = np.exp(family.log_between(x[:-1], x[1:], *params))
    assert_allclose(between, np.diff(twin.cdf(x)), rtol=1e-7)


@each_family
def test_mean_and_random_draws(name):
    family, (params, twin) = ll.get_family(name), TWINS[name](3.0, 2.0)
    assert family.mean(*params) == pytest.approx(twin.mean(), rel=1e-7)
    draws = family.random(np.random.default_rng(1), 10_000, *params)
    point = twin.ppf(0.7)
    assert np.mean(draws <= point) == pytest.approx(twin.cdf(point), abs=0.02)  # 4 standard errors


@each_family
def test_ends_of_the_support(name):
    family, (params, twin) = ll.get_family(name), TWINS[name](3.0, 2.0)
    assert family.cdf([-np.inf, np.inf], *params).tolist() == [0, 1]
    assert family.sf([-np.inf, np.inf], *params).tolist() == [1, 0]
    assert family.pdf([-np.inf, np.inf], *params).tolist() == [0, 0]
    assert_allclose(family.support(*params), twin.support())


@pytest.mark.parametrize("name", ["loglogistic", "inverse_weibull", "pareto", "burr3", "burr12"])
def test_a_heavy_tail_has_an_infinite_mean(name):
    assert ll.get_family(name).mean(0.8, 1.0) == np.inf


def test_gamma_tails_beyond_the_range_of_floating_point():
    gamma = ll.get_family("gamma")
    # With shape 3, S(x) = exp(-x) (1 + x + x^2 / 2).
    assert gamma.logsf(2000, 3, 1) == pytest.approx(-2000 + np.log(1 + 2000 + 2000**2 / 2))
    integral = integrate.quad(lambda u: u**299 * np.exp(-2 * u), 0, 1)[0]
    expected = 300 * np.log(2) + np.log(integral) - special.gammaln(300)
    assert gamma.logcdf(2, 300, 1) == pytest.approx(expected, abs=1e-6)


def test_an_unknown_family_gets_a_suggestion():
    with pytest.raises(ValueError, match="Did you mean 'weibull'"):
        ll.get_family("wiebull")
    with pytest.raises(ValueError, match="without arguments"):
        ll.get_family(stats.norm(0, 1))


@each_family
def test_an_interval_far_in_the_upper_tail_keeps_its_digits(name):
    family, (params, twin) = ll.get_family(name), TWINS[name](3.0, 2.0)
    lower, upper = family.isf(np.array([1e-9, 1e-13]), *params)
    between = np.exp(family.log_between(lower, upper, *params))
    assert between == pytest.approx(twin.sf(lower) - twin.sf(upper), rel=1e-5, abs=0)


@pytest.mark.parametrize("shape", [0.05, 1.0, 4.0, 35.0, 150.0, 400.0])
@pytest.mark.parametrize("kind", ["survival", "distribution", "between"])
def test_the_gammas_derivatives_are_those_of_scipys_tails(kind, shape):
    x = stats.gamma.ppf(np.r_[1e-9, np.linspace(0.02, 0.98, 14), 1 - 1e-7], shape, scale=3)
    ends = (x[:-1], x[1:]) if kind == "between" else (x,)

    def loglik(u, v):
        twin = stats.gamma(shape * np.exp(u), scale=3 * np.exp(v))
        tails = {"survival": twin.sf(x), "distribution": twin.cdf(x)}
        return np.log(tails.get(kind, np.diff(twin.cdf(x)))).sum()

    h = 1e-3 / max(shape, 1) ** 0.5
    g = np.array([[loglik(u, v) for v in (-h, 0, h)] for u in (-h, 0, h)])
    slope, bend = np.array([-1, 0, 1]) / (2 * h), np.array([1, -2, 1]) / h**2
    expected = (
        g[1, 1],
        slope @ g[:, 1],
        slope @ g[1],
        bend @ g[:, 1],
        slope @ g @ slope,
        bend @ g[1],
    )
    sums = ll.get_family("gamma").derivatives(kind, [e[None] for e in ends], ends[0][None] ** 0)
    with np.errstate(all="ignore"):
        assert_allclose(sums(np.array([shape]), np.array([3.0]))[:, 0], expected, 1e-4, 1e-4)
