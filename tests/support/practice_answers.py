"""A second answer to each kind of practice problem, from its data alone and by another route.

Each function is named after its kind. ``r`` rounds where a student with a calculator would, and is
the identity for the exact answer. For a figure, the function also asserts that the verdict is
plain.
"""

import itertools
import re

import numpy as np
from scipy import integrate, optimize, special, stats


def peak(loglik, low, high):
    """The maximum of a log-likelihood, and the standard error from its curvature."""
    options = {"xatol": 1e-9 * (high - low)}
    top = optimize.minimize_scalar(lambda t: -loglik(t), bounds=(low, high), options=options).x
    step = 1e-3 * top
    return top, step / np.sqrt(2 * loglik(top) - loglik(top + step) - loglik(top - step))


# Lesson 1


def exponential_fit(r, times, horizon):
    rate, se = peak(lambda rate: np.log(rate * np.exp(-rate * times)).sum(), 1e-4, 0.9)
    return {"rate": rate, "se": se * r(rate) / rate, "survival": np.exp(-r(r(rate) * horizon))}


def two_rates(r, n, total, a, b):
    waits = np.full(n, total / n)
    first, second = (r(np.prod(rate * np.exp(-rate * waits))) for rate in (a, b))
    return {"loglik": np.log(first), "ratio": first / second}


def new_model(r, model, x):
    density = {
        "poisson": lambda t: t**x * np.exp(-t) / special.factorial(x),
        "rayleigh": lambda t: 2 * t * x * np.exp(-t * x**2),
        "power": lambda t: t * x ** (t - 1),
    }[model]
    estimate, se = peak(lambda t: np.log(density(t)).sum(), 1e-3, 8 if model == "rayleigh" else 60)
    return {"estimate": estimate, "se": se * r(estimate) / estimate}


def read_curves(r, rates, sizes):
    se = rates / np.sqrt(sizes)
    assert np.sort(se)[1] > 1.7 * se.min() and rates.max() > 1.25 * np.median(rates)
    return {"shortest": "ABC"[np.argmin(1 / rates)], "precise": "ABC"[se.argmin()]}


def read_ecdf(r, times):
    test = stats.ks_1samp(times, lambda x: -np.expm1(-x / times.mean()), method="asymp")
    assert not 0.06 < test.statistic < 0.16
    side = "more" if test.statistic_sign > 0 else "fewer"
    return {"short": side if test.statistic > 0.1 else "about right"}


def broadcasting(r, n, size, body):
    try:
        result = eval(body, {"np": np, "x": np.ones(n), "rate": np.ones(size)})
    except ValueError:
        return {"result": "error"}
    return {"result": {(): "one number", (size,): "one for each rate"}[result.shape]}


def yes(condition):
    return "yes" if condition else "no"


def newton(loglik, start):
    """The slope at the start, and the vertex of the parabola through three close points."""
    step = 1e-4 * abs(start)
    low, middle, high = (loglik(start + i * step) for i in (-1, 0, 1))
    slope = (high - low) / (2 * step)
    return slope, start - slope * step**2 / (high - 2 * middle + low)


# Lesson 2


def newton_step(r, n, total, start):
    score, rate = newton(lambda rate: n * np.log(rate) - rate * total, start)
    _, psi = newton(lambda psi: n * psi - np.exp(psi) * total, np.log(start))
    log_rate = start * np.exp(r(psi - np.log(start)))
    return {"score": score, "rate": start + r(rate - start), "log_rate": log_rate}


def when_to_stop(r, score, information, taken, limit):
    """A step of z standard errors climbs z²/2 on the parabola."""
    step = r(np.roots([-information, score])[0])
    size = np.sqrt(2 * (score * step - information * step**2 / 2))
    otherwise = "take another step" if taken < limit else "stop: it has not converged"
    return {"size": size, "action": "stop: it has converged" if size < 0.01 else otherwise}


def halve_the_step(r, n, total, start):
    step = r(start - start**2 * total / n)
    full = start + step
    while start + step <= 0 or n * np.log1p(step / start) < step * total:
        step = r(step / 2)
    return {"full": full, "rate": start + step}


