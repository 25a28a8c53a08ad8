"""Second answers to the practice problems of lesson 15, in the form of practice_answers.py."""

import numpy as np
from scipy import optimize, stats


def extra_zeros(r, p, rate):
    counts = np.arange(60)
    chances = (1 - p) * stats.poisson.pmf(counts, rate)
    zero = p + r(chances[0])
    return {"zero": zero, "chance": p / r(zero), "mean": counts @ chances}


def e_step(r, p, mu1, mu2, sigma, x):
    def parts(length):
        return [p, 1 - p] * stats.norm.pdf(length, [mu1, mu2], sigma)

    young, adult = map(r, parts(x))
    cut = optimize.brentq(lambda length: np.subtract(*parts(length)), mu1 - sigma, mu2 + sigma)
    middle = (mu1 + mu2) / 2
    return {"r": young / (young + adult), "cut": middle + r(cut - middle)}


def m_step(r, x, shares):
    def best_mean(shares):
        return optimize.brentq(lambda mean: shares @ (x / mean - 1), 0.5, 13)

    x, shares = np.array(x), np.array(shares)
    return {"p": r(shares.sum()) / len(x), "low": best_mean(shares), "high": best_mean(1 - shares)}


def missing_labels(r, n, p, doubt):
    complete, missing = n / (p * (1 - p)), doubt / (p * (1 - p)) ** 2
    fraction = r(missing / complete)
    return {"fraction": fraction, "se": r(complete - missing) ** -0.5, "left": fraction**3}


def count_components(r, null, mixture, largest):
    w = -2 * (null - mixture)
    pvalue = stats.rankdata(-np.r_[w, largest])[0] / 100
    return {"w": w, "pvalue": pvalue, "reject": "yes" if pvalue <= 0.05 else "no"}


def judge_em_run(r, x, mu1, mu2, sigma1, sigma2):
    if min(sigma1, sigma2) < np.diff(np.unique(x)).min() / 2:
        return {"run": "spike"}
    return {"run": "sensible" if abs(mu1 - mu2) > sigma1 + sigma2 else "stuck"}
