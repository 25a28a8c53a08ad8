"""A many-start optimiser that shares no code with likelab, for the stress sweep to answer to."""

import numpy as np
from scipy import optimize, special


def softplus(z):
    return np.logaddexp(0, z)


def log_one_minus_exp(a):
    return np.where(a < -1, np.log1p(-np.exp(a)), np.log(-np.expm1(a)))


def from_sf(logpdf, logsf):
    return logpdf, logsf, lambda *args: log_one_minus_exp(logsf(*args))


def from_cdf(logpdf, logcdf):
    return logpdf, lambda *args: log_one_minus_exp(logcdf(*args)), logcdf


def power(x, shape, scale):
    return shape * (np.log(x) - np.log(scale))


def beta_tail(a, b, part, rest):
    if rest > 1e-3 * part:
        return special.betainc(a, b, part / (part + rest))
    return special.betaincc(b, a, rest / (part + rest))


def gaussian(of, jacobian):
    return (
        lambda x, m, s: (
            -0.5 * ((of(x) - m) / s) ** 2 - np.log(s * np.sqrt(2 * np.pi)) - jacobian(x)
        ),
        lambda x, m, s: special.log_ndtr((m - of(x)) / s),
        lambda x, m, s: special.log_ndtr((of(x) - m) / s),
    )


def gev_exponent(x, m, s, k):
    """log(-log F), which is infinite beyond the end of the support."""
    return -np.log1p(np.maximum(k * (x - m) / s, -1)) / k


def shifted(x, a, b, c):
    return power(np.maximum(x - c, 0), a, b)


# For each family: log density, log survival and log distribution function.
FORMULAS = {
    "exponential": from_sf(lambda x, b: -np.log(b) - x / b, lambda x, b: -x / b),
    "weibull": from_sf(
        lambda x, a, b: np.log(a / x) + power(x, a, b) - np.exp(power(x, a, b)),
        lambda x, a, b: -np.exp(power(x, a, b)),
    ),
    "gamma": (
        lambda x, a, b: power(x, a, b) - x / b - np.log(x) - special.gammaln(a),
        lambda x, a, b: np.log(special.gammaincc(a, x / b)),
        lambda x, a, b: np.log(special.gammainc(a, x / b)),
    ),
    "lognormal": gaussian(np.log, np.log),
    "normal": gaussian(lambda x: x, lambda x: 0),
    "loglogistic": from_sf(
        lambda x, a, b: np.log(a / x) - softplus(power(x, a, b)) - softplus(-power(x, a, b)),
        lambda x, a, b: -softplus(power(x, a, b)),
    ),
    "generalized_exponential": from_cdf(
        lambda x, a, b: np.log(a) - np.log(b) - x / b + (a - 1) * log_one_minus_exp(-x / b),
        lambda x, a, b: a * log_one_minus_exp(-x / b),
    ),
    "inverse_weibull": from_cdf(
        lambda x, a, b: np.log(a / x) - power(x, a, b) - np.exp(-power(x, a, b)),
        lambda x, a, b: -np.exp(-power(x, a, b)),
    ),
    "burr12": from_sf(
        lambda x, c, k: np.log(c * k / x) - softplus(-c * np.log(x)) - k * softplus(c * np.log(x)),
        lambda x, c, k: -k * softplus(c * np.log(x)),
    ),
    "burr3": from_cdf(
        lambda x, c, k: np.log(c * k / x) - softplus(c * np.log(x)) - k * softplus(-c * np.log(x)),
        lambda x, c, k: -k * softplus(-c * np.log(x)),
    ),
    "pareto": from_sf(
        lambda x, a, b: np.log(a) - np.log(b) - (a + 1) * np.log1p(x / b),
        lambda x, a, b: -a * np.log1p(x / b),
    ),
    "poisson": (
        lambda x, m: x * np.log(m) - m - special.gammaln(x + 1),
        lambda x, m: np.log(special.pdtrc(x, m)),
        lambda x, m: np.log(special.pdtr(x, m)),
    ),
    "negative_binomial": (
        lambda x, m, r: (
            special.gammaln(x + r)
            - special.gammaln(r)
            - special.gammaln(x + 1)
            - r * np.log1p(m / r)
            - x * np.log1p(r / m)
        ),
        lambda x, m, r: np.log(beta_tail(x + 1, r, m, r)),
        lambda x, m, r: np.log(beta_tail(r, x + 1, r, m)),
    ),
    "weibull3": from_sf(
        lambda x, a, b, c: np.log(a / (x - c)) + shifted(x, a, b, c) - np.exp(shifted(x, a, b, c)),
        lambda x, *params: -np.exp(shifted(x, *params)),
    ),
    "gumbel": from_cdf(
        lambda x, m, s: (m - x) / s - np.exp((m - x) / s) - np.log(s),
        lambda x, m, s: -np.exp((m - x) / s),
    ),
    "gev": from_cdf(
        lambda x, m, s, k: (1 + k) * (t := gev_exponent(x, m, s, k)) - np.exp(t) - np.log(s),
        lambda x, *params: -np.exp(gev_exponent(x, *params)),
    ),
    "geometric": from_sf(
        lambda x, p: np.log(p) + (x - 1) * np.log1p(-p), lambda x, p: x * np.log1p(-p)
    ),
}
COUNTS = ("poisson", "negative_binomial", "geometric")
# These likelihoods are unbounded for a shape below the limit, so the optimiser stays above it.
LEAST_SHAPE = {"weibull3": (0, 1.0), "gev": (2, -1.0)}
LOCATION = {"normal": 0, "lognormal": 0, "gumbel": 0, "gev": 0, "weibull3": 2}
# These plain formulas cancel badly beyond such values, so the optimiser stays short of them.
LARGEST_SAFE = {
    "gamma": (0, 1e7),
    "negative_binomial": (1, 1e6),
    "weibull3": (0, 1e5),
    "gev": (2, 3),
}


