"""Likelihoods written by hand, beside iminuit: the fit, its errors and every profile interval.

    python benchmarks/own_likelihood.py [--seed 0] [--seen] [--large]

Needs iminuit. It checks that the answers agree, and fails if in total likelab makes more than half
of the calls, or takes longer. --large fits 20 parameters to 100,000 rows, and reports the memory.
"""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import argparse
import time
import tracemalloc

import numpy as np
from scipy import special

import likelab as ll

POSITIVE, SHARE = (0, None), (0, 1)


def models(rng):
    """For each model: its name, its terms, a start and the bounds."""
    x = rng.normal(size=(300, 7))

    counts = rng.poisson(np.exp(1 + x[:, :3] @ [0.3, -0.2, 0.1]))

    def poisson(a, b, c, d):
        z = a + x[:, :3] @ [b, c, d]
        return counts * z - np.exp(z)

    yield "Poisson regression", poisson, dict.fromkeys("abcd", 0.0), {}

    won = rng.random(300) < special.expit(x @ np.linspace(-1, 1, 7))

    def logistic(a, b, c, d, e, f, g, h):
        z = a + x @ [b, c, d, e, f, g, h]
        return won * z - np.logaddexp(0, z)

    yield "Logistic regression", logistic, dict.fromkeys("abcdefgh", 0.0), {}

    spent = np.maximum(0.5 + 2 * x[:, 0] + 1.5 * rng.normal(size=300), 0)

    def tobit(a, b, s):
        z = (spent - a - b * x[:, 0]) / s
        return np.where(spent > 0, -z * z / 2 - np.log(s), special.log_ndtr(z))

    yield "Tobit", tobit, {"a": 0.0, "b": 0.0, "s": 1.0}, {"s": POSITIVE}

    returns = 3 + 2 * rng.standard_t(3, 400)

    def student(m, s, nu):
        constant = -special.betaln(0.5, nu / 2) - np.log(s) - np.log(nu) / 2
        return constant - (nu + 1) / 2 * np.log1p(((returns - m) / s) ** 2 / nu)

    yield "Student's t", student, {"m": 0.0, "s": 1.0, "nu": 5.0}, {"s": POSITIVE, "nu": POSITIVE}

    mass = np.where(rng.random(1000) < 0.2, rng.normal(5, 0.3, 1000), rng.exponential(4, 1000))

    def bump(f, m, s, t):
        signal = np.exp(-(((mass - m) / s) ** 2) / 2) / s / np.sqrt(2 * np.pi)
        return np.log(f * signal + (1 - f) * np.exp(-mass / t) / t)

    start = {"f": 0.3, "m": 4.8, "s": 0.5, "t": 3.0}
    yield "Signal on a background", bump, start, {"f": SHARE, "s": POSITIVE, "t": POSITIVE}

    dose = np.repeat([0.1, 0.2, 0.5, 1, 2, 5], 4)
    speed = 200 * dose / (0.6 + dose) + 8 * rng.normal(size=24)

    def kinetics(v, k, s):
        return -np.log(s) - ((speed - v * dose / (k + dose)) / s) ** 2 / 2

    start = {"v": 100.0, "k": 1.0, "s": 20.0}
    yield "Michaelis-Menten", kinetics, start, dict.fromkeys(start, POSITIVE)

    heads = rng.binomial(12, rng.beta(2, 5, 150))

    def beta_binomial(a, b):
        return special.betaln(heads + a, 12 - heads + b) - special.betaln(a, b)

    yield "Beta-binomial", beta_binomial, {"a": 1.0, "b": 1.0}, {"a": POSITIVE, "b": POSITIVE}

    life = np.where(rng.random(300) < 0.3, np.inf, 5 * rng.weibull(1.6, 300))
    seen = np.minimum(life, rng.uniform(5, 20, 300))

    def cure(p, k, s):
        hazard = (seen / s) ** k
        failed = np.log((1 - p) * k / seen * hazard) - hazard
        return np.where(seen == life, failed, np.log(p + (1 - p) * np.exp(-hazard)))

    start = {"p": 0.5, "k": 1.0, "s": 10.0}
    yield "Weibull with a cured share", cure, start, {"p": SHARE, "k": POSITIVE, "s": POSITIVE}

    claims = rng.negative_binomial(2, 2 / (2 + np.exp(1 + x[:, :4] @ [0.4, 0, -0.3, 0.2])))

    def overdispersed(a, b, c, d, e, r):
        z = a + x[:, :4] @ [b, c, d, e] - np.log(r)
        ways = special.gammaln(claims + r) - special.gammaln(r)
        return ways + claims * z - (claims + r) * np.logaddexp(0, z)

    start = dict.fromkeys("abcde", 0.0) | {"r": 1.0}
    yield "Negative binomial regression", overdispersed, start, {"r": POSITIVE}

    waits = np.where(rng.random(500) < 0.4, rng.normal(0, 1, 500), rng.normal(5, 2, 500))

    def mixture(w, m, s, n, t):
        first, second = (np.exp(-(((waits - a) / b) ** 2) / 2) / b for a, b in ((m, s), (n, t)))
        return np.log(w * first + (1 - w) * second)

    start = {"w": 0.5, "m": -1.0, "s": 1.5, "n": 4.0, "t": 1.5}
    yield "Two normals", mixture, start, {"w": SHARE, "s": POSITIVE, "t": POSITIVE}


