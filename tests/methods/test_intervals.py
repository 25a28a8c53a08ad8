import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import likelab as ll

HOURS = ll.datasets.load("aircondit7").values
DROP = stats.chi2.ppf(0.95, 1) / 2


def test_normal_mean_has_a_closed_form():
    fit, n = ll.fit(HOURS, "normal"), len(HOURS)
    margin = HOURS.std() * np.sqrt(np.expm1(2 * DROP / n)) * np.array([-1, 1])
    assert_allclose(fit.interval("mean"), HOURS.mean() + margin)
    assert_allclose(fit.interval("mu"), HOURS.mean() + margin)
    wald = stats.norm.interval(0.9, HOURS.mean(), HOURS.std() / np.sqrt(n))
    assert_allclose(fit.interval("mu", 0.9, "wald"), wald)


def test_exponential_intervals_are_images_of_that_of_the_rate():
    fit, rates = ll.fit(HOURS, "exponential"), np.array([0.02269187, 0.01015831])
    assert_allclose(fit.interval("mean"), 1 / rates, rtol=1e-6)
    assert_allclose(fit.quantile_interval(0.5), np.log(2) / rates, rtol=1e-6)
    assert_allclose(fit.survival_interval(100), np.exp(-100 * rates), rtol=1e-6)
    factor = np.exp(np.array(stats.norm.interval(0.95)) / np.sqrt(24))
    assert_allclose(fit.interval("scale", method="log-wald"), HOURS.mean() * factor)


@pytest.mark.parametrize("family", ["weibull", "gamma", "lognormal", "burr12"])
def test_profile_ends_are_the_extremes_over_the_likelihood_region(family):
    fit = ll.fit(HOURS / 40, family)
    angles = np.linspace(0, 2 * np.pi, 240)
    rays = np.linalg.cholesky(fit.cov) @ [np.cos(angles), np.sin(angles)]
    inside, outside = np.zeros(240), np.full(240, 8.0)
    for _ in range(30):
        middle = (inside + outside) / 2
        edge = np.array(fit.arguments)[:, None] + middle * rays
        within = fit.loglik_at(**dict(zip(fit.free, edge, strict=True))) > fit.loglik - DROP
        inside, outside = np.where(within, middle, inside), np.where(within, outside, middle)
    for interval, around in [
        (fit.quantile_interval(0.9), fit.family.quantile(0.9, *edge)),
        (fit.survival_interval(2), fit.family.sf(2, *edge)),
    ]:
        assert_allclose(interval, [around.min(), around.max()], rtol=1e-3)


@pytest.mark.parametrize("method", ["profile", "wald"])
def test_derived_intervals_stay_in_range_with_three_values(method):
    fit = ll.fit([0.1, 2, 30], "weibull")
    assert 0 < fit.interval("mean", method=method)[0] < fit.mean
    assert 0 < fit.quantile_interval(0.01, method=method)[0] < fit.quantile(0.01)
    for x in (1e-4, 100):
        lower, upper = fit.survival_interval(x, method=method)
        assert 0 <= lower < fit.sf(x) < upper <= 1


def test_an_end_that_the_data_cannot_bound_is_infinite():
    # The exponential, which is the Pareto's limit, lies within the interval's reach.
    sample = ll.datasets.load("aircondit")
    fit = ll.fit(sample, "pareto")
    assert fit.loglik - ll.fit(sample, "exponential").loglik < DROP
    assert fit.interval("shape", method="profile")[1] == np.inf
    assert fit.interval("mean", method="profile")[1] == np.inf


def test_count_intervals_follow_that_of_the_poisson_mean():
    counts = np.array([8, 12, 15, 9, 11])
    fit = ll.fit(counts, "poisson")

    def excess(mean):
        return stats.poisson.logpmf(counts, mean).sum() - fit.loglik + DROP

    means = [optimize.brentq(excess, 1, 11), optimize.brentq(excess, 11, 30)]
    assert_allclose(fit.interval("mean"), means)
    assert_allclose(fit.survival_interval(12), stats.poisson.sf(12, means), rtol=1e-6)
    assert_allclose(fit.quantile_interval(0.9), stats.poisson.ppf(0.9, means))


def test_bad_requests():
    fit = ll.fit(HOURS, "weibull", fixed={"shape": 1})
    for request, message in [
        (lambda: fit.interval("shape"), "is fixed"),
        (lambda: fit.interval("mu"), "choose from"),
        (lambda: fit.interval("scale", level=95), "between 0 and 1"),
        (lambda: fit.interval("scale", method="exact"), "'profile'"),
        (lambda: fit.quantile(50), "probability"),
        (lambda: ll.fit(HOURS, "inverse_weibull").interval("mean"), "mean is inf"),
    ]:
        with pytest.raises(ValueError, match=message):
            request()


