import numpy as np
import pytest
from scipy import optimize, special, stats

import likelab as ll

HOURS = ll.datasets.load("aircondit7")
YARN = ll.datasets.load("yarn")

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def exact_evalue(posterior, mode, value):
    """Both tails of a one-peaked density, beyond ``value`` and beyond its equally high partner."""
    far = posterior.ppf(1e-13 if value > mode else 1 - 1e-13)
    other = optimize.brentq(lambda x: posterior.logpdf(x) - posterior.logpdf(value), mode, far)
    return posterior.cdf(min(value, other)) + posterior.sf(max(value, other))


@pytest.mark.parametrize("method", ["importance", "metropolis"])
@pytest.mark.parametrize("rate", [0.01, 0.018])
def test_exponential_rate(rate, method):
    fit = ll.fit(HOURS, "exponential")
    test = ll.fbst_sharp(fit, {"rate": rate}, prior={"rate": (2, 0.01)}, seed=1, method=method)
    posterior = stats.gamma(26, scale=1 / 1639)
    expected = exact_evalue(posterior, 25 / 1639, rate)
    assert test.evalue == pytest.approx(expected, abs=4 * test.evalue_error)
    assert test.mean["rate"] == pytest.approx(posterior.mean(), rel=0.005)
    assert test.pvalue == pytest.approx(test.evalue)


def test_censored_exponential_scale():
    sample = ll.datasets.load("leukaemia_6mp")
    prior = {"scale": stats.invgamma(1, scale=10)}
    test = ll.fbst_sharp(ll.fit(sample, "exponential"), {"scale": 25}, prior=prior, seed=1)
    expected = exact_evalue(stats.invgamma(10, scale=369), 369 / 11, 25)
    assert test.evalue == pytest.approx(expected, abs=0.004)


def test_poisson_mean():
    fit = ll.fit(ll.datasets.load("horse_kicks"), "poisson")
    test = ll.fbst_sharp(fit, {"mean": 0.5}, prior={"mean": (1, 1)}, seed=1)
    assert test.evalue == pytest.approx(
        exact_evalue(stats.gamma(123, scale=1 / 201), 122 / 201, 0.5), abs=0.003
    )


def test_normal_mean_with_known_spread_gives_the_z_test():
    x = np.random.default_rng(1).normal(0.3, 1, 25)
    test = ll.fbst_sharp(ll.fit(x, "normal", {"sigma": 1}), {"mu": 0}, seed=1)
    assert test.evalue == pytest.approx(2 * stats.norm.sf(5 * abs(x.mean())), abs=0.004)


@pytest.mark.parametrize(
    "hypothesis", [{"shape": 1.5}, {"mean": 250}, {"shape": 1.5, "scale": 240}]
)
def test_weibull_against_a_grid(hypothesis):
    fit, x = ll.fit(YARN, "weibull"), YARN.values

    def log_q(shape, scale):
        z = x / scale[..., None]
        loglik = (np.log(shape[..., None] * z ** shape[..., None] / x) - z ** shape[..., None]).sum(
            -1
        )
        ratios = shape / fit.params["shape"], scale / fit.params["scale"]
        return loglik + sum(stats.gamma.logpdf(ratio, 0.01, scale=100) for ratio in ratios)

    shapes, scales = np.linspace(1, 2.3, 260), np.linspace(170, 350, 260)
    heights = log_q(*np.meshgrid(shapes, scales))
    if "mean" in hypothesis:
        summit = log_q(shapes, 250 / special.gamma(1 + 1 / shapes)).max()
    else:
        summit = log_q(np.array(1.5), np.array(hypothesis.get("scale", scales), float)).max()
    test = ll.fbst_sharp(fit, hypothesis, seed=1)
    assert test.evalue == pytest.approx(
        special.softmax(heights)[heights <= summit].sum(), abs=0.005
    )


def test_a_large_sample_gives_the_likelihood_ratio_pvalue():
    x = 1e9 * np.random.default_rng(2).weibull(1.004, 50_000)
    weibull = ll.fit(x, "weibull")
    expected = ll.likelihood_ratio_test(ll.fit(x, "exponential"), weibull).pvalue
    assert ll.fbst_sharp(weibull, {"shape": 1}, seed=1).pvalue == pytest.approx(expected, abs=0.006)


@pytest.mark.parametrize(
    ("fit", "hypothesis", "prior", "cause"),
    [
        (YARN, {"shape": 1}, None, "takes a fit"),
        (ll.fit(YARN, "weibull"), {}, None, "hypothesis maps"),
        (ll.fit(YARN, "weibull"), {"mu": 1}, None, "No 'mu' here"),
        (ll.fit(YARN, "weibull"), {"shape": -1}, None, "range of shape"),
        (ll.fit(YARN, "weibull"), {"shape": 1}, {"rate": (1, 1)}, "prior names rate"),
        (ll.fit(YARN, "weibull", {"shape": 2}), {"shape": 1}, None, "fixed in this fit"),
        (ll.fit(YARN, "lognormal"), {"mu": 5}, {"mu": (1, 1)}, "frozen SciPy"),
    ],
)
def test_refusals(fit, hypothesis, prior, cause):
    with pytest.raises(ValueError, match=cause):
        ll.fbst_sharp(fit, hypothesis, prior=prior)


def test_a_likelihood_of_ones_own():
    # With flat priors a normal posterior gives P(chi-square on 2 > W), and a beta one its tails.
    fit = ll.fit_likelihood(lambda a, b: -(a**2) / 2 - (b - a - 2) ** 2 / 2, {"a": 1, "b": 1})
    assert ll.fbst_sharp(fit, {"b": 0}, seed=1).evalue == pytest.approx(np.exp(-1), abs=0.004)
    fit = ll.fit_likelihood(lambda p: 6 * np.log(p * (1 - p)), {"p": 0.2}, {"p": (0, 1)})
    expected = 2 * stats.beta.cdf(0.3, 7, 7)
    assert ll.fbst_sharp(fit, {"p": 0.3}, seed=1).evalue == pytest.approx(expected, abs=0.004)


def test_the_interpolated_posterior_of_many_rows_is_the_conjugate_one():
    x = np.random.default_rng(1).exponential(2, 400)
    rate = stats.gamma(2 + len(x), scale=1 / (1 + x.sum()))
    tested = rate.ppf(0.9)
    other = optimize.brentq(lambda r: rate.logpdf(r) - rate.logpdf(tested), 0.1, rate.ppf(0.3))
    test = ll.fbst_sharp(ll.fit(x, "exponential"), {"rate": tested}, prior={"rate": (2, 1)}, seed=1)
    assert test.evalue == pytest.approx(0.1 + rate.cdf(other), abs=0.003)
