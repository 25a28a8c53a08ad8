"""Every family crossed with every kind of sample, judged by an independent optimiser."""

import numpy as np

import likelab as ll
from stress_oracle import COUNTS, FORMULAS, LEAST_SHAPE, Oracle

KINDS = (
    "complete",
    "censored at a point",
    "heavily censored",
    "randomly censored",
    "left-censored",
    "intervals",
    "grouped",
    "rounded",
    "left-truncated",
    "right-truncated",
    "delayed entry",
    "doubly truncated",
)
SWEEP_SIZES = [5, 5, 5, 8, 8, 12, 12, 20, 20, 20, 50, 50, 100, 100, 300, 300, 1000, 5000]
TOLERANCE = 1e-4
# A case's number picks its family within a group, so a new group leaves other cases as they are.
GROUPS = {"usual": list(FORMULAS)[:13], "special": list(FORMULAS)[13:]}


def log_uniform(rng, low, high):
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def draw_parameters(family, rng):
    scale = log_uniform(rng, 1e-6, 1e9)
    if family in GROUPS["special"]:
        location = scale * rng.choice([0.1, -3, 100])
        return {
            "weibull3": (log_uniform(rng, 1.1, 10), scale, location),
            "gumbel": (location, scale),
            "gev": (location, scale, rng.uniform(-0.6, 1)),
            "geometric": (log_uniform(rng, 1e-4, 0.9),),
        }[family]
    return {
        "exponential": (scale,),
        "gamma": (log_uniform(rng, 0.1, 500), scale),
        "lognormal": (np.log(scale), log_uniform(rng, 0.02, 5)),
        "normal": (scale * rng.choice([0, -3, 100]), scale),
        "burr12": (log_uniform(rng, 0.3, 20), log_uniform(rng, 0.2, 20)),
        "burr3": (log_uniform(rng, 0.3, 20), log_uniform(rng, 0.2, 20)),
        "poisson": (log_uniform(rng, 0.1, 1000),),
        "negative_binomial": (log_uniform(rng, 0.3, 1000), log_uniform(rng, 0.2, 50)),
    }.get(family, (log_uniform(rng, 0.2, 50), scale))


def draw_rows(family, truth, kind, n, rng):
    """Lower and upper bounds and the two truncation points of n units."""

    def at(p):
        return ll.get_family(family).quantile(p, *truth)

    step = 1.0 if family in COUNTS else 0.0  # bounds of counts are inclusive
    low, high = np.zeros(n), np.ones(n)
    if kind == "left-truncated":
        low += rng.uniform(0.1, 0.9)
    elif kind == "right-truncated":
        high *= rng.uniform(0.2, 0.9, rng.choice([1, n]))
    elif kind == "delayed entry":
        low = rng.uniform(0, 0.7, n)
    elif kind == "doubly truncated":
        low, high = low + rng.uniform(0.05, 0.4), high * rng.uniform(0.6, 0.95)
    x = at(rng.uniform(low, high))
    left, right = np.where(low > 0, at(low), -np.inf), np.where(high < 1, at(high), np.inf)

    lower = upper = x
    limits = {
        "censored at a point": rng.uniform(0.3, 0.9),
        "heavily censored": 0.05,
        "randomly censored": rng.random(n),
        "delayed entry": rng.uniform(low, 1),
    }
    if kind in limits:
        limit = at(limits[kind])
        lower, upper = np.where(x > limit, limit + step, x), np.where(x > limit, np.inf, x)
    elif kind == "left-censored":
        limit = at(rng.uniform(0.1, 0.7))
        lower, upper = np.where(x <= limit, -np.inf, x), np.maximum(x, limit)
    elif kind in ("intervals", "grouped"):
        visits = at(np.sort(rng.random((n if kind == "intervals" else 1, 4))))
        lower = np.where(visits < x[:, None], visits + step, -np.inf).max(axis=1)
        upper = np.where(visits >= x[:, None], visits, np.inf).min(axis=1)
    elif kind == "rounded":
        lower = upper = np.array([float(f"{value:.1e}") for value in x])
    return lower, upper, left, right


def run_case(number, sizes, group="usual"):
    """Fit case ``number``. Returns its outcome and a description."""
    rng = np.random.default_rng(number)
    names = GROUPS[group]
    family, kind = names[number % len(names)], KINDS[number // len(names) % len(KINDS)]
    n = int(rng.choice(sizes))
    # A third of the continuous samples come from another family, as real data do.
    lifetimes = ["weibull", "lognormal", "gamma", "pareto"]
    misspecified = family not in (*COUNTS, "burr12", "burr3") and rng.random() < 1 / 3
    source = str(rng.choice(lifetimes)) if misspecified else family
    truth = draw_parameters(source, rng)
    lower, upper, left, right = draw_rows(source, truth, kind, n, rng)
    description = f"case {number}: {family} on {kind} {source}{np.array(truth)}, n = {n}"
    usable = left < right  # a count's window can shrink to one point
    if not usable.any():
        return "no data", description
    lower, upper, left, right = lower[usable], upper[usable], left[usable], right[usable]
    sample = ll.Sample.intervals(lower, upper, None, left, right)
    try:
        fit = ll.fit(sample, family)
    except ll.FitError as error:
        fit, description = None, f"{description}: {error}"

    with np.errstate(all="ignore"):
        centre = rough_guess(family, lower, upper) if misspecified else truth
        oracle = Oracle(family, centre, lower, upper, np.ones(len(lower)), left, right)
        best = oracle.search(rng, starts=2, reach=6)
        if fit is not None:
            reached = oracle.loglik(fit.arguments)
            description += f": reported {fit.loglik}, checked {reached}, optimiser {-best.fun}"
            if abs(reached - fit.loglik) > TOLERANCE and reached > -np.inf:
                return "wrong log-likelihood", description
            is_worse = fit.loglik < -best.fun - TOLERANCE
            if is_worse and family in LEAST_SHAPE and not oracle.is_finite_maximum(best):
                is_worse = not oracle.is_peak(np.array(fit.arguments))  # the interior peak will do
            return "worse" if is_worse else "fitted", description
        if oracle.is_finite_maximum(best):
            best = min(best, oracle.search(rng, starts=20, reach=15), key=lambda run: run.fun)
            if oracle.is_finite_maximum(best):
                return "wrongly refused", f"{description} {oracle.params(best.x)}, {-best.fun}"
    return "no maximum", description


def rough_guess(family, lower, upper):
    x = np.where(np.isfinite(upper), upper, lower)
    if family in GROUPS["special"]:
        deviation = x.std() or x.mean()
        shifted = 2, x.mean() - x.min() + deviation, x.min() - deviation / 2
        return {"weibull3": shifted, "gumbel": (x.mean(), deviation)}.get(
            family, (x.mean(), deviation, 0.01)
        )
    spread = np.log(x).std() or 1.0
    middle = np.exp(np.log(x).mean())
    return {
        "exponential": (x.mean(),),
        "gamma": (min(spread**-2, 1e6), x.mean() / min(spread**-2, 1e6)),
        "lognormal": (np.log(middle), spread),
        "normal": (x.mean(), x.std() or middle),
        "generalized_exponential": (1, x.mean()),
        "pareto": (1, middle),
    }.get(family, (1 / spread, middle))