def check_optimiser(r, points, values):
    bend = np.polyfit(points - points[1], values, 2)[0]
    return {"information": 2 * bend, "maximum": yes(values.argmin() == 1)}


def two_intervals(r, n, total, claim):
    rate = r(n / total)
    W = 2 * (n * r(np.log(rate / claim)) - (rate - claim) * total)
    return {"upper": rate + 1.96 * r(rate / np.sqrt(n)), "W": W, "inside": yes(W < 3.84)}


def read_intervals(r, n, estimate, claim):
    total = n / estimate
    drop = np.subtract(*stats.gamma.logpdf(total, n, scale=[1 / estimate, 1 / claim]))
    z = abs(claim - estimate) / (estimate / np.sqrt(n))
    assert min(abs(drop - 1.92), abs(z**2 / 2 - 1.92)) > 0.3
    return {"profile": yes(drop < 1.92), "wald": yes(z < 1.96)}


# Lesson 3


def weibull_loglik(x, shape, scale):
    return np.log(shape / scale * (x / scale) ** (shape - 1)).sum() - ((x / scale) ** shape).sum()


def weibull_top(x):
    def equation(shape):
        return 1 / shape + np.log(x).mean() - np.average(np.log(x), weights=x**shape)

    shape = optimize.brentq(equation, 0.1, 20)
    scale = np.mean(x**shape) ** (1 / shape)
    return shape, scale, weibull_loglik(x, shape, scale)


def best_scale(r, x, shape):
    scale, _ = peak(lambda scale: weibull_loglik(x, shape, scale), 0.5, 70)
    n, logs = len(x), r(np.log(x)).sum()
    loglik = r(n * np.log(shape)) - n * shape * r(np.log(r(scale))) + (shape - 1) * logs
    loglik -= ((x / scale) ** shape).sum()
    return {"scale": scale, "loglik": loglik, "hazard": "rises" if shape > 1 else "falls"}


def information_matrix(r, shape, a, b, d):
    cov = r(np.linalg.inv([[a, b], [b, d]]))
    se = r(np.sqrt(np.diag(cov)))
    wald = ((shape - 1) / se[0]) ** 2
    return {"se": se[0], "correlation": cov[0, 1] / se.prod(), "wald": wald}


def vector_step(r, shape, scale, u, v, a, b, d):
    step = r(np.linalg.solve([[a, b], [b, d]], [u, v]))
    return {"shape": shape + step[0], "scale": scale + step[1]}


def read_contours(r, x, point):
    top = weibull_top(x)[2]
    drop, line = top - weibull_loglik(x, *point), top - weibull_loglik(x, 1, x.mean())
    assert abs(drop - 3) > 0.49 and abs(line - 1.92) > 0.6
    return {"inside": yes(drop < 3), "reject": yes(line > 1.92)}


def signed_root(r, shape, claim, top, held, low, high):
    p = special.chdtrc(1, 2 * (top - held))
    root = r(special.ndtri(p / 2 if shape < claim else 1 - p / 2))
    return {"root": root, "textbook": yes(p > 0.05), "calibrated": yes(low < root < high)}


def weibull_fit(r, x):
    shape, scale, top = weibull_top(x)
    W = 2 * (top - weibull_loglik(x, 1, x.mean()))
    return {"shape": shape, "scale": scale, "W": W, "reject": yes(W > 3.84)}


# Lesson 4


def deductible_and_limit(r, t, u, exact, censored, x):
    def loglik(scale):
        densities = np.log(np.exp(-exact / scale) / scale).sum()
        return densities - censored * u / scale + (len(exact) + censored) * t / scale

    scale, se = peak(loglik, 50, 5000)
    at_t, at_x = -np.expm1(-np.array([t, x]) / r(scale))
    return {"scale": scale, "se": se * r(scale) / scale, "share": (at_x - at_t) / (1 - at_t)}


