"""The answer of an analysis in plain sentences, and in the units of the user's file."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from likelab.analysis.estimates import Estimate, Query, from_fit, is_lifetime, is_one_sided
from likelab.analysis.tests_of_fit import FEW_UNITS
from likelab.data.reading.source import FileSample
from likelab.data.reading.wording import counted, listed
from likelab.data.sample import Sample
from likelab.display import format_to_error
from likelab.errors import FitError

if TYPE_CHECKING:
    from likelab.analysis.assessment import Analysis, Assessment

_SURNAMES = r"\b(burr|gumbel|pareto|pearson|poisson|rayleigh|weibull)"


class Answer(NamedTuple):
    """Which model and whether it fits; a sentence for each estimate; and what qualifies them."""

    headline: str
    figures: tuple[str, ...]
    remarks: tuple[str, ...]

    def __str__(self) -> str:
        return " ".join([self.headline, *self.figures, *self.remarks])


class Wording(NamedTuple):
    """How to speak of one sample's values."""

    unit: str
    is_lifetime: bool
    is_count: bool

    @classmethod
    def of(cls, analysis: Analysis) -> Wording:
        sample, is_count = analysis.sample, any(fit.family.discrete for fit in analysis.fits)
        unit = sample.source.unit if isinstance(sample, FileSample) else ""
        return cls(unit, is_lifetime(sample) and not is_count, is_count)

    def with_unit(self, text: str) -> str:
        if self.unit in ("$", "€", "£", "¥"):
            return self.unit + text
        return f"{text} {self.unit}".rstrip()

    def given(self, value: float) -> str:
        """A value of the data or of the question, which has no error to round it to."""
        return self.with_unit(f"{value:,.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:,.6g}")

    def number(self, query: Query, value: float, margin: float = math.nan) -> str:
        """Rounded to its standard error, which is half of the ``margin`` of a 95% interval."""
        if query.is_share:
            margin = min(value, 1 - value) / 5 if math.isnan(margin) else margin
            return f"{format_to_error(100 * value, 50 * margin)}%"
        if self.is_count and query.kind != "mean":
            return f"{value:,.0f}"
        return format_to_error(value, margin / 2)

    def beside(self, query: Query, value: float, answer: Estimate) -> str:
        """Another model's estimate, with no more digits than the answer has."""
        return self.number(query, value, np.fmax(answer.margin, abs(value - answer.estimate) / 2))

    def numbers(self, query: Query, answer: Estimate) -> tuple[str, str]:
        """The estimate and its interval, each with the digits that the interval supports."""
        margins = answer.estimate - answer.lower, answer.upper - answer.estimate
        value = self.number(query, answer.estimate, answer.margin)
        low, high = (self.number(query, *end) for end in zip(answer[1:], margins, strict=True))
        if np.isnan(answer[1:]).any() or np.isinf(answer[1:]).all():
            return value, ""
        if answer.upper == math.inf:
            return value, f"{low} or more"
        return value, f"up to {high}" if answer.lower == -math.inf else f"{low} to {high}"

    def claim(self, query: Query) -> str:
        """A sentence with a gap for the estimate."""
        if query.kind == "mean":
            return "The mean is {}"
        if query.is_share:
            verb = "last beyond" if self.is_lifetime else "are above"
            return f"{{}} {verb} {self.given(query.at).replace('{', '{{').replace('}', '}}')}"
        if query.kind == "return_periods":
            return f"One value in {query.at:,g} is above {{}}"
        share = "half" if query.at == 50 else f"{query.at:g}%"
        if self.is_lifetime:
            return f"{share} fail by {{}}"
        if self.is_count:
            return f"At least {share} are {{}} or fewer"
        return (
            f"{share} are below {{}}" if query.at <= 50 else f"{100 - query.at:g}% are above {{}}"
        )

    def sentence(self, query: Query, answer: Estimate) -> str:
        value, interval = self.numbers(query, answer)
        if math.isnan(answer.estimate):
            return self._limit(query, answer)
        amount = value if query.is_share else self.with_unit(value)
        if not self.is_count or query.kind in ("mean", "survival_at"):
            amount = f"about {amount}"
        text = _capitalised(self.claim(query).format(amount)).replace(" 0 or fewer", " 0")
        return f"{text} (95% interval {interval})." if interval else f"{text}."

    def _limit(self, query: Query, answer: Estimate) -> str:
        """For an answer that is known on one side at most."""
        if np.isnan(answer[1:]).all():
            return f"There is no estimate of the {query}."
        is_floor = answer.upper == (1 if query.is_share else math.inf)
        value = self.number(query, answer.lower if is_floor else answer.upper)
        if query.is_share:
            amount = f"{'at least' if is_floor else 'at most'} {value}"
        elif self.is_lifetime and query.kind == "percentiles":
            time = f"at {'least' if is_floor else 'most'} {self.with_unit(value)}"
            return f"It takes {time} for {query.at:g}% to fail."
        else:
            amount = f"a level of {self.with_unit(value)} or {'more' if is_floor else 'less'}"
        return f"{_capitalised(self.claim(query).format(amount))}."


