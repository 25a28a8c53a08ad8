"""What `likelab.analyse` returns: the models with their tests and estimates, also as plain data."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from likelab._inference.nesting import nesting
from likelab.analysis import estimates
from likelab.analysis.answer import Answer, answer_of
from likelab.analysis.candidates import Candidate, about_large_sample, grouped_notes, pick
from likelab.analysis.estimates import Estimate, Query, Settings
from likelab.analysis.tests_of_fit import ALPHA, MOST_UNITS_QUICK, until_clear
from likelab.data.reading.source import FileSample
from likelab.data.sample import Sample
from likelab.display import Result, Shown, Summary, Table, format_pvalue
from likelab.errors import DataError, FitError
from likelab.methods.empirical import empirical
from likelab.methods.likelihood_ratio import likelihood_ratio_test
from likelab.methods.one_sided_bound import Bound
from likelab.methods.vuong import vuong_test
from likelab.progress_bar import with_progress
from likelab.results.empirical import Empirical
from likelab.results.fit import Fit

__all__ = ["Analysis"]

_INTERVALS = "Finding intervals"


class HeadToHead(NamedTuple):
    """The test of a model against the one with the lowest AIC."""

    test: str
    pvalue: float
    worse: bool
    #: The test's own ``method``.
    method: str

    def __str__(self) -> str:
        if math.isnan(self.pvalue):
            return "cannot tell"
        name = "LR" if self.test == "likelihood ratio" else self.test
        return f"{'worse' if self.worse else 'cannot tell'} ({name} p {format_pvalue(self.pvalue)})"


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Assessment(Candidate):
    """One fitted model of an `Analysis`. What is slow to find is worked out on first use."""

    _settings: Settings

    @cached_property
    def intervals(self) -> dict[str, tuple[float, float]]:
        """The 95% interval of each parameter."""
        names = with_progress(self.fit.free, _INTERVALS)
        return {name: self._settings.interval(self.fit.interval, name) for name in names}

    @cached_property
    def answers(self) -> dict[Query, Estimate]:
        """The percentiles, return levels and survival probabilities that were asked for."""
        queries = with_progress(self._settings.queries, _INTERVALS)
        return {query: estimates.from_fit(query, self.fit, self._settings) for query in queries}

    @cached_property
    def against_best(self) -> HeadToHead | None:
        """None for the model with the lowest AIC itself."""
        if self.fit is self._settings.best:
            return None
        with suppress(DataError, FitError):  # weights, or too few distinct units to differ
            return until_clear(self._test_against_best, self._settings.resamples)
        return HeadToHead("none", math.nan, False, "none")

    def _test_against_best(self, resamples: int) -> HeadToHead:
        best, seed = self._settings.best, self.seed(self._settings.seed)
        narrow, wide = sorted([best, self.fit], key=lambda fit: len(fit.free))
        if len(narrow.free) < len(wide.free) and nesting(narrow, wide):
            ratio = likelihood_ratio_test(narrow, wide, resamples=resamples, seed=seed)
            is_worse = wide is best and ratio.pvalue <= ALPHA
            return HeadToHead("likelihood ratio", ratio.pvalue, is_worse, ratio.method)
        # The textbook test errs by rejecting, so in a large sample its clear "cannot tell" stands.
        test = vuong_test(best, self.fit, method="per-unit") if best.n > MOST_UNITS_QUICK else None
        if test is None or not test.pvalue > 3 * ALPHA:
            test = vuong_test(best, self.fit, resamples=max(resamples, 199), seed=seed)
        # Where the fits nearly coincide the normal limit fails, and so does its p-value.
        pvalue = math.nan if test.pvalue <= ALPHA and test.closer is None else test.pvalue
        return HeadToHead("Vuong", pvalue, test.closer is not None, test.method)

    @property
    def is_plausible(self) -> bool:
        """Whether neither the test of fit nor the test against the best rules the model out."""
        return not self.rejected and not (self.against_best and self.against_best.worse)

    @property
    def head_to_head(self) -> str | None:
        """The test against the best, in words. A rejected model is out of that contest."""
        return None if self.rejected else str(self.against_best or "lowest AIC")


@dataclass(frozen=True, repr=False, eq=False)
class Analysis(Result):
    """Models ranked by AIC, each with intervals and tests. Pick one by position or by name.

    Examples
    --------
    >>> import likelab as ll
    >>> analysis = ll.analyse(ll.datasets.load("horse_kicks"))
    >>> analysis.to_dict()["n"], analysis["poisson"].rejected, list(analysis.not_fitted)
    (200, False, ['negative_binomial'])
    """

    sample: Sample
    models: tuple[Assessment, ...]
    #: If every value is censored on one side: the one-sided 95% bound of each family that has one.
    bounds: tuple[Bound, ...]
    _unfitted: tuple[Candidate, ...]
    _settings: Settings
    _remarks: tuple[str, ...]

    def __getitem__(self, key: int | str) -> Assessment:
        if isinstance(key, str) and key in self.not_fitted:
            raise KeyError(self.not_fitted[key])
        return pick(self.models, key)

    @property
    def fits(self) -> list[Fit]:
        """The fitted models, best first."""
        return [model.fit for model in self.models]

    @property
    def best(self) -> Fit | None:
        """The fit with the lowest AIC, or None if no family could be fitted."""
        return self.models[0].fit if self.models else None

    @property
    def plausible(self) -> list[Assessment]:
        """The models that no test rules out, by AIC. The first gives the answer."""
        return [model for model in with_progress(self.models, "Comparing") if model.is_plausible]

    @property
    def tied_with_best(self) -> tuple[str, ...]:
        """The models that neither the test against the best nor a test of fit tells from it."""
        return tuple(model.label for model in self.plausible if model.against_best)

    @property
    def none_fits(self) -> bool:
        """Whether every model is rejected, worse than a rejected one, or without a fit."""
        return not self.plausible

    @property
    def not_fitted(self) -> dict[str, str]:
        """For each family without a fit, the reason."""
        return {row.family or row.label: self._plainly(row.error) for row in self._unfitted}

    @property
    def tested(self) -> Sample:
        """What the tests of fit used: the sample, or a random part of a large one."""
        return next((model.check.part for model in self.models if model.check.part), self.sample)

    @property
    def seed(self) -> int:
        """The seed of the resamples."""
        return self._settings.seed

    @property
    def interval_method(self) -> str:
        """How the intervals of the model that gives the answer were found."""
        intervals = (ends for model in self.plausible[:1] for ends in model.intervals.values())
        return next((getattr(ends, "method", "profile") for ends in intervals), "profile")

    @cached_property
    def _curve(self) -> Empirical:
        sample = self.tested if self.sample.has_intervals else self.sample  # Turnbull's is slow
        return empirical(sample, discrete=any(fit.family.discrete for fit in self.fits))

    @cached_property
    def nonparametric(self) -> dict[Query, Estimate]:
        """The answers from the data alone, which stand in where no model fits."""
        asked, least = (q for q in self._settings.queries if q.kind != "mean"), self._settings.least
        return {q: estimates.from_data(q, self._curve, self.sample.n, least) for q in asked}

    @property
    def answers_by_source(self) -> dict[str, Mapping[Query, Estimate]]:
        """The answers of each model that is not rejected, or each bound, or the data alone."""
        if self.bounds:
            queries = self._settings.queries
            return {b.label: {q: estimates.from_bound(q, b) for q in queries} for b in self.bounds}
        if self.none_fits:
            return {"the data alone": self.nonparametric}
        return {
            m.label: m.answers for m in with_progress(self.models, _INTERVALS) if not m.rejected
        }

    @cached_property
    def answer(self) -> Answer:
        """The conclusion in words: a ``headline``, the ``figures`` and some ``remarks``."""
        return answer_of(self)

    @property
    def table(self) -> Table:
        """The ranking, rounded for reading. `to_dict` has every digit."""
        pvalues = [
            {
                o.test: Shown(str(o).removeprefix("= "))
                for o in model.check.outcomes
                if o.pvalue is not None
            }
            for model in self.models
        ]
        tests = dict.fromkeys(test for found in pvalues for test in found)
        rows = (
            (
                model.label,
                *(Shown(f"{figure:.2f}") for figure in (model.loglik, model.aic, model.delta)),
                *map(found.get, tests),
                model.verdict,
                model.head_to_head,
            )
            for model, found in zip(self.models, pvalues, strict=True)
        )
        heading = ("model", "loglik", "AIC", "delta", *(f"{test} p" for test in tests))
        return Table((*heading, "fit", "head to head with the best"), rows)

    @property
    def estimates(self) -> Table:
        """Every parameter with its standard error and 95% interval."""
        rows = (
            (model.label, name, model.fit.params[name], model.fit.se[name], *interval)
            for model in with_progress(self.models, _INTERVALS)
            for name, interval in model.intervals.items()
        )
        return Table(("model", "parameter", "estimate", "standard error", "lower", "upper"), rows)

    @property
    def answers(self) -> Table:
        """Percentiles, return levels and survival, with 95% intervals or bounds.

        Rejected models are left out. If no model fits, the figures come from the data alone.
        """
        rows = (
            (str(query), source, *answers[query])
            for query in self._settings.queries
            for source, answers in self.answers_by_source.items()
            if query in answers
        )
        return Table(("quantity", "model", "estimate", "lower", "upper"), rows)

    @property
    def notes(self) -> tuple[str, ...]:
        """Why a model or a test is missing, and reasons for care."""
        notes = grouped_notes(self._remarks_on_models())
        bounds = (bound.verdict for bound in self.bounds)
        return (*self._remarks, *about_large_sample(self.models), *notes, *bounds)

    def _remarks_on_models(self) -> Iterator[tuple[str, Candidate, str]]:
        bounded = {bound.label for bound in self.bounds}
        for row in self._unfitted:
            if not estimates.is_one_sided(self.sample):
                yield "No fit for", row, self._plainly(row.error)
            elif row.label not in bounded:
                yield "No bound for", row, "Its shape must be assumed, with the option fixed."
        for model in self.models:
            if model.rejected is None and model.check.refusals:
                yield "No test of fit for", model, self._plainly(model.check.refusals[0][1])
            for doubt in () if model.rejected else model.fit.notes:
                yield "For", model, doubt

    def _plainly(self, error: Any) -> str:
        """An error without its advice on what to type in Python, and with the file's line."""
        if error.row is None:
            return str(error.cause)
        if not isinstance(self.sample, FileSample):
            return f"Row {error.row + 1}: {error.cause}"
        is_zero = self.sample.upper[error.row] == 0
        advice = " If 0 means too small to measure, use the option zeros." if is_zero else ""
        return f"Line {self.sample.source.lines[error.row]}: {error.cause}{advice}"

    @property
    def method(self) -> str:
        """How the intervals and p-values were found."""
        text = "Intervals are 95% profile likelihood intervals."
        if self.interval_method == "bootstrap":
            text = "Intervals are 95% profile likelihood intervals, calibrated by a bootstrap."
        elif self.sample.is_weighted:
            text = "Intervals are at 95%, and allow for the sampling weights."
        if most := max((o.resamples for m in self.models for o in m.check.outcomes), default=0):
            text += (
                f" The test of fit is a parametric bootstrap of up to {most} refitted resamples "
                f"(seed {self.seed}), which stops once its verdict is clear."
            )
        return f"{text} Each test is at 5%, with no allowance for trying several models."

    def _summary(self) -> Summary:
        table = self.table if self.models else self.answers
        return Summary(f"Models of {self.sample.description}", table, str(self.answer), self.notes)

    def to_dict(self) -> dict[str, Any]:
        """Everything as plain data for strict JSON: None stands for a number that is not finite."""
        sample, sources = self.sample, self.answers_by_source
        is_from_data = self.none_fits and not self.bounds
        data = {
            "n": sample.n,
            "n_censored": int(sample.counts[sample.censored].sum()),
            "kinds": sample.kinds,
            "n_tested": self.tested.n,
            "models": [_model_data(model) for model in with_progress(self.models, _INTERVALS)],
            "not_fitted": [{"family": k, "reason": why} for k, why in self.not_fitted.items()],
            "bounds": [_bound_data(bound, sources[bound.label]) for bound in self.bounds],
            "nonparametric": _answer_data(self.nonparametric) if is_from_data else None,
            "best": self.models[0].label if self.models else None,
            "tied_with_best": self.tied_with_best,
            "none_fits": self.none_fits,
            "verdict": self.verdict,
            "notes": self.notes,
            "interval_method": self.interval_method,
            "seed": self.seed,
        }
        return _plain(data)