def kaplan_meier(r, record, tie, week):
    """Efron's way: each censored patient hands their weight on to those after them."""
    patients = sorted((int(each.rstrip("+")), each.endswith("+")) for each in record)
    weights, survival = np.full(len(patients), 1 / len(patients)), 1
    for i, (time, is_censored) in enumerate(patients):
        if time <= week and is_censored:
            weights[i + 1 :] += weights[i] / len(weights[i + 1 :])
        elif time <= week:
            survival = r(survival - weights[i])
    return {"at_risk": sum(time >= tie for time, _ in patients), "survival": survival}


def grouped_counts(r, edges, counts, scale):
    F = r(stats.expon.cdf(edges, scale=scale))
    probability = r((F[2] - F[1]) / (1 - F[0]))
    height = (counts / counts.sum())[1] / np.diff(edges)[1]
    return {"height": height, "probability": probability, "term": counts[1] * np.log(probability)}


def plot_points(r, x, t, scale, value):
    position = r(np.sum(x <= value) / (len(x) + 1))
    gap = r(np.mean(x <= value)) - r(stats.expon.cdf(value, t, scale))
    return {"gap": gap, "position": position, "quantile": stats.expon.ppf(position, t, scale)}


def read_qq(r, x):
    quantiles = stats.expon.ppf(np.arange(1, len(x) + 1) / (len(x) + 1), scale=x.mean())
    ratio = x[-5:].sum() / quantiles[-5:].sum()
    assert ratio > 1.3 or ratio < 0.72 or abs(ratio - 1) < 0.1
    return {"tail": "heavier" if ratio > 1.2 else "lighter" if ratio < 0.8 else "about the same"}


# Lesson 5


def widest_gap(r, x, scale):
    grid = np.concatenate([x, x - 1e-9])
    gaps = np.mean(x <= grid[:, None], axis=1) - r(stats.expon.cdf(grid, scale=scale))
    return {"plus": gaps.max(), "minus": -gaps.min(), "distance": np.abs(gaps).max()}


def one_sided_test(r, n, way, plus, minus):
    p = stats.rayleigh.sf(r(np.sqrt(n) * (plus if way == "shorter" else minus)), scale=0.5)
    return {"p": p, "reject": yes(p < 0.05)}


def add_the_gaps(r, z):
    """The defining integrals, by Gauss's rule on each step of the ECDF."""
    nodes, weights = np.polynomial.legendre.leggauss(40)
    edges = np.array([0, *z, 1])[:, None]
    u = edges[:-1] + np.diff(edges, axis=0) * (nodes + 1) / 2
    squares = 4 * (np.arange(5)[:, None] / 4 - u) ** 2 * np.diff(edges, axis=0) * weights / 2
    logs = np.log(z), np.log(1 - z[::-1])
    rounding = sum(np.array([1, 3, 5, 7]) @ (each - r(each)) for each in logs) / 4
    return {"cvm": squares.sum(), "ad": np.sum(squares / (u * (1 - u))) + rounding}


def stephens_table(r, story, n, distance):
    root = r(np.sqrt(n))
    if "fits a normal" in story:
        critical, adjusted = 0.895, distance * r(root - 0.01 + 0.85 / root)
    elif "fits an exponential" in story:
        critical, adjusted = 1.094, r(distance - 0.2 / n) * r(root + 0.26 + 0.5 / root)
    else:
        critical, adjusted = 1.358, distance * r(root + 0.12 + 0.11 / root)
    return {"critical": critical, "adjusted": adjusted, "reject": yes(adjusted > critical)}


def bootstrap_pvalue(r, observed, distances):
    p = np.mean(np.array([observed, *distances]) >= observed)
    return {"p": p, "error": stats.binom.std(999, p) / 999}


def read_bootstrap(r, curves, observed):
    refitted = min(curves, key=lambda name: curves[name].mean())
    p = np.mean(curves[refitted] >= observed)
    assert not 0.015 < p < 0.25
    return {"histogram": refitted, "reject": yes(p < 0.05)}


# Lesson 6


def chi_square(observed, expected, df):
    statistic = np.sum(observed**2 / expected) - 2 * observed.sum() + expected.sum()
    return {"statistic": statistic, "df": df, "reject": yes(special.chdtrc(df, statistic) < 0.05)}


