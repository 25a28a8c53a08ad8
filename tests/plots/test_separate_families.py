import numpy as np
import pytest
from matplotlib.figure import Figure

import likelab as ll
from likelab import plots, widgets

YARN = ll.datasets.load("yarn")


def lines(ax):
    return {line.get_label(): line.get_xydata() for line in ax.lines}


def test_the_plane_shows_both_statistics():
    test, ax = ll.cox_test(ll.fit(YARN, "lognormal"), ll.fit(YARN, "gamma")), Figure().subplots()
    assert plots.cox_plane(test, ax=ax) is ax
    assert lines(ax)["f lognormal, g gamma"][0] == pytest.approx([-3.033, 0.773], abs=1e-3)
    with pytest.raises(ll.DataError, match="no test with loglogistic"):
        fits = ll.fit(YARN, "weibull"), ll.fit(YARN, "loglogistic")
        plots.cox_plane(ll.cox_test(*fits, method="asymptotic"))


def test_the_weights_lie_where_their_values_put_them():
    ax = plots.mixture_weights(ll.fbst(YARN, seed=1, error=0.005), ax=Figure().subplots())
    assert lines(ax)["mean"][0] == pytest.approx([0.371 / 2 + 0.428, 0.371 * 0.866], abs=0.006)
    pair = ll.fbst(YARN, ["lognormal", "weibull"], seed=1, error=0.005)
    ax = plots.mixture_weights(pair, ax=Figure().subplots())
    assert lines(ax)["mean"][0, 0] == pytest.approx(0.732, abs=0.005)


@pytest.mark.parametrize("name", ["yarn", "leukaemia_6mp", "salinity"])
def test_survival_curves_follow_the_fit(name):
    sample = ll.datasets.load(name)
    post = ll.fbst(sample, "weibull", seed=1, error=0.02)
    x, survival = lines(plots.posterior_survival(post, ax=Figure().subplots()))["weibull"].T
    assert np.abs(survival - ll.fit(sample, "weibull").sf(x)).max() < 0.06


def test_the_tangential_set_widget_agrees_with_the_test():
    evalue = ll.fbst_sharp(ll.fit(YARN, "weibull"), {"shape": 1.4}, seed=1).evalue
    readout = widgets.tangential_set_explorer(YARN).render({"shape": 1.4}).readout
    assert float(readout.split()[-1].rstrip(".")) == pytest.approx(evalue, abs=0.01)
