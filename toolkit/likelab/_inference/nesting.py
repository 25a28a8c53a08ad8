"""Which models are special cases of which."""

import math
from collections.abc import Iterator, Mapping
from typing import Literal

import numpy as np

from likelab._engine.auto import wilks_is_rough
from likelab._inference.fits import require_fits, uncensored_units
from likelab.errors import DataError, FitError
from likelab.results.fit import Fit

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


def nesting(null: Fit, alternative: Fit) -> Literal["interior", "boundary"] | None:
    """Where the null model lies in the alternative: inside it, at a limit of it, or not at all."""
    held = _forms(null).get(alternative.family.name)
    if held is None or not all(
        name in held and math.isclose(held[name], value, rel_tol=1e-9)
        for name, value in alternative.fixed.items()
    ):
        return None
    is_limit = any(held.get(name) == math.inf for name in alternative.family.parameters)
    return "boundary" if is_limit else "interior"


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
    if fit.family.name == "normal" and held.keys() & {"mu", "mean"}:
        held["mu"] = held["mean"] = held.get("mu", held.get("mean", math.nan))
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


def require_nested(null: Fit, alternative: Fit, assume_nested: bool) -> str:
    """As `nesting`, but an error says why the two fits cannot meet in a likelihood ratio test."""
    require_fits(null, alternative)
    if null.family.discrete != alternative.family.discrete:
        raise DataError(
            "One model is for counts and the other for measurements. A probability and a density "
            "cannot be compared: choose two families of the same kind."
        )
    gain = len(alternative.free) - len(null.free)
    relation = nesting(null, alternative) or ("interior" if assume_nested else None)
    if relation and gain > 0:
        _require_higher(null, alternative)
        return relation
    if gain < 0 and (assume_nested or nesting(alternative, null)):
        raise DataError(
            f"The arguments are swapped: {alternative.label} is a special case of {null.label}. "
            "Give the narrower model first."
        )
    if gain == 0 and nesting(null, alternative):
        raise DataError(
            f"{null.label} and {alternative.label} are the same model, so there is nothing to "
            "test. Hold a parameter in the first with fixed=."
        )
    raise _not_nested(null, alternative, gain)


def _not_nested(null: Fit, alternative: Fit, gain: int) -> DataError:
    tests = "vuong_test" if null.family.discrete else "vuong_test, tracking_interval or cox_test"
    is_unknown = gain > 0 and not (null.family.regular and alternative.family.regular)
    return DataError(
        f"{null.label} is not {'known to be ' * is_unknown}nested in {alternative.label}, so W "
        f"has no chi-square distribution. For models that are not nested use {tests}, or rank "
        f"them with compare.{' If it is a special case, pass assume_nested=True.' * is_unknown}"
    )


def _require_higher(null: Fit, alternative: Fit) -> None:
    if alternative.loglik < null.loglik - SOLVER_SLACK - 1e-11 * abs(null.loglik):
        raise FitError(
            f"{alternative.label} has a lower log-likelihood ({alternative.loglik:.6g}) than "
            f"{null.label} ({null.loglik:.6g}). Either the models are not nested, or the wider "
            "fit is not at its highest peak."
        )


def wilks_cautions(alternative: Fit, on_boundary: bool) -> Iterator[str]:
    """Each reason why the chi-square limit of W is rough here."""
    units = uncensored_units(alternative)
    if on_boundary:
        yield (
            "The null model is a limit of the alternative, so the p-value is from an equal mixture "
            "of two chi-square distributions. It runs large even with hundreds of units, and "
            "method='bootstrap' corrects that."
        )
    if _support_moves(alternative):
        yield (
            "Warning: the range of the wider model moves with its parameters, so Wilks's "
            "theorem may not hold. Pass method='bootstrap'."
        )
    elif wilks_is_rough(units, len(alternative.free), alternative.sample.is_truncated):
        yield (
            f"With {units} uncensored units the chi-square approximation is rough. If the "
            "verdict is close, pass method='bootstrap'."
        )


def _support_moves(fit: Fit) -> bool:
    support = fit.family.support
    nudged = (v + 1e-6 * (abs(v) or 1) if name in fit.free else v for name, v in fit.params.items())
    return not np.array_equal(support(*fit.arguments), support(*nudged))