def pearson_statistic(r, edges, observed, scale):
    F = stats.expon.cdf([*edges, np.inf], scale=scale)
    expected = r(observed.sum() * r(np.diff(F) / (1 - F[0])))
    return {"expected": expected[0], **chi_square(observed, expected, 3)}


def poisson_test(r, counts):
    x = np.repeat(np.arange(len(counts)), counts)
    expected = list(len(x) * stats.poisson.pmf(np.arange(40), r(x.mean())))
    while expected[-1] < 5:
        expected[-2:] = [sum(expected[-2:])]
    observed = np.bincount(np.minimum(x, len(expected) - 1))
    return {"mean": x.mean(), **chi_square(observed, r(np.array(expected)), len(expected) - 2)}


def minimum_chi_square(r, observed, expected):
    statistics = [r(chi_square(observed, row, 1)["statistic"]) for row in expected]
    return {"statistic": statistics[0], "best": "ABC"[np.argmin(statistics)], "df": 1}


def read_residuals(r, observed):
    p = stats.chisquare(observed).pvalue
    assert not 0.002 < p < 0.1
    ends = "more spread out" if observed[0] > observed.mean() else "less spread out"
    return {"spread": ends if p < 0.05 else "no clear difference"}


def equal_classes(r, n, scale, place, shape=1):
    k = max(k for k in range(1, n) if n / k >= 5)
    j = ["first", "second", "third"].index(place) + 1
    edge = stats.weibull_min.ppf(r(j / k), shape, scale=scale)
    return {"classes": k, "edge": edge, "df": k - 2 - (shape != 1)}


# Lesson 7


def most_powerful(r, null, alternative, level):
    """Try every set of outcomes."""
    tests = np.array(list(itertools.product([0, 1], repeat=6)))
    power = np.max(tests @ alternative, where=tests @ null < level + 1e-9, initial=0)
    return {"strongest": "ABCDEF"[np.argmax(alternative / null)], "power": power}


def likelihood_ratio(r, narrow, wide, null, top):
    free = {"the exponential": 1, "the Poisson": 1, "the gamma with mean 50": 1}.get(narrow, 0)
    on_boundary = wide in ("the negative binomial", "the Pareto")
    critical = round(special.chdtri(2 - free, 0.1 if on_boundary else 0.05), 2)
    W = -2 * np.log(np.exp(null - top))
    return {"W": W, "critical": critical, "reject": yes(critical < W)}


# A few members of each model, as (family, shape or mean, scale). A shape of 1 is "exponential".
EXPONENTIALS = {("exponential", 1, scale) for scale in (3, 5, 10)}
MEMBERS = {
    "exponential": EXPONENTIALS,
    "gamma": {*EXPONENTIALS, ("gamma", 2, 5), ("gamma", 2, 3)},
    "gamma with mean 10": {("exponential", 1, 10), ("gamma", 2, 5)},
    "Weibull": {*EXPONENTIALS, ("Weibull", 2, 5), ("Weibull", 2, 3)},
    "Weibull with shape 2": {("Weibull", 2, 5), ("Weibull", 2, 3)},
    "Weibull with scale 5": {("exponential", 1, 5), ("Weibull", 2, 5)},
    "lognormal": {("lognormal", 0, 1)},
    "normal": {("normal", mean, sd) for mean in (0, 5) for sd in (1, 2)},
    "normal with mean 0": {("normal", 0, 1), ("normal", 0, 2)},
    "normal with mean 5": {("normal", 5, 1), ("normal", 5, 2)},
    "normal with variance 1": {("normal", 0, 1), ("normal", 5, 1)},
}


def nested_or_not(r, one, two):
    def relation(pair):
        a, b = (MEMBERS[model.strip(",").split(" ", 1)[1]] for model in pair.split(" and "))
        return "nested" if a <= b or b <= a else "overlapping" if a & b else "separate"

    return {"first": relation(one), "second": relation(two)}


def simulate_wilks(r, past_point, past_ours):
    ranks = np.arange(999)
    p = np.mean([True, *(ranks < past_ours)])
    return {"size": np.mean(ranks < past_point), "p": p, "reject": yes(p <= 0.05)}


