"""The table of models that `likelab.compare` returns."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from likelab.analysis.candidates import Candidate, about_large_sample, grouped_notes, pick
from likelab.data.reading.wording import listed
from likelab.data.sample import Sample
from likelab.display import Result, Summary, Table
from likelab.results.fit import Fit

if TYPE_CHECKING:
    import pandas

__all__ = ["Comparison"]

# Criteria this close to the best give no firm ground for a choice: Burnham and Anderson (2002).
_CLOSE = 2.0
# Heading: attribute of a row, and the decimals shown.
_COLUMNS = {
    "model": ("label", None),
    "d": ("d", None),
    "loglik": ("loglik", 2),
    "AIC": ("aic", 2),
    "BIC": ("bic", 2),
    "SBC": ("sbc", 2),
    "delta": ("delta", 2),
    "KS": ("ks", 4),
    "KS p": ("ks_pvalue", 4),
    "AD": ("ad", 4),
    "AD p": ("ad_pvalue", 4),
    "CvM": ("cvm", 4),
    "CvM p": ("cvm_pvalue", 4),
    "chi-square": ("chi_square", 4),
    "df": ("chi_square_df", None),
    "chi-square p": ("chi_square_pvalue", 4),
}


@dataclass(frozen=True, repr=False, eq=False)
class Comparison(Result):
    """Models of one sample, ranked by AIC or BIC, with those that could not be fitted last.

    Iterate over the rows, or pick one by position or name.

    Examples
    --------
    >>> import likelab as ll
    >>> result = ll.compare(ll.datasets.load("horse_kicks"))
    >>> result.best.family.name, round(result["poisson"].aic, 2)
    ('poisson', 414.21)
    >>> result["negative_binomial"].reason
    "...The counts are not overdispersed: fit 'poisson'."
    """

    #: None if every fit is of a likelihood of the user's own.
    sample: Sample | None
    rows: tuple[Candidate, ...]
    #: The criterion of the ranking.
    by: str
    _remarks: tuple[str, ...]

    def __iter__(self) -> Iterator[Candidate]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, key: int | str) -> Candidate:
        return pick(self.rows, key)

    @property
    def fits(self) -> tuple[Fit, ...]:
        """The fitted models, best first."""
        return tuple(row.fit for row in self.rows if row.fit is not None)

    @property
    def best(self) -> Fit | None:
        """The fit with the lowest criterion, or None if no family could be fitted."""
        return self.rows[0].fit

    @property
    def resamples(self) -> int:
        """The most resamples behind any p-value; 0 without a bootstrap."""
        return max((o.resamples for row in self for o in row.check.outcomes), default=0)

    @property
    def table(self) -> Table:
        """Every number, unrounded, and in the last column the reasons for any blanks."""
        columns = {
            name: [getattr(row, attribute) for row in self.rows]
            for name, (attribute, _) in _COLUMNS.items()
            if "CvM" not in name or any(row.cvm is not None for row in self)
        }
        reasons = [
            row.reason or " ".join(f"{test}: {why}" for test, why in row.blanks.items())
            for row in self.rows
        ]
        return Table.from_columns({**columns, "reason": reasons})

    def to_pandas(self) -> pandas.DataFrame:
        """The table as a DataFrame, indexed by model."""
        return self.table.to_pandas().set_index("model")

    @property
    def notes(self) -> tuple[str, ...]:
        """Why rows and cells are blank, and reasons for care."""
        remarks = (remark for row in self.rows for remark in _remarks_on(row))
        notes = [*self._remarks, *grouped_notes(remarks), *about_large_sample(self.rows)]
        if len({id(fit.function) for fit in self.fits}) > 1:
            notes.append(
                "The ranking holds only if every log-likelihood is of the same data and keeps all "
                "its constants, or drops the same ones. A family's fit keeps them all."
            )
        if sums := [row.label for row in self.rows if row.fit and row.fit.n is None]:
            notes.append(f"No BIC for {listed(sums, 20)}: a sum does not give the sample's size.")
        if self.resamples:
            notes.append("A p-value from B resamples is never below 1 / (B + 1).")
        return tuple(notes)

    def _conclusion(self) -> Iterator[str]:
        if self.best is None:
            yield "No family could be fitted."
            return
        first, *others = self.rows[: len(self.fits)]
        if others or len(self.rows) == 1:
            yield f"The lowest {self.by.upper()} is that of {first.label}."
        else:
            yield f"Only {first.label} could be fitted, so there is no ranking."
        if close := [row.label for row in others if (row.delta or 0) <= _CLOSE]:
            yield f"Within {_CLOSE:g} of it, and about as well supported: {listed(close, 20)}."
        rejected = [row for row in self.rows if row.rejected]
        tests = listed(dict.fromkeys(row.check.outcomes[0].test for row in rejected), joint="or")
        if others and len(rejected) == len(self.fits):
            yield f"But the {tests} test rejects every model at the 5% level: none fits well."
        elif rejected:
            labels = listed((row.label for row in rejected), 20)
            yield f"The {tests} test rejects {labels} at the 5% level."

    def _summary(self) -> Summary:
        table = self.table
        shown = {
            f"Δ{self.by.upper()}" if name == "delta" else name: [
                _rounded(row[name], _COLUMNS[name][1]) for row in table
            ]
            for name in table.columns[:-1]
            if any(row[name] is not None for row in table)
        }
        data = "" if self.sample is None else f" of {self.sample.n} units"
        title = f"Models{data}, ranked by {self.by.upper()}"
        return Summary(title, Table.from_columns(shown), " ".join(self._conclusion()), self.notes)


def _remarks_on(row: Candidate) -> Iterator[tuple[str, Candidate, str]]:
    if row.reason:
        yield "No fit for", row, row.reason
    for why in dict.fromkeys(row.blanks.values()):
        tests = [test for test, cause in row.blanks.items() if cause == why]
        yield f"No {' or '.join(tests)} for", row, why
    for caution in row.cautions:
        yield "For", row, caution


def _rounded(value: Any, decimals: int | None) -> Any:
    """Rounded for display, but a tiny p-value keeps two digits and does not become 0."""
    if value is None or decimals is None:
        return value
    return float(f"{value:.2g}") if decimals == 4 and value < 1e-3 else round(value, decimals)
