"""Percentiles, bounds and large samples. Expected values are from SciPy or a closed form."""

import json

import numpy as np
import pytest

import likelab as ll
from likelab.analysis import rare_failures
from likelab.cli import main
from likelab.plots.report import report

SURVIVORS = ll.Sample([1000] * 20, censored=[1] * 20)


@pytest.fixture
def as_json(tmp_path, capsys):
    def run(text, *flags):
        (tmp_path / "data.csv").write_text(text)
        assert main(["fit", str(tmp_path / "data.csv"), "--json", "--resamples", "19", *flags]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def test_percentiles_return_levels_and_survival(as_json):
    text = "hours\n18\n29\n33\n42\n46\n52\n56\n68\n69\n84\n99\n128"
    data = as_json(
        text, "--families", "weibull", "--return-periods", "2", "--survival-at", "10.4431"
    )
    (model,) = data["models"]
    b10, median, _ = (list(row.values()) for row in model["percentiles"])
    assert b10 == pytest.approx([10, 23.8687, 10.4431, 38.7131], rel=1e-4)
    assert median == pytest.approx([50, 57.6164, 39.5866, 77.3882], rel=1e-4)
    assert list(model["return_levels"][0].values())[1:] == median[1:]
    assert model["survival"][0]["lower"] == pytest.approx(0.9, abs=1e-4)
    assert (next(iter(data)), data["kinds"]["exact"], data["columns"]) == (
        "read",
        12,
        {"value": "hours"},
    )


def test_bounds_when_nothing_has_failed(as_json):
    flags = "--families", "exponential,weibull,lognormal", "--fixed", "shape=2"
    data = as_json("hours,failed,count\n1000,0,20", *flags)
    exponential, weibull = data["bounds"]
    assert exponential["params"]["scale"] == pytest.approx(20_000 / -np.log(0.05))
    assert weibull["params"]["scale"] == pytest.approx(np.sqrt(2e7 / -np.log(0.05)))
    assert weibull["percentiles"][0]["lower"] == pytest.approx(
        np.sqrt(2e7 * np.log(0.9) / np.log(0.05))
    )
    assert "No bound for lognormal" in data["notes"][0]
    with pytest.raises(ll.FitError, match=r"scale >= 6676\.16"):
        ll.fit(SURVIVORS, "exponential")
    assert "6676.16" in report(ll.analyse(SURVIVORS)).body


def test_a_bound_when_nothing_was_detected():
    bound = ll.one_sided_bound(
        ll.Sample.intervals([np.nan] * 8, [0.5] * 8), "lognormal", {"sigma": 1}
    )
    assert (bound.side, bound.cdf(0.5) ** 8) == ("upper", pytest.approx(0.05))
    with pytest.raises(ll.DataError, match="Not every value"):
        ll.one_sided_bound([1, 2])


def test_the_exponential_allows_a_failure_at_zero():
    fit = ll.fit(ll.Sample([0, 0, 3, 9], censored=[0, 0, 0, 1]), "exponential")
    assert (fit.mean, fit.loglik) == pytest.approx((4, -3 * np.log(4) - 3))


def test_weights_multiply_the_log_likelihood_and_get_no_tests():
    sample = ll.Sample([2, 5, 11]).weighted([10, 30, 20])
    result = ll.analyse(sample, ["exponential", "weibull"])
    assert result["exponential"].fit.mean == pytest.approx(
        np.average([2, 5, 11], weights=[1, 3, 2])
    )
    assert result[0].pvalue is None
    assert "sampling weights" in report(result).body
    for test in ll.ks_test, ll.chi_square_test:
        with pytest.raises(ll.DataError, match="weight"):
            test(result.best)


def test_rare_failures_are_all_kept_for_the_test():
    sample = ll.Sample([150, 420, 610, 800, 950, 1000], [0] * 5 + [1], [1] * 5 + [200_000])
    result = ll.analyse(sample, ["weibull"], resamples=39)
    assert result.best.arguments == pytest.approx((1.415095, 1787005), rel=1e-5)
    assert result[0].rejected is False
    assert not any("maximum" in note for note in result.notes)


@pytest.mark.parametrize("entry", [None, 0.5])
def test_a_fleet_is_fitted_whole(entry):
    rng = np.random.default_rng(1)
    life, age = 20_000 * rng.weibull(2.5, 30_000), rng.uniform(100, 3000, 30_000)
    sample = ll.Sample(np.minimum(life, age), life > age, left_truncation=entry)
    result = ll.analyse(sample, ["weibull", "exponential"], resamples=39, percentiles=0.1)
    whole = ll.fit(sample, "weibull")
    assert result.best.arguments == pytest.approx(whole.arguments, rel=1e-5)
    assert result[0].intervals["shape"] == pytest.approx(whole.interval("shape"), rel=1e-3)
    assert [model.rejected for model in result.models] == [False, True]
    assert result.tested is sample


@pytest.mark.release
@pytest.mark.parametrize("is_late", [False, True])
def test_the_test_of_rare_failures_holds_its_level(is_late):
    rng, pvalues = np.random.default_rng(5), []
    for _ in range(300):
        life, age = 60_000 * rng.weibull(1.5, 8000), 250.0 * rng.integers(1, 13, 8000)
        entry = age * rng.choice([0, 0.4, 0.8] if is_late else [0], 8000)
        rows = np.column_stack([np.minimum(life, age), life > age, entry])[life > entry]
        rows, counts = np.unique(rows, axis=0, return_counts=True)
        fleet = ll.Sample(rows[:, 0], rows[:, 1], counts, left_truncation=rows[:, 2])
        distance, null = rare_failures.failure_age_test(ll.fit(fleet, "weibull"), 39, rng)
        pvalues.append((1 + (null >= distance).sum()) / (1 + len(null)))
    # Three standard errors.
    assert np.mean(np.less_equal(pvalues, 0.05)) == pytest.approx(0.05, abs=0.038)
    assert np.mean(np.less_equal(pvalues, 0.5)) == pytest.approx(0.5, abs=0.087)