def unseen_models(rng):
    """The same for models that were written after the solver, which was not changed for them."""
    x = rng.normal(size=(400, 5))

    grade = np.digitize(x[:, :2] @ [0.8, -0.5] + rng.normal(size=400), [-0.5, 0.7])

    def ordered(a, b, cut, gap):
        z, edges = x[:, :2] @ [a, b], np.array([-np.inf, cut, cut + gap, np.inf])
        return np.log(special.ndtr(edges[grade + 1] - z) - special.ndtr(edges[grade] - z))

    yield "Ordered probit", ordered, {"a": 0.0, "b": 0.0, "cut": 0.0, "gap": 1.0}, {"gap": POSITIVE}

    level = 1 + 2 * x[:, 0] + np.exp(0.3 + 0.5 * x[:, 1]) * rng.normal(size=400)

    def uneven(a, b, c, d):
        spread = c + d * x[:, 1]
        return -spread - ((level - a - b * x[:, 0]) * np.exp(-spread)) ** 2 / 2

    yield "Regression with a changing spread", uneven, dict.fromkeys("abcd", 0.0), {}

    excess = 2 * (rng.random(200) ** -0.3 - 1) / 0.3

    def peaks(xi, s):
        return -np.log(s) - (1 + 1 / xi) * np.log1p(xi * excess / s)

    yield "Generalized Pareto", peaks, {"xi": 0.1, "s": 1.0}, {"s": POSITIVE}

    age = np.log1p(rng.exponential(size=500) * 0.09 / 0.002) / 0.09

    def gompertz(a, b):
        return np.log(a) + b * age - a / b * np.expm1(b * age)

    yield "Gompertz", gompertz, {"a": 0.01, "b": 0.05}, {"a": POSITIVE, "b": POSITIVE}

    visits = rng.poisson(np.exp(1 + 0.4 * x[:, 0])) * (rng.random(400) > special.expit(x[:, 1] - 1))

    def inflated(a, b, c, d):
        z, p = a + b * x[:, 0], special.expit(c + d * x[:, 1])
        return np.log(p * (visits == 0) + (1 - p) * np.exp(visits * z - np.exp(z)))

    yield "Zero-inflated regression", inflated, dict.fromkeys("abcd", 0.0), {}

    share = rng.beta(8 * (mean := special.expit(x @ np.linspace(-0.4, 0.4, 5))), 8 * (1 - mean))

    def beta(a, b, c, d, e, f, phi):
        p = phi * special.expit(a + x @ [b, c, d, e, f])
        return p * np.log(share) + (phi - p) * np.log1p(-share) - special.betaln(p, phi - p)

    yield "Beta regression", beta, dict.fromkeys("abcdef", 0.0) | {"phi": 2.0}, {"phi": POSITIVE}

    dose = np.repeat(np.linspace(-3, 3, 12), 3)
    effect = 10 + 80 * special.expit(1.5 * (dose - 0.4)) + 4 * rng.normal(size=36)

    def hill(low, high, mid, k, s):
        curve = low + (high - low) * special.expit(k * (dose - mid))
        return -np.log(s) - ((effect - curve) / s) ** 2 / 2

    start = {"low": 0.0, "high": 100.0, "mid": 0.0, "k": 1.0, "s": 10.0}
    yield "Four-parameter logistic", hill, start, {"s": POSITIVE}

    angle = rng.vonmises(0.7, 3, 300)

    def circular(m, k):
        return k * (np.cos(angle - m) - 1) - np.log(special.i0e(k))

    yield "Von Mises", circular, {"m": 0.0, "k": 1.0}, {"k": POSITIVE}


