"""The plots show the same numbers as the tests."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import likelab as ll
from likelab import plots

B = ll.datasets.load("data_set_b")
FITS = {
    "truncated": lambda: ll.fit(B.truncate(50), "exponential"),
    "censored": lambda: ll.fit(B.censor(1000), "weibull"),
    "normal": lambda: ll.fit(B, "normal"),
    "random censoring": lambda: ll.fit(ll.datasets.load("leukaemia_6mp"), "weibull"),
    "delayed entry": lambda: ll.fit(ll.datasets.load("channing_house"), "weibull"),
    "right-truncated": lambda: ll.fit(
        ll.datasets.load("aids_transfusion"), "weibull", {"scale": 8}
    ),
    "long tail": lambda: ll.fit(ll.datasets.load("danish_fire"), "pareto"),
}


def axes():
    return Figure().subplots()


@pytest.mark.parametrize("name", FITS)
def test_the_drawn_gap_is_the_statistic(name):
    test = ll.ks_test(FITS[name](), resamples=9, seed=1)
    x, gaps = plots.difference(test.fit, ax=axes()).lines[0].get_data()
    assert np.abs(gaps).max() == pytest.approx(test.statistic)
    assert x[np.abs(gaps).argmax()] == test.location and (np.diff(x) >= 0).all()
    x, ends = plots.ks_gap(test, ax=axes()).lines[-1].get_data()
    assert (x[0], np.ptp(ends)) == pytest.approx((test.location, test.statistic))


def test_one_sided_and_two_sample_gaps():
    for test in ll.ks_test(FITS["normal"](), "known", alternative="less"), ll.ks_test(B, [90, 99]):
        ends = plots.ks_gap(test, ax=axes()).lines[-1].get_ydata()
        assert np.ptp(ends) == pytest.approx(test.statistic)


def test_pp_and_qq_use_the_corrected_model_and_the_plotting_positions():
    fit, positions = FITS["truncated"](), np.arange(1, 20) / 20
    model, x = stats.expon(50, fit.mean), np.sort(fit.sample.values)
    pp, qq = (plot(fit, ax=axes()).lines[0].get_xydata().T for plot in (plots.pp, plots.qq))
    assert pp == pytest.approx(np.array([model.cdf(x), positions]))
    assert qq == pytest.approx(np.array([model.ppf(positions), x]))


def test_censored_units_count_in_the_plotting_positions():
    drawn = plots.pp(FITS["censored"](), ax=axes()).lines[0].get_ydata()
    assert drawn == pytest.approx(np.arange(1, 16) / 21)


def test_grouped_data_are_compared_at_their_edges():
    sample = ll.datasets.load("data_set_c").truncate(7500)
    fits = [ll.fit(sample, family) for family in ("exponential", "weibull")]
    ax = plots.difference(fits, ax=axes())
    x, gaps = ax.lines[0].get_data()
    ogive = np.cumsum([42, 29, 28, 17, 9]) / 128
    assert gaps == pytest.approx(ogive - stats.expon(7500, 44253.44).cdf(x), abs=1e-6)
    assert ax.get_legend_handles_labels()[1] == ["exponential", "weibull"]


def test_the_shaded_area_is_the_pvalue():
    test = ll.ad_test(ll.fit(B, "weibull"), seed=1)
    heights, edges, _ = plots.null_distribution(test, ax=axes()).patches[1].get_data()
    assert heights @ np.diff(edges) == pytest.approx(test.pvalue, abs=0.003)


def test_cox_shades_the_smaller_tail_which_is_half_its_pvalue():
    yarn = ll.datasets.load("yarn")
    test = ll.cox_test(ll.fit(yarn, "weibull"), ll.fit(yarn, "gamma"), method="bootstrap", seed=1)
    ax = plots.null_distribution(test, ax=axes())
    heights, edges, _ = ax.patches[1].get_data()
    assert heights @ np.diff(edges) == pytest.approx(test.pvalue / 2, abs=0.003)
    assert "at or below" in ax.get_legend_handles_labels()[1][1]


def test_what_cannot_be_drawn_is_refused():
    fit = FITS["truncated"]()
    for draw, message in [
        (lambda: plots.null_distribution(ll.ks_test(fit, "known")), "bootstrap"),
        (lambda: plots.ks_gap(ll.ad_test(fit, "known")), "no single gap"),
        (lambda: plots.qq(B), "needs a fit"),
    ]:
        with pytest.raises(ll.DataError, match=message):
            draw()


@pytest.mark.parametrize("plot", [plots.difference, plots.pp, plots.qq])
def test_several_samples_share_a_plot_by_name(plot):
    ax = plot({"a": ll.fit([1, 2, 6], "exponential"), "b": ll.fit([2, 3, 5, 9], "weibull")})
    assert ax.get_legend_handles_labels()[1] == ["a: exponential", "b: weibull"]
