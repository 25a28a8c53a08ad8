import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

import likelab as ll

COMPONENTS = ll.datasets.load("electronic_components").values


@given(st.floats(-6, 9), st.floats(0.01, 0.99))
def test_the_exponential_keeps_the_share_that_failed(power, failed):
    truth = ll.Distribution("exponential", scale=10**power)
    split = ll.expected_information(truth, censored_at=truth.quantile(failed))
    parts = np.ravel([split.complete, split.missing, split.observed]) * 100**power
    np.testing.assert_allclose(parts, [1, 1 - failed, failed], rtol=1e-6)


def test_the_weibull_information_matches_its_closed_form():
    shape, scale, c = 1.7, 30.0, 1 - np.euler_gamma
    expected = [[(np.pi**2 / 6 + c**2) / shape**2, -c / scale], [-c / scale, (shape / scale) ** 2]]
    split = ll.expected_information(ll.Distribution("weibull", shape=shape, scale=scale))
    np.testing.assert_allclose(split.complete, expected, rtol=1e-7)
    assert not split.missing.any()


def test_the_observed_information_predicts_the_scatter_of_estimates():
    truth, n = ll.Distribution("weibull", shape=1.7, scale=30), 500
    batch = ll.TypeII(n // 2).censor_batch(truth.random(np.random.default_rng(1), (2000, n)))
    split = ll.expected_information(truth, censored_at=truth.quantile(0.5))
    predicted = np.sqrt(np.linalg.inv(n * split.observed).diagonal())
    # The standard deviation of 2,000 estimates has a relative error of 1.6%.
    np.testing.assert_allclose(
        ll.fit_batch(batch, "weibull").estimates.std(0), predicted, rtol=0.06
    )


def test_louis_identity_against_the_expected_complete_hessian():
    sample = ll.UnifiedHybrid(7, 13, 1.9, 2.8).apply(COMPONENTS)
    fit = ll.fit(sample, "weibull")
    shape, scale = fit.arguments
    model = stats.weibull_min(shape, scale=scale)

    def curvature(x):
        log, z = np.log(x / scale), (x / scale) ** shape
        cross = (1 - z - shape * z * log) / scale
        return np.array(
            [[1 / shape**2 + z * log**2, cross], [cross, shape * ((shape + 1) * z - 1) / scale**2]]
        )

    hidden, _ = integrate.quad_vec(lambda x: curvature(x) * model.pdf(x), 2.38, 200)
    complete = curvature(COMPONENTS[:13]).sum(axis=-1) + 7 * hidden / model.sf(2.38)
    split = ll.missing_information(fit)
    np.testing.assert_allclose(split.complete, complete, rtol=1e-5)
    np.testing.assert_allclose(split.complete - split.missing, fit.information)


@pytest.mark.parametrize(
    ("name", "family", "parameter", "each"),
    [
        ("data_set_c", "exponential", "scale", lambda scale: scale**-2),
        ("leukaemia_6mp", "exponential", "scale", lambda scale: scale**-2),
        ("count_table", "poisson", "mean", lambda mean: 1 / mean),
        ("salinity", "lognormal", "sigma", lambda sigma: sigma**-2),
    ],
)
def test_complete_information_of_incomplete_samples(name, family, parameter, each):
    # In an exponential family it is n times that of one exact value, at the estimate.
    fit = ll.fit(ll.datasets.load(name), family)
    expected = fit.n * each(fit.params[parameter])
    assert ll.missing_information(fit).complete[0, 0] == pytest.approx(expected, rel=1e-5)


def test_fixed_parameters_drop_out():
    fit = ll.fit(ll.TypeI(2).apply(COMPONENTS), "weibull", fixed={"shape": 1})
    for split in ll.missing_information(fit), ll.expected_information(fit, censored_at=2):
        assert split.parameters == ("scale",)
    assert ll.missing_information(fit).se_ratio["scale"] == pytest.approx((20 / 12) ** 0.5)
    held_mean = ll.expected_information(ll.fit(COMPONENTS, "normal", fixed={"mean": 2}))
    assert held_mean.complete[0, 0] == pytest.approx(2 / np.mean((COMPONENTS - 2) ** 2))


def test_a_test_that_sees_nothing_and_a_model_with_nothing_to_estimate():
    nothing = ll.expected_information(ll.Distribution("gamma", shape=2, scale=1), censored_at=0)
    assert nothing.se_ratio["shape"] == np.inf
    specified = ll.fit(COMPONENTS, "exponential", fixed={"scale": 2})
    for function in ll.missing_information, ll.expected_information:
        with pytest.raises(ValueError, match="Nothing was estimated"):
            function(specified)
    with pytest.raises(ll.FitError, match="support"):
        ll.expected_information(stats.uniform(0, 2))


def test_a_known_number_of_trials_has_no_information():
    split = ll.expected_information(ll.Distribution("binomial", n=10, p=0.3))
    assert split.complete.item() == pytest.approx(10 / 0.21)
