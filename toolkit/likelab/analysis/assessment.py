"""What `likelab.analyse` returns: tables, a verdict in words, and the same as plain data."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from likelab.analysis.estimates import Estimate, Query
from likelab.analysis.no_failures import Bound
from likelab.data.reading.wording import listed
from likelab.data.sample import Sample
from likelab.display import Result, Summary, Table
from likelab.results.fit import Fit

__all__ = ["Analysis"]

ALPHA = 0.05
_FEW_UNITS = 15
_ASSUME = (
    "Every value is censored on one side. To bound the scale or location, assume the other "
    "parameters with the option fixed."
)
_INTERVALS = {
    "bootstrap": "profile likelihood intervals, calibrated by a bootstrap where refits allow",
    "profile": "profile likelihood intervals",
    "log-wald": "Wald intervals",
}
_HEAD_TO_HEAD = {
    "bootstrap": " Likelihood ratio (LR) p-values are from a bootstrap.",
    "asymptotic": " Likelihood ratio (LR) p-values are large-sample ones.",
    "calibrated": " Vuong's p-values are calibrated by resampling.",
    "per-unit": " Vuong's p-values are from the normal limit.",
    "none": "",
}


class Outcome(NamedTuple):
    """One bootstrap test of fit."""

    test: str
    statistic: float
    pvalue: float
    resamples: int


class Check(NamedTuple):
    """A model's tests of fit, and why any is missing. The first test gives the verdict."""

    outcomes: tuple[Outcome, ...]
    remark: str | None = None


class HeadToHead(NamedTuple):
    """The test of a model against the one with the lowest AIC."""

    test: str
    pvalue: float
    worse: bool
    #: The test's own ``method``: "bootstrap" and "calibrated" are from resamples.
    method: str