def information_criteria(r, n, logliks):
    aic, bic = (-2 * (logliks - np.arange(1, 4) * cost) for cost in (1, r(np.log(n)) / 2))
    best = {"by_aic": "ABC"[aic.argmin()], "by_bic": "ABC"[bic.argmin()]}
    return {"aic": aic[1], "bic": bic[1], **best}


def read_profile(r, n, shape, se):
    margins = ((shape - 1) / se) ** 2 - np.array([2, 3.84, np.log(n)])
    assert np.abs(margins).min() > 0.5
    return {
        "rules": ["none of them", "only AIC", "AIC and the test", "all three"][sum(margins > 0)]
    }


# Lesson 8


def stopping_time(_, lives, k, r, t1, t2, word):
    """Watch the test hour by hour."""
    hours = np.arange(200)
    failed = np.searchsorted(lives, hours, side="right")
    stop = np.argmax((failed >= k) & ((hours >= t2) | ((failed >= r) & (hours >= t1))))
    either_or_both = np.logical_or if word == "I" else np.logical_and
    hybrid = np.argmax(either_or_both(failed >= r, hours >= t1))
    return {"stop": stop, "censored": 10 - failed[stop], "hybrid": hybrid}


def life_test(rounded, n, r, limit, failures):
    m = len(failures)
    spacings = np.diff([0, *failures, failures[-1] if m == r else limit])
    total = rounded(spacings @ (n - np.arange(m + 1)))
    rate, se = peak(lambda rate: m * np.log(rate) - rate * total, 1e-4, 1)
    return {"total": total, "rate": rate, "se": se * rounded(rate) / rate, "missing": 1 - m / n}


def plan_a_test(r, n, mean, stop, factor):
    def information(hours):
        """The mean squared score of one unit with rate 1, censored at ``hours / mean``."""
        s = hours / mean
        return integrate.quad(lambda x: (1 - x) ** 2 * np.exp(-x), 0, s)[0] + s**2 * np.exp(-s)

    kept = r(information(stop))
    hours = optimize.brentq(lambda hours: information(hours) - r(factor**-2), 1, 9 * mean)
    return {"kept": kept, "relative": (n * kept) ** -0.5, "hours": hours}


def read_ttt(r, lives):
    n = len(lives)
    gaps = [np.minimum(lives, lives[j]).sum() / lives.sum() - (j + 1) / n for j in range(n)]
    above, below = max(gaps) > 0.095, min(gaps) < -0.095
    assert above or below or np.abs(gaps).max() < 0.06
    hazards = [["stays constant", "falls"], ["rises", "falls, then rises"]]
    return {"hazard": hazards[int(above)][int(below)]}


# Lesson 9


def closer(low, high):
    return "f is closer" if high < 0 else "g is closer" if low > 0 else "we cannot tell"


def divergence(r, truth, f, g):
    from_f, from_g = (r(special.rel_entr(truth, model)).sum() for model in (f, g))
    return {"divergence": from_f, "closer": "f" if from_f < from_g else "g"}


def censored_differences(r, log_f, log_g, left, s_f, s_g):
    survivor = r(np.log(s_f / s_g))
    differences = np.append(log_f - log_g, np.full(left, survivor))
    lead = log_f.sum() + left * survivor - log_g.sum()
    omega = np.sqrt(r(np.mean(differences**2)) - r(differences.mean()) ** 2)
    return {
        "survivor": survivor,
        "estimate": -lead / (3 + left),
        "omega": omega,
    }


def tracking_interval(r, n, omega, d_f, d_g, loglik_f, loglik_g):
    estimate = r(((2 * d_f - 2 * loglik_f) - (2 * d_g - 2 * loglik_g)) / (2 * n))
    z = (loglik_f - loglik_g - d_f + d_g) / r(np.sqrt(n) * omega)
    margin = 1.96 * r(omega / np.sqrt(n))
    verdict = closer(estimate - margin, estimate + margin)
    return {"estimate": estimate, "margin": margin, "z": z, "verdict": verdict}


