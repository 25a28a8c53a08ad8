"""Second answers to the practice problems of lesson 13, as in practice_answers.py."""

import numpy as np
from scipy import integrate, stats


def slope_of(function, at):
    return (function(at * (1 + 1e-5)) - function(at * (1 - 1e-5))) / (2e-5 * at)


def policy_savings(r, mean, deductible, limit):
    law = stats.expon(scale=mean)
    small = integrate.quad(lambda x: x * law.pdf(x), 0, deductible)[0]
    return {
        "by_deductible": small + deductible * r(law.sf(deductible)),
        "by_limit": mean * r(law.sf(limit)),  # the excess of an exponential has the same mean
    }


def delta_probability(r, n, mean, x):
    estimate = r(np.exp(-x / mean))
    # By way of the rate, whose standard error is the rate over the root of n.
    se = r(abs(slope_of(lambda rate: np.exp(-rate * x), 1 / mean))) / mean / np.sqrt(n)
    return {"estimate": estimate, "se": se, "upper": estimate + 1.96 * r(se)}


def delta_product(r, shape, scale, shape_se, scale_se, correlation):
    relative = r(np.array([shape_se / shape, scale_se / scale]))
    log_variance = relative @ np.array([[1, correlation], [correlation, 1]]) @ relative
    return {"se": shape * scale * np.sqrt(log_variance)}


def greenwood(r, at_risk, failed):
    fractions = (at_risk - failed) / at_risk
    survival = r(fractions).prod()
    variances = r((survival / fractions) ** 2 * fractions * (1 - fractions) / at_risk)
    return {"survival": survival, "se": np.sqrt(variances.sum())}


def information_bound(r, n, rate):
    k = np.arange(60)
    information = n * np.sum(stats.poisson.pmf(k, rate) * (k / rate - 1) ** 2)
    zero = r(np.exp(-rate))
    bound = zero / np.sqrt(information)
    return {"bound": bound, "efficiency": r(bound) ** 2 / (zero * (1 - zero) / n)}


def profile_or_wald(r, estimate, skew, claim):
    profile, wald = abs(np.array([np.log(claim / estimate), claim / estimate - 1])) / skew
    assert min(abs(profile - 1.96), abs(wald - 1.96)) > 0.06
    names = [["neither", "Wald only"], ["profile only", "both"]]
    return {"inside": names[int(profile < 1.96)][int(wald < 1.96)]}
