"""The figures that the book calls ours are the ones that the library gives."""

from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

import likelab as ll

PAGE = Path(__file__).resolve().parents[3] / "jupyter_book" / "errata.md"
SCHEMES = {
    "case 1": (7, 10, 1.9, 2.8),
    "case 2": (7, 13, 1.9, 2.8),
    "case 3": (7, 17, 1.9, 2.8),
    "case 4": (11, 14, 1.7, 2.8),
    "case 5": (11, 18, 1.7, 2.6),
    "case 6": (16, 19, 1.7, 2.3),
}


def cells(row):
    lines = PAGE.read_text(encoding="utf-8").replace("−", "-").splitlines()
    line = next(line for line in lines if line.startswith(f"| {row}"))
    return [cell.strip() for cell in line.split("|")[1:]]


def ours(row):
    return cells(row)[2]


def numbers(text):
    return [float(number) for number in text.strip("()").split(", ")]


def test_the_step_explains_the_lectures_information():
    rates = 0.01561446 + np.array([-0.002, 0, 0.002])
    information = -np.diff(24 * np.log(rates) - 1539 * rates, 2)[0] / 0.002**2
    assert f"gives {information:,.0f} too" in PAGE.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("family", "to_paper"),
    [
        ("weibull", lambda shape, scale: (scale**-shape, shape)),
        ("generalized_exponential", lambda shape, scale: (shape, 1 / scale)),
        ("burr12", lambda c, k: (k, c)),
        ("inverse_weibull", lambda shape, scale: (scale**shape, shape)),
    ],
)
def test_fits_in_the_papers_form(family, to_paper):
    p, b = to_paper(**ll.fit(ll.datasets.load("electronic_components"), family).params)
    assert ours(f"`{family}`") == f"{p:.4f}, {b:.4f}"


def test_evidence_for_the_yarn():
    yarn, names = ll.datasets.load("yarn"), ["lognormal", "gamma", "Weibull"]
    wide = ll.fbst(yarn, prior=ll.Prior(mean=(0.01, 1e4), variance=(0.01, 1e4)), seed=1)
    found = {
        "Table 7, mean weights": [wide.mean[name] for name in wide.families],
        "Table 8": [wide.evalue(name, weight=0) for name in wide.families],
    }
    for first, second in combinations(names, 2):
        pair = ll.fbst(yarn, [first.lower(), second.lower()], seed=1)
        found[f"Table 6, {first} and {second}"] = [pair.evalue(name) for name in pair.families]
    for row, values in found.items():
        assert numbers(ours(row)) == pytest.approx(values, abs=0.008)
    moments = [wide.mean["mean"], wide.mean["variance"]]
    assert numbers(ours("Table 7, mean and")) == pytest.approx(moments, rel=0.005)


def test_lecture_figures():
    failures = ll.fit(ll.datasets.load("equipment_failures"), "exponential")
    assert ours("Stephens") == f"{ll.ks_test(failures, method='stephens').adjusted:.3f}"
    poisson = ll.fit(ll.datasets.load("count_table"), "poisson")
    assert ours("Poisson mean") == f"{poisson.mean:.6f}"
    assert ours("Its chi-square") == f"{ll.chi_square_test(poisson).statistic:.2f}"
    payments = ll.datasets.load("data_set_b")
    capped = ll.Sample([3476 if x == 15743 else x for x in payments.values])
    assert ours("SBC") == f"{ll.fit(capped.truncate(50), 'exponential').sbc:.2f}"
    null = ll.fit(payments, "gamma", fixed={"mean": 1200})
    test = ll.likelihood_ratio_test(null, ll.fit(payments, "gamma"))
    assert ours("Likelihood ratio") == f"{test.statistic:.3f}"
    assert ours("Its p-value") == f"{test.pvalue:.4f}"


@pytest.mark.parametrize("row", ["complete", *SCHEMES])
def test_tracking_intervals(row):
    sample = ll.datasets.load("electronic_components")
    if row in SCHEMES:
        sample = ll.UnifiedHybrid(*SCHEMES[row]).apply(sample.values)
    rivals = ll.fit(sample, "weibull"), ll.fit(sample, "generalized_exponential")
    interval = ll.tracking_interval(*rivals, method="per-unit")
    assert ours(row) == f"({interval.lower:.4f}, {interval.upper:.4f})"
    _, printed, _, implied, possible, _ = cells(row)
    assert implied == f"{-20 * np.mean(numbers(printed)):.2f}"
    assert possible == f"{rivals[0].loglik - ll.fit(sample, 'exponential').loglik:.3f}"


@pytest.mark.parametrize("other", ["lognormal", "gamma"])
def test_cox_statistics(other):
    fits = {name: ll.fit(ll.datasets.load("yarn"), name.lower()) for name in (other, "Weibull")}
    for null, rival in ((other, "Weibull"), ("Weibull", other)):
        statistic = ll.cox_test(fits[null], fits[rival]).statistic
        assert ours(f"{null} against {rival}") == f"{statistic:.3f}"
