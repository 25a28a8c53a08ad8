"""The table of models that `likelab.compare` returns."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from likelab.data.sample import Sample
from likelab.display import Result, Summary, Table
from likelab.results.fit import Fit

if TYPE_CHECKING:
    import pandas

__all__ = ["Comparison"]

_ALPHA = 0.05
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
    "chi-square": ("chi_square", 4),
    "df": ("chi_square_df", None),
    "chi-square p": ("chi_square_pvalue", 4),
}


def _of_the_fit(name: str) -> Any:
    return property(lambda row: None if row.fit is None else getattr(row.fit, name))


@dataclass(frozen=True, eq=False)
class Candidate:
    """One row of a `Comparison`. A number that is blank in the table is None here."""

    label: str
    family: str
    fit: Fit | None
    #: Why there is no fit.
    reason: str | None = None
    #: The ranking criterion minus that of the best model.
    delta: float | None = None
    ks: float | None = None
    ks_pvalue: float | None = None
    ad: float | None = None
    ad_pvalue: float | None = None
    chi_square: float | None = None
    chi_square_df: int | None = None
    chi_square_pvalue: float | None = None
    cautions: tuple[str, ...] = ()
    _blanks: tuple[tuple[str, str], ...] = ()

    loglik = _of_the_fit("loglik")
    aic = _of_the_fit("aic")
    bic = _of_the_fit("bic")
    sbc = _of_the_fit("sbc")

    @property
    def d(self) -> int | None:
        """The number of estimated parameters."""
        return None if self.fit is None else len(self.fit.free)

    @property
    def blanks(self) -> dict[str, str]:
        """For each test that does not apply, the reason."""
        return dict(self._blanks)

    @property
    def rejected(self) -> bool | None:
        """Whether any test rejects the model at the 5% level. None if there is no p-value."""
        pvalues = [self.ks_pvalue, self.ad_pvalue, self.chi_square_pvalue]
        known = [p for p in pvalues if p is not None]
        return min(known) <= _ALPHA if known else None

    def __repr__(self) -> str:
        numbers = {name: getattr(self, attribute) for name, (attribute, _) in _COLUMNS.items()}
        shown = {name: value for name, value in numbers.items() if value is not None}
        return "\n".join(
            filter(None, [repr(Table(list(shown), [list(shown.values())])), self.reason])
        )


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

    sample: Sample
    rows: tuple[Candidate, ...]
    #: The criterion of the ranking.
    by: str
    #: The number of resamples behind each p-value; 0 without a bootstrap.
    resamples: int
    _remarks: tuple[str, ...]

    def __iter__(self) -> Iterator[Candidate]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, key: int | str) -> Candidate:
        if not isinstance(key, str):
            return self.rows[key]
        for attribute in "label", "family":
            if matches := [row for row in self.rows if getattr(row, attribute) == key]:
                return matches[0]
        raise KeyError(f"No model {key!r}. The models are {_listed([r.label for r in self])}.")

    @property
    def fits(self) -> tuple[Fit, ...]:
        """The fitted models, best first."""
        return tuple(row.fit for row in self.rows if row.fit is not None)

    @property
    def best(self) -> Fit | None:
        """The fit with the lowest criterion, or None if no family could be fitted."""
        return self.rows[0].fit

    @property
    def table(self) -> Table:
        """Every number, unrounded, and in the last column the reasons for any blanks."""
        columns = {
            name: [getattr(row, attribute) for row in self.rows]
            for name, (attribute, _) in _COLUMNS.items()
            if self.resamples or name not in ("KS p", "AD p")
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
        alike = defaultdict(list)
        for row in self.rows:
            for opening, text in _remarks_on(row):
                alike[opening, text.replace(f" {row.family} ", " ")].append((row.label, text))
        notes = []
        for (opening, _), members in alike.items():
            labels, texts = zip(*members, strict=True)
            if len(set(texts)) == 1:
                notes.append(f"{opening} {_listed(labels)}: {texts[0]}")
            else:
                notes.append(f"{opening} {labels[0]}: {texts[0]} Likewise {_listed(labels[1:])}.")
        return (*self._remarks, *notes, *self._about_pvalues())

    def _about_pvalues(self) -> Iterator[str]:
        if self.resamples and any(row.rejected is not None for row in self):
            yield (
                f"The p-values are from {self.resamples} resamples, so none can be below "
                f"{1 / (self.resamples + 1):.2g}."
            )
        elif not self.resamples and any(row.ks or row.chi_square for row in self):
            yield "For bootstrap p-values of each test that applies, pass resamples=999."

    def _conclusion(self) -> str:
        if self.best is None:
            return "No family could be fitted."
        first, name = self.rows[0], self.by.upper()
        close = [
            row.label for row in self.rows[1:] if row.delta is not None and row.delta <= _CLOSE
        ]
        if len(self.fits) == 1 < len(self.rows):
            sentences = [f"Only {first.label} could be fitted, so there is no ranking."]
        else:
            sentences = [f"The lowest {name} is that of {first.label}."]
        if close:
            sentences.append(
                f"Within {_CLOSE:g} of it, and about as well supported: {_listed(close)}."
            )
        rejected = [row.label for row in self.rows if row.rejected]
        if len(rejected) == len(self.fits) > 1:
            sentences.append(
                "But a test of fit rejects every model at the 5% level: none fits well."
            )
        elif rejected:
            sentences.append(f"A test of fit rejects {_listed(rejected)} at the 5% level.")
        if rejected:
            sentences.append("That level is for each test, with no allowance for their number.")
        return " ".join(sentences)

    def _summary(self) -> Summary:
        table = self.table
        shown = {
            f"Δ{self.by.upper()}" if name == "delta" else name: [
                _rounded(row[name], _COLUMNS[name][1]) for row in table
            ]
            for name in table.columns[:-1]
        }
        title = f"Models of {self.sample.n} units, ranked by {self.by.upper()}"
        return Summary(title, Table.from_columns(shown), self._conclusion(), self.notes)


def _remarks_on(row: Candidate) -> Iterator[tuple[str, str]]:
    if row.reason:
        yield "No fit for", row.reason
    for why in dict.fromkeys(row.blanks.values()):
        tests = [test for test, cause in row.blanks.items() if cause == why]
        yield f"No {' or '.join(tests)} for", why
    for caution in row.cautions:
        yield "For", caution


def _rounded(value: Any, decimals: int | None) -> Any:
    """Rounded for display, but a tiny p-value keeps two digits and does not become 0."""
    if value is None or decimals is None:
        return value
    return float(f"{value:.2g}") if decimals == 4 and value < 1e-3 else round(value, decimals)


def _listed(names: Sequence[str]) -> str:
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"
