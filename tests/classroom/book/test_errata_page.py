"""The figures that the book calls ours are the ones that the library gives."""

from pathlib import Path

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


def ours(row):
    lines = PAGE.read_text(encoding="utf-8").replace("−", "-").splitlines()
    return next(line for line in lines if line.startswith(f"| {row}")).split("|")[3].strip()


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
    interval = ll.tracking_interval(*rivals)
    assert ours(row) == f"({interval.lower:.4f}, {interval.upper:.4f})"


@pytest.mark.parametrize("other", ["lognormal", "gamma"])
def test_cox_statistics(other):
    fits = {name: ll.fit(ll.datasets.load("yarn"), name.lower()) for name in (other, "Weibull")}
    for null, rival in ((other, "Weibull"), ("Weibull", other)):
        statistic = ll.cox_test(fits[null], fits[rival]).statistic
        assert ours(f"{null} against {rival}") == f"{statistic:.3f}"
