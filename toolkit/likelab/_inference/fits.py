"""What a test asks of the fits that it is given."""

import math
from contextlib import suppress
from typing import Any

from likelab._engine.auto import auto
from likelab._engine.resampling.design import design_of
from likelab.errors import DataError
from likelab.families.location_scale import LocationScale
from likelab.results.fit import Fit
from likelab.results.likelihood_fit import LikelihoodFit, require_fit

# With more rows than this in a resample, a bootstrap takes too long to be the default.
_MOST_ROWS = 5000
# By default a bootstrap refits about this many rows in all, but never too few resamples.
_ROWS_IN_ALL, _FEWEST_RESAMPLES = 1_000_000, 999
# With more units than this, a distance test stops after the fewest if its verdict is certain.
_MOST_UNITS_IN_FULL = 200


class Usual(int):
    """A number of resamples that the user did not choose, and that may therefore be changed."""


USUAL_1999, USUAL_9999 = Usual(1999), Usual(9999)


def require_fits(*fits: Any) -> tuple[Fit, ...]:
    """These fits, provided that they are of families and of one sample."""
    require_likelihoods(*fits)
    if own := [fit.label for fit in fits if not isinstance(fit, Fit)]:
        raise DataError(
            f"This needs a distribution to integrate or to draw from, and {own[0]} is only a "
            "log-likelihood.",
            "To compare two such fits use likelihood_ratio_test or vuong_test, with their default "
            "methods.",
        )
    return fits


def require_likelihoods(*fits: Any) -> None:
    """Refuse anything but fits of the same data, as far as that can be told, without weights."""
    for given in fits:
        if isinstance(require_fit(given), Fit):
            given.sample.require_unweighted()
    f, g = fits[0], fits[-1]
    if f is g or f.n is None or g.n is None:
        return
    if f.n != g.n or (isinstance(f, Fit) and isinstance(g, Fit) and f.sample != g.sample):
        raise DataError(
            f"{f.label} and {g.label} were fitted to different samples (of {f.n} and {g.n} units), "
            "so their likelihoods cannot be compared.",
            "Fit both to one sample, with the same censoring and truncation.",
        )


def constants_caution(f: LikelihoodFit, g: LikelihoodFit) -> tuple[str, ...]:
    """What the user must see to, if the two likelihoods are written in different places."""
    if f.function == g.function:
        return ()
    return ("Both log-likelihoods must be of the same data, and leave out the same constants.",)


def uncensored_units(fit: LikelihoodFit) -> float:
    """How many units are not known to be right-censored. They carry most of the information."""
    if isinstance(fit, Fit):
        return int(fit.sample.counts[~fit.sample.censored].sum())
    return math.inf if fit.n is None else fit.n


def affordable(resamples: int, *fits: Any) -> int:
    """How many resamples "auto" draws: none without families to draw from, or for too many rows."""
    if not all(isinstance(fit, Fit) for fit in fits):
        return 0
    rows = fits[0].n
    with suppress(DataError):
        rows = design_of(fits[0]).rows  # few, for any number of units in few classes
    if rows > _MOST_ROWS:
        return 0
    work = rows
    if not all(isinstance(fit.family, LocationScale) for fit in fits):
        # Other families are slower to refit, and more so if that takes their distribution function.
        work *= 20 if fits[0].sample.exact.all() else 40
    most = max(_ROWS_IN_ALL // work // 1000 * 1000 - 1, _FEWEST_RESAMPLES)
    return Usual(min(resamples, most)) if isinstance(resamples, Usual) else resamples


def stages_for_a_distance(resamples: int, fit: Fit) -> list[int]:
    """How many resamples a distance test draws: at first, and in all if its verdict is in doubt.

    1999 give a p-value of 0.05 an error of 0.005.
    """
    require_fits(fit)
    is_slow = not (isinstance(fit.family, LocationScale) or fit.sample.exact.all())
    stages = [_FEWEST_RESAMPLES] if fit.n > _MOST_UNITS_IN_FULL else []
    stages.append(USUAL_1999 if is_slow else resamples)
    # Through `auto`, so that an exercise keeps the full number, and with it its marks.
    return auto(isinstance(resamples, Usual), lambda: stages, lambda: [resamples])


def enough_for(level: float, resamples: int) -> int:
    """A number of resamples that reaches into both tails of an interval at this level."""
    least = round(2 / (1 - level)) - 1
    if resamples < least and not isinstance(resamples, Usual):
        raise ValueError(f"A level of {level:g} needs at least {least} resamples.")
    return max(resamples, least)
