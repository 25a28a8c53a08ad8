"""likelab.analyse and likelab fit. Expected values are from R and SciPy, or by simulation."""

import datetime
import json
from html.parser import HTMLParser

import numpy as np
import pytest
from scipy import stats

import likelab as ll
from likelab.analysis import tests_of_fit as analysis_checks
from likelab.cli import main


@pytest.fixture
def run(capsys):
    def run(*words):
        status = main(["fit", *map(str, words)])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def write(tmp_path):
    def write(text, name="data.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


def strict(text):
    return json.loads(text, parse_constant=pytest.fail)


def test_json_has_the_reference_values_and_is_repeatable(run):
    file = ll.datasets.path("aircondit7")
    status, out, err = run(file, "--json")
    data = strict(out)
    models = {model["family"]: model for model in data["models"]}
    assert (status, err, data["n"], data["best"]) == (0, "", 24, "exponential")
    assert [m["aic"] for m in data["models"]] == sorted(m["aic"] for m in data["models"])
    weibull = models["weibull"]
    assert weibull["params"] == pytest.approx({"shape": 1.024919, "scale": 64.79237}, rel=1e-6)
    assert weibull["loglik"] == pytest.approx(-123.84830, abs=1e-5)
    assert weibull["aic"] == pytest.approx(251.69660, abs=1e-4)
    assert weibull["intervals"]["shape"] == pytest.approx((0.7302, 1.373), abs=1e-4)
    # The large-sample p-value, within three Monte Carlo errors of the bootstrap.
    assert weibull["against_best"]["pvalue"] == pytest.approx(0.87832, abs=0.07)
    assert [failure["family"] for failure in data["not_fitted"]] == ["pareto"]
    alone, other = (
        strict(run(file, "--json", "--families", "weibull", "--seed", seed)[1])["models"][0]
        for seed in (1, 2)
    )
    assert (alone["tests"], alone["intervals"]) == (weibull["tests"], weibull["intervals"])
    assert other["tests"] != weibull["tests"]


def test_an_unbounded_interval_is_null(run):
    data = strict(run(ll.datasets.path("aircondit"), "--json", "--families", "pareto")[1])
    assert data["models"][0]["intervals"]["shape"][1] is None


def test_pvalues_allow_for_estimation_and_truncation():
    values = ll.datasets.load("data_set_b").values
    sample = ll.Sample(np.where(values == 15743, 3476, values)).truncate(50)
    tests = ll.analyse(sample, ["exponential"], resamples=3999)[0].check.outcomes
    # From 100,000 resamples; ours have a standard error of 0.008.
    assert {t.test: t.pvalue for t in tests} == pytest.approx({"AD": 0.592, "KS": 0.695}, abs=0.03)


def test_rounded_lifetimes_are_not_rejected_for_their_ties():
    rng = np.random.default_rng(3)
    samples = np.rint(8 * rng.weibull(4, (30, 250))).clip(1)
    verdicts = [ll.analyse(x, ["weibull"], resamples=39)[0].rejected for x in samples]
    assert sum(verdicts) <= stats.binom.isf(0.001, 30, 0.05)


def test_the_yarn_verdict(run):
    status, out, _ = run(ll.datasets.path("yarn"), "--families", "weibull,gamma", "lognormal")
    text = " ".join(out.split())
    assert status == 0
    assert text.startswith("The Weibull model fits the data best")
    assert "Read 100 rows" in text
    assert "cannot tell Weibull apart from gamma. " in text
    assert "rejects lognormal. " in text
    assert "-625.20" in text


def test_it_says_when_none_fits(run, write):
    two_groups = np.r_[np.linspace(9, 11, 40), np.linspace(90, 110, 40)]
    file = write("\n".join(map(str, two_groups)))
    assert "None of these models fits" in run(file, "--resamples", 99)[1]


@pytest.mark.parametrize(
    ("name", "flags", "family", "loglik"),
    [
        ("danish_fire", ["--left-truncation", 1], "pareto", -3339.0105),
        ("channing_house", [], "weibull", -1085.4697),
        ("salinity", [], "lognormal", -139.05496),
        ("leukaemia_6mp", ["--where", "treatment=6-MP"], "weibull", -41.65868),
    ],
)
def test_designs(run, name, flags, family, loglik):
    out = run(ll.datasets.path(name), *flags, "--families", family, "--resamples", 19, "--json")[1]
    (model,) = strict(out)["models"]
    assert model["loglik"] == pytest.approx(loglik, abs=1e-4)
    assert 0 < model["pvalue"] <= 1


@pytest.mark.parametrize(
    ("text", "are_counts"),
    [
        ("x\n" + "0\n1\n1\n2\n4\n" * 4, True),
        ("count\n" + "1\n1\n2\n4\n" * 4, True),
        ("x\n" + "1\n1\n2\n4\n" * 4, False),
        ("weeks\n" + "0\n1\n1\n2\n4\n" * 4, False),
        ("x\n0\n17\n250\n36\n91\n", False),
    ],
)
def test_counts_and_densities_are_never_ranked_together(run, write, text, are_counts):
    models = strict(run(write(text), "--json", "--resamples", 19)[1])["models"]
    assert {ll.get_family(model["family"]).discrete for model in models} == {are_counts}


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("time,status\n3,1\n4,0\n", [], "--event status"),
        ("x\n1,234\n870\n", [], '--decimal ","'),
        ("x\n1\nNA\n", [], "--skip-missing"),
        ("$(a) b,c\n1.5,2\n3,7\n", [], "give --value 1 "),
        ("x\n1\n2\n", ["--families", "weibul"], "Did you mean 'weibull'"),
        ("x\n1\n2\n", ["--families", "weibull,poisson"], "cannot be ranked together"),
        ("x\n1\n2\n", ["--left-truncation", 1.5], "Line 2"),
        ("x\n1\n2\n", ["--seed", -1], "seed"),
    ],
)
def test_refusals_name_flags_and_leave_standard_output_empty(run, write, text, flags, message):
    status, out, err = run(write(text), "--json", *flags)
    assert (status, out) == (2, "")
    assert message in err


