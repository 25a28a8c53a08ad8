"""Second answers to the practice problems of lesson 14, in the form of practice_answers.py."""

import numpy as np
from scipy import optimize, stats


def slope_and_curvature(loglik, at, step=1e-3):
    below, here, above = loglik(at - step), loglik(at), loglik(at + step)
    return (above - below) / (2 * step), (2 * here - above - below) / step**2


def highest_point(loglik):
    options = {"xatol": 1e-10}
    return optimize.minimize_scalar(lambda t: -loglik(t), bounds=(-9, 5), options=options).x


def dose_response(r, a, b, x, percent):
    tolerance = stats.logistic(-a / b, 1 / b)
    odds = [tolerance.cdf(dose) / tolerance.sf(dose) for dose in (x, x + 1)]
    dose = (r(stats.logistic.ppf(percent / 100)) - a) / b
    return {"p": r(odds[0]) / (1 + r(odds[0])), "factor": odds[1] / odds[0], "dose": dose}


def hazard_ratio(r, m0, m1, time0, time1):
    rates, variance = [], 0
    for m, time in (m0, time0), (m1, time1):

        def loglik(log_rate, m=m, time=time):
            return stats.poisson.logpmf(m, time * np.exp(log_rate))

        top = highest_point(loglik)
        rates.append(r(np.exp(top)))
        variance += r(1 / slope_and_curvature(loglik, top)[1])
    ratio, se = rates[1] / rates[0], np.sqrt(variance)
    return {"ratio": ratio, "se": se, "upper": np.exp(r(np.log(ratio)) + r(1.96 * r(se)))}


def three_statistics(r, y, expected):
    def loglik(b):
        return stats.poisson.logpmf(y, expected * np.exp(b))

    top = highest_point(loglik)
    slope, curvature = slope_and_curvature(loglik, 0)
    found = {
        "wald": r(top) ** 2 * slope_and_curvature(loglik, top)[1],
        "score": slope**2 / curvature,
        "ratio": 2 * (loglik(top) - loglik(0) + y * (r(top) - top)),
    }
    rejects = [stats.chi2.sf(statistic, 1) < 0.05 for statistic in found.values()]
    return found | {"reject": "all three" if all(rejects) else "some" if any(rejects) else "none"}


def regression_terms(r, a, b, x1, x2, y1, y2):
    first, second, unloaded = (r(np.exp(a + b * x)) for x in (x1, x2, 0))
    return {
        "failure": stats.expon.logpdf(y1, scale=first),
        "running": stats.expon.logsf(y2, scale=second),
        "median": stats.expon.median(scale=unloaded),
    }


def sandwich_error(r, y):
    scores, curvatures = slope_and_curvature(lambda mean: stats.poisson.logpmf(y, mean), y.mean())
    j = r(curvatures.sum())
    return {"model": j**-0.5, "sandwich": np.sqrt(r(scores @ scores)) / j}


def spot_separation(r, x, cracked):
    in_order = np.diff(cracked[np.argsort(x)])
    if np.count_nonzero(in_order) > 1:
        return {"slope": "finite"}
    return {"slope": "plus infinity" if in_order.sum() > 0 else "minus infinity"}
