"""The workbench: the student's own file in a notebook, and bundled data in a static page."""

from functools import cache
from typing import Any

from likelab import datasets
from likelab.analysis.analyse import analyse
from likelab.analysis.assessment import Analysis
from likelab.plots.data_model import cdf
from likelab.plots.shared import spaced
from likelab.plots.style import BLUE, PALE, RED
from likelab.widget_display import show_widget
from likelab.widgets.controls import Choice
from likelab.widgets.mechanism import Widget

_FAMILIES = ("exponential", "weibull", "gamma", "lognormal", "loglogistic")
_DATA = {"yarn": "yarn", "6-MP": "leukaemia_6mp", "payments": "data_set_b", "salinity": "salinity"}
_LONGEST_BAR = 50


def workbench() -> Widget:
    """Upload a file, pick families, and see the fits, plots and tests of `likelab.analyse`.

    A static page cannot read a file, so there the workbench offers some of the course's data.

    Examples
    --------
    >>> from likelab import widgets
    >>> print(widgets.workbench().render({"data": "yarn", "family": "weibull"}).readout)
    shape 1.604, scale 247.9. AIC 1254.40, 0.00 above the lowest.
    Not rejected by the bootstrap AD test (p = 0.2...).
    """
    return _Workbench(
        title="Workbench, on the course's data (run the notebook to upload your own)",
        alt="Left, the empirical distribution function of the chosen data with the chosen model. "
        "Right, a bar for each family shows how far its AIC lies above the lowest.",
        controls={"data": Choice("Data", _DATA), "family": Choice("Model", _FAMILIES)},
        background=_background,
        draw=_draw,
        panels=(1, 2),
        background_controls=["data"],
    )


class _Workbench(Widget):
    def _show_live(self) -> None:
        from likelab.widgets.workbench_live import LiveWorkbench

        show_widget(LiveWorkbench().box, {"text/plain": "The workbench, for a file of your own"})


@cache
def _analysis(data: str) -> Analysis:
    return analyse(datasets.load(data), _FAMILIES, percentiles=())


def _excess(data: str) -> list[float]:
    aics = [_analysis(data)[family].fit.aic for family in _FAMILIES]
    return [aic - min(aics) for aic in aics]


def _background(panels: Any, data: str) -> None:
    left, right = panels
    cdf(_analysis(data).sample, log_x=data == "data_set_b", ax=left)
    right.barh(_FAMILIES, _excess(data), color=PALE)
    right.set(xlim=(-1, _LONGEST_BAR), ylim=(len(_FAMILIES) - 0.5, -0.5), xlabel="AIC above lowest")
    right.grid(axis="y", visible=False)


def _draw(panels: Any, data: str, family: str) -> str:
    left, right = panels
    model, position = _analysis(data)[family], _FAMILIES.index(family)
    low, high = left.get_xlim()
    x = spaced(low, high, 200, left.get_xscale() == "log")
    left.plot(x, model.fit.cdf(x), color=BLUE, label="model")
    excess = _excess(data)[position]
    right.plot([0, excess], [position] * 2, "-o", color=RED, lw=3, markevery=[1])
    estimates = ", ".join(f"{name} {value:.4g}" for name, value in model.fit.params.items())
    test, outcome = model.check.outcomes[0], "Rejected" if model.rejected else "Not rejected"
    verdict = f"{outcome} by the bootstrap {test.test} test (p = {test.pvalue:.3f})."
    return f"{estimates}. AIC {model.fit.aic:.2f}, {excess:.2f} above the lowest.\n{verdict}"
