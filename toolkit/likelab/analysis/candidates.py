"""The one loop behind `compare` and `analyse`: fit each model, test it, and rank them."""

from __future__ import annotations

import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from likelab._engine.base_distribution import label_of
from likelab._engine.model import Model
from likelab.analysis.default_families import looks_like_counts
from likelab.analysis.tests_of_fit import ALPHA, Check, check_fit
from likelab.data.reading.wording import listed
from likelab.data.sample import Sample
from likelab.display import Named
from likelab.errors import DataError, FitError
from likelab.methods import maximum_likelihood
from likelab.progress_bar import with_progress
from likelab.results.fit import Fit
from likelab.results.likelihood_fit import LikelihoodFit

Row = TypeVar("Row", bound="Candidate")


def _of_test(test: str, name: str) -> Any:
    def get(row: Candidate) -> Any:
        return next((getattr(o, name) for o in row.check.outcomes if o.test == test), None)

    return property(get)


@dataclass(frozen=True, eq=False)
class Candidate:
    """One model of a ranking. A number that is blank in the table is None here."""

    label: str
    #: The family's name; None for a likelihood of the user's own.
    family: str | None
    fit: Any
    #: Why there is no fit.
    error: DataError | FitError | None = None
    #: The ranking criterion minus that of the best model.
    delta: float | None = None
    check: Check = field(default_factory=Check)

    ks, ks_pvalue = _of_test("KS", "statistic"), _of_test("KS", "pvalue")
    ad, ad_pvalue = _of_test("AD", "statistic"), _of_test("AD", "pvalue")
    cvm, cvm_pvalue = _of_test("CvM", "statistic"), _of_test("CvM", "pvalue")
    chi_square = _of_test("chi-square", "statistic")
    chi_square_pvalue = _of_test("chi-square", "pvalue")
    chi_square_df = _of_test("chi-square", "df")

    loglik = property(lambda row: row.fit and row.fit.loglik)
    aic = property(lambda row: row.fit and row.fit.aic)
    bic = property(lambda row: row.fit.bic if row.fit and row.fit.n else None)
    sbc = property(lambda row: row.fit.sbc if row.fit and row.fit.n else None)
    d = property(lambda row: row.fit and len(row.fit.free), doc="How many were estimated.")
    pvalue = property(lambda row: row.check.pvalue, doc="That of the deciding test.")
    reason = property(lambda row: row.error and str(row.error), doc="Why there is no fit.")

    @property
    def blanks(self) -> dict[str, str]:
        """For each test that does not apply, the reason."""
        return {test: str(error) for test, error in self.check.refusals}

    @property
    def cautions(self) -> tuple[str, ...]:
        """Reasons to read this model's numbers with care."""
        return (*self.fit.notes, *self.check.cautions) if self.fit else ()

    @property
    def rejected(self) -> bool | None:
        """Whether the deciding test rejects the model at 5%. None if it never could."""
        if self.pvalue is None or 0 < self.check.outcomes[0].resamples < 1 / ALPHA - 1:
            return None
        return bool(self.pvalue <= ALPHA)

    @property
    def verdict(self) -> str:
        """`rejected` in words."""
        return {None: "not tested", True: "rejected", False: "not rejected"}[self.rejected]

    def seed(self, seed: int) -> list[int]:
        """The model's own seed, so that its p-values do not depend on the others listed."""
        return [seed, zlib.crc32(self.label.encode())]

    def __repr__(self) -> str:
        if self.fit is None:
            return f"{self.label}: {self.reason}"
        return f"{self.label}: log-likelihood {self.loglik:.2f}, AIC {self.aic:.2f}, {self.verdict}"


def ranked(sample: Sample | None, entries: Iterable[Any], by: str = "aic") -> list[Candidate]:
    """A row for each fit, family or pair ``(family, fixed)``: best first, and failures last."""
    candidates = [_candidate(sample, entry) for entry in with_progress(entries, "Fitting")]
    rows = _of_one_kind(_told_apart(candidates))
    if len(sizes := {row.fit.n for row in rows if row.fit} - {None}) > 1:
        raise DataError(
            f"These fits have {listed(sorted(sizes))} units, so they are not of the same data and "
            "cannot be ranked."
        )
    fitted = sorted((row for row in rows if row.fit), key=lambda row: getattr(row.fit, by))
    fitted = [replace(row, delta=getattr(row, by) - getattr(fitted[0], by)) for row in fitted]
    return [*fitted, *(row for row in rows if not row.fit)]


