"""Which models are special cases of which."""

import math
from collections.abc import Iterator, Mapping
from typing import Literal

import numpy as np

from likelab._engine.auto import wilks_is_rough
from likelab._inference.fits import constants_caution, require_likelihoods, uncensored_units
from likelab.errors import DataError, FitError
from likelab.results.fit import Fit
from likelab.results.likelihood_fit import LikelihoodFit

#: Parameters held at a value, by name. An infinite value means that the model is a limit.
Held = dict[str, float]

#: Two maximised log-likelihoods that differ by less than this are equal but for the solver.
SOLVER_SLACK = 1e-6

_ORIGIN = {"loc": 0.0}
_SCIPY = "scipy.stats."

# Each entry is one model written in several families. A number is the value that a parameter must
# have. A letter is a parameter that stays free, and is the same quantity wherever it appears.
_SHARED_MODELS: tuple[Mapping[str, Mapping[str, float | str]], ...] = (
    {
        "exponential": {"scale": "b"},
        "weibull": {"shape": 1, "scale": "b"},
        "gamma": {"shape": 1, "scale": "b"},
        "generalized_exponential": {"shape": 1, "scale": "b"},
        "pareto": {"shape": math.inf, "scale": math.inf},
        _SCIPY + "expon": {"scale": "b", **_ORIGIN},
        _SCIPY + "genpareto": {"c": 0, "scale": "b", **_ORIGIN},
    },
    {"poisson": {"mean": "m"}, "negative_binomial": {"mean": "m", "size": math.inf}},
    {
        "loglogistic": {"shape": "c", "scale": 1},
        "burr12": {"c": "c", "k": 1},
        "burr3": {"c": "c", "k": 1},
    },
    {"burr12": {"c": "c", "k": "k"}, "burr12_scaled": {"c": "c", "k": "k", "scale": 1}},
    {"pareto": {"shape": "k", "scale": 1}, "burr12": {"c": 1, "k": "k"}},
    {"pareto": {"shape": 1, "scale": "b"}, "loglogistic": {"shape": 1, "scale": "b"}},
    {
        "weibull": {"shape": "c", "scale": "b"},
        "weibull3": {"shape": "c", "scale": "b", "location": 0},
        "burr12_scaled": {"c": "c", "k": math.inf, "scale": math.inf},
        _SCIPY + "weibull_min": {"c": "c", "scale": "b", **_ORIGIN},
        _SCIPY + "exponweib": {"a": 1, "c": "c", "scale": "b", **_ORIGIN},
        _SCIPY + "gengamma": {"a": 1, "c": "c", "scale": "b", **_ORIGIN},
        _SCIPY + "burr12": {"c": "c", "d": math.inf, "scale": math.inf, **_ORIGIN},
    },
    {
        "gamma": {"shape": "a", "scale": "b"},
        _SCIPY + "gamma": {"a": "a", "scale": "b", **_ORIGIN},
        _SCIPY + "gengamma": {"a": "a", "c": 1, "scale": "b", **_ORIGIN},
    },
    {
        "generalized_exponential": {"shape": "a", "scale": "b"},
        _SCIPY + "exponweib": {"a": "a", "c": 1, "scale": "b", **_ORIGIN},
    },
    {
        "loglogistic": {"shape": "c", "scale": "b"},
        "burr12_scaled": {"c": "c", "k": 1, "scale": "b"},
        _SCIPY + "fisk": {"c": "c", "scale": "b", **_ORIGIN},
        _SCIPY + "burr12": {"c": "c", "d": 1, "scale": "b", **_ORIGIN},
        _SCIPY + "burr": {"c": "c", "d": 1, "scale": "b", **_ORIGIN},
    },
    {
        "pareto": {"shape": "k", "scale": "b"},
        "burr12_scaled": {"c": 1, "k": "k", "scale": "b"},
        _SCIPY + "lomax": {"c": "k", "scale": "b", **_ORIGIN},
        _SCIPY + "burr12": {"c": 1, "d": "k", "scale": "b", **_ORIGIN},
    },
    {
        "gumbel": {"location": "m", "scale": "s"},
        "gev": {"location": "m", "scale": "s", "shape": 0},
        _SCIPY + "gumbel_r": {"loc": "m", "scale": "s"},
        _SCIPY + "genextreme": {"c": 0, "loc": "m", "scale": "s"},
    },
    {"lognormal": {"sigma": "s"}, _SCIPY + "lognorm": {"s": "s", **_ORIGIN}},
    {
        "inverse_weibull": {"shape": "c", "scale": "b"},
        _SCIPY + "invweibull": {"c": "c", "scale": "b", **_ORIGIN},
    },
    {
        "normal": {"mu": "m", "sigma": "s"},
        _SCIPY + "norm": {"loc": "m", "scale": "s"},
        _SCIPY + "t": {"df": math.inf, "loc": "m", "scale": "s"},
    },
)


