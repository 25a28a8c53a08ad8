import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy import stats

import likelab as ll
from likelab import plots


@pytest.fixture
def ax():
    return Figure().subplots()


def curve(ax, label):
    return next(line for line in ax.lines if line.get_label() == label).get_xydata().T


def areas(ax):
    return np.array([bar.get_width() * bar.get_height() for bar in ax.patches])


def test_a_truncated_fit_is_drawn_given_truncation(ax):
    fit = ll.fit(ll.datasets.load("data_set_b").truncate(50), "exponential")
    shifted = stats.expon(50, fit.params["scale"])
    x, F = curve(plots.cdf(fit, ax=ax), "exponential")
    assert x[0] == 50
    assert_allclose(F, shifted.cdf(x), atol=1e-12)
    ax.clear()
    x, f = curve(plots.density(fit, ax=ax), "exponential")
    assert_allclose(f, shifted.pdf(x))
    assert areas(ax).sum() == pytest.approx(1)


def test_censored_units_stay_in_the_denominator(ax):
    fit = ll.fit(ll.datasets.load("data_set_b").censor(1000), "exponential")
    assert areas(plots.density(fit, ax=ax)).sum() == pytest.approx(15 / 20)
    assert "25.0% beyond 1000" in ax.get_legend_handles_labels()[1]
    ax.clear()
    x, S = curve(plots.cdf(fit, survival=True, ax=ax), "data (ECDF)")
    assert (x[-1], S[-1]) == pytest.approx((1000, 0.25))


def test_grouped_data_keep_their_classes(ax):
    sample = ll.Sample.grouped([0, 10, 20, 50, np.inf], [5, 0, 12, 3])
    plots.density(ll.fit(sample, "weibull"), ax=ax)
    assert [bar.get_x() for bar in ax.patches] == [0, 10, 20]
    assert_allclose(areas(ax), [0.25, 0, 0.6])


def test_a_long_tail_gets_the_density_of_the_logarithm(ax):
    values = np.random.default_rng(0).lognormal(1, 2.5, 500)
    fit = ll.fit(values, "lognormal")
    x, f = curve(plots.density(fit, ax=ax), "lognormal")
    assert ax.get_xscale() == "log"
    assert_allclose(f, stats.norm(*fit.arguments).pdf(np.log(x)))
    widths = [np.log1p(bar.get_width() / bar.get_x()) for bar in ax.patches]
    assert np.dot(widths, [bar.get_height() for bar in ax.patches]) == pytest.approx(1)


def test_an_open_class_of_counts_meets_the_whole_tail(ax):
    fit = ll.fit(ll.datasets.load("count_table"), "poisson")
    k, p = curve(plots.density(fit, ax=ax), "poisson")
    model = stats.poisson(fit.params["mean"])
    assert_allclose(k, [0, 1, 2, 3])
    assert_allclose(p, [*model.pmf([0, 1, 2]), model.sf(2)])
    assert_allclose([bar.get_height() for bar in ax.patches], [0.855, 0.13, 0.014, 0.001])
    assert ax.get_xticklabels()[-1].get_text() == "3+"


def test_zero_truncated_counts(ax):
    fit = ll.fit(ll.Sample([1, 2, 3], counts=[6, 3, 1], left_truncation=1), "poisson")
    k, p = curve(plots.density(fit, ax=ax), "poisson")
    model = stats.poisson(fit.params["mean"])
    assert_allclose([k, p], [[1, 2, 3], model.pmf([1, 2, 3]) / model.sf(0)])


@pytest.mark.parametrize(
    ("sample", "family"),
    [
        (ll.datasets.load("salinity"), "lognormal"),
        (ll.datasets.load("channing_house"), "weibull"),
        (ll.datasets.load("aids_transfusion"), None),
        (ll.Sample([5.0]), "exponential"),
        (ll.Sample([-3e-9, 1e-9, 2e-9]), "normal"),
        (ll.Sample([4, 9], censored=[1, 1]), None),
        (ll.Sample.intervals([-np.inf, -np.inf, 3, 5], [2, 2, 3, 5]), "weibull"),
        (ll.Sample.grouped([-np.inf, 0, 1, np.inf], [3, 5, 2]), "normal"),
        (ll.Sample([900, 1000, 1100, 5000]), "negative_binomial"),
        (ll.Sample.intervals([-np.inf, 3, 4], [2, 3, 9], [3, 2, 4]), "poisson"),
    ],
)
def test_awkward_samples_get_finite_axes_and_proper_areas(sample, family):
    given = ll.fit(sample, family) if family else sample
    left, right = Figure().subplots(1, 2)
    assert plots.cdf(given, ax=left) is left
    assert plots.density(given, ax=right) is right
    assert np.isfinite([left.get_xlim(), right.get_xlim(), right.get_ylim()]).all()
    assert 0 <= np.nansum(areas(right)) <= 1 + 1e-9
    assert all((np.diff(line.get_ydata()) >= -1e-12).all() for line in left.lines)


def test_what_cannot_be_compared_is_refused(ax):
    kicks = ll.Sample([1, 2, 2, 5])
    with pytest.raises(ll.DataError, match="For such a fit"):
        plots.cdf(ll.fit_likelihood(lambda m: -(m**2), {"m": 1}), ax=ax)
    with pytest.raises(ll.DataError, match="cannot share"):
        plots.density([ll.fit(kicks, "poisson"), ll.fit(kicks, "gamma")], ax=ax)
    with pytest.raises(ll.DataError, match="edges must increase"):
        plots.density(kicks, edges=[3, 1], ax=ax)
    with pytest.raises(ll.DataError, match="positive values"):
        plots.cdf([-1, 2], log_x=True, ax=ax)


def test_a_plot_has_the_style_and_leaves_the_settings_alone():
    plt.close(plt.figure())
    before = dict(matplotlib.rcParams)
    ax = plots.cdf([1, 2, 3])
    plt.close(ax.figure)
    assert dict(matplotlib.rcParams) == before
    assert ax.xaxis.label.get_fontsize() == 12


def test_heavy_censoring_does_not_flatten_the_curves(ax):
    sample = ll.Sample(np.arange(1.0, 101.0)).censor(5.5)
    plots.cdf(ll.fit(sample, "weibull"), ax=ax)
    assert 0.05 < ax.get_ylim()[1] < 0.1


@pytest.mark.parametrize("plot", [plots.cdf, plots.density, plots.ttt, plots.pexe_curve])
def test_several_samples_each_have_a_colour(plot, ax):
    short, long = ll.fit([1, 2, 4], "exponential"), ll.fit([3, 5, 13], "exponential")
    plot({"old": short, "new": [long, ll.fit(long.sample, "weibull")], "raw": [2, 8, 9]}, ax=ax)
    lines = {line.get_label(): line for line in ax.lines}
    old, new, other = (
        lines[name] for name in ("old: exponential", "new: exponential", "new: weibull")
    )
    assert old.get_color() != new.get_color() == other.get_color()
    assert any(label.startswith("raw: data") for label in ax.get_legend_handles_labels()[1])
    if plot is plots.cdf:
        np.testing.assert_allclose(new.get_ydata(), -np.expm1(-new.get_xdata() / 7), rtol=1e-6)
        assert "sample 2: exponential" in plot([short, long]).get_legend_handles_labels()[1]