def test_a_family_without_a_fit_names_the_line_of_the_file(run, write):
    status, out, _ = run(write("Title\n\nhours\n3.5\n0\n9\n"), "--families", "weibull", "--json")
    assert status == 1
    assert strict(out)["not_fitted"][0]["reason"].startswith("Line 5: the value 0")


def test_a_large_sample_is_fitted_whole_and_tested_in_part(monkeypatch):
    monkeypatch.setattr(analysis_checks, "MOST_UNITS_TESTED", 200)
    x = np.sort(np.random.default_rng(5).exponential(3, 3000))
    result = ll.analyse(x, ["exponential", "normal"], resamples=99)
    wald = x.mean() * np.exp(np.array([-1, 1]) * stats.norm.isf(0.025) / np.sqrt(3000))
    assert result[0].intervals["scale"] == pytest.approx(wald, rel=1e-3)
    assert (result.tested.n, result[0].rejected, result[1].rejected) == (200, False, True)
    assert "200 units drawn at random" in result.notes[0]


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.addresses, self.text = [], [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def test_the_report_is_self_contained_and_keeps_text_as_text(run, write, tmp_path):
    name = r"<script>$\x$ 疤{{7}}"
    file = write(f"{name}\n3\n5\n9.5\n14\n31\n", "a&amp;b.csv")
    status, out, _ = run(file, "--json", "--resamples", 19, "--report", tmp_path / "out.html")
    page = Page((tmp_path / "out.html").read_text(encoding="utf-8"))
    assert (status, strict(out)["n"]) == (0, 5)
    assert page.tags.count("img") == 1
    assert "script" not in page.tags
    assert repr(name) in page.text
    assert "a&amp;b.csv" in page.text
    assert all(address.startswith("data:") for address in page.addresses)


def test_the_report_has_a_title_and_a_date_and_is_never_a_false_pdf(run, write, tmp_path):
    file, flags = write("3\n5\n9\n"), ("--families", "exponential", "--title", "Pumps <b>")
    assert run(file, *flags, "--report", tmp_path / "out.html")[0] == 0
    page = Page((tmp_path / "out.html").read_text(encoding="utf-8"))
    assert page.text.count("Pumps <b>") == 2
    assert f"{datetime.date.today():%B %Y}" in page.text
    status, _, err = run(file, *flags, "--report", tmp_path / "out.pdf")
    assert (status, (tmp_path / "out.pdf").exists()) == (2, False)
    assert "print it" in err


def test_the_report_overwrites_no_data(run, write, tmp_path):
    file, other = write("3\n5\n9\n", "data.html"), write("1\n", "other.csv")
    (tmp_path / "link.html").hardlink_to(file)
    for target in file, tmp_path / "link.html", other, tmp_path / "absent" / "out.html":
        assert run(file, "--report", target)[0] == 2
    assert (file.read_text(encoding="utf-8"), other.read_text("utf-8")) == ("3\n5\n9\n", "1\n")


def test_a_table_of_billions_of_units_is_not_expanded():
    sample = ll.Sample([1, 2, 3], counts=[2e9, 4e9, 2e9])
    assert ll.analyse(sample, ["normal"], resamples=9).best.params["mu"] == pytest.approx(2)


@pytest.mark.parametrize("name", ["data_set_b", "leukaemia_6mp", "data_set_c", "count_table"])
def test_compare_and_analyse_give_the_same_pvalues_and_verdicts(name):
    sample = ll.datasets.load(name)
    rows = [(row.label, row.pvalue, row.rejected) for row in ll.compare(sample) if row.fit]
    assert rows == [(row.label, row.pvalue, row.rejected) for row in ll.analyse(sample).models]
    assert None not in {pvalue for _, pvalue, _ in rows}


def test_too_few_resamples_to_reject_give_no_verdict():
    analysis = ll.analyse(ll.datasets.load("yarn"), "exponential", resamples=9)
    assert (analysis[0].pvalue, analysis[0].rejected) == (0.1, None)
    assert "could not be tested" in analysis.verdict


def test_a_rate_can_be_fixed():
    x = np.array([100.0, 250.0, 400.0])
    analysis = ll.analyse(x, ["exponential", "weibull"], fixed={"rate": 0.005}, resamples=9)
    assert analysis["exponential"].loglik == pytest.approx(3 * np.log(0.005) - 0.005 * x.sum())
    assert analysis["weibull"].d == 2


@pytest.mark.parametrize(
    "sample",
    [
        [1, 1, 2, 4] * 4,
        [0, 1, 1, 2, 4] * 4,
        ll.Sample([0, 1, 1, 2, 4] * 4, censored=[0, 0, 1, 0, 0] * 4),
    ],
)
def test_compare_and_analyse_recognise_counts_alike(sample):
    analysis = ll.analyse(sample, resamples=9)
    tried = {fit.family.name for fit in analysis.fits} | set(analysis.not_fitted)
    assert tried == {row.family for row in ll.compare(sample)}


@pytest.mark.parametrize(("n", "method"), [(100, "calibrated"), (400, "per-unit")])
def test_a_clear_tie_in_a_large_sample_needs_no_simulation(n, method):
    # The quantiles of a gamma that lies about as near to either model.
    values = stats.gamma.ppf((np.arange(n) + 0.5) / n, 4)
    tie = ll.analyse(values, ["weibull", "lognormal"], percentiles=())[1].against_best
    assert (tie.test, tie.method, tie.worse) == ("Vuong", method, False)