def name_of(label: str) -> str:
    """A model's label as it is written in a sentence."""
    if label.startswith("scipy"):
        return label
    return re.sub(_SURNAMES, lambda name: name[0].capitalize(), label.replace("_", " "))


def answer_of(analysis: Analysis) -> Answer:
    sample, words = analysis.sample, Wording.of(analysis)
    if is_one_sided(sample) and not analysis.models:
        answer = _from_bounds(analysis, words)
    else:
        answer = (_from_data if analysis.none_fits else _from_models)(analysis, words)
    quantity = sample.source.quantity if isinstance(sample, FileSample) else ""
    if answer.figures and quantity and not words.unit:
        column = f"The figures are values of {quantity!r}."
        return answer._replace(remarks=(column, *answer.remarks))
    return answer


def _from_data(analysis: Analysis, words: Wording) -> Answer:
    headline = "None of these models fits the data"
    if not analysis.models:
        headline = "None of these families could be fitted"
    answers = analysis.nonparametric
    figures = (words.sentence(q, answers[q]) for q in _asked(analysis) if q in answers)
    remarks = [*analysis._curve.notes]
    if (window := _recorded_range(analysis.sample, words)) is not None:
        remarks.append(f"The figures describe only values {window}, as no others were recorded.")
    remarks += _about_rejected(analysis)
    if gaps := [(model.ks, model.label) for model in analysis.models if model.ks]:
        gap, closest = min(gaps)
        points = format_to_error(100 * gap, 100 * gap)
        remarks.append(f"The closest, {name_of(closest)}, is up to {points} percentage points off.")
    if analysis.models:
        remarks.append("The data may mix several groups, or some values may have gone unrecorded.")
    return Answer(f"{headline}, so the figures come from the data alone.", (*figures,), (*remarks,))


def _from_models(analysis: Analysis, words: Wording) -> Answer:
    (chosen, *rivals), sample = analysis.plausible, analysis.sample
    name, answers = name_of(chosen.label), {q: chosen.answers[q] for q in _asked(analysis)}
    last = np.where(sample.censored, sample.lower, sample.upper)[sample.counts > 0].max()
    is_beyond = [(q.at if q.is_share else answer.estimate) > last for q, answer in answers.items()]
    if is_beyond and all(is_beyond):  # as in a young fleet, so lead with what the data do show
        query = Query("survival_at", float(last))
        answers = {query: from_fit(query, chosen.fit, analysis._settings)} | answers

    figures = []
    for query, answer in answers.items():
        figures.append(words.sentence(query, answer))
        values = [value for m in rivals if (value := query.of(m.fit)) >= analysis._settings.least]
        if values and not math.isnan(answer.estimate):
            low, high = (words.beside(query, end(values), answer) for end in (min, max))
            who = "The other model gives" if len(rivals) == 1 else "The other models give"
            figures[-1] += f" {who} {low}." if low == high else f" {who} {low} to {high}."

    remarks = []
    if rivals:
        could = "No test here can tell" if sample.is_weighted else "The data cannot tell"
        remarks.append(f"{could} {name} apart from {_names(rivals)}.")
    remarks += _about_rejected(analysis)
    if any(is_beyond):
        remarks.append(
            f"The data end at {words.given(last)}. Figures beyond that rest on the model alone."
        )
    unseen = float(chosen.fit.cdf(sample.window[0]) + chosen.fit.sf(sample.window[1]))
    if figures and unseen > 0.01 and (window := _recorded_range(sample, words)):
        remarks.append(
            f"Only values {window} could be recorded. The figures count the others too, which "
            f"the model puts at {unseen:.0%} of all."
        )
    return Answer(_headline(analysis, words), tuple(figures), tuple(remarks))