def test_a_quantity_that_is_fixed_by_implication_has_equal_ends():
    assert_allclose(ll.fit(HOURS, "lognormal", {"mu": 3}).quantile_interval(0.5), np.exp(3))
    assert_allclose(ll.fit(HOURS, "normal", {"mu": 50}).interval("mean"), 50)


def test_a_mean_that_turns_back_reaches_its_least_value():
    # Gamma(1 + 1 / shape) is least at shape 2.17, which is inside this interval for the shape.
    fit = ll.fit([3.0, 7.0, 9.0, 11.0, 16.0], "weibull", {"scale": 10})
    means = stats.weibull_min.mean(fit.interval("shape"), scale=10)
    assert_allclose(fit.interval("mean"), [8.856031944, means.max()])


def test_quantiles_have_profile_intervals_with_the_mean_fixed():
    fit = ll.fit(HOURS, "gamma", {"mean": 80})
    shapes = np.array(fit.interval("shape"))
    assert_allclose(fit.quantile_interval(0.1), stats.gamma.ppf(0.1, shapes, scale=80 / shapes))


def test_an_open_end_carries_over_to_a_quantile():
    fit = ll.fit([1.0, 2.0, 30.0], "pareto", {"shape": 0.5})
    assert_allclose(fit.quantile_interval(0.75), 15 * np.array(fit.interval("scale")))
    cut = ll.fit(ll.Sample([1.0, 2.0, 7.0], right_truncation=10), "exponential")
    assert cut.interval("scale")[1] == cut.quantile_interval(0.5)[1] == np.inf
    assert cut.interval("rate")[0] == 0 and cut.survival_interval(5)[1] == 1


@pytest.mark.parametrize("x", [1e-12, 5000])
def test_survival_far_into_either_tail(x):
    fit = ll.fit(HOURS, "weibull")
    end = fit.survival_interval(x)[x > 1]

    def loss(shape):
        scale = x / (-np.log(end)) ** (1 / shape)
        return -stats.weibull_min.logpdf(HOURS, shape, scale=scale).sum()

    best = optimize.minimize_scalar(loss, bounds=(0.5, 1.5))
    assert_allclose(fit.loglik + best.fun, DROP, rtol=1e-4)


@pytest.mark.parametrize("seed", [3, 9])
def test_the_profile_follows_a_long_ridge(seed):
    x = np.random.default_rng(seed).lognormal(2, 0.8, 60)
    x, t = x[x > np.median(x)], np.median(x)
    fit = ll.fit(ll.Sample(x, left_truncation=t), "lognormal")
    # As mu falls, the model tends to a power law above t. If that fits, mu has no lower end.
    power_law = stats.pareto.logpdf(x, 1 / np.log(x / t).mean(), scale=t).sum()
    assert fit.loglik - power_law < DROP
    assert fit.interval("mu", method="profile")[0] == -np.inf
    assert fit.interval("sigma", method="profile")[1] == np.inf


@pytest.mark.parametrize(
    ("family", "fixed", "cause"),
    [
        ("normal", {"mu": 50, "mean": 50}, "only one"),
        ("weibull", {"scale": 65, "mean": 50}, "fixed mean 50"),
        ("weibull", {"scale": 55, "mean": 50}, "Two Weibull shapes"),
        ("burr12", {"k": 3, "mean": stats.burr12(4, 3).mean()}, "Two .* Fix c"),
        ("burr3", {"k": 0.3, "mean": stats.burr(6, 0.3).mean()}, "Two .* Fix c"),
        (stats.weibull_min, {"loc": 0, "scale": 55, "mean": 50}, "Two .* Fix c"),
        ("pareto", {"shape": 0.5, "mean": 50}, "fixed mean 50"),
        (stats.lognorm, {"loc": 3}, "Row 1 .* is at loc"),
    ],
)
def test_impossible_fixed_values_name_the_cause(family, fixed, cause):
    with pytest.raises(ValueError, match=cause):
        ll.fit(HOURS, family, fixed)


@pytest.mark.parametrize("method", ["profile", "wald", "bootstrap"])
def test_lists_give_the_lower_ends_and_the_upper_ends(method):
    fit, options = ll.fit(HOURS, "weibull"), {"method": method, "resamples": 99, "seed": 1}
    for interval, points in (
        (fit.quantile_interval, [0.1, 0.5]),
        (fit.survival_interval, [0, 9, 99]),
    ):
        lower, upper = interval(points, **options)
        assert list(zip(lower, upper, strict=True)) == [interval(x, **options) for x in points]


# With 19,999 resamples a root is uncertain by 0.02, which is 1% of an interval's half-width.
BOOTSTRAP = {"method": "bootstrap", "resamples": 19_999, "seed": 1}


def assert_tails(chances):
    assert_allclose(chances, [0.025, 0.975], atol=0.004)