@dataclass(frozen=True, eq=False)
class Assessment:
    """One fitted model of an `Analysis`."""

    fit: Fit
    #: The 95% interval of each parameter.
    intervals: Mapping[str, tuple[float, float]]
    check: Check
    #: None for the best model itself.
    against_best: HeadToHead | None
    #: The percentiles, return levels and survival probabilities that were asked for.
    answers: Mapping[Query, Estimate]

    @property
    def pvalue(self) -> float | None:
        """The p-value of the first test: the smallest of several would reject too often."""
        return self.check.outcomes[0].pvalue if self.check.outcomes else None

    @property
    def rejected(self) -> bool | None:
        """Whether the model is rejected at the 5% level. None if no test applies."""
        return None if self.pvalue is None else self.pvalue <= ALPHA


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
    #: For each family without a fit, the reason.
    not_fitted: Mapping[str, str]
    interval_method: str
    #: What the tests of fit used: the sample, a random part, or a copy with survivors pooled.
    tested: Sample
    seed: int
    _remarks: tuple[str, ...]
    _queries: tuple[Query, ...]
    #: If every value is censored on one side: the one-sided 95% bound of each family that has one.
    bounds: tuple[Bound, ...]

    def __getitem__(self, key: int | str) -> Assessment:
        if not isinstance(key, str):
            return self.models[key]
        by_name = {model.fit.label: model for model in self.models}
        if key not in by_name:
            raise KeyError(self.not_fitted.get(key, f"No model {key!r} among {listed(by_name)}."))
        return by_name[key]

    @property
    def fits(self) -> list[Fit]:
        """The fitted models, best first."""
        return [model.fit for model in self.models]

    @property
    def best(self) -> Fit | None:
        """The fit with the lowest AIC, or None if no family could be fitted."""
        return self.models[0].fit if self.models else None

    @property
    def tied_with_best(self) -> tuple[str, ...]:
        """The models that neither the test against the best nor a test of fit tells from it."""
        return tuple(
            model.fit.label
            for model in self.models
            if model.against_best
            and not model.against_best.worse
            and (not model.rejected or self.models[0].rejected)
        )

    @property
    def none_fits(self) -> bool:
        """Whether every model was either rejected or could not be fitted."""
        return all(model.rejected for model in self.models)

    @property
    def table(self) -> Table:
        """The ranking, rounded for reading. `to_dict` has every digit."""
        tests = dict.fromkeys(o.test for model in self.models for o in model.check.outcomes)
        heading = ("model", "loglik", "AIC", "delta", *(f"{test} p" for test in tests))
        rows = [self._row(model, list(tests)) for model in self.models]
        return Table((*heading, "fit", "head to head with the best"), rows)

    def _row(self, model: Assessment, tests: list[str]) -> list[Any]:
        fit, outcomes = model.fit, {outcome.test: outcome for outcome in model.check.outcomes}
        figures = (fit.loglik, fit.aic, fit.aic - self.models[0].fit.aic)
        return [
            fit.label,
            *(_Shown(f"{figure:.2f}") for figure in figures),
            *(_Shown(f"{outcomes[t].pvalue:.3f}") if t in outcomes else None for t in tests),
            {None: "not tested", True: "rejected", False: "not rejected"}[model.rejected],
            _standing(model.against_best),
        ]

    @property
    def estimates(self) -> Table:
        """Every parameter with its standard error and 95% interval."""
        rows = (
            (model.fit.label, name, model.fit.params[name], model.fit.se[name], *interval)
            for model in self.models
            for name, interval in model.intervals.items()
        )
        return Table(("model", "parameter", "estimate", "standard error", "lower", "upper"), rows)

    @property
    def answers(self) -> Table:
        """Each model's percentiles, return levels and survival, with 95% intervals or bounds."""
        rows = [
            (str(query), label, *answers[query])
            for query in self._queries
            for label, answers in self._answers_by_model()
        ]
        return _WholeTable(("quantity", "model", "estimate", "lower", "upper"), rows)

    def _answers_by_model(self) -> list[tuple[str, Mapping[Query, Estimate]]]:
        fitted = [(model.fit.label, model.answers) for model in self.models]
        return fitted + [(bound.label, _bounded(bound, self._queries)) for bound in self.bounds]

    def _conclusion(self) -> Iterator[str]:
        if self.bounds:
            nothing = "has failed" if self.bounds[0].side == "lower" else "was detected"
            yield f"Nothing {nothing}, so there is no estimate, only a one-sided bound."
            yield from (bound.verdict for bound in self.bounds)
        if self.best is None:
            if not self.bounds:
                yield "None of these families could be fitted."
            return
        if len(self.not_fitted) > len(self.models):
            yield f"Only {listed(fit.label for fit in self.fits)} could be fitted: see the notes."
        if self.none_fits:
            yield (
                "None of these models fits: a test of fit rejects each at the 5% level. Look at "
                "the plots, and ask whether the data are truncated or mix several groups."
            )
        if len(self.models) > 1:
            yield f"The lowest AIC is that of {self.best.label}."
            if self.sample.is_weighted:
                yield "No test here allows for sampling weights, so compare the models by eye."
                return
            if tied := self.tied_with_best:
                yield f"The data cannot tell it apart from {listed(tied, most=20)}."
            else:
                yield "The tests tell it apart from each of the others."
        if not self.none_fits:
            yield from self._about_fit()
        if len(self.models) > 1:
            yield f"Each test is at 5%, with no allowance for trying {len(self.models)} models."

    def _about_fit(self) -> Iterator[str]:
        def those(rejected: bool | None) -> str:
            return listed((m.fit.label for m in self.models if m.rejected is rejected), most=20)

        if those(True):
            yield f"A test of fit at the 5% level rejects {those(True)}."
        if those(False):
            yield f"Not rejected, which is not the same as true: {those(False)}."
        if all(model.rejected is None for model in self.models):
            yield "No test of fit applies, so judge the fit from the plots."
        elif those(None):
            yield f"The fit of {those(None)} could not be tested, so judge it from the plots."

    @property
    def notes(self) -> tuple[str, ...]:
        """Why a model or a test is missing, and reasons for care."""
        groups = defaultdict(list)
        one_sided = [label for label, why in self.not_fitted.items() if "every value is" in why]
        if unbounded := sorted(set(one_sided) - {bound.family.name for bound in self.bounds}):
            groups["No bound for", _ASSUME] = unbounded
        for label, reason in self.not_fitted.items():
            if label in one_sided:
                continue
            groups["No fit for", reason.replace(f"the {label} family", "the family")].append(label)
        for model in self.models:
            for remark in filter(None, (model.check.remark, *model.fit._doubts)):
                groups["For", remark].append(model.fit.label)
        notes = []
        for (opening, text), labels in groups.items():
            is_all = opening == "For" and len(labels) == len(self.models) > 2
            notes.append(f"{opening} {'every model' if is_all else listed(labels, 20)}: {text}")
        return (*self._remarks, *self._about_size(), *notes)

    def _about_size(self) -> Iterator[str]:
        if self.models and self.tested.n < self.sample.n:
            yield (
                f"To save time, tests of fit and plots use {self.tested.n:,} units drawn at "
                "random. Any p-values are valid, but they can miss a departure that all "
                f"{self.sample.n:,} would show. Everything else uses all the data."
            )
        elif self.models and self.tested is not self.sample:
            yield (
                "Failures are rare, so the tests of fit judge only the ages at which they came. "
                "Tests of fit, intervals and plots pool survivors of nearly equal age."
            )
        if self.models and self.sample.is_weighted:
            yield (
                f"The weights are scaled to sum to {self.sample.n:,} and then treated as "
                "frequencies. The estimates allow for them, but intervals may be too narrow and "
                "AIC is rough."
            )
        if self.models and self.sample.counts[~self.sample.censored].sum() < _FEW_UNITS:
            yield (
                "With so few uncensored units the tests have little power, and the intervals are "
                "rough."
            )

    @property
    def method(self) -> str:
        """How the intervals and p-values were found."""
        kind = _INTERVALS[self.interval_method]
        text = f"Delta is AIC minus the lowest AIC. Intervals are 95% {kind}."
        if most := max((o.resamples for m in self.models for o in m.check.outcomes), default=0):
            text += (
                f" Tests of fit are parametric bootstraps of up to {most} refitted resamples (seed "
                f"{self.seed}), so a p-value at its floor may be far smaller. A model's first "
                "p-value gives its verdict."
            )
        for method in dict.fromkeys(m.against_best.method for m in self.models if m.against_best):
            text += _HEAD_TO_HEAD[method]
        return text

    def _summary(self) -> Summary:
        title = f"Models of {self.sample.makeup}"
        table = self.answers if self.bounds and not self.models else self.table
        return Summary(title, table, " ".join(self._conclusion()), self.notes)

    def to_dict(self) -> dict[str, Any]:
        """Everything as plain data for strict JSON: None stands for a number that is not finite."""
        sample = self.sample
        data = {
            "n": sample.n,
            "n_censored": int(sample.counts[sample.censored].sum()),
            "kinds": sample.kinds,
            "n_tested": self.tested.n,
            "models": [_model_data(model, self.models[0].fit) for model in self.models],
            "not_fitted": [{"family": k, "reason": why} for k, why in self.not_fitted.items()],
            "bounds": [_bound_data(bound, self._queries) for bound in self.bounds],
            "best": self.best and self.best.label,
            "tied_with_best": self.tied_with_best,
            "none_fits": self.none_fits,
            "verdict": self.verdict,
            "notes": self.notes,
            "interval_method": self.interval_method,
            "seed": self.seed,
        }
        return _plain(data)


