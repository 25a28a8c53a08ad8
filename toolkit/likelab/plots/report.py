"""An analysis as HTML: one page that needs no other file, no script and no network."""

from __future__ import annotations

import base64
import dataclasses
import io
import warnings
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import jinja2
import numpy as np
from matplotlib.figure import Figure

from likelab.analysis.assessment import Analysis
from likelab.data.reading.source import FileSample
from likelab.errors import DataError
from likelab.plots.data_model import cdf, density
from likelab.plots.distance import difference, qq
from likelab.plots.style import styled
from likelab.results.fit import Fit

_MOST_CURVES = 3
_PLOTS: tuple[tuple[Callable[..., Any], str, str], ...] = (
    (cdf, "Distribution function", "A good model runs through the data along their whole range."),
    (density, "Histogram", "The area of each bar is the share of the data that lies in it."),
    (difference, "Data minus model", "A long stretch on one side of zero is a misfit."),
    (qq, "Q-Q plot", "Points above the diagonal are larger than the model expects."),
)


class Picture(NamedTuple):
    title: str
    advice: str
    #: In base64.
    png: str


class Report(NamedTuple):
    """A whole HTML document, and its body alone to stand inside a notebook."""

    page: str
    body: str


def report(analysis: Analysis) -> Report:
    """What was read, the verdict, the tables, and plots of the best few models."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("likelab.plots"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    sample = analysis.sample
    source = sample.source if isinstance(sample, FileSample) else None
    fields = {
        "analysis": analysis,
        "name": source.name if source else "the sample",
        "account": (*(source.account if source else [f"{sample.makeup}."]), sample.verdict),
        "drawn": [fit.label for fit in analysis.fits[:_MOST_CURVES]],
        "has_late_entry": len(np.unique(sample.left_truncation)) > 1,
        "pictures": list(_pictures(analysis, source.quantity if source else "")),
    }
    templates = (environment.get_template(f"report_{part}.html") for part in Report._fields)
    return Report(*(template.render(fields) for template in templates))


def _pictures(analysis: Analysis, quantity: str) -> Iterator[Picture]:
    fits = [
        dataclasses.replace(fit, sample=analysis.tested) for fit in analysis.fits[:_MOST_CURVES]
    ]
    for plot, title, advice in _PLOTS if fits else ():
        if plot is qq and fits[0].family.discrete:
            continue
        try:
            yield Picture(title, advice, _png(plot, fits, quantity))
        except DataError as error:
            yield Picture(title, f"Not drawn. {error}", "")


@styled()
def _png(plot: Callable[..., Any], fits: list[Fit], quantity: str) -> str:
    figure, file = Figure(figsize=(5.4, 3.7)), io.BytesIO()
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the font may lack a letter of the name
        ax = plot(fits, ax=figure.subplots())
        if quantity.isprintable() and 0 < len(quantity) < 30:
            ax.set_xlabel(ax.get_xlabel().replace("value", quantity), parse_math=False)
        figure.savefig(file, format="png", dpi=130, metadata={"Software": None})
    return base64.b64encode(file.getvalue()).decode("ascii")