def _model_data(model: Assessment) -> dict[str, Any]:
    against_best = None if model.rejected else model.against_best
    return {
        "family": model.family,
        **{name: getattr(model.fit, name) for name in ("params", "se", "fixed")},
        "intervals": model.intervals,
        **_answer_data(model.answers),
        **{name: getattr(model, name) for name in ("loglik", "aic", "bic", "pvalue", "rejected")},
        "delta_aic": model.delta,
        "tests": [o._asdict() for o in model.check.outcomes if o.pvalue is not None],
        "against_best": against_best and against_best._asdict(),
    }


def _bound_data(bound: Bound, answers: Mapping[Query, Estimate]) -> dict[str, Any]:
    names = ("params", "fixed", "side", "level", "statement")
    fields = {name: getattr(bound, name) for name in names}
    return {"family": bound.family.name, **fields, **_answer_data(answers)}


def _answer_data(answers: Mapping[Query, Estimate]) -> dict[str, Any]:
    return {
        field: [{key: q.at, **answer._asdict()} for q, answer in answers.items() if q.kind == kind]
        for kind, field, key in (
            ("percentiles", "percentiles", "percent"),
            ("return_periods", "return_levels", "period"),
            ("survival_at", "survival", "at"),
        )
    }


def _plain(data: Any) -> Any:
    if isinstance(data, Mapping):
        return {key: _plain(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_plain(value) for value in data]
    if isinstance(data, float):
        return float(data) if math.isfinite(data) else None
    return data
