import numpy as np
import pytest

import likelab as ll
from lesson_probe import examine
from likelab import widgets

EXPLORERS = ["rate_explorer", "newton_explorer", "weibull_explorer", "profile_explorer"]


@pytest.mark.parametrize("name", EXPLORERS)
def test_explorers_work_on_other_data_and_units(name):
    values = 1e-6 * np.random.default_rng(0).weibull(8, 5)
    assert examine(getattr(widgets, name)(values))["problems"] == []


@pytest.mark.parametrize("name", EXPLORERS)
def test_explorers_refuse_data_that_their_formulas_do_not_cover(name):
    with pytest.raises(ll.DataError, match="exact values"):
        getattr(widgets, name)(ll.datasets.load("leukaemia_6mp"))


def test_plain_newton_fails_beyond_twice_the_estimate():
    widget = widgets.newton_explorer(ll.datasets.load("aircondit7"))
    for start in widget.controls["start"].values:
        readout = widget.render({"start": start, "step": 6}).readout
        assert ("converges" in readout) == (start < 2 * 0.01559454)


def test_a_life_test_keeps_the_settings_that_have_no_slider():
    lifetimes, scheme = np.arange(1.0, 11), ll.UnifiedHybrid(2, 5, 3.5, 7.5)
    widget = widgets.life_test_explorer(lifetimes, scheme, sliders=["r"])
    stops = {r: widget.render({"r": r}).readout.split("stops at ")[1] for r in (3, 6, 9)}
    assert [stop.split(",")[0] for stop in stops.values()] == ["3.5", "6", "7.5"]
    with pytest.raises(ValueError, match="k, r, t1, t2"):
        widgets.life_test_explorer(lifetimes, scheme, sliders=["deadline"])