def test_the_bootstrap_finds_the_exact_intervals_of_the_normal():
    x = HOURS[::4]
    fit, t = ll.fit(x, "normal"), stats.t(5, x.mean(), stats.sem(x))
    assert_tails(t.cdf(fit.interval("mu", **BOOTSTRAP)))
    assert_tails(stats.chi2.sf(6 * x.var() / np.square(fit.interval("sigma", **BOOTSTRAP)), 5))
    ends = np.array(fit.quantile_interval(0.9, **BOOTSTRAP))
    assert_tails(stats.nct.cdf((ends - x.mean()) / stats.sem(x), 5, stats.norm.ppf(0.9) * 6**0.5))
    assert (
        t.cdf(fit.interval("mu", method="profile")[0]) > 0.04
    )  # which the profile interval misses


def test_the_bootstrap_repeats_a_life_test():
    sample = ll.TypeII(3).apply(HOURS[::2])
    fit, total = ll.fit(sample, "exponential"), sample.values.sum()
    assert_tails(stats.chi2.cdf(2 * total * np.array(fit.interval("rate", **BOOTSTRAP)), 6))
    assert_tails(
        stats.chi2.cdf(-2 * total * np.log(fit.survival_interval(9, **BOOTSTRAP)[::-1]) / 9, 6)
    )


def test_the_bootstrap_of_a_count_lies_between_the_exact_and_its_complement():
    # r has atoms, so each end lies between the exact one and that for a total one nearer to it.
    lower, upper = ll.fit([2, 0, 3, 1], "poisson").interval("mean", **BOOTSTRAP)
    assert stats.gamma.ppf(0.02, 6) < 4 * lower < stats.gamma.ppf(0.03, 7)
    assert stats.gamma.ppf(0.97, 6) < 4 * upper < stats.gamma.ppf(0.98, 7)


@pytest.mark.parametrize(
    ("sample", "family"),
    [
        (ll.datasets.load("leukaemia_6mp"), "gamma"),
        (ll.Sample(HOURS).truncate(10).censor(150), "lognormal"),
        (ll.Sample(HOURS, left_truncation=HOURS / 9), "weibull"),
        (ll.Sample.grouped([0, 20, 50, 100, np.inf], [6, 8, 5, 5]), "loglogistic"),
        (ll.Sample.intervals(HOURS * 0.7, HOURS * 1.2), "weibull"),
        (ll.Sample(HOURS // 50).censor(2), "poisson"),
    ],
)
def test_the_bootstrap_stays_near_the_profile_in_any_design(sample, family):
    fit = ll.fit(sample, family)
    ends = fit.survival_interval(fit.quantile(0.5), method="bootstrap", resamples=399, seed=2)
    assert_allclose(ends, fit.survival_interval(fit.quantile(0.5), method="profile"), atol=0.05)


def test_a_small_sample_is_simulated_by_default_from_a_fixed_seed():
    x = HOURS[::4]
    fit, t = ll.fit(x, "normal"), stats.t(5, x.mean(), stats.sem(x))
    ends = fit.interval("mu")
    assert_allclose(t.cdf(ends), [0.025, 0.975], atol=0.012)  # three Monte Carlo errors
    assert ends == fit.interval("mu") and ends.textbook == fit.interval("mu", method="profile")
    assert "by bootstrap; profile" in repr(ends) and fit.notes == ()
    with pytest.raises(ValueError, match="at least 199 resamples"):
        ll.fit(HOURS, "weibull").interval("shape", 0.99, "bootstrap", resamples=99)


@pytest.mark.parametrize("p", [0.1, 0.5, 0.99])
def test_a_quantile_of_counts_ranges_over_the_likelihood_region(p):
    counts = np.array([0, 0, 1, 1, 2, 3, 3, 4, 6, 7, 9, 15])
    fit = ll.fit(counts, "negative_binomial")
    mean, size = np.meshgrid(np.geomspace(1.5, 12, 300), np.geomspace(0.2, 12, 300))
    success = size / (size + mean)
    loglik = stats.nbinom.logpmf(counts[:, None, None], size, success).sum(axis=0)
    inside = loglik > fit.loglik - DROP
    quantiles = stats.nbinom.ppf(p, size[inside], success[inside])
    assert fit.quantile_interval(p) == (quantiles.min(), quantiles.max())


def test_a_ridge_that_leaves_the_nearest_end_behind():
    x = [53, 57, 48, 54, 63, 54, 54, 69, 66, 46, 70, 82, 70, 74, 53, 62, 74, 84, 77, 77, 69, 64, 73]
    fit = ll.fit(ll.Sample([*x, 79, 79], left_truncation=39, right_truncation=85.7), "weibull")
    # As the scale grows the Weibull tends to a power law, which fits this window too.
    x, k = fit.sample.values, np.linspace(1, 4, 31)[:, None]
    power_law = np.log(k * x ** (k - 1) / (85.7**k - 39**k)).sum(axis=1).max()
    assert fit.loglik - power_law < DROP
    assert fit.quantile_interval(0.1, method="profile")[1] == np.inf
