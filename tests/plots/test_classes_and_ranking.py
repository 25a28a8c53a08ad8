import re

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import stats

import likelab as ll
from likelab import plots, widgets


@pytest.fixture
def ax():
    return plt.subplots()[1]


def percentages(widget, **values):
    return [float(x) / 100 for x in re.findall(r"([\d.]+)%", widget.render(values).readout)]


def test_counts_show_the_merged_classes_of_the_test(ax):
    test = ll.chi_square_test(ll.fit(ll.datasets.load("horse_kicks"), "poisson"))
    assert plots.class_counts(test, ax=ax) is ax
    assert ax.lines[0].get_ydata()[:2] == pytest.approx(200 * stats.poisson.pmf([0, 1], 0.61))
    assert [label.get_text() for label in ax.get_xticklabels()] == ["0", "1", "2 or more"]


def test_residuals_keep_their_signs(ax):
    plots.class_residuals(ll.fit(ll.datasets.load("count_table"), "poisson"), ax=ax)
    assert [np.sign(bar.get_height()) for bar in ax.patches] == [1, -1, 1, 1]


def test_criteria_keep_a_far_worse_model_in_view(ax):
    result = ll.compare(ll.datasets.load("danish_fire"), ["exponential", "pareto", "poisson"])
    plots.criteria(result, ax=ax)
    assert [label.get_text() for label in ax.get_yticklabels()] == ["pareto", "exponential"]
    assert ax.get_xlim()[1] > ax.lines[0].get_xdata().max() > 1000


def test_the_freedom_widget_shows_each_theorem():
    widget, error = widgets.freedom_explorer(), 3 * np.sqrt(0.05 * 0.95 / 4000)
    assert percentages(widget, k=4, estimate="known")[1] == pytest.approx(0.05, abs=error)
    assert percentages(widget, k=4, estimate="grouped")[2] == pytest.approx(0.05, abs=error)
    assert 0.08 < percentages(widget, k=4, estimate="individual")[2] < 0.12
    assert percentages(widget, k=12, estimate="individual")[2] < 0.07


def test_the_penalty_widget_agrees_with_fits_made_directly():
    values = np.random.default_rng(1).weibull(1.3, (4000, 20))
    w = 2 * (ll.fit_batch(values, "weibull").loglik - ll.fit_batch(values, "exponential").loglik)
    direct = [np.mean(w > hurdle) for hurdle in (2, 3.84, np.log(20))]
    # The difference of the two simulations has a standard error of at most 0.014.
    assert percentages(widgets.penalty_explorer(), shape=1.3)[:3] == pytest.approx(
        direct, abs=0.042
    )
