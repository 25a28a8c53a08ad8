import numpy as np
import pytest
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy import stats

import likelab as ll
from likelab import plots

HOURS = ll.datasets.load("aircondit7").values


@pytest.fixture
def ax():
    return Figure().subplots()


def loglik(rate):
    return np.sum(np.log(rate) - rate * HOURS)  # does not broadcast


def weibull(theta, x=HOURS):
    return stats.weibull_min.logpdf(x, theta[0], scale=theta[1]).sum()


def test_a_function_and_its_fit_draw_the_same_curve(ax):
    plots.loglik_curve(loglik, (0.01, 0.03), ax=ax)
    plots.loglik_curve(ll.fit(HOURS, "exponential"), (0.01, 0.03), name="rate", ax=ax)
    for line, _, peak in (ax.lines[:3], ax.lines[3:]):
        assert_allclose(line.get_ydata()[[0, -1]], [-125.9141, -130.3274], atol=1e-4)
        assert_allclose(peak.get_xydata(), [[0.01559454, -123.86002]], rtol=1e-6)


def test_the_end_of_the_range_is_not_called_a_maximum(ax):
    assert len(plots.loglik_curve(loglik, (-0.01, 0.01), ax=ax).lines) == 1


def test_each_vertex_is_the_next_iterate(ax):
    plots.newton_steps(loglik, ll.newton_raphson(loglik, 0.005, safeguard=False), ax=ax)
    vertices = [line.get_xdata()[0] for line in ax.lines if line.get_marker() == "D"]
    assert_allclose(vertices, [0.008396875, 0.012272456, 0.014886842], rtol=1e-6)
    parabolas = [line for line in ax.lines if line.get_label().startswith("parabola")]
    tops = [line.get_xdata()[line.get_ydata().argmax()] for line in parabolas]
    assert_allclose(tops, vertices, atol=1e-4)


def test_a_failed_run_shows_where_it_went(ax):
    plots.newton_steps(loglik, ll.newton_raphson(loglik, 0.04, safeguard=False), ax=ax)
    assert "1 is out of range" in ax.get_legend_handles_labels()[1]
    assert ax.get_xlim()[0] < 2 * 0.04 - 0.04**2 * HOURS.mean() < 0


def test_the_profile_and_its_parabola_meet_the_cut_at_the_two_intervals(ax):
    plots.profile(ll.fit(HOURS, "weibull"), "shape", wald=True, ax=ax)
    wald = 1.024919 + 1.959964 * 0.163829 * np.array([-1, 1])
    for line, ends in (ax.lines[0], [0.730240, 1.372987]), (ax.lines[-1], wald):
        assert_allclose(np.interp(ends, *line.get_data()), -123.84830 - 1.920729, atol=2e-3)


def test_a_profile_with_no_upper_end_is_still_drawn(ax):
    fit = ll.fit([1, 2, 3, 5, 9, 14, 40], "pareto")
    assert fit.interval("shape")[1] == np.inf
    assert np.isfinite(plots.profile(fit, "shape", ax=ax).get_xlim()).all()


@pytest.mark.parametrize("unit", [1e-6, 1, 1e9])
def test_the_confidence_region_is_closed_and_at_the_chi_square_height(ax, unit):
    x = HOURS * unit
    fit = ll.fit(x, "weibull")
    plots.contours(fit, confidence=0.95, ax=ax)
    border = [c for c in ax.collections if isinstance(c, ContourSet)][-1].get_paths()[0].vertices
    assert_allclose(border[0], border[-1])
    W = [2 * (fit.loglik - weibull(point, x)) for point in border[::10]]
    assert_allclose(W, stats.chi2.ppf(0.95, 2), atol=0.05)
    assert np.ptp(border[:, 1]) > 0.3 * np.ptp(ax.get_ylim())


def test_the_range_of_a_function_holds_its_hill_and_its_path(ax):
    def hill(theta):
        return -((theta[0] + 300) ** 2) / 2 - (theta[1] / 0.01) ** 2 / 2

    plots.contours(hill, path=[[-310, 0], [-300, 0.001]], filled=True, ax=ax)
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    assert left < -310 and -296 < right < -294
    assert -0.06 < bottom < -0.04 and 0.04 < top < 0.06


def test_the_wrong_number_of_parameters_is_explained(ax):
    with pytest.raises(ValueError, match="two free parameters"):
        plots.contours(ll.fit(HOURS, "exponential"), ax=ax)
    with pytest.raises(ValueError, match="one free parameter"):
        plots.loglik_curve(ll.fit(HOURS, "weibull"), ax=ax)
    with pytest.raises(ValueError, match="pair to climb from"):
        plots.contours(weibull, ax=ax)
    with pytest.raises(ValueError, match="between 0 and 1"):
        plots.contours(ll.fit(HOURS, "weibull"), confidence=95, ax=ax)


def test_a_thin_ridge_is_drawn_as_one_region(ax):
    fit = ll.fit(np.random.default_rng(0).gamma(3000, 2, 30), "gamma")
    plots.contours(fit, confidence=0.95, ax=ax)
    (region,) = [c for c in ax.collections if isinstance(c, ContourSet)][-1].allsegs[0]
    reach = fit.interval("shape", stats.chi2.cdf(stats.chi2.ppf(0.95, 2), 1))
    assert_allclose([region[:, 0].min(), region[:, 0].max()], reach, rtol=0.05)


def test_any_two_parameters_of_any_likelihood():
    # a is N(1, 1) and b is N(a + c, 1) with c N(0, 1), so their 95% region is a known ellipse.
    fit = ll.fit_likelihood(
        lambda a, b, c: -((a - 1) ** 2 + (b - a - c) ** 2 + c**2) / 2, dict.fromkeys("abc", 0)
    )
    a, b = plots.contours(fit, "a", "b", confidence=0.95).collections[-1].get_paths()[0].vertices.T
    np.testing.assert_allclose((a - 1) ** 2 + (b - a) ** 2 / 2, 5.9915, rtol=0.01)
    x, y = plots.profile(fit, lambda a, b: b - a).lines[0].get_data()
    np.testing.assert_allclose(y, -(x**2) / 4, atol=1e-5)
    with pytest.raises(ValueError, match="Name two"):
        plots.contours(fit)
    with pytest.raises(ValueError, match="takes a fit"):
        plots.profile(lambda x: -(x**2), 1)