def by_likelab(terms, start, bounds):
    calls = []
    fit = ll.fit_likelihood(lambda **params: calls.append(0) or terms(**params), start, bounds)
    return np.array([[fit.se[name], *fit.interval(name)] for name in start]), len(calls)


def by_iminuit(terms, start, bounds):
    from iminuit import Minuit

    calls = []
    minuit = Minuit(lambda *p: calls.append(0) or -terms(*p).sum(), *start.values(), name=[*start])
    minuit.errordef = Minuit.LIKELIHOOD
    for name, pair in bounds.items():
        minuit.limits[name] = pair
    minuit.migrad().hesse().minos(cl=0.95)
    ends = [(minuit.values[name], minuit.merrors[name]) for name in start]
    found = [[x + end.lower, x + end.upper] for x, end in ends]
    return np.column_stack([minuit.errors, found]), len(calls)


def timed(*arguments):
    """For each library: its answers, its calls and its least CPU time, taking turns."""
    runs = {by_likelab: [], by_iminuit: []}
    for _ in range(5):
        for solver, results in runs.items():
            start = time.process_time()
            results.append((*solver(*arguments), time.process_time() - start))
    return [min(results, key=lambda result: result[2]) for results in runs.values()]


def large():
    rng = np.random.default_rng(0)
    x = rng.normal(size=(100_000, 20))
    y = rng.random(len(x)) < special.expit(x @ np.linspace(-0.5, 0.5, 20))

    def logistic(beta):
        return y * (z := x @ beta) - np.log1p(np.exp(z))

    fits = []
    tracemalloc.start()
    for name, work in [
        ("The fit", lambda: fits.append(ll.fit_likelihood(logistic, {"beta": np.zeros(20)}))),
        ("One profile interval", lambda: fits[0].interval("beta[0]")),
        ("The sandwich", lambda: ll.sandwich_covariance(fits[0])),
    ]:
        tracemalloc.reset_peak()
        start = time.process_time()
        work()
        seconds, peak = time.process_time() - start, tracemalloc.get_traced_memory()[1]
        print(
            f"{name}: {seconds:.1f} s, {peak / 1e6:.0f} MB beside {x.nbytes / 1e6:.0f} MB of data"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--seen", action="store_true", help="the models of its development")
    parser.add_argument("--large", action="store_true")
    arguments, rows = parser.parse_args(), []
    if arguments.large:
        return large()
    chosen = models if arguments.seen else unseen_models
    for name, *model in chosen(np.random.default_rng(arguments.seed)):
        with np.errstate(all="ignore"):
            (ours, calls, seconds), (theirs, their_calls, their_seconds) = timed(*model)
        np.testing.assert_allclose((ours - theirs) / theirs[:, :1], 0, atol=0.05, err_msg=name)
        rows.append((name, calls, their_calls, 1000 * seconds, 1000 * their_seconds))
    rows.append(("In total", *(sum(column) for column in list(zip(*rows, strict=True))[1:])))
    columns = ("model", "calls", "iminuit's", "ms", "iminuit's ms", "share of calls", "of time")
    print(ll.Table(columns, [(*r, round(r[1] / r[2], 2), round(r[3] / r[4], 2)) for r in rows]))
    return int(rows[-1][1] > rows[-1][2] / 2 or rows[-1][3] > rows[-1][4])


if __name__ == "__main__":
    raise SystemExit(main())
