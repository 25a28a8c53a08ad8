"""NIST's 27 nonlinear regressions, each from two starts, as normal likelihoods.

    python benchmarks/nist.py FOLDER [--concentrated] [--iminuit]

FOLDER holds the .dat files of the Statistical Reference Datasets. A problem is solved if every
estimate is within a thousandth of a certified standard deviation. A success is false if least
squares can go on from it to a clearly better fit nearby. It fails below 50 solved, or on any false.
"""

import argparse
import re
from collections import Counter
from pathlib import Path

import numpy as np
from numpy import cos, exp, pi, sin
from scipy.optimize import least_squares

import likelab as ll


def rational(b, x):
    top = len(b) // 2 + 1
    return np.polyval(b[:top][::-1], x) / np.polyval([*b[top:][::-1], 1], x)


def bumps(b, x):
    return b[0] * exp(-b[1] * x) + sum(
        h * exp(-(((x - m) / s) ** 2)) for h, m, s in (b[2:5], b[5:])
    )


def cycles(b, x):
    waves = (12, *b[1:3]), b[3:6], b[6:]
    return b[0] + sum(c * cos(2 * pi * x / t) + s * sin(2 * pi * x / t) for t, c, s in waves)


MODELS = {
    "Bennett5": lambda b, x: b[0] * (b[1] + x) ** (-1 / b[2]),
    "BoxBOD|Misra1a": lambda b, x: b[0] * (1 - exp(-b[1] * x)),
    "Chwirut.": lambda b, x: exp(-b[0] * x) / (b[1] + b[2] * x),
    "DanWood": lambda b, x: b[0] * x ** b[1],
    "ENSO": cycles,
    "Eckerle4": lambda b, x: b[0] / b[1] * exp(-0.5 * ((x - b[2]) / b[1]) ** 2),
    "Gauss.": bumps,
    "Hahn1|Kirby2|Thurber": rational,
    "Lanczos.": lambda b, x: b[::2] @ exp(-np.outer(b[1::2], x)),
    "MGH09": lambda b, x: b[0] * (x**2 + x * b[1]) / (x**2 + x * b[2] + b[3]),
    "MGH10": lambda b, x: b[0] * exp(b[1] / (x + b[2])),
    "MGH17": lambda b, x: b[0] + b[1] * exp(-x * b[3]) + b[2] * exp(-x * b[4]),
    "Misra1b": lambda b, x: b[0] * (1 - (1 + b[1] * x / 2) ** -2),
    "Misra1c": lambda b, x: b[0] * (1 - (1 + 2 * b[1] * x) ** -0.5),
    "Misra1d": lambda b, x: b[0] * b[1] * x / (1 + b[1] * x),
    "Nelson": lambda b, x: b[0] - b[1] * x[0] * exp(-b[2] * x[1]),
    "Rat42": lambda b, x: b[0] / (1 + exp(b[1] - b[2] * x)),
    "Rat43": lambda b, x: b[0] / (1 + exp(b[1] - b[2] * x)) ** (1 / b[3]),
    "Roszman1": lambda b, x: b[0] - b[1] * x - np.arctan(b[2] / (x - b[3])) / pi,
}


def read(file):
    """The residuals as a function of b; the two starts, the certified values and their errors."""
    text = file.read_text()
    table = np.array([line.split() for line in re.findall(r"^ +b\d += (.*)", text, re.M)], float)
    y, *x = np.loadtxt(text.rpartition("Data:")[2].splitlines()[1:]).T
    y, x = np.log(y) if file.stem == "Nelson" else y, np.squeeze(x)
    model = next(model for names, model in MODELS.items() if re.fullmatch(names, file.stem))
    return (lambda b: y - model(b, x)), *table.T


def by_likelab(residuals, start, is_concentrated):
    def concentrated(b):
        r = residuals(b)
        return -len(r) / 2 * np.log(r @ r)

    def normal(b, sigma):
        return -np.log(sigma) - (residuals(b) / sigma) ** 2 / 2

    try:
        if is_concentrated:
            return ll.fit_likelihood(concentrated, {"b": start}).params["b"]
        start = {"b": start, "sigma": np.sqrt(np.mean(residuals(start) ** 2))}
        return ll.fit_likelihood(normal, start, {"sigma": (0, None)}).params["b"]
    except ll.FitError:
        return None


def by_iminuit(residuals, start, is_concentrated):
    from iminuit import Minuit

    def loss(p):
        r = residuals(p[: len(start)])
        if is_concentrated:
            return len(r) / 2 * np.log(r @ r)
        return len(r) * np.log(p[-1]) + r @ r / p[-1] ** 2 / 2

    sigma = [] if is_concentrated else [np.sqrt(np.mean(residuals(start) ** 2))]
    minuit = Minuit(loss, [*start, *sigma])
    minuit.errordef = Minuit.LIKELIHOOD
    if sigma:
        minuit.limits[len(start)] = 0, None
    return np.array(minuit.values)[: len(start)] if minuit.migrad().hesse().valid else None


def outcome(found, residuals, certified, errors, tolerance):
    if found is None:
        return "refused"
    if (np.abs(found - certified) < tolerance * errors).all():
        return "solved"
    squares, best = (np.sum(residuals(b) ** 2) for b in (found, certified))
    if len(residuals(found)) / 2 * np.log(squares / best) < tolerance**2:
        return "solved"  # with its terms in another order
    further = least_squares(residuals, found, x_scale="jac", xtol=1e-15, ftol=1e-15, gtol=None)
    return "false" if 2 * further.cost < 0.999 * squares else "another local maximum"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--concentrated", action="store_true", help="with sigma solved for")
    parser.add_argument("--iminuit", action="store_true", help="judged to 0.1 standard deviations")
    arguments, outcomes = parser.parse_args(), Counter()
    solver, tolerance = (by_iminuit, 0.1) if arguments.iminuit else (by_likelab, 1e-3)
    for file in sorted(arguments.folder.glob("*.dat")):
        residuals, *starts, certified, errors = read(file)
        for number, start in enumerate(starts, 1):
            with np.errstate(all="ignore"):
                found = solver(residuals, start, arguments.concentrated)
                result = outcome(found, residuals, certified, errors, tolerance)
            outcomes[result] += 1
            if result != "solved":
                print(f"{file.stem} from start {number}: {result}", flush=True)
    print(", ".join(f"{count} {result}" for result, count in outcomes.most_common()))
    return int(outcomes["solved"] < 50 or outcomes["false"] > 0)


if __name__ == "__main__":
    raise SystemExit(main())
