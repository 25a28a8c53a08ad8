import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import special

import likelab as ll
from likelab import plots, widgets

COMPONENTS = ll.datasets.load("electronic_components").values
SCHEME = ll.UnifiedHybrid(7, 13, 1.9, 2.8)


@pytest.fixture
def ax():
    return Figure().subplots()


def line(ax, label):
    (found,) = (line for line in ax.lines if line.get_label() == label)
    return np.array(found.get_xydata()).T


@pytest.mark.parametrize(
    ("arguments", "hidden"),
    [((COMPONENTS, SCHEME), COMPONENTS[13:]), ((SCHEME.apply(COMPONENTS),), [2.38] * 7)],
)
def test_timeline(ax, arguments, hidden):
    assert plots.timeline(*arguments, ax=ax) is ax
    np.testing.assert_array_equal(line(ax, "failure")[0], COMPONENTS[:13])
    np.testing.assert_array_equal(line(ax, "never seen")[0], hidden)


def test_the_weibull_ttt_curve_is_an_incomplete_gamma_function(ax):
    fit = ll.fit(COMPONENTS, "weibull")
    share, height = line(plots.ttt(fit, ax=ax), "weibull")
    expected = special.gammainc(1 / fit.params["shape"], -np.log1p(-share[:-1]))
    np.testing.assert_allclose(height, [*expected, 1], atol=1e-9)


@pytest.mark.parametrize("name", ["leukaemia_6mp", "danish_fire"])
def test_an_exponential_ttt_curve_is_the_diagonal_for_incomplete_data(ax, name):
    fit = ll.fit(ll.datasets.load(name), "exponential")
    np.testing.assert_allclose(*line(plots.ttt(fit, ax=ax), "exponential"), atol=1e-9)


def test_the_pexe_curve_is_the_estimate(ax):
    x, height = line(plots.pexe_curve([1, 3], ax=ax), "PEXE")
    np.testing.assert_allclose(height, np.exp(-x / 2))


def test_stems_and_intervals_agree_with_the_result(ax):
    sample = SCHEME.apply(COMPONENTS)
    f, g = ll.fit(sample, "weibull"), ll.fit(sample, "lognormal")
    plots.unit_differences(f, g, ax=ax)
    total = sum(stem.get_ydata().sum() for stem in ax.lines if stem.get_marker() in ("^", "v"))
    assert total == pytest.approx(f.loglik - g.loglik)
    found = ll.tracking_interval(f, g)
    ax = plots.tracking_intervals({"$5 to $_": found}, ax=Figure().subplots())
    ax.figure.draw_without_rendering()
    assert list(ax.lines[0].get_xdata()) == [found.lower, found.upper]


def test_all_six_cases_can_be_reached_in_the_book():
    widget = widgets.life_test_explorer(COMPONENTS, SCHEME)
    static = widget.static_controls()
    moves = [{"r": 8}, {}, {"r": 20}, {"t1": 0.5}, {"t1": 0.5, "r": 20}, {"k": 16}]
    for case, move in enumerate(moves, 1):
        assert all(value in static[name].values for name, value in move.items())
        assert widget.render(move).readout.startswith(f"Case {case}:")
