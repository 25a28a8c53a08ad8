import base64
import io
import itertools
import math

import matplotlib
import numpy as np
import pytest
from bs4 import BeautifulSoup
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

import likelab as ll
from lesson_probe import examine
from likelab.widgets import mechanism
from likelab.widgets.controls import Choice, Slider, thin
from likelab.widgets.live import LiveView
from likelab.widgets.mechanism import Widget


def background(ax):
    ax.set(xlim=(0, 1), ylim=(0, 3), xlabel="x")


def line(ax, slope):
    ax.plot([0, 1], [0, slope], label="line")
    ax.bar([0.5], [slope / 2], width=0.1, label="bar")
    return f"<b>slope</b> {slope}"


def make(draw=line, **options):
    options = {
        "controls": {"slope": Slider("Slope", [1, 2, 3])},
        "background": background,
    } | options
    return Widget(
        title="Line", alt="A line that grows steeper with the slope.", draw=draw, **options
    )


def test_a_frame_does_not_depend_on_earlier_frames():
    travelled = make()
    for slope in (3, 1, 3):
        travelled.render({"slope": slope})
    assert travelled.render({"slope": 2}).image == make().render({"slope": 2}).image
    assert travelled.render({"slope": 2}).image != travelled.render({"slope": 3}).image


def test_a_blitted_frame_equals_a_full_redraw():
    seen = []

    def draw(ax, slope):
        seen.append(ax)
        ax.plot([0.1, 0.9], [0.5, slope], color="red")
        return ""

    blitted = make(draw).render({"slope": 2}).image
    ax = seen[0]
    with mechanism.styled():
        draw(ax, 2)
        canvas = FigureCanvasAgg(ax.figure)
        canvas.draw()
    np.testing.assert_array_equal(blitted, np.asarray(canvas.buffer_rgba())[..., :3])


def test_drawing_cannot_move_the_axes():
    def zooming(ax, slope):
        ax.set_ylim(0, 100 * slope)
        ax.legend(handles=[])
        return line(ax, slope)

    assert make(zooming).render({"slope": 3}).image == make().render({"slope": 3}).image


def test_the_legend_follows_the_labels():
    def draw(ax, slope):
        ax.plot([], [], label=f"slope {slope}")
        return ""

    widget = make(draw)
    assert widget.render({"slope": 1}).image != widget.render({"slope": 2}).image


def test_a_background_control_gets_axes_of_its_own():
    tops = []

    def draw(ax, top):
        tops.append(ax.get_ylim()[1])
        return ""

    widget = make(
        draw,
        controls={"top": Choice("Top", [5, 50])},
        background=lambda ax, top: ax.set_ylim(0, top),
        background_controls=["top"],
    )
    for top in (50, 5, 50):
        widget.render({"top": top})
        assert tops[-1] == top


def test_rendering_leaves_the_settings_alone():
    before = dict(matplotlib.rcParams)
    make().render()
    assert dict(matplotlib.rcParams) == before


def test_a_failed_fit_becomes_the_readout():
    def draw(ax, slope):
        raise ll.FitError("No maximum here.")

    assert make(draw).render().readout == "No maximum here."


def test_unknown_controls_and_values_are_named():
    with pytest.raises(ValueError, match="The controls are slope"):
        make().render({"rate": 1})
    with pytest.raises(ValueError, match="no value 7: it has 1, 2, 3"):
        make().render({"slope": 7})
    with pytest.raises(ValueError, match="read differently"):
        Slider("Rate", [0.011, 0.012], text="{:.2f}")


def test_a_computed_grid_holds_the_numbers_as_typed():
    assert Slider("Shape", np.arange(0.1, 1, 0.1), default=0.3).default == 0.3


@given(st.lists(st.integers(4, 60), min_size=1, max_size=3), st.data())
def test_thinning_meets_the_budget_and_keeps_what_it_must(sizes, data):
    special = [data.draw(st.integers(0, size - 1)) for size in sizes]
    controls = {
        str(i): Slider("", range(size), default=1, keep=[special[i]])
        for i, size in enumerate(sizes)
    }
    thinned = thin(controls, 120)
    assert math.prod(len(slider.values) for slider in thinned.values()) <= 120
    for size, kept, slider in zip(sizes, special, thinned.values(), strict=True):
        assert {0, 1, kept, size - 1} <= set(slider.values) <= set(range(size))
        assert slider.default == 1


def test_too_many_choices_are_refused():
    with pytest.raises(ValueError, match="cannot be thinned"):
        thin({"a": Choice("A", range(20)), "b": Choice("B", range(20))}, 120)


def test_moving_a_live_slider_shows_its_frame_and_escapes_its_readout():
    widget = make()
    view = LiveView(widget)
    view.inputs["slope"].index = 2
    picture = BeautifulSoup(view.picture.value, "html.parser").img
    assert picture["alt"] == widget.alt
    shown = Image.open(io.BytesIO(base64.b64decode(picture["src"].partition(",")[2])))
    np.testing.assert_array_equal(shown, widget.render({"slope": 3}).image)
    assert "&lt;b&gt;slope&lt;/b&gt; 3" in view.readout.value


def test_a_live_error_is_a_message_and_the_widget_recovers():
    view = LiveView(make(lambda ax, slope: line(ax, 1 / (slope - 2))))
    view.inputs["slope"].index = 1
    assert "cannot be drawn: division by zero" in view.readout.value
    assert view.picture.layout.visibility == "hidden"
    view.inputs["slope"].index = 2
    assert "1.0" in view.readout.value
    assert view.picture.layout.visibility is None


def test_a_presenter_replaces_ipywidgets():
    widget, shown = make(), []
    mechanism.set_presenter(shown.append)
    try:
        widget._ipython_display_()
    finally:
        mechanism.set_presenter(None)
    assert shown == [widget]


def test_the_lesson_checks_notice_an_idle_control():
    assert examine(make())["problems"] == []
    (problem,) = examine(make(lambda ax, slope: line(ax, 1)))["problems"]
    assert "does not change the picture" in problem


def test_two_panels_have_labels_as_large_as_one_for_their_width():
    shares = []

    def draw(axes, slope):
        ax = np.ravel(axes)[0]
        shares.append(ax.xaxis.label.get_size() / ax.figure.get_figwidth())
        return ""

    for panels in (1, 1), (1, 2):
        make(draw, background=lambda axes: None, panels=panels).render()
    assert len(set(shares)) == 1


@pytest.mark.parametrize("limits", [(0, 0.0042), (1e5, 9e5), (-1234.5, -1233), (0, 7)])
def test_the_numbers_on_a_narrow_axis_do_not_touch(limits):
    seen = []
    make(
        lambda axes, slope: seen.append(axes[0]),
        background=lambda axes: [ax.set(xlim=limits, ylabel="y") for ax in axes],
        panels=(1, 2),
    ).render()
    with mechanism.styled():
        labels = seen[0].get_xticklabels()
    boxes = [t.get_window_extent() for t in labels if limits[0] <= t.get_position()[0] <= limits[1]]
    assert len(boxes) >= 2
    assert all(a.x1 < b.x0 for a, b in itertools.pairwise(boxes))