def nesting(
    null: LikelihoodFit, alternative: LikelihoodFit
) -> Literal["interior", "boundary"] | None:
    """Where the null model lies in the alternative: inside it, on its boundary, or not at all."""
    held = None
    if isinstance(null, Fit) and isinstance(alternative, Fit):
        is_namesake = (
            null.family.name == alternative.family.name and null.family != alternative.family
        )
        held = None if is_namesake else _forms(null).get(alternative.family.name)
    elif null.function == alternative.function and (
        null.n is None or np.array_equal(null.counts, alternative.counts)
    ):
        held = dict(null.fixed)
    if held is None or not all(
        name in held and math.isclose(held[name], value, rel_tol=1e-9)
        for name, value in alternative.fixed.items()
    ):
        return None
    return "boundary" if _on_bounds(held, alternative) else "interior"


def _on_bounds(held: Mapping[str, float], alternative: LikelihoodFit) -> list[str]:
    """The alternative's free parameters that the null holds at an end of their range."""
    return [name for name in alternative.free if held.get(name) in alternative.bounds[name]]


def _forms(fit: Fit) -> dict[str, Held]:
    """For each family that contains the model of ``fit``, what must be held to get that model."""
    forms, unexplored = {fit.family.name: _held(fit)}, [fit.family.name]
    while unexplored:
        family = unexplored.pop()
        held = forms[family]
        for shared in _SHARED_MODELS:
            if (letters := _match(shared.get(family), held)) is None:
                continue
            for other, template in shared.items():
                if other not in forms:
                    forms[other] = _fill(template, letters, held.get("mean"))
                    unexplored.append(other)
    return forms


def _held(fit: Fit) -> Held:
    """What the model fixes, in so many words or by implication."""
    if not fit.free:
        return {"mean": fit.mean, **fit.params}
    held = dict(fit.fixed)
    if (name := fit.family.mean_parameter) and held.keys() & {name, "mean"}:
        held[name] = held["mean"] = held.get(name, held.get("mean", math.nan))
    return held


def _match(template: Mapping[str, float | str] | None, held: Held) -> Held | None:
    """The values of the template's letters, if the model has all the template's numbers."""
    if template is None:
        return None
    numbers = {name: value for name, value in template.items() if not isinstance(value, str)}
    if not all(math.isclose(held.get(name, math.nan), value) for name, value in numbers.items()):
        return None
    return {v: held[name] for name, v in template.items() if isinstance(v, str) and name in held}


def _fill(template: Mapping[str, float | str], letters: Held, mean: float | None) -> Held:
    held = {} if mean is None else {"mean": mean}
    for name, value in template.items():
        if not isinstance(value, str):
            held[name] = value
        elif value in letters:
            held[name] = letters[value]
    return held