@dataclass(frozen=True)
class _Shown:
    """A number as text, which a table still aligns on the right."""

    text: str

    def __str__(self) -> str:
        return self.text


class _WholeTable(Table):
    """Every row was asked for, so none is left out of the display."""

    def _cells(self, most: int = 0) -> list[list[str]]:
        return super()._cells(len(self))


def _standing(test: HeadToHead | None) -> str:
    if test is None:
        return "lowest AIC"
    if test.test == "weighted":
        return "not tested"
    if math.isnan(test.pvalue):
        return "cannot tell (fits too alike)"
    pvalue = "p < 0.001" if test.pvalue < 0.001 else f"p = {test.pvalue:.3f}"
    name = "LR" if test.test == "likelihood ratio" else test.test
    name = f"{test.method} {name}" if test.method in ("bootstrap", "calibrated") else name
    return f"{'worse' if test.worse else 'cannot tell'} ({name} {pvalue})"


def _model_data(model: Assessment, best: Fit) -> dict[str, Any]:
    fit = model.fit
    return {
        "family": fit.family.name,
        "params": fit.params,
        "se": fit.se,
        "intervals": model.intervals,
        "fixed": fit.fixed,
        **_answer_data(model.answers),
        "loglik": fit.loglik,
        "aic": fit.aic,
        "bic": fit.bic,
        "delta_aic": fit.aic - best.aic,
        "pvalue": model.pvalue,
        "rejected": model.rejected,
        "tests": [outcome._asdict() for outcome in model.check.outcomes],
        "against_best": model.against_best and model.against_best._asdict(),
    }


def _bounded(bound: Bound, queries: tuple[Query, ...]) -> dict[Query, Estimate]:
    """What a one-sided bound says of each query."""
    answers = {}
    for query in queries:
        least, most = (
            (0.0, 1.0) if query.kind == "survival_at" else (bound.family.lower_limit, math.inf)
        )
        ends = (query.of(bound), most) if bound.side == "lower" else (least, query.of(bound))
        answers[query] = Estimate(math.nan, *ends)
    return answers


def _bound_data(bound: Bound, queries: tuple[Query, ...]) -> dict[str, Any]:
    fields = {
        name: getattr(bound, name) for name in ("params", "fixed", "side", "level", "statement")
    }
    return {"family": bound.family.name, **fields, **_answer_data(_bounded(bound, queries))}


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
