import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, special, stats

import likelab as ll

YARN = ll.datasets.load("yarn")
L, G, W, E = "lognormal", "gamma", "weibull", "exponential"


def cox(sample, null, rival, method="asymptotic", **options):
    return ll.cox_test(ll.fit(sample, null), ll.fit(sample, rival), method=method, **options)


@pytest.mark.parametrize(
    ("null", "rival", "forward", "backward"),
    [(L, W, -3.139, -0.469), (L, G, -3.033, 0.773), (G, W, -0.707, -0.642), (E, L, -3.298, -2.760)],
)
def test_yarn_statistics(null, rival, forward, backward):
    test = cox(YARN, null, rival)
    assert test.statistic == pytest.approx(forward, abs=5e-4)
    assert test.reverse.statistic == pytest.approx(backward, abs=5e-4)
    assert test.pvalue == pytest.approx(2 * stats.norm.sf(abs(forward)), rel=3e-3)
    assert test.reverse.reverse.statistic == test.statistic
    assert test.method == "asymptotic"


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.floats(0.2, 30), st.floats(-14, 20), st.integers(4, 300))
def test_quadrature_agrees_with_the_closed_forms(seed, shape, log_unit, n):
    """The lognormal-Weibull forms of Pereira (1978), in any units."""
    x = np.exp(log_unit) * np.random.default_rng(seed).weibull(shape, n)
    test = cox(x, L, W)
    (mu, sigma), (k, scale) = test.null_fit.arguments, test.rival_fit.arguments
    t_f = k * np.log(scale) - (mu + sigma / 2) / sigma - np.log(k * sigma) - mu * (k - 1 / sigma)
    t_g = k * (mu - np.log(scale)) + np.euler_gamma + np.log(sigma * k * np.sqrt(6) / np.pi)
    assert test.statistic == pytest.approx(t_f * np.sqrt(n / (np.e - 2.5)), abs=1e-5)
    assert test.reverse.statistic == pytest.approx(t_g * np.sqrt(n / 0.2834), rel=1e-4, abs=1e-5)


def test_truncated_sample_against_adaptive_quadrature():
    test = cox(YARN.truncate(50), L, W)
    mu, sigma = test.null_fit.arguments

    def log_f(y, mu=mu, sigma=sigma):
        return stats.norm.logpdf(y, mu, sigma) - stats.norm.logsf(np.log(50), mu, sigma)

    y = np.linspace(np.log(50), mu + 12 * sigma, 2001)

    def average(values):
        return integrate.simpson(values * np.exp(log_f(y)), x=y)

    def log_g(p):
        z = p[0] * (y - p[1])
        return np.log(p[0]) + z - np.exp(z) + np.exp(p[0] * (np.log(50) - p[1]))

    options = {"xatol": 1e-9, "fatol": 1e-14}
    best = optimize.minimize(
        lambda p: -average(log_g(p)), [1, 5], method="Nelder-Mead", options=options
    )
    d = log_f(y) - log_g(best.x)
    scores = [(y - average(y)), (y**2 - average(y**2))]
    c = np.array([average(s * d) for s in scores])
    information = [[average(a * b) for a in scores] for b in scores]
    variance = average(d**2) - average(d) ** 2 - c @ np.linalg.solve(information, c)
    assert test.expected == pytest.approx(92 * average(d), rel=1e-5)
    assert test.deviation == pytest.approx(np.sqrt(92 * variance), rel=1e-5)


def test_fully_specified_models_give_the_neyman_pearson_statistic():
    x = np.random.default_rng(1).normal(size=40)
    f, g = (ll.fit(x, "normal", {"mu": mu, "sigma": 1}) for mu in (0, 1))
    assert ll.cox_test(f, g).statistic == pytest.approx(-x.mean() * np.sqrt(40))


def test_scipy_families_agree_with_ours():
    f = ll.fit(YARN, stats.lognorm, {"loc": 0})
    g = ll.fit(YARN, stats.weibull_min, {"loc": 0})
    test = ll.cox_test(f, g, method="asymptotic")
    assert [test.statistic, test.reverse.statistic] == pytest.approx([-3.139, -0.469], abs=1e-3)


def test_a_rival_with_a_corner():
    """For a normal null, the Laplace gives D = |Z| / E|Z| - Z^2 / 2 + constant."""
    test = cox(np.random.default_rng(1).normal(size=101), "normal", stats.laplace)
    assert test.expected / 101 == pytest.approx(np.log(2 / np.pi) + 0.5, abs=1e-4)
    assert test.deviation**2 / 101 == pytest.approx((np.pi - 3) / 2, rel=2e-3)