def require_nested(null: LikelihoodFit, alternative: LikelihoodFit, assume_nested: bool) -> str:
    """As `nesting`, but an error says why the two fits cannot meet in a likelihood ratio test."""
    require_likelihoods(null, alternative)
    if len({fit.family.discrete for fit in (null, alternative) if isinstance(fit, Fit)}) > 1:
        raise DataError(
            "One model is for counts and the other for measurements. A probability and a density "
            "cannot be compared: choose two families of the same kind."
        )
    gain, ends = len(alternative.free) - len(null.free), _on_bounds(null.fixed, alternative)
    relation = nesting(null, alternative)
    if assume_nested and not relation:
        relation = "boundary" if ends else "interior"
    if relation and len(ends) > 1:
        raise DataError(
            f"The null holds {' and '.join(ends)} on their bounds, and the distribution of W then "
            "depends on their correlation.",
            "Give the null only one of them.",
        )
    if relation and gain > 0:
        _require_higher(null, alternative)
        return relation
    if gain < 0 and (assume_nested or nesting(alternative, null)):
        raise DataError(
            f"The arguments are swapped: {alternative.label} is a special case of {null.label}.",
            "Give the narrower model first.",
        )
    if gain == 0 and nesting(null, alternative):
        raise DataError(
            f"{null.label} and {alternative.label} are the same model, so there is nothing to "
            "test.",
            "Hold a parameter in the first with fixed=.",
        )
    raise _not_nested(null, alternative, gain)


def _not_nested(null: LikelihoodFit, alternative: LikelihoodFit, gain: int) -> DataError:
    families = [fit.family for fit in (null, alternative) if isinstance(fit, Fit)]
    are_built_in = len(families) == 2 and all(family.regular for family in families)
    has_cox = len(families) == 2 and not families[0].discrete
    tests = "vuong_test, tracking_interval or cox_test" if has_cox else "vuong_test"
    verb, vouch = "nested", ""
    if gain > 0 and not are_built_in:
        verb, vouch = "known to be nested", " If it is a special case, pass assume_nested=True."
    return DataError(
        f"{null.label} is not {verb} in {alternative.label}, so W has no chi-square distribution.",
        f"For models that are not nested use {tests}, or rank them with compare.{vouch}",
    )


def _require_higher(null: LikelihoodFit, alternative: LikelihoodFit) -> None:
    if alternative.loglik < null.loglik - SOLVER_SLACK - 1e-11 * abs(null.loglik):
        raise FitError(
            f"{alternative.label} has a lower log-likelihood ({alternative.loglik:.6g}) than "
            f"{null.label} ({null.loglik:.6g}). Either the models are not nested, or the wider "
            "fit is not at its highest peak."
        )


def wilks_cautions(
    null: LikelihoodFit, alternative: LikelihoodFit, on_boundary: bool
) -> Iterator[str]:
    """Each reason why the chi-square limit of W is rough here."""
    units, can_simulate = (
        uncensored_units(alternative),
        null.function is alternative.function is None,
    )
    advice = " Pass method='bootstrap'." if can_simulate else ""
    yield from constants_caution(null, alternative)
    if on_boundary:
        yield (
            "The null model is on the boundary of the alternative, so the p-value is from an equal "
            "mixture of two chi-square distributions. It runs large even with hundreds of units, "
            f"and fails if the null leaves another parameter without any effect.{advice}"
        )
    if stuck := [name for name in null.on_bounds if name in alternative.on_bounds]:
        yield f"Both fits put {' and '.join(stuck)} on a bound, so the p-value is rough."
    is_truncated = isinstance(alternative, Fit) and alternative.sample.is_truncated
    if isinstance(alternative, Fit) and _support_moves(alternative):
        yield (
            "Warning: the range of the wider model moves with its parameters, so Wilks's "
            f"theorem may not hold.{advice}"
        )
    elif wilks_is_rough(units, len(alternative.free), is_truncated):
        kind = "uncensored units" if can_simulate else "units"
        yield f"With {units} {kind} the chi-square approximation is rough.{advice}"


def _support_moves(fit: Fit) -> bool:
    support = fit.family.support
    nudged = (v + 1e-6 * (abs(v) or 1) if name in fit.free else v for name, v in fit.params.items())
    return not np.array_equal(support(*fit.arguments), support(*nudged))
