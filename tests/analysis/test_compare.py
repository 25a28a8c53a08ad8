import pickle
from math import inf

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import likelab as ll

load = ll.datasets.load
TRUNCATED = ll.Sample(load("data_set_b").values.clip(max=3476)).truncate(50)
EDGES = [50, 150, 250, 500, 1000, 2000, inf]


def test_the_table_of_the_truncated_payments():
    result = ll.compare(TRUNCATED, ["weibull", "exponential"], edges=EDGES, resamples=0)
    expected = {
        "loglik": [-146.06254, -145.68327],
        "AIC": [294.12508, 295.36654],
        "BIC": [295.0696, 297.2554],
        "SBC": [-147.5348, -148.6277],
        "delta": [0, 1.24146],
        "KS": [0.133952, 0.088732],
        "AD": [0.429235, 0.163138],
        "chi-square": [1.40345, 0.36152],
        "chi-square p": [0.84360, 0.94807],
    }
    assert list(result.table["model"]) == ["exponential", "weibull"]
    for column, values in expected.items():
        assert result.table[column] == pytest.approx(values, abs=1e-4), column
    assert result.to_pandas().loc["weibull", "df"] == 3
    assert "about as well supported: weibull" in result.verdict


def test_grouped_data_have_blank_distances_with_the_reason():
    result = ll.compare(load("data_set_c").truncate(7500), ["exponential", "weibull"])
    assert result.table["chi-square"] == pytest.approx([0.36982, 61.9132], abs=1e-4)
    assert (result[0].ks, result[0].ad) == (None, None)
    assert "grouped" in result[0].blanks["KS"]
    assert "No AD or KS for weibull and exponential" in repr(result)
    assert [row.rejected for row in result] == [False, True]


def test_one_blank_does_not_cost_the_other_statistics():
    (row,) = ll.compare(load("danish_fire"), "pareto")
    assert list(row.blanks) == ["AD"]
    assert row.ks > 0
    assert row.chi_square > 0


def test_a_failed_family_keeps_its_row():
    result = ll.compare([-1.0, 0.5, 2.0, 3.5], ["weibull", "gamma", "normal"])
    assert [row.family for row in result] == ["normal", "weibull", "gamma"]
    assert (result["gamma"].fit, result["gamma"].aic, result["gamma"].rejected) == (None,) * 3
    assert "negative" in result.table["reason"][1]
    assert "Likewise gamma" in result._repr_html_().replace("\n", " ")


def test_no_family_fits():
    result = ll.compare([2.5, 2.5, 2.5], ["weibull", "normal"])
    assert (result.best, result.fits, len(result)) == (None, (), 2)
    assert "No family" in repr(result)


def test_the_verdict_says_when_every_model_is_rejected():
    assert "none fits well" in ll.compare(load("count_table")).verdict


@pytest.mark.parametrize("name", ll.datasets.names())
def test_default_families_suit_each_data_set(name):
    from likelab.analysis.default_families import default_families

    assert ("poisson" in default_families(load(name))[0]) == (
        name in ("count_table", "fetal_lamb", "horse_kicks")
    )


def test_counts_and_measurements_are_never_ranked_together():
    result = ll.compare(load("aircondit7"), ["poisson", "weibull"])
    assert "cannot be compared" in result["poisson"].reason
    assert ll.compare(load("horse_kicks"), ["normal", "poisson"])["normal"].fit is None


def test_bic_can_rank_differently():
    # The log-likelihood gains more than 1, but less than (log n) / 2.
    x = stats.weibull_min.ppf((np.arange(200) + 0.5) / 200, 1.11)
    best = [ll.compare(x, ["exponential", "weibull"], by=by).best.label for by in ("aic", "BIC")]
    assert best == ["weibull", "exponential"]


def test_every_way_to_name_a_model():
    entries = [
        "gamma",
        ("gamma", {"mean": 800}),
        stats.cauchy,
        ll.fit(TRUNCATED, "weibull"),
        "Gamma",
    ]
    labels = {row.label for row in ll.compare(TRUNCATED, entries)}
    assert labels == {"gamma", "gamma (mean = 800)", "scipy.stats.cauchy", "weibull"}


def test_two_models_of_one_name_get_a_row_each():
    class Weibull(stats.rv_continuous):
        def _pdf(self, x, k):
            return k * x ** (k - 1) * np.exp(-(x**k))

        def _cdf(self, x, k):
            return -np.expm1(-(x**k))

    class LogLogistic(stats.rv_continuous):
        def _pdf(self, x, k):
            return k * x ** (k - 1) / (1 + x**k) ** 2

        def _cdf(self, x, k):
            return x**k / (1 + x**k)

    x = [1.2, 3.4, 4.9, 6.1, 7.0, 7.8, 8.5, 9.3, 9.9, 10.6, 11.4, 12.5]
    fits = [ll.fit(x, kind(a=0, name="mine"), {"loc": 0}) for kind in (Weibull, LogLogistic)]
    result = ll.compare(x, fits, resamples=0)
    assert [row.loglik for row in result] == pytest.approx([-31.39132, -33.46193], abs=1e-5)
    assert result[result[1].label].fit is fits[1]


