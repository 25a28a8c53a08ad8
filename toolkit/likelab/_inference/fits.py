"""What a test asks of the fits that it is given."""

from contextlib import suppress
from typing import Any

from likelab._engine.resampling.design import design_of
from likelab.errors import DataError
from likelab.results.fit import Fit

# With more rows than this in a resample, a bootstrap takes too long to be the default.
_MOST_ROWS = 5000
# By default a bootstrap refits about this many rows in all, but never too few resamples.
_ROWS_IN_ALL, _FEWEST_RESAMPLES = 1_000_000, 999


class Usual(int):
    """A number of resamples that the user did not choose, and that may therefore be changed."""


USUAL_1999, USUAL_9999 = Usual(1999), Usual(9999)


class NotAFitError(DataError, TypeError):
    """A sample or a distribution was given in place of a fit."""


def require_fits(*fits: Any) -> None:
    """Refuse anything but fits of families to one sample, without sampling weights."""
    for given in fits:
        if not isinstance(given, Fit):
            raise NotAFitError(
                f"This needs {'two fits' if len(fits) > 1 else 'a fitted model'}, not a "
                f"{type(given).__name__}: call likelab.fit first. For a fully specified model, fix "
                "every parameter with fixed={...}."
            )
    f, g = fits[0], fits[-1]
    f.sample.refuse_weights()
    if f is not g and f.sample != g.sample:
        raise DataError(
            f"{f.label} and {g.label} were fitted to different samples (of {f.n} and {g.n} units), "
            "so their likelihoods cannot be compared. Fit both to one sample, with the same "
            "censoring and truncation."
        )


def uncensored_units(fit: Fit) -> int:
    """How many units are not right-censored. They carry most of the information."""
    return int(fit.sample.counts[~fit.sample.censored].sum())


def affordable(resamples: int, *fits: Fit) -> int:
    """How many resamples "auto" draws. It is 0 if the sample is too large for any to be quick."""
    rows = fits[0].n
    with suppress(DataError):
        rows = design_of(fits[0]).rows  # few, for any number of units in few classes
    if rows > _MOST_ROWS:
        return 0
    work = rows if all(fit.family.regular for fit in fits) else 20 * rows
    most = max(_ROWS_IN_ALL // work // 1000 * 1000 - 1, _FEWEST_RESAMPLES)
    return Usual(min(resamples, most)) if isinstance(resamples, Usual) else resamples


def enough_for(level: float, resamples: int) -> int:
    """A number of resamples that reaches into both tails of an interval at this level."""
    least = round(2 / (1 - level)) - 1
    if resamples < least and not isinstance(resamples, Usual):
        raise ValueError(f"A level of {level:g} needs at least {least} resamples.")
    return max(resamples, least)
