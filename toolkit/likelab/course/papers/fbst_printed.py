"""The figures printed in Tables 1 to 5 of Assane, Pereira and Pereira (2018).

They are shown beside ours for comparison. Nothing is computed from them.
"""

from typing import NamedTuple

SIZES = (20, 40, 60, 80, 100, 150, 200)


class Rates(NamedTuple):
    """How often a true null was kept, or a false one rejected, at each of the sizes."""

    title: str
    text: str
    truth: str
    null: str
    fbst: tuple[float, ...]
    cox: tuple[float, ...]


RATES = (
    Rates(
        "FBST Table 1: a true lognormal is kept",
        "Lognormal data. A test of exactly 5% would keep the model at the rate 0.95.",
        truth="lognormal",
        null="lognormal",
        fbst=(0.992, 0.978, 0.984, 0.980, 0.984, 0.982, 0.994),
        cox=(0.988, 0.980, 0.968, 0.972, 0.964, 0.974, 0.974),
    ),
    Rates(
        "FBST Table 2: a false Weibull is rejected",
        "Lognormal data. These rates are the power.",
        truth="lognormal",
        null="weibull",
        fbst=(0.316, 0.608, 0.704, 0.930, 0.998, 1.000, 1.000),
        cox=(0.160, 0.384, 0.670, 0.822, 0.938, 1.000, 1.000),
    ),
    Rates(
        "FBST Table 3: a true Weibull is kept",
        "Weibull data. A test of exactly 5% would keep the model at the rate 0.95.",
        truth="weibull",
        null="weibull",
        fbst=(0.998, 0.966, 0.972, 0.982, 0.976, 0.982, 0.984),
        cox=(0.994, 0.972, 0.964, 0.978, 0.950, 0.944, 0.936),
    ),
    Rates(
        "FBST Table 4: a false lognormal is rejected",
        "Weibull data. These rates are the power.",
        truth="weibull",
        null="lognormal",
        fbst=(0.410, 0.784, 0.860, 0.928, 0.956, 0.990, 1.000),
        cox=(0.304, 0.580, 0.774, 0.896, 0.942, 0.994, 1.000),
    ),
)

#: By truth and size: mean, variance, the three weights, and the percentage of correct decisions.
TABLE_5 = {
    ("lognormal", 25): (19.93, 51.74, 0.39, 0.35, 0.26, 55),
    ("lognormal", 50): (19.89, 49.81, 0.44, 0.35, 0.21, 67),
    ("lognormal", 100): (19.98, 48.52, 0.49, 0.35, 0.16, 68),
    ("lognormal", 200): (20.02, 48.79, 0.58, 0.31, 0.11, 80),
    ("gamma", 25): (20.22, 58.47, 0.34, 0.34, 0.32, 25),
    ("gamma", 50): (19.96, 53.14, 0.36, 0.35, 0.29, 32),
    ("gamma", 100): (20.02, 51.80, 0.37, 0.38, 0.25, 46),
    ("gamma", 200): (20.02, 51.23, 0.37, 0.41, 0.22, 51),
    ("weibull", 25): (20.26, 59.95, 0.28, 0.32, 0.40, 71),
    ("weibull", 50): (20.09, 54.19, 0.24, 0.30, 0.46, 80),
    ("weibull", 100): (20.07, 52.07, 0.18, 0.25, 0.57, 90),
    ("weibull", 200): (20.05, 50.89, 0.13, 0.20, 0.67, 96),
}

DECISIONS = (
    "The paper counts a decision as correct if the true family has both the highest e-value for "
    "weight 1 and the lowest for weight 0. We apply that rule as stated, with a tie counted as "
    "wrong. Beside it is the simpler rule of the paper's abstract: choose the largest weight."
)
