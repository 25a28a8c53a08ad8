import pickle
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, special, stats

import likelab as ll
from likelab._engine.posterior import samplers

YARN = ll.datasets.load("yarn")
AIDS = ll.datasets.load("aids_transfusion")
L, G, W = "lognormal", "gamma", "weibull"

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@cache
def yarn_posterior():
    return ll.fbst(YARN, [L, G, W], seed=1)


@pytest.mark.parametrize(
    ("data", "families", "weights", "mean", "variance", "alone", "without"),
    [
        (YARN, [L, W], [0.268, 0.732], 224.8, 22640, [0.003, 0.994], [0.994, 0.003]),
        (YARN, [L, G], [0.236, 0.764], 225.2, 25170, [0.005, 1.000], [1.000, 0.005]),
        (YARN, [G, W], [0.496, 0.504], 223.0, 21590, [0.826, 0.922], [0.922, 0.826]),
        (
            YARN,
            [L, G, W],
            [0.201, 0.371, 0.428],
            224.4,
            23020,
            [0.002, 0.948, 0.984],
            [1, 0.991, 0.948],
        ),
        (AIDS.values, [L, G, W], [0.131, 0.228, 0.641], 2.712, 2.365, [0, 0.127, 1], [1, 1, 0.127]),
    ],
)
def test_independently_computed_values(data, families, weights, mean, variance, alone, without):
    post = ll.fbst(data, families, seed=2)
    assert [post.mean[name] for name in families] == pytest.approx(weights, abs=0.003)
    assert post.mean["mean"] == pytest.approx(mean, rel=0.001)
    assert post.mean["variance"] == pytest.approx(variance, rel=0.003)
    assert [post.evalue(name, weight=1) for name in families] == pytest.approx(alone, abs=0.004)
    assert [post.evalue(name, weight=0) for name in families] == pytest.approx(without, abs=0.004)
    assert post.tests["error"].max() <= 0.001


def test_the_papers_prior_on_raw_cycles():
    stated = ll.fbst(YARN, prior=ll.Prior(mean=(0.01, 100), variance=(0.01, 100)), seed=1)
    assert stated.mean["variance"] == pytest.approx(6100, rel=0.01)
    assert "holding the variance down" in repr(stated)
    wide = {"mean": stats.gamma(0.01, scale=1e4), "variance": (0.01, 1e4)}
    expected = [0.184, 0.366, 0.450, 220.1, 20900]
    assert list(ll.fbst(YARN, prior=wide, seed=1).mean.values()) == pytest.approx(
        expected, rel=0.01
    )
    alone = ll.fbst(YARN, W, prior=wide, seed=1)
    assert [alone.mean["mean"], alone.mean["variance"]] == pytest.approx([220.5, 19790], rel=0.002)
    assert yarn_posterior().notes == ()


def scipy_pair(mean, variance):
    """The lognormal and the Weibull with these moments, by other means than the package's."""
    ratio = 1 + variance / mean**2
    b = np.geomspace(1e-3, 30, 20_000)
    b = np.interp(np.log(ratio), special.gammaln(1 + 2 * b) - 2 * special.gammaln(1 + b), b)
    return (
        stats.lognorm(np.sqrt(np.log(ratio)), scale=mean / np.sqrt(ratio)),
        stats.weibull_min(1 / b, scale=mean / special.gamma(1 + b)),
    )


def on_a_grid(sample, prior, means, spreads, concentrations):
    """Both e-values and the mean lognormal weight, by summing over (mean, spread, weight)."""
    mean = np.geomspace(*means, 130)[:, None, None]
    variance = (mean * np.geomspace(*spreads, 130)[:, None]) ** 2
    rows, windows = [], []
    for model in scipy_pair(mean, variance):
        between = probability(model, sample.lower, sample.upper)
        rows.append(np.where(sample.exact, model.pdf(sample.lower.clip(0.01)), between))
        windows.append(probability(model, sample.left_truncation, sample.right_truncation))
    log_prior = (prior.mean.logpdf(mean) + prior.variance.logpdf(variance))[..., 0]

    def height(p):
        with np.errstate(all="ignore"):
            ratio = (p * rows[0] + (1 - p) * rows[1]) / (p * windows[0] + (1 - p) * windows[1])
            heights = np.log(ratio) @ sample.counts + log_prior
        return np.where(np.isfinite(heights), heights, -np.inf)

    weights = np.arange(0.5, 40) / 40
    heights = np.array([height(p) for p in weights])
    log_beta = stats.beta.logpdf(weights, *concentrations)[:, None, None]
    mass = special.softmax(heights + np.log(mean * variance)[..., 0] + log_beta)
    evalues = [mass[heights <= top_of(height(p))].sum() for p in (1, 0)]
    return evalues, mass.sum(axis=(1, 2)) @ weights