def tested(rows: list[Candidate], resamples: int | None, seed: int, **how: Any) -> list[Candidate]:
    """The rows with their tests of fit. A likelihood of the user's own has none."""
    return [
        replace(row, check=check_fit(row.fit, resamples, row.seed(seed), **how))
        if isinstance(row.fit, Fit)
        else row
        for row in with_progress(rows, "Testing each fit")
    ]


def pick(rows: Sequence[Row], key: int | str) -> Row:
    """A row by its position, its label or its family's name."""
    if not isinstance(key, str):
        return rows[key]
    for attribute in "label", "family":
        if matches := [row for row in rows if getattr(row, attribute) == key]:
            return matches[0]
    raise KeyError(f"No model {key!r}. The models are {listed((row.label for row in rows), 20)}.")


def is_pair(entry: Any) -> bool:
    return (
        isinstance(entry, tuple | list) and len(entry) == 2 and isinstance(entry[1], Mapping | None)
    )


def _candidate(sample: Sample | None, entry: Any) -> Candidate:
    if isinstance(entry, Fit):
        if entry.sample != sample:
            raise DataError(f"The {entry.label} fit is of another sample, so it cannot be ranked.")
        return Candidate(entry.label, entry.family.name, entry)
    if isinstance(entry, LikelihoodFit):
        return Candidate(entry.label, None, entry)
    family, fixed = Model.of(*entry) if is_pair(entry) else Model.of(entry, None)
    label = label_of(family, Named(fixed))
    try:
        return Candidate(label, family.name, maximum_likelihood.fit(sample, family, fixed))
    except (DataError, FitError) as error:
        return Candidate(label, family.name, None, error)


def _told_apart(rows: list[Candidate]) -> list[Candidate]:
    """A model that was listed twice gets one row. Different models of one name are numbered."""
    rows = list({_identity(row): row for row in rows}.values())
    totals, seen = Counter(row.label for row in rows), Counter[str]()
    for index, row in enumerate(rows):
        seen[row.label] += 1
        if totals[row.label] > 1:
            rows[index] = replace(row, label=f"{row.label} #{seen[row.label]}")
    return rows


def _identity(row: Candidate) -> object:
    fit = row.fit
    return (row.label, fit.loglik, fit.arguments, id(fit.function)) if fit else row.label


def _of_one_kind(rows: list[Candidate]) -> list[Candidate]:
    """Probabilities and densities are in different units, so only one kind can be ranked."""
    fits = [row.fit for row in rows if isinstance(row.fit, Fit)]
    if len({fit.family.discrete for fit in fits}) < 2:
        return rows
    counts = looks_like_counts(fits[0].sample)
    error = DataError(
        "A likelihood of counts cannot be compared with a likelihood of measurements, and these "
        f"data look like {'counts' if counts else 'measurements'}. Compare each kind separately."
    )
    return [
        replace(row, fit=None, error=error)
        if isinstance(row.fit, Fit) and row.fit.family.discrete != counts
        else row
        for row in rows
    ]


def grouped_notes(remarks: Iterable[tuple[str, Candidate, str]]) -> Iterator[str]:
    """One note for each (opening, text), naming all the models that it concerns."""
    alike = defaultdict(list)
    for opening, row, text in remarks:
        alike[opening, text.replace(f" {row.family} ", " ")].append((row.label, text))
    for (opening, _), members in alike.items():
        labels, texts = zip(*members, strict=True)
        if len(set(texts)) == 1:
            yield f"{opening} {listed(labels, 20)}: {texts[0]}"
        else:
            yield f"{opening} {labels[0]}: {texts[0]} Likewise {listed(labels[1:], 20)}."


def about_large_sample(rows: Sequence[Candidate]) -> Iterator[str]:
    if part := next((row.check.part for row in rows if row.check.part), None):
        yield (
            f"The bootstrap tests of fit use {part.n:,} units drawn at random, so they can miss a "
            "small misfit that all the units would show. Everything else uses all the data."
        )