class Oracle:
    """Works in u = log(parameter / truth), or (mu - true mu) / true sigma through sinh."""

    def __init__(self, family, truth, lower, upper, counts, left, right):
        self.family, self.truth = family, np.array(truth, dtype=float)
        self.logpdf, self.logsf, self.logcdf = FORMULAS[family]
        floor = -1 if family in ("poisson", "negative_binomial") else 0
        floor = -np.inf if family in LOCATION and family != "lognormal" else floor
        exact = lower == upper
        self.exact, self.exact_counts = self.merged([lower[exact]], counts[exact])
        if family in COUNTS:
            lower, left = lower - 1, left - 1
        lower, upper = np.maximum(lower, left), np.minimum(upper, right)
        low = np.r_[lower[~exact], left]
        low = np.where(low > floor, low, -np.inf)
        high, weights = np.r_[upper[~exact], right], np.r_[counts[~exact], -counts]
        has_low, has_high = np.isfinite(low), np.isfinite(high)
        self.parts = [
            (formula, *self.merged([bound[rows] for bound in bounds], weights[rows]))
            for formula, bounds, rows in [
                (self.logsf, [low], has_low & ~has_high),
                (self.logcdf, [high], ~has_low & has_high),
                (self.between, [low, high], has_low & has_high),
            ]
            if rows.any()
        ] + [(self.logpdf, self.exact, self.exact_counts)] * bool(exact.any())

    @staticmethod
    def merged(bounds, weights):
        distinct, position = np.unique(np.array(bounds), axis=1, return_inverse=True)
        totals = np.bincount(position.ravel(), weights)
        return distinct[:, totals != 0], totals[totals != 0]

    def between(self, low, high, *params):
        over, under = self.logsf(low, *params), self.logcdf(high, *params)
        tail = np.minimum(over, under)
        gap = np.where(over < under, self.logsf(high, *params), self.logcdf(low, *params)) - tail
        return np.where(gap < 1e-9 * tail, tail + log_one_minus_exp(gap), np.nan)

    def params(self, u):
        params = self.truth * np.exp(u)
        if (at := LOCATION.get(self.family)) is not None:
            params[at] = self.truth[at] + self.truth[1] * np.sinh(u[at])
        if self.family in LEAST_SHAPE:
            at, least = LEAST_SHAPE[self.family]
            params[at] = least + (self.truth[at] - least) * np.exp(u[at])
        if self.family == "geometric":
            params[0] = special.expit(special.logit(self.truth[0]) + u[0])
        return params

    def loglik(self, params, largest_sum=1e9):
        total = size = 0.0
        for formula, bounds, weights in self.parts:
            logs = formula(*bounds, *params)
            total, size = total + weights @ logs, size + np.abs(weights) @ np.abs(logs)
            if formula != self.logpdf and ((logs < -700) & (logs > -750)).any():
                return -np.inf  # a probability this near to underflow has lost its digits
        return total if np.isfinite(total) and size < largest_sum else -np.inf

    def loss(self, u):
        params = self.params(np.atleast_1d(u))
        index, largest = LARGEST_SAFE.get(self.family, (0, np.inf))
        if params[index] > largest or np.abs(params).max() > 1e300 or abs(params[-1]) < 1e-300:
            return 1e300
        return min(-self.loglik(params), 1e300)

    def search(self, rng, starts, reach):
        """The best Nelder-Mead run from the truth and from the best of many random points."""
        size = len(self.truth)
        points = rng.normal(size=(12 * starts, size)) * reach * rng.random((12 * starts, size))
        points = sorted(points, key=self.loss)
        runs = [self.descend(u, self.loss) for u in [np.zeros(size), *points[: 3 * starts : 3]]]
        best = min(runs, key=lambda run: run.fun)
        return self.descend(best.x, self.loss, 1e-7)

    @staticmethod
    def descend(u, loss, tolerance=1e-5):
        simplex = np.vstack([u, u + 0.2 * np.eye(len(u))])
        options = {"initial_simplex": simplex, "xatol": 1e3 * tolerance, "fatol": tolerance}
        return optimize.minimize(loss, u, method="Nelder-Mead", options=options)

    def is_peak(self, params):
        """Whether no point very near to ``params`` is higher."""
        steps = 1e-4 * np.abs(params)
        steps[LOCATION[self.family]] = 1e-4 * params[1]
        directions = np.random.default_rng(0).normal(size=(60, len(params)))
        return all(self.loglik(params + steps * d) < self.loglik(params) + 1e-6 for d in directions)

    def is_finite_maximum(self, best):
        """Whether the profile of each parameter is clearly lower on both sides, near and far."""
        if self.loglik(self.params(best.x), largest_sum=1e8) == -np.inf:
            return False  # it followed a ridge until its terms were too large to subtract
        for index in range(len(self.truth)):
            for side in (-1, 1):
                others = np.delete(best.x, index)
                for distance in (0.5, 1, 2, 4, 8, 16):
                    held = best.x[index] + side * distance

                    def loss(rest, index=index, held=held):
                        return self.loss(np.insert(rest, index, held))

                    if len(others):
                        guesses = others + np.sinh(np.linspace(-6, 6, 49))[:, None]
                        others = self.descend(min(guesses, key=loss), loss, 1e-10).x
                    drop = loss(others) - best.fun
                    if distance == 0.5 and drop > 1e200:
                        return False  # it stopped at the edge of what floating point can hold
                    if drop < (1e-6 if distance > 1 else 1e-9):
                        return False
        return True
