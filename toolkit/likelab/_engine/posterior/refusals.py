"""Recognise the samples and priors for which an e-value would mislead."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from likelab._engine.base_distribution import BaseDistribution
from likelab._engine.model import Model
from likelab._engine.posterior.draws import Draws
from likelab._engine.posterior.mixture import MixturePosterior, moments_at
from likelab._engine.posterior.modes import Mode, Modes
from likelab._engine.posterior.prior import GammaPrior
from likelab.data.sample import Sample, as_sample
from likelab.errors import DataError, FitError

# A region this far below the mode in log density holds no probability that matters.
_NEGLIGIBLE_DROP = 14
_MOMENTS = "mean", "variance"


def data_of(given: Any) -> Sample:
    """The sample for `fbst`, which does not take a fit."""
    if isinstance(given, BaseDistribution):
        raise DataError(
            "fbst takes the data, not a fit: pass fit.sample. To test a parameter of this fit, "
            "use fbst_sharp."
        )
    return as_sample(given)


def check_sample(sample: Sample, family: str) -> None:
    """Refuse data that are not positive, or that say nothing about the variance."""
    Model.of(family, None).checked(sample)
    seen = sample.counts > 0
    lowest_upper, highest_lower = sample.upper[seen].min(), sample.lower[seen].max()
    if highest_lower <= max(lowest_upper, 0):
        raise FitError(
            "A distribution with no spread at all could explain these data (the values are all "
            "equal, all censored, or censored only before a lone failure), so the variance runs "
            "away to 0 and the posterior has no highest point. The FBST needs at least two "
            "observations that are known to differ."
        )
    if not 1e-100 < highest_lower < 1e100:
        raise DataError(
            f"With values near {highest_lower:g} the variance does not fit in a floating-point "
            "number. Change the units."
        )


def check_modes(sample: Sample, posterior: MixturePosterior, modes: Modes) -> None:
    """Refuse a posterior that piles up at mean 0, as a prior with shape below 1 can make it."""
    if 2 * posterior.centre + 2 * posterior.spread**2 > 650:  # the lognormal's log variance
        raise DataError(
            "The tail is so heavy that the variance does not fit in a floating-point number.",
            "Compare the families with cox_test or vuong_test.",
        )
    heights = np.array([mode.log_q for mode in modes.values()])
    if heights.max() == -np.inf:
        raise FitError("The posterior density is zero wherever we looked. Check the prior's units.")
    if not any(_is_infinite_at_zero(prior) for prior in posterior.priors):
        return
    runs_away = any(_ends_at_zero(posterior, mode) for mode in modes.values())
    if not runs_away and sample.window[0] > 0:
        means, variances = moments_at(np.array([mode.place for mode in modes.values()]))
        peak = (heights + np.log(means) + np.log(variances)).max()
        runs_away = _density_near_zero(posterior) > peak - _NEGLIGIBLE_DROP
    if runs_away:
        scale = float(f"{100 * posterior.average:.1g}")
        raise FitError(
            "The posterior density has no highest point: the mean runs away to 0. These data "
            "could be the far tail of a population of tiny values, as is common under left "
            "truncation, and the prior's density is infinite at 0. Give a prior that is finite "
            f"there, such as Prior(mean=(1, {scale:g}), variance=(1, {scale**2 / 100:g}))."
        )


def _is_infinite_at_zero(prior: Any) -> bool:
    return bool(prior.logpdf(1e-300) > prior.logpdf(1e-250) + 1e-6)


def _ends_at_zero(posterior: MixturePosterior, mode: Mode) -> bool:
    """Whether a climb led to mean 0. Under a bounded prior its end is still the supremum."""
    return not mode.converged and float(moments_at(mode.place)[0]) < 1e-6 * posterior.average


def _density_near_zero(posterior: MixturePosterior) -> float:
    """The highest log density of (log mean, log variance) far out along the ridges to mean 0."""
    r = 20.0
    mu = np.log(posterior.average) - r * np.r_[1:2:0.002, 2:12:0.02]
    mean, variance = moments_at(np.column_stack([mu, np.full(len(mu), np.log(r) / 2)]))
    heights = [
        posterior.height(mean, variance, np.tile(corner, (len(mu), 1)))
        for corner in np.eye(len(posterior.names))
    ]
    return float(np.max(heights + np.log(mean) + np.log(variance)))


def mode_problems(posterior: MixturePosterior, modes: Modes, draws: Draws) -> list[str]:
    """Signs that a maximisation stopped short."""
    problems = [
        f"the highest point for the {name} family alone was not found"
        for index, name in enumerate(posterior.names)
        if not (modes[(index,)].converged or _ends_at_zero(posterior, modes[(index,)]))
    ]
    highest = max(mode.log_q for mode in modes.values())
    if draws.probability(draws.log_q > highest + 1e-3)[0] > 0.001:
        problems.append("the posterior rises above the highest peak that was found")
    return problems


def prior_notes(posterior: MixturePosterior, draws: Draws) -> Iterator[str]:
    """Say so if the default prior was widened, or a vague prior cuts into the likelihood.

    Its factor exp(-x / scale) lowers the posterior mean by about sd / scale standard deviations.
    """
    usual = posterior.prior._densities(posterior.average)
    moments, widened = moments_at(draws.usable_points()), []
    for name, prior, before, values in zip(_MOMENTS, posterior.priors, usual, moments, strict=True):
        if not isinstance(prior, GammaPrior) or prior.shape > 1:
            continue
        if draws.deviation(values) > (0.25 if prior == before else 0.05) * prior.scale:
            yield (
                f"The prior is holding the {name} down: its scale, {prior.scale:.3g}, is within "
                "reach of the values that the data allow. Try a larger scale, and see whether the "
                "answer moves."
            )
        if prior != before:
            widened.append(f"{prior.scale:.3g} for the {name}")
    if widened:
        yield f"To allow for a long tail, the prior's scale was raised to {' and '.join(widened)}."
