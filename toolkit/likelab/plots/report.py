"""An analysis as HTML: one page that needs no other file, no script and no network."""

import base64
import dataclasses
import datetime
import io
import warnings
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from likelab.analysis.answer import Wording, name_of
from likelab.analysis.assessment import Analysis
from likelab.analysis.details import sections
from likelab.data.reading.source import FileSample
from likelab.data.reading.wording import listed
from likelab.errors import DataError
from likelab.markup import templates
from likelab.plots.data_model import cdf, density
from likelab.plots.style import BLUE, INK, PALE, model_line, styled

_MOST_CURVES = 3


class Report(NamedTuple):
    """A whole HTML document, and its body alone to stand inside a notebook."""

    page: str
    body: str


def report(analysis: Analysis, title: str | None = None) -> Report:
    """The answer, one figure, and then the detail."""
    sample, today = analysis.sample, datetime.date.today()
    name = sample.source.name if isinstance(sample, FileSample) else "the sample"
    png, caption = _figure(analysis)
    fields = {
        "title": title or f"Analysis of {name}",
        "byline": f"{today.day} {today:%B %Y} · {sample.n:,} units in {name}",
        "analysis": analysis,
        "png": png,
        "caption": caption,
        "sections": list(sections(analysis)),
    }
    load = templates("likelab.plots").get_template
    return Report(*(load(f"report_{part}.html").render(fields) for part in Report._fields))


@styled()
def _figure(analysis: Analysis) -> tuple[str, str]:
    """A PNG in base64 and its caption; both empty if there is nothing to draw."""
    if not analysis.models and not analysis.bounds:
        return "", ""
    figure, file, words = Figure(figsize=(7.5, 3.7)), io.BytesIO(), Wording.of(analysis)
    ax = figure.subplots()
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the font may lack a letter of the name
        try:
            caption = (_draw_models if analysis.models else _draw_bounds)(ax, analysis, words)
        except DataError:
            return "", ""
        sample = analysis.sample
        quantity = sample.source.quantity if isinstance(sample, FileSample) else ""
        if not (quantity.isprintable() and 0 < len(quantity) < 60):
            quantity = words.unit or "value"
        ax.set_xlabel(quantity, parse_math=False)
        ax.yaxis.set_major_formatter(lambda share, _: f"{100 * share:.6g}%")
        for text in ax.legend().get_texts():
            is_data = text.get_text().startswith("data (")
            text.set_text("data" if is_data else name_of(text.get_text()))
        if not words.is_count:
            ax.xaxis.set_major_formatter(lambda x, _: f"{x:,.10g}")
            ax.set_ylabel("share failed" if words.is_lifetime else "share at or below")
        figure.savefig(file, format="png", dpi=160, metadata={"Software": None})
    return base64.b64encode(file.getvalue()).decode("ascii"), caption


def _draw_models(ax: Axes, analysis: Analysis, words: Wording) -> str:
    sample, models = analysis.sample, (analysis.plausible or analysis.models)[:_MOST_CURVES]
    shown = analysis.tested if sample.has_intervals else sample  # Turnbull's estimate is slow
    fits = [dataclasses.replace(model.fit, sample=shown) for model in models]
    names = listed(name_of(model.label) for model in models)
    which = f"the {names} model{'s' if len(models) > 1 else ''}"
    if analysis.none_fits:
        which += ", shown only to see where the misfit lies"
    if words.is_count:
        density(fits, ax=ax).set_ylabel("share of the units")
        return f"The bars are the data, and the points are {which}."

    cdf(fits, ax=ax)
    caption = (
        f"The black line is the data alone. In colour: {which}. A model that "
        "fits follows the black line all the way."
    )
    if "censored" in ax.get_legend_handles_labels()[1]:
        caption += " Ticks mark censored values, which are known only to lie further right."
    if np.ptp(np.maximum(sample.left_truncation, sample.lower.min())) > 0:
        caption += " Units enter late, so at first few are in view and the black line is erratic."
    if sample.window[0] > 0 or sample.window[1] < np.inf:
        return f"{caption} The shares are of the values that could have been recorded."

    answers = analysis.nonparametric if analysis.none_fits else models[0].answers
    (left, right), top = ax.get_xlim(), ax.get_ylim()[1]
    marks = [
        (query.probability, answer)
        for query, answer in answers.items()
        if not query.is_share and left < answer.estimate < right and query.probability < top
    ]
    colour = INK if analysis.none_fits else BLUE
    for share, (estimate, lower, upper) in marks:
        points = np.clip([lower, estimate, upper], left, right)
        ax.plot(points, [share] * 3, "-o", color=colour, lw=3, ms=8, mec="white", markevery=[1])
    ax.set_xlim(left, right)
    return (
        f"{caption} Dots are the estimates above, and bars their intervals." if marks else caption
    )


def _draw_bounds(ax: Axes, analysis: Analysis, words: Wording) -> str:
    sample = analysis.sample
    has_survivors = analysis.bounds[0].side == "lower"
    end = (sample.lower if has_survivors else sample.upper)[sample.counts > 0].max()
    x = np.linspace(0, 2 * end, 200)
    for index, bound in enumerate(analysis.bounds):
        ax.plot(x, bound.cdf(x), label=bound.label, **model_line(index))
    ax.axvspan(end, 2 * end, color=PALE, alpha=0.5, lw=0, label="beyond the data")
    ax.set(xlim=(0, 2 * end), ylim=(0, None))
    ax.legend()
    side = "below" if has_survivors else "above"
    return f"With 95% confidence the true curve lies {side} the line, if that model holds."
