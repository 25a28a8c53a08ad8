"""Expected values are from R 4.2 (glm, survreg, numDeriv) or closed forms."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import optimize, special, stats

import likelab as ll

DROP = stats.chi2.ppf(0.95, 1) / 2
POSITIVE = (0, None)
HOURS = ll.datasets.load("aircondit7").values

DOSE = np.array([1.6907, 1.7242, 1.7552, 1.7842, 1.8113, 1.8369, 1.861, 1.8839])
EXPOSED, KILLED = np.array([[59, 60, 62, 56, 63, 59, 62, 60], [6, 13, 18, 28, 52, 53, 61, 60]])
MOVEMENTS, INTERVALS = np.arange(8), [182, 41, 12, 2, 2, 0, 0, 1]
Z = 1000 / (np.repeat([150, 170, 190, 220], 10) + 273.2)
MOTORETTES = ll.Sample(
    np.repeat(
        [
            8064,
            1764,
            2772,
            3444,
            3542,
            3780,
            4860,
            5196,
            5448,
            408,
            1344,
            1440,
            1680,
            408,
            504,
            528,
        ],
        [10, 1, 1, 1, 1, 1, 1, 1, 3, 2, 2, 1, 5, 2, 3, 5],
    ),
    censored=np.repeat([1, 0, 1, 0, 1, 0, 1], [10, 7, 3, 5, 5, 5, 5]),
)


def beetles(link=special.expit, **options):
    def loglik(a, b):
        return ll.loglik_terms(KILLED, "binomial", n=EXPOSED, p=link(a + b * DOSE))

    return ll.fit_likelihood(loglik, {"a": 0, "b": 0}, **options)


def zero_inflated(p, rate):
    return np.log(p * (MOVEMENTS == 0) + (1 - p) * stats.poisson.pmf(MOVEMENTS, rate))


def inflated_fit(counts=INTERVALS, **options):
    start, bounds = {"p": 0.5, "rate": 1}, {"p": (0, 1), "rate": POSITIVE}
    return ll.fit_likelihood(zero_inflated, start, bounds, counts=counts, **options)


def assert_fit(fit, estimates, errors, loglik):
    assert_allclose(fit.arguments, estimates, rtol=3e-6)
    assert_allclose(list(fit.se.values()), errors, rtol=2e-4)
    assert fit.loglik == pytest.approx(loglik, abs=1e-5)


@pytest.mark.parametrize(
    ("link", "estimates", "errors", "loglik"),
    [
        (special.expit, [-60.71745, 34.27033], [5.1807, 2.9121], -18.71513),
        (special.ndtr, [-34.93526, 19.72793], [2.6395, 1.4841], -18.15890),
        (lambda z: -np.expm1(-np.exp(z)), [-39.57231, 22.04117], [3.2290, 1.7931], -14.82224),
    ],
)
def test_dose_response(link, estimates, errors, loglik):
    assert_fit(beetles(link), estimates, errors, loglik)


def test_the_dose_that_kills_half():
    fit = beetles()
    half = ll.delta_method(fit, lambda a, b: -a / b)
    assert_allclose([half.estimate, half.se], [1.771721, 0.003858], atol=1e-6)
    assert half.upper - half.lower == pytest.approx(2 * 1.959964 * half.se)
    ends = fit.interval(lambda **params: -params["a"] / params["b"])
    assert_allclose(ends, [1.763982, 1.779187], atol=1e-6)
    assert_allclose(fit.profile(lambda a, b: -a / b, ends), fit.loglik - DROP, atol=1e-5)


def test_the_three_tests():
    fit = beetles()
    null = fit.holding({"b": 0})
    assert null.params == pytest.approx(beetles(fixed={"b": 0}).params)
    assert ll.wald_test(fit, {"b": 0}).statistic == pytest.approx(138.49, abs=0.005)
    assert 2 * (fit.loglik - null.loglik) == pytest.approx(272.970, abs=0.001)
    score = ll.score_test(null)
    assert score.statistic == pytest.approx(227.580, abs=0.001) and score.df == 1
    both = ll.wald_test(fit, {"a": -60, "b": 34})
    d = np.subtract(fit.arguments, [-60, 34])
    assert both.df == 2 and both.statistic == pytest.approx(d @ fit.information @ d, rel=1e-6)
    with pytest.raises(ValueError, match="follows from the rest"):
        ll.wald_test(fit, {"b": 0, (lambda b: 2 * b): 0})
    with pytest.raises(ValueError, match="holds nothing"):
        ll.score_test(fit)


def test_mixtures_of_counts():
    fit = inflated_fit()
    assert_fit(fit, [0.577077, 0.847278], [0.06814, 0.15133], -190.43700)
    assert fit.n == 240 and fit.bic == pytest.approx(2 * 190.437 + 2 * np.log(240))
    assert 2 * (fit.loglik - fit.holding({"p": 0}).loglik) == pytest.approx(21.2133, abs=1e-4)

    def two_poissons(weight, rates):
        return np.log(stats.poisson.pmf(MOVEMENTS[:, None], rates) @ [weight, 1 - weight])

    start, bounds = {"weight": 0.5, "rates": [0.2, 2]}, {"rates": POSITIVE, "weight": (0, 1)}
    fit = ll.fit_likelihood(two_poissons, start, bounds, counts=INTERVALS)
    assert_fit(fit, [0.938801, 0.230182, 2.324197], [0.05181, 0.06111, 1.0094], -186.98931)
    assert fit.free == ("weight", "rates[0]", "rates[1]") and fit.params["rates"].shape == (2,)
    again = ll.fit_likelihood(two_poissons, fit.params, bounds, {"rates[1]": 2}, INTERVALS)
    assert again.loglik == pytest.approx(fit.profile("rates[1]", 2))


def test_censored_regression():
    def lognormal(a, b, sigma):
        return ll.loglik_terms(MOTORETTES, "lognormal", mu=a + b * Z, sigma=sigma)

    def weibull(a, b, spread):
        return ll.loglik_terms(MOTORETTES, "weibull", shape=1 / spread, scale=np.exp(a + b * Z))

    fit = ll.fit_likelihood(lognormal, {"a": 0, "b": 0, "sigma": 1}, {"sigma": POSITIVE})
    assert_fit(fit, [-13.85983, 9.927013, 0.596790], [2.18007, 1.00546, 0.10902], -148.53743)
    median = ll.delta_method(fit, lambda a, b: np.exp(a + b * 1000 / 403.2))
    assert_allclose([median.estimate, median.se], [47133, 16125], atol=1)
    fit = ll.fit_likelihood(weibull, {"a": 0, "b": 0, "spread": 1})
    assert_fit(fit, [-13.35527, 9.725981, 0.325445], [1.50073, 0.69639, 0.06837], -146.25440)


@pytest.mark.parametrize(
    ("family", "mean", "se"),
    [
        ("exponential", 1074.5845, 130.454),
        ("gamma", 922.7205, 152.091),
        ("weibull", 820.8241, 157.266),
        ("lognormal", 740.0745, 143.676),
        ("pareto", 730.1984, 146.941),
    ],
)
def test_limited_means(family, mean, se):
    fit = ll.fit(ll.datasets.load("data_set_b"), family)
    assert_allclose(fit.limited_mean([-1, 0, 2000, np.inf]), [-1, 0, mean, fit.mean], rtol=1e-7)
    found = ll.delta_method(fit, lambda **p: ll.Distribution(family, **p).limited_mean(2000))
    assert found.se == pytest.approx(se, abs=0.001)


def test_limited_means_of_counts_and_of_signed_values():
    k = np.arange(60)
    expected = np.minimum(k, 2.5) @ stats.poisson.pmf(k, 3)
    assert ll.Distribution("poisson", mean=3).limited_mean(2.5) == pytest.approx(expected)
    assert ll.Distribution("normal", mu=0, sigma=1).limited_mean(0) == pytest.approx(-0.39894228)


@settings(derandomize=True, max_examples=12, deadline=None)
@given(st.sampled_from(["weibull", "gamma", "loglogistic"]), st.integers(0, 99), st.floats(-9, 9))
def test_a_family_written_by_hand_is_that_family(family, seed, power):
    x = np.random.default_rng(seed).weibull(2, 60) * 10**power
    sample = ll.Sample(x).truncate(np.quantile(x, 0.1)).censor(np.quantile(x, 0.8), inclusive=False)
    theirs = ll.fit(sample, family)
    ours = ll.fit_likelihood(
        lambda **params: ll.loglik_terms(sample, family, **params),
        {"shape": 1, "scale": x.max()},
        dict.fromkeys(theirs.free, POSITIVE),
    )
    assert_allclose(ours.arguments, theirs.arguments, rtol=1e-6)
    assert_allclose(ours.cov, theirs.cov, rtol=3e-4)
    assert_allclose(ll.sandwich_covariance(ours), ll.sandwich_covariance(theirs), rtol=3e-4)
    assert_allclose(ours.interval("shape"), theirs.interval("shape"), rtol=1e-5)
    mean = theirs.interval(lambda shape, scale: theirs.family.mean(shape, scale))
    assert_allclose(mean, theirs.interval("mean"), rtol=1e-5)


@pytest.mark.parametrize("unit", [1e-8, 1, 1e8])
def test_least_squares_in_any_units_has_whites_errors(unit):
    rng = np.random.default_rng(1)
    X = np.column_stack([np.ones(50), unit * (100 + rng.normal(size=50))])
    y = rng.normal(size=50) * np.linspace(0.2, 2, 50)
    fit = ll.fit_likelihood(lambda beta: -((y - X @ beta) ** 2) / 2, {"beta": np.zeros(2)})
    solver = np.linalg.pinv(X / [1, unit]) / [[1], [unit]]
    residuals = y - X @ solver @ y
    assert_allclose(fit.params["beta"], solver @ y, rtol=1e-7)
    assert_allclose(ll.sandwich_covariance(fit), solver * residuals**2 @ solver.T, rtol=1e-5)
    wald = fit.params["beta[1]"] + fit.se["beta[1]"] * np.array(stats.norm.interval(0.95))
    assert_allclose(fit.interval("beta[1]"), wald, rtol=1e-5)


def test_counts_are_repeated_rows_and_counts_of_one_change_nothing():
    def fitted(x, counts):
        return ll.fit_likelihood(lambda m: x * np.log(m) - m, {"m": 1}, counts=counts)

    x = np.repeat(MOVEMENTS, INTERVALS)
    plain = fitted(x, None)
    for other in fitted(MOVEMENTS, INTERVALS), fitted(x, np.ones(240)):
        assert_allclose([other.cov.item(), other.bic], [x.mean() / 240, plain.bic], rtol=1e-5)
        assert_allclose(ll.sandwich_covariance(other), x.var() / 240, rtol=1e-5)


@pytest.mark.parametrize(
    "loglik",
    [
        lambda p: 10 * np.log(1 - p),
        lambda p: 0 * np.log(p) + 10 * np.log(1 - p),
        lambda p: 0 * math.log(p) + 10 * math.log(1 - p),
    ],
)
@pytest.mark.parametrize("start", [0, 0.5])
def test_no_successes_give_a_one_sided_interval(loglik, start):
    fit = ll.fit_likelihood(loglik, {"p": start}, {"p": (0, 1)})
    assert fit.params["p"] == 0 and np.isnan(fit.se["p"]) and "on its bound" in repr(fit)
    upper = -np.expm1(-DROP / 10)
    assert_allclose(fit.interval("p"), [0, upper], rtol=1e-5)
    assert_allclose(fit.interval(lambda p: 1 - p), [1 - upper, 1], rtol=1e-5)
    with pytest.raises(ll.FitError, match="on a bound"):
        fit.interval("p", method="wald")


def test_the_other_intervals_let_a_parameter_leave_its_bound():
    counts = [10, 30, 35, 20, 5, 0, 0, 0]
    fit = inflated_fit(counts)
    assert fit.on_bounds == ("p",) and fit.free == ("p", "rate")
    assert_allclose([fit.params["rate"], fit.se["rate"]], [1.8, 0.018**0.5], rtol=1e-5)

    def drop(rate):
        # The best p makes the chance of a zero equal to their share, if that is in range.
        p = max((0.1 - np.exp(-rate)) / -np.expm1(-rate), 0)
        return zero_inflated(p, rate) @ counts - fit.loglik + fall

    fall = stats.chi2.ppf(0.99999, 1) / 2
    ends = [optimize.brentq(drop, 1, 1.8), optimize.brentq(drop, 1.8, 4)]
    assert ends[1] > np.log(10)
    assert_allclose(fit.interval("rate", 0.99999), ends, rtol=1e-5)
    assert ll.score_test(fit.holding({"p": 0})).pvalue == 1


def test_a_score_test_on_a_bound_is_one_sided():
    def loglik(mu):
        return -((np.array([0.5, 1, 3]) - mu) ** 2) / 2

    test = ll.score_test(ll.fit_likelihood(loglik, {"mu": 1}, {"mu": POSITIVE}, {"mu": 0}))
    assert_allclose([test.statistic, test.pvalue], [6.75, stats.norm.sf(6.75**0.5)], rtol=1e-5)


def test_an_end_that_does_not_exist_is_infinite():
    fit = ll.fit_likelihood(lambda a, b: -((a - 5) ** 2 + (b - 1) ** 2) / 2, {"a": 0, "b": 0})
    lower, upper = fit.interval(lambda a, b: a / b)
    # Fieller's quadratic gives the end that exists.
    assert (5 - lower) ** 2 == pytest.approx(2 * DROP * (1 + lower**2), rel=1e-5)
    assert upper == np.inf
    assert_allclose(fit.interval(lambda b: b**2), [0, 2.959964**2], rtol=1e-5, atol=1e-5)
    level = ll.fit_likelihood(
        lambda m: np.logaddexp(-(m**2), 0 if m > 0 else -(m**2) * 1e-9), {"m": 1e-3}
    )
    assert level.interval("m")[1] == np.inf
    alone = fit.holding({"a": 5})
    assert alone.interval(lambda b: 1 / b) == (-np.inf, np.inf)


def test_an_interval_stops_at_a_wall():
    def loglik(a, b):
        assert np.isfinite([a, b]).all()
        return -((a - 1) ** 2 + (b - a) ** 2) / 2 if a > 0.5 else np.nan

    fit = ll.fit_likelihood(loglik, {"a": 2, "b": 0})
    assert_allclose(fit.interval("a"), [0.5, 2.959964], rtol=1e-4)


def test_a_higher_peak_is_reported_and_can_be_climbed():
    def loglik(m, s):
        return np.logaddexp(-(m**2) / 2, 1 - (m - 2.6) ** 2 * 3) - s**2

    fit = ll.fit_likelihood(loglik, {"m": -1, "s": 1})
    assert fit.verdict.startswith("Local maximum")
    with pytest.raises(ll.FitError, match="higher point") as caught:
        fit.interval("m")
    better = ll.fit_likelihood(loglik, pickle.loads(pickle.dumps(caught.value)).point)
    assert better.params["m"] == pytest.approx(2.6, abs=0.02) and better.loglik > fit.loglik


X4, GROUP = np.arange(8.0), np.array([0, 0, 0, 0, 0, 0, 1, 1])


def logistic(y, z):
    return np.multiply(y, z) - np.logaddexp(0, z)


@pytest.mark.parametrize(
    ("loglik", "start", "cause", "names"),
    [
        (lambda a, b: logistic(X4 > 3, a + b * X4), [0, 0], "separation", "a b"),
        (lambda a, b: logistic([0, 1, 0, 1, 1, 0, 1, 1], a + b * GROUP), [0, 0], "infinity", "b"),
        (lambda a, b, c: stats.norm.logpdf(HOURS, a + b, c), [1, 2, 50], "ridge", "a b"),
        (
            lambda a, b: stats.binom.logpmf(5 * (X4 > 3), 5, special.expit(a + b * DOSE)),
            [0, 0],
            "separation",
            "a b",
        ),
        (lambda a, b: 24 * np.log(a * b) - 1539 * a * b, [0.1, 0.1], "ridge", "a b"),
        (lambda a, b: -((a - 1) ** 2), [0, 1], "ridge", "b"),
        (lambda a: (a - 1) ** 2, [0], "minus sign", "a"),
        (lambda a: 10 * np.log(1 - a) if 0 <= a < 1 else -np.inf, [0.5], "wall", "a"),
        (lambda a: -np.abs(HOURS[1:] - a), [50], "corner", ""),
    ],
)
def test_what_is_no_peak_is_named(loglik, start, cause, names):
    with pytest.raises(ll.FitError, match=cause) as caught:
        ll.fit_likelihood(loglik, dict(zip("abc", start, strict=False)))
    assert caught.value.parameters == tuple(names.split())


def test_a_spike_is_no_maximum():
    with pytest.raises(ll.FitError, match="s runs away to 0"):
        ll.fit_likelihood(
            lambda m, s: stats.norm.logpdf([3, 3], m, s), {"m": 2, "s": 1}, {"s": POSITIVE}
        )


def test_a_saddle_is_left():
    fit = ll.fit_likelihood(lambda a, b: -((a**2 - 1) ** 2) - b**2, {"a": 0, "b": 1})
    assert abs(fit.params["a"]) == pytest.approx(1)


def picky(m):
    if m > 2:
        raise ValueError("too large")
    return -((m - 5) ** 2)


@pytest.mark.parametrize(
    ("loglik", "options", "message"),
    [
        (lambda m: np.log(m - HOURS), {}, "not finite at the start, m = 1: .* nan for row 1"),
        (lambda m: np.random.default_rng().random(), {}, "two different values"),
        (lambda m: None, {}, "return missing"),
        (lambda m: m * np.ones((3, 3)), {}, r"shape \(3, 3\) at the start, m = 1"),
        (lambda m: -(m**2) * np.ones(2 + (m != 1)), {}, r"shape \(3,\) at m = "),
        (lambda mu: -(mu**2), {}, "raised TypeError at m = 1"),
        (lambda m, s: -(m**2), {}, "missing 1 required"),
        (picky, {}, "raised ValueError at m = .*too large.*bounds"),
        (picky, {"bounds": {"mu": POSITIVE}}, "no parameter mu"),
        (picky, {"fixed": {"mu": 1}}, "no parameter mu"),
        (picky, {"bounds": [(0, 1)]}, "maps names"),
        (picky, {"bounds": {"m": (1, 0)}}, "low < high"),
        (picky, {"bounds": {"m": (1.5, 2)}}, "start m = 1 lies outside"),
        (picky, {"counts": [1, 2]}, "one sum"),
        (lambda m: -(m**2) * HOURS, {"counts": [1, 2]}, "each of the 24 rows"),
    ],
)
def test_mistakes_name_the_cause_and_the_point(loglik, options, message):
    with pytest.raises(ValueError, match=message):
        ll.fit_likelihood(loglik, {"m": 1}, **options)


def test_what_needs_rows_or_a_simulator_is_refused():
    fit = ll.fit_likelihood(lambda rate: 24 * np.log(rate) - 1539 * rate, {"rate": 1})
    assert_allclose(fit.interval("rate"), [0.01015831, 0.02269187], rtol=1e-6)
    assert fit.n is None and "BIC" not in repr(fit)
    for request in (lambda: fit.bic, lambda: ll.sandwich_covariance(fit)):
        with pytest.raises(ll.DataError, match="only their sum"):
            request()
    with pytest.raises(ll.DataError, match="simulate"):
        fit.interval("rate", method="bootstrap")
    with pytest.raises(ValueError, match="which are rate"):
        fit.interval(lambda scale: scale)


def test_the_binomial_and_the_scaled_burr():
    fit = ll.fit([3, 5, 4, 8], "binomial", {"n": 10})
    assert_allclose([fit.params["p"], fit.se["p"]], [0.5, (0.25 / 40) ** 0.5], rtol=1e-6)
    assert_allclose(fit.interval("p"), 0.5 + np.sqrt(-np.expm1(-DROP / 20)) * np.array([-0.5, 0.5]))
    null = fit.holding({"p": 0.4})
    assert ll.score_test(null).statistic == pytest.approx(
        (50 - 100 / 3) ** 2 / (125 + 20 / 0.36), 1e-5
    )
    for fixed, cause in ({}, "number of trials"), ({"n": 7}, "8 is above 7"):
        with pytest.raises(ValueError, match=cause):
            ll.fit([3, 5, 4, 8], "binomial", fixed)
    losses = ll.datasets.load("data_set_b").values
    burr = ll.fit(losses, "burr12_scaled")
    c, k, _, scale = stats.burr12.fit(losses, 1, 1, floc=0, scale=300)
    assert_allclose(burr.arguments, [c, k, scale], rtol=1e-4)


EFFECTS, ERRORS = np.array([[28, 8, -3, 7, -1, 1, 18, 12], [15, 10, 16, 11, 9, 11, 10, 18]])


@pytest.mark.parametrize(("power", "bounds"), [(1, POSITIVE), (2, POSITIVE), (2, (None, None))])
def test_a_variance_component_of_zero(power, bounds):
    def loglik(m, t):
        variance = ERRORS**2 + t**power
        return -(np.log(variance) + (EFFECTS - m) ** 2 / variance) / 2

    fit = ll.fit_likelihood(loglik, {"m": 0, "t": 5}, {"t": bounds})
    assert fit.on_bounds == (("t",) if bounds == POSITIVE else ())
    grid = np.linspace(0, 200, 2001)[:, None] ** (1 / power)
    for end in fit.interval("m"):
        assert loglik(end, grid).sum(axis=1).max() == pytest.approx(fit.loglik - DROP, abs=1e-4)


def test_two_estimates_on_their_bounds():
    bounds = {"a": POSITIVE, "b": (0, 1)}
    fit = ll.fit_likelihood(lambda a, b: -((a + 1) ** 2) - (b - 2) ** 2, {"a": 1, "b": 0.5}, bounds)
    assert fit.arguments == (0, 1)
    assert_allclose(fit.interval("b"), [2 - np.sqrt(1 + DROP), 1], rtol=1e-5)


def test_a_corner_among_many_smooth_parameters_is_no_peak():
    with pytest.raises(ll.FitError, match="corner"):
        ll.fit_likelihood(lambda b: -np.sum((b[1:] - 1) ** 2) - abs(b[0] - 1), {"b": np.zeros(8)})
