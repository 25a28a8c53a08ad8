"""What follows the answer, in a terminal and in the report: tables, with their terms explained."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from likelab.analysis.answer import Wording, name_of
from likelab.analysis.assessment import Analysis, Assessment
from likelab.analysis.estimates import Estimate, Query
from likelab.data.reading.source import FileSample
from likelab.display import Shown, Table, format_to_error

_COLUMNS_OF_ESTIMATES = 4
_KINDS = {
    "right-censored": "A right-censored value is known only to lie above its figure, as for a unit "
    "that is still working or a claim that reached its limit.",
    "left-censored": "A left-censored value is known only to lie below its figure.",
    "interval-censored": "An interval-censored value is known only to lie between two figures.",
    "left-truncated": "A left-truncated unit was recorded only because it lay above some point.",
    "right-truncated": "A right-truncated unit was recorded only because it lay below some point.",
}
_TESTS = {
    "AD": "The Anderson-Darling (AD) test measures the gap between the curves of data and model.",
    "KS": "The Kolmogorov-Smirnov (KS) test takes the widest gap between those curves.",
    "CvM": "The Cramér-von Mises (CvM) test measures the gap between the curves of data and model.",
    "chi-square": "The chi-square test compares the numbers seen in classes with those expected.",
}


class Section(NamedTuple):
    title: str
    text: str = ""
    tables: tuple[Table, ...] = ()
    items: tuple[str, ...] = ()


def sections(analysis: Analysis) -> Iterator[Section]:
    sample = analysis.sample
    account = (
        sample.source.account if isinstance(sample, FileSample) else (f"{sample.description}.",)
    )
    terms = " ".join(text for kind, text in _KINDS.items() if sample.kinds[kind])
    ends, words = np.r_[sample.lower, sample.upper], Wording.of(analysis)
    ends = ends[np.isfinite(ends)]
    extent = f"Recorded values run from {words.given(ends.min())} to {words.given(ends.max())}."
    yield Section("How the data were read", terms, items=(*account, extent))
    if len(analysis.plausible) > 1 and analysis._settings.queries:
        yield _estimates(analysis)
    if analysis.models:
        yield from _rankings(analysis)
    if analysis.plausible:
        yield _parameters(analysis.plausible)
    if notes := (*analysis.notes, analysis.method) if analysis.plausible else analysis.notes:
        yield Section("Notes", items=notes)


def _estimates(analysis: Analysis) -> Section:
    words, (_, queries, least, *_) = Wording.of(analysis), analysis._settings
    models, tables = analysis.plausible, []

    def cell(query: Query, model: Assessment) -> Shown | None:
        if (value := query.of(model.fit)) < least:
            return None
        return Shown(words.beside(query, value, models[0].answers[query]))

    for first in range(0, len(queries), _COLUMNS_OF_ESTIMATES):
        some = queries[first : first + _COLUMNS_OF_ESTIMATES]
        headings = (words.claim(query).format("…").removesuffix(" …") for query in some)
        rows = ((model.label, *(cell(query, model) for query in some)) for model in models)
        tables.append(Table(("model", *headings), rows))
    text = (
        "A 95% interval holds the values that the data support, if its model is right. The "
        "differences between these rows are a further uncertainty."
    )
    if any(None in row for table in tables for row in table.rows):
        text += " A dash stands where a model gives an impossible value, below zero."
    unit = f", in {words.unit}" if words.unit else ""
    return Section(f"The estimates under each model that fits{unit}", text, tuple(tables))


def _rankings(analysis: Analysis) -> Iterator[Section]:
    tests = dict.fromkeys(m.check.outcomes[0].test for m in analysis.models if m.pvalue is not None)
    text = (
        "The log-likelihood says how well a model explains the data. AIC is a score made from it, "
        "with a penalty for each parameter; the lowest is best."
    )
    if tests:
        text += (
            f" {' '.join(_TESTS[test] for test in tests)} Its p-value is the chance of so large a "
            "misfit if the model were right. At 0.05 or less the model is rejected; a higher one "
            "does not prove it right."
        )
    heading = ("model", "log-likelihood", "AIC", "above lowest", "test of fit")
    if kept := [model for model in analysis.models if not model.rejected]:
        table = Table(heading, map(_row, kept))
        if any(model.against_best for model in kept):
            text += (
                " The last column asks whether a model is worse than "
                f"{name_of(analysis.models[0].label)} by more than chance, by the likelihood ratio "
                "(LR) test if one is a special case of the other, and otherwise by Vuong's."
            )
            rows = ((*_row(model), model.head_to_head) for model in kept)
            table = Table((*heading, "against the lowest AIC"), rows)
        yield Section("Models that are not rejected", text, (table,))
        text = "These do not describe the data, so no estimate is taken from them."
    if rejected := [model for model in analysis.models if model.rejected]:
        yield Section("Rejected models", text, (Table(heading, map(_row, rejected)),))


def _row(model: Assessment) -> tuple[object, ...]:
    figures = (Shown(f"{figure:,.2f}") for figure in (model.loglik, model.aic, model.delta))
    test = (
        model.pvalue is not None and f"{model.check.outcomes[0].test} p {model.check.outcomes[0]}"
    )
    return model.label, *figures, test or "none applies"


def _parameters(models: list[Assessment]) -> Section:
    words, rows = Wording("", is_lifetime=False, is_count=False), []
    for model in models:
        for name in model.fit.free:
            value, error = model.fit.params[name], model.fit.se[name]
            ends = model.intervals[name] if model is models[0] else ()
            interval = words.numbers(Query("mean"), Estimate(value, *ends))[1]
            numbers = Shown(format_to_error(value, error)), Shown(format_to_error(error, error))
            rows.append((model.label, name, *numbers, interval))
    text = (
        "A model is a family of curves, and its parameters pick one. A standard error is the "
        "typical distance between an estimate and the truth."
    )
    heading = ("model", "parameter", "estimate", "standard error", "95% interval")
    return Section("Parameters", text, (Table(heading, rows),))