def test_a_normal_null_far_from_zero_can_face_a_positive_rival():
    x = np.random.default_rng(2).normal(100, 2, 400)
    # As the spread shrinks, the test becomes that of the skewness.
    expected = -stats.skew(x) * np.sqrt(400 / 6)
    assert cox(x, "normal", L).statistic == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize(
    ("truth", "n", "keeps_truth", "rejects_rival"),
    [(L, 20, 0.987, 0.118), (L, 100, 0.973, 0.939), (W, 20, 0.985, 0.243), (W, 60, 0.971, 0.764)],
)
def test_size_and_power(truth, n, keeps_truth, rejects_rival):
    """Expected rates are from an independent study of 40,000 samples."""
    rng, (rival,) = np.random.default_rng(n), {L, W} - {truth}
    samples = rng.lognormal(size=(2000, n)) if truth == L else rng.exponential(size=(2000, n))
    for pair, rate in ((truth, rival), 1 - keeps_truth), ((rival, truth), rejects_rival):
        rejected = np.mean(np.abs(ll.cox_statistics(samples, *pair)) > 1.96)
        assert rejected == pytest.approx(rate, abs=3.5 * np.sqrt(rate * (1 - rate) / 2000))


def test_batch_marks_the_samples_without_a_statistic():
    samples = [YARN.values, np.full(100, 5.0), -YARN.values]
    assert ll.cox_statistics(samples, G, W) == pytest.approx(
        [-0.707, np.nan, np.nan], abs=1e-3, nan_ok=True
    )
    assert np.isnan(ll.cox_statistics([YARN.values], E, W)).all()
    with pytest.raises(ll.DataError, match="one complete sample to a line"):
        ll.cox_statistics(YARN.values, G, W)
    with pytest.raises(ll.DataError, match="masked"):
        ll.cox_statistics(np.ma.masked_greater([YARN.values], 500), G, W)


def test_bootstrap_of_a_small_sample_finds_the_true_size():
    """With n = 20, an independent study found |T*| > 1.96 in 1.3% and 1.5% of true samples."""
    test = cox(ll.datasets.load("electronic_components"), L, W, method="bootstrap", seed=1)
    for direction, size in (test, 0.013), (test.reverse, 0.015):
        assert np.mean(np.abs(direction.null_distribution) > 1.96) == pytest.approx(size, abs=0.009)
    lower_tail = (1 + np.sum(test.null_distribution <= test.statistic)) / 2000
    assert test.pvalue == pytest.approx(2 * lower_tail)
    assert test.monte_carlo_error == pytest.approx(2 * np.sqrt(lower_tail / 1999), rel=0.01)


def test_censored_moments_agree_with_those_of_a_huge_sample():
    sample = np.random.default_rng(3).lognormal(0, 1, 1000)
    test = cox(ll.Sample(sample).censor(2), L, W, "auto", resamples=799, seed=1)
    assert test.method == "bootstrap"
    mu, sigma = test.null_fit.arguments
    ideal = ll.Sample(np.exp(mu + sigma * special.ndtri(np.arange(0.5, 1e5) / 1e5))).censor(2)
    f, g = ll.fit(ideal, L), ll.fit(ideal, W)
    y = np.where(
        ideal.censored, stats.norm.pdf(z := (np.log(2) - mu) / sigma) / stats.norm.sf(z), 0
    )
    exact = np.where(ideal.exact, (np.log(ideal.lower) - mu) / sigma, 0)
    scores = np.column_stack([exact + y, (exact**2 - 1) * ideal.exact + z * y, np.ones(10**5)])
    d = f.contributions - g.contributions
    residual = d - scores @ np.linalg.lstsq(scores, d)[0]
    assert test.deviation == pytest.approx(np.sqrt(1000 * residual.var()), rel=0.1)
    assert test.expected == pytest.approx(1000 * d.mean(), abs=0.25 * test.deviation)


def test_censored_pvalues_are_uniform_and_the_test_has_power():
    rng = np.random.default_rng(4)
    samples = (ll.Sample(rng.weibull(1.5, 120)).censor(1.2) for _ in range(40))
    tests = [cox(sample, W, L, "auto", resamples=99, seed=rng) for sample in samples]
    assert stats.kstest([test.pvalue for test in tests], "uniform").pvalue > 0.005
    assert np.mean([test.reverse.pvalue < 0.05 for test in tests]) > 0.5


def test_a_seed_repeats_the_bootstrap():
    sample = ll.datasets.load("leukaemia_6mp")
    first, second = (cox(sample, L, W, "auto", resamples=99, seed=5) for _ in range(2))
    assert (first.statistic, first.reverse.pvalue) == (second.statistic, second.reverse.pvalue)