def probability(model, lower, upper):
    return np.where(upper == np.inf, model.sf(lower), model.cdf(upper) - model.cdf(lower))


def top_of(heights):
    """The peak of the quadratic through the grid's highest point and its neighbours."""
    i, j = np.unravel_index(heights.argmax(), heights.shape)
    z = heights[i - 1 : i + 2, j - 1 : j + 2]
    slope = np.array([z[2, 1] - z[0, 1], z[1, 2] - z[1, 0]]) / 2
    twist = (z[2, 2] + z[0, 0] - z[0, 2] - z[2, 0]) / 4
    bend = [[z[2, 1] - 2 * z[1, 1] + z[0, 1], twist], [twist, z[1, 2] - 2 * z[1, 1] + z[1, 0]]]
    return z[1, 1] - slope @ np.linalg.solve(bend, slope) / 2


SMALL = np.array([0.11, 0.35, 0.5, 0.62, 0.9, 1.1, 1.3, 1.45, 1.9, 2.2])
DESIGNS = {
    "three values": ll.Sample([0.4, 1.0, 2.9]),
    "censored": ll.Sample(SMALL, censored=SMALL * 100 % 2 > 0.5),
    "left-truncated": ll.Sample(SMALL[1:], left_truncation=0.3),
    "right-truncated": ll.Sample(SMALL, right_truncation=SMALL + 1.5),
    "grouped": ll.Sample.grouped([0, 0.3, 1, 2, np.inf], [6, 9, 11, 4]),
}


@pytest.mark.parametrize("concentrations", [(1, 1), (3, 1.5)])
@pytest.mark.parametrize("design", DESIGNS)
def test_every_kind_of_sample_against_a_grid(design, concentrations):
    vague = stats.gamma(1.5, scale=3)
    prior = ll.Prior(mean=vague, variance=vague, weights=concentrations)
    evalues, weight = on_a_grid(DESIGNS[design], prior, (0.1, 15), (0.12, 15), concentrations)
    post = ll.fbst(DESIGNS[design], [L, W], prior, seed=1)
    assert [post.evalue(L), post.evalue(W)] == pytest.approx(evalues, abs=0.006)
    assert post.mean[L] == pytest.approx(weight, abs=0.003)


def test_lognormal_alone_against_the_conjugate_form():
    """With flat priors on mu and log sigma, a new log x follows Student's t."""
    x = np.random.default_rng(1).lognormal(3, 0.05, 12)
    post, y = ll.fbst(x, L, seed=1), np.log(x)
    new = stats.t(11, y.mean(), y.std(ddof=1) * np.sqrt(1 + 1 / 12))
    points = np.exp(new.ppf([0.05, 0.3, 0.9]))
    assert post.sf(points) == pytest.approx([0.95, 0.7, 0.1], abs=0.006)
    centre = stats.t(11, y.mean(), y.std(ddof=1) / np.sqrt(12))
    lower, upper = post.survival_interval(np.exp(centre.ppf(0.975)))
    assert lower < upper == pytest.approx(0.5, abs=0.015)
    assert [len(end) for end in post.survival_interval([])] == [0, 0]


def test_reported_errors_match_the_scatter_over_seeds():
    posts = [ll.fbst(YARN, [G, W], seed=seed, error=0.01) for seed in range(40)]
    scatter = np.std([post.evalue(G) for post in posts], ddof=1)
    assert np.mean([post.evalue_error(G) for post in posts]) == pytest.approx(scatter, rel=0.35)