def coverage(r, runs, below, above):
    covered = np.arange(runs) >= below + above
    p = special.bdtr(covered.sum(), runs, 0.95)
    return {
        "coverage": covered.mean(),
        "se": covered.std() / np.sqrt(runs),
        "short": yes(p < 0.025),
    }


def calibrated_interval(r, estimate, se, lows, highs):
    """The differences that at least one of the two simulations allows."""

    def end(quantile):
        return estimate - r(optimize.brentq(lambda error: error / se - quantile, -1, 1))

    ends = [end(quantile) for quantile in (*lows, *highs)]
    return {
        "textbook": closer(*(estimate + se * special.ndtri([0.025, 0.975]))),
        "lower": min(ends),
        "upper": max(ends),
        "verdict": closer(min(ends), max(ends)),
    }


def read_tracking(r, ends):
    assert np.all(np.abs(ends).min(axis=0) > 0.15 * np.ptp(ends, axis=0))
    return {"a": closer(*ends[:, 0]), "b": closer(*ends[:, 1])}


# Lesson 10


def cox_pair(r, n, lead):
    """The constants from their closed forms, rounded as the lesson prints them."""
    log_root, zeta2 = np.log(2 * np.pi) / 2, np.pi**2 / 6
    gains = [1 - log_root, log_root + np.log(zeta2) / 2 - 0.5 - np.euler_gamma]
    gains, variances = np.round(gains, 4), np.array([round(np.e - 2.5, 4), 0.2834])
    statistics = (np.array([lead, -lead]) - r(n * gains)) / r(np.sqrt(n * variances))
    first, second = (int(abs(each) < 1.96) for each in statistics)
    return statistics, [["neither", "the Weibull"], ["the lognormal", "both"]][first][second]


def both_directions(r, n, lognormal, weibull):
    (first, second), survivor = cox_pair(r, n, lognormal - weibull)
    return {"lognormal": first, "weibull": second, "survivor": survivor}


def cox_statistic(r, n, gain, variance, information, covariance, lead):
    v = r(1 / np.linalg.inv([[variance, covariance], [covariance, information]])[0, 0])
    statistic = (lead - n * gain) / r(np.sqrt(n * v))
    side = "towards g" if statistic < 0 else "away from g"
    outcome = f"f is rejected, {side}" if abs(statistic) > 1.96 else "f is not rejected"
    return {"v": v, "statistic": statistic, "outcome": outcome}


def size_and_power(r, runs, false_alarms, catches):
    is_low = special.bdtr(false_alarms, runs, 0.05) < 0.025
    level = "conservative" if is_low else "consistent with 5%"
    return {"size": false_alarms / runs, "power": catches / runs, "level": level}


def cox_bootstrap(r, observed, lowest, highest):
    """By the observed value's rank among all 200. The resamples not shown lie in the middle."""
    rank = stats.rankdata([observed, *lowest, *np.zeros(179), *highest])[0]
    p, side = min(rank, 201 - rank) / 100, "towards g" if rank < 100 else "away from g"
    return {"p": p, "outcome": f"f is rejected, {side}" if p <= 0.05 else "f is not rejected"}


def read_predictions(r, n, lead):
    statistics, survivor = cox_pair(lambda value: value, n, lead)
    assert np.abs(np.abs(statistics) - 1.96).min() > 0.65
    return {"survivor": survivor}


# Lesson 11


def posterior(r, n, total, shape, scale):
    def log_density(rate):
        return (shape - 1) * np.log(rate) - rate / scale + n * np.log(rate) - rate * total

    mode, _ = peak(log_density, 1e-4, 3)
    grid = np.linspace(0.001, 12, 2000) * mode
    mean = np.average(grid, weights=np.exp(log_density(grid)))
    return {"mean": mean, "mode": mode, "matters": yes(abs(r(mode) / r(n / total) - 1) > 0.1)}


def importance_sampling(r, q, g, best):
    weights = r(q / g / np.sum(q / g))
    return {"evalue": 1 - weights[q > best].sum(), "effective": 1 / (weights @ weights)}