def _headline(analysis: Analysis, words: Wording) -> str:
    chosen, sample = analysis.plausible[0], analysis.sample
    model = f"The {name_of(chosen.label)} model"
    seen = int(sample.counts[~sample.censored].sum())
    runaways = [row for row in analysis._unfitted if isinstance(row.error, FitError)]
    if len(runaways) > len(analysis.models):
        return (
            f"{model} could be fitted, but most models have no best fit to these data, so the "
            "figures may owe more to the model than to the data."
        )
    best = " best" if len(analysis.models) > 1 else ""
    if chosen.rejected is None:
        return f"{model} describes the data{best}, but its fit could not be tested."
    if seen < FEW_UNITS:
        few = counted(seen, "failure" if words.is_lifetime else "uncensored value")
        return f"{model} fits the data{best}, but with only {few} a test would miss most misfits."
    return f"{model} fits the data{best}, and passes a test of fit."


def _about_rejected(analysis: Analysis) -> Iterator[str]:
    if rejected := [model for model in analysis.models if model.rejected]:
        yield f"A test of fit rejects {_names(rejected)}."
    if worse := [model for model in analysis.models if not (model.rejected or model.is_plausible)]:
        yield f"The data favour {_names(analysis.models[:1])} over {_names(worse)}."


def _names(models: Sequence[Assessment]) -> str:
    return listed((name_of(model.label) for model in models), 20)


def _from_bounds(analysis: Analysis, words: Wording) -> Answer:
    sample, figures, remarks = analysis.sample, [], []
    has_survivors = bool(sample.censored[sample.counts > 0].all())
    nothing = "has failed" if has_survivors else "was detected"
    if not sample.is_truncated and not sample.is_weighted:
        # If k units all pass a point, the share that fails to is below 1 - 0.05^(1/k).
        limits = sample.lower if has_survivors else -sample.upper
        point = np.quantile(limits, 0.5, weights=sample.counts, method="inverted_cdf")
        share = 1 - 0.05 ** (1 / sample.counts[limits >= point].sum())
        verb, point = ("fail by", point) if has_survivors else ("are above", -point)
        figures.append(
            f"Whatever the model, at most {format_to_error(100 * share, 100 * share)}% {verb} "
            f"{words.given(point)}."
        )
    for bound in analysis.bounds:
        answers = analysis.answers_by_source[bound.label]
        claims = " ".join(words.sentence(query, answers[query]) for query in _asked(analysis))
        figures.append(f"If the {name_of(bound.label)} model holds: {claims}")
    if analysis.bounds:
        remarks.append("These data cannot show whether any model holds.")
    headline = f"Nothing {nothing}, so there is no estimate, only limits with 95% confidence."
    return Answer(headline, tuple(figures), tuple(remarks))


def _asked(analysis: Analysis) -> list[Query]:
    """The percentiles go last, since they are there even if the user asked for something else."""
    return sorted(analysis._settings.queries, key=lambda query: query.kind == "percentiles")


def _recorded_range(sample: Sample, words: Wording) -> str | None:
    low, high = sample.window
    sides = [f"above {words.given(low)}"] if low > 0 else []
    sides += [f"below {words.given(high)}"] if high < math.inf else []
    return " and ".join(sides) or None


def _capitalised(text: str) -> str:
    return text[0].upper() + text[1:]