@pytest.mark.parametrize(
    ("null", "rival", "kept", "words"),
    [
        (L, W, (W,), "choose weibull"),
        (G, W, (G, W), "cannot tell them apart"),
        (E, L, (), "Seek another model"),
        (L, "inverse_weibull", (), "away from inverse_weibull"),
    ],
)
def test_verdict_on_the_pair(null, rival, kept, words):
    test = pickle.loads(pickle.dumps(cox(YARN, null, rival)))
    assert test.not_rejected() == kept
    assert words in test.verdict
    assert f"{test.reverse.statistic:.6g}" in test._repr_html_()


def test_one_direction_may_exist_without_the_other():
    test = cox(YARN, W, "loglogistic")
    assert test.reverse is None
    assert "reverse test is not available" in repr(test)
    assert cox(YARN, "loglogistic", W, method="bootstrap", resamples=199, seed=1).pvalue < 0.05


@pytest.mark.parametrize(
    ("null", "rival", "cause"),
    [
        (E, W, "nested"),
        (G, E, "nested"),
        (W, W, "nested"),
        ("normal", L, "negative values"),
        ("loglogistic", W, "variance of the weibull log-likelihood does not exist"),
        (stats.cauchy, "normal", "expected log-likelihood of normal does not exist"),
        (stats.uniform, "normal", "edge of its support"),
    ],
)
def test_refusals(null, rival, cause):
    with pytest.raises(ll.DataError, match=cause):
        cox(YARN, null, rival)


def test_infinite_variance_is_seen_though_the_tail_overflows():
    with pytest.raises(ll.DataError, match="does not exist"):
        cox(ll.datasets.load("electronic_components"), "inverse_weibull", W)


def test_nesting_that_no_table_lists_is_seen():
    x = np.random.default_rng(1).laplace(size=200)
    with pytest.raises(ll.DataError, match="nested"):
        ll.cox_test(ll.fit(x, "normal"), ll.fit(x, stats.gennorm))


def test_refusals_of_the_arguments():
    f, g = ll.fit(YARN, L), ll.fit(YARN, W)
    kicks = ll.datasets.load("horse_kicks")
    with pytest.raises(ll.DataError, match="different samples"):
        ll.cox_test(f, ll.fit(YARN.censor(300), W))
    with pytest.raises(ll.DataError, match="continuous"):
        cox(kicks, "poisson", "normal")
    with pytest.raises(ll.DataError, match="use method='bootstrap'"):
        cox(YARN.censor(300), L, W, method="asymptotic")
    with pytest.raises(ll.DataError, match="cannot be refitted"):
        cox(YARN, W, stats.uniform, method="bootstrap")
    with pytest.raises(ValueError, match="takes a fit"):
        ll.cox_test(YARN, W)
    with pytest.raises(ValueError, match="method is"):
        ll.cox_test(f, g, method="exact")
    with pytest.raises(ll.FitError, match="more resamples"):
        ll.cox_test(f, g, method="bootstrap", resamples=9)


def test_a_pvalue_equal_to_alpha_rejects():
    yarn = ll.datasets.load("yarn")
    pair = ll.fit(yarn, "lognormal"), ll.fit(yarn, "weibull")
    test = ll.cox_test(*pair, method="bootstrap", resamples=99, seed=1)
    assert (test.pvalue, test.not_rejected(0.02)) == (0.02, ("weibull",))


def test_the_bootstrap_of_scipy_families_agrees_with_ours():
    x = ll.datasets.load("electronic_components")
    ours = cox(x, W, L, "auto", resamples=399)
    fits = (ll.fit(x, family, {"loc": 0}) for family in (stats.weibull_min, stats.lognorm))
    theirs = ll.cox_test(*fits, resamples=399)
    for a, b in (ours, theirs), (ours.reverse, theirs.reverse):
        assert b.statistic == pytest.approx(a.statistic, abs=1e-3)
        assert b.pvalue == pytest.approx(a.pvalue, abs=4 * a.monte_carlo_error + 0.01)


def test_no_textbook_pvalue_is_shown_where_the_normal_limit_is_refused():
    x = np.random.default_rng(1).weibull(1.5, 40)
    heavy, light = ll.fit(x, "loglogistic"), ll.fit(x, "weibull")
    with pytest.raises(ll.DataError):
        ll.cox_test(heavy, light, method="asymptotic")
    test, book = (
        ll.cox_test(heavy, light, resamples=99),
        ll.cox_test(light, heavy, method="asymptotic"),
    )
    assert test.textbook_pvalue is None and test.reverse.textbook_pvalue == book.pvalue
    assert list(test.table["textbook p-value"]) == [None, pytest.approx(book.pvalue, rel=1e-3)]
    censored = (ll.fit(ll.Sample(x).censor(1.2), name) for name in ("weibull", "lognormal"))
    assert "textbook" not in repr(ll.cox_test(*censored, resamples=99))
