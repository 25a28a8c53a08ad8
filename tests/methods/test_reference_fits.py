"""Estimates computed independently with SciPy and R."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import likelab as ll

load = ll.datasets.load
INF = np.inf
MODIFIED_B = ll.Sample(np.minimum(load("data_set_b").values, 3476))


def rows(*table):
    return ll.Sample.intervals(*np.transpose(table))


def shown(text):
    """A number that agrees with ``text`` to the digits shown."""
    return pytest.approx(float(text), abs=0.6 * 10.0 ** -len(text.partition(".")[2]))


SIX_DECADES = [0.1, 0.12, 0.24, 0.42, 0.67, 0.78, 120, 2030, 9033, 15000, 15779, 20000, 31000]


@pytest.mark.parametrize(
    ("sample", "family", "estimates", "loglik"),
    [
        (load("aircondit7"), "weibull", "1.024919 64.79237", "-123.84830"),
        (MODIFIED_B.truncate(50), "exponential", "802.3158", "-146.06254"),
        (MODIFIED_B.truncate(50), "weibull", "0.809900 675.248", "-145.68327"),
        (MODIFIED_B.censor(1000), "exponential", "718.0000", "-113.64704"),
        (MODIFIED_B.censor(1000), "weibull", "0.99984 718.002", "-113.64704"),
        (load("data_set_c").truncate(7500), "exponential", "44253.44", "-214.92362"),
        (load("data_set_c").truncate(7500), "weibull", "0.479364 11975.71", "-202.07651"),
        (load("data_set_b"), "gamma", "0.556158 2561.14", "-162.29340"),
        (load("yarn"), "weibull", "1.604367 247.9157", "-625.19899"),
        (load("yarn"), "gamma", "2.238689 99.1563", "-625.24430"),
        (load("leukaemia_6mp"), "weibull", "1.353735 33.76515", "-41.65868"),
        (load("salinity"), "lognormal", "3.385371 0.496138", "-139.05496"),
        (load("channing_house"), "weibull", "8.8324 1043.74", "-1085.4697"),
        (load("danish_fire"), "pareto", "1.63579 0.52447", "-3339.0105"),
        # Small inputs on which other libraries fail.
        (rows((1, 10), (10, 100), (100, 1000)), "weibull", "0.6530559 73.39314", "-3.715218"),
        (
            rows((2, 2, 1), (8, 8, 9), (9, 9, 5), (20, 20, 10), (20, INF, 75)),
            "weibull",
            "1.809364 40.07245",
            "-128.274236",
        ),
        (
            rows(*[(x, x, 1) for x in range(1, 6)], (6, INF, 100)),
            "weibull",
            "1.215545 71.8322",
            "-28.970338",
        ),
        ([*SIX_DECADES, 40000, 105650], "gamma", "0.164204 96877.2", "-120.113255"),
        ([1] * 13 + [10], "weibull", "1.072714 1.705533", "-20.86766"),
    ],
)
def test_estimates(sample, family, estimates, loglik):
    fit = ll.fit(sample, family)
    assert list(fit.params.values()) == [shown(text) for text in estimates.split()]
    assert fit.loglik == shown(loglik)
    assert all(0 < error < INF for error in fit.se.values())
    assert fit.sample.counts @ fit.contributions == pytest.approx(fit.loglik)


@pytest.mark.parametrize(
    ("family", "aic"),
    [
        ("weibull", "69.57396"),
        ("generalized_exponential", "70.22044"),
        ("burr12", "77.48070"),
        ("burr3", "77.41353"),
        ("inverse_weibull", "87.43622"),
    ],
)
def test_electronic_components(family, aic):
    assert ll.fit(load("electronic_components"), family).aic == shown(aic)


def test_aircondit_exponential():
    fit = ll.fit(load("aircondit7"), "exponential")
    assert_allclose(fit.loglik_at(rate=[0.01, 0.02, 0.03]), [-125.9141, -124.6686, -130.3274], 1e-6)
    assert fit.interval("rate") == (shown("0.01015831"), shown("0.02269187"))
    assert "0.00318322" in repr(fit)


def test_aircondit_weibull():
    fit = ll.fit(load("aircondit7"), "weibull")
    assert_allclose(fit.information, [[41.55289, -0.1605989], [-0.1605989, 0.006005411]], 5e-7)
    assert_allclose(fit.cov @ fit.information, np.eye(2), atol=1e-9)
    assert dict(fit.se) == {"shape": shown("0.163829"), "scale": shown("13.62758")}
    assert fit.interval("shape") == (shown("0.730240"), shown("1.372987"))


def test_gamma_with_a_fixed_mean():
    fit = ll.fit(load("data_set_b"), "gamma", fixed={"mean": 1200})
    assert (fit.params["shape"], fit.loglik) == (shown("0.549549"), shown("-162.46557"))
    assert fit.mean == pytest.approx(1200)
    assert fit.aic == pytest.approx(2 * 162.46557 + 2)
    # scale = 1200 / shape, so the intervals are each other's images.
    assert_allclose(fit.interval("scale"), 1200 / np.array(fit.interval("shape"))[::-1], 1e-6)


def test_schwarz_criterion():
    assert ll.fit(MODIFIED_B.truncate(50), "weibull").sbc == shown("-148.6277")


def test_poisson_with_an_open_class():
    grouped = ll.Sample.grouped([-1, 0, 1, 2, INF], [85500, 13000, 1400, 100])
    censored = ll.Sample([0, 1, 2, 7], counts=[85500, 13000, 1400, 100]).censor(2)
    for sample in load("count_table"), grouped, censored:
        assert ll.fit(sample, "poisson").params["mean"] == shown("0.161041")


def test_aids_adults_have_a_maximum_only_if_truncation_is_ignored():
    adults = load("aids_transfusion")
    assert ll.fit(adults.values, "weibull").arguments == (shown("1.89988"), shown("3.05045"))
    with pytest.raises(ll.FitError, match="scale runs away to infinity"):
        ll.fit(adults, "weibull")
    far = ll.fit(adults, "weibull", fixed={"scale": 1e6})
    assert (far.params["shape"], far.loglik) == (shown("2.1052"), shown("-274.8857"))