def test_metropolis_agrees():
    post = ll.fbst(YARN, seed=1, method="metropolis")
    for name, expected in zip((L, G, W), (0.002, 0.948, 0.984), strict=True):
        assert post.evalue(name) == pytest.approx(expected, abs=4 * post.evalue_error(name) + 0.002)
    assert post.mean["variance"] == pytest.approx(23020, rel=0.015)
    assert 1 <= post.rhat <= 1.01
    assert yarn_posterior().rhat is None


def test_chain_diagnostics_on_an_autoregression():
    from scipy.signal import lfilter

    chains = lfilter([1], [1, -0.8], np.random.default_rng(1).normal(size=(16, 4000)))
    assert samplers.chain_effective_size(chains) == pytest.approx(64_000 * 0.2 / 1.8, rel=0.1)
    assert samplers.rhat(chains) < 1.005
    chains[:8] += 2 * chains.std()
    assert samplers.rhat(chains) == pytest.approx(np.sqrt(2), rel=0.03)


@settings(max_examples=8)
@given(st.floats(-14, 21), st.permutations([L, G, W]))
def test_units_and_order_do_not_matter(log_unit, families):
    unit = np.exp(log_unit)
    post = ll.fbst(unit * YARN.values, families, seed=1, error=0.003)
    assert post.evalue(G) == pytest.approx(0.948, abs=0.012)
    assert post.mean["variance"] / unit**2 == pytest.approx(23020, rel=0.01)
    assert post.mode[W] == pytest.approx(yarn_posterior().mode[W], abs=1e-4)


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.integers(3, 60), st.floats(0.02, 2.5))
def test_a_wider_hypothesis_has_no_less_evidence(seed, n, spread):
    post = ll.fbst(np.random.default_rng(seed).lognormal(0, spread, n), seed=seed, error=0.02)
    for name in post.families:
        others = [post.evalue(other) for other in post.families if other != name]
        assert 0 <= max(others) <= post.evalue(name, weight=0) <= 1
    assert sum(post.mean[name] for name in post.families) == pytest.approx(1)


def test_the_mode_is_that_of_scipys_optimiser():
    post, x = ll.fbst(YARN, [L, W], seed=1), YARN.values

    def log_q(mean, variance, p):
        f, g = scipy_pair(mean, variance)
        prior = stats.gamma.logpdf([mean / x.mean(), variance / x.mean() ** 2], 0.01, scale=100)
        return np.log(p * f.pdf(x) + (1 - p) * g.pdf(x)).sum() + prior.sum()

    best = optimize.minimize(
        lambda z: -log_q(200 * z[0], 2e4 * z[1], z[2]),
        [1, 1, 0.5],
        bounds=[(0.5, 2)] * 2 + [(0, 1)],
    )
    mode = [post.mode["mean"] / 200, post.mode["variance"] / 2e4, post.mode[L]]
    assert mode == pytest.approx(best.x, abs=0.003)
    expected = log_q(210, 3e4, 0.7) + best.fun
    assert post.log_density(210, 3e4, [0.7, 0.3]) == pytest.approx(expected, abs=1e-4)


def test_a_large_sample_is_condensed_without_changing_the_posterior():
    rng = np.random.default_rng(1)
    x, limit = rng.weibull(1.5, 200_000), rng.exponential(3, 200_000)
    post = ll.fbst(ll.Sample(np.minimum(x, limit), censored=x > limit), [L, W], seed=1, error=0.01)
    assert post._posterior.rows < 2000
    assert post.evalue(L) == 0 and post.mean[W] > 0.99

    def loglik(mean, variance, p):
        f, g = scipy_pair(mean, variance)
        seen = np.log(p * f.pdf(x) + (1 - p) * g.pdf(x))
        return np.where(x > limit, np.log(p * f.sf(limit) + (1 - p) * g.sf(limit)), seen).sum()

    here, there = (0.903, 0.376, 0.001), (0.907, 0.383, 0.008)
    ours = [post.log_density(m, v, [p, 1 - p]) for m, v, p in (here, there)]
    prior_change = -0.99 * np.log(there[0] * there[1] / here[0] / here[1])
    assert ours[1] - ours[0] == pytest.approx(
        loglik(*there) - loglik(*here) + prior_change, abs=0.005
    )