def metropolis(r, n, total, start, steps, uniforms):
    here, ratios, records = start, [], []
    for step, uniform in zip(steps, uniforms, strict=True):
        old, new = r(stats.gamma.pdf([here, here + step], n + 1, scale=1 / total))
        ratios.append(new / old)
        here += step * (uniform < new / old)
        records.append(here)
    return {"ratio": ratios[0], "mean": np.mean(records)}


def evalue_threshold(r, claim, evalue):
    df, W = 2 if "both" in claim else 1, special.chdtri(2, evalue)
    threshold = 0.05 if df == 2 else special.chdtrc(2, round(special.chdtri(1, 0.05), 2))
    return {"W": W, "threshold": threshold, "reject": yes(special.chdtrc(df, W) < 0.05)}


def matched_mixture(r, mean, variance):
    def lognormal_spread(sigma):
        return np.exp(2 * sigma**2) / np.exp(sigma**2 / 2) ** 2 - 1 - r(variance / mean**2)

    sigma = optimize.brentq(lognormal_spread, 0.01, 3)
    mu = np.log(mean / r(np.exp(sigma**2 / 2)))
    return {"shape": mean / r(variance / mean), "sigma": sigma, "mu": mu}


def read_posterior(r, power, mode, points):
    grid = np.linspace(0, 12 * mode, 2000)
    q, (a, b, c) = (stats.gamma.pdf(x, power + 1, scale=mode / power) for x in (grid, points))
    assert min(abs(a - b), abs(a - c)) > 0.17 * q.max()
    return {"larger": "A" if q[q <= a].sum() > q[q <= b].sum() else "B", "inside": yes(c > a)}


# Lesson 12


def contribution(r, scale, history):
    ages = [int(age) for age in re.findall(r"\d+", history)]
    entry = ages.pop(0) if "began" in history else 0
    above = r(stats.weibull_min.sf([entry, *ages], 2, scale=scale))
    if "exactly" in history:
        seen, design = r(stats.weibull_min.pdf(ages[0], 2, scale=scale)), "only truncated"
    else:
        seen = above[1] - above[2:].sum()
        design = "censored and truncated" if entry else "only censored"
    return {"design": design, "contribution": seen / above[0]}


def power_law(r, t, years, losses, level):
    shape, _ = peak(lambda shape: np.log(shape / losses * (t / losses) ** shape).sum(), 0.2, 9)
    share = r(stats.pareto.sf(level, r(shape), scale=t))
    return {"shape": shape, "period": years / (len(losses) * share)}


def what_to_report(r, families, aics, pvalues):
    survivors = min(np.sum((pvalues > 0.05) & (aics < aics.min() + 2)), 2)
    reports = ["that no model fits", "the answer of one model", "the range over several models"]
    return {"best": families[aics.argmin()], "report": reports[survivors]}


def report_interval(r, k, years, share, low, high, rivals):
    period, *ends = stats.geom.mean([share, low, high]) / r(k / years)
    agree = min(ends) < rivals.min() and rivals.max() < max(ends)
    doubt = "the rivals agree with the interval" if agree else "the answer depends on the model"
    return {"period": period, "upper": max(ends), "doubt": doubt}


def read_tail(r, losses):
    expected = len(losses) * stats.pareto.sf(losses[-10], len(losses) / np.log(losses).sum())
    assert expected < 3 or 8 < expected < 12.5 or expected > 30
    return {
        "expects": "too often" if expected > 20 else "too seldom" if expected < 5 else "about right"
    }


def analyse_a_file(r, entry, time, running):
    def scores(logs):
        shape, scale = np.exp(logs)
        a, b = time / scale, entry / scale
        tilt = np.sum(a**shape * np.log(a) - b**shape * np.log(b))
        by_shape = np.sum(1 / shape + np.log(a[~running])) - tilt
        return by_shape, np.sum(a**shape - b**shape) - np.sum(~running)

    shape, scale = np.exp(optimize.fsolve(scores, np.log([3, np.median(time)])))
    return {"failures": np.sum(~running), "median": scale * np.log(2) ** (1 / shape)}