def test_a_bare_list_of_fits():
    fits = [ll.fit(TRUNCATED, family) for family in ("weibull", "exponential")]
    assert repr(ll.compare(fits)) == repr(ll.compare(TRUNCATED, ["weibull", "exponential"]))
    with pytest.raises(ll.DataError, match="another sample"):
        ll.compare([*fits, ll.fit([1, 2], "exponential")])
    for call in (fits[0], fits[1]), ([fits[0], "gamma"],), (fits, ["gamma"]):
        with pytest.raises(ValueError, match="list"):
            ll.compare(*call)


def test_likelihoods_of_ones_own_are_ranked_beside_families():
    x = np.array([1.0, 2.0, 4.0, 9.0])
    rows = ll.fit_likelihood(lambda rate: np.log(rate) - rate * x, {"rate": 1})
    total = ll.fit_likelihood(lambda mu: stats.norm.logpdf(x, mu).sum(), {"mu": 1})
    result = ll.compare([total, rows, ll.fit(x, "weibull")])
    assert result.best is rows
    assert len({row.label for row in result}) == 3
    loglik = -4 * np.log(4) - 4
    assert (result[0].aic, result[0].bic) == pytest.approx((2 - 2 * loglik, np.log(4) - 2 * loglik))
    assert (result[2].bic, result[0].rejected) == (None, None)
    assert "constants" in " ".join(result.notes)
    assert len(ll.plots.criteria(result).lines) == 2  # AIC, and the line at 2
    assert "constants" not in repr(ll.compare([rows, rows.holding({"rate": 1})]))
    with pytest.raises(ll.DataError, match="only their sum"):
        ll.compare([total, rows], by="bic")
    with pytest.raises(ll.DataError, match="3 and 4 units"):
        ll.compare([rows, ll.fit(x[:3], "exponential")])


def test_one_test_decides_so_a_low_pvalue_of_another_rejects_nothing():
    rng = np.random.default_rng(2)
    rows = (ll.compare(rng.exponential(size=40), "exponential", resamples=39)[0] for _ in range(99))
    row = next(r for r in rows if r.chi_square_pvalue <= 0.05 < r.ad_pvalue)
    assert row.rejected is False


def test_bootstrap_pvalues_are_right_seeded_and_independent_of_the_list():
    alone = ll.compare(TRUNCATED, ["exponential"], resamples=3999, seed=1)[0]
    among = ll.compare(TRUNCATED, ["lognormal", "exponential"], resamples=3999, seed=1)
    # From 100,000 resamples by other code. Our Monte Carlo error is 0.008.
    assert (alone.ks_pvalue, alone.ad_pvalue) == pytest.approx((0.695, 0.592), abs=0.03)
    assert among["exponential"].ks_pvalue == alone.ks_pvalue
    assert among["exponential"].chi_square_pvalue == alone.chi_square_pvalue
    assert repr(pickle.loads(pickle.dumps(among))) == repr(among)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"families": ["weibul"]}, "Did you mean"),
        ({"families": []}, "empty"),
        ({"families": [("gamma", {"rate": 1})]}, "Cannot fix"),
        ({"families": [ll.fit([1, 2], "exponential")]}, "another sample"),
        ({"by": "ks"}, "by is"),
        ({"resamples": -1}, "resamples"),
        ({"edges": [3, 2]}, "must increase"),
    ],
)
def test_mistakes_in_the_call_are_raised_and_not_tabulated(options, message):
    with pytest.raises(ValueError, match=message):
        ll.compare(TRUNCATED, **options)


@given(seed=st.integers(0, 10_000), unit=st.sampled_from([1e-6, 1e9]))
def test_units_change_neither_the_ranking_nor_the_distances(seed, unit):
    x, families = np.random.default_rng(seed).gamma(2, size=40), ["exponential", "weibull", "gamma"]
    plain, scaled = (ll.compare(k * x, families, resamples=0).table for k in (1, unit))
    assert list(plain["model"]) == list(scaled["model"])
    assert np.all(np.diff(plain["AIC"]) >= 0)
    for column in "delta", "KS", "AD", "chi-square":
        assert scaled[column] == pytest.approx(plain[column], abs=1e-5)


@pytest.mark.parametrize(
    ("sample", "counts"),
    [
        (ll.Sample([0, 3, 11, 25, 40, 41, 77, 130]), False),
        (ll.Sample([0, 2, 3, 3, 5, 9], censored=[False, False, True, False, False, False]), False),
        (ll.Sample([0, 2, 3, 7, 12]), True),
        (ll.Sample([0, 1, 2, 30], counts=[40, 20, 10, 1]), True),
    ],
)
def test_a_zero_does_not_turn_whole_days_into_counts(sample, counts):
    result = ll.compare(sample)
    assert ("poisson" in [row.family for row in result]) == counts
    assert ("look like counts" if counts else "taken as rounded") in result.notes[0]


@pytest.mark.parametrize("resamples", [0, 19])
def test_billions_of_units_are_ranked_without_being_listed(resamples):
    values, counts = np.array([1.5, 2.5, 3.5]), np.array([1e9, 3e9, 2e9])
    (row,) = ll.compare(ll.Sample(values, counts=counts), ["normal"], resamples=resamples)
    variance = np.cov(values, aweights=counts, ddof=0)
    assert row.loglik == pytest.approx(-3e9 * (np.log(2 * np.pi * variance) + 1))
    assert "6,000,000,000 units" in row.blanks["KS"]


def test_a_pvalue_of_exactly_five_per_cent_rejects():
    assert ll.compare(load("count_table"), "poisson", resamples=19, seed=1)[0].rejected