def test_truncated_aids_times_leave_the_mean_to_the_prior():
    post = ll.fbst(AIDS, seed=1, error=0.005)
    assert post.interval("mean")[0] > 8
    assert "holding the variance down" in repr(post)
    assert post.evalue(L) > post.threshold()  # a narrower prior alone would reject it


@pytest.mark.parametrize(("seed", "sigma"), [(0, 4), (1, 4), (6, 4), (2, 8)])
def test_the_default_prior_does_not_reject_a_true_heavy_tail(seed, sigma):
    x = np.random.default_rng(seed).lognormal(0, sigma, 100)
    flat = ll.Prior(mean=(0.01, 1e50), variance=(0.01, 1e200))
    post, unbounded = (ll.fbst(x, [L, W], prior, seed=1, error=0.01) for prior in (None, flat))
    assert post.evalue(L) == pytest.approx(unbounded.evalue(L), abs=0.04)
    assert post.evalue(L) > post.threshold()
    assert "variance" in post.notes[-1]


@pytest.mark.parametrize("is_truncated", [False, True])
def test_a_subsample_of_the_rows_gives_the_same_log_posterior(is_truncated):
    rng = np.random.default_rng(1)
    x = rng.weibull(1.5, 300)
    lower, upper = x * rng.uniform(0.6, 1, 300), x * rng.uniform(1, 1.5, 300)
    entry = lower * rng.random(300) * is_truncated
    post = ll.fbst(ll.Sample.intervals(lower, upper, 1, entry), [L, W], seed=1, error=0.01)
    assert len(post._posterior.subsample.rows) < 60
    chosen = post._draws.thinned(50)
    mean, variance, p = (post._values[name][chosen, None] for name in ("mean", "variance", L))
    f, g = scipy_pair(mean, variance)
    seen = p * probability(f, lower, upper) + (1 - p) * probability(g, lower, upper)
    loglik = np.log(seen / (p * f.sf(entry) + (1 - p) * g.sf(entry))).sum(axis=1)
    log_q = loglik + post._posterior.log_prior(mean, variance)[:, 0]
    assert post._draws.log_q.ravel()[chosen] == pytest.approx(log_q, abs=0.002)


def test_a_posterior_that_piles_up_at_zero_is_refused_with_a_remedy_that_works():
    danish = ll.datasets.load("danish_fire")
    for sample in danish, ll.datasets.load("data_set_b").truncate(50):
        with pytest.raises(ll.FitError, match="mean runs away to 0"):
            ll.fbst(sample, seed=1)
    post = ll.fbst(danish, prior=ll.Prior(mean=(1, 300), variance=(1, 900)), seed=1, error=0.02)
    assert post.evalue(G) < 0.001 < post.evalue(L)


def test_poor_diagnostics_give_a_warning_and_a_note(monkeypatch):
    monkeypatch.setattr(samplers, "_MOST_BLOCKS", 50)
    with pytest.warns(UserWarning, match="Monte Carlo error"):
        post = ll.fbst(SMALL, [L, W], seed=1, error=1e-5)
    assert "in doubt" in post._repr_html_()
    monkeypatch.setattr(samplers, "_FIRST_STEPS", 20)
    monkeypatch.setattr(samplers, "_MOST_STEPS", 20)
    with pytest.warns(UserWarning, match="chains disagree"):
        ll.fbst(SMALL, seed=1, method="metropolis")


def test_summaries_agree_with_each_other():
    post = pickle.loads(pickle.dumps(yarn_posterior()))
    drawn = post.draws(20_000)
    for name in (G, "variance"):
        assert drawn[name].mean() == pytest.approx(post.mean[name], rel=0.01)
        assert drawn[name].std() == pytest.approx(post.sd[name], rel=0.03)
        assert np.quantile(drawn[name], [0.1, 0.9]) == pytest.approx(
            post.interval(name, 0.8), rel=0.01, abs=0.007
        )
    assert post.sf([-1, 0, np.inf]) == pytest.approx([1, 1, 0])
    assert post.pvalue(W, 0) == ll.evalue_to_pvalue(post.evalue(W, 0), 4, 3)
    assert post.threshold() == ll.evalue_threshold(4, 2)
    assert "we reject the lognormal, but not the gamma or the weibull" in post.verdict
    assert ll.fbst(YARN, seed=1).mean == post.mean


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ({"sample": [3, 3, 3]}, ll.FitError, "variance runs away"),
        ({"sample": ll.Sample([1, 2, 3], censored=[1, 1, 1])}, ll.FitError, "all censored"),
        ({"sample": ll.Sample([1, 2, 3], censored=[1, 1, 0])}, ll.FitError, "lone failure"),
        ({"sample": [1, 0, 3]}, ll.DataError, "Row 2"),
        ({"sample": [1e200, 2e200]}, ll.DataError, "Change the units"),
        ({"sample": np.exp(np.linspace(-60, 60, 30))}, ll.DataError, "tail is so heavy"),
        ({"families": [L, "pareto"]}, ValueError, "not pareto"),
        ({"families": [L, L]}, ValueError, "different families"),
        ({"families": []}, ValueError, "one, two or three"),
        ({"prior": {"scale": 3}}, ValueError, "likelab.Prior"),
        ({"prior": {"mean": (1, -1)}}, ValueError, "prior of the mean"),
        ({"prior": {"variance": stats.uniform(0, 5)}}, ValueError, "every value from 0 to inf"),
        ({"prior": {"weights": (1, 1)}}, ValueError, "2 Dirichlet parameters for 3"),
        ({"prior": {"weights": 0}}, ValueError, "positive Dirichlet"),
        ({"method": "grid"}, ValueError, "method is"),
        ({"error": 0}, ValueError, "error is"),
    ],
)
def test_refusals(arguments, error, cause):
    with pytest.raises(error, match=cause):
        ll.fbst(**{"sample": SMALL, **arguments})


def test_a_fit_in_place_of_the_data_is_refused_with_the_remedy():
    with pytest.raises(ll.DataError, match=r"pass fit\.sample"):
        ll.fbst(ll.fit([1.0, 2.0, 4.0], "weibull"))


def test_refusals_of_the_result():
    with pytest.raises(ValueError, match="weight is 1"):
        yarn_posterior().evalue(W, weight=0.5)
    with pytest.raises(ValueError, match="holds gamma, weibull, not lognormal"):
        ll.fbst(SMALL, [G, W], seed=1, error=0.1).evalue(L)
    with pytest.raises(ValueError, match="no weight to test"):
        ll.fbst(SMALL, W, seed=1, error=0.1).evalue(W)


def test_evalues_to_pvalues():
    assert ll.evalue_to_pvalue([0.652, 0.206, 0.834], 4, 3) == pytest.approx(
        [0.1169, 0.0151, 0.2272], abs=5e-5
    )
    assert ll.evalue_to_pvalue([0, 1], 3, 2) == pytest.approx([0, 1])
    assert 1 - ll.evalue_threshold(3, 2) == pytest.approx(
        stats.chi2(3).cdf(stats.chi2(1).ppf(0.95))
    )
    for evalue, t, h in (1.2, 3, 2), (0.5, 3, 3), (0.5, 2.5, 1):
        with pytest.raises(ValueError, match="Got"):
            ll.evalue_to_pvalue(evalue, t, h)


@given(st.floats(-10, 10), st.floats(-5, 4))
def test_matched_moments_are_scipys(log_mean, log_spread):
    mean, variance = np.exp(log_mean), np.exp(2 * (log_mean + log_spread))
    lognormal, gamma, weibull = (ll.match_moments(name, mean, variance) for name in (L, G, W))
    for model in (
        stats.lognorm(lognormal["sigma"], scale=np.exp(lognormal["mu"])),
        stats.gamma(gamma["shape"], scale=gamma["scale"]),
        stats.weibull_min(weibull["shape"], scale=weibull["scale"]),
    ):
        assert [model.mean(), model.var()] == pytest.approx([mean, variance], rel=1e-8)
